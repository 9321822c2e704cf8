-- Data.IntMap, lazy and strict.
import qualified Data.IntMap as M
import qualified Data.IntMap.Strict as Strict
import qualified Data.IntSet as S
import Data.List (sortOn)
import Sample

type Table = M.IntMap Int

main :: IO ()
main = mapM_ trial (seeds 24) >> report (strictness (M.fromList [(1, 1), (2, 2)]))

trial :: Int -> IO ()
trial seed = do
  let pairs from = zip (map spread (listOf (if even seed then 60 else 5) 40 from)) [1 ..]
      (a, b) = (M.fromList (pairs seed), M.fromList (pairs (seed + 2)))
      key = spread (head (numbers 40 (seed + 4)) - 20)
  print (a, b, key)
  report (building (pairs seed) ++ atKey key a ++ together a b ++ whole a ++ ends a)

-- Keys that are close together, far apart, and at the ends of the range of Int.
spread :: Int -> Int
spread n = case n `mod` 4 of
  0 -> n * 37
  1 -> if n < 0 then maxBound + n + 3 else minBound + n - 1
  _ -> n

-- It deletes some values, and shows in the others which arguments it had.
sometimes :: Int -> Int -> Maybe Int
sometimes x y = if (x + y) `mod` 3 == 0 then Nothing else Just (x - 2 * y)

building :: [(Int, Int)] -> [Result]
building pairs =
  [ "fromListWith" ~: M.fromListWith (-) pairs, "strictly" ~: Strict.fromListWith (-) pairs
  , "fromAscList" ~: M.fromAscList sorted, "fromAscListWith" ~: M.fromAscListWith (-) sorted
  , "fromList, ascending at first" ~: M.fromList (M.toList (M.fromList pairs) ++ take 3 pairs)
  , "fromSet" ~: M.fromSet negate (S.fromList (map fst pairs))
  ]
  where
    sorted = sortOn fst pairs

atKey :: Int -> Table -> [Result]
atKey k a =
  [ "insert" ~: M.insert k 0 a, "insertWith" ~: M.insertWith (-) k 100 a, "delete" ~: M.delete k a
  , "insertLookupWithKey" =: M.insertLookupWithKey (\_ new old -> new - old) k 100 a
  , "adjust" ~: M.adjust negate k a, "updateWithKey" ~: M.updateWithKey sometimes k a
  , "updateLookupWithKey" =: M.updateLookupWithKey sometimes k a
  , "alter" ~: Strict.alter (maybe (Just 0) (sometimes 1)) k a
  , "alterF" =: M.alterF (\old -> [Nothing, old, Just 0]) k a
  , "lookups" =: map (\f -> f k a) [M.lookupLT, M.lookupLE, M.lookupGE, M.lookupGT]
  , "lookup" =: (a M.!? k, M.member k a, M.findWithDefault 0 k a, a M.! k)
  , "splitLookup" =: M.splitLookup k a, "split" ~: uncurry M.union (M.split k a)
  ]

together :: Table -> Table -> [Result]
together a b =
  [ "union" ~: a <> b, "unionWith" ~: M.unionWith (-) a b, "strictly" ~: Strict.unionWith (-) b a
  , "unionsWith" ~: M.unionsWith (-) [a, b, a], "difference" ~: a M.\\ b
  , "differenceWith" ~: M.differenceWith sometimes a b, "intersection" ~: M.intersection a b
  , "intersectionWithKey" =: M.intersectionWithKey (,,) a b, "compose" ~: M.compose a b
  , "mergeWithKey" ~: M.mergeWithKey (const sometimes) (M.filter even) (M.map negate) a b
  , "restrictKeys" ~: M.restrictKeys a (M.keysSet b), "withoutKeys" ~: M.withoutKeys a (M.keysSet b)
  , "submaps" =: [M.isSubmapOf x a | x <- [a, b, M.filter odd a]]
    -- GHC's own `isProperSubmapOf` overlooks some proper submaps of more than one key.
  , "proper" =: [M.isProperSubmapOf x a | x <- [a, M.filter (== 1) a]]
  , "relations" =: (M.disjoint a b, M.disjoint (a M.\\ b) b, compare a b, a == b, a == a <> a)
  ]

whole :: Table -> [Result]
whole a =
  [ "mapWithKey" ~: Strict.mapWithKey (-) a
  , "traverseWithKey" =: M.traverseWithKey (\k x -> ([k], x)) a
  , "mapAccumWithKey" =: M.mapAccumWithKey (\s k x -> (s + x, s - k)) 0 a
  , "mapAccumRWithKey" =: M.mapAccumRWithKey (\s k x -> (s + x, s - k)) 0 a
  , "mapKeys" ~: M.mapKeys (`div` 3) a, "mapKeysWith" ~: M.mapKeysWith (-) (`mod` 3) a
  , "folds" =:
      [M.foldr (-) 0 a, M.foldl (-) 0 a, M.foldr' (-) 0 a, M.foldl' (-) 0 a, sum a, M.size a]
  , "foldMapWithKey" =: M.foldMapWithKey (\k x -> [k, x]) a, "toDescList" =: M.toDescList a
  , "partition" =: M.partition even a, "mapMaybeWithKey" ~: M.mapMaybeWithKey sometimes a
  , "mapEither" =: M.mapEither (maybe (Left ()) Right . sometimes 0) a
  , "read" ~: read (showsPrec 11 a ""), "splitRoot" ~: M.unions (M.splitRoot a)
  ]

ends :: Table -> [Result]
ends a =
  [ "findMin" =: M.findMin a, "findMax" =: M.findMax a, "deleteMin" ~: M.deleteMin a
  , "deleteMax" ~: M.deleteMax a, "views" =: (M.minView a, M.maxViewWithKey a)
  , "deleteFindMin" =: M.deleteFindMin a, "deleteFindMax" =: M.deleteFindMax a
  , "updateMin" ~: M.updateMinWithKey sometimes (M.insert 0 0 a)
  , "updateMax" ~: M.updateMax (sometimes 0) (M.insert 0 0 a)
  ]

-- Which operations evaluate the values that they store.
strictness :: Table -> [Result]
strictness a =
  [ "size" =: M.size changed
  | changed <-
      [ M.insert 1 bad a, Strict.insert 1 bad a, M.map (const bad) a, Strict.map (const bad) a
      , Strict.insertWith (\_ old -> old) 1 bad a, Strict.insertWith const 3 bad a
      , M.adjust (const bad) 1 a, Strict.adjust (const bad) 1 a, Strict.fromList [(1, bad)]
      , M.unionWith (\_ _ -> bad) a a, Strict.unionWith (\_ _ -> bad) a a
      , Strict.mapMaybe (const (Just bad)) a, Strict.intersectionWith (\_ _ -> bad) a a
      , Strict.fromSet (const bad) (M.keysSet a), Strict.singleton 1 bad, M.insert bad 1 a
      ]
  ]
  where
    bad = error "evaluated"

infix 0 ~:

-- A result that must also have the one shape that its keys allow.
(~:) :: String -> Table -> Result
name ~: table = name =: (table == M.fromList (M.toList table), table)
