-- The functions of every kind of immutable array.
module Data.Array.IArray
  ( module Data.Ix
  , IArray, Array, array, listArray, accumArray, (!), bounds, indices, elems, assocs, (//), accum
  , amap, ixmap
  ) where

import Data.Ix
import Lazyc.Array (Array)
import Lazyc.Array.Immutable
