-- Local mutable state behind a pure function.
module Control.Monad.ST (ST, RealWorld, runST, fixST, stToIO) where

import Lazyc.ST
