-- The functions of every kind of mutable array.
module Data.Array.MArray
  ( module Data.Ix
  , MArray (getBounds, newArray, newArray_), newListArray, readArray, writeArray
  , getElems, getAssocs, mapArray, mapIndices, freeze, thaw
  ) where

import Data.Ix
import Lazyc.Array.Mutable
