-- Changing an array's type without a copy. The mutable one must not be written afterwards.
module Data.Array.Unsafe (unsafeFreeze, unsafeThaw) where

import Lazyc.Array.Mutable
