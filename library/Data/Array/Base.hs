-- The classes of arrays with their methods, which take an offset from zero in place of an index.
module Data.Array.Base
  ( IArray (bounds, numElements, unsafeArray, unsafeAt, unsafeReplace, unsafeAccum)
  , unsafeAccumArray
  , array, listArray, accumArray, (!), indices, elems, assocs, (//), accum, amap, ixmap
  , MArray (getBounds, getNumElements, newArray, newArray_, unsafeRead, unsafeWrite)
  , unsafeNewArray_
  , newListArray, readArray, writeArray, getElems, getAssocs, mapArray, mapIndices
  , freeze, thaw, unsafeFreeze, unsafeThaw, UArray, STUArray
  ) where

import Lazyc.Array (UArray)
import Lazyc.Array.Immutable
import Lazyc.Array.Mutable
