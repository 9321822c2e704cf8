-- Dynamic programming: aligning sequences, filling a knapsack and bracketing a product, each over
-- any semiring, so that one recurrence gives the best cost or counts the ways.
--
-- Measures lazy arrays whose elements refer to one another, at several types of index, beside
-- accumulated arrays and a mutable unboxed one.
module Main (main) where

import Control.Monad (forM_, when)
import Data.Array
import Data.Array.ST (newArray, readArray, runSTUArray, writeArray)
import Data.Array.Unboxed (UArray)
import qualified Data.Array.Unboxed as Unboxed
import Data.List (foldl')

infixl 6 <+>
infixl 7 <.>

class Semiring a where
  none, unit :: a
  (<+>), (<.>) :: a -> a -> a
  costing :: Int -> a

data Cheapest = Impossible | Cheapest !Int
  deriving (Show)

instance Semiring Cheapest where
  none = Impossible
  unit = Cheapest 0
  Cheapest x <+> Cheapest y = Cheapest (min x y)
  Impossible <+> y = y
  x <+> Impossible = x
  Cheapest x <.> Cheapest y = Cheapest (x + y)
  _ <.> _ = Impossible
  costing = Cheapest

-- Counted modulo a prime.
newtype Ways = Ways Int
  deriving (Show)

instance Semiring Ways where
  none = Ways 0
  unit = Ways 1
  Ways x <+> Ways y = Ways ((x + y) `rem` 1000000007)
  Ways x <.> Ways y = Ways (x * y `rem` 1000000007)
  costing _ = unit

instance (Semiring a, Semiring b) => Semiring (a, b) where
  none = (none, none)
  unit = (unit, unit)
  (a, b) <+> (c, d) = (a <+> c, b <+> d)
  (a, b) <.> (c, d) = (a <.> c, b <.> d)
  costing n = (costing n, costing n)

anyOf :: Semiring a => [a] -> a
anyOf = foldl' (<+>) none

-- The recurrence is given the table's own lookup.
memoise :: Ix i => (i, i) -> ((i -> a) -> i -> a) -> i -> a
memoise limits recurrence = (table !)
  where
    table = listArray limits (map (recurrence (table !)) (range limits))

align :: (Eq c, Semiring a) => [c] -> [c] -> a
align xs ys = memoise ((0, 0), (m, n)) step (m, n)
  where
    (m, n) = (length xs, length ys)
    (left, right) = (listArray (1, m) xs, listArray (1, n) ys)
    step _ (0, 0) = unit
    step best (i, j) =
      anyOf $
        [best (i - 1, j) <.> costing 2 | i > 0]
          ++ [best (i, j - 1) <.> costing 2 | j > 0]
          ++ [best (i - 1, j - 1) <.> costing (if left ! i == right ! j then 0 else 3) | i > 0, j > 0]

-- Fills the sack exactly, from items with a weight and a cost.
knapsack :: Semiring a => [(Int, Int)] -> Int -> a
knapsack items capacity = foldl' offer start items ! capacity
  where
    start = listArray (0, capacity) (unit : repeat none)
    offer old (weight, cost) = accum (<+>) old [(room + weight, old ! room <.> costing cost) | room <- [0 .. capacity - weight]]

bracket :: Semiring a => [Int] -> a
bracket sizes = memoise ((1, 1), (n, n)) step (1, n)
  where
    n = length sizes - 1
    size = listArray (0, n) sizes
    step best (i, j)
      | i == j = unit
      | otherwise = anyOf [best (i, k) <.> best (k + 1, j) <.> costing (size ! (i - 1) * size ! k * size ! j) | k <- [i .. j - 1]]

smallestFactors :: Int -> UArray Int Int
smallestFactors top = runSTUArray $ do
  factors <- newArray (2, top) 0
  forM_ [2 .. top] $ \p -> do
    known <- readArray factors p
    when (known == 0) . forM_ [p, 2 * p .. top] $ \multiple -> do
      old <- readArray factors multiple
      when (old == 0) (writeArray factors multiple p)
  pure factors

-- How many numbers have one prime factor, how many have two, and so on.
factorCounts :: Int -> [Int]
factorCounts top = elems (accumArray (+) 0 (1, 6) [(min 6 (factors n), 1) | n <- [2 .. top]])
  where
    smallest = smallestFactors top
    factors = memoise (1, top) (\count n -> if n == 1 then 0 else 1 + count (n `div` smallest Unboxed.! n)) :: Int -> Int

randoms :: Int -> Int -> [Int]
randoms bound = map ((+ 1) . (`mod` bound)) . tail . iterate (\n -> n * 48271 `mod` 2147483647)

main :: IO ()
main = do
  forM_ [1 .. 9] $ \seed -> do
    let strand = map ("-ACGT" !!) . take 200 . randoms 4
    print (align (strand seed) (strand (seed + 10)) :: Cheapest)
    print (align (take 120 (randoms 9 seed)) (take 120 (randoms 9 (seed + 10))) :: (Cheapest, Ways))
    print (knapsack (take 40 (zip (randoms 90 seed) (randoms 50 (seed + 10)))) 1000 :: (Cheapest, Ways))
    print (bracket (take 90 (randoms 60 seed)) :: Cheapest, bracket (take 90 (randoms 60 seed)) :: Ways)
  print (factorCounts 200000)
