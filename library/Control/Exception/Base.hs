-- Control.Exception without `catches`.
module Control.Exception.Base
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
  ) where

import Control.Exception
