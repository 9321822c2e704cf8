-- Double: binary floating point with 53 bits, as IEEE 754 defines it.
module Lazyc.Core.Double where

instance Eq Double where
  (==) = primEqual
  (/=) = primNotEqual

-- A NaN is neither less than nor equal to anything.
instance Ord Double where
  compare x y
    | x < y = LT
    | x == y = EQ
    | otherwise = GT
  (<) = primLess
  (<=) = primLessOrEqual
  (>) = primGreater
  (>=) = primGreaterOrEqual

instance Num Double where
  (+) = primAdd
  (-) = primSubtract
  (*) = primMultiply
  negate = primNegate
  abs = primFloatAbsolute
  signum x
    | x > 0 = 1
    | x < 0 = -1
    | otherwise = x
  fromInteger = primIntegerToFloat

instance Real Double where
  toRational x = binaryRational (decodeFloat x)
  exactDouble x = Just x

instance Fractional Double where
  (/) = primDivide
  fromRational (above :% below) = primRatioToFloat above below
  nearestToDouble x = x

instance Floating Double where
  pi = 3.141592653589793
  sqrt = primSquareRoot
  (**) = primPower
  exp = primExp
  log = primLog
  sin = primSin
  cos = primCos
  tan = primTan
  asin = primAsin
  acos = primAcos
  atan = primAtan
  sinh = primSinh
  cosh = primCosh
  tanh = primTanh
  asinh = primAsinh
  acosh = primAcosh
  atanh = primAtanh
  log1p = primLogOfOnePlus
  expm1 = primExpMinusOne
  log1pexp = carefulLog1pexp
  log1mexp = carefulLog1mexp

-- These two choose a formula that neither overflows nor cancels.
carefulLog1pexp, carefulLog1mexp :: (Ord a, Floating a) => a -> a
carefulLog1pexp x
  | x <= 18 = log1p (exp x)
  | x <= 100 = x + exp (negate x)
  | otherwise = x
carefulLog1mexp x
  | x > negate (log 2) = log (negate (expm1 x))
  | otherwise = log1p (negate (exp x))

instance RealFrac Double where
  {-# INLINE properFraction #-}
  properFraction x = (truncate x, fractionOf x)
  {-# INLINE truncate #-}
  truncate x = if mayHaveFraction x then fromIntegral (primTruncate x) else fromLargeDouble x
  {-# INLINE round #-}
  round x = if mayHaveFraction x then fromIntegral (nearestInt x) else fromLargeDouble x
  {-# INLINE floor #-}
  floor x = if mayHaveFraction x then fromIntegral (intBelow x) else fromLargeDouble x
  {-# INLINE ceiling #-}
  ceiling x =
    if mayHaveFraction x then fromIntegral (negate (intBelow (negate x))) else fromLargeDouble x

-- It is 2^52. From there up, every Double is a whole number.
firstWithoutFraction :: Double
firstWithoutFraction = 4503599627370496

mayHaveFraction :: Double -> Bool
mayHaveFraction x = abs x < firstWithoutFraction

fromLargeDouble :: Num a => Double -> a
fromLargeDouble x = fromInteger (largeDoubleToInteger x)

largeDoubleToInteger :: Double -> Integer
{-# NOINLINE largeDoubleToInteger #-}
largeDoubleToInteger x = uncurry primIntegerShiftLeft (decodeFloat x)

-- Adding zero turns a negative zero into zero.
fractionOf :: Double -> Double
fractionOf x = if mayHaveFraction x then x - primToFloat (primTruncate x) + 0 else 0

intBelow :: Double -> Int
intBelow x = if primToFloat whole > x then whole - 1 else whole
  where
    !whole = primTruncate x

-- The sum has no room for a fraction, so the addition itself rounds, and half to even.
nearestInt :: Double -> Int
nearestInt x
  | x < 0 = primTruncate (x - firstWithoutFraction + firstWithoutFraction)
  | otherwise = primTruncate (x + firstWithoutFraction - firstWithoutFraction)

instance RealFloat Double where
  floatRadix _ = 2
  floatDigits _ = 53
  floatRange _ = (-1021, 1024)
  decodeFloat x = decodeBinary 52 11 (primFloatBits x)
  encodeFloat digits power
    | size < 64 = primScaleFloat (primIntegerToFloat digits) power
    | otherwise = primScaleFloat (primIntegerToFloat leading) raised
    where
      -- Digits that an Int cannot hold are cut off, and not rounded.
      size = primIntegerBitLength digits
      excess = size - 53
      raised = min power (maxBound - excess) + excess
      leading = signum digits * primIntegerShiftRight (abs digits) excess
  scaleFloat steps x = primScaleFloat x steps
  isNaN x = x /= x
  isInfinite x = abs x == 1 / 0
  isDenormalized x = x /= 0 && abs x < 2.2250738585072014e-308
  isNegativeZero x = primFloatBits x == minBound
  isIEEE _ = True

-- `decodeFloat` from the bits of a number, given how many the fraction and the exponent take.
decodeBinary :: Int -> Int -> Int -> (Integer, Int)
decodeBinary fractionBits exponentBits bits
  | biased > 0 = signed (fraction + leadingOne) (least + biased - 1)
  | fraction == 0 = (0, 0)
  | otherwise = signed (primShiftLeft fraction missing) (least - missing)
  where
    leadingOne = primShiftLeft 1 fractionBits
    fraction = primBitAnd bits (leadingOne - 1)
    biased = primBitAnd (primShiftRight bits fractionBits) (primShiftLeft 1 exponentBits - 1)
    least = 2 - primShiftLeft 1 (exponentBits - 1) - fractionBits
    -- How far a denormalized number is from having all its digits.
    missing = primLeadingZeros fraction - primLeadingZeros leadingOne
    isNegative = primShiftRightUnsigned bits (fractionBits + exponentBits) == 1
    signed !digits !power = (smallInteger (if isNegative then negate digits else digits), power)

-- The digits, which an Int can hold, times a power of two.
binaryRational :: (Integer, Int) -> Rational
binaryRational (digits, power)
  | power >= 0 = primIntegerShiftLeft digits power :% 1
  | otherwise = primIntegerShiftRight digits common :% primIntegerShiftLeft 1 (-power - common)
  where
    common = min (negate power) (primTrailingZeros (fromInteger digits))

instance Enum Double where
  succ x = x + 1
  pred x = x - 1
  toEnum = primToFloat
  fromEnum x = truncate x
  enumFrom = fractionsFrom
  enumFromThen = fractionsFromThen
  enumFromTo = fractionsFromTo
  enumFromThenTo = fractionsFromThenTo

instance Show Double where
  showsPrec precedence x rest = showFloating precedence x (primShortestDigits x) rest

-- Takes the number's shortest digits too, which depend on its precision.
showFloating :: Int -> Double -> Text -> ShowS
showFloating precedence x shortest rest
  | isNaN x = "NaN" ++ rest
  | primFloatBits x >= 0 = magnitude rest
  | precedence > 6 = '(' : '-' : magnitude (')' : rest)
  | otherwise = '-' : magnitude rest
  where
    magnitude after
      | isInfinite x = "Infinity" ++ after
      | otherwise = case splitScientific shortest of
          (digits, point)
            | point < 0 || point > 7 -> showScientific digits point after
            | otherwise -> showPositional digits point after

-- The digits of a text such as 1.25e-3, and after how many of them the point belongs.
splitScientific :: Text -> (String, Int)
splitScientific text = case break (== 'e') (unpackText text) of
  (mantissa, power) -> (filter isDigit mantissa, signed (drop 1 power) + 1)
  where
    signed ('-' : digits) = negate (signed digits)
    signed digits = listFoldl' (\value digit -> 10 * value + ord digit - ord '0') 0 digits

-- These two write at least one digit on each side of the point.
showScientific, showPositional :: String -> Int -> ShowS
showScientific digits point rest = showPositional digits 1 ('e' : showInt64 (point - 1) rest)
showPositional digits point rest
  | point <= 0 = '0' : '.' : replicate (negate point) '0' ++ digits ++ rest
  | otherwise = whole point digits
  where
    whole :: Int -> String -> String
    whole 0 [] = '.' : '0' : rest
    whole 0 fraction = '.' : fraction ++ rest
    whole count [] = '0' : whole (count - 1) []
    whole count (digit : others) = digit : whole (count - 1) others

instance Read Double where
  readsPrec precedence = readNumber (floatingToken primParseFloat) precedence

-- The value of a token, if it is a number, given how to convert one in decimal.
floatingToken :: Fractional a => (Text -> a) -> String -> [a]
floatingToken parse token
  | token == "NaN" = [0 / 0]
  | token == "Infinity" = [1 / 0]
  | otherwise = case token of
      '0' : base : _ | base `listElem` "xXoO" -> map fromInteger (wholeToken token)
      first : _ | isDigit first -> [parse (packText token)]
      _ -> []
