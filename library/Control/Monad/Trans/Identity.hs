{-# LANGUAGE UndecidableInstances #-}

-- The transformer that adds nothing.
module Control.Monad.Trans.Identity (IdentityT (..), mapIdentityT, liftCatch, liftCallCC) where

import Control.Applicative (Alternative)
import Control.Monad (MonadPlus)
import Control.Monad.Fix (MonadFix)
import Control.Monad.IO.Class (MonadIO)
import Control.Monad.Signatures (CallCC, Catch)
import Control.Monad.Trans.Class (MonadTrans (..))
import Lazyc.Core (readApplied, showApplied)

newtype IdentityT m a = IdentityT {runIdentityT :: m a}
  deriving (Functor, Foldable, Traversable, Applicative, Alternative,
            Monad, MonadFail, MonadPlus, MonadFix, MonadIO)

instance MonadTrans IdentityT where
  lift = IdentityT

instance Eq (m a) => Eq (IdentityT m a) where
  IdentityT x == IdentityT y = x == y

instance Ord (m a) => Ord (IdentityT m a) where
  compare (IdentityT x) (IdentityT y) = compare x y

instance Show (m a) => Show (IdentityT m a) where
  showsPrec precedence (IdentityT x) = showApplied "IdentityT" precedence x

instance Read (m a) => Read (IdentityT m a) where
  readsPrec = readApplied "IdentityT" IdentityT

mapIdentityT :: (m a -> n b) -> IdentityT m a -> IdentityT n b
mapIdentityT f (IdentityT action) = IdentityT (f action)

liftCatch :: Catch e m a -> Catch e (IdentityT m) a
liftCatch catch (IdentityT action) handler = IdentityT (catch action (runIdentityT . handler))

liftCallCC :: CallCC m a b -> CallCC (IdentityT m) a b
liftCallCC callCC body = IdentityT (callCC (\exit -> runIdentityT (body (IdentityT . exit))))
