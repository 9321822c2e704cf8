-- Integer, Natural and Rational: around each change of representation, and at generated sizes.
import Data.Bits
import Data.Ix
import Data.Ratio
import Numeric.Natural
import Sample

edges :: [Integer]
edges = 0 : [sign * (2 ^ power + step) | power <- [1, 62, 63, 64], step <- [-1, 0], sign <- [1, -1]]

-- Of up to about 130 words, and usually of a few.
generated :: Int -> Integer
generated seed = (if odd seed then negate else id) (foldl push 0 (take size (numbers 65536 seed)))
  where
    size = seed `div` 2 `mod` (if seed `mod` 7 == 0 then 520 else 14)
    push done piece = done * 65536 + toInteger piece

main :: IO ()
main = do
  mapM_ (report . alone) (edges ++ map generated (seeds 40))
  mapM_ report [together a b | a <- edges, b <- edges]
  mapM_ report [together (generated s) (generated (s `div` 3)) | s <- seeds 100]
  mapM_ report [ratios (generated s % 7) (generated (s `div` 5) % 1000) | s <- seeds 20]
  mapM_ report [ratios (a % 4) (b % 3) | a <- [-10, -6, -1, 0, 2, 6], b <- [-1, 0, 5]]
  report ["Integer" =: (reads text :: [(Integer, String)]) | text <- texts]
  report ["Natural" =: (reads text :: [(Natural, String)]) | text <- texts]
  report others

-- The conversions leave out the values at which GHC 9.0.2 is at fault, or depends on -O.
alone :: Integer -> [Result]
alone n =
  [ "show" =: (n, Just n, read (show n) == n)
  , "signs" =: (negate n, abs n, signum n, complement n, popCount n, even n)
  , "narrow" =: (fromInteger n :: Int, fromInteger n :: Word, toInteger (fromInteger n :: Word))
  , "float" =: [(fromInteger n :: Double, fromInteger n :: Float) | abs n `div` 2 ^ 63 /= 1]
  , "encode" =: [(encodeFloat n (-70) :: Double, encodeFloat n (-70) :: Float) | n /= -2 ^ 63]
  , "shift" =: [(shiftL n count, shiftR n count, testBit n count) | count <- [0, 1, 62, 64, 200]]
  , "power" =: (n ^ 3, n ^ 2, n ^ 0)
  , "enum" =: ([n - 1 .. n + 1], take 2 [n, 0 ..], [n, n - 2 .. n - 3], index (n - 4, n) n)
  ]

together :: Integer -> Integer -> [Result]
together a b =
  [ "ring" =: (a + b, a - b, a * b, gcd a b, lcm a b)
  , "order" =: (compare a b, map fromEnum [a == b, a /= b, a < b, a <= b, a > b, a >= b], max a b)
  , "bits" =: (a .&. b, a .|. b, xor a b)
  , "divide" =: (quot a b, rem a b, div a b, mod a b, quotRem a b, divMod a b)
  , "ratio" =: (a % b, fromRational (a % b) :: Double, fromRational (a % b) :: Float)
  ]

ratios :: Rational -> Rational -> [Result]
ratios x y =
  [ "ring" =: (x + y, x - y, x * y, abs x, signum x, compare x y, x >= y, read (show x) == x)
  , "round" =: (properFraction x, truncate x, round x, floor x, ceiling x, fromEnum y)
  , "approximate" =: (approxRational x (1 / 10), approxRational y 0)
  , "enum" =: (take 3 [x, y ..], [x .. x + 1.5])
  , "divide" =: (x / y, y ^^ (-2))
  ]

texts :: [String]
texts =
  ["-5", "- 5", "( -5 )", "--5", "+5", "0x1fg", "0O17", "0x"]
    ++ ["1e3", "1.0", "1.", "007 8", "", "NaN"]

others :: [Result]
others =
  [ "precedence" =: [readsPrec level "-1" :: [(Integer, String)] | level <- [6, 7]]
  , "literals" =: (1.25e-2 :: Rational, 3e25 :: Rational, 0.0 :: Rational, 0xFFFFFFFFFFFFFFFFFF)
  , "read ratio" =: (reads "-6 % 4" :: [(Rational, String)])
  , "read ratio" =: (reads "(-6)%4" :: [(Ratio Int, String)])
  , "negative exponent" =: 2 ^ (-1)
  , "index" =: index (1, 3) (4 :: Integer)
  , "natural" =: (natural 7 - 2, [natural 4, 2 ..], divMod (2 ^ 70) (natural 9))
  , "clear" =: clearBit (natural 7) 1
  , "underflow" =: natural 1 - 2
  , "predecessor" =: pred (natural 0)
  , "tag" =: (toEnum (-1) :: Natural)
  , "too large" =: fromEnum (natural 2 ^ 63)
  , "complement" =: complement (natural 1)
  , "backwards" =: (shift (40 :: Integer) (-2), rotateR (40 :: Integer) 2, rotateL (5 :: Integer) 1)
  ]
  where
    natural = fromInteger :: Integer -> Natural
