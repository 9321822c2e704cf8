-- Exact fractions. Each is in its lowest terms, with a positive denominator.
module Lazyc.Core.Ratio where

infixl 7 %, :%

data Ratio a = !a :% !a

type Rational = Ratio Integer

(%) :: Integral a => a -> a -> Ratio a
above % below = lowestTerms (above * signum below) (abs below)

numerator, denominator :: Ratio a -> a
numerator (above :% _) = above
denominator (_ :% below) = below

-- The denominator is not negative.
lowestTerms :: Integral a => a -> a -> Ratio a
lowestTerms above below
  | below == 0 = ratioZeroDenominator
  | otherwise = (above `quot` common) :% (below `quot` common)
  where
    common = gcd above below

-- The value of a literal, from its digits and its power of ten. It is made only of primitives, so
-- that the optimiser can work it out. Their power is 1 for a negative exponent.
rationalLiteral :: Integer -> Int -> Rational
{-# INLINE rationalLiteral #-}
rationalLiteral digits power = primIntegerDivide above common :% primIntegerDivide below common
  where
    !above = primIntegerMultiply digits (primIntegerPower 10 power)
    !below = primIntegerPower 10 (negate power)
    !common = primIntegerGcd above below

instance Eq a => Eq (Ratio a) where
  (a :% b) == (c :% d) = a == c && b == d

instance Integral a => Ord (Ratio a) where
  compare (a :% b) (c :% d) = compare (a * d) (c * b)
  (a :% b) < (c :% d) = a * d < c * b
  (a :% b) <= (c :% d) = a * d <= c * b

instance Integral a => Num (Ratio a) where
  (a :% b) + (c :% d) = lowestTerms (a * d + c * b) (b * d)
  (a :% b) - (c :% d) = lowestTerms (a * d - c * b) (b * d)
  (a :% b) * (c :% d) = lowestTerms (a * c) (b * d)
  negate (a :% b) = negate a :% b
  abs (a :% b) = abs a :% b
  signum (a :% _) = signum a :% 1
  fromInteger n = fromInteger n :% 1

instance Integral a => Real (Ratio a) where
  toRational (a :% b) = toInteger a :% toInteger b

instance Integral a => Fractional (Ratio a) where
  (a :% b) / (c :% d) = (a * d) % (b * c)
  recip (a :% b) = case compare a 0 of
    LT -> negate b :% negate a
    EQ -> ratioZeroDenominator
    GT -> b :% a
  fromRational (a :% b) = fromInteger a % fromInteger b

instance Integral a => RealFrac (Ratio a) where
  properFraction (a :% b) = (fromIntegral whole, rest :% b)
    where
      (whole, rest) = quotRem a b

instance Integral a => Enum (Ratio a) where
  succ x = x + 1
  pred x = x - 1
  toEnum n = fromIntegral n :% 1
  fromEnum x = truncate x
  enumFrom = fractionsFrom
  enumFromThen = fractionsFromThen
  enumFromTo = fractionsFromTo
  enumFromThenTo = fractionsFromThenTo

instance Show a => Show (Ratio a) where
  showsPrec precedence (a :% b) =
    showParen (precedence > 7) (showsPrec 8 a . showString " % " . showsPrec 8 b)

instance (Integral a, Read a) => Read (Ratio a) where
  readsPrec precedence = readParen (precedence > 7) $ \text ->
    [ (a % b, rest)
    | (a, middle) <- readsPrec 8 text
    , end <- afterToken "%" middle
    , (b, rest) <- readsPrec 8 end
    ]
