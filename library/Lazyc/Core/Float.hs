{-# LANGUAGE MagicHash #-}

-- Float: binary floating point with 24 bits. It is held as the Double of the same value, and each
-- result is rounded back to 24 bits, which gives just what arithmetic in single precision does.
module Lazyc.Core.Float where

newtype Float = F# Double
  deriving (Eq, Ord)

nearestFloat :: Double -> Float
nearestFloat x = F# (primRoundToSingle x)

instance Num Float where
  F# x + F# y = nearestFloat (x + y)
  F# x - F# y = nearestFloat (x - y)
  F# x * F# y = nearestFloat (x * y)
  negate (F# x) = F# (negate x)
  abs (F# x) = F# (abs x)
  signum (F# x) = F# (signum x)
  fromInteger n = F# (primIntegerToSingle n)

instance Real Float where
  toRational x = binaryRational (decodeFloat x)
  exactDouble (F# x) = Just x

instance Fractional Float where
  F# x / F# y = nearestFloat (x / y)
  fromRational (above :% below) = F# (primRatioToSingle above below)
  nearestToDouble = nearestFloat

instance Floating Float where
  pi = nearestFloat pi
  sqrt (F# x) = nearestFloat (sqrt x)
  F# x ** F# y = F# (primSinglePower x y)
  exp (F# x) = F# (primSingleExp x)
  log (F# x) = F# (primSingleLog x)
  sin (F# x) = F# (primSingleSin x)
  cos (F# x) = F# (primSingleCos x)
  tan (F# x) = F# (primSingleTan x)
  asin (F# x) = F# (primSingleAsin x)
  acos (F# x) = F# (primSingleAcos x)
  atan (F# x) = F# (primSingleAtan x)
  sinh (F# x) = F# (primSingleSinh x)
  cosh (F# x) = F# (primSingleCosh x)
  tanh (F# x) = F# (primSingleTanh x)
  asinh (F# x) = F# (primSingleAsinh x)
  acosh (F# x) = F# (primSingleAcosh x)
  atanh (F# x) = F# (primSingleAtanh x)
  log1p (F# x) = F# (primSingleLogOfOnePlus x)
  expm1 (F# x) = F# (primSingleExpMinusOne x)
  log1pexp = carefulLog1pexp
  log1mexp = carefulLog1mexp

instance RealFrac Float where
  properFraction x@(F# same) = (truncate x, F# (fractionOf same))
  {-# INLINE truncate #-}
  truncate x@(F# same) = if mayHaveFraction same then truncate same else fromLargeFloat x
  {-# INLINE round #-}
  round x@(F# same) = if mayHaveFraction same then round same else fromLargeFloat x
  {-# INLINE floor #-}
  floor x@(F# same) = if mayHaveFraction same then floor same else fromLargeFloat x
  {-# INLINE ceiling #-}
  ceiling x@(F# same) = if mayHaveFraction same then ceiling same else fromLargeFloat x

-- An infinity stands for the first power of two that is out of range, which is not a Double's.
fromLargeFloat :: Num a => Float -> a
fromLargeFloat x = fromInteger (uncurry primIntegerShiftLeft (decodeFloat x))

instance RealFloat Float where
  floatRadix _ = 2
  floatDigits _ = 24
  floatRange _ = (-125, 128)
  decodeFloat (F# x) = decodeBinary 23 8 (primSingleBits x)
  encodeFloat digits power = nearestFloat (encodeFloat digits power)
  scaleFloat steps (F# x) = nearestFloat (scaleFloat steps x)
  isNaN (F# x) = isNaN x
  isInfinite (F# x) = isInfinite x
  isDenormalized (F# x) = x /= 0 && abs x < 1.1754943508222875e-38
  isNegativeZero (F# x) = isNegativeZero x
  isIEEE _ = True

instance Enum Float where
  succ x = x + 1
  pred x = x - 1
  toEnum n = F# (primToSingle n)
  fromEnum x = truncate x
  enumFrom = fractionsFrom
  enumFromThen = fractionsFromThen
  enumFromTo = fractionsFromTo
  enumFromThenTo = fractionsFromThenTo

instance Show Float where
  showsPrec precedence (F# x) rest = showFloating precedence x (primShortestSingleDigits x) rest

instance Read Float where
  readsPrec precedence = readNumber (floatingToken (F# . primParseSingle)) precedence
