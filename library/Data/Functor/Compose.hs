{-# LANGUAGE UndecidableInstances #-}

-- One functor inside another.
module Data.Functor.Compose (Compose (..)) where

import Lazyc.Core (Alternative (..), Applicative (..), readApplied, showApplied)

infixr 9 `Compose`

newtype Compose f g a = Compose {getCompose :: f (g a)}

instance Eq (f (g a)) => Eq (Compose f g a) where
  Compose x == Compose y = x == y

instance Ord (f (g a)) => Ord (Compose f g a) where
  compare (Compose x) (Compose y) = compare x y

instance Show (f (g a)) => Show (Compose f g a) where
  showsPrec precedence (Compose x) = showApplied "Compose" precedence x

instance Read (f (g a)) => Read (Compose f g a) where
  readsPrec = readApplied "Compose" Compose

instance (Functor f, Functor g) => Functor (Compose f g) where
  fmap f (Compose xs) = Compose (fmap (fmap f) xs)

instance (Foldable f, Foldable g) => Foldable (Compose f g) where
  foldMap f (Compose xs) = foldMap (foldMap f) xs

instance (Traversable f, Traversable g) => Traversable (Compose f g) where
  traverse f (Compose xs) = Compose <$> traverse (traverse f) xs

instance (Applicative f, Applicative g) => Applicative (Compose f g) where
  pure x = Compose (pure (pure x))
  Compose fs <*> Compose xs = Compose (liftA2 (<*>) fs xs)
  liftA2 f (Compose xs) (Compose ys) = Compose (liftA2 (liftA2 f) xs ys)

instance (Alternative f, Applicative g) => Alternative (Compose f g) where
  empty = Compose empty
  Compose xs <|> Compose ys = Compose (xs <|> ys)
