{-# LANGUAGE FunctionalDependencies #-}
{-# LANGUAGE UndecidableInstances #-}

-- Formatting in the style of C, with any number of arguments.
--
-- Each argument is turned at once into the two functions that know its type, so the list of
-- arguments needs no existential type.
module Text.Printf
  ( printf
  , hPrintf
  , PrintfType
  , HPrintfType
  , PrintfArg (..)
  , IsChar (..)
  , FieldFormatter
  , FieldFormat (..)
  , FormatAdjustment (..)
  , FormatSign (..)
  , ModifierParser
  , FormatParse (..)
  , vFmt
  , formatString
  , formatChar
  , formatInt
  , formatInteger
  , formatRealFloat
  , errorBadFormat
  , errorShortFormat
  , errorMissingArgument
  , errorBadArgument
  , perror
  ) where

import Data.Char (chr, intToDigit, isDigit, isUpper, ord, toLower, toUpper)
import Data.Int (Int16, Int32, Int64, Int8)
import Data.List (stripPrefix)
import Data.Maybe (fromMaybe, isNothing)
import Data.Word (Word16, Word32, Word64, Word8)
import Numeric (showEFloat, showFFloat, showFFloatAlt, showGFloat, showGFloatAlt, showIntAtBase)
import Numeric.Natural (Natural)
import System.IO (Handle, hPutStr)

printf :: PrintfType r => String -> r
printf format = gather format []

hPrintf :: HPrintfType r => Handle -> String -> r
hPrintf handle format = gatherFor handle format []

data Argument = Argument ModifierParser FieldFormatter

argument :: PrintfArg a => a -> Argument
argument x = Argument (parseFormat x) (formatArg x)

-- These two are given the arguments so far, the last one first.
class PrintfType r where
  gather :: String -> [Argument] -> r

class HPrintfType r where
  gatherFor :: Handle -> String -> [Argument] -> r

-- It makes its two types equal, so an action whose result is ignored is still known to give ().
class Same a b | a -> b, b -> a where
  same :: a -> b

instance Same a a where
  same x = x

instance IsChar c => PrintfType [c] where
  gather format earlier = map fromChar (render format (reverse earlier))

instance Same () a => PrintfType (IO a) where
  gather format earlier = fmap same (putStr (render format (reverse earlier)))

instance (PrintfArg a, PrintfType r) => PrintfType (a -> r) where
  gather format earlier x = gather format (argument x : earlier)

instance Same () a => HPrintfType (IO a) where
  gatherFor handle format earlier = fmap same (hPutStr handle (render format (reverse earlier)))

instance (PrintfArg a, HPrintfType r) => HPrintfType (a -> r) where
  gatherFor handle format earlier x = gatherFor handle format (argument x : earlier)

class IsChar c where
  toChar :: c -> Char
  fromChar :: Char -> c

instance IsChar Char where
  toChar c = c
  fromChar c = c

-- What a field asks for

data FormatAdjustment = LeftAdjust | ZeroPad

data FormatSign = SignPlus | SignSpace

data FieldFormat = FieldFormat
  { fmtWidth :: Maybe Int
  , fmtPrecision :: Maybe Int
  , fmtAdjust :: Maybe FormatAdjustment
  , fmtSign :: Maybe FormatSign
  , fmtAlternate :: Bool
  , fmtModifiers :: String
  , fmtChar :: Char
  }

data FormatParse = FormatParse {fpModifiers :: String, fpChar :: Char, fpRest :: String}

type FieldFormatter = FieldFormat -> ShowS

-- Reads the end of a field, from after its precision.
type ModifierParser = String -> FormatParse

render :: String -> [Argument] -> String
render [] [] = []
render [] _ = perror "formatting string ended prematurely"
render ('%' : '%' : format) arguments = '%' : render format arguments
render ('%' : _) [] = errorMissingArgument
render ('%' : format) arguments = renderField format arguments
render (c : format) arguments = c : render format arguments

-- From after the percent sign: flags, a width, a precision, and what the argument's type reads.
renderField :: String -> [Argument] -> String
renderField format arguments = case remaining of
  [] -> errorMissingArgument
  Argument parse formatter : others -> case parse afterPrecision of
    FormatParse modifiers letter rest -> formatter (field modifiers letter) (render rest others)
  where
    (flags, afterFlags) = span (`elem` "-+ 0#") format
    (width, afterWidth, unused) = readCount afterFlags arguments
    (precision, afterPrecision, remaining) = case afterWidth of
      '.' : text -> case readCount text unused of
        (count, rest, others) -> (Just (fromMaybe 0 count), rest, others)
      _ -> (Nothing, afterWidth, unused)
    field = FieldFormat (fmap abs width) precision adjustment sign ('#' `elem` flags)
    adjustment
      | '-' `elem` flags || any (< 0) width = Just LeftAdjust
      | '0' `elem` flags = Just ZeroPad
      | otherwise = Nothing
    sign
      | '+' `elem` flags = Just SignPlus
      | ' ' `elem` flags = Just SignSpace
      | otherwise = Nothing

-- A width or a precision, which a star takes from the arguments.
readCount :: String -> [Argument] -> (Maybe Int, String, [Argument])
readCount ('*' : _) [] = errorMissingArgument
readCount ('*' : rest) (Argument _ formatter : others) =
  (Just (decimal (formatter plain "")), rest, others)
  where
    plain = FieldFormat Nothing Nothing Nothing Nothing False "" 'd'
readCount text arguments = case span isDigit text of
  ([], _) -> (Nothing, text, arguments)
  (digits, rest) -> (Just (decimal digits), rest, arguments)

decimal :: String -> Int
decimal ('-' : digits) = negate (decimal digits)
decimal digits = foldl (\value digit -> 10 * value + ord digit - ord '0') 0 digits

-- The types of arguments

class PrintfArg a where
  formatArg :: a -> FieldFormatter
  parseFormat :: a -> ModifierParser
  parseFormat _ = parseLetter ""

parseLetter :: String -> ModifierParser
parseLetter _ [] = errorShortFormat
parseLetter modifiers (letter : rest) = FormatParse modifiers letter rest

-- The modifiers that give a whole number a size, with their bits. The longer ones come first.
sizes :: [(String, Int)]
sizes = [("hh", 8), ("h", 16), ("ll", 64), ("l", 32), ("L", 64)]

parseSize :: a -> ModifierParser
parseSize _ text = case [(size, rest) | (size, _) <- sizes, Just rest <- [stripPrefix size text]] of
  (size, rest) : _ -> parseLetter size rest
  [] -> parseLetter "" text

instance PrintfArg Char where
  formatArg = formatChar
  parseFormat = parseSize

instance IsChar c => PrintfArg [c] where
  formatArg = formatString

instance PrintfArg Float where
  formatArg = formatRealFloat

instance PrintfArg Double where
  formatArg = formatRealFloat

instance PrintfArg Integer where
  formatArg = formatInteger
  parseFormat = parseSize

instance PrintfArg Natural where
  formatArg n = formatInteger (toInteger n)
  parseFormat = parseSize

instance PrintfArg Int where
  formatArg = formatInt
  parseFormat = parseSize

instance PrintfArg Int8 where
  formatArg = formatInt
  parseFormat = parseSize

instance PrintfArg Int16 where
  formatArg = formatInt
  parseFormat = parseSize

instance PrintfArg Int32 where
  formatArg = formatInt
  parseFormat = parseSize

instance PrintfArg Int64 where
  formatArg = formatInt
  parseFormat = parseSize

instance PrintfArg Word where
  formatArg = formatInt
  parseFormat = parseSize

instance PrintfArg Word8 where
  formatArg = formatInt
  parseFormat = parseSize

instance PrintfArg Word16 where
  formatArg = formatInt
  parseFormat = parseSize

instance PrintfArg Word32 where
  formatArg = formatInt
  parseFormat = parseSize

instance PrintfArg Word64 where
  formatArg = formatInt
  parseFormat = parseSize

-- Formatters

-- Gives the letter `v` the meaning of another.
vFmt :: Char -> FieldFormat -> FieldFormat
vFmt letter field = if fmtChar field == 'v' then field {fmtChar = letter} else field

formatString :: IsChar c => [c] -> FieldFormatter
formatString text field = case fmtChar (vFmt 's' field) of
  's' -> pad field "" (map toChar (maybe text (`take` text) (fmtPrecision field)))
  letter -> errorBadFormat letter

formatChar :: Char -> FieldFormatter
formatChar c field = formatWhole (Just 0) (toInteger (ord c)) (vFmt 'c' field)

formatInt :: (Integral a, Bounded a) => a -> FieldFormatter
formatInt n = formatWhole (Just (-2 * toInteger (minBound `asTypeOf` n))) (toInteger n)

formatInteger :: Integer -> FieldFormatter
formatInteger = formatWhole Nothing

-- Takes what a negative number wraps around at, when it is written without a sign.
formatWhole :: Maybe Integer -> Integer -> FieldFormatter
formatWhole modulus n field = case fmtChar (vFmt 'd' field) of
  'd' -> signed
  'i' -> signed
  'u' -> unsigned 10 "" id
  'x' -> unsigned 16 "0x" id
  'X' -> unsigned 16 "0X" toUpper
  'o' -> unsigned 8 "0" id
  'b' -> unsigned 2 "0b" id
  'c' -> character
  letter -> errorBadFormat letter
  where
    signed = padDigits (signFor field (n < 0)) (show (abs n))
    unsigned base prefix adjustCase =
      padDigits
        (if fmtAlternate field && n /= 0 then prefix else "")
        (showIntAtBase base (adjustCase . intToDigit) wrapped "")
    wrapped = case (lookup (fmtModifiers field) sizes, modulus) of
      _ | n >= 0 -> n
      (Just bits, _) -> n + 2 ^ bits
      (_, Just limit) -> n + limit
      _ -> errorBadArgument
    -- A precision is the least number of digits, and then the width is not filled with zeros.
    padDigits prefix digits = case (fmtPrecision field, fmtAdjust field) of
      (Nothing, _) -> pad field prefix digits
      (Just count, Just ZeroPad) -> pad field {fmtAdjust = Nothing} prefix (atLeast count digits)
      (Just count, _) -> pad field prefix (atLeast count digits)
    atLeast 0 "0" = ""
    atLeast count digits = replicate (count - length digits) '0' ++ digits
    character
      | isCodePoint && isNothing (fmtPrecision field) && null (fmtModifiers field) =
          pad field "" [chr (fromInteger n)]
      | otherwise = perror "illegal char conversion"
    isCodePoint = n >= 0 && n <= toInteger (ord maxBound)

formatRealFloat :: RealFloat a => a -> FieldFormatter
formatRealFloat x field = case map adjustCase (showIt (fmtPrecision field) x "") of
  '-' : digits -> pad field (signFor field True) digits
  digits -> pad field (signFor field False) digits
  where
    letter = fmtChar (vFmt 'g' field)
    adjustCase = if isUpper letter then toUpper else id
    showIt = case toLower letter of
      'e' -> showEFloat
      'f' -> if fmtAlternate field then showFFloatAlt else showFFloat
      'g' -> if fmtAlternate field then showGFloatAlt else showGFloat
      _ -> errorBadFormat letter

signFor :: FieldFormat -> Bool -> String
signFor _ True = "-"
signFor field False = case fmtSign field of
  Just SignPlus -> "+"
  Just SignSpace -> " "
  Nothing -> ""

-- Fills the field's width. Zeros go between the prefix and the body.
pad :: FieldFormat -> String -> String -> ShowS
pad field prefix body rest = case fmtAdjust field of
  Just LeftAdjust -> prefix ++ body ++ filling ' ' ++ rest
  Just ZeroPad -> prefix ++ filling '0' ++ body ++ rest
  Nothing -> filling ' ' ++ prefix ++ body ++ rest
  where
    filling c = case fmtWidth field of
      Just width -> replicate (width - length prefix - length body) c
      Nothing -> ""

perror :: String -> a
perror message = errorWithoutStackTrace ("printf: " ++ message)

errorBadFormat :: Char -> a
errorBadFormat letter = perror ("bad formatting char " ++ show letter)

errorShortFormat, errorMissingArgument, errorBadArgument :: a
errorShortFormat = perror "formatting string ended prematurely"
errorMissingArgument = perror "argument list ended prematurely"
errorBadArgument = perror "bad argument"
