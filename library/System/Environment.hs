-- The program's name, arguments and variables. No other process is ever started, so a change to
-- any of them is only kept here.
module System.Environment
  ( getArgs, getProgName, withArgs, withProgName
  , getEnv, lookupEnv, getEnvironment, setEnv, unsetEnv
  ) where

import Data.IORef
import Lazyc.Core

{-# NOINLINE arguments #-}
arguments :: IORef [String]
arguments = primPerform (primArgumentCount >>= argumentsBefore [] >>= newIORef)

argumentsBefore :: [String] -> Int -> IO [String]
argumentsBefore later 0 = return later
argumentsBefore later count = do
  argument <- primArgument (count - 1)
  argumentsBefore (unpackText argument : later) (count - 1)

{-# NOINLINE programPath #-}
programPath :: IORef String
programPath = primPerform (primProgramName >>= newIORef . unpackText)

{-# NOINLINE variables #-}
variables :: IORef [(String, String)]
variables = primPerform (variablesFrom 0 >>= newIORef)

variablesFrom :: Int -> IO [(String, String)]
variablesFrom position = do
  entry <- primEnvironment position
  case break (== '=') (unpackText entry) of
    (name, _ : value) -> fmap ((name, value) :) (variablesFrom (position + 1))
    _ -> return []

getArgs :: IO [String]
getArgs = readIORef arguments

getProgName :: IO String
getProgName = fmap (reverse . takeWhile (/= '/') . reverse) (readIORef programPath)

withArgs :: [String] -> IO a -> IO a
withArgs = withValue arguments

withProgName :: String -> IO a -> IO a
withProgName = withValue programPath

withValue :: IORef a -> a -> IO b -> IO b
withValue setting value action =
  bracket (readIORef setting) (writeIORef setting) (\_ -> writeIORef setting value >> action)

getEnvironment :: IO [(String, String)]
getEnvironment = readIORef variables

lookupEnv :: String -> IO (Maybe String)
lookupEnv name = fmap (lookup name) getEnvironment

getEnv :: String -> IO String
getEnv name = lookupEnv name >>= maybe (ioError missing) return
  where
    missing =
      IOError Nothing (IOErrorType "does not exist") "getEnv" "no environment variable" (Just name)

-- An empty value removes the variable.
setEnv :: String -> String -> IO ()
setEnv name value = do
  when (null name || '=' `elem` name) $
    ioError (IOError Nothing (IOErrorType "invalid argument") "setEnv" "" Nothing)
  unsetEnv name
  unless (null value) (modifyIORef variables (++ [(name, value)]))

unsetEnv :: String -> IO ()
unsetEnv name = modifyIORef variables (filter ((/= name) . fst))
