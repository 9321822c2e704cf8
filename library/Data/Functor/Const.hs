{-# LANGUAGE DerivingStrategies #-}

-- The functor that holds no value of its argument's type.
module Data.Functor.Const (Const (..)) where

import Lazyc.Core (IsString, Ix, readApplied, showApplied)

newtype Const a b = Const {getConst :: a}
  deriving (Eq, Ord, Bounded, Ix, Semigroup, Monoid, IsString)
  deriving (Enum, Num, Real, Integral, Fractional)

instance Show a => Show (Const a b) where
  showsPrec precedence (Const x) = showApplied "Const" precedence x

instance Read a => Read (Const a b) where
  readsPrec = readApplied "Const" Const

instance Functor (Const m) where
  fmap _ (Const x) = Const x

instance Foldable (Const m) where
  foldMap _ _ = mempty

instance Traversable (Const m) where
  traverse _ (Const x) = pure (Const x)

instance Monoid m => Applicative (Const m) where
  pure _ = Const mempty
  Const x <*> Const y = Const (x `mappend` y)
