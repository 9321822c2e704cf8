-- Actions that can read a fixed environment.
module Control.Monad.Trans.Reader
  ( Reader, reader, runReader, mapReader, withReader
  , ReaderT (..), mapReaderT, withReaderT, ask, local, asks, liftCallCC, liftCatch
  ) where

import Control.Applicative (Alternative (..), liftA2)
import Control.Monad (MonadPlus (..))
import Control.Monad.Fix (MonadFix (..))
import Control.Monad.IO.Class (MonadIO (..))
import Control.Monad.Signatures (CallCC, Catch)
import Control.Monad.Trans.Class (MonadTrans (..))
import Data.Functor.Identity (Identity (..))

newtype ReaderT r m a = ReaderT {runReaderT :: r -> m a}

type Reader r = ReaderT r Identity

instance Functor m => Functor (ReaderT r m) where
  fmap f = mapReaderT (fmap f)
  (<$) x = mapReaderT (x <$)

instance Applicative m => Applicative (ReaderT r m) where
  pure x = ReaderT (\_ -> pure x)
  (<*>) = sharing (<*>)
  (*>) = sharing (*>)
  (<*) = sharing (<*)
  liftA2 f = sharing (liftA2 f)

instance Monad m => Monad (ReaderT r m) where
  ReaderT action >>= next = ReaderT $ \environment ->
    action environment >>= \x -> runReaderT (next x) environment
  (>>) = sharing (>>)

instance MonadFail m => MonadFail (ReaderT r m) where
  fail message = lift (fail message)

instance Alternative m => Alternative (ReaderT r m) where
  empty = ReaderT (const empty)
  (<|>) = sharing (<|>)

instance MonadPlus m => MonadPlus (ReaderT r m) where
  mzero = lift mzero
  mplus = sharing mplus

instance MonadFix m => MonadFix (ReaderT r m) where
  mfix f = ReaderT (\environment -> mfix (\x -> runReaderT (f x) environment))

instance MonadTrans (ReaderT r) where
  lift action = ReaderT (const action)

instance MonadIO m => MonadIO (ReaderT r m) where
  liftIO action = lift (liftIO action)

-- Combines two actions that get the same environment.
sharing :: (m a -> m b -> m c) -> ReaderT r m a -> ReaderT r m b -> ReaderT r m c
sharing combine (ReaderT first) (ReaderT second) =
  ReaderT (\environment -> combine (first environment) (second environment))

mapReaderT :: (m a -> n b) -> ReaderT r m a -> ReaderT r n b
mapReaderT f (ReaderT action) = ReaderT (f . action)

withReaderT :: (r' -> r) -> ReaderT r m a -> ReaderT r' m a
withReaderT change (ReaderT action) = ReaderT (action . change)

runReader :: Reader r a -> r -> a
runReader (ReaderT action) environment = runIdentity (action environment)

mapReader :: (a -> b) -> Reader r a -> Reader r b
mapReader = fmap

withReader :: (r' -> r) -> Reader r a -> Reader r' a
withReader = withReaderT

reader :: Monad m => (r -> a) -> ReaderT r m a
reader f = ReaderT (return . f)

ask :: Monad m => ReaderT r m r
ask = ReaderT return

asks :: Monad m => (r -> a) -> ReaderT r m a
asks = reader

local :: (r -> r) -> ReaderT r m a -> ReaderT r m a
local = withReaderT

liftCallCC :: CallCC m a b -> CallCC (ReaderT r m) a b
liftCallCC callCC body = ReaderT $ \environment ->
  callCC (\exit -> runReaderT (body (ReaderT . const . exit)) environment)

liftCatch :: Catch e m a -> Catch e (ReaderT r m) a
liftCatch catch (ReaderT action) handler = ReaderT $ \environment ->
  catch (action environment) (\exception -> runReaderT (handler exception) environment)
