-- The class of mutable arrays, and its functions. A mutable array has the form of an immutable one,
-- so freezing it in place changes only its type.
module Lazyc.Array.Mutable
  ( MArray (..), STArray, STUArray, IOArray, IOUArray, runSTArray, runSTUArray
  , newListArray, readArray, writeArray, getElems, getAssocs, mapArray, mapIndices
  , freeze, thaw, unsafeFreeze, unsafeThaw
  ) where

import qualified Control.Monad.ST.Lazy as Lazy
import Lazyc.Array
import Lazyc.Array.Immutable
import Lazyc.Core
import Lazyc.ST

class Monad m => MArray a e m where
  getBounds :: Ix i => a i e -> m (i, i)
  getNumElements :: Ix i => a i e -> m Int
  newArray :: Ix i => (i, i) -> e -> m (a i e)
  newArray_ :: Ix i => (i, i) -> m (a i e)
  unsafeNewArray_ :: Ix i => (i, i) -> m (a i e)
  unsafeRead :: Ix i => a i e -> Int -> m e
  unsafeWrite :: Ix i => a i e -> Int -> e -> m ()
  thawedStorage :: a i e -> m (Storage e)
  thawedFrom :: (i, i) -> Storage e -> Maybe (m (a i e))

  newArray limits x = do
    cells <- unsafeNewArray_ limits
    writeInOrder (unsafeWrite cells) (sizeOf limits) (repeat x)
    return cells
  newArray_ limits = newArray limits (errorWithoutStackTrace "MArray: undefined array element")
  unsafeNewArray_ = newArray_
  thawedStorage _ = return PrivateStorage
  thawedFrom _ _ = Nothing

newListArray :: (MArray a e m, Ix i) => (i, i) -> [e] -> m (a i e)
newListArray limits elements = do
  cells <- newArray_ limits
  writeInOrder (unsafeWrite cells) (sizeOf limits) elements
  return cells

{-# INLINE readArray #-}
readArray :: (MArray a e m, Ix i) => a i e -> i -> m e
readArray cells i = getBounds cells >>= \limits -> unsafeRead cells (index limits i)

{-# INLINE writeArray #-}
writeArray :: (MArray a e m, Ix i) => a i e -> i -> e -> m ()
writeArray cells i x = getBounds cells >>= \limits -> unsafeWrite cells (index limits i) x

-- It reads from the end, and so needs no stack.
getElems :: (MArray a e m, Ix i) => a i e -> m [e]
getElems cells = getNumElements cells >>= before []
  where
    before later 0 = return later
    before later count = unsafeRead cells (count - 1) >>= \x -> before (x : later) (count - 1)

getAssocs :: (MArray a e m, Ix i) => a i e -> m [(i, e)]
getAssocs cells = do
  limits <- getBounds cells
  elements <- getElems cells
  return (zip (range limits) elements)

mapArray :: (MArray a x m, MArray a e m, Ix i) => (x -> e) -> a i x -> m (a i e)
mapArray f cells = do
  limits <- getBounds cells
  elements <- getElems cells
  newListArray limits (map f elements)

mapIndices :: (MArray a e m, Ix i, Ix j) => (i, i) -> (i -> j) -> a j e -> m (a i e)
mapIndices limits source cells =
  mapM (readArray cells . source) (range limits) >>= newListArray limits

-- Between mutable and immutable

freeze :: (Ix i, MArray a e m, IArray b e) => a i e -> m (b i e)
freeze cells = do
  limits <- getBounds cells
  elements <- getElems cells
  return $! listArray limits elements

thaw :: (Ix i, IArray a e, MArray b e m) => a i e -> m (b i e)
thaw table = newListArray (bounds table) (elems table)

-- These two copy only if the arrays keep their elements in different ways.
unsafeFreeze :: (Ix i, MArray a e m, IArray b e) => a i e -> m (b i e)
unsafeFreeze cells = do
  limits <- getBounds cells
  storage <- thawedStorage cells
  maybe (freeze cells) return (frozenFrom limits storage)

unsafeThaw :: (Ix i, IArray a e, MArray b e m) => a i e -> m (b i e)
unsafeThaw table = fromMaybe (thaw table) (thawedFrom (bounds table) (frozenStorage table))

-- Arrays with lazy elements

newtype IOArray i e = IOArray (Array i e)

instance Eq (IOArray i e) where
  IOArray (Array _ _ left) == IOArray (Array _ _ right) = primSameLazy left right

instance MArray IOArray e IO where
  getBounds (IOArray (Array low high _)) = return (low, high)
  getNumElements (IOArray (Array _ _ cells)) = return $! primSizeLazy cells
  newArray limits@(low, high) x = do
    cells <- newLazy (sizeOf limits) x
    return $! IOArray (Array low high cells)
  unsafeRead (IOArray (Array _ _ cells)) offset = primReadLazy cells offset
  unsafeWrite (IOArray (Array _ _ cells)) offset x = primWriteLazy cells offset x
  thawedStorage (IOArray (Array _ _ cells)) = return (LazyStorage cells)
  thawedFrom limits storage = fmap (return . IOArray) (frozenFrom limits storage)

newtype STArray s i e = STArray (IOArray i e)
  deriving (Eq)

instance MArray (STArray s) e (ST s) where
  getBounds (STArray cells) = ST (getBounds cells)
  getNumElements (STArray cells) = ST (getNumElements cells)
  newArray limits x = ST (newArray limits x >>= \cells -> return $! STArray cells)
  unsafeRead (STArray cells) offset = ST (unsafeRead cells offset)
  unsafeWrite (STArray cells) offset x = ST (unsafeWrite cells offset x)
  thawedStorage (STArray cells) = ST (thawedStorage cells)
  thawedFrom limits storage = fmap (return . STArray . IOArray) (frozenFrom limits storage)

instance MArray (STArray s) e (Lazy.ST s) where
  getBounds cells = Lazy.strictToLazyST (getBounds cells)
  getNumElements cells = Lazy.strictToLazyST (getNumElements cells)
  newArray limits x = Lazy.strictToLazyST (newArray limits x)
  unsafeRead cells offset = Lazy.strictToLazyST (unsafeRead cells offset)
  unsafeWrite cells offset x = Lazy.strictToLazyST (unsafeWrite cells offset x)

runSTArray :: (forall s. ST s (STArray s i e)) -> Array i e
runSTArray thread = case primPerform (stToIO thread) of
  STArray (IOArray table) -> table

-- Unboxed arrays

newtype IOUArray i e = IOUArray (UArray i e)

instance Eq (IOUArray i e) where
  IOUArray (UArray _ _ left) == IOUArray (UArray _ _ right) = primSameArray left right

instance Unboxed e => MArray IOUArray e IO where
  getBounds (IOUArray (UArray low high _)) = return (low, high)
  getNumElements (IOUArray (UArray _ _ cells)) = return $! primSize cells
  newArray limits@(low, high) x = do
    cells <- newStrict (sizeOf limits) x
    return $! IOUArray (UArray low high cells)
  newArray_ limits = newArray limits blankElement
  unsafeRead (IOUArray (UArray _ _ cells)) offset = primReadArray cells offset
  unsafeWrite (IOUArray (UArray _ _ cells)) offset x = primWriteArray cells offset x
  thawedStorage (IOUArray (UArray _ _ cells)) = return (StrictStorage cells)
  thawedFrom limits storage = fmap (return . IOUArray) (frozenFrom limits storage)

newtype STUArray s i e = STUArray (IOUArray i e)
  deriving (Eq)

instance Unboxed e => MArray (STUArray s) e (ST s) where
  getBounds (STUArray cells) = ST (getBounds cells)
  getNumElements (STUArray cells) = ST (getNumElements cells)
  newArray limits x = ST (newArray limits x >>= \cells -> return $! STUArray cells)
  newArray_ limits = newArray limits blankElement
  unsafeRead (STUArray cells) offset = ST (unsafeRead cells offset)
  unsafeWrite (STUArray cells) offset x = ST (unsafeWrite cells offset x)
  thawedStorage (STUArray cells) = ST (thawedStorage cells)
  thawedFrom limits storage = fmap (return . STUArray . IOUArray) (frozenFrom limits storage)

runSTUArray :: (forall s. ST s (STUArray s i e)) -> UArray i e
runSTUArray thread = case primPerform (stToIO thread) of
  STUArray (IOUArray table) -> table
