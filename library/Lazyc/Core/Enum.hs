-- Enumerations, bounds and array indices, with their instances for (), Bool, Ordering and Char.
module Lazyc.Core.Enum where

class Bounded a where
  minBound, maxBound :: a

class Enum a where
  succ, pred :: a -> a
  toEnum :: Int -> a
  fromEnum :: a -> Int
  enumFrom :: a -> [a]
  enumFromThen :: a -> a -> [a]
  enumFromTo :: a -> a -> [a]
  enumFromThenTo :: a -> a -> a -> [a]
  succ x = toEnum (fromEnum x + 1)
  pred x = toEnum (fromEnum x - 1)
  enumFrom from = map toEnum [fromEnum from ..]
  enumFromThen from next = map toEnum [fromEnum from, fromEnum next ..]
  enumFromTo from to = map toEnum [fromEnum from .. fromEnum to]
  enumFromThenTo from next to = map toEnum [fromEnum from, fromEnum next .. fromEnum to]

class Ord a => Ix a where
  range :: (a, a) -> [a]
  index :: (a, a) -> a -> Int

  -- Like `index`, for a value that is known to be in range.
  unsafeIndex :: (a, a) -> a -> Int
  inRange :: (a, a) -> a -> Bool
  rangeSize :: (a, a) -> Int

  -- Like `rangeSize`, for a range that is known not to be empty.
  unsafeRangeSize :: (a, a) -> Int
  index limits i = if inRange limits i then unsafeIndex limits i else hopelessIndexError
  unsafeIndex limits i = index limits i
  rangeSize limits@(_, high) = if inRange limits high then unsafeIndex limits high + 1 else 0
  unsafeRangeSize limits@(_, high) = unsafeIndex limits high + 1

boundedEnumFrom :: (Enum a, Bounded a) => a -> [a]
boundedEnumFrom from = enumFromTo from maxBound

boundedEnumFromThen :: (Enum a, Bounded a) => a -> a -> [a]
boundedEnumFromThen from next
  | fromEnum next >= fromEnum from = enumFromThenTo from next maxBound
  | otherwise = enumFromThenTo from next minBound

-- Takes the type and the method, as in "Bool.succ".
badEnumArgument :: String -> a
badEnumArgument method = errorWithoutStackTrace ("Prelude.Enum." ++ method ++ ": bad argument")

hopelessIndexError :: Int
hopelessIndexError = errorWithoutStackTrace "Error in array index"

indexError :: Show a => (a, a) -> a -> String -> b
indexError limits i typeName =
  errorWithoutStackTrace
    ("Ix{" ++ typeName ++ "}.index: Index (" ++ show i ++ ") out of range (" ++ show limits ++ ")")

instance Bounded () where
  minBound = ()
  maxBound = ()

instance Enum () where
  succ _ = badEnumArgument "().succ"
  pred _ = badEnumArgument "().pred"
  toEnum code = if code == 0 then () else badEnumArgument "().toEnum"
  fromEnum () = 0
  enumFrom = boundedEnumFrom
  enumFromThen = boundedEnumFromThen

instance Ix () where
  range ((), ()) = [()]
  unsafeIndex ((), ()) () = 0
  inRange ((), ()) () = True

instance Bounded Bool where
  minBound = False
  maxBound = True

instance Enum Bool where
  succ False = True
  succ True = badEnumArgument "Bool.succ"
  pred False = badEnumArgument "Bool.pred"
  pred True = False
  toEnum 0 = False
  toEnum 1 = True
  toEnum _ = badEnumArgument "Bool.toEnum"
  fromEnum False = 0
  fromEnum True = 1
  enumFrom = boundedEnumFrom
  enumFromThen = boundedEnumFromThen

instance Ix Bool where
  range (low, high) = [low .. high]
  index limits i = if inRange limits i then unsafeIndex limits i else indexError limits i "Bool"
  unsafeIndex (low, _) i = fromEnum i - fromEnum low
  inRange (low, high) i = low <= i && i <= high

instance Enum Ordering where
  succ order = if order == GT then badEnumArgument "Ordering.succ" else toEnum (fromEnum order + 1)
  pred order = if order == LT then badEnumArgument "Ordering.pred" else toEnum (fromEnum order - 1)
  toEnum 0 = LT
  toEnum 1 = EQ
  toEnum 2 = GT
  toEnum _ = badEnumArgument "Ordering.toEnum"
  fromEnum LT = 0
  fromEnum EQ = 1
  fromEnum GT = 2
  enumFrom = boundedEnumFrom
  enumFromThen = boundedEnumFromThen

instance Bounded Char where
  minBound = '\0'
  maxBound = '\x10FFFF'

instance Enum Char where
  succ c = if c == maxBound then badEnumArgument "Char.succ" else primScalar (ord c + 1)
  pred c = if c == minBound then badEnumArgument "Char.pred" else primScalar (ord c - 1)
  toEnum = chr
  fromEnum = primOrd
  enumFrom = boundedEnumFrom
  enumFromThen = boundedEnumFromThen
  enumFromTo from to = charactersFromTo (ord from) (ord to)

charactersFromTo :: Int -> Int -> String
charactersFromTo from to
  | from > to = []
  | otherwise = let !c = primScalar from in c : charactersFromTo (from + 1) to

instance Ix Char where
  range (low, high) = [low .. high]
  index limits i = if inRange limits i then unsafeIndex limits i else indexError limits i "Char"
  unsafeIndex (low, _) i = ord i - ord low
  inRange (low, high) i = low <= i && i <= high
