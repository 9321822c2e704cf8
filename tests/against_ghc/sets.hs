-- Data.Set and Data.IntSet.
import qualified Data.IntSet as I
import qualified Data.Set as S
import Sample

main :: IO ()
main = mapM_ trial (seeds 30)

trial :: Int -> IO ()
trial seed = do
  let members = map spread . listOf (if even seed then 70 else 4) 90
      (xs, ys) = (members seed, members (seed + 2))
      k = spread (head (numbers 90 (seed + 4)) - 45)
  print (xs, ys, k)
  report (ordered k xs ys ++ positions (k `mod` 9) (S.fromList xs) ++ packed k xs ys)

-- Keys that are close together, far apart, and at the ends of the range of Int.
spread :: Int -> Int
spread n = case n `mod` 4 of
  0 -> n * 37
  1 -> if n < 0 then maxBound + n + 3 else minBound + n - 1
  _ -> n

ordered :: Int -> [Int] -> [Int] -> [Result]
ordered k xs ys =
  [ "insert" ~: S.insert k a, "delete" ~: S.delete k a, "union" ~: a <> b, "\\\\" ~: a S.\\ b
  , "intersection" ~: S.intersection a b, "filter" ~: S.filter even a, "map" ~: S.map (`div` 3) a
  , "lookups" =: map (\f -> f k a) [S.lookupLT, S.lookupLE, S.lookupGE, S.lookupGT]
  , "splitMember" =: S.splitMember k a, "partition" =: S.partition odd a
  , "subsets" =: [f x a | f <- [S.isSubsetOf, S.isProperSubsetOf], x <- [a, b, S.filter odd a]]
  , "relations" =: (S.disjoint a b, compare a b, a == b, S.member k a, S.size a)
  , "folds" =: [S.foldr (-) 0 a, S.foldl (-) 0 a, S.foldr' (-) 0 a, S.foldl' (-) 0 a]
  , "views" =: (S.minView a, S.maxView a), "findMin" =: S.findMin a, "findMax" =: S.findMax a
  , "deleteFindMin" =: S.deleteFindMin a, "toDescList" =: S.toDescList a
  , "alterF" =: S.alterF (\present -> [present, not present]) k a, "read" ~: read (show a)
  ]
  where
    (a, b) = (S.fromList xs, S.fromList ys)
    infix 0 ~:
    name ~: set = name =: (S.valid set, set :: S.Set Int)

positions :: Int -> S.Set Int -> [Result]
positions n a =
  [ "elemAt" =: S.elemAt n a, "deleteAt" =: S.deleteAt n a, "splitAt" =: S.splitAt n a
  , "findIndex" =: S.findIndex n a, "spanAntitone" =: S.spanAntitone (< n) a
  , "powerSet" =: S.powerSet few, "cartesianProduct" =: S.cartesianProduct few few
  , "disjointUnion" =: S.disjointUnion few few, "maximum" =: maximum a
  , "fromAscList" =: S.fromAscList (map (`div` 5) (S.toList a))
  ]
  where
    few = S.take 3 a

packed :: Int -> [Int] -> [Int] -> [Result]
packed k xs ys =
  [ "insert" ~: I.insert k a, "delete" ~: I.delete k a, "union" ~: a <> b, "\\\\" ~: a I.\\ b
  , "intersection" ~: I.intersection a b, "filter" ~: I.filter even a, "map" ~: I.map (`div` 3) a
  , "lookups" =: map (\f -> f k a) [I.lookupLT, I.lookupLE, I.lookupGE, I.lookupGT]
  , "splitMember" =: I.splitMember k a, "partition" =: I.partition odd a
  , "subsets" =: [f x a | f <- [I.isSubsetOf, I.isProperSubsetOf], x <- [a, b, I.filter odd a]]
  , "relations" =: (I.disjoint a b, compare a b, a == b, I.member k a, I.size a)
  , "folds" =: [I.foldr (-) 0 a, I.foldl (-) 0 a, I.foldr' (-) 0 a, I.foldl' (-) 0 a]
  , "views" =: (I.minView a, I.maxView a), "findMin" =: I.findMin a, "findMax" =: I.findMax a
  , "deleteFindMin" =: I.deleteFindMin a, "toDescList" =: I.toDescList a
  , "alterF" =: I.alterF (\present -> [present, not present]) k a, "read" ~: read (show a)
  ]
  where
    (a, b) = (I.fromList xs, I.fromList ys)
    infix 0 ~:
    name ~: set = name =: (set == I.fromList (I.toList set), set :: I.IntSet)
