-- The part of Data.Char that `words`, `show` and `read` need.
--
-- A test answers for ASCII by itself. Beyond that it asks for the character's general category,
-- which is the position of a constructor of Data.Char's GeneralCategory.
module Lazyc.Core.Char where

ord :: Char -> Int
ord = primOrd

chr :: Int -> Char
chr code
  | code >= 0 && code <= 0x10FFFF = primScalar code
  | otherwise = errorWithoutStackTrace ("Prelude.chr: bad argument: " ++ showsPrec 9 code "")

isAscii :: Char -> Bool
isAscii c = c < '\x80'

isAsciiUpper :: Char -> Bool
isAsciiUpper c = c >= 'A' && c <= 'Z'

isAsciiLower :: Char -> Bool
isAsciiLower c = c >= 'a' && c <= 'z'

isDigit :: Char -> Bool
isDigit c = c >= '0' && c <= '9'

isOctDigit :: Char -> Bool
isOctDigit c = c >= '0' && c <= '7'

isHexDigit :: Char -> Bool
isHexDigit c = isDigit c || (c >= 'a' && c <= 'f') || (c >= 'A' && c <= 'F')

-- Category 22 is Space.
isSpace :: Char -> Bool
isSpace c
  | isAscii c = c == ' ' || (c >= '\t' && c <= '\r')
  | otherwise = primGeneralCategory c == 22

-- Categories 0 to 4 are the letters.
isAlpha :: Char -> Bool
isAlpha c
  | isAscii c = isAsciiLower c || isAsciiUpper c
  | otherwise = primGeneralCategory c <= 4

-- Categories 8 to 10 are the numbers.
isAlphaNum :: Char -> Bool
isAlphaNum c
  | isAscii c = isAsciiLower c || isAsciiUpper c || isDigit c
  | otherwise = category <= 4 || (category >= 8 && category <= 10)
  where
    category = primGeneralCategory c

digitToInt :: Char -> Int
digitToInt c
  | isDigit c = ord c - ord '0'
  | c >= 'a' && c <= 'f' = ord c - ord 'a' + 10
  | c >= 'A' && c <= 'F' = ord c - ord 'A' + 10
  | otherwise = errorWithoutStackTrace ("Char.digitToInt: not a digit " ++ show c)

intToDigit :: Int -> Char
intToDigit digit
  | digit >= 0 && digit <= 9 = primScalar (ord '0' + digit)
  | digit >= 10 && digit <= 15 = primScalar (ord 'a' + digit - 10)
  | otherwise = errorWithoutStackTrace ("Char.intToDigit: not a digit " ++ show digit)

-- What an escape calls each character below the space.
controlCharacterNames :: [String]
controlCharacterNames =
  words "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI"
    ++ words "DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US"

-- The letters that stand for the characters from '\a' to '\r' in an escape.
escapeLetters :: String
escapeLetters = "abtnvfr"
