-- The maps of Data.Map.Lazy, with functions that evaluate each value before they store it.
module Data.Map.Strict
  ( module Data.Map.Lazy
  , adjust, adjustWithKey, alter, alterF, differenceWith, differenceWithKey, fromAscList
  , fromAscListWith, fromAscListWithKey, fromDescList, fromDescListWith, fromDescListWithKey
  , fromDistinctAscList, fromDistinctDescList, fromList, fromListWith, fromListWithKey, fromSet
  , insert, insertLookupWithKey, insertWith, insertWithKey, intersectionWith, intersectionWithKey
  , map, mapAccum, mapAccumRWithKey, mapAccumWithKey, mapEither, mapEitherWithKey, mapKeysWith
  , mapMaybe, mapMaybeWithKey, mapWithKey, mergeWithKey, singleton, traverseMaybeWithKey
  , traverseWithKey, unionWith, unionWithKey, unionsWith, update, updateAt, updateLookupWithKey
  , updateMax, updateMaxWithKey, updateMin, updateMinWithKey, updateWithKey
  ) where

import Data.Foldable qualified as Foldable
import Data.Map.Lazy hiding
  ( adjust, adjustWithKey, alter, alterF, differenceWith, differenceWithKey, fromAscList
  , fromAscListWith, fromAscListWithKey, fromDescList, fromDescListWith, fromDescListWithKey
  , fromDistinctAscList, fromDistinctDescList, fromList, fromListWith, fromListWithKey, fromSet
  , insert, insertLookupWithKey, insertWith, insertWithKey, intersectionWith, intersectionWithKey
  , map, mapAccum, mapAccumRWithKey, mapAccumWithKey, mapEither, mapEitherWithKey, mapKeysWith
  , mapMaybe, mapMaybeWithKey, mapWithKey, mergeWithKey, singleton, traverseMaybeWithKey
  , traverseWithKey, unionWith, unionWithKey, unionsWith, update, updateAt, updateLookupWithKey
  , updateMax, updateMaxWithKey, updateMin, updateMinWithKey, updateWithKey
  )
import Data.Map.Lazy qualified as Lazy
import Lazyc.Map.Tree (Set, rebalance)
import Lazyc.Map.Tree qualified as Tree
import Prelude hiding (drop, filter, foldl, foldr, lookup, map, null, splitAt, take)

-- A value is stored only once its `Just` has been matched, and so has been evaluated.
evaluated :: Maybe a -> Maybe a
evaluated Nothing = Nothing
evaluated (Just !x) = Just x

withValuesEvaluated :: Map k a -> Map k a
withValuesEvaluated table = foldl' (flip seq) () table `seq` table

-- Construction

singleton :: k -> a -> Map k a
singleton key !x = Lazy.singleton key x

fromSet :: (k -> a) -> Set k -> Map k a
fromSet f members = withValuesEvaluated (Lazy.fromSet f members)

fromList :: Ord k => [(k, a)] -> Map k a
fromList pairs = Lazy.fromList [(key, x) | (key, !x) <- pairs]

fromListWith :: Ord k => (a -> a -> a) -> [(k, a)] -> Map k a
fromListWith f pairs = fromListWithKey (const f) pairs

fromListWithKey :: Ord k => (k -> a -> a -> a) -> [(k, a)] -> Map k a
fromListWithKey f pairs = Foldable.foldl' (\done (key, x) -> insertWithKey f key x done) empty pairs

fromAscList :: Eq k => [(k, a)] -> Map k a
fromAscList pairs = withValuesEvaluated (Lazy.fromAscList pairs)

fromAscListWith :: Eq k => (a -> a -> a) -> [(k, a)] -> Map k a
fromAscListWith f pairs = fromAscListWithKey (const f) pairs

fromAscListWithKey :: Eq k => (k -> a -> a -> a) -> [(k, a)] -> Map k a
fromAscListWithKey f pairs = withValuesEvaluated (Lazy.fromAscListWithKey f pairs)

fromDistinctAscList :: [(k, a)] -> Map k a
fromDistinctAscList pairs = withValuesEvaluated (Lazy.fromDistinctAscList pairs)

fromDescList :: Eq k => [(k, a)] -> Map k a
fromDescList pairs = withValuesEvaluated (Lazy.fromDescList pairs)

fromDescListWith :: Eq k => (a -> a -> a) -> [(k, a)] -> Map k a
fromDescListWith f pairs = fromDescListWithKey (const f) pairs

fromDescListWithKey :: Eq k => (k -> a -> a -> a) -> [(k, a)] -> Map k a
fromDescListWithKey f pairs = withValuesEvaluated (Lazy.fromDescListWithKey f pairs)

fromDistinctDescList :: [(k, a)] -> Map k a
fromDistinctDescList pairs = withValuesEvaluated (Lazy.fromDistinctDescList pairs)

-- Changes at one key

insert :: Ord k => k -> a -> Map k a -> Map k a
insert key !x table = Lazy.insert key x table

insertWith :: Ord k => (a -> a -> a) -> k -> a -> Map k a -> Map k a
insertWith _ !new x Tree.Tip = singleton new x
insertWith f new x (Tree.Node count key y left right) = case compare new key of
  LT -> rebalance key y (insertWith f new x left) right
  EQ -> let !combined = f x y in Tree.Node count new combined left right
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

updateLookupWithKey :: Ord k => (k -> a -> Maybe a) -> k -> Map k a -> (Maybe a, Map k a)
updateLookupWithKey f key table = Lazy.updateLookupWithKey (\key x -> evaluated (f key x)) key table

alter :: Ord k => (Maybe a -> Maybe a) -> k -> Map k a -> Map k a
alter f key table = Lazy.alter (evaluated . f) key table

alterF :: (Functor f, Ord k) => (Maybe a -> f (Maybe a)) -> k -> Map k a -> f (Map k a)
alterF f key table = Lazy.alterF (fmap evaluated . f) key table

updateAt :: (k -> a -> Maybe a) -> Int -> Map k a -> Map k a
updateAt f position table = Lazy.updateAt (\key x -> evaluated (f key x)) position table

updateMin :: (a -> Maybe a) -> Map k a -> Map k a
updateMin f table = updateMinWithKey (const f) table

updateMax :: (a -> Maybe a) -> Map k a -> Map k a
updateMax f table = updateMaxWithKey (const f) table

updateMinWithKey :: (k -> a -> Maybe a) -> Map k a -> Map k a
updateMinWithKey f table = Lazy.updateMinWithKey (\key x -> evaluated (f key x)) table

updateMaxWithKey :: (k -> a -> Maybe a) -> Map k a -> Map k a
updateMaxWithKey f table = Lazy.updateMaxWithKey (\key x -> evaluated (f key x)) table

-- Two maps together

mergeWithKey ::
  Ord k => (k -> a -> b -> Maybe c) -> (Map k a -> Map k c) -> (Map k b -> Map k c) ->
  Map k a -> Map k b -> Map k c
mergeWithKey both onlyFirst onlySecond first second =
  Lazy.mergeWithKey (\key x y -> evaluated (both key x y)) onlyFirst onlySecond first second

unionWith :: Ord k => (a -> a -> a) -> Map k a -> Map k a -> Map k a
unionWith f first second = unionWithKey (const f) first second

unionWithKey :: Ord k => (k -> a -> a -> a) -> Map k a -> Map k a -> Map k a
unionWithKey f first second = Lazy.mergeWithKey (\key x y -> Just $! f key x y) id id first second

unionsWith :: (Foldable f, Ord k) => (a -> a -> a) -> f (Map k a) -> Map k a
unionsWith f tables = Foldable.foldl' (unionWith f) empty tables

differenceWith :: Ord k => (a -> b -> Maybe a) -> Map k a -> Map k b -> Map k a
differenceWith f first second = differenceWithKey (const f) first second

differenceWithKey :: Ord k => (k -> a -> b -> Maybe a) -> Map k a -> Map k b -> Map k a
differenceWithKey f first second = mergeWithKey f id (const empty) first second

intersectionWith :: Ord k => (a -> b -> c) -> Map k a -> Map k b -> Map k c
intersectionWith f first second = intersectionWithKey (const f) first second

intersectionWithKey :: Ord k => (k -> a -> b -> c) -> Map k a -> Map k b -> Map k c
intersectionWithKey f first second =
  Lazy.mergeWithKey (\key x y -> Just $! f key x y) (const empty) (const empty) first second

-- Traversals

map :: (a -> b) -> Map k a -> Map k b
map f table = mapWithKey (const f) table

mapWithKey :: (k -> a -> b) -> Map k a -> Map k b
mapWithKey f table = Lazy.mapMaybeWithKey (\key x -> Just $! f key x) table

traverseWithKey :: Applicative t => (k -> a -> t b) -> Map k a -> t (Map k b)
traverseWithKey f table = withValuesEvaluated <$> Lazy.traverseWithKey f table

traverseMaybeWithKey :: Applicative f => (k -> a -> f (Maybe b)) -> Map k a -> f (Map k b)
traverseMaybeWithKey f table = mapMaybeWithKey (const id) <$> Lazy.traverseWithKey f table

mapAccum :: (a -> b -> (a, c)) -> a -> Map k b -> (a, Map k c)
mapAccum f x table = mapAccumWithKey (\state _ x -> f state x) x table

mapAccumWithKey :: (a -> k -> b -> (a, c)) -> a -> Map k b -> (a, Map k c)
mapAccumWithKey f start table = withValuesEvaluated <$> Lazy.mapAccumWithKey f start table

mapAccumRWithKey :: (a -> k -> b -> (a, c)) -> a -> Map k b -> (a, Map k c)
mapAccumRWithKey f start table = withValuesEvaluated <$> Lazy.mapAccumRWithKey f start table

mapKeysWith :: Ord k2 => (a -> a -> a) -> (k1 -> k2) -> Map k1 a -> Map k2 a
mapKeysWith combine f table = fromListWith combine [(f key, x) | (key, x) <- toAscList table]

mapMaybe :: (a -> Maybe b) -> Map k a -> Map k b
mapMaybe f table = mapMaybeWithKey (const f) table

mapMaybeWithKey :: (k -> a -> Maybe b) -> Map k a -> Map k b
mapMaybeWithKey f table = Lazy.mapMaybeWithKey (\key x -> evaluated (f key x)) table

mapEither :: (a -> Either b c) -> Map k a -> (Map k b, Map k c)
mapEither f table = mapEitherWithKey (const f) table

mapEitherWithKey :: (k -> a -> Either b c) -> Map k a -> (Map k b, Map k c)
mapEitherWithKey f table =
  Lazy.mapEitherWithKey (\key x -> either (Left $!) (Right $!) (f key x)) table
