-- Fixities of values, constructors and types, with sections and negation.
infixr 5 :+, +++
infixl 6 `Both`
infixr 4 :|:

data Chain = End | Int :+ Chain deriving Show
data Both a b = Both a b
data a :|: b = L a | R b

(+++) :: Chain -> Chain -> Chain
End +++ other = other
(x :+ rest) +++ other = x :+ rest +++ other

third :: Int :|: Bool :|: Char -> Char
third (R (R c)) = c
third _ = '?'

total :: Int `Both` Int `Both` Int -> Int
total (a `Both` b `Both` c) = a + b + c

sign :: Double -> String
sign (-1.5) = "minus"
sign 0 = "zero"
sign _ = "other"

main :: IO ()
main = do
  print $ 1 :+ End +++ 2 :+ 3 :+ End
  print (third (R (R 'c')), total (1 `Both` 2 `Both` 3))
  print (- 2 ^ two, - 7 `mod` two, (- 7) `mod` two, 1 == - two, -9223372036854775808 :: Int)
  print (map ($ 12) [(`div` two), (two -), subtract 1, (+ two * 3), (two * 3 +)])
  print (map sign [-1.5, -0, 2], -0 :: Double, map (, 'x', ) [True] <*> "y")
  print (10 - 3 - two, let { infixr 6 -; a - b = a + negate b } in 10 - 3 - two)
  print ((\(+) -> 2 * 3 + two) max)
  where
    two = 2 :: Int
