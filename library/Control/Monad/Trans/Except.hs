{-# LANGUAGE LambdaCase, UndecidableInstances #-}

-- Actions that may stop with an exception, which is an ordinary value.
module Control.Monad.Trans.Except
  ( Except, except, runExcept, mapExcept, withExcept
  , ExceptT (ExceptT), runExceptT, mapExceptT, withExceptT, throwE, catchE
  , liftCallCC, liftListen, liftPass
  ) where

import Control.Applicative (Alternative (..))
import Control.Monad (MonadPlus)
import Control.Monad.Fix (MonadFix (..))
import Control.Monad.IO.Class (MonadIO (..))
import Control.Monad.Signatures (CallCC, Listen, Pass)
import Control.Monad.Trans.Class (MonadTrans (..))
import Data.Either (fromRight)
import Data.Functor.Identity (Identity (..))
import Lazyc.Core (readApplied, showApplied)

newtype ExceptT e m a = ExceptT (m (Either e a))
  deriving (Functor, Foldable, Traversable)

type Except e = ExceptT e Identity

instance Monad m => Applicative (ExceptT e m) where
  pure x = ExceptT (return (Right x))
  functions <*> arguments = functions >>= \f -> arguments >>= \x -> pure (f x)
  first *> second = first >>= const second

instance Monad m => Monad (ExceptT e m) where
  ExceptT action >>= next = ExceptT $ action >>= \case
    Left exception -> return (Left exception)
    Right x -> runExceptT (next x)

instance MonadFail m => MonadFail (ExceptT e m) where
  fail message = ExceptT (fail message)

-- If both sides throw, so does the choice, with both exceptions joined.
instance (Monad m, Monoid e) => Alternative (ExceptT e m) where
  empty = throwE mempty
  first <|> second = first `catchE` \exception -> withExceptT (mappend exception) second

instance (Monad m, Monoid e) => MonadPlus (ExceptT e m)

instance MonadFix m => MonadFix (ExceptT e m) where
  mfix f = ExceptT (mfix (runExceptT . f . fromRight absent))
    where
      absent = errorWithoutStackTrace "mfix (ExceptT): inner computation returned Left value"

instance MonadTrans (ExceptT e) where
  lift action = ExceptT (action >>= \x -> return (Right x))

instance MonadIO m => MonadIO (ExceptT e m) where
  liftIO action = lift (liftIO action)

instance Eq (m (Either e a)) => Eq (ExceptT e m a) where
  ExceptT x == ExceptT y = x == y

instance Ord (m (Either e a)) => Ord (ExceptT e m a) where
  compare (ExceptT x) (ExceptT y) = compare x y

instance Show (m (Either e a)) => Show (ExceptT e m a) where
  showsPrec precedence (ExceptT x) = showApplied "ExceptT" precedence x

instance Read (m (Either e a)) => Read (ExceptT e m a) where
  readsPrec = readApplied "ExceptT" ExceptT

runExceptT :: ExceptT e m a -> m (Either e a)
runExceptT (ExceptT action) = action

mapExceptT :: (m (Either e a) -> n (Either e' b)) -> ExceptT e m a -> ExceptT e' n b
mapExceptT f (ExceptT action) = ExceptT (f action)

withExceptT :: Functor m => (e -> e') -> ExceptT e m a -> ExceptT e' m a
withExceptT change = mapExceptT (fmap (either (Left . change) Right))

except :: Monad m => Either e a -> ExceptT e m a
except outcome = ExceptT (return outcome)

runExcept :: Except e a -> Either e a
runExcept (ExceptT (Identity outcome)) = outcome

mapExcept :: (Either e a -> Either e' b) -> Except e a -> Except e' b
mapExcept f = mapExceptT (fmap f)

withExcept :: (e -> e') -> Except e a -> Except e' a
withExcept = withExceptT

throwE :: Monad m => e -> ExceptT e m a
throwE exception = except (Left exception)

catchE :: Monad m => ExceptT e m a -> (e -> ExceptT e' m a) -> ExceptT e' m a
catchE (ExceptT action) handler = ExceptT $ action >>= \case
  Left exception -> runExceptT (handler exception)
  Right x -> return (Right x)

liftCallCC :: CallCC m (Either e a) (Either e b) -> CallCC (ExceptT e m) a b
liftCallCC callCC body = ExceptT (callCC (\exit -> runExceptT (body (ExceptT . exit . Right))))

liftListen :: Monad m => Listen w m (Either e a) -> Listen w (ExceptT e m) a
liftListen listen (ExceptT action) = ExceptT $ do
  (outcome, output) <- listen action
  return (fmap (, output) outcome)

liftPass :: Monad m => Pass w m (Either e a) -> Pass w (ExceptT e m) a
liftPass pass (ExceptT action) = ExceptT (pass (separate <$> action))
  where
    separate (Left exception) = (Left exception, id)
    separate (Right (x, change)) = (Right x, change)
