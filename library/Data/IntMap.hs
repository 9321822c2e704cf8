-- Finite maps with keys of type Int, in their lazy form.
module Data.IntMap (module Data.IntMap.Lazy) where

import Data.IntMap.Lazy
import Prelude ()
