-- Complex numbers, over any type of real ones.
module Data.Complex
  ( Complex ((:+))
  , realPart
  , imagPart
  , mkPolar
  , cis
  , polar
  , magnitude
  , phase
  , conjugate
  ) where

import Numeric (expm1, log1p)

infix 6 :+

data Complex a = !a :+ !a
  deriving (Eq, Show, Read, Functor, Foldable, Traversable)

realPart, imagPart :: Complex a -> a
realPart (re :+ _) = re
imagPart (_ :+ im) = im

conjugate :: Num a => Complex a -> Complex a
conjugate (re :+ im) = re :+ negate im

mkPolar :: Floating a => a -> a -> Complex a
mkPolar radius angle = fmap (radius *) (cis angle)

cis :: Floating a => a -> Complex a
cis angle = cos angle :+ sin angle

polar :: RealFloat a => Complex a -> (a, a)
polar z = (magnitude z, phase z)

magnitude :: RealFloat a => Complex a -> a
magnitude z = scaleFloat size (sqrt (re * re + im * im))
  where
    size = largerExponent z
    re :+ im = scaleDown size z

-- From just above -pi to pi.
phase :: RealFloat a => Complex a -> a
phase (re :+ im) = if re == 0 && im == 0 then 0 else atan2 im re

-- Scaled down by this, a number's parts can be squared without overflow.
largerExponent :: RealFloat a => Complex a -> Int
largerExponent (re :+ im) = max (exponent re) (exponent im)

scaleDown :: RealFloat a => Int -> Complex a -> Complex a
scaleDown size (re :+ im) = scaleFloat (negate size) re :+ scaleFloat (negate size) im

timesI, overI :: Num a => Complex a -> Complex a
timesI (re :+ im) = negate im :+ re
overI (re :+ im) = im :+ negate re

instance RealFloat a => Num (Complex a) where
  (a :+ b) + (c :+ d) = (a + c) :+ (b + d)
  (a :+ b) - (c :+ d) = (a - c) :+ (b - d)
  (a :+ b) * (c :+ d) = (a * c - b * d) :+ (a * d + b * c)
  negate (a :+ b) = negate a :+ negate b
  abs z = magnitude z :+ 0
  signum z = if z == 0 then 0 else fmap (/ magnitude z) z
  fromInteger n = fromInteger n :+ 0

instance RealFloat a => Fractional (Complex a) where
  (a :+ b) / divisor@(c :+ d) = ((a * p + b * q) / norm) :+ ((b * p - a * q) / norm)
    where
      p :+ q = scaleDown (largerExponent divisor) divisor
      norm = c * p + d * q
  fromRational x = fromRational x :+ 0

instance RealFloat a => Floating (Complex a) where
  pi = pi :+ 0
  exp (a :+ b) = mkPolar (exp a) b
  log z = log (magnitude z) :+ phase z

  -- The larger part of the root is found first, since the other would cancel.
  sqrt z@(a :+ b)
    | z == 0 = 0
    | a < 0 = smaller :+ withSign larger
    | otherwise = larger :+ withSign smaller
    where
      larger = sqrt ((magnitude z + abs a) / 2)
      smaller = abs b / (larger * 2)
      withSign part = if b < 0 then negate part else part
  base ** power
    | power == 0 = 1
    | base == 0 = byRealPart 0 infinite
    | any isInfinite base = byRealPart infinite 0
    | otherwise = exp (log base * power)
    where
      infinite = (1 / 0) :+ 0
      byRealPart ifPositive ifNegative = case compare (realPart power) 0 of
        GT -> ifPositive
        LT -> ifNegative
        EQ -> (0 / 0) :+ (0 / 0)
  sin (a :+ b) = (sin a * cosh b) :+ (cos a * sinh b)
  cos (a :+ b) = (cos a * cosh b) :+ negate (sin a * sinh b)
  sinh (a :+ b) = (cos b * sinh a) :+ (sin b * cosh a)
  cosh (a :+ b) = (cos b * cosh a) :+ (sin b * sinh a)
  asin z = overI (log (timesI z + sqrt (1 - z * z)))
  acos z = overI (log (z + timesI (sqrt (1 - z * z))))
  atan z@(a :+ b) = overI (log (((1 - b) :+ a) / sqrt (1 + z * z)))
  asinh z = log (z + sqrt (z * z + 1))
  acosh z = log (z + sqrt (z + 1) * sqrt (z - 1))
  atanh z = 0.5 * log ((1 + z) / (1 - z))

  -- Near zero, these two never add or subtract the 1 that would swamp the digits.
  log1p z@(a :+ b)
    | abs a < 0.5 && abs b < 0.5 = log1p (excess / (1 + sqrt (excess + 1))) :+ atan2 b (1 + a)
    | otherwise = log (1 + z)
    where
      excess = 2 * a + a * a + b * b
  expm1 z@(a :+ b)
    | a * a + b * b < 1 = (growth * dip + growth + dip) :+ ((growth + 1) * sin b)
    | otherwise = exp z - 1
    where
      growth = expm1 a
      -- It is `cos b - 1`.
      dip = -2 * sin (b / 2) * sin (b / 2)

instance Applicative Complex where
  pure x = x :+ x
  (f :+ g) <*> (a :+ b) = f a :+ g b

instance Monad Complex where
  (a :+ b) >>= f = realPart (f a) :+ imagPart (f b)
