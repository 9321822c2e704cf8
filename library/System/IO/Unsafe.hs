-- Running an action from pure code. It runs when its result is first needed, and at most once.
module System.IO.Unsafe (unsafePerformIO, unsafeDupablePerformIO, unsafeInterleaveIO) where

import Lazyc.Core

unsafePerformIO :: IO a -> a
unsafePerformIO = primPerform

unsafeDupablePerformIO :: IO a -> a
unsafeDupablePerformIO = primPerform
