-- Functors.
module Data.Functor (Functor (..), (<$>), ($>), (<&>), void) where

import Lazyc.Core (void)

infixl 4 $>
infixl 1 <&>

($>) :: Functor f => f a -> b -> f b
xs $> y = y <$ xs

(<&>) :: Functor f => f a -> (a -> b) -> f b
xs <&> f = fmap f xs
