-- Throwing, catching and cleaning up. No exception is asynchronous, so there is nothing to mask.
module Control.Exception
  ( SomeException (SomeException), Exception (toException, fromException, displayException)
  , IOException, ErrorCall (ErrorCall), AssertionFailed (AssertionFailed)
  , ArithException (..), ArrayException (..), AsyncException (..)
  , NonTermination (NonTermination), PatternMatchFail (PatternMatchFail)
  , NoMethodError (NoMethodError), RecConError (RecConError), RecSelError (RecSelError)
  , RecUpdError (RecUpdError)
  , SomeAsyncException (..), asyncExceptionToException, asyncExceptionFromException
  , throw, throwIO, ioError, evaluate, assert, mapException
  , catch, catchJust, handle, handleJust, try, tryJust
  , bracket, bracket_, bracketOnError, finally, onException
  , mask, mask_, uninterruptibleMask, uninterruptibleMask_
  , catches, Handler (Handler)
  ) where

import Lazyc.Core
import Lazyc.Exception

-- Throwing

-- Ending in `undefined`, which is never reached, shows the optimiser that this can only fail.
{-# NOINLINE throwSome #-}
throwSome :: SomeException -> a
throwSome exception = primPerform (throwAgain (asThrown exception)) `seq` undefined

throw :: Exception e => e -> a
throw exception = throwSome (toException exception)

throwIO :: Exception e => e -> IO a
throwIO exception = primFence >> throwSome (toException exception)

-- The fences hold the evaluation in its place among the actions around it.
evaluate :: a -> IO a
evaluate x = primFence >> (x `seq` primFence) >> return x

assert :: Bool -> a -> a
assert holds x = if holds then x else throw (AssertionFailed "Assertion failed")

mapException :: (Exception e1, Exception e2) => (e1 -> e2) -> a -> a
mapException convert x = primPerform (evaluate x `catch` (throwIO . convert))

-- Catching

catch :: Exception e => IO a -> (e -> IO a) -> IO a
catch = catchJust Just

catchJust :: Exception e => (e -> Maybe b) -> IO a -> (b -> IO a) -> IO a
catchJust select action handler = catchThrown action $ \thrown ->
  maybe (throwAgain thrown) handler (fromException (asException thrown) >>= select)

handle :: Exception e => (e -> IO a) -> IO a -> IO a
handle handler action = catch action handler

handleJust :: Exception e => (e -> Maybe b) -> (b -> IO a) -> IO a -> IO a
handleJust select handler action = catchJust select action handler

try :: Exception e => IO a -> IO (Either e a)
try = tryJust Just

tryJust :: Exception e => (e -> Maybe b) -> IO a -> IO (Either b a)
tryJust select action = catchJust select (fmap Right action) (return . Left)

data Handler a = forall e. Exception e => Handler (e -> IO a)

instance Functor Handler where
  fmap f (Handler handler) = Handler (fmap f . handler)

catches :: IO a -> [Handler a] -> IO a
catches action handlers = catchThrown action $ \thrown ->
  foldr (offer (asException thrown)) (throwAgain thrown) handlers

offer :: SomeException -> Handler a -> IO a -> IO a
offer exception (Handler handler) refused = maybe refused handler (fromException exception)

-- Cleaning up

bracket_ :: IO a -> IO b -> IO c -> IO c
bracket_ before after action = bracket before (const after) (const action)

bracketOnError :: IO a -> (a -> IO b) -> (a -> IO c) -> IO c
bracketOnError acquire release use = do
  resource <- acquire
  use resource `onException` release resource

finally :: IO a -> IO b -> IO a
finally action cleanUp = bracket_ (return ()) cleanUp action

mask :: ((forall a. IO a -> IO a) -> IO b) -> IO b
mask use = use id

mask_ :: IO a -> IO a
mask_ action = action

uninterruptibleMask :: ((forall a. IO a -> IO a) -> IO b) -> IO b
uninterruptibleMask use = use id

uninterruptibleMask_ :: IO a -> IO a
uninterruptibleMask_ action = action
