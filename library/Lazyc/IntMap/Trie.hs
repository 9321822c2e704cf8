-- The binary trie behind Data.IntMap and Data.IntSet, with the operations that see its nodes.
--
-- The keys under a branch agree in their highest bits and differ in the next. The branch holds its
-- pivot: those shared bits, then a one, then zeros. Keys below the pivot go left and the others go
-- right. Keys that differ in their sign have the pivot 0, so the order is always that of Int. No
-- branch has an empty side.
module Lazyc.IntMap.Trie
  ( IntMap (..), Key, size, singleton
  , lookup, lookupLE, lookupGE, lookupMin, lookupMax
  , insert, delete, alter, deleteMin, deleteMax
  , mapWithKey, traverseWithKey, mapMaybeWithKey, filterWithKey
  , foldrWithKey, foldlWithKey, foldrWithKey', foldlWithKey', foldMapWithKey
  , splitLookup, splitRoot, mergeWithKey, union, intersection, difference, disjoint, isSubmapOfBy
  , toAscList, toDescList, keys, fromList
  ) where

import Lazyc.Core
  ( Applicative (..), Foldable (..), primBitAnd, primBitOr, primBitXor, primLeadingZeros
  , primShiftLeft, readApplied, showApplied, (<|>)
  )
import Lazyc.DeepSeq (NFData (..))
import Prelude hiding (lookup)

type Key = Int

data IntMap a = Branch !Int !(IntMap a) !(IntMap a) | Leaf !Key a | Nil

singleton :: Key -> a -> IntMap a
singleton = Leaf

size :: IntMap a -> Int
size trie = foldlWithKey' (\count _ _ -> count + 1) 0 trie

-- Pivots

-- Whether a key lacks the bits that the keys under a pivot share.
isOutside :: Key -> Int -> Bool
isOutside key pivot = primBitAnd (primBitXor key pivot) sharedBits /= 0
  where
    sharedBits = primBitXor pivot (negate pivot)

-- It is greater for a pivot that has room for more keys.
reach :: Int -> Int
reach pivot = if pivot == 0 then maxBound else primBitAnd pivot (negate pivot)

-- Puts together two tries whose ranges do not overlap.
fork :: IntMap a -> IntMap a -> IntMap a
fork Nil second = second
fork first Nil = first
fork first second = if one < other then Branch pivot first second else Branch pivot second first
  where
    one = landmark first
    other = landmark second
    differing = primBitXor one other
    bit = primShiftLeft 1 (63 - primLeadingZeros differing)
    pivot = if differing < 0 then 0 else primBitOr (primBitAnd one (negate bit)) bit

-- Some number within the range of a trie.
landmark :: IntMap a -> Int
landmark (Branch pivot _ _) = pivot
landmark (Leaf key _) = key
landmark Nil = 0

-- A branch of which a side may have become empty.
branch :: Int -> IntMap a -> IntMap a -> IntMap a
branch _ Nil right = right
branch _ left Nil = left
branch pivot left right = Branch pivot left right

leafMaybe :: Key -> Maybe a -> IntMap a
leafMaybe _ Nothing = Nil
leafMaybe key (Just x) = Leaf key x

-- Searches

lookup :: Key -> IntMap a -> Maybe a
lookup !wanted (Branch pivot left right) = lookup wanted (if wanted < pivot then left else right)
lookup wanted (Leaf key x) | wanted == key = Just x
lookup _ _ = Nothing

lookupLE :: Key -> IntMap a -> Maybe (Key, a)
lookupLE !limit (Branch pivot left right)
  | limit < pivot = lookupLE limit left
  | otherwise = lookupLE limit right <|> lookupMax left
lookupLE limit (Leaf key x) | key <= limit = Just (key, x)
lookupLE _ _ = Nothing

lookupGE :: Key -> IntMap a -> Maybe (Key, a)
lookupGE !limit (Branch pivot left right)
  | limit >= pivot = lookupGE limit right
  | otherwise = lookupGE limit left <|> lookupMin right
lookupGE limit (Leaf key x) | key >= limit = Just (key, x)
lookupGE _ _ = Nothing

lookupMin :: IntMap a -> Maybe (Key, a)
lookupMin (Branch _ left _) = lookupMin left
lookupMin (Leaf key x) = Just (key, x)
lookupMin Nil = Nothing

lookupMax :: IntMap a -> Maybe (Key, a)
lookupMax (Branch _ _ right) = lookupMax right
lookupMax (Leaf key x) = Just (key, x)
lookupMax Nil = Nothing

-- Changes at one key

insert :: Key -> a -> IntMap a -> IntMap a
insert !new x (Branch pivot left right)
  | not (new `isOutside` pivot) =
      if new < pivot
        then Branch pivot (insert new x left) right
        else Branch pivot left (insert new x right)
insert new x (Leaf key _) | new == key = Leaf new x
insert new x trie = fork (Leaf new x) trie

delete :: Key -> IntMap a -> IntMap a
delete key trie = alter (const Nothing) key trie

alter :: (Maybe a -> Maybe a) -> Key -> IntMap a -> IntMap a
alter change !wanted (Branch pivot left right)
  | not (wanted `isOutside` pivot) =
      if wanted < pivot
        then branch pivot (alter change wanted left) right
        else branch pivot left (alter change wanted right)
alter change wanted (Leaf key x) | wanted == key = leafMaybe key (change (Just x))
alter change wanted trie = fork (leafMaybe wanted (change Nothing)) trie

deleteMin :: IntMap a -> IntMap a
deleteMin (Branch pivot left right) = branch pivot (deleteMin left) right
deleteMin _ = Nil

deleteMax :: IntMap a -> IntMap a
deleteMax (Branch pivot left right) = branch pivot left (deleteMax right)
deleteMax _ = Nil

-- Traversals

mapWithKey :: (Key -> a -> b) -> IntMap a -> IntMap b
mapWithKey f (Branch pivot left right) = Branch pivot (mapWithKey f left) (mapWithKey f right)
mapWithKey f (Leaf key x) = Leaf key (f key x)
mapWithKey _ Nil = Nil

traverseWithKey :: Applicative t => (Key -> a -> t b) -> IntMap a -> t (IntMap b)
traverseWithKey f (Branch pivot left right) =
  liftA2 (Branch pivot) (traverseWithKey f left) (traverseWithKey f right)
traverseWithKey f (Leaf key x) = Leaf key <$> f key x
traverseWithKey _ Nil = pure Nil

mapMaybeWithKey :: (Key -> a -> Maybe b) -> IntMap a -> IntMap b
mapMaybeWithKey f (Branch pivot left right) =
  branch pivot (mapMaybeWithKey f left) (mapMaybeWithKey f right)
mapMaybeWithKey f (Leaf key x) = leafMaybe key (f key x)
mapMaybeWithKey _ Nil = Nil

filterWithKey :: (Key -> a -> Bool) -> IntMap a -> IntMap a
filterWithKey keep trie = mapMaybeWithKey (\key x -> if keep key x then Just x else Nothing) trie

foldrWithKey :: (Key -> a -> b -> b) -> b -> IntMap a -> b
foldrWithKey f end (Branch _ left right) = foldrWithKey f (foldrWithKey f end right) left
foldrWithKey f end (Leaf key x) = f key x end
foldrWithKey _ end Nil = end

foldlWithKey :: (a -> Key -> b -> a) -> a -> IntMap b -> a
foldlWithKey f start (Branch _ left right) = foldlWithKey f (foldlWithKey f start left) right
foldlWithKey f start (Leaf key x) = f start key x
foldlWithKey _ start Nil = start

foldrWithKey' :: (Key -> a -> b -> b) -> b -> IntMap a -> b
foldrWithKey' f !end (Branch _ left right) = foldrWithKey' f (foldrWithKey' f end right) left
foldrWithKey' f end (Leaf key x) = f key x end
foldrWithKey' _ end Nil = end

foldlWithKey' :: (a -> Key -> b -> a) -> a -> IntMap b -> a
foldlWithKey' f !start (Branch _ left right) = foldlWithKey' f (foldlWithKey' f start left) right
foldlWithKey' f start (Leaf key x) = f start key x
foldlWithKey' _ start Nil = start

foldMapWithKey :: Monoid m => (Key -> a -> m) -> IntMap a -> m
foldMapWithKey f (Branch _ left right) = foldMapWithKey f left `mappend` foldMapWithKey f right
foldMapWithKey f (Leaf key x) = f key x
foldMapWithKey _ Nil = mempty

-- Parts

splitLookup :: Key -> IntMap a -> (IntMap a, Maybe a, IntMap a)
splitLookup !at (Branch pivot left right)
  | at < pivot = case splitLookup at left of
      (low, found, middle) -> let !high = branch pivot middle right in (low, found, high)
  | otherwise = case splitLookup at right of
      (middle, found, high) -> let !low = branch pivot left middle in (low, found, high)
splitLookup at leaf@(Leaf key x) = case compare key at of
  LT -> (leaf, Nothing, Nil)
  EQ -> (Nil, Just x, Nil)
  GT -> (Nil, Nothing, leaf)
splitLookup _ Nil = (Nil, Nothing, Nil)

splitRoot :: IntMap a -> [IntMap a]
splitRoot (Branch _ left right) = [left, right]
splitRoot Nil = []
splitRoot leaf = [leaf]

-- Two tries together

-- How the ranges of two tries lie, where neither is empty and they are not the same leaf.
data Overlap a b
  = Apart
  | -- The pivot of the wider range, each trie's part below it, and each trie's part from it on.
    Halves !Int !(IntMap a) !(IntMap b) !(IntMap a) !(IntMap b)

overlap :: IntMap a -> IntMap b -> Overlap a b
overlap (Branch pivot left right) (Branch other low high)
  | pivot == other = Halves pivot left low right high
overlap (Branch pivot left right) second
  | pivot `encloses` second =
      if landmark second < pivot
        then Halves pivot left second right Nil
        else Halves pivot left Nil right second
overlap first (Branch pivot low high)
  | pivot `encloses` first =
      if landmark first < pivot
        then Halves pivot first low Nil high
        else Halves pivot Nil low first high
overlap _ _ = Apart

encloses :: Int -> IntMap a -> Bool
encloses pivot (Branch inner _ _) | reach inner >= reach pivot = False
encloses pivot trie = not (landmark trie `isOutside` pivot)

-- Where either trie runs out, the rest of the other is handed over whole.
mergeWithKey ::
  (Key -> a -> b -> Maybe c) -> (IntMap a -> IntMap c) -> (IntMap b -> IntMap c) ->
  IntMap a -> IntMap b -> IntMap c
mergeWithKey _ _ onlySecond Nil second = onlySecond second
mergeWithKey _ onlyFirst _ first Nil = onlyFirst first
mergeWithKey both _ _ (Leaf key x) (Leaf other y) | key == other = leafMaybe key (both key x y)
mergeWithKey both onlyFirst onlySecond first second = case overlap first second of
  Apart -> fork (onlyFirst first) (onlySecond second)
  Halves pivot firstLow secondLow firstHigh secondHigh ->
    branch
      pivot
      (mergeWithKey both onlyFirst onlySecond firstLow secondLow)
      (mergeWithKey both onlyFirst onlySecond firstHigh secondHigh)

union :: IntMap a -> IntMap a -> IntMap a
union first second = mergeWithKey (\_ x _ -> Just x) id id first second

intersection :: IntMap a -> IntMap b -> IntMap a
intersection first second = mergeWithKey (\_ x _ -> Just x) (const Nil) (const Nil) first second

difference :: IntMap a -> IntMap b -> IntMap a
difference first second = mergeWithKey (\_ _ _ -> Nothing) id (const Nil) first second

disjoint :: IntMap a -> IntMap b -> Bool
disjoint first second = null (intersection first second)

isSubmapOfBy :: (a -> b -> Bool) -> IntMap a -> IntMap b -> Bool
isSubmapOfBy _ Nil _ = True
isSubmapOfBy _ _ Nil = False
isSubmapOfBy agree (Leaf key x) whole = any (agree x) (lookup key whole)
isSubmapOfBy agree part whole = case overlap part whole of
  Apart -> False
  Halves _ partLow wholeLow partHigh wholeHigh ->
    isSubmapOfBy agree partLow wholeLow && isSubmapOfBy agree partHigh wholeHigh

-- Lists

toAscList :: IntMap a -> [(Key, a)]
toAscList trie = foldrWithKey (\key x rest -> (key, x) : rest) [] trie

toDescList :: IntMap a -> [(Key, a)]
toDescList trie = foldlWithKey (\rest key x -> (key, x) : rest) [] trie

keys :: IntMap a -> [Key]
keys trie = foldrWithKey (\key _ rest -> key : rest) [] trie

fromList :: [(Key, a)] -> IntMap a
fromList pairs = foldl' (\trie (key, x) -> insert key x trie) Nil pairs

instance Eq a => Eq (IntMap a) where
  Branch pivot left right == Branch other low high = pivot == other && left == low && right == high
  Leaf key x == Leaf other y = key == other && x == y
  Nil == Nil = True
  _ == _ = False

instance Ord a => Ord (IntMap a) where
  compare first second = compare (toAscList first) (toAscList second)

instance Show a => Show (IntMap a) where
  showsPrec precedence trie = showApplied "fromList" precedence (toAscList trie)

instance Read a => Read (IntMap a) where
  readsPrec = readApplied "fromList" fromList

instance Semigroup (IntMap a) where
  (<>) = union

instance Monoid (IntMap a) where
  mempty = Nil
  mconcat tries = foldl' union Nil tries

instance Functor IntMap where
  fmap f trie = mapWithKey (const f) trie

instance Foldable IntMap where
  foldMap f trie = foldMapWithKey (const f) trie
  foldr f end trie = foldrWithKey (const f) end trie
  foldr' f end trie = foldrWithKey' (const f) end trie
  foldl f start trie = foldlWithKey (\done _ x -> f done x) start trie
  foldl' f start trie = foldlWithKey' (\done _ x -> f done x) start trie
  null Nil = True
  null _ = False

instance Traversable IntMap where
  traverse f trie = traverseWithKey (const f) trie

instance NFData a => NFData (IntMap a) where
  rnf trie = foldl' (const rnf) () trie
