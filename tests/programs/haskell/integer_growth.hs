-- Integers cross from immediates to objects and back, while other pointers stay live across the
-- collections that this causes.
import Data.Bits (shiftR, xor)

data Pair = Pair !Integer Double

grow :: Int -> [Pair] -> Integer -> [Pair]
grow 0 done _ = done
grow count done n = grow (count - 1) (Pair n (fromInteger n) : done) (n * (-1000003) + 1)

shrink :: Integer -> [Integer]
shrink n = if abs n < 2 then [n] else n `mod` 1000 : shrink (n `quot` 4611686018427387904)

main :: IO ()
main = do
  let pairs = grow 12 [] 7
  print [n `xor` shiftR n 3 | Pair n _ <- take 2 pairs]
  print [x | Pair _ x <- take 3 pairs]
  print (concat [shrink n | Pair n _ <- take 3 pairs])
  -- An Int of all 64 bits is boxed, and the same integer from a sum is not.
  let wide = map toInteger [minBound, maxBound :: Int]
  print (zipWith (==) wide [-(2 ^ 63), 2 ^ 63 - 1], map (`div` (-1)) wide, sum wide)
  print (-(2 ^ 62) `quot` 1, (-(2 ^ 62)) `quot` (-1), 2 ^ 31 * 2 ^ 31, 2 ^ 62 - 1 + 1)
