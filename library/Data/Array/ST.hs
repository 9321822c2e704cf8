-- Mutable arrays in a state thread.
module Data.Array.ST (STArray, STUArray, runSTArray, runSTUArray, module Data.Array.MArray) where

import Data.Array.MArray
import Lazyc.Array.Mutable (STArray, STUArray, runSTArray, runSTUArray)
