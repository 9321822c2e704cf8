{-# LANGUAGE MagicHash #-}

-- Whole numbers as rows of bits, in two's complement.
module Data.Bits
  ( Bits (..)
  , FiniteBits (..)
  , bitDefault
  , testBitDefault
  , popCountDefault
  , toIntegralSized
  ) where

import Lazyc.Core

infixl 8 `shift`, `rotate`, `shiftL`, `shiftR`, `rotateL`, `rotateR`
infixl 8 `unsafeShiftL`, `unsafeShiftR`
infixl 7 .&.
infixl 6 `xor`
infixl 5 .|.

class Eq a => Bits a where
  (.&.), (.|.), xor :: a -> a -> a
  complement :: a -> a

  -- To the left, or for a negative count to the right.
  shift, rotate :: a -> Int -> a
  zeroBits :: a
  bit :: Int -> a
  setBit, clearBit, complementBit :: a -> Int -> a
  testBit :: a -> Int -> Bool
  bitSizeMaybe :: a -> Maybe Int
  bitSize :: a -> Int
  isSigned :: a -> Bool
  shiftL, shiftR, rotateL, rotateR :: a -> Int -> a

  -- For a count from zero to one less than the size.
  unsafeShiftL, unsafeShiftR :: a -> Int -> a
  popCount :: a -> Int
  shift x count = if count < 0 then shiftR x (negate count) else shiftL x count
  rotate x count = if count < 0 then rotateR x (negate count) else rotateL x count
  zeroBits = clearBit (bit 0) 0
  setBit x position = x .|. bit position
  clearBit x position = x .&. complement (bit position)
  complementBit x position = x `xor` bit position
  bitSize x = fromMaybe (error "bitSize is undefined") (bitSizeMaybe x)
  shiftL x count = shift x count
  shiftR x count = shift x (negate count)
  rotateL x count = rotate x count
  rotateR x count = rotate x (negate count)
  unsafeShiftL x count = shiftL x count
  unsafeShiftR x count = shiftR x count

class Bits a => FiniteBits a where
  finiteBitSize :: a -> Int
  countLeadingZeros, countTrailingZeros :: a -> Int
  countLeadingZeros x = length (takeWhile (not . testBit x) (reverse (bitPositions x)))
  countTrailingZeros x = length (takeWhile (not . testBit x) (bitPositions x))

bitPositions :: FiniteBits a => a -> [Int]
bitPositions x = [0 .. finiteBitSize x - 1]

bitDefault :: (Bits a, Num a) => Int -> a
bitDefault position = shiftL 1 position

testBitDefault :: (Bits a, Num a) => a -> Int -> Bool
testBitDefault x position = x .&. bit position /= 0

-- Each step clears the lowest bit that is set.
popCountDefault :: (Bits a, Num a) => a -> Int
popCountDefault start = length (takeWhile (/= 0) (iterate (\x -> x .&. (x - 1)) start))

-- The same number at another type, if that can hold it.
toIntegralSized :: forall a b. (Integral a, Integral b, Bits a, Bits b) => a -> Maybe b
toIntegralSized x
  | x < 0 && not (isSigned (0 :: b)) = Nothing
  | toInteger converted == toInteger x = Just converted
  | otherwise = Nothing
  where
    converted = fromIntegral x :: b

-- What a shift of a word gives: the first value if the count is below 64, and otherwise the second.
byCount :: Int -> Int -> Int -> Int
{-# INLINE byCount #-}
byCount count shifted emptied
  | primBelow count 64 = shifted
  | count < 0 = arithmeticOverflow
  | otherwise = emptied

instance Bits Int where
  (.&.) = primBitAnd
  (.|.) = primBitOr
  xor = primBitXor
  complement x = primBitXor x (-1)
  shiftL !x count = byCount count (primShiftLeft x count) 0
  shiftR !x count = byCount count (primShiftRight x count) (primShiftRight x 63)
  unsafeShiftL = primShiftLeft
  unsafeShiftR = primShiftRight

  -- The primitives take their counts modulo 64.
  rotate x count = primShiftLeft x count .|. primShiftRightUnsigned x (negate count)
  zeroBits = 0
  bit = bitDefault
  testBit = testBitDefault
  bitSizeMaybe _ = Just 64
  isSigned _ = True
  popCount = primCountOnes

instance FiniteBits Int where
  finiteBitSize _ = 64
  countLeadingZeros = primLeadingZeros
  countTrailingZeros = primTrailingZeros

instance Bits Word where
  W# x .&. W# y = W# (x .&. y)
  W# x .|. W# y = W# (x .|. y)
  xor (W# x) (W# y) = W# (xor x y)
  complement (W# x) = W# (complement x)
  shiftL (W# x) count = W# (shiftL x count)
  shiftR (W# !x) count = W# (byCount count (primShiftRightUnsigned x count) 0)
  unsafeShiftL (W# x) count = W# (primShiftLeft x count)
  unsafeShiftR (W# x) count = W# (primShiftRightUnsigned x count)
  rotate (W# x) count = W# (rotate x count)
  zeroBits = 0
  bit = bitDefault
  testBit = testBitDefault
  bitSizeMaybe _ = Just 64
  isSigned _ = False
  popCount (W# x) = popCount x

instance FiniteBits Word where
  finiteBitSize _ = 64
  countLeadingZeros (W# x) = countLeadingZeros x
  countTrailingZeros (W# x) = countTrailingZeros x

instance Bits Integer where
  (.&.) = primIntegerAnd
  (.|.) = primIntegerOr
  xor = primIntegerXor
  complement x = -1 - x
  shiftL x count = if count < 0 then arithmeticOverflow else primIntegerShiftLeft x count
  shiftR x count = if count < 0 then arithmeticOverflow else primIntegerShiftRight x count
  rotate = shift
  zeroBits = 0
  bit = bitDefault
  testBit x position = odd (primIntegerToInt (shiftR x position))
  bitSizeMaybe _ = Nothing
  bitSize _ = errorWithoutStackTrace "Data.Bits.bitSize(Integer)"
  isSigned _ = True

  -- A negative number has endless ones, so it gives minus the count of its magnitude.
  popCount x = if x < 0 then negate (primIntegerCountOnes x) else primIntegerCountOnes x

instance Bits Bool where
  (.&.) = (&&)
  (.|.) = (||)
  xor = (/=)
  complement = not
  shift x count = x && count == 0
  rotate x _ = x
  bit position = position == 0
  testBit x position = x && position == 0
  bitSizeMaybe _ = Just 1
  isSigned _ = False
  popCount = fromEnum

instance FiniteBits Bool where
  finiteBitSize _ = 1
