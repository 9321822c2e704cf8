{-# LANGUAGE FunctionalDependencies, UndecidableInstances #-}

-- Monads that have an output, however deep in a stack of transformers.
module Control.Monad.Writer.Class (MonadWriter (..), listens, censor) where

import Control.Monad.Trans.Class (lift)
import qualified Control.Monad.Trans.Except as Except
import qualified Control.Monad.Trans.Identity as Identity
import qualified Control.Monad.Trans.Maybe as Maybe
import qualified Control.Monad.Trans.Reader as Reader
import qualified Control.Monad.Trans.State.Lazy as LazyState
import qualified Control.Monad.Trans.State.Strict as StrictState
import qualified Control.Monad.Trans.Writer.Lazy as LazyWriter
import qualified Control.Monad.Trans.Writer.Strict as StrictWriter

class (Monoid w, Monad m) => MonadWriter w m | m -> w where
  writer :: (a, w) -> m a
  tell :: w -> m ()

  -- Also gives what the action has added to the output.
  listen :: m a -> m (a, w)

  -- The action gives a function, which changes what it has added to the output.
  pass :: m (a, w -> w) -> m a
  writer outcome = tell (snd outcome) >> return (fst outcome)
  tell output = writer ((), output)

listens :: MonadWriter w m => (w -> b) -> m a -> m (a, b)
listens f action = listen action >>= \ ~(x, output) -> return (x, f output)

censor :: MonadWriter w m => (w -> w) -> m a -> m a
censor change action = pass (action >>= \x -> return (x, change))

instance Monoid w => MonadWriter w ((,) w) where
  writer outcome = (snd outcome, fst outcome)
  tell output = (output, ())
  listen ~(output, x) = (output, (x, output))
  pass ~(output, (x, change)) = (change output, x)

instance (Monoid w, Monad m) => MonadWriter w (LazyWriter.WriterT w m) where
  writer = LazyWriter.writer
  tell = LazyWriter.tell
  listen = LazyWriter.listen
  pass = LazyWriter.pass

instance (Monoid w, Monad m) => MonadWriter w (StrictWriter.WriterT w m) where
  writer = StrictWriter.writer
  tell = StrictWriter.tell
  listen = StrictWriter.listen
  pass = StrictWriter.pass

instance MonadWriter w m => MonadWriter w (Except.ExceptT e m) where
  writer outcome = lift (writer outcome)
  tell output = lift (tell output)
  listen = Except.liftListen listen
  pass = Except.liftPass pass

instance MonadWriter w m => MonadWriter w (Identity.IdentityT m) where
  writer outcome = lift (writer outcome)
  tell output = lift (tell output)
  listen = Identity.mapIdentityT listen
  pass = Identity.mapIdentityT pass

instance MonadWriter w m => MonadWriter w (Maybe.MaybeT m) where
  writer outcome = lift (writer outcome)
  tell output = lift (tell output)
  listen = Maybe.liftListen listen
  pass = Maybe.liftPass pass

instance MonadWriter w m => MonadWriter w (Reader.ReaderT r m) where
  writer outcome = lift (writer outcome)
  tell output = lift (tell output)
  listen = Reader.mapReaderT listen
  pass = Reader.mapReaderT pass

instance MonadWriter w m => MonadWriter w (LazyState.StateT s m) where
  writer outcome = lift (writer outcome)
  tell output = lift (tell output)
  listen = LazyState.liftListen listen
  pass = LazyState.liftPass pass

instance MonadWriter w m => MonadWriter w (StrictState.StateT s m) where
  writer outcome = lift (writer outcome)
  tell output = lift (tell output)
  listen = StrictState.liftListen listen
  pass = StrictState.liftPass pass
