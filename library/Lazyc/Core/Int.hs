-- Int: 64 bits with a sign. Arithmetic wraps around, but a division that would overflow fails.
module Lazyc.Core.Int where

instance Eq Int where
  (==) = primEqual
  (/=) = primNotEqual

instance Ord Int where
  compare x y
    | x < y = LT
    | x == y = EQ
    | otherwise = GT
  (<) = primLess
  (<=) = primLessOrEqual
  (>) = primGreater
  (>=) = primGreaterOrEqual

instance Bounded Int where
  minBound = -9223372036854775807 - 1
  maxBound = 9223372036854775807

instance Num Int where
  (+) = primAdd
  (-) = primSubtract
  (*) = primMultiply
  negate = primNegate
  abs n = if n < 0 then negate n else n
  signum n
    | n < 0 = -1
    | n == 0 = 0
    | otherwise = 1
  fromInteger = primIntegerToInt

instance Real Int where
  toRational n = smallInteger n :% 1
  exactDouble n
    | n >= -9007199254740992 && n <= 9007199254740992 = Just (primToFloat n)
    | otherwise = Nothing

instance Integral Int where
  {-# INLINE quot #-}
  quot !n divisor = case divisor of
    0 -> divideByZero
    -1 -> negateChecked n
    _ -> primUncheckedQuotient n divisor
  {-# INLINE div #-}
  div !n divisor = case divisor of
    0 -> divideByZero
    -1 -> negateChecked n
    _ -> primFloorDivide n divisor
  rem !n divisor = case divisor of
    0 -> divideByZero
    _ -> primUncheckedRemainder n divisor
  mod !n divisor = case divisor of
    0 -> divideByZero
    _ -> primModulo n divisor
  {-# INLINE quotRem #-}
  quotRem n divisor = withRemainder primUncheckedQuotient n divisor
  {-# INLINE divMod #-}
  divMod n divisor = withRemainder primFloorDivide n divisor
  toInteger = primIntegerFromInt

negateChecked :: Int -> Int
negateChecked n = if n == minBound then arithmeticOverflow else negate n

-- The optimiser takes a primitive to be safe wherever it is written, so the division must stand
-- under the test of its divisor, and cannot come as a lazy argument.
withRemainder :: (Int -> Int -> Int) -> Int -> Int -> (Int, Int)
{-# INLINE withRemainder #-}
withRemainder divide !n divisor = case divisor of
  0 -> divideByZero
  -1 -> (negateChecked n, 0)
  _ ->
    let !quotient = divide n divisor
        !remainder = n - quotient * divisor
     in (quotient, remainder)

instance Enum Int where
  succ n = if n == maxBound then noSuccessor "Prelude.Enum" "Int" else n + 1
  pred n = if n == minBound then noPredecessor "Prelude.Enum" "Int" else n - 1
  toEnum n = n
  fromEnum n = n
  enumFrom from = enumFromTo from maxBound
  enumFromThen = boundedEnumFromThen
  enumFromTo = intsUpTo
  enumFromThenTo from next to = intsBy from (next - from) (countSteps from next to)

-- The second test keeps it from wrapping around after maxBound.
intsUpTo :: Int -> Int -> [Int]
intsUpTo !n !to = if n > to then [] else n : if n == to then [] else intsUpTo (n + 1) to

-- The count has no sign.
intsBy :: Int -> Int -> Int -> [Int]
intsBy !n !step !count = if count == 0 then [] else n : intsBy (n + step) step (count - 1)

-- The length of `[from, next .. to]`, without a sign. An endless list gets 2^64 - 1, which is
-- further than any program can count. Inlined, each branch would get a copy of the loop after it.
countSteps :: Int -> Int -> Int -> Int
{-# NOINLINE countSteps #-}
countSteps !from !next !to
  | next < from = if from < to then 0 else within (from - to) (from - next)
  | otherwise = if to < from then 0 else within (to - from) (next - from)
  where
    within _ 0 = -1
    within distance step = case primUnsignedDivide distance step of
      -1 -> -1
      steps -> steps + 1

-- These two take the name of the class and that of the type.
noSuccessor, noPredecessor :: String -> String -> a
noSuccessor owner name =
  errorWithoutStackTrace (owner ++ ".succ{" ++ name ++ "}: tried to take `succ' of maxBound")
noPredecessor owner name =
  errorWithoutStackTrace (owner ++ ".pred{" ++ name ++ "}: tried to take `pred' of minBound")

instance Ix Int where
  range (low, high) = [low .. high]
  {-# INLINE index #-}
  index (low, high) i = if low <= i && i <= high then i - low else intIndexError low high i
  unsafeIndex (low, _) i = i - low
  inRange (low, high) i = low <= i && i <= high

-- It takes the bounds one by one, so that a caller has no pair to build.
intIndexError :: Int -> Int -> Int -> a
{-# NOINLINE intIndexError #-}
intIndexError !low !high !i = indexError (low, high) i "Int"

instance Show Int where
  showsPrec precedence n rest
    | n < 0 && precedence > 6 = '(' : showInt64 n (')' : rest)
    | otherwise = showInt64 n rest

showInt64 :: Int -> String -> String
showInt64 n rest = if n < 0 then '-' : showUnsigned (negate n) rest else showUnsigned n rest

-- The digits of 64 bits without a sign.
showUnsigned :: Int -> String -> String
showUnsigned !n rest = if others == 0 then digit : rest else showUnsigned others (digit : rest)
  where
    !others = primUnsignedDivide n 10
    !digit = primScalar (ord '0' + n - 10 * others)

instance Read Int where
  readsPrec = readWhole
