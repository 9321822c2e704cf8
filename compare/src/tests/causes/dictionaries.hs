-- With dictionaries, each turn of the loop calls three methods.
class Counter a where
  up, down, twist :: a -> Int -> Int

data Small = Small

data Large = Large

instance Counter Small where
  up _ n = n + 3
  down _ n = n - 1
  twist _ n = 7 - n

instance Counter Large where
  up _ n = n + 30
  down _ n = n - 10
  twist _ n = 70 - n

spin :: Counter a => a -> Int -> Int -> Int
spin _ 0 n = n
spin c turns n = spin c (turns - 1) $! (up c $! (twist c $! (down c $! n + turns)))

main :: IO ()
main = print (spin Small 10000000 0 + spin Large 10000000 1)
