-- The combinators of ReadPrec that need no ReadP. A parser gives a list of all its successes.
module Lazyc.ReadPrec
  ( Prec, minPrec, prec, step, reset, get, look, (+++), (<++), pfail, choice, readS_to_Prec
  ) where

import Lazyc.Core (Alternative (..), MonadPlus, ReadPrec (..))

infixr 5 +++, <++

type Prec = Int

instance Functor ReadPrec where
  fmap f parser = parser >>= \x -> pure (f x)

instance Applicative ReadPrec where
  pure x = ReadPrec (\_ text -> [(x, text)])
  function <*> argument = function >>= \f -> fmap f argument

instance Monad ReadPrec where
  ReadPrec parser >>= next = ReadPrec $ \context text ->
    concat [readPrec_to_S (next x) context rest | (x, rest) <- parser context text]

instance MonadFail ReadPrec where
  fail _ = pfail

instance Alternative ReadPrec where
  empty = pfail
  (<|>) = (+++)

instance MonadPlus ReadPrec

readS_to_Prec :: (Int -> ReadS a) -> ReadPrec a
readS_to_Prec = ReadPrec

minPrec :: Prec
minPrec = 0

-- Runs a parser at the given precedence, unless the context binds more tightly than that.
prec :: Prec -> ReadPrec a -> ReadPrec a
prec own (ReadPrec parser) = ReadPrec $ \context -> if context <= own then parser own else const []

step :: ReadPrec a -> ReadPrec a
step (ReadPrec parser) = ReadPrec (\context -> parser (context + 1))

reset :: ReadPrec a -> ReadPrec a
reset (ReadPrec parser) = ReadPrec (const (parser minPrec))

get :: ReadPrec Char
get = ReadPrec (\_ text -> [(c, rest) | c : rest <- [text]])

look :: ReadPrec String
look = ReadPrec (\_ text -> [(text, text)])

pfail :: ReadPrec a
pfail = ReadPrec (\_ _ -> [])

(+++) :: ReadPrec a -> ReadPrec a -> ReadPrec a
ReadPrec left +++ ReadPrec right =
  ReadPrec (\context text -> left context text ++ right context text)

-- The right parser is tried only if the left one has no success.
(<++) :: ReadPrec a -> ReadPrec a -> ReadPrec a
ReadPrec left <++ ReadPrec right = ReadPrec $ \context text -> case left context text of
  [] -> right context text
  successes -> successes

choice :: [ReadPrec a] -> ReadPrec a
choice = foldr (+++) pfail
