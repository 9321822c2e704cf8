-- The continuation transformer, with the class of monads that can leave an action early.
module Control.Monad.Cont
  ( module Control.Monad, module Control.Monad.Trans, module Control.Monad.Cont.Class
  , module Control.Monad.Trans.Cont
  ) where

import Control.Monad
import Control.Monad.Cont.Class
import Control.Monad.Trans
import Control.Monad.Trans.Cont
  ( Cont, ContT (..), cont, mapCont, mapContT, runCont, withCont, withContT
  )
