-- Structures that can be rebuilt while an action is run for each element.
module Data.Traversable
  ( Traversable (..), for, forM, mapAccumL, mapAccumR, fmapDefault, foldMapDefault
  ) where

import Lazyc.Core (Applicative (..))

for :: (Traversable t, Applicative f) => t a -> (a -> f b) -> f (t b)
for xs f = traverse f xs

forM :: (Traversable t, Monad m) => t a -> (a -> m b) -> m (t b)
forM xs f = mapM f xs

mapAccumL :: Traversable t => (s -> a -> (s, b)) -> s -> t a -> (s, t b)
mapAccumL f start xs = runForwards (traverse (\x -> Forwards (`f` x)) xs) start

mapAccumR :: Traversable t => (s -> a -> (s, b)) -> s -> t a -> (s, t b)
mapAccumR f start xs = runBackwards (traverse (\x -> Backwards (`f` x)) xs) start

fmapDefault :: Traversable t => (a -> b) -> t a -> t b
fmapDefault f xs = plainValue (traverse (Plain . f) xs)

foldMapDefault :: (Traversable t, Monoid m) => (a -> m) -> t a -> m
foldMapDefault f xs = summary (traverse (Summary . f) xs)

-- Passes a state lazily from left to right.
newtype Forwards s a = Forwards {runForwards :: s -> (s, a)}

instance Functor (Forwards s) where
  fmap f (Forwards step) = Forwards (mapResult f . step)

instance Applicative (Forwards s) where
  pure x = Forwards (,x)
  liftA2 f (Forwards left) (Forwards right) = Forwards $ \before ->
    let (between, x) = left before
        (after, y) = right between
     in (after, f x y)

-- Passes a state lazily from right to left.
newtype Backwards s a = Backwards {runBackwards :: s -> (s, a)}

instance Functor (Backwards s) where
  fmap f (Backwards step) = Backwards (mapResult f . step)

instance Applicative (Backwards s) where
  pure x = Backwards (,x)
  liftA2 f (Backwards left) (Backwards right) = Backwards $ \before ->
    let (between, y) = right before
        (after, x) = left between
     in (after, f x y)

mapResult :: (a -> b) -> (s, a) -> (s, b)
mapResult f ~(state, x) = (state, f x)

-- These two are Identity and Const without their many instances, which every program that imports
-- Data.List would otherwise have to load.
newtype Plain a = Plain {plainValue :: a}

instance Functor Plain where
  fmap f (Plain x) = Plain (f x)

instance Applicative Plain where
  pure = Plain
  Plain f <*> Plain x = Plain (f x)

newtype Summary m a = Summary {summary :: m}

instance Functor (Summary m) where
  fmap _ (Summary x) = Summary x

instance Monoid m => Applicative (Summary m) where
  pure _ = Summary mempty
  Summary x <*> Summary y = Summary (x `mappend` y)
