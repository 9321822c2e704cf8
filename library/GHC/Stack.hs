-- A program may ask for call stacks, but none is recorded: every one is empty.
module GHC.Stack
  ( HasCallStack, CallStack, callStack, emptyCallStack, prettyCallStack, withFrozenCallStack
  ) where

type HasCallStack = (() :: Constraint)

data CallStack = EmptyCallStack

instance Show CallStack where
  show _ = "[]"

callStack :: CallStack
callStack = EmptyCallStack

emptyCallStack :: CallStack
emptyCallStack = EmptyCallStack

prettyCallStack :: CallStack -> String
prettyCallStack _ = ""

withFrozenCallStack :: a -> a
withFrozenCallStack x = x
