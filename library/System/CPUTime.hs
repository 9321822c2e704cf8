-- The processor time that the program has used, in picoseconds.
module System.CPUTime (getCPUTime, cpuTimePrecision) where

import Lazyc.Core

getCPUTime :: IO Integer
getCPUTime = fmap (\nanoseconds -> toInteger nanoseconds * cpuTimePrecision) primProcessorTime

cpuTimePrecision :: Integer
cpuTimePrecision = 1000
