-- State threads that run only as far as their results are needed.
module Control.Monad.ST.Lazy
  ( ST, RealWorld, runST, fixST, stToIO, strictToLazyST, lazyToStrictST
  ) where

import Control.Monad.Fix (MonadFix (mfix))
import Lazyc.Core
import Lazyc.ST (RealWorld)
import qualified Lazyc.ST as Strict

-- To evaluate one is to run all the steps that come before it.
data Moment = Moment

newtype ST s a = ST (Moment -> (a, Moment))

from :: Moment -> ST s a -> (a, Moment)
from moment (ST thread) = thread moment

instance Functor (ST s) where
  fmap f thread = thread >>= \x -> pure (f x)

instance Applicative (ST s) where
  pure x = ST (x,)
  left <*> right = left >>= \f -> fmap f right

instance Monad (ST s) where
  thread >>= next = ST $ \before ->
    let (x, after) = from before thread in from after (next x)

instance MonadFail (ST s) where
  fail = errorWithoutStackTrace

instance MonadFix (ST s) where
  mfix = fixST

runST :: (forall s. ST s a) -> a
runST thread = fst (from Moment thread)

fixST :: (a -> ST s a) -> ST s a
fixST thread = ST $ \before ->
  let outcome = from before (thread (fst outcome)) in outcome

-- The fence keeps even a read from going ahead of the steps before it.
strictToLazyST :: Strict.ST s a -> ST s a
strictToLazyST (Strict.ST action) = ST $ \before ->
  primPerform (before `seq` (primFence >> fmap (,Moment) action))

lazyToStrictST :: ST s a -> Strict.ST s a
lazyToStrictST thread = Strict.ST $ do
  primFence
  case from Moment thread of
    (x, Moment) -> primFence >> return x

stToIO :: ST RealWorld a -> IO a
stToIO = Strict.stToIO . lazyToStrictST
