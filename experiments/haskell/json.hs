{-# LANGUAGE FlexibleContexts, FlexibleInstances, FunctionalDependencies #-}

-- Writes records as JSON, splits the text into tokens, parses those, and decodes the records again.
--
-- Measures parser combinators: one Applicative, Alternative and Monad serve two kinds of input. A
-- pair of classes converts the records, through instances for lists, pairs and Maybe.
module Main (main) where

import Control.Applicative (Alternative (..), optional)
import Control.Monad (ap, forM_, liftM, (>=>))
import Data.Char (digitToInt, isAlpha, isDigit, isSpace)
import Data.Foldable (asum, foldl')
import Data.List (intersperse)

class Stream s t | s -> t where
  next :: s -> Maybe (t, s)

-- Text that knows how far it has been read.
data Source = Source !Int String

instance Stream Source Char where
  next (Source _ []) = Nothing
  next (Source offset (c : cs)) = Just (c, Source (offset + 1) cs)

instance Stream [t] t where
  next [] = Nothing
  next (t : ts) = Just (t, ts)

data Reply s a = Failed s | Parsed a s

newtype Parser s a = Parser {run :: s -> Reply s a}

instance Functor (Parser s) where
  fmap = liftM

instance Applicative (Parser s) where
  pure = Parser . Parsed
  (<*>) = ap

instance Monad (Parser s) where
  parser >>= continue = Parser $ \input -> case run parser input of
    Failed at -> Failed at
    Parsed x rest -> run (continue x) rest

instance Alternative (Parser s) where
  empty = Parser Failed
  first <|> second = Parser $ \input -> case run first input of
    Failed _ -> run second input
    parsed -> parsed

item :: Stream s t => (t -> Maybe a) -> Parser s a
item accept = Parser $ \input -> case next input of
  Just (t, rest) | Just x <- accept t -> Parsed x rest
  _ -> Failed input

satisfy :: Stream s t => (t -> Bool) -> Parser s t
satisfy test = item (\t -> if test t then Just t else Nothing)

exactly :: (Stream s t, Eq t) => t -> Parser s t
exactly = satisfy . (==)

separated :: Alternative f => f a -> f b -> f [a]
separated element comma = (:) <$> element <*> many (comma *> element) <|> pure []

parse :: Stream s t => Parser s a -> s -> Either String a
parse parser input = case run parser input of
  Parsed x rest | Nothing <- next rest -> Right x
  _ -> Left "a syntax error"

data Json = Null | Truth Bool | Number Int | Text String | Array [Json] | Object [(String, Json)]
  deriving (Eq)

data Token = Mark Char | Atom Json
  deriving (Eq)

tokens :: Parser Source [Token]
tokens = spaces *> many (token <* spaces)
  where
    spaces = many (satisfy isSpace)
    token = asum [Mark <$> satisfy (`elem` "[]{}:,"), Atom . Text <$> string, Atom . Number <$> number, Atom <$> word]
    string = exactly '"' *> many (exactly '\\' *> item Just <|> satisfy (/= '"')) <* exactly '"'
    number = do
      sign <- optional (exactly '-')
      digits <- some (satisfy isDigit)
      pure (maybe id (const negate) sign (foldl' (\n d -> n * 10 + digitToInt d) 0 digits))
    word = some (satisfy isAlpha) >>= maybe empty pure . (`lookup` [("null", Null), ("true", Truth True), ("false", Truth False)])

json :: Parser [Token] Json
json = item atom <|> Array <$> enclosed '[' ']' json <|> Object <$> enclosed '{' '}' member
  where
    atom token = case token of Atom value -> Just value; _ -> Nothing
    name token = case token of Atom (Text text) -> Just text; _ -> Nothing
    member = (,) <$> item name <* exactly (Mark ':') <*> json
    enclosed open close element = exactly (Mark open) *> separated element (exactly (Mark ',')) <* exactly (Mark close)

render :: Json -> ShowS
render value = case value of
  Null -> showString "null"
  Truth truth -> showString (if truth then "true" else "false")
  Number n -> shows n
  Text text -> shows text
  Array values -> enclosed '[' ']' (map render values)
  Object members -> enclosed '{' '}' [shows key . showString ": " . render x | (key, x) <- members]
  where
    enclosed open close parts = showChar open . foldr (.) id (intersperse (showString ", ") parts) . showChar close

class Coded a where
  encode :: a -> Json
  decode :: Json -> Either String a

instance Coded Int where
  encode = Number
  decode (Number n) = Right n
  decode _ = Left "not a number"

instance Coded Bool where
  encode = Truth
  decode (Truth truth) = Right truth
  decode _ = Left "not a truth value"

instance Coded a => Coded [a] where
  encode = Array . map encode
  decode (Array values) = traverse decode values
  decode _ = Left "not an array"

instance Coded a => Coded (Maybe a) where
  encode = maybe Null encode
  decode Null = Right Nothing
  decode value = Just <$> decode value

instance (Coded a, Coded b) => Coded (a, b) where
  encode (x, y) = Array [encode x, encode y]
  decode (Array [x, y]) = (,) <$> decode x <*> decode y
  decode _ = Left "not a pair"

newtype Name = Name String
  deriving (Eq)

instance Coded Name where
  encode (Name name) = Text name
  decode (Text name) = Right (Name name)
  decode _ = Left "not a string"

data Parcel = Parcel {label :: Name, fragile :: Bool, route :: [(Int, Int)], insured :: Maybe Int, contents :: [Parcel]}
  deriving (Eq)

instance Coded Parcel where
  encode (Parcel l f r i c) =
    Object [("label", encode l), ("fragile", encode f), ("route", encode r), ("insured", encode i), ("contents", encode c)]
  decode (Object members) = Parcel <$> field "label" <*> field "fragile" <*> field "route" <*> field "insured" <*> field "contents"
    where
      field :: Coded a => String -> Either String a
      field key = maybe (Left ("no " ++ key)) decode (lookup key members)
  decode _ = Left "not an object"

parcel :: Int -> Int -> Parcel
parcel depth n =
  Parcel
    { label = Name ("parcel \"" ++ show n ++ "\""),
      fragile = n `mod` 3 == 0,
      route = [(n * stop `mod` 181 - 90, n + stop) | stop <- [1 .. n `mod` 5]],
      insured = if even n then Just (n * 7) else Nothing,
      contents = [parcel (depth - 1) (n * 3 + i) | depth > 0, i <- [1 .. 3]]
    }

main :: IO ()
main = forM_ [1 .. 220] $ \n -> do
  let sent = parcel 4 n
      text = render (encode sent) ""
      received = (parse tokens >=> parse json >=> decode) (Source 0 text)
  print (length text, fmap (== sent) received)
