-- The reader transformer, with the class of monads that have an environment.
module Control.Monad.Reader
  ( module Control.Monad, module Control.Monad.Fix, module Control.Monad.Trans
  , module Control.Monad.Reader.Class, module Control.Monad.Trans.Reader
  ) where

import Control.Monad
import Control.Monad.Fix
import Control.Monad.Reader.Class
import Control.Monad.Trans
import Control.Monad.Trans.Reader
  ( Reader, ReaderT (..), mapReader, mapReaderT, runReader, withReader, withReaderT
  )
