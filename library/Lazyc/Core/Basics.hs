{-# LANGUAGE FunctionalDependencies #-}

-- Truth values, functions, pairs, Maybe and Either, and the passage between Text and String.
module Lazyc.Core.Basics where

infixr 9 .
infixr 5 :|
infixr 3 &&
infixr 2 ||
infixr 0 $, $!, `seq`

type String = [Char]

data Maybe a = Nothing | Just a
  deriving (Eq, Ord, Show, Read)

data Either a b = Left a | Right b
  deriving (Eq, Ord, Show, Read)

data Ordering = LT | EQ | GT
  deriving (Eq, Ord, Bounded, Ix, Show, Read)

data NonEmpty a = a :| [a]
  deriving (Eq, Ord, Show, Read)

-- Truth values

(&&) :: Bool -> Bool -> Bool
(&&) = primAnd

(||) :: Bool -> Bool -> Bool
(||) = primOr

not :: Bool -> Bool
not True = False
not False = True

otherwise :: Bool
otherwise = True

-- Functions

id :: a -> a
id x = x

const :: a -> b -> a
const x _ = x

asTypeOf :: a -> a -> a
asTypeOf x _ = x

(.) :: (b -> c) -> (a -> b) -> a -> c
(.) f g x = f (g x)

flip :: (a -> b -> c) -> b -> a -> c
flip f x y = f y x

($) :: (a -> b) -> a -> b
f $ x = f x

($!) :: (a -> b) -> a -> b
f $! x = x `seq` f x

seq :: a -> b -> b
seq = primSeq

until :: (a -> Bool) -> (a -> a) -> a -> a
until done step x = if done x then x else until done step (step x)

-- Pairs

fst :: (a, b) -> a
fst (x, _) = x

snd :: (a, b) -> b
snd (_, y) = y

curry :: ((a, b) -> c) -> a -> b -> c
curry f x y = f (x, y)

uncurry :: (a -> b -> c) -> (a, b) -> c
uncurry f pair = f (fst pair) (snd pair)

-- Maybe and Either

maybe :: b -> (a -> b) -> Maybe a -> b
maybe absent _ Nothing = absent
maybe _ present (Just x) = present x

fromMaybe :: a -> Maybe a -> a
fromMaybe absent Nothing = absent
fromMaybe _ (Just x) = x

either :: (a -> c) -> (b -> c) -> Either a b -> c
either onLeft _ (Left x) = onLeft x
either _ onRight (Right y) = onRight y

-- Text, which is how the compiler holds a string literal: as the bytes of its UTF-8.

class IsString a where
  fromString :: String -> a

-- The instance is for every list, so that a list of unknown elements is found to be a string.
instance OnlyChar a => IsString [a] where
  fromString = asCharacters

class OnlyChar a | -> a where
  asCharacters :: String -> [a]

instance OnlyChar Char where
  asCharacters text = text

packText :: String -> Text
packText text = primPackArray (primFill (listLength text) text)

unpackText :: Text -> String
unpackText text = if primByteCount text == 0 then [] else unpackTextFrom text 0 []

unpackTextOnto :: Text -> String -> String
unpackTextOnto text rest = unpackTextFrom text 0 rest

-- A literal is short, so fusing it with its consumer would cost a loop of code and save next to
-- nothing. The cells come sixteen bytes at a time, so that few of them need a thunk.
unpackTextFrom :: Text -> Int -> String -> String
{-# NOINLINE unpackTextFrom #-}
unpackTextFrom !text !offset rest
  | next >= size = unpackBackwards text offset (size - 1) rest
  | otherwise = unpackBackwards text offset (next - 1) (unpackTextFrom text next rest)
  where
    !size = primByteCount text
    !next = offset + 16

-- The characters whose first bytes lie from `first` to `offset`, and then `later`.
unpackBackwards :: Text -> Int -> Int -> String -> String
unpackBackwards !text !first !offset later
  | offset < first = later
  | otherwise = case primByte text offset of
      byte
        | byte < 0x80 -> prepend byte
        | byte < 0xC0 -> unpackBackwards text first (offset - 1) later
        | otherwise -> prepend (codePointAt text offset)
  where
    prepend code = let !c = primScalar code in unpackBackwards text first (offset - 1) (c : later)

-- The first byte of a sequence says how many follow it, and each of those adds six bits.
codePointAt :: Text -> Int -> Int
codePointAt text offset
  | lead < 0x80 = lead
  | lead < 0xE0 = continueCodePoint text (offset + 1) 1 (lead - 0xC0)
  | lead < 0xF0 = continueCodePoint text (offset + 1) 2 (lead - 0xE0)
  | otherwise = continueCodePoint text (offset + 1) 3 (lead - 0xF0)
  where
    !lead = primByte text offset

continueCodePoint :: Text -> Int -> Int -> Int -> Int
continueCodePoint !text !offset !count !bits
  | count == 0 = bits
  | otherwise =
      continueCodePoint text (offset + 1) (count - 1) (bits * 64 + primByte text offset - 0x80)
