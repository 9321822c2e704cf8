-- Values as text, in the form in which a program would write them.
module Lazyc.Core.Show where

type ShowS = String -> String

class Show a where
  showsPrec :: Int -> a -> ShowS
  show :: a -> String
  showList :: [a] -> ShowS
  showsPrec _ x rest = show x ++ rest
  show x = showsPrec 0 x []
  showList xs rest = showListWith shows xs rest

shows :: Show a => a -> ShowS
shows x rest = showsPrec 0 x rest

showChar :: Char -> ShowS
showChar c rest = c : rest

showString :: String -> ShowS
showString text rest = text ++ rest

showParen :: Bool -> ShowS -> ShowS
showParen needed inner rest = if needed then '(' : inner (')' : rest) else inner rest

showListWith :: (a -> ShowS) -> [a] -> ShowS
showListWith _ [] rest = '[' : ']' : rest
showListWith showItem (x : xs) rest = '[' : showItem x (showLaterItems showItem xs rest)

showLaterItems :: (a -> ShowS) -> [a] -> ShowS
showLaterItems _ [] rest = ']' : rest
showLaterItems showItem (x : xs) rest = ',' : showItem x (showLaterItems showItem xs rest)

-- A name applied to one argument, as in `fromList [1,2]`.
showApplied :: Show a => String -> Int -> a -> ShowS
showApplied name precedence x =
  showParen (precedence > 10) (showString name . showChar ' ' . showsPrec 11 x)

instance Show () where
  showsPrec _ () rest = '(' : ')' : rest

instance Show Bool where
  showsPrec _ False rest = "False" ++ rest
  showsPrec _ True rest = "True" ++ rest

instance Show a => Show [a] where
  showsPrec _ xs rest = showList xs rest

instance Show Char where
  showsPrec _ '\'' rest = "'\\''" ++ rest
  showsPrec _ c rest = '\'' : showLitChar c ('\'' : rest)
  showList text rest = '"' : showLitString text ('"' : rest)

showLitString :: String -> ShowS
showLitString [] rest = rest
showLitString ('"' : text) rest = '\\' : '"' : showLitString text rest
showLitString (c : text) rest = showLitChar c (showLitString text rest)

showLitChar :: Char -> ShowS
showLitChar c rest
  | c >= ' ' && c < '\DEL' && c /= '\\' = c : rest
  | otherwise = '\\' : showEscape c rest

-- What follows the backslash.
showEscape :: Char -> ShowS
showEscape c rest
  | c == '\\' = c : rest
  | c > '\DEL' = shows (ord c) (separateEscape isDigit rest)
  | c == '\DEL' = "DEL" ++ rest
  | c >= '\a' && c <= '\r' = escapeLetters !! (ord c - ord '\a') : rest
  | c == '\SO' = "SO" ++ separateEscape (== 'H') rest
  | otherwise = controlCharacterNames !! ord c ++ rest

-- Puts the empty escape before a character that would otherwise be read as part of the last one.
separateEscape :: (Char -> Bool) -> ShowS
separateEscape continues rest@(c : _) | continues c = '\\' : '&' : rest
separateEscape _ rest = rest
