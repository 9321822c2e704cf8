-- Functions on lists. Each gives as much of its result as it can from the input that it has seen.
module Data.List
  ( -- Parts
    (++), head, last, tail, init, uncons, singleton, null, length, (!!)
  , take, drop, splitAt, takeWhile, dropWhile, dropWhileEnd, span, break, stripPrefix
  , group, groupBy, inits, tails
    -- Transformations
  , map, reverse, intersperse, intercalate, transpose, subsequences, permutations
    -- Folds and scans
  , foldl, foldl', foldl1, foldl1', foldr, foldr1
  , concat, concatMap, and, or, any, all, sum, product, maximum, minimum, maximumBy, minimumBy
  , scanl, scanl', scanl1, scanr, scanr1, mapAccumL, mapAccumR
    -- Producers
  , iterate, iterate', repeat, replicate, cycle, unfoldr
    -- Searches
  , isPrefixOf, isSuffixOf, isInfixOf, isSubsequenceOf
  , elem, notElem, lookup, find, filter, partition
  , elemIndex, elemIndices, findIndex, findIndices
    -- Zips
  , zip, zip3, zip4, zip5, zip6, zip7
  , zipWith, zipWith3, zipWith4, zipWith5, zipWith6, zipWith7
  , unzip, unzip3, unzip4, unzip5, unzip6, unzip7
    -- Text
  , lines, words, unlines, unwords
    -- Lists as sets
  , nub, nubBy, delete, deleteBy, (\\), deleteFirstsBy, union, unionBy, intersect, intersectBy
    -- Ordered lists
  , sort, sortBy, sortOn, insert, insertBy
    -- Counts of any integral type
  , genericLength, genericTake, genericDrop, genericSplitAt, genericIndex, genericReplicate
  ) where

import Data.Foldable (find, foldl', maximumBy, minimumBy)
import Data.Traversable (mapAccumL, mapAccumR)
import Lazyc.Core (emptyListError, listReverseOnto)

infix 5 \\

-- Parts

uncons :: [a] -> Maybe (a, [a])
uncons [] = Nothing
uncons (x : xs) = Just (x, xs)

singleton :: a -> [a]
singleton x = [x]

dropWhileEnd :: (a -> Bool) -> [a] -> [a]
dropWhileEnd _ [] = []
dropWhileEnd test (x : xs) = if test x && null kept then [] else x : kept
  where
    kept = dropWhileEnd test xs

stripPrefix :: Eq a => [a] -> [a] -> Maybe [a]
stripPrefix [] ys = Just ys
stripPrefix (x : xs) (y : ys) | x == y = stripPrefix xs ys
stripPrefix _ _ = Nothing

group :: Eq a => [a] -> [[a]]
group xs = groupBy (==) xs

-- Each element is compared with the first of its group.
groupBy :: (a -> a -> Bool) -> [a] -> [[a]]
groupBy _ [] = []
groupBy same (x : xs) = let (alike, rest) = span (same x) xs in (x : alike) : groupBy same rest

-- Each prefix is taken from the whole list, so it costs only as much of it as is used.
inits :: [a] -> [[a]]
inits xs = [] : longer 1 xs
  where
    longer !_ [] = []
    longer count (_ : rest) = take count xs : longer (count + 1) rest

tails :: [a] -> [[a]]
tails xs =
  xs : case xs of
    [] -> []
    _ : rest -> tails rest

-- Transformations

intersperse :: a -> [a] -> [a]
intersperse _ [] = []
intersperse separator (x : xs) = x : beforeEach separator xs

beforeEach :: a -> [a] -> [a]
beforeEach _ [] = []
beforeEach separator (x : xs) = separator : x : beforeEach separator xs

intercalate :: [a] -> [[a]] -> [a]
intercalate separator lists = concat (intersperse separator lists)

-- A row that is too short is left out of the later columns.
transpose :: [[a]] -> [[a]]
transpose [] = []
transpose ([] : rows) = transpose rows
transpose ((x : xs) : rows) = (x : [y | y : _ <- rows]) : transpose (xs : [ys | _ : ys <- rows])

-- All subsequences of a prefix come before any that uses a later element.
subsequences :: [a] -> [[a]]
subsequences xs = [] : occupied xs
  where
    occupied [] = []
    occupied (first : rest) = [first] : [ys | later <- occupied rest, ys <- [later, first : later]]

-- Stage n gives the permutations that move element n and none after it, so an endless list has them
-- too. It puts that element before each element of each permutation of the earlier ones.
permutations :: [a] -> [[a]]
permutations xs = xs : stages [] xs
  where
    stages _ [] = []
    stages earlier (x : later) =
      foldr (placements id x later) (stages (x : earlier) later) (permutations earlier)

-- Each way to put `x` before an element of a list, between `front` and `back`, and then `others`.
placements :: ([a] -> [a]) -> a -> [a] -> [a] -> [[a]] -> [[a]]
placements _ _ _ [] others = others
placements front x back ys@(y : rest) others =
  front (x : ys ++ back) : placements (front . (y :)) x back rest others

-- Folds, scans and producers

foldl1' :: (a -> a -> a) -> [a] -> a
foldl1' _ [] = emptyListError "foldl1'"
foldl1' f (x : xs) = foldl' f x xs

scanl' :: (b -> a -> b) -> b -> [a] -> [b]
scanl' f !done xs =
  done : case xs of
    [] -> []
    x : rest -> scanl' f (f done x) rest

iterate' :: (a -> a) -> a -> [a]
iterate' f x = let !next = f x in x : iterate' f next

unfoldr :: (b -> Maybe (a, b)) -> b -> [a]
unfoldr step seed = case step seed of
  Nothing -> []
  Just (x, next) -> x : unfoldr step next

-- Searches

isPrefixOf :: Eq a => [a] -> [a] -> Bool
isPrefixOf [] _ = True
isPrefixOf _ [] = False
isPrefixOf (x : xs) (y : ys) = x == y && isPrefixOf xs ys

-- A scout runs ahead by the length of the suffix, so the longer list is never held whole.
isSuffixOf :: Eq a => [a] -> [a] -> Bool
isSuffixOf suffix whole = sendAhead suffix whole
  where
    sendAhead [] scout = suffix == follow scout whole
    sendAhead _ [] = False
    sendAhead (_ : rest) (_ : scout) = sendAhead rest scout
    follow (_ : scout) (_ : rest) = follow scout rest
    follow _ rest = rest

isInfixOf :: Eq a => [a] -> [a] -> Bool
isInfixOf part whole = any (part `isPrefixOf`) (tails whole)

isSubsequenceOf :: Eq a => [a] -> [a] -> Bool
isSubsequenceOf [] _ = True
isSubsequenceOf _ [] = False
isSubsequenceOf wanted@(x : xs) (y : ys) = isSubsequenceOf (if x == y then xs else wanted) ys

partition :: (a -> Bool) -> [a] -> ([a], [a])
partition _ [] = ([], [])
partition test (x : xs) = if test x then (x : passed, failed) else (passed, x : failed)
  where
    (passed, failed) = partition test xs

elemIndex :: Eq a => a -> [a] -> Maybe Int
elemIndex wanted xs = findIndex (wanted ==) xs

elemIndices :: Eq a => a -> [a] -> [Int]
elemIndices wanted xs = findIndices (wanted ==) xs

findIndex :: (a -> Bool) -> [a] -> Maybe Int
findIndex test xs = case findIndices test xs of
  [] -> Nothing
  position : _ -> Just position

findIndices :: (a -> Bool) -> [a] -> [Int]
findIndices test xs = indicesFrom test 0 xs

indicesFrom :: (a -> Bool) -> Int -> [a] -> [Int]
indicesFrom _ !_ [] = []
indicesFrom test position (x : xs)
  | test x = position : indicesFrom test (position + 1) xs
  | otherwise = indicesFrom test (position + 1) xs

-- Zips

zip4 :: [a] -> [b] -> [c] -> [d] -> [(a, b, c, d)]
zip4 as bs cs ds = zipWith4 (,,,) as bs cs ds

zip5 :: [a] -> [b] -> [c] -> [d] -> [e] -> [(a, b, c, d, e)]
zip5 as bs cs ds es = zipWith5 (,,,,) as bs cs ds es

zip6 :: [a] -> [b] -> [c] -> [d] -> [e] -> [f] -> [(a, b, c, d, e, f)]
zip6 as bs cs ds es fs = zipWith6 (,,,,,) as bs cs ds es fs

zip7 :: [a] -> [b] -> [c] -> [d] -> [e] -> [f] -> [g] -> [(a, b, c, d, e, f, g)]
zip7 as bs cs ds es fs gs = zipWith7 (,,,,,,) as bs cs ds es fs gs

zipWith4 :: (a -> b -> c -> d -> e) -> [a] -> [b] -> [c] -> [d] -> [e]
zipWith4 combine (a : as) (b : bs) (c : cs) (d : ds) =
  combine a b c d : zipWith4 combine as bs cs ds
zipWith4 _ _ _ _ _ = []

zipWith5 :: (a -> b -> c -> d -> e -> f) -> [a] -> [b] -> [c] -> [d] -> [e] -> [f]
zipWith5 combine as bs cs ds es = zipWith ($) (zipWith4 combine as bs cs ds) es

zipWith6 :: (a -> b -> c -> d -> e -> f -> g) -> [a] -> [b] -> [c] -> [d] -> [e] -> [f] -> [g]
zipWith6 combine as bs cs ds es fs = zipWith ($) (zipWith5 combine as bs cs ds es) fs

zipWith7 ::
  (a -> b -> c -> d -> e -> f -> g -> h) -> [a] -> [b] -> [c] -> [d] -> [e] -> [f] -> [g] -> [h]
zipWith7 combine as bs cs ds es fs gs = zipWith ($) (zipWith6 combine as bs cs ds es fs) gs

unzip4 :: [(a, b, c, d)] -> ([a], [b], [c], [d])
unzip4 [] = ([], [], [], [])
unzip4 ((a, b, c, d) : rest) = (a : as, b : bs, c : cs, d : ds)
  where
    (as, bs, cs, ds) = unzip4 rest

unzip5 :: [(a, b, c, d, e)] -> ([a], [b], [c], [d], [e])
unzip5 [] = ([], [], [], [], [])
unzip5 ((a, b, c, d, e) : rest) = (a : as, b : bs, c : cs, d : ds, e : es)
  where
    (as, bs, cs, ds, es) = unzip5 rest

unzip6 :: [(a, b, c, d, e, f)] -> ([a], [b], [c], [d], [e], [f])
unzip6 [] = ([], [], [], [], [], [])
unzip6 ((a, b, c, d, e, f) : rest) = (a : as, b : bs, c : cs, d : ds, e : es, f : fs)
  where
    (as, bs, cs, ds, es, fs) = unzip6 rest

unzip7 :: [(a, b, c, d, e, f, g)] -> ([a], [b], [c], [d], [e], [f], [g])
unzip7 [] = ([], [], [], [], [], [], [])
unzip7 ((a, b, c, d, e, f, g) : rest) = (a : as, b : bs, c : cs, d : ds, e : es, f : fs, g : gs)
  where
    (as, bs, cs, ds, es, fs, gs) = unzip7 rest

-- Lists as sets

nub :: Eq a => [a] -> [a]
nub xs = nubBy (==) xs

nubBy :: (a -> a -> Bool) -> [a] -> [a]
nubBy same xs = unseen same [] xs

unseen :: (a -> a -> Bool) -> [a] -> [a] -> [a]
unseen _ _ [] = []
unseen same seen (x : xs)
  | any (`same` x) seen = unseen same seen xs
  | otherwise = x : unseen same (x : seen) xs

delete :: Eq a => a -> [a] -> [a]
delete x xs = deleteBy (==) x xs

deleteBy :: (a -> a -> Bool) -> a -> [a] -> [a]
deleteBy _ _ [] = []
deleteBy same unwanted (x : xs) = if same unwanted x then xs else x : deleteBy same unwanted xs

(\\) :: Eq a => [a] -> [a] -> [a]
(\\) = deleteFirstsBy (==)

deleteFirstsBy :: (a -> a -> Bool) -> [a] -> [a] -> [a]
deleteFirstsBy _ xs [] = xs
deleteFirstsBy same xs (y : ys) = deleteFirstsBy same (deleteBy same y xs) ys

union :: Eq a => [a] -> [a] -> [a]
union xs ys = unionBy (==) xs ys

unionBy :: (a -> a -> Bool) -> [a] -> [a] -> [a]
unionBy same xs ys = xs ++ deleteFirstsBy same (nubBy same ys) xs

intersect :: Eq a => [a] -> [a] -> [a]
intersect xs ys = intersectBy (==) xs ys

intersectBy :: (a -> a -> Bool) -> [a] -> [a] -> [a]
intersectBy same xs ys
  | null xs || null ys = []
  | otherwise = filter (\x -> any (same x) ys) xs

-- Ordered lists

insert :: Ord a => a -> [a] -> [a]
insert x xs = insertBy compare x xs

insertBy :: (a -> a -> Ordering) -> a -> [a] -> [a]
insertBy order new (x : xs) | GT <- order new x = x : insertBy order new xs
insertBy _ new xs = new : xs

sort :: Ord a => [a] -> [a]
sort xs = sortBy compare xs

-- Each key is computed once.
sortOn :: Ord b => (a -> b) -> [a] -> [a]
sortOn key xs = map snd (sortBy (\(a, _) (b, _) -> compare a b) (map keyed xs))
  where
    keyed x = let !computed = key x in (computed, x)

-- A stable merge sort: it cuts the list into runs that are already in order, and then merges
-- neighbours until one is left.
sortBy :: (a -> a -> Ordering) -> [a] -> [a]
sortBy order xs = mergeAll order (runs order xs)

runs :: (a -> a -> Ordering) -> [a] -> [[a]]
runs order (x : y : rest) = case order x y of
  GT -> fallingRun order y [x] rest
  _ -> risingRun order y [x] rest
runs _ short = [short]

-- A falling run holds no equal neighbours, so reversing it keeps the sort stable.
fallingRun :: (a -> a -> Ordering) -> a -> [a] -> [a] -> [[a]]
fallingRun order latest earlier (x : xs)
  | GT <- order latest x = fallingRun order x (latest : earlier) xs
fallingRun order latest earlier xs = (latest : earlier) : runs order xs

risingRun :: (a -> a -> Ordering) -> a -> [a] -> [a] -> [[a]]
risingRun order latest earlier (x : xs)
  | order latest x /= GT = risingRun order x (latest : earlier) xs
risingRun order latest earlier xs =
  let !run = listReverseOnto [latest] earlier in run : runs order xs

mergeAll :: (a -> a -> Ordering) -> [[a]] -> [a]
mergeAll _ [] = []
mergeAll _ [run] = run
mergeAll order several = mergeAll order (mergePairs order several)

mergePairs :: (a -> a -> Ordering) -> [[a]] -> [[a]]
mergePairs order (xs : ys : rest) = let !run = merge order xs ys in run : mergePairs order rest
mergePairs _ few = few

merge :: (a -> a -> Ordering) -> [a] -> [a] -> [a]
merge _ [] right = right
merge _ left [] = left
merge order left@(x : xs) right@(y : ys) = case order x y of
  GT -> y : merge order left ys
  _ -> x : merge order xs right

-- Counts of any integral type

-- It adds from the right, so that a lazy kind of number can measure an endless list.
genericLength :: Num i => [a] -> i
genericLength [] = 0
genericLength (_ : xs) = 1 + genericLength xs

genericTake :: Integral i => i -> [a] -> [a]
genericTake count _ | count <= 0 = []
genericTake _ [] = []
genericTake count (x : xs) = x : genericTake (count - 1) xs

genericDrop :: Integral i => i -> [a] -> [a]
genericDrop count xs | count <= 0 = xs
genericDrop _ [] = []
genericDrop count (_ : xs) = genericDrop (count - 1) xs

genericSplitAt :: Integral i => i -> [a] -> ([a], [a])
genericSplitAt count xs | count <= 0 = ([], xs)
genericSplitAt _ [] = ([], [])
genericSplitAt count (x : xs) =
  let (front, back) = genericSplitAt (count - 1) xs in (x : front, back)

genericIndex :: Integral i => [a] -> i -> a
genericIndex [] _ = errorWithoutStackTrace "List.genericIndex: index too large."
genericIndex (x : xs) position = case compare position 0 of
  LT -> errorWithoutStackTrace "List.genericIndex: negative argument."
  EQ -> x
  GT -> genericIndex xs (position - 1)

genericReplicate :: Integral i => i -> a -> [a]
genericReplicate count x = genericTake count (repeat x)
