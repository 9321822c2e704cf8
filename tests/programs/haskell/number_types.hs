-- Each type of number in a list, a strict field and a class, where the strategies lay it out.
import Data.Bits (popCount, rotateL)
import Data.Char (generalCategory, toUpper)
import Data.Int (Int8)
import Data.Ratio ((%))
import Data.Word (Word16)

data Summary a = Summary !a !a deriving (Show)

summarise :: (Num a, Ord a) => [a] -> Summary a
summarise xs = Summary (sum (map (^ 2) xs)) (maximum (map negate xs))

main :: IO ()
main = do
  print (summarise [100, -128 :: Int8], summarise [300, 1 :: Word16], summarise [2 ^ 32, 3 :: Word])
  print (summarise [0.1, 0.2 :: Float], summarise [0.1, 0.2 :: Double], summarise [1 % 3, 0.5])
  print ([n `divMod` d | n <- [-7, minBound :: Int], d <- [2, -3]], maxBound `quotRem` (10 :: Word))
  print (map round [-2.5, 3.5, 1e20 :: Double], map (floor . sin) [4, 1 :: Float] :: [Int8])
  print (popCount (-1 :: Int8), rotateL (0x8001 :: Word16) 4, read "1e23" :: Double)
  print [(c, toUpper c, generalCategory c) | c <- ['\xD800' .. '\xD801'] ++ "\xFF"]
