{-# LANGUAGE NoImplicitPrelude #-}

-- Lists that have at least one element. Many names are the Prelude's too: import it qualified.
module Data.List.NonEmpty
  ( NonEmpty (..), nonEmpty, fromList, toList, singleton, (<|), cons, uncons, unfoldr
  , head, tail, last, init, length, (!!), xor
  , map, intersperse, scanl, scanr, scanl1, scanr1, transpose, reverse, inits, tails
  , sort, sortBy, sortWith, insert, nub, nubBy
  , iterate, repeat, cycle, some1
  , take, drop, splitAt, takeWhile, dropWhile, span, break, filter, partition, isPrefixOf
  , group, groupBy, groupWith, groupAllWith, group1, groupBy1, groupWith1, groupAllWith1
  , zip, zipWith, unzip
  ) where

import Data.Foldable qualified as Foldable
import Data.Function (on)
import Data.List qualified as List
import Lazyc.Core (Alternative (..), Applicative (..), NonEmpty (..))
import Prelude hiding
  ( break, cycle, drop, dropWhile, filter, head, init, iterate, last, length, map, repeat, reverse
  , scanl, scanl1, scanr, scanr1, span, splitAt, tail, take, takeWhile, unzip, zip, zipWith, (!!)
  )

infixl 9 !!
infixr 5 <|

nonEmpty :: [a] -> Maybe (NonEmpty a)
nonEmpty [] = Nothing
nonEmpty (x : xs) = Just (x :| xs)

fromList :: [a] -> NonEmpty a
fromList [] = errorWithoutStackTrace "NonEmpty.fromList: empty list"
fromList (x : xs) = x :| xs

toList :: NonEmpty a -> [a]
toList ~(x :| xs) = x : xs

-- For a function on lists that never empties one.
asList :: ([a] -> [b]) -> NonEmpty a -> NonEmpty b
asList f = fromList . f . toList

singleton :: a -> NonEmpty a
singleton x = x :| []

(<|) :: a -> NonEmpty a -> NonEmpty a
x <| xs = x :| toList xs

cons :: a -> NonEmpty a -> NonEmpty a
cons = (<|)

uncons :: NonEmpty a -> (a, Maybe (NonEmpty a))
uncons ~(x :| xs) = (x, nonEmpty xs)

unfoldr :: (a -> (b, Maybe a)) -> a -> NonEmpty b
unfoldr step seed = case step seed of
  (x, next) -> x :| maybe [] (toList . unfoldr step) next

head :: NonEmpty a -> a
head (x :| _) = x

tail :: NonEmpty a -> [a]
tail (_ :| xs) = xs

last :: NonEmpty a -> a
last = List.last . toList

init :: NonEmpty a -> [a]
init = List.init . toList

length :: NonEmpty a -> Int
length (_ :| xs) = 1 + List.length xs

(!!) :: NonEmpty a -> Int -> a
xs !! position
  | position < 0 = errorWithoutStackTrace "NonEmpty.!! negative argument"
  | otherwise = toList xs List.!! position

xor :: NonEmpty Bool -> Bool
xor = foldr1 (/=)

map :: (a -> b) -> NonEmpty a -> NonEmpty b
map = fmap

intersperse :: a -> NonEmpty a -> NonEmpty a
intersperse separator = asList (List.intersperse separator)

scanl :: Foldable f => (b -> a -> b) -> b -> f a -> NonEmpty b
scanl f start = fromList . List.scanl f start . Foldable.toList

scanr :: Foldable f => (a -> b -> b) -> b -> f a -> NonEmpty b
scanr f end = fromList . List.scanr f end . Foldable.toList

scanl1 :: (a -> a -> a) -> NonEmpty a -> NonEmpty a
scanl1 f = asList (List.scanl1 f)

scanr1 :: (a -> a -> a) -> NonEmpty a -> NonEmpty a
scanr1 f = asList (List.scanr1 f)

transpose :: NonEmpty (NonEmpty a) -> NonEmpty (NonEmpty a)
transpose = fmap fromList . asList List.transpose . fmap toList

reverse :: NonEmpty a -> NonEmpty a
reverse = asList List.reverse

inits :: Foldable f => f a -> NonEmpty [a]
inits = fromList . List.inits . Foldable.toList

tails :: Foldable f => f a -> NonEmpty [a]
tails = fromList . List.tails . Foldable.toList

sort :: Ord a => NonEmpty a -> NonEmpty a
sort = asList List.sort

sortBy :: (a -> a -> Ordering) -> NonEmpty a -> NonEmpty a
sortBy order = asList (List.sortBy order)

sortWith :: Ord b => (a -> b) -> NonEmpty a -> NonEmpty a
sortWith key = sortBy (compare `on` key)

insert :: (Foldable f, Ord a) => a -> f a -> NonEmpty a
insert x = fromList . List.insert x . Foldable.toList

nub :: Eq a => NonEmpty a -> NonEmpty a
nub = asList List.nub

nubBy :: (a -> a -> Bool) -> NonEmpty a -> NonEmpty a
nubBy same = asList (List.nubBy same)

iterate :: (a -> a) -> a -> NonEmpty a
iterate f x = x :| List.iterate f (f x)

repeat :: a -> NonEmpty a
repeat x = x :| List.repeat x

cycle :: NonEmpty a -> NonEmpty a
cycle = asList List.cycle

some1 :: Alternative f => f a -> f (NonEmpty a)
some1 item = liftA2 (:|) item (many item)

take :: Int -> NonEmpty a -> [a]
take count = List.take count . toList

drop :: Int -> NonEmpty a -> [a]
drop count = List.drop count . toList

splitAt :: Int -> NonEmpty a -> ([a], [a])
splitAt count = List.splitAt count . toList

takeWhile :: (a -> Bool) -> NonEmpty a -> [a]
takeWhile test = List.takeWhile test . toList

dropWhile :: (a -> Bool) -> NonEmpty a -> [a]
dropWhile test = List.dropWhile test . toList

span :: (a -> Bool) -> NonEmpty a -> ([a], [a])
span test = List.span test . toList

break :: (a -> Bool) -> NonEmpty a -> ([a], [a])
break test = List.break test . toList

filter :: (a -> Bool) -> NonEmpty a -> [a]
filter keep = List.filter keep . toList

partition :: (a -> Bool) -> NonEmpty a -> ([a], [a])
partition test = List.partition test . toList

isPrefixOf :: Eq a => [a] -> NonEmpty a -> Bool
isPrefixOf prefix = List.isPrefixOf prefix . toList

group :: (Foldable f, Eq a) => f a -> [NonEmpty a]
group = groupBy (==)

groupBy :: Foldable f => (a -> a -> Bool) -> f a -> [NonEmpty a]
groupBy same = fmap fromList . List.groupBy same . Foldable.toList

groupWith :: (Foldable f, Eq b) => (a -> b) -> f a -> [NonEmpty a]
groupWith key = groupBy ((==) `on` key)

groupAllWith :: Ord b => (a -> b) -> [a] -> [NonEmpty a]
groupAllWith key = groupWith key . List.sortBy (compare `on` key)

group1 :: Eq a => NonEmpty a -> NonEmpty (NonEmpty a)
group1 = asList group

groupBy1 :: (a -> a -> Bool) -> NonEmpty a -> NonEmpty (NonEmpty a)
groupBy1 same = asList (groupBy same)

groupWith1 :: Eq b => (a -> b) -> NonEmpty a -> NonEmpty (NonEmpty a)
groupWith1 key = asList (groupWith key)

groupAllWith1 :: Ord b => (a -> b) -> NonEmpty a -> NonEmpty (NonEmpty a)
groupAllWith1 key = asList (groupAllWith key)

zip :: NonEmpty a -> NonEmpty b -> NonEmpty (a, b)
zip = zipWith (,)

zipWith :: (a -> b -> c) -> NonEmpty a -> NonEmpty b -> NonEmpty c
zipWith f ~(x :| xs) ~(y :| ys) = f x y :| List.zipWith f xs ys

unzip :: Functor f => f (a, b) -> (f a, f b)
unzip pairs = (fmap fst pairs, fmap snd pairs)
