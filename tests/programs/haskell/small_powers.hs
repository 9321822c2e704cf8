-- A literal exponent multiplies from the left, and any other by squaring. The two round differently.
import System.Environment (getArgs)

main :: IO ()
main = do
  arguments <- getArgs
  let four = 4 + length arguments
      xs = [1.1, 1.3 .. 9] :: [Double]
  print (map (^ 4) xs == [x * x * x * x | x <- xs], [x ^ 5 | x <- xs] == [x * x * x * x * x | x <- xs])
  print (map (^ four) xs == [(x * x) * (x * x) | x <- xs], map (^ four) xs == map (^ 4) xs)
  print (2 ^ 3 :: Int, (-3) ^ 5 :: Integer)
