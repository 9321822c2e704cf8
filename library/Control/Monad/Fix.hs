-- Monads in which an action can be given its own result.
module Control.Monad.Fix (MonadFix (..), fix) where

import Data.Either (fromRight)
import Data.Function (fix)
import Data.Functor.Identity (Identity (..))
import Lazyc.Core (fromMaybe)
import System.IO (fixIO)

class Monad m => MonadFix m where
  mfix :: (a -> m a) -> m a

instance MonadFix IO where
  mfix = fixIO

instance MonadFix Identity where
  mfix f = fix (f . runIdentity)

instance MonadFix Maybe where
  mfix f = fix (f . fromMaybe (errorWithoutStackTrace "mfix Maybe: Nothing"))

instance MonadFix (Either e) where
  mfix f = fix (f . fromRight (errorWithoutStackTrace "mfix Either: Left"))

-- Each result is the one that was given to the function to make it.
instance MonadFix [] where
  mfix f = take 1 results ++ if null results then [] else mfix (tail . f)
    where
      results = fix (f . head)

instance MonadFix ((->) r) where
  mfix f environment = fix (`f` environment)
