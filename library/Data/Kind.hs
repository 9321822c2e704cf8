-- The names of the kinds. The parser knows them wherever a kind is written, so these declarations
-- only give an import something to find.
module Data.Kind (Type, Constraint) where

data Type

data Constraint
