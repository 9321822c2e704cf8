-- The maps of Data.IntMap.Lazy, with functions that evaluate each value before they store it.
module Data.IntMap.Strict
  ( module Data.IntMap.Lazy
  , adjust, adjustWithKey, alter, alterF, differenceWith, differenceWithKey, fromAscList
  , fromAscListWith, fromAscListWithKey, fromDistinctAscList, fromList, fromListWith
  , fromListWithKey, fromSet, insert, insertLookupWithKey, insertWith, insertWithKey
  , intersectionWith, intersectionWithKey, map, mapAccum, mapAccumRWithKey, mapAccumWithKey
  , mapEither, mapEitherWithKey, mapKeysWith, mapMaybe, mapMaybeWithKey, mapWithKey, mergeWithKey
  , singleton, traverseMaybeWithKey, traverseWithKey, unionWith, unionWithKey, unionsWith, update
  , updateLookupWithKey, updateMax, updateMaxWithKey, updateMin, updateMinWithKey, updateWithKey
  ) where

import Data.Foldable qualified as Foldable
import Data.IntMap.Lazy hiding
  ( adjust, adjustWithKey, alter, alterF, differenceWith, differenceWithKey, fromAscList
  , fromAscListWith, fromAscListWithKey, fromDistinctAscList, fromList, fromListWith
  , fromListWithKey, fromSet, insert, insertLookupWithKey, insertWith, insertWithKey
  , intersectionWith, intersectionWithKey, map, mapAccum, mapAccumRWithKey, mapAccumWithKey
  , mapEither, mapEitherWithKey, mapKeysWith, mapMaybe, mapMaybeWithKey, mapWithKey, mergeWithKey
  , singleton, traverseMaybeWithKey, traverseWithKey, unionWith, unionWithKey, unionsWith, update
  , updateLookupWithKey, updateMax, updateMaxWithKey, updateMin, updateMinWithKey, updateWithKey
  )
import Data.IntMap.Lazy qualified as Lazy
import Data.IntSet (IntSet)
import Prelude hiding (filter, foldl, foldr, lookup, map, null)

-- A value is stored only once its `Just` has been matched, and so has been evaluated.
evaluated :: Maybe a -> Maybe a
evaluated Nothing = Nothing
evaluated (Just !x) = Just x

withValuesEvaluated :: IntMap a -> IntMap a
withValuesEvaluated table = foldl' (flip seq) () table `seq` table

-- Construction

singleton :: Key -> a -> IntMap a
singleton key !x = Lazy.singleton key x

fromSet :: (Key -> a) -> IntSet -> IntMap a
fromSet f members = withValuesEvaluated (Lazy.fromSet f members)

fromList :: [(Key, a)] -> IntMap a
fromList pairs = Lazy.fromList [(key, x) | (key, !x) <- pairs]

fromListWith :: (a -> a -> a) -> [(Key, a)] -> IntMap a
fromListWith f pairs = fromListWithKey (const f) pairs

fromListWithKey :: (Key -> a -> a -> a) -> [(Key, a)] -> IntMap a
fromListWithKey f pairs = Foldable.foldl' (\done (key, x) -> insertWithKey f key x done) empty pairs

fromAscList :: [(Key, a)] -> IntMap a
fromAscList = fromList

fromAscListWith :: (a -> a -> a) -> [(Key, a)] -> IntMap a
fromAscListWith = fromListWith

fromAscListWithKey :: (Key -> a -> a -> a) -> [(Key, a)] -> IntMap a
fromAscListWithKey = fromListWithKey

fromDistinctAscList :: [(Key, a)] -> IntMap a
fromDistinctAscList = fromList

-- Changes at one key

insert :: Key -> a -> IntMap a -> IntMap a
insert key !x table = Lazy.insert key x table

insertWith :: (a -> a -> a) -> Key -> a -> IntMap a -> IntMap a
insertWith f key x table = Lazy.alter (\old -> Just $! maybe x (f x) old) key table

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

updateLookupWithKey :: (Key -> a -> Maybe a) -> Key -> IntMap a -> (Maybe a, IntMap a)
updateLookupWithKey f key table = Lazy.updateLookupWithKey (\key x -> evaluated (f key x)) key table

alter :: (Maybe a -> Maybe a) -> Key -> IntMap a -> IntMap a
alter f key table = Lazy.alter (evaluated . f) key table

alterF :: Functor f => (Maybe a -> f (Maybe a)) -> Key -> IntMap a -> f (IntMap a)
alterF f key table = Lazy.alterF (fmap evaluated . f) key table

updateMin :: (a -> Maybe a) -> IntMap a -> IntMap a
updateMin f table = updateMinWithKey (const f) table

updateMax :: (a -> Maybe a) -> IntMap a -> IntMap a
updateMax f table = updateMaxWithKey (const f) table

updateMinWithKey :: (Key -> a -> Maybe a) -> IntMap a -> IntMap a
updateMinWithKey f table = Lazy.updateMinWithKey (\key x -> evaluated (f key x)) table

updateMaxWithKey :: (Key -> a -> Maybe a) -> IntMap a -> IntMap a
updateMaxWithKey f table = Lazy.updateMaxWithKey (\key x -> evaluated (f key x)) table

-- Two maps together

mergeWithKey ::
  (Key -> a -> b -> Maybe c) -> (IntMap a -> IntMap c) -> (IntMap b -> IntMap c) ->
  IntMap a -> IntMap b -> IntMap c
mergeWithKey both onlyFirst onlySecond first second =
  Lazy.mergeWithKey (\key x y -> evaluated (both key x y)) onlyFirst onlySecond first second

unionWith :: (a -> a -> a) -> IntMap a -> IntMap a -> IntMap a
unionWith f first second = unionWithKey (const f) first second

unionWithKey :: (Key -> a -> a -> a) -> IntMap a -> IntMap a -> IntMap a
unionWithKey f first second = Lazy.mergeWithKey (\key x y -> Just $! f key x y) id id first second

unionsWith :: Foldable f => (a -> a -> a) -> f (IntMap a) -> IntMap a
unionsWith f tables = Foldable.foldl' (unionWith f) empty tables

differenceWith :: (a -> b -> Maybe a) -> IntMap a -> IntMap b -> IntMap a
differenceWith f first second = differenceWithKey (const f) first second

differenceWithKey :: (Key -> a -> b -> Maybe a) -> IntMap a -> IntMap b -> IntMap a
differenceWithKey f first second = mergeWithKey f id (const empty) first second

intersectionWith :: (a -> b -> c) -> IntMap a -> IntMap b -> IntMap c
intersectionWith f first second = intersectionWithKey (const f) first second

intersectionWithKey :: (Key -> a -> b -> c) -> IntMap a -> IntMap b -> IntMap c
intersectionWithKey f first second =
  Lazy.mergeWithKey (\key x y -> Just $! f key x y) (const empty) (const empty) first second

-- Traversals

map :: (a -> b) -> IntMap a -> IntMap b
map f table = mapWithKey (const f) table

mapWithKey :: (Key -> a -> b) -> IntMap a -> IntMap b
mapWithKey f table = Lazy.mapMaybeWithKey (\key x -> Just $! f key x) table

traverseWithKey :: Applicative t => (Key -> a -> t b) -> IntMap a -> t (IntMap b)
traverseWithKey f table = withValuesEvaluated <$> Lazy.traverseWithKey f table

traverseMaybeWithKey :: Applicative f => (Key -> a -> f (Maybe b)) -> IntMap a -> f (IntMap b)
traverseMaybeWithKey f table = mapMaybeWithKey (const id) <$> Lazy.traverseWithKey f table

mapAccum :: (a -> b -> (a, c)) -> a -> IntMap b -> (a, IntMap c)
mapAccum f x table = mapAccumWithKey (\state _ x -> f state x) x table

mapAccumWithKey :: (a -> Key -> b -> (a, c)) -> a -> IntMap b -> (a, IntMap c)
mapAccumWithKey f start table = withValuesEvaluated <$> Lazy.mapAccumWithKey f start table

mapAccumRWithKey :: (a -> Key -> b -> (a, c)) -> a -> IntMap b -> (a, IntMap c)
mapAccumRWithKey f start table = withValuesEvaluated <$> Lazy.mapAccumRWithKey f start table

mapKeysWith :: (a -> a -> a) -> (Key -> Key) -> IntMap a -> IntMap a
mapKeysWith combine f table = fromListWith combine [(f key, x) | (key, x) <- toAscList table]

mapMaybe :: (a -> Maybe b) -> IntMap a -> IntMap b
mapMaybe f table = mapMaybeWithKey (const f) table

mapMaybeWithKey :: (Key -> a -> Maybe b) -> IntMap a -> IntMap b
mapMaybeWithKey f table = Lazy.mapMaybeWithKey (\key x -> evaluated (f key x)) table

mapEither :: (a -> Either b c) -> IntMap a -> (IntMap b, IntMap c)
mapEither f table = mapEitherWithKey (const f) table

mapEitherWithKey :: (Key -> a -> Either b c) -> IntMap a -> (IntMap b, IntMap c)
mapEitherWithKey f table =
  Lazy.mapEitherWithKey (\key x -> either (Left $!) (Right $!) (f key x)) table
