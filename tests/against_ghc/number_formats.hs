-- Numeric and Text.Printf, with every combination of a few flags, widths and precisions.
import Data.Int (Int8)
import Data.Word (Word16)
import Numeric
import Sample
import Text.Printf

main :: IO ()
main = do
  report [show x =: [format places x "" | format <- formats] | x <- floats, places <- precisions]
  report [field =: (printf field n :: String) | field <- fields "dxoc", n <- [0, -42, 97 :: Int]]
  report [field =: (printf field x :: String) | field <- fields "fEg", x <- [-2.5, 1e-2 :: Double]]
  report [field =: (printf field "text" :: String) | field <- fields "s"]
  report [field =: (printf field x :: String) | field <- ["%g", "%.2g", "%v", "%.0f"], x <- floats]
  report (zipWith (=:) (repeat "printf") others)
  report
    [ "bases" =: (showHex 48879 "", showOct 0 "", showInt 12 "!", showIntAtBase 3 ("abc" !!) 11 "")
    , "negative" =: showHex (-1) ""
    , "base" =: showIntAtBase 1 (const 'x') 1 ""
    , "showInt" =: showInt (-1) ""
    , "signed" =: (showSigned showInt 7 (-3) "", readSigned readDec " (-12) x")
    , "unsigned" =: readSigned readHex "f"
    , "read" =: (readOct "178", readDec "x", readHex "aB.", lexDigits "12a", lexDigits "a")
    ]
  where
    formats = [showEFloat, showFFloat, showGFloat, showFFloatAlt, showGFloatAlt]
    precisions = Nothing : map Just [-1, 0, 1, 2, 9]

floats :: [Double]
floats =
  [0, -0.0, 0.5, 1.5, 2.5, 0.125, 0.05, 0.0049, 9.995, 99.99, -123.456, 1e7, 1e21, 1 / 0, 0 / 0]

fields :: String -> [String]
fields letters =
  [ '%' : flags ++ size ++ [letter]
  | letter <- letters
  , flags <- ["", "-", "+0", " ", "#0", "-0", "#"]
  , size <- ["", "7", ".0", "8.3"]
  ]

others :: [String]
others =
  [ printf "%u %x %b %X" (-1 :: Int8) (-1 :: Int8) (5 :: Word16) (2 ^ 70 :: Integer)
  , printf "%hhx %hx %lx %llx" (-1 :: Int) (-1 :: Int) (-1 :: Integer) (-1 :: Int)
  , printf "%#X %#b %i %v %v %v" (255 :: Int) (2 :: Int) (3 :: Int) 'c' "s" (4 :: Integer)
  , printf "%*d|%-*d|%*d|" (4 :: Int) (1 :: Int) (4 :: Int) (2 :: Int) (-4 :: Int) (3 :: Int)
  , printf "%.*f|%.*s|%.f" (2 :: Int) (pi :: Float) (1 :: Int) "ab" (2.7 :: Double)
  , printf "%.*f|%.*s|%.*d" (-1 :: Int) (pi :: Double) (-1 :: Int) "ab" (-1 :: Int) (0 :: Int)
  , printf "%d %5c%%" 'a' 'b'
  , printf "%x" (-1 :: Integer)
  , printf "a%d"
  , printf "a" 'x'
  , printf "a%" 'x'
  , printf "a%s" (1 :: Int)
  , printf "a%d" (1.5 :: Double)
  , printf "a%d" "text"
  ]
