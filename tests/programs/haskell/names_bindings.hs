{-# LANGUAGE MultiWayIf #-}
-- Pattern bindings, lazy and strict patterns, guards and statements that can fail.
data Pair a = Pair a a

(low, Just high) = (1, Just 9) :: (Int, Maybe Int)

(same, none) = (\x -> x, [])

swapped :: (a, b) -> (b, a)
swapped ~(a, b) = (b, a)

nested :: (Int, Maybe (Int, Int)) -> Int
nested ~(0, ~(Just (a, _))) = if low > 0 then 5 else a

grade :: Int -> String
grade n
  | n < low = "under"
  | Just m <- above, let twice = 2 * m, twice > 4 = "far over"
  where
    above = if n > high then Just (n - high) else Nothing
grade n = if | even n -> "even" | otherwise -> "odd"

heads :: [[a]] -> Maybe [a]
heads lists = do
  (x : _) : rest <- Just lists
  return (x : [y | y : _ <- rest])

-- None of these patterns can fail, so the monad needs no `fail`.
safe :: Either String Int
safe = do
  (a, Pair b _) <- Right (1, Pair 2 3)
  ~(Just c) <- Right (Just 4)
  return (a + b + c)

greeting :: String -> Int
greeting "" = 0
greeting "hello" = 1
greeting "a greeting that is too long to be spelt out" = 2
greeting _ = 3

main :: IO ()
main = do
  print (low, high, same 'a', same True, length ('x' : none), length (() : none))
  print (case swapped undefined of (_, _) -> 'k', nested undefined)
  print (map grade [0, 4, 11, 30])
  print (heads ["ab", "", "cd"], heads [""], safe)
  let (evens, odds) = (0 : map (+ 1) odds, map (+ 1) evens) :: ([Int], [Int])
      [_, unused] = "too long"
      !(Just lazy) = Just (undefined :: Int)
  print (take 3 evens, take 3 odds)
  print (map greeting ["", "hello", "a greeting that is too long to be spelt out", "hell"])
