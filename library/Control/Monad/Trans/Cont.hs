-- Actions that are given what is to be done with their results.
module Control.Monad.Trans.Cont
  ( Cont, cont, runCont, evalCont, mapCont, withCont, reset, shift
  , ContT (..), evalContT, mapContT, withContT, callCC, resetT, shiftT, liftLocal
  ) where

import Control.Monad.IO.Class (MonadIO (..))
import Control.Monad.Trans.Class (MonadTrans (..))
import Data.Functor.Identity (Identity (..))

newtype ContT r m a = ContT {runContT :: (a -> m r) -> m r}

type Cont r = ContT r Identity

instance Functor (ContT r m) where
  fmap f (ContT action) = ContT (\done -> action (done . f))

instance Applicative (ContT r m) where
  pure x = ContT (\done -> done x)
  ContT functions <*> ContT arguments = ContT (\done -> functions (\f -> arguments (done . f)))
  first *> second = first >>= const second

instance Monad (ContT r m) where
  ContT action >>= next = ContT (\done -> action (\x -> runContT (next x) done))

instance MonadFail m => MonadFail (ContT r m) where
  fail message = ContT (\_ -> fail message)

instance MonadTrans (ContT r) where
  lift action = ContT (action >>=)

instance MonadIO m => MonadIO (ContT r m) where
  liftIO action = lift (liftIO action)

evalContT :: Monad m => ContT r m r -> m r
evalContT (ContT action) = action return

mapContT :: (m r -> m r) -> ContT r m a -> ContT r m a
mapContT f (ContT action) = ContT (f . action)

withContT :: ((b -> m r) -> a -> m r) -> ContT r m a -> ContT r m b
withContT change (ContT action) = ContT (action . change)

-- The body gets a function that abandons the rest of it, and gives the result of the whole.
callCC :: ((a -> ContT r m b) -> ContT r m a) -> ContT r m a
callCC body = ContT (\done -> runContT (body (\x -> ContT (\_ -> done x))) done)

-- Marks how far the continuation reaches that a `shiftT` inside it gets.
resetT :: Monad m => ContT r m r -> ContT r' m r
resetT action = lift (evalContT action)

shiftT :: Monad m => ((a -> m r) -> ContT r m r) -> ContT r m a
shiftT body = ContT (evalContT . body)

-- What follows the action sees the environment as it was before.
liftLocal ::
  Monad m => m r' -> ((r' -> r') -> m r -> m r) -> (r' -> r') -> ContT r m a -> ContT r m a
liftLocal ask local change (ContT action) = ContT $ \done -> do
  outer <- ask
  local change (action (local (const outer) . done))

cont :: ((a -> r) -> r) -> Cont r a
cont action = ContT (\done -> Identity (action (runIdentity . done)))

runCont :: Cont r a -> (a -> r) -> r
runCont (ContT action) done = runIdentity (action (Identity . done))

evalCont :: Cont r r -> r
evalCont action = runIdentity (evalContT action)

mapCont :: (r -> r) -> Cont r a -> Cont r a
mapCont f = mapContT (fmap f)

withCont :: ((b -> r) -> a -> r) -> Cont r a -> Cont r b
withCont change action = cont (runCont action . change)

reset :: Cont r r -> Cont r' r
reset = resetT

shift :: ((a -> r) -> Cont r r) -> Cont r a
shift body = cont (evalCont . body)
