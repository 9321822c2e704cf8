-- Immutable arrays with lazy elements, which may therefore depend on one another.
module Data.Array
  ( module Data.Ix
  , Array, array, listArray, accumArray, (!), bounds, indices, elems, assocs, (//), accum, ixmap
  ) where

import Data.Ix
import Lazyc.Array
import Lazyc.Core

infixl 9 !, //

-- An array that starts with this element everywhere, and is then filled in.
{-# INLINE build #-}
build :: Ix i => (i, i) -> e -> (LazyArray e -> IO ()) -> Array i e
build limits@(low, high) initial fill = primPerform $ do
  cells <- newLazy (sizeOf limits) initial
  fill cells
  return $! Array low high cells

{-# INLINE changed #-}
changed :: Array i e -> (LazyArray e -> IO ()) -> Array i e
changed (Array low high cells) change = primPerform $ do
  copy <- copyLazy cells
  change copy
  return $! Array low high copy

array :: Ix i => (i, i) -> [(i, e)] -> Array i e
array limits pairs = build limits missingElement $ \cells ->
  writePairs (primWriteLazy cells) (offsets limits pairs)

listArray :: Ix i => (i, i) -> [e] -> Array i e
listArray limits elements = build limits missingElement $ \cells ->
  writeInOrder (primWriteLazy cells) (primSizeLazy cells) elements

accumArray :: Ix i => (e -> a -> e) -> e -> (i, i) -> [(i, a)] -> Array i e
accumArray combine initial limits pairs = build limits initial $ \cells ->
  accumulate (primReadLazy cells) (primWriteLazy cells) combine (offsets limits pairs)

{-# INLINE (!) #-}
(!) :: Ix i => Array i e -> i -> e
Array low high cells ! i = primIndexLazy cells (index (low, high) i)

bounds :: Array i e -> (i, i)
bounds (Array low high _) = (low, high)

indices :: Ix i => Array i e -> [i]
indices table = range (bounds table)

elems :: Array i e -> [e]
elems (Array _ _ cells) = elementsFrom cells 0

elementsFrom :: LazyArray e -> Int -> [e]
elementsFrom !cells !offset
  | offset < primSizeLazy cells = primIndexLazy cells offset : elementsFrom cells (offset + 1)
  | otherwise = []

assocs :: Ix i => Array i e -> [(i, e)]
assocs table = zip (indices table) (elems table)

(//) :: Ix i => Array i e -> [(i, e)] -> Array i e
table // pairs = changed table $ \cells ->
  writePairs (primWriteLazy cells) (offsets (bounds table) pairs)

accum :: Ix i => (e -> a -> e) -> Array i e -> [(i, a)] -> Array i e
accum combine table pairs = changed table $ \cells ->
  accumulate (primReadLazy cells) (primWriteLazy cells) combine (offsets (bounds table) pairs)

ixmap :: (Ix i, Ix j) => (i, i) -> (i -> j) -> Array j e -> Array i e
ixmap limits source table = listArray limits [table ! source i | i <- range limits]

-- Two empty arrays are equal whatever their bounds.
instance (Ix i, Eq e) => Eq (Array i e) where
  left == right
    | null left = null right
    | otherwise = bounds left == bounds right && elems left == elems right

instance (Ix i, Ord e) => Ord (Array i e) where
  compare left right = compare (assocs left) (assocs right)

instance (Ix i, Show i, Show e) => Show (Array i e) where
  showsPrec precedence table =
    showParen (precedence > 9) $
      showString "array " . showsPrec 11 (bounds table) . showChar ' ' . showsPrec 11 (assocs table)

instance (Ix i, Read i, Read e) => Read (Array i e) where
  readsPrec precedence = readParen (precedence > 10) $ \text ->
    [ (array limits pairs, rest)
    | named <- afterToken "array" text
    , (limits, bounded) <- readsPrec 11 named
    , (pairs, rest) <- readsPrec 11 bounded
    ]

instance Functor (Array i) where
  fmap f (Array low high cells) = primPerform $ do
    images <- primNewLazy (primSizeLazy cells)
    forOffsets (primSizeLazy cells) $ \offset -> do
      x <- primReadLazy cells offset
      primWriteLazy images offset (f x)
    return $! Array low high images

instance Foldable (Array i) where
  foldr step end table = foldr step end (elems table)
  foldl step start table = foldl step start (elems table)
  foldl' step start table = foldl' step start (elems table)
  toList = elems
  length (Array _ _ cells) = primSizeLazy cells
  null table = length table == 0

instance Ix i => Traversable (Array i) where
  traverse visit table = listArray (bounds table) <$> traverse visit (elems table)
