-- State threads. One is an IO action whose type keeps its references from escaping.
module Lazyc.ST
  ( ST (ST), RealWorld, runST, fixST, stToIO, unsafeSTToIO, unsafeIOToST, unsafeInterleaveST
  ) where

import Control.Monad.Fix (MonadFix (mfix))
import Lazyc.Core
import System.IO (fixIO)

newtype ST s a = ST (IO a)
  deriving (Functor, Applicative, Monad, Semigroup, Monoid)

data RealWorld

instance MonadFail (ST s) where
  fail = errorWithoutStackTrace

instance MonadFix (ST s) where
  mfix = fixST

instance Show (ST s a) where
  show _ = "<<ST action>>"

runST :: (forall s. ST s a) -> a
runST thread = primPerform (stToIO thread)

fixST :: (a -> ST s a) -> ST s a
fixST thread = ST (fixIO (unsafeSTToIO . thread))

stToIO :: ST RealWorld a -> IO a
stToIO (ST action) = action

unsafeSTToIO :: ST s a -> IO a
unsafeSTToIO (ST action) = action

unsafeIOToST :: IO a -> ST s a
unsafeIOToST = ST

unsafeInterleaveST :: ST s a -> ST s a
unsafeInterleaveST (ST action) = ST (unsafeInterleaveIO action)
