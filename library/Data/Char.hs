-- Characters and their Unicode properties. Each test answers for ASCII without a table.
module Data.Char
  ( Char
  , isControl, isSpace, isLower, isUpper, isAlpha, isLetter, isAlphaNum, isPrint
  , isDigit, isOctDigit, isHexDigit, isMark, isNumber, isPunctuation, isSymbol, isSeparator
  , isAscii, isLatin1, isAsciiUpper, isAsciiLower
  , GeneralCategory (..), generalCategory
  , toUpper, toLower, toTitle, digitToInt, intToDigit, ord, chr
  , showLitChar, lexLitChar, readLitChar
  ) where

import Lazyc.Core
  ( Ix, chr, digitToInt, intToDigit, isAlpha, isAlphaNum, isAscii, isAsciiLower, isAsciiUpper
  , isDigit, isHexDigit, isOctDigit, isSpace, ord, primGeneralCategory, primScalar, primToLower
  , primToTitle, primToUpper, readLitChar, scanCharacter, showLitChar, skipEmptyEscapes
  )

data GeneralCategory
  = UppercaseLetter | LowercaseLetter | TitlecaseLetter | ModifierLetter | OtherLetter
  | NonSpacingMark | SpacingCombiningMark | EnclosingMark
  | DecimalNumber | LetterNumber | OtherNumber
  | ConnectorPunctuation | DashPunctuation | OpenPunctuation | ClosePunctuation
  | InitialQuote | FinalQuote | OtherPunctuation
  | MathSymbol | CurrencySymbol | ModifierSymbol | OtherSymbol
  | Space | LineSeparator | ParagraphSeparator
  | Control | Format | Surrogate | PrivateUse | NotAssigned
  deriving (Eq, Ord, Enum, Bounded, Ix, Show, Read)

generalCategory :: Char -> GeneralCategory
generalCategory c = toEnum (primGeneralCategory c)

hasCategoryBetween :: GeneralCategory -> GeneralCategory -> Char -> Bool
hasCategoryBetween low high c = fromEnum low <= category && category <= fromEnum high
  where
    category = primGeneralCategory c

isLatin1 :: Char -> Bool
isLatin1 c = c <= '\xFF'

isControl :: Char -> Bool
isControl c = c < ' ' || (c >= '\DEL' && c <= '\x9F')

isPrint :: Char -> Bool
isPrint c
  | isAscii c = not (isControl c)
  | otherwise = hasCategoryBetween UppercaseLetter Space c

isUpper :: Char -> Bool
isUpper c
  | isAscii c = isAsciiUpper c
  | otherwise = category == fromEnum UppercaseLetter || category == fromEnum TitlecaseLetter
  where
    category = primGeneralCategory c

isLower :: Char -> Bool
isLower c
  | isAscii c = isAsciiLower c
  | otherwise = primGeneralCategory c == fromEnum LowercaseLetter

isLetter :: Char -> Bool
isLetter = isAlpha

isMark :: Char -> Bool
isMark c = not (isAscii c) && hasCategoryBetween NonSpacingMark EnclosingMark c

isNumber :: Char -> Bool
isNumber c
  | isAscii c = isDigit c
  | otherwise = hasCategoryBetween DecimalNumber OtherNumber c

isPunctuation :: Char -> Bool
isPunctuation c
  | isAscii c = c > ' ' && c < '\DEL' && not (isAlphaNum c || isSymbol c)
  | otherwise = hasCategoryBetween ConnectorPunctuation OtherPunctuation c

isSymbol :: Char -> Bool
isSymbol c
  | isAscii c = c `elem` "$+<=>^`|~"
  | otherwise = hasCategoryBetween MathSymbol OtherSymbol c

isSeparator :: Char -> Bool
isSeparator c
  | isAscii c = c == ' '
  | otherwise = hasCategoryBetween Space ParagraphSeparator c

toUpper :: Char -> Char
toUpper c
  | isAsciiLower c = primScalar (ord c - ord 'a' + ord 'A')
  | isAscii c = c
  | otherwise = primToUpper c

toLower :: Char -> Char
toLower c
  | isAsciiUpper c = primScalar (ord c - ord 'A' + ord 'a')
  | isAscii c = c
  | otherwise = primToLower c

toTitle :: Char -> Char
toTitle c = if isAscii c then toUpper c else primToTitle c

-- The first character of a text as it is written, which may be an escape.
lexLitChar :: ReadS String
lexLitChar text = case scanCharacter text of
  Just (_, width) -> [(take width text, skipEmptyEscapes (drop width text))]
  Nothing -> []
