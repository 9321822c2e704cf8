-- Double and Float: shown, read, taken apart and rounded, at special and at generated values.
import Data.Complex
import Numeric
import Sample

special :: RealFloat a => [a]
special = concat [[x, negate x] | x <- [0, 0.5, 1, 2.5, 3.5, 0.1, 9999999, 1e7, 1e23, 1 / 0]]

-- Spread over all the exponents, with the denormalized ones, or over those near 1.
generated :: RealFloat a => a -> Int -> a
generated sample seed = encodeFloat digits (if odd seed then near else anywhere)
  where
    first : second : third : _ = map toInteger (numbers 1000000 seed)
    digits = (first * 10 ^ 12 + second * 10 ^ 6 + third) `mod` 2 ^ size
    size = 1 + seed `mod` floatDigits sample
    (least, most) = floatRange sample
    anywhere = least - floatDigits sample + fromInteger second `mod` (most - least)
    near = fromInteger third `mod` 80 - 50

main :: IO ()
main = do
  report (survey (0 :: Double) ++ survey (0 :: Float))
  report ["Double" =: (reads text :: [(Double, String)]) | text <- texts]
  report ["Float" =: (reads text :: [(Float, String)]) | text <- texts]
  report ["readFloat" =: (readFloat text :: [(Rational, String)]) | text <- take 9 texts]
  report [result | z <- complex, result <- onComplex z]
  report ["complex" =: (z * w, z / w, z ** w) | z <- complex, w <- take 3 complex]
  where
    complex = [0, 2 :+ 0.5, (-3) :+ 0, 0.25 :+ (-7), 0 :+ 0.5, (-1e-9) :+ 1e-3, 1e200 :+ 1e200]

survey :: (Enum a, Read a, RealFloat a, Show a) => a -> [Result]
survey sample =
  concatMap alone (special ++ map (generated sample) (seeds 60))
    ++ ["show" =: (x, read (show x) == x) | x <- map (generated sample) (seeds 500) ++ powers]
    ++ ["atan2" =: [atan2 y x | x <- signs] | y <- signs]
    ++ ["NaN" =: (nan, compare nan 1, max nan 1, min nan 1, signum nan, isInfinite nan)]
    ++ ["enum" =: ([sample + 0.1 .. 3], [1, 0.9 .. sample], drop 7 (take 9 [sample, 0.1 ..]))]
  where
    nan = sample / sample
    signs = nan : take 2 special ++ [1, -2, 1 / 0]
    powers = [2 ^^ power | power <- [-1074, -1022, -149, -126, 127, 1023] ++ [20 .. 70]]

alone :: (RealFloat a, Show a) => a -> [Result]
alone x =
  [ "parts" =: (Just x, decodeFloat x, exponent x, significand x, toRational x, isDenormalized x)
  , "whole" =: (properFraction x, truncate x, round x, floor x, ceiling x)
  , "scale" =: map (`scaleFloat` x) [minBound, -140, 3, maxBound]
  , "power" =: (x ^ 7, x ^^ (-12), x ** 0.3, sqrt x, logBase 3 x, abs x, signum x, recip x)
  , "library" =: map ($ x) [exp, log, sin, cos, tan, asin, acos, atan, expm1, log1p]
  , "hyperbolic" =: map ($ x) [sinh, cosh, tanh, asinh, acosh, atanh, log1pexp, log1mexp]
  , "digits" =: [floatToDigits base (abs x) | base <- [10, 2, 7], abs (exponent x) < 200]
  , "hexadecimal" =: showHFloat x ""
  ]

onComplex :: Complex Double -> [Result]
onComplex z =
  [ "polar" =: (polar z, signum z, conjugate z, read (show z) == z)
  , "exponential" =: map ($ z) [exp, log, sqrt, sin, cos, tan, sinh, cosh, tanh]
  , "inverse" =: map ($ z) [asin, acos, atan, asinh, acosh, atanh]
  , "near zero" =: (realPart (log1p z), expm1 z)
  ]

texts :: [String]
texts =
  ["1", "1.5e+3x", "1E-2", "1.e3", ".5", "0x1F", "1e", "12.50", "x", "-0.0", "(- 2)", "-Infinity"]
    ++ ["NaN", "1e999999999999", "1e-999999999999", "2.4703282292062328e-324", "9007199254740993"]
    ++ ["1.00000005960464477539062500000000000001", "3.4028235677973366e38"]
    ++ ["1.797693134862315808e308"]
