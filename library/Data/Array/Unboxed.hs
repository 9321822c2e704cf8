-- Immutable arrays whose elements are evaluated.
module Data.Array.Unboxed (UArray, module Data.Array.IArray) where

import Data.Array.IArray
import Lazyc.Array (UArray)
