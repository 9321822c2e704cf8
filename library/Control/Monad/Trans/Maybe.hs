{-# LANGUAGE LambdaCase, UndecidableInstances #-}

-- Actions that may give up, without saying why.
module Control.Monad.Trans.Maybe
  ( MaybeT (..), mapMaybeT, maybeToExceptT, exceptToMaybeT
  , liftCallCC, liftCatch, liftListen, liftPass
  ) where

import Control.Applicative (Alternative (..))
import Control.Monad (MonadPlus)
import Control.Monad.Fix (MonadFix (..))
import Control.Monad.IO.Class (MonadIO (..))
import Control.Monad.Signatures (CallCC, Catch, Listen, Pass)
import Control.Monad.Trans.Class (MonadTrans (..))
import Control.Monad.Trans.Except (ExceptT (..))
import Data.Maybe (fromMaybe)
import Lazyc.Core (readApplied, showApplied)

newtype MaybeT m a = MaybeT {runMaybeT :: m (Maybe a)}
  deriving (Functor, Foldable, Traversable)

instance Monad m => Applicative (MaybeT m) where
  pure x = MaybeT (return (Just x))
  functions <*> arguments = functions >>= \f -> arguments >>= \x -> pure (f x)
  first *> second = first >>= const second

instance Monad m => Monad (MaybeT m) where
  MaybeT action >>= next = MaybeT $ action >>= \case
    Nothing -> return Nothing
    Just x -> runMaybeT (next x)

instance Monad m => MonadFail (MaybeT m) where
  fail _ = empty

instance Monad m => Alternative (MaybeT m) where
  empty = MaybeT (return Nothing)
  MaybeT first <|> MaybeT second = MaybeT $ first >>= \outcome -> case outcome of
    Nothing -> second
    Just _ -> return outcome

instance Monad m => MonadPlus (MaybeT m)

instance MonadFix m => MonadFix (MaybeT m) where
  mfix f = MaybeT (mfix (runMaybeT . f . fromMaybe absent))
    where
      absent = errorWithoutStackTrace "mfix (MaybeT): inner computation returned Nothing"

instance MonadTrans MaybeT where
  lift action = MaybeT (action >>= \x -> return (Just x))

instance MonadIO m => MonadIO (MaybeT m) where
  liftIO action = lift (liftIO action)

instance Eq (m (Maybe a)) => Eq (MaybeT m a) where
  MaybeT x == MaybeT y = x == y

instance Ord (m (Maybe a)) => Ord (MaybeT m a) where
  compare (MaybeT x) (MaybeT y) = compare x y

instance Show (m (Maybe a)) => Show (MaybeT m a) where
  showsPrec precedence (MaybeT x) = showApplied "MaybeT" precedence x

instance Read (m (Maybe a)) => Read (MaybeT m a) where
  readsPrec = readApplied "MaybeT" MaybeT

mapMaybeT :: (m (Maybe a) -> n (Maybe b)) -> MaybeT m a -> MaybeT n b
mapMaybeT f (MaybeT action) = MaybeT (f action)

maybeToExceptT :: Functor m => e -> MaybeT m a -> ExceptT e m a
maybeToExceptT reason (MaybeT action) = ExceptT (maybe (Left reason) Right <$> action)

exceptToMaybeT :: Functor m => ExceptT e m a -> MaybeT m a
exceptToMaybeT (ExceptT action) = MaybeT (either (const Nothing) Just <$> action)

liftCallCC :: CallCC m (Maybe a) (Maybe b) -> CallCC (MaybeT m) a b
liftCallCC callCC body = MaybeT (callCC (\exit -> runMaybeT (body (MaybeT . exit . Just))))

liftCatch :: Catch e m (Maybe a) -> Catch e (MaybeT m) a
liftCatch catch (MaybeT action) handler = MaybeT (catch action (runMaybeT . handler))

liftListen :: Monad m => Listen w m (Maybe a) -> Listen w (MaybeT m) a
liftListen listen (MaybeT action) = MaybeT $ do
  (outcome, output) <- listen action
  return (fmap (, output) outcome)

liftPass :: Monad m => Pass w m (Maybe a) -> Pass w (MaybeT m) a
liftPass pass (MaybeT action) = MaybeT (pass (separate <$> action))
  where
    separate Nothing = (Nothing, id)
    separate (Just (x, change)) = (Just x, change)
