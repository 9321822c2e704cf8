-- A value that stands for a type and holds nothing.
module Data.Proxy (Proxy (Proxy), asProxyTypeOf) where

import Lazyc.Core

asProxyTypeOf :: a -> proxy a -> a
asProxyTypeOf x _ = x

instance Eq (Proxy a) where
  _ == _ = True

instance Ord (Proxy a) where
  compare _ _ = EQ

instance Show (Proxy a) where
  showsPrec _ _ = showString "Proxy"

instance Read (Proxy a) where
  readsPrec _ = readParen False (\text -> [(Proxy, rest) | rest <- afterToken "Proxy" text])

instance Bounded (Proxy a) where
  minBound = Proxy
  maxBound = Proxy

instance Semigroup (Proxy a) where
  _ <> _ = Proxy

instance Monoid (Proxy a) where
  mempty = Proxy

instance Functor Proxy where
  fmap _ _ = Proxy

instance Applicative Proxy where
  pure _ = Proxy
  _ <*> _ = Proxy

instance Monad Proxy where
  _ >>= _ = Proxy

instance Foldable Proxy where
  foldr _ end _ = end

instance Traversable Proxy where
  traverse _ _ = pure Proxy
