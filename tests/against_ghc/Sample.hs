-- Pseudo-random inputs, and a way to print results of which a part may fail.
module Sample (Result, (=:), report, numbers, listOf, seeds) where

import Control.Exception (ArithException, ErrorCall (..), evaluate, handle, try)

infix 0 =:

type Result = String

(=:) :: Show a => String -> a -> Result
name =: value = name ++ " = " ++ show value
{-# NOINLINE (=:) #-}

-- Prints each result as far as it is defined, and then the message of its error.
report :: [Result] -> IO ()
report = mapM_ (handle arithmetic . definedPart [])
  where
    arithmetic failure = putStrLn ("fails: " ++ show (failure :: ArithException))

definedPart :: String -> String -> IO ()
definedPart earlier text = do
  next <- try (evaluate (case text of c : _ -> c `seq` text; [] -> []))
  case next of
    Right (c : rest) -> definedPart (c : earlier) rest
    Right [] -> putStrLn (reverse earlier)
    Left (ErrorCall message) -> putStrLn (reverse earlier ++ " fails: " ++ message)

seeds :: Int -> [Int]
seeds count = take count (numbers 1000000 count)

-- An endless list of numbers from 0 to below a limit.
numbers :: Int -> Int -> [Int]
numbers limit seed = [state `div` 256 `mod` limit | state <- drop 3 (iterate step seed)]
  where
    step state = (state * 1103515245 + 12345) `mod` 2147483648

-- A list of less than the given length, with numbers around zero from a range of the given width.
listOf :: Int -> Int -> Int -> [Int]
listOf longest width seed =
  take (head (numbers longest seed)) (map (subtract (width `div` 2)) (numbers width (seed + 1)))
