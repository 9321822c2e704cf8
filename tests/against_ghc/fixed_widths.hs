{-# LANGUAGE ScopedTypeVariables #-}

-- Int, Word and the sized types, at and around their bounds.
import Data.Bits
import Data.Int
import Data.Ix
import Data.Word
import Sample

main :: IO ()
main = do
  report (survey (0 :: Int) ++ survey (0 :: Word) ++ survey (0 :: Int8) ++ survey (0 :: Word32))
  report
    [ "Int16" =: (maxBound + 1 :: Int16, shiftR (-9) 1 :: Int16, read "65535" :: Int16)
    , "Int32" =: (maxBound * 3 :: Int32, rotateL minBound 1 :: Int32)
    , "Int64" =: (minBound - 1 :: Int64, Just (-3 :: Int64))
    , "Word8" =: (0 - 1 :: Word8, bitReverse8 3, [250, 253 ..] :: [Word8])
    , "Word16" =: (complement 1 :: Word16, byteSwap16 258, bitReverse16 5)
    , "Word64" =: (maxBound `div` 3 :: Word64, byteSwap64 258, bitReverse64 6, byteSwap32 1)
    , "Bool" =: (True .&. False, shiftL True 1, popCount True, countLeadingZeros False)
    , "index" =: index (1, 3) (4 :: Int)
    , "index" =: index (1, 3) (4 :: Word8)
    ]

survey :: forall a. (Bounded a, FiniteBits a, Integral a, Ix a, Read a, Show a) => a -> [Result]
survey _ =
  concatMap alone edges
    ++ concat [together a b | a <- edges, b <- edges]
    ++ ["steps" =: take 4 [a, b .. c] | a <- few, b <- few, c <- few]
    ++ ["tag" =: (toEnum tag :: a) | tag <- [-1, 127, 128, maxBound]]
  where
    few = [minBound, 3, maxBound `div` 2 + 2, maxBound] :: [a]
    edges = [minBound + 1, -7, -1, 0] ++ few

alone :: (FiniteBits a, Integral a, Read a, Show a) => a -> [Result]
alone n =
  [ "show" =: (n, Just n, read (show n) == n, abs n, signum n, negate n, toRational n)
  , "convert" =: (fromIntegral (n `div` 2) :: Double, fromIntegral n :: Float)
  , "real" =: (realToFrac n :: Double)
  , "sized" =: (toIntegralSized n :: Maybe Word8, toIntegralSized n :: Maybe Int)
  , "count" =: (complement n, popCount n, countLeadingZeros n, countTrailingZeros n)
  , "shift" =: [(shift n count, rotate n count) | count <- [-70, -8, -1, 0, 3, 31, 63, 64]]
  , "bit" =: [(testBit n at, complementBit n at, clearBit n at) | at <- [0, 7, 63, 64]]
  , "negative shift" =: shiftL n (-1)
  , "succ" =: succ n
  , "pred" =: pred n
  , "fromEnum" =: fromEnum n
  , "from" =: (take 3 [n ..], take 3 [n, n - 2 ..])
  ]

together :: (Bits a, Integral a, Ix a, Show a) => a -> a -> [Result]
together a b =
  [ "ring" =: (a + b, a - b, a * b, compare a b, a <= b, xor a b, take 3 [a .. b], inRange (a, b) 3)
  , "quotient" =: (quot a b, div a b)
  , "remainder" =: (rem a b, mod a b, snd (quotRem a b), snd (divMod a b))
  , "both" =: (quotRem a b, divMod a b)
  , "gcd" =: gcd a b
  ]
