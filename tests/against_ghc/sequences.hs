-- Data.Sequence, on trees of many shapes.
import Data.Foldable (foldl', foldr', toList)
import Data.Sequence (Seq (..), (<|), (><), (|>))
import qualified Data.Sequence as Q
import Sample

main :: IO ()
main = mapM_ trial (seeds 24)

trial :: Int -> IO ()
trial seed = do
  let a = grow (listOf (if even seed then 250 else 6) 99 seed)
      b = grow (listOf 40 99 (seed + 2))
      n = head (numbers (length a + 3) (seed + 4)) - 1
  print (a, b, n)
  report (positions n a ++ parts n a ++ whole a b ++ building n b)

-- Each number picks a different way to make the sequence longer.
grow :: [Int] -> Seq Int
grow = foldl' step Empty
  where
    step xs x = case x `mod` 4 of
      0 -> x <| xs
      1 -> xs |> x
      2 -> Q.insertAt (abs x * 7 `mod` (length xs + 1)) x xs
      _ -> case Q.splitAt (abs x) xs of (front, back) -> (back |> x) >< front

infix 0 ~:

-- A result whose sizes must also be right, which only its positions show.
(~:) :: String -> Seq Int -> Result
name ~: xs = name =: (xs, map (Q.index xs) [0 .. length xs - 1] == toList xs)

positions :: Int -> Seq Int -> [Result]
positions n a =
  [ "lookup" =: a Q.!? n, "index" =: Q.index a n, "adjust" ~: Q.adjust negate n a
  , "update" ~: Q.update n 0 a, "take" ~: Q.take n a, "drop" ~: Q.drop n a
  , "insertAt" ~: Q.insertAt n 0 a, "deleteAt" ~: Q.deleteAt n a
  , "lazy elements" =: length (Q.adjust (const (error "evaluated")) n (error "added" <| a))
  , "adjust'" =: length (Q.adjust' (const (error "evaluated")) n a)
  , "findIndex" =: (Q.findIndexL (> n) a, Q.findIndexR (> n) a, Q.elemIndicesR 3 a)
  , "views" =: (Q.viewl a, Q.viewr a), "from both ends" =: inwards a
  ]
  where
    inwards (x :<| (middle :|> y)) = x : y : inwards middle
    inwards short = toList short

parts :: Int -> Seq Int -> [Result]
parts n a =
  [ "tails" =: fmap sum (Q.tails a), "inits" =: fmap sum (Q.inits a), "chunksOf" =: Q.chunksOf n a
  , "spanl" =: Q.spanl (< 30) a, "spanr" =: Q.spanr (< 30) a, "partition" =: Q.partition odd a
  , "filter" ~: Q.filter even a, "sortOn" ~: Q.sortOn (`div` 10) a
  ]

whole :: Seq Int -> Seq Int -> [Result]
whole a b =
  [ "><" ~: a >< b >< a, "reverse" ~: Q.reverse a, "mapWithIndex" ~: Q.mapWithIndex (-) a
  , "folds" =: [foldr (-) 0 a, foldl (flip (-)) 0 a, foldr' (-) 0 a]
  , "foldlWithIndex" =: Q.foldlWithIndex (\s i x -> i * x - s) 0 a
  , "traverseWithIndex" =: Q.traverseWithIndex (\i x -> ([x], i)) b, "zipWith" ~: Q.zipWith (-) a b
  , "scanl1" ~: Q.scanl1 (-) a, "scanr" ~: Q.scanr (-) 0 b, "intersperse" ~: Q.intersperse 0 b
  , "<*>" ~: (-) <$> Q.take 3 a <*> b, "compare" =: (compare a b, a == b), "read" ~: read (show b)
  ]

building :: Int -> Seq Int -> [Result]
building n b =
  [ "replicate" ~: Q.replicate n 1, "fromFunction" ~: Q.fromFunction n negate
  , "replicateA" =: Q.replicateA (min n 3) "ab", "cycleTaking" ~: Q.cycleTaking n b
  , "iterateN" ~: Q.iterateN n (+ 2) 0
  , "unfoldl" ~: Q.unfoldl (\i -> if i > n then Nothing else Just (i + 1, i)) 0
  , "a long one" =: Q.index (Q.fromFunction (10 ^ 12) (* 2)) (abs n * 10 ^ 9)
  ]
