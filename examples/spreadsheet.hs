{-# LANGUAGE GeneralizedNewtypeDeriving #-}

-- A spreadsheet: reads lines such as `total = price * (1 + tax)` and prints the value of each cell.
--
-- It shows a parser built from the standard classes, a stack of monad transformers, and one
-- evaluator that runs at two types of number. So it has the higher kinds and the dictionaries that
-- make polymorphism costly in real programs.
module Main (main) where

import Control.Applicative (Alternative (..))
import Control.Monad.Except
import Control.Monad.Reader
import Control.Monad.State.Strict
import Data.Char (isAlpha, isDigit, isSpace)
import Data.List (intercalate)
import Data.Map.Strict (Map)
import qualified Data.Map.Strict as Map
import Data.Ratio (denominator, numerator)

type Name = String

data Formula
  = Constant Rational
  | Cell Name
  | Operation Char Formula Formula

-- Parsing

newtype Parser a = Parser (StateT String Maybe a)
  deriving (Functor, Applicative, Monad, Alternative)

-- | One character that passes a test.
character :: (Char -> Bool) -> Parser Char
character wanted = Parser $ do
  next : rest <- get
  guard (wanted next)
  next <$ put rest

token :: Parser a -> Parser a
token parser = parser <* many (character isSpace)

oneOf :: [Char] -> Parser Char
oneOf symbols = token (character (`elem` symbols))

name :: Parser Name
name = token (some (character isAlpha))

number :: Parser Rational
number = token $ do
  whole <- digits
  fraction <- (character (== '.') *> digits) <|> pure ""
  pure (fromInteger (read (whole ++ fraction)) / 10 ^ length fraction)
  where
    digits = some (character isDigit)

formula :: Parser Formula
formula = chain "+-" (chain "*/" operand)
  where
    operand = Constant <$> number <|> Cell <$> name <|> oneOf "(" *> formula <* oneOf ")"
    chain symbols part = foldl extend <$> part <*> many ((,) <$> oneOf symbols <*> part)
    extend left (symbol, right) = Operation symbol left right

definition :: String -> Maybe (Name, Formula)
definition line = case runStateT parser line of
  Just (result, "") -> Just result
  _ -> Nothing
  where
    Parser parser = (,) <$> name <* oneOf "=" <*> formula

-- Evaluation

data Problem = Missing Name | Circular [Name] | DivisionByZero

-- | The sheet, and the cells that are waiting for the present one.
data Context = Context {sheet :: Map Name Formula, waiting :: [Name]}

-- | The state remembers each cell that has been worked out.
type Evaluation number = ReaderT Context (ExceptT Problem (State (Map Name number)))

evaluate :: (Eq number, Fractional number) => Formula -> Evaluation number number
evaluate (Constant value) = pure (fromRational value)
evaluate (Cell cell) = gets (Map.lookup cell) >>= maybe (workOut cell) pure
evaluate (Operation symbol left right) = do
  x <- evaluate left
  y <- evaluate right
  case symbol of
    '+' -> pure (x + y)
    '-' -> pure (x - y)
    '*' -> pure (x * y)
    _ | y == 0 -> throwError DivisionByZero
      | otherwise -> pure (x / y)

workOut :: (Eq number, Fractional number) => Name -> Evaluation number number
workOut cell = do
  chain <- asks waiting
  when (cell `elem` chain) $ throwError (Circular (reverse (cell : chain)))
  written <- asks (Map.lookup cell . sheet) >>= maybe (throwError (Missing cell)) pure
  value <- local (\context -> context {waiting = cell : chain}) (evaluate written)
  value <$ modify' (Map.insert cell value)

values :: (Eq number, Fractional number) => [(Name, Formula)] -> [Either Problem number]
values cells = evalState (traverse (attempt . fst) cells) Map.empty
  where
    attempt cell = runExceptT (runReaderT (evaluate (Cell cell)) start)
    start = Context (Map.fromList cells) []

-- Printing

explain :: Problem -> String
explain (Missing cell) = "there is no cell " ++ cell
explain (Circular chain) = "a circle: " ++ intercalate " -> " chain
explain DivisionByZero = "a division by zero"

describe :: Either Problem Rational -> Either Problem Double -> String
describe (Left problem) _ = explain problem
describe (Right exact) rounded =
  show (numerator exact) ++ "/" ++ show (denominator exact)
    ++ ", and in floating point " ++ either explain show rounded

main :: IO ()
main = do
  written <- filter (not . all isSpace) . lines <$> getContents
  cells <- forM written $ \line ->
    maybe (fail ("cannot read " ++ show line)) pure (definition line)
  forM_ (zip3 cells (values cells) (values cells)) $ \((cell, _), exact, rounded) ->
    putStrLn (cell ++ ": " ++ describe exact rounded)
