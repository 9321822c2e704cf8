-- Finite maps with keys of type Int. A value is stored without being evaluated.
module Data.IntMap.Lazy
  ( IntMap, Key
    -- Construction
  , empty, singleton, fromSet, fromList, fromListWith, fromListWithKey, fromAscList, fromAscListWith
  , fromAscListWithKey, fromDistinctAscList
    -- Changes at one key
  , insert, insertWith, insertWithKey, insertLookupWithKey, delete, adjust, adjustWithKey, update
  , updateWithKey, updateLookupWithKey, alter, alterF
    -- Queries
  , lookup, (!?), (!), findWithDefault, member, notMember, lookupLT, lookupGT, lookupLE, lookupGE
  , null, size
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
  , mapMaybeWithKey, mapEither, mapEitherWithKey, split, splitLookup, splitRoot
    -- The least and the greatest key
  , lookupMin, lookupMax, findMin, findMax, deleteMin, deleteMax, deleteFindMin, deleteFindMax
  , updateMin, updateMax, updateMinWithKey, updateMaxWithKey, minView, maxView, minViewWithKey
  , maxViewWithKey
  ) where

import Data.Foldable qualified as Foldable
import Data.IntSet (IntSet)
import Data.IntSet qualified as IntSet
import Data.Traversable (mapAccumL, mapAccumR)
import Lazyc.Core (fromMaybe)
import Lazyc.IntMap.Trie
import Prelude hiding (filter, foldl, foldr, lookup, map, null)

infixl 9 !, !?, \\

-- Construction

empty :: IntMap a
empty = Nil

fromSet :: (Key -> a) -> IntSet -> IntMap a
fromSet f members = fromList [(key, f key) | key <- IntSet.toList members]

fromListWith :: (a -> a -> a) -> [(Key, a)] -> IntMap a
fromListWith f pairs = fromListWithKey (const f) pairs

fromListWithKey :: (Key -> a -> a -> a) -> [(Key, a)] -> IntMap a
fromListWithKey f pairs = Foldable.foldl' (\done (key, x) -> insertWithKey f key x done) Nil pairs

fromAscList :: [(Key, a)] -> IntMap a
fromAscList = fromList

fromAscListWith :: (a -> a -> a) -> [(Key, a)] -> IntMap a
fromAscListWith = fromListWith

fromAscListWithKey :: (Key -> a -> a -> a) -> [(Key, a)] -> IntMap a
fromAscListWithKey = fromListWithKey

fromDistinctAscList :: [(Key, a)] -> IntMap a
fromDistinctAscList = fromList

-- Changes at one key

insertWith :: (a -> a -> a) -> Key -> a -> IntMap a -> IntMap a
insertWith f key x table = alter (maybe (Just x) (Just . f x)) key table

insertWithKey :: (Key -> a -> a -> a) -> Key -> a -> IntMap a -> IntMap a
insertWithKey f key x table = insertWith (f key) key x table

insertLookupWithKey :: (Key -> a -> a -> a) -> Key -> a -> IntMap a -> (Maybe a, IntMap a)
insertLookupWithKey f key x table =
  let !old = lookup key table
      !changed = insertWithKey f key x table
   in (old, changed)

adjust :: (a -> a) -> Key -> IntMap a -> IntMap a
adjust f key table = alter (fmap f) key table

adjustWithKey :: (Key -> a -> a) -> Key -> IntMap a -> IntMap a
adjustWithKey f key table = adjust (f key) key table

update :: (a -> Maybe a) -> Key -> IntMap a -> IntMap a
update f key table = alter (>>= f) key table

updateWithKey :: (Key -> a -> Maybe a) -> Key -> IntMap a -> IntMap a
updateWithKey f key table = update (f key) key table

-- It gives the old value, unlike its namesake in Data.Map.
updateLookupWithKey :: (Key -> a -> Maybe a) -> Key -> IntMap a -> (Maybe a, IntMap a)
updateLookupWithKey f key table = case lookup key table of
  Nothing -> (Nothing, table)
  Just old ->
    let !new = f key old
        !changed = alter (const new) key table
     in (Just old, changed)

alterF :: Functor f => (Maybe a -> f (Maybe a)) -> Key -> IntMap a -> f (IntMap a)
alterF f key table = (\new -> alter (const new) key table) <$> f (lookup key table)

-- Queries

(!?) :: IntMap a -> Key -> Maybe a
table !? key = lookup key table

(!) :: IntMap a -> Key -> a
table ! key = case lookup key table of
  Just x -> x
  Nothing -> error ("IntMap.!: key " ++ show key ++ " is not an element of the map")

findWithDefault :: a -> Key -> IntMap a -> a
findWithDefault absent key table = fromMaybe absent (lookup key table)

member :: Key -> IntMap a -> Bool
member key table = case lookup key table of
  Nothing -> False
  Just _ -> True

notMember :: Key -> IntMap a -> Bool
notMember key table = not (member key table)

lookupLT :: Key -> IntMap a -> Maybe (Key, a)
lookupLT limit table = if limit == minBound then Nothing else lookupLE (limit - 1) table

lookupGT :: Key -> IntMap a -> Maybe (Key, a)
lookupGT limit table = if limit == maxBound then Nothing else lookupGE (limit + 1) table

null :: IntMap a -> Bool
null = Foldable.null

-- Two maps together

unionWith :: (a -> a -> a) -> IntMap a -> IntMap a -> IntMap a
unionWith f first second = unionWithKey (const f) first second

unionWithKey :: (Key -> a -> a -> a) -> IntMap a -> IntMap a -> IntMap a
unionWithKey f first second = mergeWithKey (\key x y -> Just (f key x y)) id id first second

unions :: Foldable f => f (IntMap a) -> IntMap a
unions tables = Foldable.foldl' union Nil tables

unionsWith :: Foldable f => (a -> a -> a) -> f (IntMap a) -> IntMap a
unionsWith f tables = Foldable.foldl' (unionWith f) Nil tables

(\\) :: IntMap a -> IntMap b -> IntMap a
(\\) = difference

differenceWith :: (a -> b -> Maybe a) -> IntMap a -> IntMap b -> IntMap a
differenceWith f first second = differenceWithKey (const f) first second

differenceWithKey :: (Key -> a -> b -> Maybe a) -> IntMap a -> IntMap b -> IntMap a
differenceWithKey f first second = mergeWithKey f id (const Nil) first second

intersectionWith :: (a -> b -> c) -> IntMap a -> IntMap b -> IntMap c
intersectionWith f first second = intersectionWithKey (const f) first second

intersectionWithKey :: (Key -> a -> b -> c) -> IntMap a -> IntMap b -> IntMap c
intersectionWithKey f first second =
  mergeWithKey (\key x y -> Just (f key x y)) (const Nil) (const Nil) first second

compose :: IntMap c -> IntMap Int -> IntMap c
compose outer inner = if null outer then Nil else mapMaybe (outer !?) inner

isSubmapOf :: Eq a => IntMap a -> IntMap a -> Bool
isSubmapOf first second = isSubmapOfBy (==) first second

isProperSubmapOf :: Eq a => IntMap a -> IntMap a -> Bool
isProperSubmapOf first second = isProperSubmapOfBy (==) first second

isProperSubmapOfBy :: (a -> b -> Bool) -> IntMap a -> IntMap b -> Bool
isProperSubmapOfBy agree part whole = size part < size whole && isSubmapOfBy agree part whole

-- Traversals

map :: (a -> b) -> IntMap a -> IntMap b
map = fmap

traverseMaybeWithKey :: Applicative f => (Key -> a -> f (Maybe b)) -> IntMap a -> f (IntMap b)
traverseMaybeWithKey f table = mapMaybeWithKey (const id) <$> traverseWithKey f table

mapAccum :: (a -> b -> (a, c)) -> a -> IntMap b -> (a, IntMap c)
mapAccum = mapAccumL

mapAccumWithKey :: (a -> Key -> b -> (a, c)) -> a -> IntMap b -> (a, IntMap c)
mapAccumWithKey f start table = mapAccumL (uncurry . f) start (mapWithKey (,) table)

mapAccumRWithKey :: (a -> Key -> b -> (a, c)) -> a -> IntMap b -> (a, IntMap c)
mapAccumRWithKey f start table = mapAccumR (uncurry . f) start (mapWithKey (,) table)

mapKeys :: (Key -> Key) -> IntMap a -> IntMap a
mapKeys f table = fromList [(f key, x) | (key, x) <- toAscList table]

mapKeysWith :: (a -> a -> a) -> (Key -> Key) -> IntMap a -> IntMap a
mapKeysWith combine f table = fromListWith combine [(f key, x) | (key, x) <- toAscList table]

mapKeysMonotonic :: (Key -> Key) -> IntMap a -> IntMap a
mapKeysMonotonic = mapKeys

-- Folds

foldr :: (a -> b -> b) -> b -> IntMap a -> b
foldr = Foldable.foldr

foldl :: (a -> b -> a) -> a -> IntMap b -> a
foldl = Foldable.foldl

foldr' :: (a -> b -> b) -> b -> IntMap a -> b
foldr' = Foldable.foldr'

foldl' :: (a -> b -> a) -> a -> IntMap b -> a
foldl' = Foldable.foldl'

elems :: IntMap a -> [a]
elems = Foldable.toList

assocs :: IntMap a -> [(Key, a)]
assocs = toAscList

toList :: IntMap a -> [(Key, a)]
toList = toAscList

keysSet :: IntMap a -> IntSet
keysSet table = IntSet.fromList (keys table)

-- Parts

filter :: (a -> Bool) -> IntMap a -> IntMap a
filter keep table = filterWithKey (const keep) table

restrictKeys :: IntMap a -> IntSet -> IntMap a
restrictKeys table members = intersection table (fromSet id members)

withoutKeys :: IntMap a -> IntSet -> IntMap a
withoutKeys table members = difference table (fromSet id members)

partition :: (a -> Bool) -> IntMap a -> (IntMap a, IntMap a)
partition test table = partitionWithKey (const test) table

partitionWithKey :: (Key -> a -> Bool) -> IntMap a -> (IntMap a, IntMap a)
partitionWithKey test table =
  mapEitherWithKey (\key x -> if test key x then Left x else Right x) table

mapMaybe :: (a -> Maybe b) -> IntMap a -> IntMap b
mapMaybe f table = mapMaybeWithKey (const f) table

mapEither :: (a -> Either b c) -> IntMap a -> (IntMap b, IntMap c)
mapEither f table = mapEitherWithKey (const f) table

mapEitherWithKey :: (Key -> a -> Either b c) -> IntMap a -> (IntMap b, IntMap c)
mapEitherWithKey f table = (lefts, rights)
  where
    sides = mapWithKey f table
    !lefts = mapMaybe (either Just (const Nothing)) sides
    !rights = mapMaybe (either (const Nothing) Just) sides

split :: Key -> IntMap a -> (IntMap a, IntMap a)
split key table = case splitLookup key table of
  (low, _, high) -> (low, high)

-- The least and the greatest key

findMin :: IntMap a -> (Key, a)
findMin table = fromMaybe (error "findMin: empty map has no minimal element") (lookupMin table)

findMax :: IntMap a -> (Key, a)
findMax table = fromMaybe (error "findMax: empty map has no maximal element") (lookupMax table)

deleteFindMin :: IntMap a -> ((Key, a), IntMap a)
deleteFindMin table = fromMaybe (error complaint) (minViewWithKey table)
  where
    complaint = "deleteFindMin: empty map has no minimal element"

deleteFindMax :: IntMap a -> ((Key, a), IntMap a)
deleteFindMax table = fromMaybe (error complaint) (maxViewWithKey table)
  where
    complaint = "deleteFindMax: empty map has no maximal element"

updateMin :: (a -> Maybe a) -> IntMap a -> IntMap a
updateMin f table = updateMinWithKey (const f) table

updateMax :: (a -> Maybe a) -> IntMap a -> IntMap a
updateMax f table = updateMaxWithKey (const f) table

updateMinWithKey :: (Key -> a -> Maybe a) -> IntMap a -> IntMap a
updateMinWithKey f table = maybe Nil (\(key, _) -> updateWithKey f key table) (lookupMin table)

updateMaxWithKey :: (Key -> a -> Maybe a) -> IntMap a -> IntMap a
updateMaxWithKey f table = maybe Nil (\(key, _) -> updateWithKey f key table) (lookupMax table)

minView :: IntMap a -> Maybe (a, IntMap a)
minView table = (\(_, x) -> (x, deleteMin table)) <$> lookupMin table

maxView :: IntMap a -> Maybe (a, IntMap a)
maxView table = (\(_, x) -> (x, deleteMax table)) <$> lookupMax table

minViewWithKey :: IntMap a -> Maybe ((Key, a), IntMap a)
minViewWithKey table = (,deleteMin table) <$> lookupMin table

maxViewWithKey :: IntMap a -> Maybe ((Key, a), IntMap a)
maxViewWithKey table = (,deleteMax table) <$> lookupMax table
