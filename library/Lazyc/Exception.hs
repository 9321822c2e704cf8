{-# LANGUAGE MagicHash #-}

-- The class of exceptions, those that the library throws, and how they travel as a `Thrown`.
module Lazyc.Exception
  ( SomeException (..), Exception (..), ErrorCall (..), AssertionFailed (..), ExitCode (..)
  , ArithException (..), ArrayException (..), AsyncException (..), NonTermination (..)
  , PatternMatchFail (..), NoMethodError (..), RecConError (..), RecSelError (..), RecUpdError (..)
  , SomeAsyncException (..), asyncExceptionToException, asyncExceptionFromException
  , asThrown, asException, statusOf
  ) where

import Data.Typeable (cast)
import Lazyc.Core

data SomeException = forall e. Exception e => SomeException e

class (Typeable e, Show e) => Exception e where
  toException :: e -> SomeException
  fromException :: SomeException -> Maybe e
  displayException :: e -> String
  toException = SomeException
  fromException (SomeException inner) = cast inner
  displayException = show

instance Show SomeException where
  showsPrec precedence (SomeException inner) = showsPrec precedence inner

instance Exception SomeException where
  toException = id
  fromException = Just
  displayException (SomeException inner) = displayException inner

-- The core must recognise an error of input and output, and an exit, however they were thrown.
asThrown :: SomeException -> Thrown
asThrown exception
  | Just problem <- fromException exception = IOThrown problem
  | Just code <- fromException exception = ExitThrown (statusOf code)
  | otherwise = OtherThrown (show exception) (primCast exception)

asException :: Thrown -> SomeException
asException thrown = case thrown of
  Failed message
    | isSameText message "divide by zero"# -> toException DivideByZero
    | isSameText message "arithmetic overflow"# -> toException Overflow
    | isSameText message "arithmetic underflow"# -> toException Underflow
    | isSameText message "Ratio has zero denominator"# -> toException RatioZeroDenominator
    | otherwise -> fromWords (unpackText message)
  ErrorThrown message -> toException (ErrorCall message)
  IOThrown problem -> toException problem
  ExitThrown 0 -> toException ExitSuccess
  ExitThrown status -> toException (ExitFailure status)
  OtherThrown _ exception -> primCast exception

-- The exception that a failure of the compiler's stands for.
fromWords :: String -> SomeException
fromWords message
  | says "Non-exhaustive " = toException (PatternMatchFail message)
  | says "No instance nor default method" = toException (NoMethodError message)
  | says "Missing field in record construction" = toException (RecConError message)
  | says "No match in record selector" = toException (RecSelError message)
  | says "No match in record update" = toException (RecUpdError message)
  | says "a value depends on itself" = toException NonTermination
  | otherwise = toException (ErrorCall message)
  where
    says phrase = phrase `occursIn` message

occursIn :: String -> String -> Bool
occursIn _ [] = False
occursIn phrase text@(_ : rest) = take (length phrase) text == phrase || occursIn phrase rest

instance Exception IOException

data ExitCode = ExitSuccess | ExitFailure Int
  deriving (Eq, Ord, Show, Read)

instance Exception ExitCode

statusOf :: ExitCode -> Int
statusOf ExitSuccess = 0
statusOf (ExitFailure status) = status

data ArithException
  = Overflow
  | Underflow
  | LossOfPrecision
  | DivideByZero
  | Denormal
  | RatioZeroDenominator
  deriving (Eq, Ord)

instance Show ArithException where
  show Overflow = "arithmetic overflow"
  show Underflow = "arithmetic underflow"
  show LossOfPrecision = "loss of precision"
  show DivideByZero = "divide by zero"
  show Denormal = "denormal"
  show RatioZeroDenominator = "Ratio has zero denominator"

instance Exception ArithException

data ArrayException = IndexOutOfBounds String | UndefinedElement String
  deriving (Eq, Ord)

instance Show ArrayException where
  show problem = case problem of
    IndexOutOfBounds details -> "array index out of range" ++ afterColon details
    UndefinedElement details -> "undefined array element" ++ afterColon details
    where
      afterColon :: String -> String
      afterColon details = if null details then "" else ": " ++ details

instance Exception ArrayException

-- Only a program itself throws one of these. A full stack or heap ends it at once.
data AsyncException = StackOverflow | HeapOverflow | ThreadKilled | UserInterrupt
  deriving (Eq, Ord)

instance Show AsyncException where
  show StackOverflow = "stack overflow"
  show HeapOverflow = "heap overflow"
  show ThreadKilled = "thread killed"
  show UserInterrupt = "user interrupt"

instance Exception AsyncException where
  toException = asyncExceptionToException
  fromException = asyncExceptionFromException

-- What a handler of everything looks for, to let an interruption through.
data SomeAsyncException = forall e. Exception e => SomeAsyncException e

instance Show SomeAsyncException where
  showsPrec precedence (SomeAsyncException inner) = showsPrec precedence inner

instance Exception SomeAsyncException

asyncExceptionToException :: Exception e => e -> SomeException
asyncExceptionToException inner = toException (SomeAsyncException inner)

asyncExceptionFromException :: Exception e => SomeException -> Maybe e
asyncExceptionFromException exception = case fromException exception of
  Just (SomeAsyncException inner) -> cast inner
  Nothing -> Nothing

data NonTermination = NonTermination

instance Show NonTermination where
  show _ = "<<loop>>"

instance Exception NonTermination

-- Each of the rest is a message.

newtype ErrorCall = ErrorCall String
  deriving (Eq, Ord)

instance Show ErrorCall where
  show (ErrorCall message) = message

instance Exception ErrorCall

newtype AssertionFailed = AssertionFailed String

instance Show AssertionFailed where
  show (AssertionFailed message) = message

instance Exception AssertionFailed

newtype PatternMatchFail = PatternMatchFail String

instance Show PatternMatchFail where
  show (PatternMatchFail message) = message

instance Exception PatternMatchFail

newtype NoMethodError = NoMethodError String

instance Show NoMethodError where
  show (NoMethodError message) = message

instance Exception NoMethodError

newtype RecConError = RecConError String

instance Show RecConError where
  show (RecConError message) = message

instance Exception RecConError

newtype RecSelError = RecSelError String

instance Show RecSelError where
  show (RecSelError message) = message

instance Exception RecSelError

newtype RecUpdError = RecUpdError String

instance Show RecUpdError where
  show (RecUpdError message) = message

instance Exception RecUpdError
