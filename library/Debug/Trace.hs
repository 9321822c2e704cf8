-- Messages on standard error from pure code. Each is written before its value is evaluated.
module Debug.Trace
  ( trace, traceId, traceShow, traceShowId, traceStack, traceIO, traceM, traceShowM
  ) where

import Lazyc.Core

-- The message is evaluated first, so that a trace inside it does not cut it in two.
traceIO :: String -> IO ()
traceIO message = primFence >> foldr seq (hPutStrLn stderr message) message

{-# NOINLINE trace #-}
trace :: String -> a -> a
trace message x = primPerform (traceIO message >> return x)

traceId :: String -> String
traceId message = trace message message

traceShow :: Show a => a -> b -> b
traceShow shown = trace (show shown)

traceShowId :: Show a => a -> a
traceShowId x = traceShow x x

-- No stack is ever recorded.
traceStack :: String -> a -> a
traceStack = trace

traceM :: Applicative f => String -> f ()
traceM message = trace message (pure ())

traceShowM :: (Show a, Applicative f) => a -> f ()
traceShowM shown = traceM (show shown)
