{-# LANGUAGE MagicHash #-}

-- GHC's unboxed numbers. Here a number is unboxed wherever the strategy allows, so each of these
-- types is only another name for an ordinary one. A comparison gives 1 or 0.
module GHC.Prim (module GHC.Prim, seq) where

import Lazyc.Core

infix 4 ==#, /=#, <#, <=#, >#, >=#, ==##, /=##, <##, <=##, >##, >=##
infixl 6 +#, -#, +##, -##
infixl 7 *#, *##, /##

type Int# = Int

type Word# = Int

type Char# = Char

type Double# = Double

type Float# = Double

-- Int#

(+#), (-#), (*#), quotInt#, remInt#, andI#, orI#, xorI#, uncheckedIShiftL# :: Int# -> Int# -> Int#
(+#) = primAdd
(-#) = primSubtract
(*#) = primMultiply
quotInt# = quot
remInt# = rem
andI# = primBitAnd
orI# = primBitOr
xorI# = primBitXor
uncheckedIShiftL# = primShiftLeft

uncheckedIShiftRA#, uncheckedIShiftRL#, (==#), (/=#), (<#), (<=#), (>#) :: Int# -> Int# -> Int#
uncheckedIShiftRA# = primShiftRight
uncheckedIShiftRL# = primShiftRightUnsigned
x ==# y = fromEnum (x == y)
x /=# y = fromEnum (x /= y)
x <# y = fromEnum (x < y)
x <=# y = fromEnum (x <= y)
x ># y = fromEnum (x > y)

(>=#) :: Int# -> Int# -> Int#
x >=# y = fromEnum (x >= y)

negateInt#, notI#, narrow8Int#, narrow16Int#, narrow32Int# :: Int# -> Int#
negateInt# = primNegate
notI# x = primBitXor x (-1)
narrow8Int# x = primShiftRight (primShiftLeft x 56) 56
narrow16Int# x = primShiftRight (primShiftLeft x 48) 48
narrow32Int# x = primShiftRight (primShiftLeft x 32) 32

-- Word#

plusWord#, minusWord#, timesWord#, and#, or#, xor#, quotWord#, remWord# :: Word# -> Word# -> Word#
plusWord# = primAdd
minusWord# = primSubtract
timesWord# = primMultiply
and# = primBitAnd
or# = primBitOr
xor# = primBitXor
quotWord# x y = case quot (W# x) (W# y) of W# result -> result
remWord# x y = case rem (W# x) (W# y) of W# result -> result

uncheckedShiftL#, uncheckedShiftRL# :: Word# -> Int# -> Word#
uncheckedShiftL# = primShiftLeft
uncheckedShiftRL# = primShiftRightUnsigned

eqWord#, neWord#, ltWord#, leWord#, gtWord#, geWord# :: Word# -> Word# -> Int#
eqWord# x y = fromEnum (W# x == W# y)
neWord# x y = fromEnum (W# x /= W# y)
ltWord# x y = fromEnum (W# x < W# y)
leWord# x y = fromEnum (W# x <= W# y)
gtWord# x y = fromEnum (W# x > W# y)
geWord# x y = fromEnum (W# x >= W# y)

not#, popCnt#, clz#, ctz#, narrow8Word#, narrow16Word#, narrow32Word# :: Word# -> Word#
not# = notI#
popCnt# = primCountOnes
clz# = primLeadingZeros
ctz# = primTrailingZeros
narrow8Word# x = primBitAnd x 0xFF
narrow16Word# x = primBitAnd x 0xFFFF
narrow32Word# x = primBitAnd x 0xFFFFFFFF

int2Word# :: Int# -> Word#
int2Word# x = x

word2Int# :: Word# -> Int#
word2Int# x = x

-- Char#

eqChar#, neChar#, ltChar#, leChar#, gtChar#, geChar# :: Char# -> Char# -> Int#
eqChar# x y = fromEnum (x == y)
neChar# x y = fromEnum (x /= y)
ltChar# x y = fromEnum (x < y)
leChar# x y = fromEnum (x <= y)
gtChar# x y = fromEnum (x > y)
geChar# x y = fromEnum (x >= y)

ord# :: Char# -> Int#
ord# = primOrd

chr# :: Int# -> Char#
chr# = chr

-- Double#

(+##), (-##), (*##), (/##), (**##) :: Double# -> Double# -> Double#
(+##) = primAdd
(-##) = primSubtract
(*##) = primMultiply
(/##) = primDivide
(**##) = primPower

(==##), (/=##), (<##), (<=##), (>##), (>=##) :: Double# -> Double# -> Int#
x ==## y = fromEnum (x == y)
x /=## y = fromEnum (x /= y)
x <## y = fromEnum (x < y)
x <=## y = fromEnum (x <= y)
x >## y = fromEnum (x > y)
x >=## y = fromEnum (x >= y)

negateDouble#, fabsDouble#, expDouble#, logDouble#, sqrtDouble#, sinDouble# :: Double# -> Double#
negateDouble# = negate
fabsDouble# = abs
expDouble# = exp
logDouble# = log
sqrtDouble# = sqrt
sinDouble# = sin

cosDouble#, tanDouble#, asinDouble#, acosDouble#, atanDouble#, sinhDouble# :: Double# -> Double#
cosDouble# = cos
tanDouble# = tan
asinDouble# = asin
acosDouble# = acos
atanDouble# = atan
sinhDouble# = sinh

coshDouble#, tanhDouble# :: Double# -> Double#
coshDouble# = cosh
tanhDouble# = tanh

int2Double# :: Int# -> Double#
int2Double# = primToFloat

word2Double# :: Word# -> Double#
word2Double# x = fromIntegral (W# x)

double2Int# :: Double# -> Int#
double2Int# = primTruncate

-- Float#

plusFloat#, minusFloat#, timesFloat#, divideFloat#, powerFloat# :: Float# -> Float# -> Float#
plusFloat# x y = primRoundToSingle (x + y)
minusFloat# x y = primRoundToSingle (x - y)
timesFloat# x y = primRoundToSingle (x * y)
divideFloat# x y = primRoundToSingle (x / y)
powerFloat# = primSinglePower

eqFloat#, neFloat#, ltFloat#, leFloat#, gtFloat#, geFloat# :: Float# -> Float# -> Int#
eqFloat# x y = fromEnum (x == y)
neFloat# x y = fromEnum (x /= y)
ltFloat# x y = fromEnum (x < y)
leFloat# x y = fromEnum (x <= y)
gtFloat# x y = fromEnum (x > y)
geFloat# x y = fromEnum (x >= y)

negateFloat#, fabsFloat#, expFloat#, logFloat#, sqrtFloat#, sinFloat#, cosFloat# :: Float# -> Float#
negateFloat# = negate
fabsFloat# = abs
expFloat# = primSingleExp
logFloat# = primSingleLog
sqrtFloat# x = primRoundToSingle (sqrt x)
sinFloat# = primSingleSin
cosFloat# = primSingleCos

tanFloat#, asinFloat#, acosFloat#, atanFloat#, sinhFloat#, coshFloat# :: Float# -> Float#
tanFloat# = primSingleTan
asinFloat# = primSingleAsin
acosFloat# = primSingleAcos
atanFloat# = primSingleAtan
sinhFloat# = primSingleSinh
coshFloat# = primSingleCosh

tanhFloat# :: Float# -> Float#
tanhFloat# = primSingleTanh

int2Float# :: Int# -> Float#
int2Float# = primToSingle

word2Float# :: Word# -> Float#
word2Float# x = case fromIntegral (W# x) of F# result -> result

float2Int# :: Float# -> Int#
float2Int# = primTruncate

float2Double# :: Float# -> Double#
float2Double# x = x

double2Float# :: Double# -> Float#
double2Float# = primRoundToSingle
