-- Finite maps with ordered keys. A value is stored without being evaluated.
module Data.Map.Lazy
  ( Map
    -- Construction
  , empty, singleton, fromSet, fromList, fromListWith, fromListWithKey, fromAscList, fromAscListWith
  , fromAscListWithKey, fromDistinctAscList, fromDescList, fromDescListWith, fromDescListWithKey
  , fromDistinctDescList
    -- Changes at one key
  , insert, insertWith, insertWithKey, insertLookupWithKey, delete, adjust, adjustWithKey, update
  , updateWithKey, updateLookupWithKey, alter, alterF
    -- Queries
  , lookup, (!?), (!), findWithDefault, member, notMember, lookupLT, lookupGT, lookupLE, lookupGE
  , null, size, valid
    -- Two maps together
  , union, unionWith, unionWithKey, unions, unionsWith, difference, (\\), differenceWith
  , differenceWithKey, intersection, intersectionWith, intersectionWithKey, disjoint, compose
  , mergeWithKey, isSubmapOf, isSubmapOfBy, isProperSubmapOf, isProperSubmapOfBy
    -- Traversals
  , map, mapWithKey, traverseWithKey, traverseMaybeWithKey, mapAccum, mapAccumWithKey
  , mapAccumRWithKey, mapKeys, mapKeysWith, mapKeysMonotonic
    -- Folds
  , foldr, foldl, foldrWithKey, foldlWithKey, foldMapWithKey, foldr', foldl', foldrWithKey'
  , foldlWithKey', elems, keys, assocs, keysSet, toList, toAscList, toDescList
    -- Parts
  , filter, filterWithKey, restrictKeys, withoutKeys, partition, partitionWithKey, mapMaybe
  , mapMaybeWithKey, mapEither, mapEitherWithKey, split, splitLookup, splitRoot, takeWhileAntitone
  , dropWhileAntitone, spanAntitone
    -- Positions
  , lookupIndex, findIndex, elemAt, updateAt, deleteAt, take, drop, splitAt
    -- The least and the greatest key
  , lookupMin, lookupMax, findMin, findMax, deleteMin, deleteMax, deleteFindMin, deleteFindMax
  , updateMin, updateMax, updateMinWithKey, updateMaxWithKey, minView, maxView, minViewWithKey
  , maxViewWithKey
  ) where

import Data.Foldable qualified as Foldable
import Data.Traversable (mapAccumL, mapAccumR)
import Lazyc.Core (fromMaybe)
import Lazyc.Map.Tree
import Prelude hiding (drop, filter, foldl, foldr, lookup, map, null, splitAt, take)

infixl 9 !, !?, \\

-- Construction

empty :: Map k a
empty = Tip

fromSet :: (k -> a) -> Set k -> Map k a
fromSet f (Set members) = mapWithKey (\key _ -> f key) members

fromListWith :: Ord k => (a -> a -> a) -> [(k, a)] -> Map k a
fromListWith f pairs = fromListWithKey (const f) pairs

fromListWithKey :: Ord k => (k -> a -> a -> a) -> [(k, a)] -> Map k a
fromListWithKey f pairs = Foldable.foldl' (\done (key, x) -> insertWithKey f key x done) Tip pairs

fromAscList :: Eq k => [(k, a)] -> Map k a
fromAscList pairs = fromAscListWith const pairs

fromAscListWith :: Eq k => (a -> a -> a) -> [(k, a)] -> Map k a
fromAscListWith f pairs = fromAscListWithKey (const f) pairs

fromAscListWithKey :: Eq k => (k -> a -> a -> a) -> [(k, a)] -> Map k a
fromAscListWithKey f pairs = fromDistinctAscList (combineNeighbours f pairs)

fromDescList :: Eq k => [(k, a)] -> Map k a
fromDescList pairs = fromDescListWith const pairs

fromDescListWith :: Eq k => (a -> a -> a) -> [(k, a)] -> Map k a
fromDescListWith f pairs = fromDescListWithKey (const f) pairs

fromDescListWithKey :: Eq k => (k -> a -> a -> a) -> [(k, a)] -> Map k a
fromDescListWithKey f pairs = fromDistinctDescList (combineNeighbours f pairs)

fromDistinctDescList :: [(k, a)] -> Map k a
fromDistinctDescList pairs = fromDistinctAscList (reverse pairs)

-- The function is given the later value first.
combineNeighbours :: Eq k => (k -> a -> a -> a) -> [(k, a)] -> [(k, a)]
combineNeighbours f ((key, x) : (next, y) : rest)
  | key == next = combineNeighbours f ((next, f next y x) : rest)
combineNeighbours f (pair : rest) = pair : combineNeighbours f rest
combineNeighbours _ [] = []

-- Changes at one key

insertWith :: Ord k => (a -> a -> a) -> k -> a -> Map k a -> Map k a
insertWith _ !new x Tip = singleton new x
insertWith f new x (Node count key y left right) = case compare new key of
  LT -> rebalance key y (insertWith f new x left) right
  EQ -> Node count new (f x y) left right
  GT -> rebalance key y left (insertWith f new x right)

insertWithKey :: Ord k => (k -> a -> a -> a) -> k -> a -> Map k a -> Map k a
insertWithKey f key x table = insertWith (f key) key x table

insertLookupWithKey :: Ord k => (k -> a -> a -> a) -> k -> a -> Map k a -> (Maybe a, Map k a)
insertLookupWithKey f key x table =
  let !old = lookup key table
      !changed = insertWithKey f key x table
   in (old, changed)

adjust :: Ord k => (a -> a) -> k -> Map k a -> Map k a
adjust f key table = alter (fmap f) key table

adjustWithKey :: Ord k => (k -> a -> a) -> k -> Map k a -> Map k a
adjustWithKey f key table = adjust (f key) key table

update :: Ord k => (a -> Maybe a) -> k -> Map k a -> Map k a
update f key table = alter (>>= f) key table

updateWithKey :: Ord k => (k -> a -> Maybe a) -> k -> Map k a -> Map k a
updateWithKey f key table = update (f key) key table

-- It gives the new value, or the old one if that is deleted.
updateLookupWithKey :: Ord k => (k -> a -> Maybe a) -> k -> Map k a -> (Maybe a, Map k a)
updateLookupWithKey f key table = case lookup key table of
  Nothing -> (Nothing, table)
  Just old ->
    let !new = f key old
        !changed = alter (const new) key table
     in (Just (fromMaybe old new), changed)

alterF :: (Functor f, Ord k) => (Maybe a -> f (Maybe a)) -> k -> Map k a -> f (Map k a)
alterF f key table = (\new -> alter (const new) key table) <$> f (lookup key table)

-- Queries

(!?) :: Ord k => Map k a -> k -> Maybe a
table !? key = lookup key table

(!) :: Ord k => Map k a -> k -> a
table ! key = case lookup key table of
  Just x -> x
  Nothing -> error "Map.!: given key is not an element in the map"

findWithDefault :: Ord k => a -> k -> Map k a -> a
findWithDefault absent key table = fromMaybe absent (lookup key table)

member :: Ord k => k -> Map k a -> Bool
member key table = case lookup key table of
  Nothing -> False
  Just _ -> True

notMember :: Ord k => k -> Map k a -> Bool
notMember key table = not (member key table)

lookupLT :: Ord k => k -> Map k v -> Maybe (k, v)
lookupLT !limit table = lookupBelow (< limit) table

lookupGT :: Ord k => k -> Map k v -> Maybe (k, v)
lookupGT !limit table = lookupAbove (> limit) table

lookupLE :: Ord k => k -> Map k v -> Maybe (k, v)
lookupLE !limit table = lookupBelow (<= limit) table

lookupGE :: Ord k => k -> Map k v -> Maybe (k, v)
lookupGE !limit table = lookupAbove (>= limit) table

null :: Map k a -> Bool
null = Foldable.null

-- Two maps together

unionWith :: Ord k => (a -> a -> a) -> Map k a -> Map k a -> Map k a
unionWith f first second = unionWithKey (const f) first second

unionWithKey :: Ord k => (k -> a -> a -> a) -> Map k a -> Map k a -> Map k a
unionWithKey f first second = mergeWithKey (\key x y -> Just (f key x y)) id id first second

unions :: (Foldable f, Ord k) => f (Map k a) -> Map k a
unions tables = Foldable.foldl' union Tip tables

unionsWith :: (Foldable f, Ord k) => (a -> a -> a) -> f (Map k a) -> Map k a
unionsWith f tables = Foldable.foldl' (unionWith f) Tip tables

(\\) :: Ord k => Map k a -> Map k b -> Map k a
(\\) = difference

differenceWith :: Ord k => (a -> b -> Maybe a) -> Map k a -> Map k b -> Map k a
differenceWith f first second = differenceWithKey (const f) first second

differenceWithKey :: Ord k => (k -> a -> b -> Maybe a) -> Map k a -> Map k b -> Map k a
differenceWithKey f first second = mergeWithKey f id (const Tip) first second

intersectionWith :: Ord k => (a -> b -> c) -> Map k a -> Map k b -> Map k c
intersectionWith f first second = intersectionWithKey (const f) first second

intersectionWithKey :: Ord k => (k -> a -> b -> c) -> Map k a -> Map k b -> Map k c
intersectionWithKey f first second =
  mergeWithKey (\key x y -> Just (f key x y)) (const Tip) (const Tip) first second

compose :: Ord b => Map b c -> Map a b -> Map a c
compose outer inner = if null outer then Tip else mapMaybe (outer !?) inner

isSubmapOf :: (Ord k, Eq a) => Map k a -> Map k a -> Bool
isSubmapOf first second = isSubmapOfBy (==) first second

isProperSubmapOf :: (Ord k, Eq a) => Map k a -> Map k a -> Bool
isProperSubmapOf first second = isProperSubmapOfBy (==) first second

isProperSubmapOfBy :: Ord k => (a -> b -> Bool) -> Map k a -> Map k b -> Bool
isProperSubmapOfBy agree part whole = size part < size whole && isSubmapOfBy agree part whole

-- Traversals

map :: (a -> b) -> Map k a -> Map k b
map = fmap

traverseMaybeWithKey :: Applicative f => (k -> a -> f (Maybe b)) -> Map k a -> f (Map k b)
traverseMaybeWithKey f table = mapMaybeWithKey (const id) <$> traverseWithKey f table

mapAccum :: (a -> b -> (a, c)) -> a -> Map k b -> (a, Map k c)
mapAccum = mapAccumL

mapAccumWithKey :: (a -> k -> b -> (a, c)) -> a -> Map k b -> (a, Map k c)
mapAccumWithKey f start table = mapAccumL (uncurry . f) start (mapWithKey (,) table)

mapAccumRWithKey :: (a -> k -> b -> (a, c)) -> a -> Map k b -> (a, Map k c)
mapAccumRWithKey f start table = mapAccumR (uncurry . f) start (mapWithKey (,) table)

mapKeys :: Ord k2 => (k1 -> k2) -> Map k1 a -> Map k2 a
mapKeys f table = fromList [(f key, x) | (key, x) <- toAscList table]

mapKeysWith :: Ord k2 => (a -> a -> a) -> (k1 -> k2) -> Map k1 a -> Map k2 a
mapKeysWith combine f table = fromListWith combine [(f key, x) | (key, x) <- toAscList table]

-- Folds

foldr :: (a -> b -> b) -> b -> Map k a -> b
foldr = Foldable.foldr

foldl :: (a -> b -> a) -> a -> Map k b -> a
foldl = Foldable.foldl

foldr' :: (a -> b -> b) -> b -> Map k a -> b
foldr' = Foldable.foldr'

foldl' :: (a -> b -> a) -> a -> Map k b -> a
foldl' = Foldable.foldl'

elems :: Map k a -> [a]
elems = Foldable.toList

assocs :: Map k a -> [(k, a)]
assocs = toAscList

toList :: Map k a -> [(k, a)]
toList = toAscList

keysSet :: Map k a -> Set k
keysSet table = Set (mapWithKey (\_ _ -> ()) table)

-- Parts

filter :: (a -> Bool) -> Map k a -> Map k a
filter keep table = filterWithKey (const keep) table

restrictKeys :: Ord k => Map k a -> Set k -> Map k a
restrictKeys table (Set members) = intersection table members

withoutKeys :: Ord k => Map k a -> Set k -> Map k a
withoutKeys table (Set members) = difference table members

partition :: (a -> Bool) -> Map k a -> (Map k a, Map k a)
partition test table = partitionWithKey (const test) table

partitionWithKey :: (k -> a -> Bool) -> Map k a -> (Map k a, Map k a)
partitionWithKey test table =
  mapEitherWithKey (\key x -> if test key x then Left x else Right x) table

mapMaybe :: (a -> Maybe b) -> Map k a -> Map k b
mapMaybe f table = mapMaybeWithKey (const f) table

mapEither :: (a -> Either b c) -> Map k a -> (Map k b, Map k c)
mapEither f table = mapEitherWithKey (const f) table

mapEitherWithKey :: (k -> a -> Either b c) -> Map k a -> (Map k b, Map k c)
mapEitherWithKey f table = (lefts, rights)
  where
    sides = mapWithKey f table
    !lefts = mapMaybe (either Just (const Nothing)) sides
    !rights = mapMaybe (either (const Nothing) Just) sides

split :: Ord k => k -> Map k a -> (Map k a, Map k a)
split key table = case splitLookup key table of
  (low, _, high) -> (low, high)

spanAntitone :: (k -> Bool) -> Map k a -> (Map k a, Map k a)
spanAntitone isLow table = (takeWhileAntitone isLow table, dropWhileAntitone isLow table)

-- Positions

findIndex :: Ord k => k -> Map k a -> Int
findIndex key table =
  fromMaybe (error "Map.findIndex: element is not in the map") (lookupIndex key table)

elemAt :: Int -> Map k a -> (k, a)
elemAt position table = fromMaybe (error "Map.elemAt: index out of range") (lookupAt position table)

updateAt :: (k -> a -> Maybe a) -> Int -> Map k a -> Map k a
updateAt f position table = changeAt "Map.updateAt" f position table

deleteAt :: Int -> Map k a -> Map k a
deleteAt position table = changeAt "Map.deleteAt" (\_ _ -> Nothing) position table

splitAt :: Int -> Map k a -> (Map k a, Map k a)
splitAt count table = (take count table, drop count table)

-- The least and the greatest key

findMin :: Map k a -> (k, a)
findMin table = fromMaybe (error "Map.findMin: empty map has no minimal element") (lookupMin table)

findMax :: Map k a -> (k, a)
findMax table = fromMaybe (error "Map.findMax: empty map has no maximal element") (lookupMax table)

deleteFindMin :: Map k a -> ((k, a), Map k a)
deleteFindMin table = fromMaybe (error complaint, Tip) (minViewWithKey table)
  where
    complaint = "Map.deleteFindMin: can not return the minimal element of an empty map"

deleteFindMax :: Map k a -> ((k, a), Map k a)
deleteFindMax table = fromMaybe (error complaint, Tip) (maxViewWithKey table)
  where
    complaint = "Map.deleteFindMax: can not return the maximal element of an empty map"

updateMin :: (a -> Maybe a) -> Map k a -> Map k a
updateMin f table = updateMinWithKey (const f) table

updateMax :: (a -> Maybe a) -> Map k a -> Map k a
updateMax f table = updateMaxWithKey (const f) table

updateMinWithKey :: (k -> a -> Maybe a) -> Map k a -> Map k a
updateMinWithKey f table = if null table then Tip else updateAt f 0 table

updateMaxWithKey :: (k -> a -> Maybe a) -> Map k a -> Map k a
updateMaxWithKey f table = if null table then Tip else updateAt f (size table - 1) table

minView :: Map k a -> Maybe (a, Map k a)
minView table = (\(_, x) -> (x, deleteMin table)) <$> lookupMin table

maxView :: Map k a -> Maybe (a, Map k a)
maxView table = (\(_, x) -> (x, deleteMax table)) <$> lookupMax table

minViewWithKey :: Map k a -> Maybe ((k, a), Map k a)
minViewWithKey table = (,deleteMin table) <$> lookupMin table

maxViewWithKey :: Map k a -> Maybe ((k, a), Map k a)
maxViewWithKey table = (,deleteMax table) <$> lookupMax table
