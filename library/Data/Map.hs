-- Finite maps with ordered keys, in their lazy form.
module Data.Map (module Data.Map.Lazy) where

import Data.Map.Lazy
import Prelude ()
