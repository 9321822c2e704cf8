-- The search tree behind Data.Map and Data.Set, with the operations that need to see its nodes.
--
-- Keys ascend from left to right, and each node knows its size. Neither side of a node is more than
-- three times as large as the other, unless the two hold only one key between them.
module Lazyc.Map.Tree
  ( Map (..), Set (..), size, singleton, rebalance, valid
  , lookup, lookupBelow, lookupAbove, lookupMin, lookupMax, lookupIndex, lookupAt
  , insert, delete, alter, deleteMin, deleteMax, changeAt
  , mapWithKey, mapKeysMonotonic, traverseWithKey, mapMaybeWithKey, filterWithKey
  , foldrWithKey, foldlWithKey, foldrWithKey', foldlWithKey', foldMapWithKey
  , splitLookup, splitRoot, take, drop, takeWhileAntitone, dropWhileAntitone
  , mergeWithKey, union, intersection, difference, disjoint, isSubmapOfBy
  , toAscList, toDescList, keys, fromList, fromDistinctAscList
  ) where

import Lazyc.Core (Applicative (..), Foldable (..), readApplied, showApplied, (<|>))
import Lazyc.DeepSeq (NFData (..))
import Prelude hiding (drop, lookup, take)

data Map k a = Tip | Node !Int !k a !(Map k a) !(Map k a)

newtype Set a = Set (Map a ())

size :: Map k a -> Int
size Tip = 0
size (Node count _ _ _ _) = count

singleton :: k -> a -> Map k a
singleton key x = Node 1 key x Tip Tip

-- Balance

node :: k -> a -> Map k a -> Map k a -> Map k a
node key x left right = Node (size left + size right + 1) key x left right

-- A smaller ratio would give shorter searches and more rotations. With the 2 of `rotateLeft`, 3 is
-- the one whole number for which a single or double rotation always restores the balance.
outweighs :: Int -> Int -> Bool
outweighs heavy light = heavy > 3 * light && heavy + light > 1

-- Makes a node of two sides that were in balance before one of them gained or lost a key.
rebalance :: k -> a -> Map k a -> Map k a -> Map k a
rebalance !key x !left !right
  | size right `outweighs` size left = rotateLeft key x left right
  | size left `outweighs` size right = rotateRight key x left right
  | otherwise = node key x left right

rotateLeft :: k -> a -> Map k a -> Map k a -> Map k a
rotateLeft key x left Tip = node key x left Tip
rotateLeft key x left (Node _ upperKey y inner outer) = case inner of
  Node count middleKey z before after
    | count >= 2 * size outer ->
        node middleKey z (node key x left before) (node upperKey y after outer)
  _ -> node upperKey y (node key x left inner) outer

rotateRight :: k -> a -> Map k a -> Map k a -> Map k a
rotateRight key x Tip right = node key x Tip right
rotateRight key x (Node _ lowerKey y outer inner) right = case inner of
  Node count middleKey z before after
    | count >= 2 * size outer ->
        node middleKey z (node lowerKey y outer before) (node key x after right)
  _ -> node lowerKey y outer (node key x inner right)

-- Puts a key between two trees of any sizes, by going down the side of the heavier one.
link :: k -> a -> Map k a -> Map k a -> Map k a
link key x left right
  | Node count top y inner outer <- right, count `outweighs` size left =
      rebalance top y (link key x left inner) outer
  | Node count top y outer inner <- left, count `outweighs` size right =
      rebalance top y outer (link key x inner right)
  | otherwise = node key x left right

-- Joins two trees of any sizes, where all keys of the first are the smaller.
append :: Map k a -> Map k a -> Map k a
append Tip right = right
append left right = case lookupMin right of
  Nothing -> left
  Just (key, x) -> link key x left (deleteMin right)

linkMaybe :: k -> Maybe a -> Map k a -> Map k a -> Map k a
linkMaybe _ Nothing left right = append left right
linkMaybe key (Just x) left right = link key x left right

valid :: Ord k => Map k a -> Bool
valid tree = and (zipWith (<) (keys tree) (tail (keys tree))) && balanced tree
  where
    balanced Tip = True
    balanced (Node count _ _ left right) =
      count == size left + size right + 1
        && not (size left `outweighs` size right || size right `outweighs` size left)
        && balanced left
        && balanced right

-- Searches

lookup :: Ord k => k -> Map k a -> Maybe a
lookup !_ Tip = Nothing
lookup wanted (Node _ key x left right) = case compare wanted key of
  LT -> lookup wanted left
  EQ -> Just x
  GT -> lookup wanted right

-- The greatest key that passes a test, which all smaller keys pass too.
lookupBelow :: (k -> Bool) -> Map k a -> Maybe (k, a)
lookupBelow _ Tip = Nothing
lookupBelow isLow (Node _ key x left right)
  | isLow key = lookupBelow isLow right <|> Just (key, x)
  | otherwise = lookupBelow isLow left

-- The least key that passes a test, which all greater keys pass too.
lookupAbove :: (k -> Bool) -> Map k a -> Maybe (k, a)
lookupAbove _ Tip = Nothing
lookupAbove isHigh (Node _ key x left right)
  | isHigh key = lookupAbove isHigh left <|> Just (key, x)
  | otherwise = lookupAbove isHigh right

lookupMin :: Map k a -> Maybe (k, a)
lookupMin Tip = Nothing
lookupMin (Node _ key x Tip _) = Just (key, x)
lookupMin (Node _ _ _ left _) = lookupMin left

lookupMax :: Map k a -> Maybe (k, a)
lookupMax Tip = Nothing
lookupMax (Node _ key x _ Tip) = Just (key, x)
lookupMax (Node _ _ _ _ right) = lookupMax right

lookupIndex :: Ord k => k -> Map k a -> Maybe Int
lookupIndex !wanted = search 0
  where
    search !_ Tip = Nothing
    search before (Node _ key _ left right) = case compare wanted key of
      LT -> search before left
      EQ -> Just $! before + size left
      GT -> search (before + size left + 1) right

lookupAt :: Int -> Map k a -> Maybe (k, a)
lookupAt !_ Tip = Nothing
lookupAt position (Node _ key x left right) = case compare position (size left) of
  LT -> lookupAt position left
  EQ -> Just (key, x)
  GT -> lookupAt (position - size left - 1) right

-- Changes at one key

insert :: Ord k => k -> a -> Map k a -> Map k a
insert !new x Tip = singleton new x
insert new x (Node count key y left right) = case compare new key of
  LT -> rebalance key y (insert new x left) right
  EQ -> Node count new x left right
  GT -> rebalance key y left (insert new x right)

delete :: Ord k => k -> Map k a -> Map k a
delete key tree = alter (const Nothing) key tree

alter :: Ord k => (Maybe a -> Maybe a) -> k -> Map k a -> Map k a
alter change !wanted Tip = maybe Tip (singleton wanted) (change Nothing)
alter change wanted (Node _ key x left right) = case compare wanted key of
  LT -> rebalance key x (alter change wanted left) right
  EQ -> linkMaybe key (change (Just x)) left right
  GT -> rebalance key x left (alter change wanted right)

deleteMin :: Map k a -> Map k a
deleteMin Tip = Tip
deleteMin (Node _ _ _ Tip right) = right
deleteMin (Node _ key x left right) = rebalance key x (deleteMin left) right

deleteMax :: Map k a -> Map k a
deleteMax Tip = Tip
deleteMax (Node _ _ _ left Tip) = left
deleteMax (Node _ key x left right) = rebalance key x left (deleteMax right)

-- The first argument names the caller, for the error.
changeAt :: String -> (k -> a -> Maybe a) -> Int -> Map k a -> Map k a
changeAt caller _ !_ Tip = error (caller ++ ": index out of range")
changeAt caller change position (Node _ key x left right) = case compare position (size left) of
  LT -> rebalance key x (changeAt caller change position left) right
  EQ -> linkMaybe key (change key x) left right
  GT -> rebalance key x left (changeAt caller change (position - size left - 1) right)

-- Traversals

mapWithKey :: (k -> a -> b) -> Map k a -> Map k b
mapWithKey _ Tip = Tip
mapWithKey f (Node count key x left right) =
  Node count key (f key x) (mapWithKey f left) (mapWithKey f right)

mapKeysMonotonic :: (k1 -> k2) -> Map k1 a -> Map k2 a
mapKeysMonotonic _ Tip = Tip
mapKeysMonotonic f (Node count key x left right) =
  Node count (f key) x (mapKeysMonotonic f left) (mapKeysMonotonic f right)

traverseWithKey :: Applicative t => (k -> a -> t b) -> Map k a -> t (Map k b)
traverseWithKey _ Tip = pure Tip
traverseWithKey f (Node 1 key x _ _) = singleton key <$> f key x
traverseWithKey f (Node count key x left right) =
  liftA2 (flip (Node count key)) (traverseWithKey f left) (f key x) <*> traverseWithKey f right

mapMaybeWithKey :: (k -> a -> Maybe b) -> Map k a -> Map k b
mapMaybeWithKey _ Tip = Tip
mapMaybeWithKey f (Node _ key x left right) =
  linkMaybe key (f key x) (mapMaybeWithKey f left) (mapMaybeWithKey f right)

filterWithKey :: (k -> a -> Bool) -> Map k a -> Map k a
filterWithKey keep tree = mapMaybeWithKey (\key x -> if keep key x then Just x else Nothing) tree

foldrWithKey :: (k -> a -> b -> b) -> b -> Map k a -> b
foldrWithKey _ end Tip = end
foldrWithKey f end (Node _ key x left right) =
  foldrWithKey f (f key x (foldrWithKey f end right)) left

foldlWithKey :: (a -> k -> b -> a) -> a -> Map k b -> a
foldlWithKey _ start Tip = start
foldlWithKey f start (Node _ key x left right) =
  foldlWithKey f (f (foldlWithKey f start left) key x) right

foldrWithKey' :: (k -> a -> b -> b) -> b -> Map k a -> b
foldrWithKey' _ !end Tip = end
foldrWithKey' f end (Node _ key x left right) =
  let !later = foldrWithKey' f end right in foldrWithKey' f (f key x later) left

foldlWithKey' :: (a -> k -> b -> a) -> a -> Map k b -> a
foldlWithKey' _ !start Tip = start
foldlWithKey' f start (Node _ key x left right) =
  let !earlier = foldlWithKey' f start left in foldlWithKey' f (f earlier key x) right

foldMapWithKey :: Monoid m => (k -> a -> m) -> Map k a -> m
foldMapWithKey _ Tip = mempty
foldMapWithKey f (Node 1 key x _ _) = f key x
foldMapWithKey f (Node _ key x left right) =
  foldMapWithKey f left `mappend` (f key x `mappend` foldMapWithKey f right)

-- Parts

splitLookup :: Ord k => k -> Map k a -> (Map k a, Maybe a, Map k a)
splitLookup !_ Tip = (Tip, Nothing, Tip)
splitLookup pivot (Node _ key x left right) = case compare pivot key of
  LT -> case splitLookup pivot left of
    (low, found, middle) -> let !high = link key x middle right in (low, found, high)
  EQ -> (left, Just x, right)
  GT -> case splitLookup pivot right of
    (middle, found, high) -> let !low = link key x left middle in (low, found, high)

splitRoot :: Map k b -> [Map k b]
splitRoot Tip = []
splitRoot (Node _ key x left right) = [left, singleton key x, right]

take :: Int -> Map k a -> Map k a
take wanted tree@(Node count key x left right)
  | wanted >= count = tree
  | wanted > size left = link key x left (take (wanted - size left - 1) right)
  | otherwise = take wanted left
take _ Tip = Tip

drop :: Int -> Map k a -> Map k a
drop unwanted tree@(Node _ key x left right)
  | unwanted <= 0 = tree
  | unwanted > size left = drop (unwanted - size left - 1) right
  | otherwise = link key x (drop unwanted left) right
drop _ Tip = Tip

takeWhileAntitone :: (k -> Bool) -> Map k a -> Map k a
takeWhileAntitone _ Tip = Tip
takeWhileAntitone isLow (Node _ key x left right)
  | isLow key = link key x left (takeWhileAntitone isLow right)
  | otherwise = takeWhileAntitone isLow left

dropWhileAntitone :: (k -> Bool) -> Map k a -> Map k a
dropWhileAntitone _ Tip = Tip
dropWhileAntitone isLow (Node _ key x left right)
  | isLow key = dropWhileAntitone isLow right
  | otherwise = link key x (dropWhileAntitone isLow left) right

-- Two trees together

-- Splits the second tree at each key of the first. Where either runs out, the rest of the other is
-- handed over whole, so a small tree costs little beside a large one.
mergeWithKey ::
  Ord k =>
  (k -> a -> b -> Maybe c) -> (Map k a -> Map k c) -> (Map k b -> Map k c) ->
  Map k a -> Map k b -> Map k c
mergeWithKey _ _ onlySecond Tip second = onlySecond second
mergeWithKey _ onlyFirst _ first Tip = onlyFirst first
mergeWithKey both onlyFirst onlySecond (Node _ key x left right) second =
  case splitLookup key second of
    (low, found, high) ->
      let !merged = maybe (rootValue (onlyFirst (singleton key x))) (both key x) found
          !before = mergeWithKey both onlyFirst onlySecond left low
          !after = mergeWithKey both onlyFirst onlySecond right high
       in linkMaybe key merged before after

rootValue :: Map k a -> Maybe a
rootValue Tip = Nothing
rootValue (Node _ _ x _ _) = Just x

union :: Ord k => Map k a -> Map k a -> Map k a
union first second = mergeWithKey (\_ x _ -> Just x) id id first second

intersection :: Ord k => Map k a -> Map k b -> Map k a
intersection first second = mergeWithKey (\_ x _ -> Just x) (const Tip) (const Tip) first second

difference :: Ord k => Map k a -> Map k b -> Map k a
difference first second = mergeWithKey (\_ _ _ -> Nothing) id (const Tip) first second

disjoint :: Ord k => Map k a -> Map k b -> Bool
disjoint Tip _ = True
disjoint _ Tip = True
disjoint (Node _ key _ left right) second = case splitLookup key second of
  (low, found, high) -> null found && disjoint left low && disjoint right high

isSubmapOfBy :: Ord k => (a -> b -> Bool) -> Map k a -> Map k b -> Bool
isSubmapOfBy _ Tip _ = True
isSubmapOfBy agree (Node count key x left right) whole =
  count <= size whole && case splitLookup key whole of
    (low, Just y, high) -> agree x y && isSubmapOfBy agree left low && isSubmapOfBy agree right high
    _ -> False

-- Lists

toAscList :: Map k a -> [(k, a)]
toAscList tree = foldrWithKey (\key x rest -> (key, x) : rest) [] tree

toDescList :: Map k a -> [(k, a)]
toDescList tree = foldlWithKey (\rest key x -> (key, x) : rest) [] tree

keys :: Map k a -> [k]
keys tree = foldrWithKey (\key _ rest -> key : rest) [] tree

-- The right edge of a tree that is being built from ascending keys, from the bottom up. Each key
-- has its finished left side, and those are perfect trees of growing heights, like the ones of a
-- binary counter.
data Edge k a = Top | Edge !k a !(Map k a) !(Edge k a)

-- Adds the next key, whose left side so far is the given tree.
extend :: k -> a -> Map k a -> Edge k a -> Edge k a
extend new x carried (Edge key y left above)
  | size left == size carried = extend new x (node key y left carried) above
extend new x carried edge = Edge new x carried edge

finish :: Map k a -> Edge k a -> Map k a
finish right Top = right
finish right (Edge key x left above) = finish (link key x left right) above

fromDistinctAscList :: [(k, a)] -> Map k a
fromDistinctAscList pairs = finish Tip (foldl' (\edge (key, x) -> extend key x Tip edge) Top pairs)

-- It takes linear time for as long as the keys ascend.
fromList :: Ord k => [(k, a)] -> Map k a
fromList = whileAscending Top
  where
    whileAscending !edge ((key, x) : rest)
      | key `follows` edge = whileAscending (extend key x Tip edge) rest
    whileAscending edge rest = foldl' (\tree (key, x) -> insert key x tree) (finish Tip edge) rest
    follows _ Top = True
    follows key (Edge latest _ _ _) = latest < key

-- The instances of Map

instance (Eq k, Eq a) => Eq (Map k a) where
  first == second = size first == size second && toAscList first == toAscList second

instance (Ord k, Ord a) => Ord (Map k a) where
  compare first second = compare (toAscList first) (toAscList second)

instance (Show k, Show a) => Show (Map k a) where
  showsPrec precedence tree = showApplied "fromList" precedence (toAscList tree)

instance (Ord k, Read k, Read a) => Read (Map k a) where
  readsPrec = readApplied "fromList" fromList

instance Ord k => Semigroup (Map k a) where
  (<>) = union

instance Ord k => Monoid (Map k a) where
  mempty = Tip
  mconcat trees = foldl' union Tip trees

instance Functor (Map k) where
  fmap f tree = mapWithKey (const f) tree

instance Foldable (Map k) where
  foldMap f tree = foldMapWithKey (const f) tree
  foldr f end tree = foldrWithKey (const f) end tree
  foldr' f end tree = foldrWithKey' (const f) end tree
  foldl f start tree = foldlWithKey (\done _ x -> f done x) start tree
  foldl' f start tree = foldlWithKey' (\done _ x -> f done x) start tree
  null tree = size tree == 0
  length = size

instance Traversable (Map k) where
  traverse f tree = traverseWithKey (const f) tree

instance (NFData k, NFData a) => NFData (Map k a) where
  rnf tree = foldlWithKey' (\_ key x -> rnf key `seq` rnf x) () tree

-- The instances of Set

instance Eq a => Eq (Set a) where
  Set first == Set second = size first == size second && keys first == keys second

instance Ord a => Ord (Set a) where
  compare (Set first) (Set second) = compare (keys first) (keys second)

instance Show a => Show (Set a) where
  showsPrec precedence (Set tree) = showApplied "fromList" precedence (keys tree)

instance (Read a, Ord a) => Read (Set a) where
  readsPrec = readApplied "fromList" (Set . fromList . map (,()))

instance Ord a => Semigroup (Set a) where
  Set first <> Set second = Set (first `union` second)

instance Ord a => Monoid (Set a) where
  mempty = Set Tip
  mconcat sets = foldl' (<>) mempty sets

instance Foldable Set where
  foldMap f (Set tree) = foldMapWithKey (\x _ -> f x) tree
  foldr f end (Set tree) = foldrWithKey (\x _ rest -> f x rest) end tree
  foldr' f end (Set tree) = foldrWithKey' (\x _ rest -> f x rest) end tree
  foldl f start (Set tree) = foldlWithKey (\done x _ -> f done x) start tree
  foldl' f start (Set tree) = foldlWithKey' (\done x _ -> f done x) start tree
  null (Set tree) = size tree == 0
  length (Set tree) = size tree
  minimum (Set tree) =
    maybe (error "Set.findMin: empty set has no minimal element") fst (lookupMin tree)
  maximum (Set tree) =
    maybe (error "Set.findMax: empty set has no maximal element") fst (lookupMax tree)

instance NFData a => NFData (Set a) where
  rnf set = foldl' (const rnf) () set
