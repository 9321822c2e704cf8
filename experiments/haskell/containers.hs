-- Searches graphs, and counts and groups things, with one set of generic functions.
--
-- Measures Data.Map and Data.Set at many types of key: integers, pairs, strings, lists, sets, and
-- data types with derived orders.
module Main (main) where

import Data.List (foldl', sort, sortOn, tails)
import Data.Map.Strict (Map)
import qualified Data.Map.Strict as Map
import Data.Ord (Down (..))
import Data.Set (Set)
import qualified Data.Set as Set

-- How many steps away each reachable state is.
distances :: Ord a => (a -> [a]) -> a -> Map a Int
distances next start = go 0 Map.empty (Set.singleton start)
  where
    go depth seen frontier
      | Set.null frontier = seen
      | otherwise = go (depth + 1) known (Set.fromList (filter (`Map.notMember` known) reached))
      where
        known = Map.union seen (Map.fromSet (const depth) frontier)
        reached = concatMap next (Set.toList frontier)

-- The cost of the cheapest way to each state, by Dijkstra's method.
cheapest :: (Ord a, Ord cost, Num cost) => (a -> [(cost, a)]) -> a -> Map a cost
cheapest next start = go Map.empty (Set.singleton (0, start))
  where
    go done queue = case Set.minView queue of
      Nothing -> done
      Just ((cost, here), rest)
        | here `Map.member` done -> go done rest
        | otherwise -> go (Map.insert here cost done) (foldl' (offer cost) rest (next here))
    offer cost queue (step, there) = Set.insert (cost + step, there) queue

tally :: Ord a => [a] -> Map a Int
tally xs = Map.fromListWith (+) [(x, 1) | x <- xs]

groupOn :: (Ord k, Ord a) => (a -> k) -> [a] -> Map k (Set a)
groupOn key xs = Map.fromListWith Set.union [(key x, Set.singleton x) | x <- xs]

commonest :: Ord a => [a] -> [(a, Int)]
commonest = take 3 . sortOn (Down . snd) . Map.toList . tally

extent :: Ord v => Map k v -> (Int, v)
extent found = (Map.size found, maximum found)

data Heading = North | East | South | West
  deriving (Eq, Ord, Enum, Bounded)

data Robot = Robot {column :: Int, row :: Int, heading :: Heading}
  deriving (Eq, Ord)

drive :: Robot -> [(Double, Robot)]
drive robot@(Robot x y facing) =
  [(0.5, robot {heading = other}) | other <- [minBound ..], odd (fromEnum other - fromEnum facing)]
    ++ [(1 + fromIntegral ((x * y) `mod` 7), ahead) | all (`elem` [0 .. 59]) [column ahead, row ahead]]
  where
    ahead = case facing of
      North -> robot {row = y + 1}
      East -> robot {column = x + 1}
      South -> robot {row = y - 1}
      West -> robot {column = x - 1}

knight :: (Int, Int) -> [(Int, Int)]
knight (x, y) = filter inside [(x + dx, y + dy) | dx <- [-2 .. 2], dy <- [-2 .. 2], abs (dx * dy) == 2]
  where
    inside (i, j) = i >= 0 && j >= 0 && i < 130 && j < 130

pancakes :: [a] -> [[a]]
pancakes stack = [reverse top ++ rest | n <- [2 .. length stack], let (top, rest) = splitAt n stack]

-- The subset construction, for the words whose twelfth letter from the end is the first of two.
subsets :: Set Int -> [Set Int]
subsets states = [Set.insert 1 moved, moved]
  where
    moved = Set.map (+ 1) (Set.filter (< 12) states)

text :: [String]
text = take 30000 (map word (iterate (\n -> (n * 48271) `mod` 2147483647) 1))
  where
    word n = [toEnum (97 + n `div` 7 ^ i `mod` 7) | i <- [0 .. 1 + n `div` 100000 `mod` 4 :: Int]]

main :: IO ()
main = do
  print (extent (distances (\n -> [(n * 3) `mod` 50021, (n + 17) `mod` 50021]) (1 :: Int)))
  print (extent (distances knight (0, 0)))
  print (extent (distances pancakes "abcdefg"))
  print (extent (distances subsets Set.empty))
  print (extent (cheapest drive (Robot 0 0 North)))
  print (extent (cheapest (\n -> [(n `mod` 9, (n * n + k) `mod` 10007) | k <- [1, 2]]) (2 :: Integer)))
  print (commonest text)
  print (commonest [(a, b) | a : b : _ <- tails (concat text)])
  print (commonest [if even (length w) then Left (head w) else Right (lookup 'a' (zip w [0 :: Int ..])) | w <- text])
  print (extent (Map.map Set.size (groupOn sort text)))
