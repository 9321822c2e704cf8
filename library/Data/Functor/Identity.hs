{-# LANGUAGE DerivingStrategies #-}

-- The functor, and monad, that adds nothing.
module Data.Functor.Identity (Identity (..)) where

import Lazyc.Core (Applicative (..), IsString, Ix, readApplied, showApplied)

newtype Identity a = Identity {runIdentity :: a}
  deriving (Eq, Ord, Bounded, Ix, Semigroup, Monoid, IsString, Functor, Foldable, Traversable)
  deriving (Enum, Num, Real, Integral, Fractional, Floating, RealFrac, RealFloat)

instance Show a => Show (Identity a) where
  showsPrec precedence (Identity x) = showApplied "Identity" precedence x

instance Read a => Read (Identity a) where
  readsPrec = readApplied "Identity" Identity

instance Applicative Identity where
  pure = Identity
  Identity f <*> Identity x = Identity (f x)
  liftA2 f (Identity x) (Identity y) = Identity (f x y)

instance Monad Identity where
  Identity x >>= f = f x
