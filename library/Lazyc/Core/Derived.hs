-- The parts of derived instances that are the same for every type.
module Lazyc.Core.Derived where

-- All that can be done with a value of a type that has no constructors.
noConstructor :: a -> b
noConstructor value = value `seq` errorWithoutStackTrace "a value of an empty type"

-- Enum. These take the name of the type, the position of its last constructor, or both.

badPosition :: Text -> Int -> Int -> a
badPosition name final position =
  enumFailure "toEnum" name $
    "tag (" ++ show position ++ ") is outside of enumeration's range (0," ++ show final ++ ")"

nextConstructor :: Enum a => Text -> Int -> a -> a
nextConstructor name final value
  | fromEnum value == final =
      enumFailure "succ" name "tried to take `succ' of last tag in enumeration"
  | otherwise = toEnum (fromEnum value + 1)

previousConstructor :: Enum a => Text -> a -> a
previousConstructor name value
  | fromEnum value == 0 =
      enumFailure "pred" name "tried to take `pred' of first tag in enumeration"
  | otherwise = toEnum (fromEnum value - 1)

enumFailure :: String -> Text -> String -> a
enumFailure method name reason =
  errorWithoutStackTrace (method ++ "{" ++ unpackTextOnto name ("}: " ++ reason))

constructorsFrom :: Enum a => Int -> a -> [a]
constructorsFrom final from = map toEnum [fromEnum from .. final]

constructorsFromThen :: Enum a => Int -> a -> a -> [a]
constructorsFromThen final from next = map toEnum [fromEnum from, fromEnum next .. limit]
  where
    limit = if fromEnum from > fromEnum next then 0 else final

-- Read. A constructor's reader starts as `readNothing C`, and grows by tokens and fields.

-- Takes a reader for each constructor, with the highest precedence at which it needs no brackets.
readConstructor :: [(Int, ReadS a)] -> Int -> ReadS a
readConstructor readers precedence text = bare ++ enclosed
  where
    bare = [result | (highest, reader) <- readers, precedence <= highest, result <- reader text]
    enclosed =
      [ (value, rest)
      | opened <- afterPunctuation '(' text
      , (value, closing) <- readConstructor readers 0 opened
      , rest <- afterPunctuation ')' closing
      ]

readNothing :: a -> ReadS a
readNothing value text = [(value, text)]

thenToken :: ReadS a -> Text -> ReadS a
thenToken earlier token text =
  [(value, rest) | (value, after) <- earlier text, rest <- afterToken (unpackText token) after]

thenField :: Read a => ReadS (a -> b) -> Int -> ReadS b
thenField earlier precedence text =
  [(build x, rest) | (build, after) <- earlier text, (x, rest) <- readsPrec precedence after]
