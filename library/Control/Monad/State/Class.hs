{-# LANGUAGE FunctionalDependencies, UndecidableInstances #-}

-- Monads that have a state, however deep in a stack of transformers.
module Control.Monad.State.Class (MonadState (..), modify, modify', gets) where

import Control.Monad.Trans.Class (lift)
import qualified Control.Monad.Trans.Cont as Cont
import qualified Control.Monad.Trans.Except as Except
import qualified Control.Monad.Trans.Identity as Identity
import qualified Control.Monad.Trans.Maybe as Maybe
import qualified Control.Monad.Trans.Reader as Reader
import qualified Control.Monad.Trans.State.Lazy as LazyState
import qualified Control.Monad.Trans.State.Strict as StrictState
import qualified Control.Monad.Trans.Writer.Lazy as LazyWriter
import qualified Control.Monad.Trans.Writer.Strict as StrictWriter

class Monad m => MonadState s m | m -> s where
  get :: m s
  put :: s -> m ()
  state :: (s -> (a, s)) -> m a
  get = state (\same -> (same, same))
  put new = state (const ((), new))
  state step = do
    old <- get
    let (x, new) = step old
    put new
    return x

modify :: MonadState s m => (s -> s) -> m ()
modify change = state (\old -> ((), change old))

modify' :: MonadState s m => (s -> s) -> m ()
modify' change = get >>= \old -> put $! change old

gets :: MonadState s m => (s -> a) -> m a
gets f = get >>= \current -> return (f current)

instance Monad m => MonadState s (LazyState.StateT s m) where
  get = LazyState.get
  put = LazyState.put
  state = LazyState.state

instance Monad m => MonadState s (StrictState.StateT s m) where
  get = StrictState.get
  put = StrictState.put
  state = StrictState.state

instance MonadState s m => MonadState s (Cont.ContT k m) where
  get = lift get
  put new = lift (put new)
  state step = lift (state step)

instance MonadState s m => MonadState s (Except.ExceptT e m) where
  get = lift get
  put new = lift (put new)
  state step = lift (state step)

instance MonadState s m => MonadState s (Identity.IdentityT m) where
  get = lift get
  put new = lift (put new)
  state step = lift (state step)

instance MonadState s m => MonadState s (Maybe.MaybeT m) where
  get = lift get
  put new = lift (put new)
  state step = lift (state step)

instance MonadState s m => MonadState s (Reader.ReaderT r m) where
  get = lift get
  put new = lift (put new)
  state step = lift (state step)

instance (Monoid w, MonadState s m) => MonadState s (LazyWriter.WriterT w m) where
  get = lift get
  put new = lift (put new)
  state step = lift (state step)

instance (Monoid w, MonadState s m) => MonadState s (StrictWriter.WriterT w m) where
  get = lift get
  put new = lift (put new)
  state step = lift (state step)
