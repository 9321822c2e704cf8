-- The numeric classes, and the functions that work at any of their types.
--
-- A few methods are private: they let a built-in type take a short cut that gives the same result.
module Lazyc.Core.Numbers where

infixr 8 ^, ^^, **
infixl 7 *, /, `quot`, `rem`, `div`, `mod`
infixl 6 +, -

class Num a where
  (+), (-), (*) :: a -> a -> a
  negate, abs, signum :: a -> a
  fromInteger :: Integer -> a
  x - y = x + negate y
  negate x = 0 - x

class (Num a, Ord a) => Real a where
  toRational :: a -> Rational

  -- Private. The same number as a Double, if that is cheap to tell.
  exactDouble :: a -> Maybe Double
  exactDouble _ = Nothing

class (Real a, Enum a) => Integral a where
  quot, rem, div, mod :: a -> a -> a
  quotRem, divMod :: a -> a -> (a, a)
  toInteger :: a -> Integer

  -- Private. It is `gcd`.
  greatestDivisor :: a -> a -> a
  quot x y = fst (quotRem x y)
  rem x y = snd (quotRem x y)
  div x y = fst (divMod x y)
  mod x y = snd (divMod x y)
  divMod x y = case quotRem x y of
    (quotient, remainder)
      | signum remainder == negate (signum y) -> (quotient - 1, remainder + y)
      | otherwise -> (quotient, remainder)
  greatestDivisor x y = euclid (abs x) (abs y)

class Num a => Fractional a where
  (/) :: a -> a -> a
  recip :: a -> a
  fromRational :: Rational -> a

  -- Private. It is `realToFrac` from a Double.
  nearestToDouble :: Double -> a
  x / y = x * recip y
  recip x = 1 / x
  nearestToDouble x = fromRational (toRational x)

class Fractional a => Floating a where
  pi :: a
  exp, log, sqrt :: a -> a
  (**), logBase :: a -> a -> a
  sin, cos, tan, asin, acos, atan :: a -> a
  sinh, cosh, tanh, asinh, acosh, atanh :: a -> a
  log1p, expm1, log1pexp, log1mexp :: a -> a
  sqrt x = x ** 0.5
  x ** y = exp (log x * y)
  logBase base x = log x / log base
  tan x = sin x / cos x
  tanh x = sinh x / cosh x
  log1p x = log (1 + x)
  expm1 x = exp x - 1
  log1pexp x = log1p (exp x)
  log1mexp x = log1p (negate (exp x))

class (Real a, Fractional a) => RealFrac a where
  properFraction :: Integral b => a -> (b, a)
  truncate, round, ceiling, floor :: Integral b => a -> b
  truncate x = fst (properFraction x)
  round x = case properFraction x of
    (whole, part) -> case compare (abs part) 0.5 of
      LT -> whole
      EQ | even whole -> whole
      _ -> if part < 0 then whole - 1 else whole + 1
  ceiling x = case properFraction x of
    (whole, part) -> if part > 0 then whole + 1 else whole
  floor x = case properFraction x of
    (whole, part) -> if part < 0 then whole - 1 else whole

class (RealFrac a, Floating a) => RealFloat a where
  floatRadix :: a -> Integer
  floatDigits :: a -> Int
  floatRange :: a -> (Int, Int)
  decodeFloat :: a -> (Integer, Int)
  encodeFloat :: Integer -> Int -> a
  exponent :: a -> Int
  significand :: a -> a
  scaleFloat :: Int -> a -> a
  isNaN, isInfinite, isDenormalized, isNegativeZero, isIEEE :: a -> Bool
  atan2 :: a -> a -> a
  exponent x = case decodeFloat x of
    (0, _) -> 0
    (_, power) -> power + floatDigits x
  significand x = encodeFloat (fst (decodeFloat x)) (negate (floatDigits x))
  scaleFloat steps x
    | steps == 0 || x == 0 || isNaN x || isInfinite x = x
    | otherwise = encodeFloat digits (power + max (negate enough) (min enough steps))
    where
      (digits, power) = decodeFloat x
      -- So many steps take any number out of range, and more might wrap around.
      enough = snd (floatRange x) - fst (floatRange x) + 4 * floatDigits x
  atan2 y x
    | x > 0 = atan (y / x)
    | isNaN x || isNaN y = x + y
    | y < 0 || isNegativeZero y = negate (angleLeftOfOrigin (negate y) x)
    | otherwise = angleLeftOfOrigin y x

-- `atan2` where y is not negative and x is not positive. The sign of a zero x says on which side of
-- the origin the point is.
angleLeftOfOrigin :: RealFloat a => a -> a -> a
angleLeftOfOrigin y x
  | y > 0 = if x == 0 then pi / 2 else pi + atan (y / x)
  | x < 0 || isNegativeZero x = pi
  | otherwise = y

subtract :: Num a => a -> a -> a
subtract x y = y - x

even, odd :: Integral a => a -> Bool
even n = n `rem` 2 == 0
odd n = n `rem` 2 /= 0

gcd :: Integral a => a -> a -> a
gcd = greatestDivisor

euclid :: Integral a => a -> a -> a
euclid x y = if y == 0 then x else euclid y (x `rem` y)

lcm :: Integral a => a -> a -> a
lcm x y
  | y == 0 || x == 0 = 0
  | otherwise = abs (x `quot` gcd x y * y)

-- A square, which is the commonest power by far, needs no loop.
(^) :: (Num a, Integral b) => a -> b -> a
{-# INLINE (^) #-}
x ^ n = if n == 2 then x * x else anyPower x n

-- A power whose exponent is written as 3, 4 or 5. It multiplies from the left, and so rounds as the
-- same power does under `ghc -O`.
smallPower :: (Num a, Integral b) => a -> b -> a
{-# INLINE smallPower #-}
smallPower x n
  | n == 3 = x * x * x
  | n == 4 = x * x * x * x
  | otherwise = x * x * x * x * x

anyPower :: (Num a, Integral b) => a -> b -> a
anyPower x n
  | n > 0 = positivePower x n
  | n == 0 = 1
  | otherwise = errorWithoutStackTrace "Negative exponent"

-- By repeated squaring. It never multiplies by 1, and it takes the squares from the smallest up,
-- which decides how a power of a float is rounded.
positivePower :: (Num a, Integral b) => a -> b -> a
positivePower x n
  | even n = positivePower (x * x) (n `quot` 2)
  | n == 1 = x
  | otherwise = powerTimes (x * x) (n `quot` 2) x

powerTimes :: (Num a, Integral b) => a -> b -> a -> a
powerTimes x n factor
  | n == 1 = x * factor
  | otherwise = powerTimes (x * x) (n `quot` 2) (if even n then factor else x * factor)

(^^) :: (Fractional a, Integral b) => a -> b -> a
x ^^ n = if n >= 0 then x ^ n else recip (x ^ negate n)

-- Between two built-in types the optimiser leaves out the Integer.
fromIntegral :: (Integral a, Num b) => a -> b
{-# INLINE fromIntegral #-}
fromIntegral n = fromInteger (toInteger n)

realToFrac :: (Real a, Fractional b) => a -> b
{-# INLINE realToFrac #-}
realToFrac x = case exactDouble x of
  Just same -> nearestToDouble same
  Nothing -> fromRational (toRational x)

-- Enumerations of fractions. Each element is computed from the first, so errors do not add up, and
-- the last may pass the limit by half a step.

fractionsFrom :: Fractional a => a -> [a]
fractionsFrom from = go 0
  where
    go !count = let !x = from + count in x : go (count + 1)

fractionsFromThen :: Fractional a => a -> a -> [a]
fractionsFromThen from next = go 0
  where
    step = next - from
    go !count = let !x = from + count * step in x : go (count + 1)

fractionsFromTo :: (Ord a, Fractional a) => a -> a -> [a]
fractionsFromTo from to = fractionsUpTo from (to + 1 / 2) 0

fractionsUpTo :: (Ord a, Fractional a) => a -> a -> a -> [a]
fractionsUpTo !from !limit !count
  | x <= limit = x : fractionsUpTo from limit (count + 1)
  | otherwise = []
  where
    !x = from + count

fractionsFromThenTo :: (Ord a, Fractional a) => a -> a -> a -> [a]
fractionsFromThenTo from next to = takeWhile isWithin (fractionsFromThen from next)
  where
    limit = to + (next - from) / 2
    isWithin x = if next >= from then x <= limit else x >= limit

-- Reads a number, given the value of a token if it has one. A minus sign needs no parentheses,
-- whatever the precedence.
readNumber :: Num a => (String -> [a]) -> Int -> ReadS a
readNumber valueOf _ = readParen False (listConcatMap signed . numberToken)
  where
    signed ("-", rest) = [(negate x, after) | (x, after) <- numberToken rest >>= unsigned]
    signed lexed = unsigned lexed
    unsigned (token, rest) = [(x, rest) | x <- valueOf token]

-- What `lex` gives, where that could be a number, a sign, `NaN` or `Infinity`. Nearly every program
-- reads a number, and this spares it the code for characters and strings.
numberToken :: ReadS String
numberToken text = case dropWhile isSpace text of
  start@(c : rest)
    | isDigit c -> [lexNumber start]
    | c == 'N' || c == 'I' -> [span continuesName start]
    | c == '-' -> [([c], rest)]
  _ -> []
