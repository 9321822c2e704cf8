-- The two kinds of storage behind every array, lazy and strict, and the loops that fill them.
-- An offset counts from zero. The primitives check each one, so no index can do harm.
module Lazyc.Array
  ( Array (Array), UArray (UArray), Unboxed (blankElement)
  , sizeOf, offsets, missingElement
  , newLazy, newStrict, copyLazy, copyStrict, forOffsets, writeInOrder, writePairs, accumulate
  ) where

import Lazyc.Core

data Array i e = Array !i !i !(LazyArray e)

data UArray i e = UArray !i !i !(RawArray e)

-- The elements of a UArray. Each has a value for the places that nobody has written.
class Unboxed e where
  blankElement :: e

sizeOf :: Ix i => (i, i) -> Int
sizeOf limits
  | size < 0 = errorWithoutStackTrace "Negative range size"
  | otherwise = size
  where
    size = rangeSize limits

-- Evaluates each index, and no element.
offsets :: Ix i => (i, i) -> [(i, e)] -> [(Int, e)]
offsets limits pairs = [(offset, x) | (i, x) <- pairs, let !offset = index limits i]

missingElement :: e
missingElement = errorWithoutStackTrace "(Array.!): undefined array element"

{-# INLINE forOffsets #-}
forOffsets :: Int -> (Int -> IO ()) -> IO ()
forOffsets !size visit = from 0
  where
    from :: Int -> IO ()
    from !offset = when (offset < size) (visit offset >> from (offset + 1))

newLazy :: Int -> e -> IO (LazyArray e)
newLazy size x = do
  cells <- primNewLazy size
  forOffsets size (\offset -> primWriteLazy cells offset x)
  return cells

newStrict :: Int -> e -> IO (RawArray e)
newStrict size x = do
  cells <- primNewArray size
  forOffsets size (\offset -> primWriteArray cells offset x)
  return cells

copyLazy :: LazyArray e -> IO (LazyArray e)
copyLazy cells = do
  copy <- primNewLazy (primSizeLazy cells)
  forOffsets (primSizeLazy cells) $ \offset ->
    primReadLazy cells offset >>= primWriteLazy copy offset
  return copy

copyStrict :: RawArray e -> IO (RawArray e)
copyStrict cells = do
  copy <- primNewArray (primSize cells)
  forOffsets (primSize cells) (\offset -> primReadArray cells offset >>= primWriteArray copy offset)
  return copy

-- Writes the first elements of a list, up to so many, and looks no further.
{-# INLINE writeInOrder #-}
writeInOrder :: Monad m => (Int -> e -> m ()) -> Int -> [e] -> m ()
writeInOrder write !size = from 0
  where
    from !offset elements
      | offset < size, x : rest <- elements = write offset x >> from (offset + 1) rest
      | otherwise = return ()

{-# INLINE writePairs #-}
writePairs :: (Int -> e -> IO ()) -> [(Int, e)] -> IO ()
writePairs write = listMapM_ (\(offset, x) -> write offset x)

-- Takes the ways to read and to write. Each new element is evaluated before it is stored.
{-# INLINE accumulate #-}
accumulate :: (Int -> IO e) -> (Int -> e -> IO ()) -> (e -> a -> e) -> [(Int, a)] -> IO ()
accumulate fetch write combine = writePairs $ \offset x -> do
  old <- fetch offset
  write offset $! combine old x
