-- Equality and order, with their instances for the built-in types other than numbers and tuples.
module Lazyc.Core.Classes where

infix 4 ==, /=, <, <=, >, >=

class Eq a where
  (==), (/=) :: a -> a -> Bool
  x == y = not (x /= y)
  x /= y = not (x == y)

class Eq a => Ord a where
  compare :: a -> a -> Ordering
  (<), (<=), (>), (>=) :: a -> a -> Bool
  max, min :: a -> a -> a
  compare x y
    | x == y = EQ
    | x <= y = LT
    | otherwise = GT
  x < y = case compare x y of
    LT -> True
    _ -> False
  x <= y = case compare x y of
    GT -> False
    _ -> True
  x > y = case compare x y of
    GT -> True
    _ -> False
  x >= y = case compare x y of
    LT -> False
    _ -> True
  max x y = if x <= y then y else x
  min x y = if x <= y then x else y

instance Eq () where
  () == () = True

instance Ord () where
  compare () () = EQ

instance Eq Bool where
  (==) = primEqual
  (/=) = primNotEqual

instance Ord Bool where
  (<) = primLess
  (<=) = primLessOrEqual
  (>) = primGreater
  (>=) = primGreaterOrEqual

instance Eq Char where
  (==) = primEqual
  (/=) = primNotEqual

instance Ord Char where
  (<) = primLess
  (<=) = primLessOrEqual
  (>) = primGreater
  (>=) = primGreaterOrEqual

instance Eq a => Eq [a] where
  [] == [] = True
  (x : xs) == (y : ys) = x == y && xs == ys
  _ == _ = False

instance Ord a => Ord [a] where
  compare [] [] = EQ
  compare [] (_ : _) = LT
  compare (_ : _) [] = GT
  compare (x : xs) (y : ys) = case compare x y of
    EQ -> compare xs ys
    unequal -> unequal
