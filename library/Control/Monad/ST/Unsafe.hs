-- Ways round the types that keep a state thread to itself.
module Control.Monad.ST.Unsafe (unsafeSTToIO, unsafeIOToST, unsafeInterleaveST) where

import Lazyc.ST
