-- Exact fractions.
module Data.Ratio (Ratio, Rational, (%), numerator, denominator, approxRational) where

import Lazyc.Core (Ratio, denominator, numerator, (%))

-- The simplest fraction that is no further from the number than the tolerance.
approxRational :: RealFrac a => a -> a -> Rational
approxRational x tolerance
  | low > 0 = simplestBetween low high
  | high < 0 = negate (simplestBetween (negate high) (negate low))
  | otherwise = 0
  where
    low = toRational x - abs (toRational tolerance)
    high = toRational x + abs (toRational tolerance)

-- Follows the continued fractions of two positive numbers for as long as they agree.
simplestBetween :: Rational -> Rational -> Rational
simplestBetween low high
  | low == whole = low
  | whole + 1 <= high = whole + 1
  | otherwise = whole + recip (simplestBetween (recip (high - whole)) (recip (low - whole)))
  where
    whole = fromInteger (floor low)
