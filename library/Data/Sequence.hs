-- Finite sequences. Work at either end takes constant time, and splitting, joining and indexing
-- take logarithmic time. The elements are lazy.
module Data.Sequence
  ( Seq (Empty, (:<|), (:|>))
    -- Construction
  , empty, singleton, (<|), (|>), (><), fromList, fromFunction
  , replicate, replicateA, replicateM, cycleTaking, iterateN, unfoldr, unfoldl
    -- Queries
  , null, length, ViewL (..), viewl, ViewR (..), viewr
    -- Positions
  , lookup, (!?), index, adjust, adjust', update, take, drop, insertAt, deleteAt, splitAt
  , elemIndexL, elemIndicesL, elemIndexR, elemIndicesR
  , findIndexL, findIndicesL, findIndexR, findIndicesR
    -- Parts
  , tails, inits, chunksOf, takeWhileL, takeWhileR, dropWhileL, dropWhileR
  , spanl, spanr, breakl, breakr, partition, filter
    -- Sorting
  , sort, sortBy, sortOn, unstableSort, unstableSortBy, unstableSortOn
    -- Traversals
  , scanl, scanl1, scanr, scanr1, foldMapWithIndex, foldlWithIndex, foldrWithIndex
  , mapWithIndex, traverseWithIndex, reverse, intersperse
  , zip, zipWith, zip3, zipWith3, zip4, zipWith4, unzip, unzipWith
  ) where

import Data.Foldable (foldl', toList)
import Data.Foldable qualified as Foldable
import Data.List qualified as List
import Lazyc.Core
  ( Alternative ((<|>)), Applicative (..), IsString (..), MonadPlus, Semigroup (..), fromMaybe
  , readApplied, showApplied, stimesMonoid
  )
import Lazyc.Core qualified as Core (Alternative (empty))
import Lazyc.DeepSeq (NFData (..))
import Lazyc.Sequence.FingerTree
import Prelude hiding
  ( drop, filter, length, lookup, null, replicate, reverse, scanl, scanl1, scanr, scanr1, splitAt
  , take, unzip, zip, zip3, zipWith, zipWith3
  )

infixr 5 <|, ><, :<
infixl 5 |>, :>

newtype Seq a = Seq (FingerTree a)

-- The measure of the top level, whose items are the elements.
one :: a -> Int
one _ = 1

instance Eq a => Eq (Seq a) where
  xs == ys = length xs == length ys && toList xs == toList ys

instance Ord a => Ord (Seq a) where
  compare xs ys = compare (toList xs) (toList ys)

instance Show a => Show (Seq a) where
  showsPrec precedence xs = showApplied "fromList" precedence (toList xs)

instance Read a => Read (Seq a) where
  readsPrec = readApplied "fromList" fromList

instance IsString (Seq Char) where
  fromString = fromList

instance Semigroup (Seq a) where
  (<>) = (><)
  stimes = stimesMonoid

instance Monoid (Seq a) where
  mempty = empty

instance Functor Seq where
  fmap f (Seq tree) = Seq (fmap f tree)
  x <$ xs = replicate (length xs) x

instance Applicative Seq where
  pure = singleton
  liftA2 f xs ys = xs >>= \x -> fmap (f x) ys
  xs *> ys = stimesMonoid (length xs) ys

instance Monad Seq where
  xs >>= f = foldl' (\done x -> done >< f x) empty xs

instance MonadFail Seq where
  fail _ = empty

instance Alternative Seq where
  empty = empty
  (<|>) = (><)

instance MonadPlus Seq

instance Foldable Seq where
  foldr f end (Seq tree) = foldr f end tree
  foldl f start (Seq tree) = foldl f start tree
  null = null
  length = length

instance Traversable Seq where
  traverse f (Seq tree) = Seq <$> traverse f tree

instance NFData a => NFData (Seq a) where
  rnf xs = foldl' (const rnf) () xs

-- Construction

empty :: Seq a
empty = Seq Bare

singleton :: a -> Seq a
singleton x = Seq (Single x)

(<|) :: a -> Seq a -> Seq a
x <| Seq tree = Seq (addFirst one x tree)

(|>) :: Seq a -> a -> Seq a
Seq tree |> x = Seq (addLast one tree x)

(><) :: Seq a -> Seq a -> Seq a
Seq left >< Seq right = Seq (append one left [] right)

fromList :: [a] -> Seq a
fromList xs = foldl' (|>) empty xs

fromFunction :: Int -> (Int -> a) -> Seq a
fromFunction count f
  | count < 0 = error "Data.Sequence.fromFunction called with negative len"
  | otherwise = mapWithIndex (\position _ -> f position) (replicate count ())

-- The copies share their nodes.
replicate :: Int -> a -> Seq a
replicate count x
  | count < 0 = error "replicate takes a nonnegative integer argument"
  | otherwise = stimesMonoid count (singleton x)

replicateA :: Applicative f => Int -> f a -> f (Seq a)
replicateA count action
  | count < 0 = error "replicateA takes a nonnegative integer argument"
  | count == 0 = pure empty
  | even count = liftA2 (><) half half
  | otherwise = liftA2 (<|) action (replicateA (count - 1) action)
  where
    half = replicateA (count `quot` 2) action

replicateM :: Applicative m => Int -> m a -> m (Seq a)
replicateM = replicateA

cycleTaking :: Int -> Seq a -> Seq a
cycleTaking count xs
  | count <= 0 = empty
  | null xs = error "cycleTaking cannot take a positive number of elements from an empty cycle."
  | otherwise = stimesMonoid rounds xs >< take extra xs
  where
    (rounds, extra) = count `quotRem` length xs

iterateN :: Int -> (a -> a) -> a -> Seq a
iterateN count f x
  | count < 0 = error "iterateN takes a nonnegative integer argument"
  | otherwise = fromList (List.take count (iterate f x))

unfoldr :: (b -> Maybe (a, b)) -> b -> Seq a
unfoldr step seed = fromList (List.unfoldr step seed)

unfoldl :: (b -> Maybe (b, a)) -> b -> Seq a
unfoldl step seed = reverse (unfoldr (fmap (\(next, x) -> (x, next)) . step) seed)

-- Queries

null :: Seq a -> Bool
null (Seq Bare) = True
null _ = False

length :: Seq a -> Int
length (Seq tree) = sizeOf one tree

data ViewL a = EmptyL | a :< Seq a
  deriving (Eq, Ord, Show, Read, Functor, Foldable, Traversable)

data ViewR a = EmptyR | Seq a :> a
  deriving (Eq, Ord, Show, Read, Functor, Foldable, Traversable)

viewl :: Seq a -> ViewL a
viewl (Seq tree) = case viewFirst one tree of
  NoItem -> EmptyL
  View x rest -> x :< Seq rest

viewr :: Seq a -> ViewR a
viewr (Seq tree) = case viewLast one tree of
  NoItem -> EmptyR
  View x rest -> Seq rest :> x

-- What the patterns `Empty`, `x :<| xs` and `xs :|> x` match with.

matchEmpty :: Seq a -> Maybe ()
matchEmpty xs = if null xs then Just () else Nothing

matchFirst :: Seq a -> Maybe (a, Seq a)
matchFirst xs = case viewl xs of
  EmptyL -> Nothing
  x :< rest -> Just (x, rest)

matchLast :: Seq a -> Maybe (Seq a, a)
matchLast xs = case viewr xs of
  EmptyR -> Nothing
  rest :> x -> Just (rest, x)

-- Positions

isPositionOf :: Int -> Seq a -> Bool
isPositionOf position xs = position >= 0 && position < length xs

lookup :: Int -> Seq a -> Maybe a
lookup position xs@(Seq tree)
  | position `isPositionOf` xs, Found _ x <- findAt one position tree = Just x
  | otherwise = Nothing

(!?) :: Seq a -> Int -> Maybe a
xs !? position = lookup position xs

index :: Seq a -> Int -> a
index xs position = fromMaybe (error complaint) (lookup position xs)
  where
    complaint = "index out of bounds in call to: Data.Sequence.index " ++ show position

changeAt :: (Int -> a -> Found a) -> Int -> Seq a -> Seq a
changeAt change position xs@(Seq tree)
  | position `isPositionOf` xs = Seq (replaceAt one change position tree)
  | otherwise = xs

adjust :: (a -> a) -> Int -> Seq a -> Seq a
adjust f position xs = changeAt (\at x -> Found at (f x)) position xs

adjust' :: (a -> a) -> Int -> Seq a -> Seq a
adjust' f position xs = changeAt (\at x -> Found at $! f x) position xs

update :: Int -> a -> Seq a -> Seq a
update position x xs = changeAt (\at _ -> Found at x) position xs

splitAt :: Int -> Seq a -> (Seq a, Seq a)
splitAt count xs@(Seq tree)
  | count <= 0 = (empty, xs)
  | count >= length xs = (xs, empty)
  | otherwise = case splitTree one count tree of
      Split before x after -> (Seq before, x <| Seq after)

take :: Int -> Seq a -> Seq a
take count xs = fst (splitAt count xs)

drop :: Int -> Seq a -> Seq a
drop count xs = snd (splitAt count xs)

insertAt :: Int -> a -> Seq a -> Seq a
insertAt position x xs = case splitAt position xs of
  (Seq before, Seq after) -> Seq (append one before [x] after)

deleteAt :: Int -> Seq a -> Seq a
deleteAt position xs@(Seq tree)
  | position `isPositionOf` xs, Split before _ after <- splitTree one position tree =
      Seq before >< Seq after
  | otherwise = xs

elemIndexL :: Eq a => a -> Seq a -> Maybe Int
elemIndexL x xs = findIndexL (x ==) xs

elemIndexR :: Eq a => a -> Seq a -> Maybe Int
elemIndexR x xs = findIndexR (x ==) xs

elemIndicesL :: Eq a => a -> Seq a -> [Int]
elemIndicesL x xs = findIndicesL (x ==) xs

elemIndicesR :: Eq a => a -> Seq a -> [Int]
elemIndicesR x xs = findIndicesR (x ==) xs

findIndexL :: (a -> Bool) -> Seq a -> Maybe Int
findIndexL test xs = List.findIndex test (toList xs)

findIndexR :: (a -> Bool) -> Seq a -> Maybe Int
findIndexR test xs = (length xs - 1 -) <$> findIndexL test (reverse xs)

findIndicesL :: (a -> Bool) -> Seq a -> [Int]
findIndicesL test xs = List.findIndices test (toList xs)

findIndicesR :: (a -> Bool) -> Seq a -> [Int]
findIndicesR test xs = (length xs - 1 -) <$> findIndicesL test (reverse xs)

-- Parts

tails :: Seq a -> Seq (Seq a)
tails xs = fromFunction (length xs + 1) (`drop` xs)

inits :: Seq a -> Seq (Seq a)
inits xs = fromFunction (length xs + 1) (`take` xs)

chunksOf :: Int -> Seq a -> Seq (Seq a)
chunksOf width xs
  | null xs = empty
  | width <= 0 = error complaint
  | otherwise = fromFunction ((length xs - 1) `quot` width + 1) chunk
  where
    chunk number = take width (drop (number * width) xs)
    complaint = "chunksOf: A non-empty sequence can only be broken up into positively-sized chunks."

takeWhileL :: (a -> Bool) -> Seq a -> Seq a
takeWhileL test xs = fst (spanl test xs)

takeWhileR :: (a -> Bool) -> Seq a -> Seq a
takeWhileR test xs = fst (spanr test xs)

dropWhileL :: (a -> Bool) -> Seq a -> Seq a
dropWhileL test xs = snd (spanl test xs)

dropWhileR :: (a -> Bool) -> Seq a -> Seq a
dropWhileR test xs = snd (spanr test xs)

spanl :: (a -> Bool) -> Seq a -> (Seq a, Seq a)
spanl test xs = breakl (not . test) xs

spanr :: (a -> Bool) -> Seq a -> (Seq a, Seq a)
spanr test xs = breakr (not . test) xs

breakl :: (a -> Bool) -> Seq a -> (Seq a, Seq a)
breakl test xs = splitAt (fromMaybe (length xs) (findIndexL test xs)) xs

-- The part at the end comes first.
breakr :: (a -> Bool) -> Seq a -> (Seq a, Seq a)
breakr test xs = case splitAt (maybe 0 (+ 1) (findIndexR test xs)) xs of
  (before, after) -> (after, before)

partition :: (a -> Bool) -> Seq a -> (Seq a, Seq a)
partition test xs = foldl' place (empty, empty) xs
  where
    place (!passed, !failed) x = if test x then (passed |> x, failed) else (passed, failed |> x)

filter :: (a -> Bool) -> Seq a -> Seq a
filter keep xs = fromList (List.filter keep (toList xs))

-- Sorting. Every sort here is stable.

sort :: Ord a => Seq a -> Seq a
sort xs = fromList (List.sort (toList xs))

sortBy :: (a -> a -> Ordering) -> Seq a -> Seq a
sortBy order xs = fromList (List.sortBy order (toList xs))

sortOn :: Ord b => (a -> b) -> Seq a -> Seq a
sortOn key xs = fromList (List.sortOn key (toList xs))

unstableSort :: Ord a => Seq a -> Seq a
unstableSort = sort

unstableSortBy :: (a -> a -> Ordering) -> Seq a -> Seq a
unstableSortBy = sortBy

unstableSortOn :: Ord b => (a -> b) -> Seq a -> Seq a
unstableSortOn = sortOn

-- Traversals

scanl :: (a -> b -> a) -> a -> Seq b -> Seq a
scanl f start xs = fromList (List.scanl f start (toList xs))

scanl1 :: (a -> a -> a) -> Seq a -> Seq a
scanl1 f xs = case viewl xs of
  EmptyL -> error "scanl1 takes a nonempty sequence as an argument"
  x :< rest -> scanl f x rest

scanr :: (a -> b -> b) -> b -> Seq a -> Seq b
scanr f end xs = fromList (List.scanr f end (toList xs))

scanr1 :: (a -> a -> a) -> Seq a -> Seq a
scanr1 f xs = case viewr xs of
  EmptyR -> error "scanr1 takes a nonempty sequence as an argument"
  rest :> x -> scanr f x rest

mapWithIndex :: (Int -> a -> b) -> Seq a -> Seq b
mapWithIndex f (Seq tree) = Seq (mapAt one f 0 tree)

foldMapWithIndex :: Monoid m => (Int -> a -> m) -> Seq a -> m
foldMapWithIndex f xs = Foldable.fold (mapWithIndex f xs)

foldlWithIndex :: (b -> Int -> a -> b) -> b -> Seq a -> b
foldlWithIndex f start xs = foldl (uncurry . f) start (mapWithIndex (,) xs)

foldrWithIndex :: (Int -> a -> b -> b) -> b -> Seq a -> b
foldrWithIndex f end xs = foldr ($) end (mapWithIndex f xs)

traverseWithIndex :: Applicative f => (Int -> a -> f b) -> Seq a -> f (Seq b)
traverseWithIndex f xs = sequenceA (mapWithIndex f xs)

reverse :: Seq a -> Seq a
reverse (Seq tree) = Seq (mirror id tree)

intersperse :: a -> Seq a -> Seq a
intersperse separator xs = fromList (List.intersperse separator (toList xs))

zip :: Seq a -> Seq b -> Seq (a, b)
zip xs ys = zipWith (,) xs ys

zipWith :: (a -> b -> c) -> Seq a -> Seq b -> Seq c
zipWith f xs ys = fromList (List.zipWith f (toList xs) (toList ys))

zip3 :: Seq a -> Seq b -> Seq c -> Seq (a, b, c)
zip3 xs ys zs = zipWith3 (,,) xs ys zs

zipWith3 :: (a -> b -> c -> d) -> Seq a -> Seq b -> Seq c -> Seq d
zipWith3 f xs ys zs = zipWith ($) (zipWith f xs ys) zs

zip4 :: Seq a -> Seq b -> Seq c -> Seq d -> Seq (a, b, c, d)
zip4 xs ys zs ws = zipWith4 (,,,) xs ys zs ws

zipWith4 :: (a -> b -> c -> d -> e) -> Seq a -> Seq b -> Seq c -> Seq d -> Seq e
zipWith4 f xs ys zs ws = zipWith ($) (zipWith3 f xs ys zs) ws

unzip :: Seq (a, b) -> (Seq a, Seq b)
unzip pairs = (fmap fst pairs, fmap snd pairs)

unzipWith :: (a -> (b, c)) -> Seq a -> (Seq b, Seq c)
unzipWith f xs = unzip (fmap f xs)
