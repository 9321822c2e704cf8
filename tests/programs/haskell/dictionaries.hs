{-# LANGUAGE RankNTypes, UndecidableInstances, FlexibleContexts, GeneralizedNewtypeDeriving #-}
-- Every way in which a method is found: directly, through a copy, and through a dictionary.
import Control.Exception (SomeException, evaluate, try)
import Data.List (isInfixOf)

class Sized a where
  size :: a -> Int
  size = length . parts
  parts :: a -> [()]
  parts x = replicate (size x) ()
  unit :: a

class Sized a => Labelled a where
  label :: Show b => b -> a -> String
  label prefix x = show prefix ++ replicate (size x) '*'

instance Sized Bool where
  size flag = if flag then 2 else 1
  unit = False

instance Labelled Bool

instance Sized a => Sized [a] where
  parts = concatMap parts

instance Labelled a => Labelled [a] where
  label prefix = concatMap (label [prefix])

-- The argument is overloaded, so its dictionaries are passed.
atTwoTypes :: (forall a. Labelled a => a -> String) -> [String]
atTwoTypes f = [f True, f [[True], [False]]]

-- The evidence for these refers to itself, and so does that of the superclass.
newtype Fix f = In (f (Fix f))

instance Eq (f (Fix f)) => Eq (Fix f) where
  In a == In b = a == b

instance Ord (f (Fix f)) => Ord (Fix f) where
  compare (In a) (In b) = compare a b

natural :: Int -> Fix Maybe
natural n = In (if n == 0 then Nothing else Just (natural (n - 1)))

order :: Ord a => a -> a -> (Bool, Ordering)
order x y = (x == y, compare x y)

pairsWith :: Ord a => a -> a -> Bool
pairsWith x y = fst (order (In (Left x)) (In (Left y)))

-- These methods are the list's, though the type is not erased.
newtype Forest = Forest [Forest] deriving (Semigroup, Monoid)

width :: Forest -> Int
width (Forest trees) = length trees

-- Local definitions get a version for each use, which may have types from further in.
local :: Show a => a -> [String]
local outer = [both 'x', both [True], inner (), inner "s", show (halves 9 :: Int, halves 2.5 :: Double)]
  where
    both x = show (outer, x)
    inner :: b -> String
    inner y = count [Left y, Right 'c']
    count :: Foldable t => t c -> String
    count = show . length
    halves :: (Ord n, Num n) => n -> n
    halves n = if n < 2 then 0 else 1 + halves (n - 2)

-- At a known type this is a constant.
fibonacci :: Num a => [a]
fibonacci = 0 : 1 : zipWith (+) fibonacci (tail fibonacci)

-- Nothing says what `f` is.
ignored :: Maybe (f Int) -> Int
ignored = maybe 0 (const 1)

main :: IO ()
main = do
  print (size [[True, False], []], parts True, label 'p' [True])
  print (atTwoTypes (label ()), atTwoTypes (\x -> show (size [x, x])))
  print (order (natural 3) (natural 3), order (natural 2) (natural 5), pairsWith 'a' 'a')
  print (width (mconcat [Forest [mempty], mempty, Forest [mempty, mempty] <> Forest []]))
  mapM_ putStrLn (local 0.5)
  print (fibonacci !! 15 :: Int, ignored Nothing)
  missing <- try (evaluate (size (unit :: [Bool])))
  print (either (\e -> "class operation unit" `isInfixOf` show (e :: SomeException)) even missing)
