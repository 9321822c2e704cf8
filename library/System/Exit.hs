-- Ending a program. An exit is an exception, so handlers see it and clean-up runs.
module System.Exit
  ( ExitCode (ExitSuccess, ExitFailure), exitWith, exitFailure, exitSuccess, die
  ) where

import Lazyc.Core
import Lazyc.Exception (ExitCode (..), statusOf)

exitWith :: ExitCode -> IO a
exitWith (ExitFailure 0) =
  ioError (IOError Nothing (IOErrorType "invalid argument") "exitWith" "invalid argument" Nothing)
exitWith code = exitWithStatus (statusOf code)

exitFailure :: IO a
exitFailure = exitWithStatus 1

exitSuccess :: IO a
exitSuccess = exitWithStatus 0

die :: String -> IO a
die message = hPutStrLn stderr message >> exitFailure
