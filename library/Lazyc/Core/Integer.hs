-- Integer: whole numbers of any size. The arithmetic is primitive, and in line for small ones.
module Lazyc.Core.Integer where

-- A literal is one of these two. The optimiser makes a constant of either.
smallInteger :: Int -> Integer
smallInteger = primIntegerFromInt

largeInteger :: Text -> Integer
largeInteger digits = primParseInteger digits 10

instance Eq Integer where
  (==) = primIntegerEqual
  (/=) = primIntegerNotEqual

instance Ord Integer where
  compare x y
    | x < y = LT
    | x == y = EQ
    | otherwise = GT
  (<) = primIntegerLess
  (<=) = primIntegerLessOrEqual
  (>) = primIntegerGreater
  (>=) = primIntegerGreaterOrEqual

instance Num Integer where
  (+) = primIntegerAdd
  (-) = primIntegerSubtract
  (*) = primIntegerMultiply
  abs n = if n < 0 then negate n else n
  signum n
    | n < 0 = -1
    | n == 0 = 0
    | otherwise = 1
  fromInteger n = n

instance Real Integer where
  toRational n = n :% 1
  exactDouble n = if abs n <= 9007199254740992 then Just (primIntegerToFloat n) else Nothing

instance Integral Integer where
  quot !n divisor = if divisor == 0 then divideByZero else primIntegerDivide n divisor
  rem !n divisor = if divisor == 0 then divideByZero else primIntegerRemainder n divisor
  div !n divisor = if divisor == 0 then divideByZero else primIntegerFloorDivide n divisor
  mod !n divisor = if divisor == 0 then divideByZero else primIntegerModulo n divisor

  -- At any size, a multiplication costs less than a second division.
  quotRem n divisor =
    let !quotient = quot n divisor
        !remainder = n - quotient * divisor
     in (quotient, remainder)
  divMod n divisor =
    let !quotient = div n divisor
        !remainder = n - quotient * divisor
     in (quotient, remainder)
  toInteger n = n
  greatestDivisor = primIntegerGcd

instance Enum Integer where
  succ n = n + 1
  pred n = n - 1
  toEnum = primIntegerFromInt
  fromEnum = primIntegerToInt
  enumFrom from = integersBy from 1
  enumFromThen from next = integersBy from (next - from)
  enumFromTo from to = integersUpTo from 1 to
  enumFromThenTo from next to
    | next >= from = integersUpTo from (next - from) to
    | otherwise = integersDownTo from (next - from) to

integersBy :: Integer -> Integer -> [Integer]
integersBy !n !step = n : integersBy (n + step) step

integersUpTo :: Integer -> Integer -> Integer -> [Integer]
integersUpTo !n !step !to = if n > to then [] else n : integersUpTo (n + step) step to

integersDownTo :: Integer -> Integer -> Integer -> [Integer]
integersDownTo !n !step !to = if n < to then [] else n : integersDownTo (n + step) step to

instance Ix Integer where
  range (low, high) = [low .. high]
  index limits i = if inRange limits i then unsafeIndex limits i else indexError limits i "Integer"
  unsafeIndex (low, _) i = fromInteger (i - low)
  inRange (low, high) i = low <= i && i <= high

instance Show Integer where
  showsPrec precedence n rest
    | n < 0 && precedence > 6 = '(' : showInteger n (')' : rest)
    | otherwise = showInteger n rest

showInteger :: Integer -> String -> String
showInteger n rest
  | smallInteger low == n = showInt64 low rest
  | otherwise = unpackTextOnto (primShowInteger n) rest
  where
    !low = primIntegerToInt n

instance Read Integer where
  readsPrec = readWhole

-- A number that is too large for its type wraps around.
readWhole :: Num a => Int -> ReadS a
readWhole _ text = case scanInteger text of
  Just (n, rest) -> [(fromInteger n, rest)]
  Nothing -> []

-- Nearly every program reads a whole number, so this does without the lexer and all its code. A
-- minus sign needs no parentheses, whatever the precedence.
scanInteger :: String -> Maybe (Integer, String)
{-# NOINLINE scanInteger #-}
scanInteger text = case skipSpaces text of
  '(' : inner
    | Just (n, after) <- scanInteger inner, ')' : rest <- skipSpaces after -> Just (n, rest)
  '-' : digits | Just (n, rest) <- scanNatural (skipSpaces digits) -> Just (negate n, rest)
  start -> scanNatural start

skipSpaces :: String -> String
{-# NOINLINE skipSpaces #-}
skipSpaces text = dropWhile isSpace text

scanNatural :: String -> Maybe (Integer, String)
{-# NOINLINE scanNatural #-}
scanNatural text = case text of
  '0' : base : digits
    | base == 'x' || base == 'X', found@(Just _) <- scanDigits 16 [] digits -> found
    | base == 'o' || base == 'O', found@(Just _) <- scanDigits 8 [] digits -> found
  _ -> case scanDigits 10 [] text of
    Just (_, rest) | startsFraction rest -> Nothing
    found -> found

-- The number that one or more digits spell, given the earlier ones in reverse.
scanDigits :: Int -> String -> String -> Maybe (Integer, String)
{-# NOINLINE scanDigits #-}
scanDigits radix earlier text = case text of
  c : rest | isDigitIn radix c -> scanDigits radix (c : earlier) rest
  _ | [] <- earlier -> Nothing
  _ -> let !n = primParseInteger (packText (reverse earlier)) radix in Just (n, text)

isDigitIn :: Int -> Char -> Bool
isDigitIn radix c = if radix == 16 then isHexDigit c else isDigit c && ord c - ord '0' < radix

-- Whether the text goes on with a point or an exponent, which make the digits before it a fraction.
startsFraction :: String -> Bool
startsFraction (mark : c : rest)
  | isDigit c = mark == '.' || isExponent
  | isExponent, c == '-' || c == '+', digit : _ <- rest = isDigit digit
  where
    isExponent = mark == 'e' || mark == 'E'
startsFraction _ = False

-- The value of a token, if it is a whole number.
wholeToken :: String -> [Integer]
wholeToken ('0' : base : digits)
  | base == 'x' || base == 'X' = [primParseInteger (packText digits) 16]
  | base == 'o' || base == 'O' = [primParseInteger (packText digits) 8]
wholeToken [] = []
wholeToken digits = [primParseInteger (packText digits) 10 | listAll isDigit digits]
