-- Values from text.
module Text.Read
  ( Read (..), ReadS, reads, read, readParen, lex, readMaybe, readEither
  , module Text.ParserCombinators.ReadPrec
  , Lexeme (..), lexP, parens, readListDefault, readListPrecDefault
  ) where

import Lazyc.Core
  ( Read (..), afterPunctuation, isAlpha, isDigit, isOperatorCharacter, readEither, readListWith
  )
import Text.ParserCombinators.ReadPrec

readMaybe :: Read a => String -> Maybe a
readMaybe text = either (const Nothing) Just (readEither text)

readListDefault :: Read a => ReadS [a]
readListDefault = readPrec_to_S readListPrec minPrec

readListPrecDefault :: Read a => ReadPrec [a]
readListPrecDefault = readS_to_Prec (const (readListWith reads))

-- Allows any number of parentheses, inside which the precedence starts afresh.
parens :: ReadPrec a -> ReadPrec a
parens inner = inner +++ (punctuation '(' *> reset (parens inner) <* punctuation ')')
  where
    punctuation c = readS_to_Prec (\_ text -> [((), rest) | rest <- afterPunctuation c text])

data Lexeme
  = Char Char | String String | Punc String | Ident String | Symbol String | Number Number | EOF
  deriving (Eq, Show)

-- A number as it was written.
newtype Number = Written String
  deriving (Eq, Show)

lexP :: ReadPrec Lexeme
lexP = classify <$> readS_to_Prec (const lex)

classify :: String -> Lexeme
classify [] = EOF
classify token@(c : _)
  | c == '\'' = Char (read token)
  | c == '"' = String (read token)
  | isDigit c = Number (Written token)
  | isAlpha c || c == '_' = Ident token
  | isOperatorCharacter c && token `notElem` reserved = Symbol token
  | otherwise = Punc token
  where
    reserved = words ".. :: = \\ | <- -> @ ~ =>"
