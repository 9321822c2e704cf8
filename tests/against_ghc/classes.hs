-- The instances and default methods of the standard classes, and the errors of partial ones.
import Control.Applicative
import Control.Arrow
import Control.DeepSeq (force)
import Control.Monad
import Control.Monad.Fix (mfix)
import qualified Data.Bifunctor as Bifunctor
import Data.Char (chr, intToDigit)
import Data.Either (partitionEithers)
import Data.Foldable
import Data.Functor.Compose (Compose (..))
import Data.Functor.Identity (Identity (..))
import Data.Ix (Ix (..))
import Data.List.NonEmpty (NonEmpty (..))
import Data.Maybe (fromJust, mapMaybe)
import Data.Monoid
import Data.Ord (Down (..), comparing)
import qualified Data.Semigroup as S
import Data.Traversable (fmapDefault, foldMapDefault, mapAccumR)
import Sample

-- All of its Foldable comes from the defaults.
data Tree a = Leaf | Fork (Tree a) a (Tree a) deriving (Show)

instance Functor Tree where
  fmap = fmapDefault

instance Foldable Tree where
  foldMap = foldMapDefault

instance Traversable Tree where
  traverse _ Leaf = pure Leaf
  traverse f (Fork left x right) = liftA3 Fork (traverse f left) (f x) (traverse f right)

plant :: [a] -> Tree a
plant xs = case splitAt (length xs `div` 2) xs of
  (left, x : right) -> Fork (plant left) x (plant right)
  _ -> Leaf

main :: IO ()
main = do
  forM_ (seeds 12) $ \seed -> do
    let xs = listOf 6 8 seed
        n = head (numbers 5 (seed + 2)) - 1
    print (xs, n)
    report (folds (plant xs) ++ monoids n xs ++ monads n xs ++ enumerations n)
  report printed

folds :: Tree Int -> [Result]
folds t =
  [ "folds" =: [foldr (-) 0 t, foldl (-) 0 t, foldr' (-) 0 t, foldl' (-) 0 t, sum t, length t]
  , "foldr1" =: foldr1 (-) t, "foldl1" =: foldl1 (-) t, "maximum" =: maximum t
  , "minimum" =: minimum t
  , "maximumBy" =: maximumBy (comparing abs) t
  , "queries" =: (null t, elem 1 t, find odd t, toList t)
  , "foldrM" =: foldrM (\x s -> ([x], x - s)) 0 t, "traverse_" =: traverse_ (\x -> ([x], ())) t
  , "mapAccumR" =: mapAccumR (\s x -> (s + x, s)) 0 t
  , "from the last" =: foldl (\_ x -> x) 0 (Fork (error "the first") 1 t)
  ]

monoids :: Int -> [Int] -> [Result]
monoids n xs =
  [ "foldMap" =: foldMap (\x -> (Sum x, Product x, Dual [x], First (Just x), Last (Just x))) xs
  , "more" =: foldMap (\x -> (Any (x > 2), All (x > -3), compare x 0, Alt [x], Ap (Just [x]))) xs
  , "sconcat" =:
      S.sconcat (fmap (\x -> let a = S.Arg (abs x) x in (S.Min a, S.Max a, S.Last x)) (n :| xs))
  , "list" =: S.stimes n xs, "Maybe" =: S.stimes n (Just xs), "Ordering" =: S.stimes n LT
  , "NonEmpty" =: S.stimes n (n :| xs), "Max" =: S.stimes n (S.Max n), "Sum" =: S.stimes n (Sum n)
  , "Endo" =: appEndo (S.stimes n (Endo (* 2))) 1, "Either" =: S.stimes n (Left n :: Either Int ())
  ]

monads :: Int -> [Int] -> [Result]
monads n xs =
  [ "filterM" =: filterM (\x -> [even x, x > 0]) (take 3 xs), "replicateM" =: replicateM n "ab"
  , "zipWithM" =: zipWithM (\x y -> ([x], y)) xs [n ..], "foldM" =: foldM (\s x -> [s - x, x]) n xs
  , "mfilter" =: mfilter odd xs, "<*" =: (xs <* "ab", "ab" *> xs, xs <**> [negate, succ])
  , "Either" =: traverse (\x -> if x > 2 then Left x else Right x) xs, "optional" =: optional xs
  , "ZipList" =: (ZipList xs <|> ZipList [1, 2, 3])
  , "mfix" =: map (take 2) (mfix (\ys -> map (: ys) xs))
  , "Compose" =: liftA2 (-) (Compose [Just n, Nothing]) (Compose (map Just xs))
  , "arrows" =: runKleisli (Kleisli (: xs) &&& arr negate >>> second (Kleisli (replicate 2))) n
  , "partitionEithers" =:
      partitionEithers (map (Bifunctor.bimap show negate . side) xs ++ error "the end")
  , "force" =: length (force [Just (x, if x == n then error "inside" else ()) | x <- xs])
  , "fromJust" =: fromJust (lookup n (zip xs (mapMaybe (mfilter odd . Just) xs)))
  ]
  where
    side x = if even x then Left x else Right x

enumerations :: Int -> [Result]
enumerations n =
  [ "Bool" =: (toEnum n :: Bool), "()" =: (toEnum n :: ()), "Ordering" =: (toEnum n :: Ordering)
  , "succ" =: succ (even n), "pred" =: pred (compare n 1), "chr" =: pred (chr n)
  , "steps" =:
      (take 4 [even n, True ..], take 4 [compare n 1, EQ ..], take 4 ['c', chr (98 + n) .. 'h'])
  , "intToDigit" =: intToDigit (n * 6), "index Char" =: index ('a', 'c') (chr (97 + n))
  , "range" =: range ((0, False, 'a'), (n, True, 'b')), "rangeSize" =: rangeSize ((1, 1), (n, n))
  , "index" =: index ((0, 0, 0), (2, 2, 2)) (1 :: Int, n, n)
  ]

printed :: [Result]
printed =
  [ "wrappers" =:
      (Just (Down 'a'), Just (Identity 'a'), Const 'a' :: Const Char (), Just ('a' :| "b"))
  , "Down" =: (Down 'a' < Down 'b', max (Down 'a') (Down 'b'), minBound :: Down Bool)
  , "long tuples" =: ((), (), (), (), (), (), (), (), (), (), (), (), (), (), 'x')
  , "compare" =:
      compare ('a', 'b', 'c', 'd', 'e', 'f', 'g', 'h') ('a', 'b', 'c', 'd', 'e', 'f', 'g', 'a')
  , "bounds" =: (minBound :: (Bool, Char, Ordering), maxBound :: ((), Char, All))
  ]
