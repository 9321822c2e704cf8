-- The class of immutable arrays, and its functions.
module Lazyc.Array.Immutable
  ( IArray (..), Storage (..)
  , array, listArray, accumArray, (!), indices, elems, assocs, (//), accum, amap, ixmap
  ) where

import qualified Data.Array as Lazy
import Data.Int
import Data.Word
import Lazyc.Array
import Lazyc.Core

infixl 9 !, //

-- What a mutable and an immutable array may share, so that one becomes the other without a copy.
data Storage e = LazyStorage (LazyArray e) | StrictStorage (RawArray e) | PrivateStorage

class IArray a e where
  bounds :: Ix i => a i e -> (i, i)
  numElements :: Ix i => a i e -> Int
  unsafeArray :: Ix i => (i, i) -> [(Int, e)] -> a i e
  unsafeAt :: Ix i => a i e -> Int -> e
  unsafeReplace :: Ix i => a i e -> [(Int, e)] -> a i e
  unsafeAccum :: Ix i => (e -> x -> e) -> a i e -> [(Int, x)] -> a i e
  unsafeAccumArray :: Ix i => (e -> x -> e) -> e -> (i, i) -> [(Int, x)] -> a i e
  frozenStorage :: a i e -> Storage e
  frozenFrom :: (i, i) -> Storage e -> Maybe (a i e)

  unsafeReplace = unsafeAccumLazily (\_ new -> new)
  unsafeAccum = unsafeAccumLazily
  unsafeAccumArray combine initial limits = unsafeAccum combine (listArray limits (repeat initial))
  frozenStorage _ = PrivateStorage
  frozenFrom _ _ = Nothing

-- For an instance that has no better way.
unsafeAccumLazily :: (IArray a e, Ix i) => (e -> x -> e) -> a i e -> [(Int, x)] -> a i e
unsafeAccumLazily combine table pairs =
  listArray (bounds table) (Lazy.elems (Lazy.accum combine byOffset pairs))
  where
    byOffset = Lazy.listArray (0, numElements table - 1) (elems table)

array :: (IArray a e, Ix i) => (i, i) -> [(i, e)] -> a i e
array limits pairs = unsafeArray limits (offsets limits pairs)

listArray :: (IArray a e, Ix i) => (i, i) -> [e] -> a i e
listArray limits elements = unsafeArray limits (zip [0 .. sizeOf limits - 1] elements)

accumArray :: (IArray a e, Ix i) => (e -> x -> e) -> e -> (i, i) -> [(i, x)] -> a i e
accumArray combine initial limits pairs =
  unsafeAccumArray combine initial limits (offsets limits pairs)

{-# INLINE (!) #-}
(!) :: (IArray a e, Ix i) => a i e -> i -> e
table ! i = unsafeAt table (index (bounds table) i)

indices :: (IArray a e, Ix i) => a i e -> [i]
indices table = range (bounds table)

elems :: (IArray a e, Ix i) => a i e -> [e]
elems table = [unsafeAt table offset | offset <- [0 .. numElements table - 1]]

assocs :: (IArray a e, Ix i) => a i e -> [(i, e)]
assocs table = zip (indices table) (elems table)

(//) :: (IArray a e, Ix i) => a i e -> [(i, e)] -> a i e
table // pairs = unsafeReplace table (offsets (bounds table) pairs)

accum :: (IArray a e, Ix i) => (e -> x -> e) -> a i e -> [(i, x)] -> a i e
accum combine table pairs = unsafeAccum combine table (offsets (bounds table) pairs)

amap :: (IArray a x, IArray a e, Ix i) => (x -> e) -> a i x -> a i e
amap f table = listArray (bounds table) (map f (elems table))

ixmap :: (IArray a e, Ix i, Ix j) => (i, i) -> (i -> j) -> a j e -> a i e
ixmap limits source table = listArray limits [table ! source i | i <- range limits]

-- Arrays with lazy elements

instance IArray Array e where
  bounds = Lazy.bounds
  numElements = length
  unsafeAt (Array _ _ cells) offset = primIndexLazy cells offset
  unsafeArray limits pairs = replaceLazy limits (newLazy (sizeOf limits) missingElement) pairs
  unsafeReplace (Array low high cells) pairs = replaceLazy (low, high) (copyLazy cells) pairs
  unsafeAccum combine (Array low high cells) pairs =
    accumulateLazy combine (low, high) (copyLazy cells) pairs
  unsafeAccumArray combine initial limits pairs =
    accumulateLazy combine limits (newLazy (sizeOf limits) initial) pairs
  frozenStorage (Array _ _ cells) = LazyStorage cells
  frozenFrom (low, high) (LazyStorage cells) = Just (Array low high cells)
  frozenFrom _ _ = Nothing

replaceLazy :: (i, i) -> IO (LazyArray e) -> [(Int, e)] -> Array i e
replaceLazy (low, high) create pairs = primPerform $ do
  cells <- create
  writePairs (primWriteLazy cells) pairs
  return $! Array low high cells

accumulateLazy :: (e -> x -> e) -> (i, i) -> IO (LazyArray e) -> [(Int, x)] -> Array i e
accumulateLazy combine (low, high) create pairs = primPerform $ do
  cells <- create
  accumulate (primReadLazy cells) (primWriteLazy cells) combine pairs
  return $! Array low high cells

-- Unboxed arrays

instance Unboxed e => IArray UArray e where
  bounds (UArray low high _) = (low, high)
  numElements (UArray _ _ cells) = primSize cells
  unsafeAt (UArray _ _ cells) offset = primIndex cells offset
  unsafeArray limits pairs = replaceStrict limits (newStrict (sizeOf limits) blankElement) pairs
  unsafeReplace (UArray low high cells) pairs = replaceStrict (low, high) (copyStrict cells) pairs
  unsafeAccum combine (UArray low high cells) pairs =
    accumulateStrict combine (low, high) (copyStrict cells) pairs
  unsafeAccumArray combine initial limits pairs =
    accumulateStrict combine limits (newStrict (sizeOf limits) initial) pairs
  frozenStorage (UArray _ _ cells) = StrictStorage cells
  frozenFrom (low, high) (StrictStorage cells) = Just (UArray low high cells)
  frozenFrom _ _ = Nothing

replaceStrict :: (i, i) -> IO (RawArray e) -> [(Int, e)] -> UArray i e
replaceStrict (low, high) create pairs = primPerform $ do
  cells <- create
  writePairs (primWriteArray cells) pairs
  return $! UArray low high cells

accumulateStrict :: (e -> x -> e) -> (i, i) -> IO (RawArray e) -> [(Int, x)] -> UArray i e
accumulateStrict combine (low, high) create pairs = primPerform $ do
  cells <- create
  accumulate (primReadArray cells) (primWriteArray cells) combine pairs
  return $! UArray low high cells

instance (Ix i, Eq e, IArray UArray e) => Eq (UArray i e) where
  left == right
    | numElements left == 0 = numElements right == 0
    | otherwise = bounds left == bounds right && elems left == elems right

instance (Ix i, Ord e, IArray UArray e) => Ord (UArray i e) where
  compare left right = compare (assocs left) (assocs right)

instance (Ix i, Show i, Show e, IArray UArray e) => Show (UArray i e) where
  showsPrec precedence table = showsPrec precedence (Lazy.listArray (bounds table) (elems table))

instance (Ix i, Read i, Read e, IArray UArray e) => Read (UArray i e) where
  readsPrec precedence text =
    [ (listArray (Lazy.bounds table) (Lazy.elems table), rest)
    | (table, rest) <- readsPrec precedence text
    ]

instance Unboxed Bool where
  blankElement = False

instance Unboxed Char where
  blankElement = '\0'

instance Unboxed Double where
  blankElement = 0

instance Unboxed Float where
  blankElement = 0

instance Unboxed Int where
  blankElement = 0

instance Unboxed Int8 where
  blankElement = 0

instance Unboxed Int16 where
  blankElement = 0

instance Unboxed Int32 where
  blankElement = 0

instance Unboxed Int64 where
  blankElement = 0

instance Unboxed Word where
  blankElement = 0

instance Unboxed Word8 where
  blankElement = 0

instance Unboxed Word16 where
  blankElement = 0

instance Unboxed Word32 where
  blankElement = 0

instance Unboxed Word64 where
  blankElement = 0
