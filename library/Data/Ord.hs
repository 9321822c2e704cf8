{-# LANGUAGE DerivingStrategies #-}

-- Orders.
module Data.Ord (Ord (..), Ordering (..), comparing, Down (..)) where

import Lazyc.Core (readApplied, showApplied)

comparing :: Ord a => (b -> a) -> b -> b -> Ordering
comparing key x y = compare (key x) (key y)

-- The same values in the opposite order.
newtype Down a = Down {getDown :: a}
  deriving (Eq, Semigroup, Monoid, Functor, Foldable, Traversable)
  deriving (Num, Real, Fractional, Floating, RealFrac, RealFloat)

instance Ord a => Ord (Down a) where
  compare (Down x) (Down y) = compare y x

instance Bounded a => Bounded (Down a) where
  minBound = Down maxBound
  maxBound = Down minBound

instance Show a => Show (Down a) where
  showsPrec precedence (Down x) = showApplied "Down" precedence x

instance Read a => Read (Down a) where
  readsPrec = readApplied "Down" Down

instance Applicative Down where
  pure = Down
  Down f <*> Down x = Down (f x)

instance Monad Down where
  Down x >>= f = f x
