-- Finite sets of values of type Int. Neighbouring members share one word, with a bit for each.
module Data.IntSet
  ( IntSet, Key
    -- Construction
  , empty, singleton, fromList, fromAscList, fromDistinctAscList, insert, delete, alterF
    -- Queries
  , member, notMember, lookupLT, lookupGT, lookupLE, lookupGE, null, size
    -- Two sets together
  , isSubsetOf, isProperSubsetOf, disjoint, union, unions, difference, (\\), intersection
    -- Parts
  , filter, partition, split, splitMember, splitRoot
    -- Traversals
  , map, mapMonotonic, foldr, foldl, foldr', foldl', fold, elems, toList, toAscList, toDescList
    -- The least and the greatest element
  , findMin, findMax, deleteMin, deleteMax, deleteFindMin, deleteFindMax, minView, maxView
  ) where

import Data.Foldable qualified as Foldable
import Lazyc.Core
  ( fromMaybe, primBitAnd, primBitOr, primBitXor, primCountOnes, primLeadingZeros, primShiftLeft
  , primShiftRight, primTrailingZeros, readApplied, showApplied
  )
import Lazyc.DeepSeq (NFData)
import Lazyc.IntMap.Trie (IntMap, Key)
import Lazyc.IntMap.Trie qualified as Trie
import Prelude hiding (filter, foldl, foldr, map, null)

infixl 9 \\

-- Bit `n mod 64` of the word at the key `n div 64` says whether `n` is a member. No word is zero.
newtype IntSet = IntSet (IntMap Int)
  deriving (Eq)

instance Ord IntSet where
  compare first second = compare (toAscList first) (toAscList second)

instance Show IntSet where
  showsPrec precedence set = showApplied "fromList" precedence (toAscList set)

instance Read IntSet where
  readsPrec = readApplied "fromList" fromList

instance Semigroup IntSet where
  (<>) = union

instance Monoid IntSet where
  mempty = empty
  mconcat = unions

instance NFData IntSet

-- Words

blockOf :: Key -> Int
blockOf key = primShiftRight key 6

bitOf :: Key -> Int
bitOf key = primShiftLeft 1 (primBitAnd key 63)

-- The bits of a key's word that stand for smaller keys.
bitsBelow :: Key -> Int
bitsBelow key = bitOf key - 1

without :: Int -> Int -> Int
without word unwanted = primBitXor word (primBitAnd word unwanted)

lowestIn :: Int -> Int -> Key
lowestIn block word = block * 64 + primTrailingZeros word

highestIn :: Int -> Int -> Key
highestIn block word = block * 64 + 63 - primLeadingZeros word

occupied :: Int -> Maybe Int
occupied word = if word == 0 then Nothing else Just word

wordAt :: Key -> IntMap Int -> Int
wordAt key trie = fromMaybe 0 (Trie.lookup (blockOf key) trie)

changeWordAt :: (Int -> Int) -> Key -> IntMap Int -> IntSet
changeWordAt f key trie = IntSet (Trie.alter (occupied . f . fromMaybe 0) (blockOf key) trie)

-- Construction

empty :: IntSet
empty = IntSet Trie.Nil

singleton :: Key -> IntSet
singleton key = insert key empty

fromList :: [Key] -> IntSet
fromList keys = Foldable.foldl' (flip insert) empty keys

fromAscList :: [Key] -> IntSet
fromAscList = fromList

fromDistinctAscList :: [Key] -> IntSet
fromDistinctAscList = fromList

insert :: Key -> IntSet -> IntSet
insert !key (IntSet trie) = changeWordAt (primBitOr (bitOf key)) key trie

delete :: Key -> IntSet -> IntSet
delete !key (IntSet trie) = changeWordAt (`without` bitOf key) key trie

alterF :: Functor f => (Bool -> f Bool) -> Key -> IntSet -> f IntSet
alterF f key set =
  (\wanted -> if wanted then insert key set else delete key set) <$> f (member key set)

-- Queries

member :: Key -> IntSet -> Bool
member key (IntSet trie) = primBitAnd (wordAt key trie) (bitOf key) /= 0

notMember :: Key -> IntSet -> Bool
notMember key set = not (member key set)

lookupLT :: Key -> IntSet -> Maybe Key
lookupLT limit (IntSet trie) = case primBitAnd (wordAt limit trie) (bitsBelow limit) of
  0 -> uncurry highestIn <$> Trie.lookupLE (blockOf limit - 1) trie
  word -> Just (highestIn (blockOf limit) word)

lookupGE :: Key -> IntSet -> Maybe Key
lookupGE limit (IntSet trie) = case wordAt limit trie `without` bitsBelow limit of
  0 -> uncurry lowestIn <$> Trie.lookupGE (blockOf limit + 1) trie
  word -> Just (lowestIn (blockOf limit) word)

lookupLE :: Key -> IntSet -> Maybe Key
lookupLE limit set = if member limit set then Just limit else lookupLT limit set

lookupGT :: Key -> IntSet -> Maybe Key
lookupGT limit set = if limit == maxBound then Nothing else lookupGE (limit + 1) set

null :: IntSet -> Bool
null (IntSet trie) = Foldable.null trie

size :: IntSet -> Int
size (IntSet trie) = Foldable.foldl' (\count word -> count + primCountOnes word) 0 trie

-- Two sets together

isSubsetOf :: IntSet -> IntSet -> Bool
isSubsetOf (IntSet part) (IntSet whole) = Trie.isSubmapOfBy (\x y -> x `without` y == 0) part whole

isProperSubsetOf :: IntSet -> IntSet -> Bool
isProperSubsetOf part whole = part /= whole && isSubsetOf part whole

disjoint :: IntSet -> IntSet -> Bool
disjoint first second = null (intersection first second)

union :: IntSet -> IntSet -> IntSet
union (IntSet first) (IntSet second) =
  IntSet (Trie.mergeWithKey (\_ x y -> occupied (primBitOr x y)) id id first second)

unions :: Foldable f => f IntSet -> IntSet
unions sets = Foldable.foldl' union empty sets

difference :: IntSet -> IntSet -> IntSet
difference (IntSet first) (IntSet second) =
  IntSet (Trie.mergeWithKey (\_ x y -> occupied (x `without` y)) id (const Trie.Nil) first second)

(\\) :: IntSet -> IntSet -> IntSet
(\\) = difference

intersection :: IntSet -> IntSet -> IntSet
intersection (IntSet first) (IntSet second) =
  IntSet (Trie.mergeWithKey common (const Trie.Nil) (const Trie.Nil) first second)
  where
    common _ x y = occupied (primBitAnd x y)

-- Parts

filter :: (Key -> Bool) -> IntSet -> IntSet
filter keep (IntSet trie) = IntSet (Trie.mapMaybeWithKey sift trie)
  where
    sift block word = occupied (foldWordUp' addIfKept 0 block word)
    addIfKept kept key = if keep key then primBitOr kept (bitOf key) else kept

partition :: (Key -> Bool) -> IntSet -> (IntSet, IntSet)
partition test set = let !passed = filter test set in (passed, difference set passed)

split :: Key -> IntSet -> (IntSet, IntSet)
split pivot (IntSet trie) = case Trie.splitLookup (blockOf pivot) trie of
  (low, found, high) ->
    let word = fromMaybe 0 found `without` bitOf pivot
     in ( changeWordAt (const (primBitAnd word (bitsBelow pivot))) pivot low
        , changeWordAt (const (word `without` bitsBelow pivot)) pivot high
        )

splitMember :: Key -> IntSet -> (IntSet, Bool, IntSet)
splitMember pivot set = case split pivot set of
  (low, high) -> (low, member pivot set, high)

splitRoot :: IntSet -> [IntSet]
splitRoot (IntSet trie) = IntSet <$> Trie.splitRoot trie

-- Traversals

map :: (Key -> Key) -> IntSet -> IntSet
map f set = foldl' (\done key -> insert (f key) done) empty set

mapMonotonic :: (Key -> Key) -> IntSet -> IntSet
mapMonotonic = map

foldr :: (Key -> b -> b) -> b -> IntSet -> b
foldr f end (IntSet trie) = Trie.foldrWithKey ascend end trie
  where
    ascend _ 0 rest = rest
    ascend block word rest =
      let !key = lowestIn block word in f key (ascend block (word `without` bitOf key) rest)

foldl :: (a -> Key -> a) -> a -> IntSet -> a
foldl f start (IntSet trie) = Trie.foldlWithKey descend start trie
  where
    descend earlier _ 0 = earlier
    descend earlier block word =
      let !key = highestIn block word in f (descend earlier block (word `without` bitOf key)) key

foldr' :: (Key -> b -> b) -> b -> IntSet -> b
foldr' f end set = Foldable.foldl' (flip f) end (toDescList set)

foldl' :: (a -> Key -> a) -> a -> IntSet -> a
foldl' f start (IntSet trie) = Trie.foldlWithKey' (foldWordUp' f) start trie

foldWordUp' :: (a -> Key -> a) -> a -> Int -> Int -> a
foldWordUp' _ !done !_ 0 = done
foldWordUp' f done block word =
  let !key = lowestIn block word in foldWordUp' f (f done key) block (word `without` bitOf key)

fold :: (Key -> b -> b) -> b -> IntSet -> b
fold = foldr

elems :: IntSet -> [Key]
elems = toAscList

toList :: IntSet -> [Key]
toList = toAscList

toAscList :: IntSet -> [Key]
toAscList set = foldr (:) [] set

toDescList :: IntSet -> [Key]
toDescList set = foldl (flip (:)) [] set

-- The least and the greatest element

minView :: IntSet -> Maybe (Key, IntSet)
minView set@(IntSet trie) = takenFrom set . uncurry lowestIn <$> Trie.lookupMin trie

maxView :: IntSet -> Maybe (Key, IntSet)
maxView set@(IntSet trie) = takenFrom set . uncurry highestIn <$> Trie.lookupMax trie

takenFrom :: IntSet -> Key -> (Key, IntSet)
takenFrom set !key = (key, delete key set)

findMin :: IntSet -> Key
findMin set = maybe (error "findMin: empty set has no minimal element") fst (minView set)

findMax :: IntSet -> Key
findMax set = maybe (error "findMax: empty set has no maximal element") fst (maxView set)

deleteMin :: IntSet -> IntSet
deleteMin set = maybe empty snd (minView set)

deleteMax :: IntSet -> IntSet
deleteMax set = maybe empty snd (maxView set)

deleteFindMin :: IntSet -> (Key, IntSet)
deleteFindMin set =
  fromMaybe (error "deleteFindMin: empty set has no minimal element") (minView set)

deleteFindMax :: IntSet -> (Key, IntSet)
deleteFindMax set =
  fromMaybe (error "deleteFindMax: empty set has no maximal element") (maxView set)
