{-# LANGUAGE UndecidableInstances #-}

-- Actions that add to an output. The output can be read while it is being made.
module Control.Monad.Trans.Writer.Lazy
  ( Writer, writer, runWriter, execWriter, mapWriter
  , WriterT (..), execWriterT, mapWriterT
  , tell, listen, listens, pass, censor, liftCallCC, liftCatch
  ) where

import Control.Applicative (Alternative (..), liftA2)
import Control.Monad (MonadPlus (..))
import Control.Monad.Fix (MonadFix (..))
import Control.Monad.IO.Class (MonadIO (..))
import Control.Monad.Signatures (CallCC, Catch)
import Control.Monad.Trans.Class (MonadTrans (..))
import Data.Functor.Identity (Identity (..))
import Lazyc.Core (readApplied, showApplied)

newtype WriterT w m a = WriterT {runWriterT :: m (a, w)}
  deriving (Foldable, Traversable)

type Writer w = WriterT w Identity

instance Functor m => Functor (WriterT w m) where
  fmap f = mapWriterT (fmap (\ ~(x, output) -> (f x, output)))

instance (Monoid w, Applicative m) => Applicative (WriterT w m) where
  pure x = WriterT (pure (x, mempty))
  WriterT functions <*> WriterT arguments = WriterT (liftA2 apply functions arguments)
    where
      apply ~(f, earlier) ~(x, later) = (f x, mappend earlier later)

instance (Monoid w, Monad m) => Monad (WriterT w m) where
  WriterT action >>= next = WriterT $ do
    ~(x, earlier) <- action
    ~(y, later) <- runWriterT (next x)
    return (y, mappend earlier later)

instance (Monoid w, MonadFail m) => MonadFail (WriterT w m) where
  fail message = WriterT (fail message)

instance (Monoid w, Alternative m) => Alternative (WriterT w m) where
  empty = WriterT empty
  WriterT first <|> WriterT second = WriterT (first <|> second)

instance (Monoid w, MonadPlus m) => MonadPlus (WriterT w m) where
  mzero = WriterT mzero
  mplus (WriterT first) (WriterT second) = WriterT (mplus first second)

instance (Monoid w, MonadFix m) => MonadFix (WriterT w m) where
  mfix f = WriterT (mfix (runWriterT . f . fst))

instance Monoid w => MonadTrans (WriterT w) where
  lift action = WriterT (action >>= \x -> return (x, mempty))

instance (Monoid w, MonadIO m) => MonadIO (WriterT w m) where
  liftIO action = lift (liftIO action)

instance Eq (m (a, w)) => Eq (WriterT w m a) where
  WriterT x == WriterT y = x == y

instance Ord (m (a, w)) => Ord (WriterT w m a) where
  compare (WriterT x) (WriterT y) = compare x y

instance Show (m (a, w)) => Show (WriterT w m a) where
  showsPrec precedence (WriterT x) = showApplied "WriterT" precedence x

instance Read (m (a, w)) => Read (WriterT w m a) where
  readsPrec = readApplied "WriterT" WriterT

execWriterT :: Monad m => WriterT w m a -> m w
execWriterT (WriterT action) = action >>= \ ~(_, output) -> return output

mapWriterT :: (m (a, w) -> n (b, w')) -> WriterT w m a -> WriterT w' n b
mapWriterT f (WriterT action) = WriterT (f action)

runWriter :: Writer w a -> (a, w)
runWriter (WriterT action) = runIdentity action

execWriter :: Writer w a -> w
execWriter action = snd (runWriter action)

mapWriter :: ((a, w) -> (b, w')) -> Writer w a -> Writer w' b
mapWriter f = mapWriterT (fmap f)

writer :: Monad m => (a, w) -> WriterT w m a
writer outcome = WriterT (return outcome)

tell :: Monad m => w -> WriterT w m ()
tell output = writer ((), output)

listen :: Monad m => WriterT w m a -> WriterT w m (a, w)
listen = listens id

listens :: Monad m => (w -> b) -> WriterT w m a -> WriterT w m (a, b)
listens f = mapWriterT (>>= \ ~(x, output) -> return ((x, f output), output))

pass :: Monad m => WriterT w m (a, w -> w) -> WriterT w m a
pass = mapWriterT (>>= \ ~((x, change), output) -> return (x, change output))

censor :: Monad m => (w -> w) -> WriterT w m a -> WriterT w m a
censor change = mapWriterT (>>= \ ~(x, output) -> return (x, change output))

-- Leaving early drops the body's output.
liftCallCC :: Monoid w => CallCC m (a, w) (b, w) -> CallCC (WriterT w m) a b
liftCallCC callCC body =
  WriterT (callCC (\exit -> runWriterT (body (\x -> WriterT (exit (x, mempty))))))

liftCatch :: Catch e m (a, w) -> Catch e (WriterT w m) a
liftCatch catch (WriterT action) handler = WriterT (catch action (runWriterT . handler))
