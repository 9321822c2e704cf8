-- Writing and reading numbers in other bases, and with a chosen number of digits.
module Numeric
  ( showSigned
  , showIntAtBase
  , showInt
  , showHex
  , showOct
  , showEFloat
  , showFFloat
  , showGFloat
  , showFFloatAlt
  , showGFloatAlt
  , showFloat
  , showHFloat
  , floatToDigits
  , readSigned
  , readInt
  , readDec
  , readOct
  , readHex
  , readFloat
  , lexDigits
  , fromRat
  , Floating (..)
  ) where

import Lazyc.Core

showSigned :: Real a => (a -> ShowS) -> Int -> a -> ShowS
showSigned showMagnitude precedence x
  | x < 0 = showParen (precedence > 6) (showChar '-' . showMagnitude (negate x))
  | otherwise = showMagnitude x

showIntAtBase :: (Integral a, Show a) => a -> (Int -> Char) -> a -> ShowS
showIntAtBase base digitFor number
  | base <= 1 = refuse ("unsupported base " ++ show base)
  | number < 0 = refuse ("negative number " ++ show number)
  | otherwise = digitsOnto number
  where
    refuse what = errorWithoutStackTrace ("Numeric.showIntAtBase: applied to " ++ what)
    digitsOnto n rest = case quotRem n base of
      (others, lowest) ->
        let !digit = digitFor (fromIntegral lowest)
         in if others == 0 then digit : rest else digitsOnto others (digit : rest)

showInt :: Integral a => a -> ShowS
showInt n
  | n < 0 = errorWithoutStackTrace "Numeric.showInt: can't show negative numbers"
  | otherwise = shows (toInteger n)

showHex, showOct :: (Integral a, Show a) => a -> ShowS
showHex = showIntAtBase 16 intToDigit
showOct = showIntAtBase 8 intToDigit

-- Floats in decimal. Each function takes the number of digits after the point, or Nothing for as
-- many as are needed. What is rounded is the number's shortest digits, and half to even.

-- Digits, and after how many of them the point belongs.
type Decimal = (String, Int)

showEFloat, showFFloat, showGFloat :: RealFloat a => Maybe Int -> a -> ShowS
showEFloat places = showFinite (scientific places)
showFFloat places = showFinite (positional "" places)
showGFloat places = showFinite (general "" places)

-- These two write a point even if no digit follows it.
showFFloatAlt, showGFloatAlt :: RealFloat a => Maybe Int -> a -> ShowS
showFFloatAlt places = showFinite (positional "." places)
showGFloatAlt places = showFinite (general "." places)

showFloat :: RealFloat a => a -> ShowS
showFloat = showGFloat Nothing

showFinite :: RealFloat a => (Decimal -> ShowS) -> a -> ShowS
showFinite format = showSpecialOr (format . decimalOf)

decimalOf :: RealFloat a => a -> Decimal
decimalOf x = case floatToDigits 10 x of
  (digits, point) -> (map intToDigit digits, point)

-- Writes the sign, and leaves a finite magnitude to the given function.
showSpecialOr :: RealFloat a => (a -> ShowS) -> a -> ShowS
showSpecialOr showMagnitude x
  | isNaN x = showString "NaN"
  | x < 0 || isNegativeZero x = showChar '-' . showSpecialOr showMagnitude (negate x)
  | isInfinite x = showString "Infinity"
  | otherwise = showMagnitude x

general :: String -> Maybe Int -> Decimal -> ShowS
general barePoint places decimal@(_, point)
  | point < 0 || point > 7 = scientific places decimal
  | otherwise = positional barePoint places decimal

scientific :: Maybe Int -> Decimal -> ShowS
scientific places ("0", 0) = scientific places ("0", 1)
scientific Nothing (digits, point) = showScientific digits point
scientific (Just wanted) (digits, point) =
  showString (withPoint "" places (take (places + 1) rounded)) . showChar 'e' . shows power
  where
    places = max 0 wanted
    rounded = roundDigits (places + 1) digits
    -- Rounding up may have made one more digit, as from 9.9 to 10.
    power = point - 1 + length (drop (places + 1) rounded)

positional :: String -> Maybe Int -> Decimal -> ShowS
positional _ Nothing (digits, point) = showPositional digits point
positional barePoint (Just wanted) (digits, point) =
  showString (withPoint barePoint places (roundDigits (point + places) digits))
  where
    places = max 0 wanted

-- The whole number that the first so many digits make, rounded by those that follow.
roundDigits :: Int -> String -> String
roundDigits count digits = show (round (value * 10 ^^ (count - length digits)) :: Integer)
  where
    value = fromInteger (largeInteger (packText digits)) :: Rational

-- Puts the point before the last so many digits, and zeros in front if there are too few.
withPoint :: String -> Int -> String -> String
withPoint barePoint 0 digits = digits ++ barePoint
withPoint _ places digits = whole ++ '.' : fraction
  where
    padded = replicate (places + 1 - length digits) '0' ++ digits
    (whole, fraction) = splitAt (length padded - places) padded

-- As in 0x1.8p1, which is 3.
showHFloat :: RealFloat a => a -> ShowS
showHFloat = showSpecialOr $ \x -> case floatToDigits 2 x of
  (1 : bits, point) ->
    showString "0x1" . showString (fraction bits) . showChar 'p' . shows (point - 1)
  _ -> showString "0x0p+0"
  where
    fraction bits = if 1 `elem` bits then '.' : nibbles bits else ""
    nibbles [] = []
    nibbles bits = intToDigit (sum (zipWith (*) [8, 4, 2, 1] bits)) : nibbles (drop 4 bits)

-- The fewest digits in a base that tell a number from its neighbours, and after how many of them
-- the point belongs. The number is not negative.
floatToDigits :: RealFloat a => Integer -> a -> ([Int], Int)
floatToDigits base x
  | x == 0 = ([0], 0)
  | hasFormatOf (0 :: Double) = fromText (primShortestDigits (realToFrac x))
  | hasFormatOf (0 :: Float) = fromText (primShortestSingleDigits (realToFrac x))
  | otherwise = shortestDigits (fromInteger base) (toRational x) (halfGaps x)
  where
    hasFormatOf :: RealFloat b => b -> Bool
    hasFormatOf other =
      base == 10 && floatRadix x == 2 && not (isInfinite x || isNaN x)
        && floatDigits x == floatDigits other && floatRange x == floatRange other
    fromText text = case splitScientific text of
      (digits, point) -> (map digitToInt digits, point)

-- Half of the distance to the next float below, and to the next above.
halfGaps :: RealFloat a => a -> (Rational, Rational)
halfGaps x = (if startsBinade then gap / radix / 2 else gap / 2, gap / 2)
  where
    radix = fromInteger (floatRadix x)
    (digits, power) = decodeFloat x
    least = fst (floatRange x) - floatDigits x
    gap = radix ^^ max least power
    startsBinade = power > least && digits == floatRadix x ^ (floatDigits x - 1)

-- Takes digits off the front until what is left, or what is missing from one more unit, is within
-- the gap on its side.
shortestDigits :: Rational -> Rational -> (Rational, Rational) -> ([Int], Int)
shortestDigits base value (below, above) = (digitsOf value (base ^^ (point - 1)), point)
  where
    covers count = value + above <= base ^^ count
    point = until (\count -> not (covers (count - 1))) (subtract 1) (until covers (+ 1) 0)
    digitsOf rest unit
      | canStop && (not canRoundUp || 2 * left < unit) = [digit]
      | canRoundUp = [digit + 1]
      | otherwise = digit : digitsOf left (unit / base)
      where
        digit = floor (rest / unit)
        left = rest - fromIntegral digit * unit
        canStop = left < below
        canRoundUp = unit - left < above

fromRat :: RealFloat a => Rational -> a
fromRat = fromRational

-- Reading

readSigned :: Real a => ReadS a -> ReadS a
readSigned readMagnitude = readParen False (\text -> unsigned text ++ negative text)
  where
    unsigned text = [(x, rest) | (token, rest) <- lex text, (x, "") <- readMagnitude token]
    negative text = [(negate x, rest) | signed <- afterToken "-" text, (x, rest) <- unsigned signed]

readInt :: Num a => a -> (Char -> Bool) -> (Char -> Int) -> ReadS a
readInt base isValid valueOf text = case span isValid text of
  ([], _) -> []
  (digits, rest) -> [(foldl' (\n digit -> n * base + fromIntegral (valueOf digit)) 0 digits, rest)]

readDec, readOct, readHex :: (Eq a, Num a) => ReadS a
readDec = readInt 10 isDigit digitToInt
readOct = readInt 8 isOctDigit digitToInt
readHex = readInt 16 isHexDigit digitToInt

readFloat :: RealFrac a => ReadS a
readFloat text = [(fromRational x, rest) | (token, rest) <- lex text, x <- rationalToken token]

rationalToken :: String -> [Rational]
rationalToken token = case (wholeToken token, span isDigit token) of
  ([whole], _) -> [fromInteger whole]
  (_, ([], _)) -> []
  (_, (whole, '.' : rest)) -> uncurry (value whole) (span isDigit rest)
  (_, (whole, rest)) -> value whole "" rest
  where
    value whole fraction power =
      [rationalLiteral (read (whole ++ fraction)) (scale power - length fraction)]
    scale (_ : '+' : digits) = read digits
    scale (_ : digits) = read digits
    scale [] = 0

lexDigits :: ReadS String
lexDigits text = [found | found@(_ : _, _) <- [span isDigit text]]
