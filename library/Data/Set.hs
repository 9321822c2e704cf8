-- Finite sets of ordered elements. A set is a map whose values say nothing.
module Data.Set
  ( Set
    -- Construction
  , empty, singleton, fromList, fromAscList, fromDescList, fromDistinctAscList
  , fromDistinctDescList, powerSet, insert, delete, alterF
    -- Queries
  , member, notMember, lookupLT, lookupGT, lookupLE, lookupGE, null, size, valid
    -- Two sets together
  , isSubsetOf, isProperSubsetOf, disjoint, union, unions, difference, (\\), intersection
  , cartesianProduct, disjointUnion
    -- Parts
  , filter, takeWhileAntitone, dropWhileAntitone, spanAntitone, partition
  , split, splitMember, splitRoot
    -- Positions
  , lookupIndex, findIndex, elemAt, deleteAt, take, drop, splitAt
    -- Traversals
  , map, mapMonotonic, foldr, foldl, foldr', foldl', fold, elems, toList, toAscList, toDescList
    -- The least and the greatest element
  , lookupMin, lookupMax, findMin, findMax, deleteMin, deleteMax, deleteFindMin, deleteFindMax
  , minView, maxView
  ) where

import Data.Foldable qualified as Foldable
import Lazyc.Core (fromMaybe)
import Lazyc.Map.Tree (Set (..))
import Lazyc.Map.Tree qualified as Tree
import Prelude hiding (drop, filter, foldl, foldr, map, null, splitAt, take)

infixl 9 \\

-- Construction

empty :: Set a
empty = Set Tree.Tip

singleton :: a -> Set a
singleton x = Set (Tree.singleton x ())

fromList :: Ord a => [a] -> Set a
fromList xs = Set (Tree.fromList [(x, ()) | x <- xs])

fromAscList :: Eq a => [a] -> Set a
fromAscList xs = fromDistinctAscList (withoutRepeats xs)

fromDescList :: Eq a => [a] -> Set a
fromDescList xs = fromDistinctDescList (withoutRepeats xs)

withoutRepeats :: Eq a => [a] -> [a]
withoutRepeats [] = []
withoutRepeats (x : xs) = x : withoutRepeats (dropWhile (== x) xs)

fromDistinctAscList :: [a] -> Set a
fromDistinctAscList xs = Set (Tree.fromDistinctAscList [(x, ()) | x <- xs])

fromDistinctDescList :: [a] -> Set a
fromDistinctDescList xs = fromDistinctAscList (reverse xs)

powerSet :: Set a -> Set (Set a)
powerSet set = fromDistinctAscList (fromDistinctAscList <$> [] : occupied (toAscList set))
  where
    occupied [] = []
    occupied (x : xs) = let later = occupied xs in fmap (x :) ([] : later) ++ later

insert :: Ord a => a -> Set a -> Set a
insert x (Set tree) = Set (Tree.insert x () tree)

delete :: Ord a => a -> Set a -> Set a
delete x (Set tree) = Set (Tree.delete x tree)

alterF :: (Ord a, Functor f) => (Bool -> f Bool) -> a -> Set a -> f (Set a)
alterF f x set = settle <$> f present
  where
    present = member x set
    settle wanted
      | wanted == present = set
      | wanted = insert x set
      | otherwise = delete x set

-- Queries

member :: Ord a => a -> Set a -> Bool
member x (Set tree) = case Tree.lookup x tree of
  Nothing -> False
  Just _ -> True

notMember :: Ord a => a -> Set a -> Bool
notMember x set = not (member x set)

-- The element of an entry that the tree has found.
element :: Maybe (a, ()) -> Maybe a
element Nothing = Nothing
element (Just (x, _)) = Just x

lookupLT :: Ord a => a -> Set a -> Maybe a
lookupLT !limit (Set tree) = element (Tree.lookupBelow (< limit) tree)

lookupGT :: Ord a => a -> Set a -> Maybe a
lookupGT !limit (Set tree) = element (Tree.lookupAbove (> limit) tree)

lookupLE :: Ord a => a -> Set a -> Maybe a
lookupLE !limit (Set tree) = element (Tree.lookupBelow (<= limit) tree)

lookupGE :: Ord a => a -> Set a -> Maybe a
lookupGE !limit (Set tree) = element (Tree.lookupAbove (>= limit) tree)

null :: Set a -> Bool
null = Foldable.null

size :: Set a -> Int
size = length

valid :: Ord a => Set a -> Bool
valid (Set tree) = Tree.valid tree

-- Two sets together

isSubsetOf :: Ord a => Set a -> Set a -> Bool
isSubsetOf (Set part) (Set whole) = Tree.isSubmapOfBy (\_ _ -> True) part whole

isProperSubsetOf :: Ord a => Set a -> Set a -> Bool
isProperSubsetOf part whole = size part < size whole && isSubsetOf part whole

disjoint :: Ord a => Set a -> Set a -> Bool
disjoint (Set first) (Set second) = Tree.disjoint first second

union :: Ord a => Set a -> Set a -> Set a
union = (<>)

unions :: (Foldable f, Ord a) => f (Set a) -> Set a
unions sets = Foldable.foldl' union empty sets

difference :: Ord a => Set a -> Set a -> Set a
difference (Set first) (Set second) = Set (Tree.difference first second)

(\\) :: Ord a => Set a -> Set a -> Set a
(\\) = difference

intersection :: Ord a => Set a -> Set a -> Set a
intersection (Set first) (Set second) = Set (Tree.intersection first second)

cartesianProduct :: Set a -> Set b -> Set (a, b)
cartesianProduct xs ys = fromDistinctAscList [(x, y) | x <- toAscList xs, y <- toAscList ys]

disjointUnion :: Set a -> Set b -> Set (Either a b)
disjointUnion xs ys = fromDistinctAscList (fmap Left (toAscList xs) ++ fmap Right (toAscList ys))

-- Parts

filter :: (a -> Bool) -> Set a -> Set a
filter keep (Set tree) = Set (Tree.filterWithKey (\x _ -> keep x) tree)

takeWhileAntitone :: (a -> Bool) -> Set a -> Set a
takeWhileAntitone isLow (Set tree) = Set (Tree.takeWhileAntitone isLow tree)

dropWhileAntitone :: (a -> Bool) -> Set a -> Set a
dropWhileAntitone isLow (Set tree) = Set (Tree.dropWhileAntitone isLow tree)

spanAntitone :: (a -> Bool) -> Set a -> (Set a, Set a)
spanAntitone isLow set = (takeWhileAntitone isLow set, dropWhileAntitone isLow set)

partition :: (a -> Bool) -> Set a -> (Set a, Set a)
partition test (Set tree) = (passed, failed)
  where
    verdicts = Tree.mapWithKey (\x _ -> test x) tree
    !passed = Set (Tree.mapMaybeWithKey (\_ passes -> if passes then Just () else Nothing) verdicts)
    !failed = Set (Tree.mapMaybeWithKey (\_ passes -> if passes then Nothing else Just ()) verdicts)

split :: Ord a => a -> Set a -> (Set a, Set a)
split pivot set = case splitMember pivot set of
  (low, _, high) -> (low, high)

splitMember :: Ord a => a -> Set a -> (Set a, Bool, Set a)
splitMember pivot (Set tree) = case Tree.splitLookup pivot tree of
  (low, found, high) -> (Set low, not (Foldable.null found), Set high)

splitRoot :: Set a -> [Set a]
splitRoot (Set tree) = Set <$> Tree.splitRoot tree

-- Positions

lookupIndex :: Ord a => a -> Set a -> Maybe Int
lookupIndex x (Set tree) = Tree.lookupIndex x tree

findIndex :: Ord a => a -> Set a -> Int
findIndex x set = fromMaybe (error "Set.findIndex: element is not in the set") (lookupIndex x set)

elemAt :: Int -> Set a -> a
elemAt position (Set tree) =
  maybe (error "Set.elemAt: index out of range") fst (Tree.lookupAt position tree)

deleteAt :: Int -> Set a -> Set a
deleteAt position (Set tree) = Set (Tree.changeAt "Set.deleteAt" (\_ _ -> Nothing) position tree)

take :: Int -> Set a -> Set a
take count (Set tree) = Set (Tree.take count tree)

drop :: Int -> Set a -> Set a
drop count (Set tree) = Set (Tree.drop count tree)

splitAt :: Int -> Set a -> (Set a, Set a)
splitAt count set = (take count set, drop count set)

-- Traversals

map :: Ord b => (a -> b) -> Set a -> Set b
map f set = fromList (f <$> toAscList set)

mapMonotonic :: (a -> b) -> Set a -> Set b
mapMonotonic f (Set tree) = Set (Tree.mapKeysMonotonic f tree)

foldr :: (a -> b -> b) -> b -> Set a -> b
foldr = Foldable.foldr

foldl :: (a -> b -> a) -> a -> Set b -> a
foldl = Foldable.foldl

foldr' :: (a -> b -> b) -> b -> Set a -> b
foldr' = Foldable.foldr'

foldl' :: (a -> b -> a) -> a -> Set b -> a
foldl' = Foldable.foldl'

fold :: (a -> b -> b) -> b -> Set a -> b
fold = foldr

elems :: Set a -> [a]
elems = toAscList

toList :: Set a -> [a]
toList = toAscList

toAscList :: Set a -> [a]
toAscList (Set tree) = Tree.keys tree

toDescList :: Set a -> [a]
toDescList set = foldl (flip (:)) [] set

-- The least and the greatest element

lookupMin :: Set a -> Maybe a
lookupMin (Set tree) = element (Tree.lookupMin tree)

lookupMax :: Set a -> Maybe a
lookupMax (Set tree) = element (Tree.lookupMax tree)

findMin :: Set a -> a
findMin set = fromMaybe (error "Set.findMin: empty set has no minimal element") (lookupMin set)

findMax :: Set a -> a
findMax set = fromMaybe (error "Set.findMax: empty set has no maximal element") (lookupMax set)

deleteMin :: Set a -> Set a
deleteMin (Set tree) = Set (Tree.deleteMin tree)

deleteMax :: Set a -> Set a
deleteMax (Set tree) = Set (Tree.deleteMax tree)

deleteFindMin :: Set a -> (a, Set a)
deleteFindMin set = fromMaybe (error complaint, empty) (minView set)
  where
    complaint = "Set.deleteFindMin: can not return the minimal element of an empty set"

deleteFindMax :: Set a -> (a, Set a)
deleteFindMax set = fromMaybe (error complaint, empty) (maxView set)
  where
    complaint = "Set.deleteFindMax: can not return the maximal element of an empty set"

minView :: Set a -> Maybe (a, Set a)
minView set = (,deleteMin set) <$> lookupMin set

maxView :: Set a -> Maybe (a, Set a)
maxView set = (,deleteMax set) <$> lookupMax set
