-- Monads, and the loops and combinators that work for any of them.
module Control.Monad
  ( Functor (..), Monad (..), MonadFail (..), MonadPlus (..)
  , mapM, mapM_, forM, forM_, sequence, sequence_, (=<<), (>=>), (<=<), forever, void
  , join, msum, mfilter, filterM, mapAndUnzipM, zipWithM, zipWithM_, foldM, foldM_
  , replicateM, replicateM_, guard, when, unless
  , liftM, liftM2, liftM3, liftM4, liftM5, ap, (<$!>)
  ) where

import Data.Foldable (foldlM, msum)
import Data.Traversable (forM)
import Lazyc.Core (Alternative (..), Applicative (..), MonadPlus (..), forM_, unless, void, when)

infixl 4 <$!>
infixr 1 >=>, <=<

(>=>) :: Monad m => (a -> m b) -> (b -> m c) -> a -> m c
(>=>) f g x = f x >>= g

(<=<) :: Monad m => (b -> m c) -> (a -> m b) -> a -> m c
(<=<) g f x = f x >>= g

join :: Monad m => m (m a) -> m a
join nested = nested >>= id

forever :: Applicative f => f a -> f b
forever action = let loop = action *> loop in loop

guard :: Alternative f => Bool -> f ()
guard condition = if condition then pure () else empty

mfilter :: MonadPlus m => (a -> Bool) -> m a -> m a
mfilter keep action = action >>= \x -> if keep x then return x else mzero

filterM :: Applicative m => (a -> m Bool) -> [a] -> m [a]
filterM _ [] = pure []
filterM keep (x : xs) =
  liftA2 (\kept rest -> if kept then x : rest else rest) (keep x) (filterM keep xs)

mapAndUnzipM :: Applicative m => (a -> m (b, c)) -> [a] -> m ([b], [c])
mapAndUnzipM f xs = unzip <$> traverse f xs

zipWithM :: Applicative m => (a -> b -> m c) -> [a] -> [b] -> m [c]
zipWithM f (x : xs) (y : ys) = liftA2 (:) (f x y) (zipWithM f xs ys)
zipWithM _ _ _ = pure []

zipWithM_ :: Applicative m => (a -> b -> m c) -> [a] -> [b] -> m ()
zipWithM_ f (x : xs) (y : ys) = f x y *> zipWithM_ f xs ys
zipWithM_ _ _ _ = pure ()

foldM :: (Foldable t, Monad m) => (b -> a -> m b) -> b -> t a -> m b
foldM = foldlM

foldM_ :: (Foldable t, Monad m) => (b -> a -> m b) -> b -> t a -> m ()
foldM_ f start xs = void (foldlM f start xs)

replicateM :: Applicative m => Int -> m a -> m [a]
replicateM count action
  | count <= 0 = pure []
  | otherwise = liftA2 (:) action (replicateM (count - 1) action)

replicateM_ :: Applicative m => Int -> m a -> m ()
replicateM_ count action
  | count <= 0 = pure ()
  | otherwise = action *> replicateM_ (count - 1) action

-- These use only `>>=` and `return`, so that a monad's Functor and Applicative may be made of them.

liftM :: Monad m => (a1 -> r) -> m a1 -> m r
liftM f action = action >>= \x -> return (f x)

liftM2 :: Monad m => (a1 -> a2 -> r) -> m a1 -> m a2 -> m r
liftM2 f first second = first >>= \x -> liftM (f x) second

liftM3 :: Monad m => (a1 -> a2 -> a3 -> r) -> m a1 -> m a2 -> m a3 -> m r
liftM3 f first second third = first >>= \x -> liftM2 (f x) second third

liftM4 :: Monad m => (a1 -> a2 -> a3 -> a4 -> r) -> m a1 -> m a2 -> m a3 -> m a4 -> m r
liftM4 f first second third fourth = first >>= \x -> liftM3 (f x) second third fourth

liftM5 ::
  Monad m => (a1 -> a2 -> a3 -> a4 -> a5 -> r) -> m a1 -> m a2 -> m a3 -> m a4 -> m a5 -> m r
liftM5 f first second third fourth fifth = first >>= \x -> liftM4 (f x) second third fourth fifth

ap :: Monad m => m (a -> b) -> m a -> m b
ap function argument = function >>= \f -> liftM f argument

(<$!>) :: Monad m => (a -> b) -> m a -> m b
f <$!> action = action >>= \x -> return $! f x
