-- Numerical methods that are written once, and used at floats, dual numbers, complex numbers,
-- fractions, residues, polynomials and matrices of these.
--
-- Measures arithmetic through the numeric classes, with instances that are built from instances.
module Main (main) where

import Data.Complex (Complex (..), magnitude)
import Data.List (foldl', transpose)
import Data.Ratio (denominator, (%))

-- A value and its derivative.
data Dual a = Dual !a !a

instance Num a => Num (Dual a) where
  Dual x dx + Dual y dy = Dual (x + y) (dx + dy)
  Dual x dx - Dual y dy = Dual (x - y) (dx - dy)
  Dual x dx * Dual y dy = Dual (x * y) (x * dy + dx * y)
  abs (Dual x dx) = Dual (abs x) (dx * signum x)
  signum (Dual x _) = Dual (signum x) 0
  fromInteger n = Dual (fromInteger n) 0

instance Fractional a => Fractional (Dual a) where
  Dual x dx / Dual y dy = Dual (x / y) ((dx * y - x * dy) / (y * y))
  fromRational r = Dual (fromRational r) 0

newtype Residue = Residue Int
  deriving (Eq, Show)

modulus :: Int
modulus = 1000003

instance Num Residue where
  Residue x + Residue y = Residue ((x + y) `mod` modulus)
  Residue x * Residue y = Residue (x * y `mod` modulus)
  negate (Residue x) = Residue (negate x `mod` modulus)
  abs = id
  signum (Residue x) = Residue (signum x)
  fromInteger n = Residue (fromInteger (n `mod` toInteger modulus))

instance Fractional Residue where
  recip x = x ^ (modulus - 2)
  fromRational = error "a residue has no decimal form"

-- The constant coefficient comes first.
newtype Polynomial a = Polynomial {coefficients :: [a]}

instance Num a => Num (Polynomial a) where
  Polynomial xs + Polynomial ys = Polynomial (add xs ys)
  Polynomial xs * Polynomial ys = Polynomial (foldr (\x rest -> add (map (x *) ys) (0 : rest)) [] xs)
  negate = Polynomial . map negate . coefficients
  abs = error "a polynomial has no size"
  signum = error "a polynomial has no sign"
  fromInteger n = Polynomial [fromInteger n]

add :: Num a => [a] -> [a] -> [a]
add (x : xs) (y : ys) = x + y : add xs ys
add xs [] = xs
add [] ys = ys

at :: Num a => Polynomial a -> a -> a
at (Polynomial cs) x = foldr (\c rest -> c + x * rest) 0 cs

multiply :: Num a => [[a]] -> [[a]] -> [[a]]
multiply xs ys = [[sum (zipWith (*) row column) | column <- transpose ys] | row <- xs]

-- By elimination. Moving a row to the top past so many others changes the sign so many times.
determinant :: (Eq a, Fractional a) => [[a]] -> a
determinant [] = 1
determinant rows = case span ((== 0) . head) rows of
  (above, (pivot : top) : below) ->
    let reduce row = let factor = head row / pivot in zipWith (\x y -> x - factor * y) (tail row) top
     in (-1) ^ length above * pivot * determinant (map reduce (above ++ below))
  _ -> 0

hilbert :: Fractional a => Int -> [[a]]
hilbert size = [[recip (fromIntegral (i + j - 1)) | j <- [1 .. size]] | i <- [1 .. size]]

newton :: Fractional a => (Dual a -> Dual a) -> a -> a
newton f start = iterate improve start !! 20
  where
    improve x = let Dual y slope = f (Dual x 1) in x - y / slope

simpson :: Fractional a => Int -> (a -> a) -> a -> a -> a
simpson steps f from to = foldl' (+) 0 (map panel [0 .. steps - 1]) * width / 6
  where
    width = (to - from) / fromIntegral steps
    panel i = let x = from + fromIntegral i * width in f x + 4 * f (x + width / 2) + f (x + width)

-- The area under 1 / (1 + k x^2), as a function of k.
area :: Fractional a => a -> a
area k = simpson 600000 (\x -> 1 / (1 + k * x * x)) 0 1

-- How many starting points lead to the real root of z^3 - 1.
basin :: Int -> Int
basin size = length [() | x <- axis, y <- axis, magnitude (newton (\z -> z * z * z - 1) (x :+ y) - 1) < 0.01]
  where
    axis = [(fromIntegral i + 0.5) / fromIntegral size | i <- [-size .. size - 1]] :: [Double]

rounded :: Double -> Int
rounded x = round (x * 1e6)

main :: IO ()
main = do
  let Dual (Dual value slope) (Dual _ curvature) = area (Dual (Dual 1 1) 1)
  print (map rounded [area 1, value, slope, curvature])
  print (basin 130)
  print (determinant (hilbert 120) :: Residue)
  print (length (show (denominator (determinant (hilbert 28) :: Rational))))
  print (simpson 2000 (at (Polynomial [1, 2 % 3, 0, 5])) 0 3 :: Rational)
  print (at (Polynomial [1, 1, 2] ^ (500 :: Int)) (Residue 7))
  let walks = [[Polynomial [fromIntegral (i * j), Residue 1] | j <- [1 .. 6]] | i <- [1 .. 6 :: Int]]
  print (sum (map sum (iterate (multiply walks) walks !! 40)) `at` 3)
