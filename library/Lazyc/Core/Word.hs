{-# LANGUAGE MagicHash #-}

-- Word: the 64 bits of an Int, read without a sign.
module Lazyc.Core.Word where

newtype Word = W# Int

instance Eq Word where
  W# x == W# y = x == y
  W# x /= W# y = x /= y

instance Ord Word where
  compare x y
    | x < y = LT
    | x == y = EQ
    | otherwise = GT
  W# x < W# y = primBelow x y
  W# x > W# y = primBelow y x
  x <= y = not (x > y)
  x >= y = not (x < y)

instance Bounded Word where
  minBound = W# 0
  maxBound = W# (-1)

instance Num Word where
  W# x + W# y = W# (x + y)
  W# x - W# y = W# (x - y)
  W# x * W# y = W# (x * y)
  abs n = n
  signum n = if n == 0 then 0 else 1
  fromInteger n = W# (primIntegerToInt n)

instance Real Word where
  toRational n = toInteger n :% 1

instance Integral Word where
  quot (W# !n) (W# divisor) = case divisor of
    0 -> divideByZero
    _ -> W# (primUnsignedDivide n divisor)
  rem (W# !n) (W# divisor) = case divisor of
    0 -> divideByZero
    _ -> W# (primUnsignedRemainder n divisor)
  quotRem n divisor =
    let !quotient = quot n divisor
        !remainder = n - quotient * divisor
     in (quotient, remainder)
  div = quot
  mod = rem
  divMod = quotRem
  toInteger (W# n) = primIntegerFromUnsigned n

instance Enum Word where
  succ n = if n == maxBound then noSuccessor "Enum" "Word" else n + 1
  pred n = if n == minBound then noPredecessor "Enum" "Word" else n - 1
  toEnum n = if n < 0 then noSuchTag "Word" n (0, maxBound :: Word) else W# n
  fromEnum word@(W# n) = if n < 0 then beyondInt word else n
  enumFrom from = enumFromTo from maxBound
  enumFromThen from next = enumFromThenTo from next (if next >= from then maxBound else minBound)
  enumFromTo from to = map fromRank [rankOf from .. rankOf to]
  enumFromThenTo from next to = map fromRank [rankOf from, rankOf next .. rankOf to]

-- The Int that has the same place among the Ints as the word has among the words.
rankOf :: Word -> Int
rankOf (W# n) = n + minBound

fromRank :: Int -> Word
fromRank rank = W# (rank - minBound)

noSuchTag :: Show a => String -> Int -> (a, a) -> b
noSuchTag name tag limits =
  errorWithoutStackTrace
    ("Enum.toEnum{" ++ name ++ "}: tag (" ++ show tag ++ ") is outside of bounds " ++ show limits)

beyondInt :: Word -> Int
beyondInt word =
  errorWithoutStackTrace
    ("Enum.fromEnum{Word}: value (" ++ show word ++ ") is outside of Int's bounds " ++ show limits)
  where
    limits = (minBound :: Int, maxBound :: Int)

instance Ix Word where
  range (low, high) = [low .. high]
  unsafeIndex (W# low, _) (W# i) = i - low
  inRange (low, high) i = low <= i && i <= high

instance Show Word where
  showsPrec _ (W# n) rest = showUnsigned n rest

instance Read Word where
  readsPrec = readWhole
