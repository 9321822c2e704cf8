{-# LANGUAGE DerivingStrategies #-}

-- The whole numbers of 8, 16, 32 and 64 bits.
--
-- A narrow one is held as the Int of the same value, and each result is wrapped back into range.
-- That is written once for all widths, and the compiler makes a copy for each.
module Lazyc.Sized (Int8, Int16, Int32, Int64, Word8, Word16, Word32, Word64) where

import Data.Bits
import Lazyc.Core

newtype Int8 = Int8 (Narrow Int8)
  deriving newtype (Eq, Ord, Bounded, Num, Real, Enum, Integral, Ix, Show, Read, Bits, FiniteBits)

newtype Int16 = Int16 (Narrow Int16)
  deriving newtype (Eq, Ord, Bounded, Num, Real, Enum, Integral, Ix, Show, Read, Bits, FiniteBits)

newtype Int32 = Int32 (Narrow Int32)
  deriving newtype (Eq, Ord, Bounded, Num, Real, Enum, Integral, Ix, Show, Read, Bits, FiniteBits)

newtype Word8 = Word8 (Narrow Word8)
  deriving newtype (Eq, Ord, Bounded, Num, Real, Enum, Integral, Ix, Show, Read, Bits, FiniteBits)

newtype Word16 = Word16 (Narrow Word16)
  deriving newtype (Eq, Ord, Bounded, Num, Real, Enum, Integral, Ix, Show, Read, Bits, FiniteBits)

newtype Word32 = Word32 (Narrow Word32)
  deriving newtype (Eq, Ord, Bounded, Num, Real, Enum, Integral, Ix, Show, Read, Bits, FiniteBits)

newtype Int64 = Int64 Int
  deriving newtype (Eq, Ord, Bounded, Num, Real, Enum, Integral, Ix, Show, Read, Bits, FiniteBits)

newtype Word64 = Word64 Word
  deriving newtype (Eq, Ord, Bounded, Num, Real, Enum, Integral, Ix, Show, Read, Bits, FiniteBits)

-- The parameter is the type that wraps it, and only says which width it has.
newtype Narrow w = Narrow Int
  deriving newtype (Eq, Ord, Show)

-- Neither method looks at its argument.
class Width w where
  widthOf :: Narrow w -> Int
  hasSign :: Narrow w -> Bool

instance Width Int8 where
  widthOf _ = 8
  hasSign _ = True

instance Width Int16 where
  widthOf _ = 16
  hasSign _ = True

instance Width Int32 where
  widthOf _ = 32
  hasSign _ = True

instance Width Word8 where
  widthOf _ = 8
  hasSign _ = False

instance Width Word16 where
  widthOf _ = 16
  hasSign _ = False

instance Width Word32 where
  widthOf _ = 32
  hasSign _ = False

nameOf :: Width w => Narrow w -> String
nameOf x = (if hasSign x then "Int" else "Word") ++ show (widthOf x)

-- The number in range that has the same low bits.
wrap :: forall w. Width w => Int -> Narrow w
{-# INLINE wrap #-}
wrap n
  | hasSign sample = Narrow (unsafeShiftR (unsafeShiftL n spare) spare)
  | otherwise = Narrow (lowBits sample n)
  where
    sample = Narrow 0 :: Narrow w
    spare = 64 - widthOf sample

-- As many low bits of an Int as the width has, without a sign.
lowBits :: Width w => Narrow w -> Int -> Int
lowBits sample n = n .&. (unsafeShiftL 1 (widthOf sample) - 1)

instance Width w => Bounded (Narrow w) where
  minBound = complement maxBound
  maxBound = Narrow (unsafeShiftL 1 (if hasSign sample then width - 1 else width) - 1)
    where
      sample = Narrow 0 :: Narrow w
      width = widthOf sample

instance Width w => Num (Narrow w) where
  Narrow x + Narrow y = wrap (x + y)
  Narrow x - Narrow y = wrap (x - y)
  Narrow x * Narrow y = wrap (x * y)
  abs (Narrow x) = wrap (abs x)
  signum (Narrow x) = Narrow (signum x)
  fromInteger n = wrap (fromInteger n)

instance Width w => Real (Narrow w) where
  toRational (Narrow x) = toRational x
  exactDouble (Narrow x) = Just (fromIntegral x)

instance Width w => Integral (Narrow w) where
  quot (Narrow x) (Narrow y) = checkedQuotient y (quot x y)
  div (Narrow x) (Narrow y) = checkedQuotient y (div x y)
  rem (Narrow x) (Narrow y) = Narrow (rem x y)
  mod (Narrow x) (Narrow y) = Narrow (mod x y)
  quotRem x y = let !remainder = rem x y in (quot x y, remainder)
  divMod x y = let !remainder = mod x y in (div x y, remainder)
  toInteger (Narrow x) = toInteger x

-- Takes the divisor too, since only a division by -1 can overflow.
checkedQuotient :: forall w. Width w => Int -> Int -> Narrow w
{-# INLINE checkedQuotient #-}
checkedQuotient divisor quotient
  | divisor == -1 && result > maxBound = arithmeticOverflow
  | otherwise = result
  where
    result = Narrow quotient :: Narrow w

instance Width w => Enum (Narrow w) where
  succ x = if x == maxBound then noSuccessor "Enum" (nameOf x) else x + 1
  pred x = if x == minBound then noPredecessor "Enum" (nameOf x) else x - 1
  toEnum n
    | x == wrap n = x
    | otherwise = noSuchTag (nameOf x) n (minBound `asTypeOf` x, maxBound)
    where
      x = Narrow n :: Narrow w
  fromEnum (Narrow x) = x
  enumFrom = boundedEnumFrom
  enumFromThen = boundedEnumFromThen
  enumFromTo (Narrow from) (Narrow to) = map Narrow [from .. to]
  enumFromThenTo (Narrow from) (Narrow next) (Narrow to) = map Narrow [from, next .. to]

instance Width w => Ix (Narrow w) where
  range (low, high) = [low .. high]
  unsafeIndex (Narrow low, _) (Narrow i) = i - low
  inRange (low, high) i = low <= i && i <= high

instance Width w => Read (Narrow w) where
  readsPrec = readWhole

instance Width w => Bits (Narrow w) where
  Narrow x .&. Narrow y = Narrow (x .&. y)
  Narrow x .|. Narrow y = Narrow (x .|. y)
  xor (Narrow x) (Narrow y) = Narrow (xor x y)
  complement (Narrow x) = wrap (complement x)
  shiftL (Narrow x) count = wrap (shiftL x count)
  shiftR (Narrow x) count = Narrow (shiftR x count)
  unsafeShiftL (Narrow x) count = wrap (unsafeShiftL x count)
  unsafeShiftR (Narrow x) count = Narrow (unsafeShiftR x count)
  rotate whole@(Narrow x) count = wrap (unsafeShiftL bits left .|. unsafeShiftR bits right)
    where
      bits = lowBits whole x
      left = count .&. (widthOf whole - 1)
      right = widthOf whole - left
  zeroBits = Narrow 0
  bit = bitDefault
  testBit = testBitDefault
  bitSizeMaybe x = Just (widthOf x)
  isSigned = hasSign
  popCount whole@(Narrow x) = popCount (lowBits whole x)

instance Width w => FiniteBits (Narrow w) where
  finiteBitSize = widthOf
  countLeadingZeros whole@(Narrow x) = countLeadingZeros (lowBits whole x) - (64 - widthOf whole)
  countTrailingZeros whole@(Narrow x) = min (widthOf whole) (countTrailingZeros x)
