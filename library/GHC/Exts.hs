{-# LANGUAGE MagicHash #-}

-- GHC's unboxed numbers, and a few functions on lists.
module GHC.Exts
  ( module GHC.Prim
  , Int (I#), Word (W#), Char (C#), Double (D#), Float (F#)
  , isTrue#, shiftL#, shiftRL#, iShiftL#, iShiftRA#, iShiftRL#
  , build, augment, inline, lazy, oneShot
  , IsString (..), Down (..), sortWith, groupWith, the
  ) where

import Data.Function (on)
import Data.List (groupBy, sortOn)
import Data.Ord (Down (..))
import Data.String (IsString (..))
import GHC.Base
import GHC.Prim

sortWith :: Ord b => (a -> b) -> [a] -> [a]
sortWith = sortOn

groupWith :: Ord b => (a -> b) -> [a] -> [[a]]
groupWith key items = groupBy ((==) `on` key) (sortWith key items)

-- The one value that all the elements have.
the :: Eq a => [a] -> a
the [] = errorWithoutStackTrace "GHC.Exts.the: empty list"
the (x : others)
  | all (== x) others = x
  | otherwise = errorWithoutStackTrace "GHC.Exts.the: non-identical list"
