{-# LANGUAGE MagicHash #-}

-- The boxes around GHC's unboxed numbers, and the basic functions that programs import with them.
module GHC.Base
  ( module GHC.Prim
  , Int (I#), Word (W#), Char (C#), Double (D#), Float (F#)
  , Bool (..), Ordering (..), Maybe (..), NonEmpty (..), String, IO
  , Eq (..), Ord (..), Semigroup (..), Monoid (..)
  , Functor (..), Applicative (..), Alternative (..), Monad (..), MonadPlus (..)
  , (&&), (||), not, otherwise, id, const, flip, asTypeOf, until, (.), ($), ($!), (++), (=<<)
  , map, when, ord, error, errorWithoutStackTrace, undefined
  , isTrue#, shiftL#, shiftRL#, iShiftL#, iShiftRA#, iShiftRL#, divInt#, modInt#
  , unsafeChr, minInt, maxInt, quotInt, remInt, divInt, modInt, quotRemInt, divModInt
  , build, augment, inline, lazy, oneShot
  ) where

import GHC.Prim
import Lazyc.Core

isTrue# :: Int# -> Bool
isTrue# truth = truth == 1

-- Unlike the unchecked shifts, these take a count of 64 or more to shift everything out.
shiftL#, shiftRL# :: Word# -> Int# -> Word#
shiftL# x count = if count >= 64 then 0 else uncheckedShiftL# x count
shiftRL# x count = if count >= 64 then 0 else uncheckedShiftRL# x count

iShiftL#, iShiftRA#, iShiftRL#, divInt#, modInt# :: Int# -> Int# -> Int#
iShiftL# = shiftL#
iShiftRA# x count = uncheckedIShiftRA# x (min 63 count)
iShiftRL# = shiftRL#
divInt# = div
modInt# = mod

unsafeChr :: Int -> Char
unsafeChr = chr

minInt, maxInt :: Int
minInt = minBound
maxInt = maxBound

quotInt, remInt, divInt, modInt :: Int -> Int -> Int
quotInt = quot
remInt = rem
divInt = div
modInt = mod

quotRemInt, divModInt :: Int -> Int -> (Int, Int)
quotRemInt = quotRem
divModInt = divMod

-- GHC's optimiser knows the rest by name. Ours does not, and they have only their plain meanings.

build :: (forall b. (a -> b -> b) -> b -> b) -> [a]
build make = make (:) []

augment :: (forall b. (a -> b -> b) -> b -> b) -> [a] -> [a]
augment make rest = make (:) rest

inline, lazy :: a -> a
inline x = x
lazy x = x

oneShot :: (a -> b) -> a -> b
oneShot f = f
