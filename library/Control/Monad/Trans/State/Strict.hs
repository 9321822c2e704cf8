-- Actions that pass a state along. Each step runs before the next, but the state itself
-- may stay unevaluated.
module Control.Monad.Trans.State.Strict
  ( State, state, runState, evalState, execState, mapState, withState
  , StateT (..), evalStateT, execStateT, mapStateT, withStateT
  , get, put, modify, modify', gets
  , liftCallCC, liftCallCC', liftCatch, liftListen, liftPass
  ) where

import Control.Applicative (Alternative (..))
import Control.Monad (MonadPlus (..))
import Control.Monad.Fix (MonadFix (..))
import Control.Monad.IO.Class (MonadIO (..))
import Control.Monad.Signatures (CallCC, Catch, Listen, Pass)
import Control.Monad.Trans.Class (MonadTrans (..))
import Data.Functor.Identity (Identity (..))

newtype StateT s m a = StateT {runStateT :: s -> m (a, s)}

type State s = StateT s Identity

instance Functor m => Functor (StateT s m) where
  fmap f = mapStateT (fmap (\(x, after) -> (f x, after)))

instance Monad m => Applicative (StateT s m) where
  pure x = state (x,)
  functions <*> arguments = functions >>= \f -> arguments >>= \x -> pure (f x)
  first *> second = first >>= const second

instance Monad m => Monad (StateT s m) where
  StateT action >>= next = StateT $ \before -> do
    (x, after) <- action before
    runStateT (next x) after

instance MonadFail m => MonadFail (StateT s m) where
  fail message = StateT (\_ -> fail message)

-- Both sides of a choice start from the same state.
instance MonadPlus m => Alternative (StateT s m) where
  empty = StateT (const mzero)
  StateT first <|> StateT second = StateT (\before -> first before `mplus` second before)

instance MonadPlus m => MonadPlus (StateT s m)

instance MonadFix m => MonadFix (StateT s m) where
  mfix f = StateT (\before -> mfix (\outcome -> runStateT (f (fst outcome)) before))

instance MonadTrans (StateT s) where
  lift action = StateT (\same -> action >>= \x -> return (x, same))

instance MonadIO m => MonadIO (StateT s m) where
  liftIO action = lift (liftIO action)

evalStateT :: Monad m => StateT s m a -> s -> m a
evalStateT (StateT action) start = action start >>= \(x, _) -> return x

execStateT :: Monad m => StateT s m a -> s -> m s
execStateT (StateT action) start = action start >>= \(_, end) -> return end

mapStateT :: (m (a, s) -> n (b, s)) -> StateT s m a -> StateT s n b
mapStateT f (StateT action) = StateT (f . action)

withStateT :: (s -> s) -> StateT s m a -> StateT s m a
withStateT change (StateT action) = StateT (action . change)

runState :: State s a -> s -> (a, s)
runState (StateT action) start = runIdentity (action start)

evalState :: State s a -> s -> a
evalState action start = fst (runState action start)

execState :: State s a -> s -> s
execState action start = snd (runState action start)

mapState :: ((a, s) -> (b, s)) -> State s a -> State s b
mapState f = mapStateT (fmap f)

withState :: (s -> s) -> State s a -> State s a
withState = withStateT

state :: Monad m => (s -> (a, s)) -> StateT s m a
state step = StateT (return . step)

get :: Monad m => StateT s m s
get = gets id

gets :: Monad m => (s -> a) -> StateT s m a
gets f = state (\same -> (f same, same))

put :: Monad m => s -> StateT s m ()
put new = state (const ((), new))

modify :: Monad m => (s -> s) -> StateT s m ()
modify change = state (\old -> ((), change old))

modify' :: Monad m => (s -> s) -> StateT s m ()
modify' change = get >>= \old -> put $! change old

-- Leaving early goes back to the state that the body started with.
liftCallCC :: CallCC m (a, s) (b, s) -> CallCC (StateT s m) a b
liftCallCC callCC body = StateT $ \before ->
  callCC (\exit -> runStateT (body (\x -> StateT (\_ -> exit (x, before)))) before)

-- Leaving early keeps the state as it then is.
liftCallCC' :: CallCC m (a, s) (b, s) -> CallCC (StateT s m) a b
liftCallCC' callCC body = StateT $ \before ->
  callCC (\exit -> runStateT (body (StateT . curry exit)) before)

-- The handler starts from the state that the action started with.
liftCatch :: Catch e m (a, s) -> Catch e (StateT s m) a
liftCatch catch (StateT action) handler = StateT $ \before ->
  catch (action before) (\exception -> runStateT (handler exception) before)

liftListen :: Monad m => Listen w m (a, s) -> Listen w (StateT s m) a
liftListen listen = mapStateT $ \action -> do
  ((x, after), output) <- listen action
  return ((x, output), after)

liftPass :: Monad m => Pass w m (a, s) -> Pass w (StateT s m) a
liftPass pass = mapStateT $ \action ->
  pass (action >>= \((x, change), after) -> return ((x, after), change))
