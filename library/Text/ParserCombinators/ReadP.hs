-- Parsers that try all their alternatives side by side, a character at a time. So none goes back,
-- and the shorter parses come out first.
module Text.ParserCombinators.ReadP
  ( ReadP, ReadS, readP_to_S, readS_to_P
  , get, look, (+++), (<++), gather, pfail, eof, satisfy, char, string, munch, munch1, skipSpaces
  , choice, count, between, option, optional, many, many1, skipMany, skipMany1
  , sepBy, sepBy1, endBy, endBy1, chainr, chainl, chainl1, chainr1, manyTill
  ) where

import qualified Control.Applicative as Applicative
import Control.Monad (MonadPlus, ap, guard, replicateM, void)
import Data.Char (isSpace)

infixr 5 +++, <++

-- What a running parser does next.
data Step a
  = Consume (Char -> Step a)
  | Peek (String -> Step a)
  | Yield a (Step a)
  | Stop
  | -- All its remaining results at once, of which there is at least one.
    Finish [(a, String)]

-- A parser is given the steps that follow it, so a sequence costs the same however it is nested.
newtype ReadP a = ReadP (forall r. (a -> Step r) -> Step r)

steps :: ReadP a -> (a -> Step r) -> Step r
steps (ReadP start) = start

instance Functor ReadP where
  fmap f parser = ReadP (\next -> steps parser (next . f))

instance Applicative ReadP where
  pure x = ReadP (\next -> next x)
  (<*>) = ap

instance Monad ReadP where
  parser >>= f = ReadP (\next -> steps parser (\x -> steps (f x) next))

instance MonadFail ReadP where
  fail _ = pfail

instance Applicative.Alternative ReadP where
  empty = pfail
  (<|>) = (+++)

instance MonadPlus ReadP

results :: Step a -> ReadS a
results step input = case step of
  Consume next | c : rest <- input -> results (next c) rest
  Peek next -> results (next input) input
  Yield x next -> (x, input) : results next input
  Finish found -> found
  _ -> []

finish :: [(a, String)] -> Step a
finish found = if null found then Stop else Finish found

-- Runs two parsers in step. Whatever either can yield now comes before anything else.
together :: Step a -> Step a -> Step a
together left right = case (left, right) of
  (Yield x next, _) -> Yield x (together next right)
  (_, Yield x next) -> Yield x (together left next)
  (Stop, _) -> right
  (_, Stop) -> left
  (Consume f, Consume g) -> Consume (\c -> together (f c) (g c))
  (Finish first, Finish second) -> Finish (first ++ second)
  (Finish _, _) -> inTurn
  (_, Finish _) -> inTurn
  _ -> Peek (\input -> together (shown input left) (shown input right))
  where
    inTurn = Peek (\input -> Finish (results left input ++ results right input))
    shown input (Peek next) = next input
    shown _ step = step

readP_to_S :: ReadP a -> ReadS a
readP_to_S parser = results (steps parser (`Yield` Stop))

readS_to_P :: ReadS a -> ReadP a
readS_to_P reader = ReadP $ \next -> Peek $ \input ->
  finish [found | (x, rest) <- reader input, found <- results (next x) rest]

get :: ReadP Char
get = ReadP Consume

look :: ReadP String
look = ReadP Peek

pfail :: ReadP a
pfail = ReadP (const Stop)

(+++) :: ReadP a -> ReadP a -> ReadP a
left +++ right = ReadP (\next -> together (steps left next) (steps right next))

-- The right parser runs only if the left has no result. The left is run ahead to find that out.
(<++) :: ReadP a -> ReadP a -> ReadP a
left <++ right = look >>= ahead 0 (steps left (`Yield` Stop))
  where
    ahead !used step input = case step of
      Consume next | c : rest <- input -> ahead (used + 1) (next c) rest
      Peek next -> ahead used (next input) input
      Yield _ _ -> skip used >> resume step
      Finish _ -> resume step
      _ -> right

-- A parser that is already running, as one that others can follow.
resume :: Step a -> ReadP a
resume start = ReadP (`followedBy` start)
  where
    followedBy next step = case step of
      Consume f -> Consume (followedBy next . f)
      Peek f -> Peek (followedBy next . f)
      Yield x later -> together (next x) (followedBy next later)
      Stop -> Stop
      Finish found -> finish [final | (x, rest) <- found, final <- results (next x) rest]

skip :: Int -> ReadP ()
skip amount = if amount == 0 then return () else get >> skip (amount - 1)

-- Also gives the characters that the parser has consumed.
gather :: ReadP a -> ReadP (String, a)
gather parser = resume (recording [] (steps parser (`Yield` Stop)))
  where
    recording seen step = case step of
      Consume next -> Consume (\c -> recording (c : seen) (next c))
      Peek next -> Peek (recording seen . next)
      Yield x next -> Yield (reverse seen, x) (recording seen next)
      Stop -> Stop
      Finish _ -> errorWithoutStackTrace "do not use readS_to_P in gather!"

eof :: ReadP ()
eof = look >>= \input -> guard (null input)

satisfy :: (Char -> Bool) -> ReadP Char
satisfy wanted = get >>= \c -> if wanted c then return c else pfail

char :: Char -> ReadP Char
char c = satisfy (== c)

string :: String -> ReadP String
string wanted = look >>= match wanted
  where
    match [] _ = return wanted
    match (c : cs) (next : rest) | c == next = get >> match cs rest
    match _ _ = pfail

-- These two take as much as they can, and so have at most one result.
munch, munch1 :: (Char -> Bool) -> ReadP String
munch wanted = look >>= \input ->
  let taken = takeWhile wanted input in taken <$ skip (length taken)
munch1 wanted = (:) <$> satisfy wanted <*> munch wanted

skipSpaces :: ReadP ()
skipSpaces = void (munch isSpace)

choice :: [ReadP a] -> ReadP a
choice = foldr (+++) pfail

count :: Int -> ReadP a -> ReadP [a]
count = replicateM

between :: ReadP open -> ReadP close -> ReadP a -> ReadP a
between open close inner = open *> inner <* close

option :: a -> ReadP a -> ReadP a
option fallback parser = parser +++ return fallback

optional :: ReadP a -> ReadP ()
optional parser = option () (void parser)

many, many1 :: ReadP a -> ReadP [a]
many item = return [] +++ many1 item
many1 item = item >>= \x -> (x :) <$> many item

skipMany, skipMany1 :: ReadP a -> ReadP ()
skipMany item = void (many item)
skipMany1 item = item >> skipMany item

sepBy, sepBy1, endBy, endBy1 :: ReadP a -> ReadP separator -> ReadP [a]
sepBy item separator = option [] (sepBy1 item separator)
sepBy1 item separator = item >>= \x -> (x :) <$> many (separator >> item)
endBy item separator = many (item <* separator)
endBy1 item separator = many1 (item <* separator)

chainr, chainl :: ReadP a -> ReadP (a -> a -> a) -> a -> ReadP a
chainr operand operator fallback = option fallback (chainr1 operand operator)
chainl operand operator fallback = option fallback (chainl1 operand operator)

chainr1, chainl1 :: ReadP a -> ReadP (a -> a -> a) -> ReadP a
chainr1 operand operator =
  operand >>= \left -> option left (operator >>= \f -> f left <$> chainr1 operand operator)
chainl1 operand operator = operand >>= extend
  where
    extend left = option left (operator >>= \f -> operand >>= extend . f left)

manyTill :: ReadP a -> ReadP end -> ReadP [a]
manyTill item end = ([] <$ end) <++ (item >>= \x -> (x :) <$> manyTill item end)
