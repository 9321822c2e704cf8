{-# LANGUAGE DerivingStrategies #-}

-- Whole numbers of any size that are never negative. A result below zero is an underflow.
module Numeric.Natural (Natural) where

import Data.Bits
import Lazyc.Core

newtype Natural = Natural Integer
  deriving newtype (Eq, Ord, Real, Integral, Show)

instance Num Natural where
  Natural x + Natural y = Natural (x + y)
  Natural x - Natural y = fromInteger (x - y)
  Natural x * Natural y = Natural (x * y)
  abs n = n
  signum (Natural n) = Natural (signum n)
  fromInteger n = if n < 0 then arithmeticUnderflow else Natural n

instance Enum Natural where
  succ n = n + 1
  pred n = n - 1
  toEnum n
    | n < 0 = errorWithoutStackTrace "toEnum: unexpected negative Int"
    | otherwise = Natural (toInteger n)
  fromEnum (Natural n)
    | n > toInteger (maxBound :: Int) = errorWithoutStackTrace "fromEnum: out of Int range"
    | otherwise = fromInteger n
  enumFrom (Natural from) = map Natural [from ..]
  enumFromThen (Natural from) (Natural next)
    | next >= from = map Natural [from, next ..]
    | otherwise = map Natural [from, next .. 0]
  enumFromTo (Natural from) (Natural to) = map Natural [from .. to]
  enumFromThenTo (Natural from) (Natural next) (Natural to) = map Natural [from, next .. to]

instance Ix Natural where
  range (low, high) = [low .. high]
  index limits i = if inRange limits i then unsafeIndex limits i else indexError limits i "Natural"
  unsafeIndex (low, _) i = fromIntegral (i - low)
  inRange (low, high) i = low <= i && i <= high

instance Read Natural where
  readsPrec precedence text = [(Natural n, rest) | (n, rest) <- readsPrec precedence text, n >= 0]

instance Bits Natural where
  Natural x .&. Natural y = Natural (x .&. y)
  Natural x .|. Natural y = Natural (x .|. y)
  xor (Natural x) (Natural y) = Natural (xor x y)
  complement _ = errorWithoutStackTrace "Bits.complement: Natural complement undefined"
  shiftL (Natural x) count = Natural (shiftL x count)
  shiftR (Natural x) count = Natural (shiftR x count)
  rotate = shift
  zeroBits = 0
  bit position = Natural (bit position)
  clearBit (Natural x) position = Natural (clearBit x position)
  testBit (Natural x) position = testBit x position
  bitSizeMaybe _ = Nothing
  bitSize _ = errorWithoutStackTrace "Data.Bits.bitSize(Natural)"
  isSigned _ = False
  popCount (Natural x) = popCount x
