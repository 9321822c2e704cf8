-- One algorithm, four questions about a network of roads.
--
-- The closure of a matrix finds the best of all routes between each pair of towns, for any meaning
-- of "best" that forms a semiring. The four meanings here are an integer, a float, a truth value
-- and a record, so the same generic code runs at four layouts. `lazyc compare routes.hs` shows what
-- that costs under each strategy.
module Main (main) where

import Data.Array
import Data.List (foldl', intercalate)
import Text.Printf (printf)

class Semiring a where
  -- | No route at all, and the route that stays where it is.
  none, stay :: a

  -- | The better of two routes, and one route after another.
  better, andThen :: a -> a -> a

newtype Reachable = Reachable Bool

instance Semiring Reachable where
  none = Reachable False
  stay = Reachable True
  better (Reachable a) (Reachable b) = Reachable (a || b)
  andThen (Reachable a) (Reachable b) = Reachable (a && b)

-- | The heaviest load that can get through, in tonnes.
newtype Load = Load Int

instance Semiring Load where
  none = Load 0
  stay = Load maxBound
  better (Load a) (Load b) = Load (max a b)
  andThen (Load a) (Load b) = Load (min a b)

-- | The chance that the whole route is free of snow.
newtype Chance = Chance Double

instance Semiring Chance where
  none = Chance 0
  stay = Chance 1
  better (Chance a) (Chance b) = Chance (max a b)
  andThen (Chance a) (Chance b) = Chance (a * b)

-- | A length in kilometres, and the towns that the route arrives at.
data Shortest = Shortest !Double [Town]

instance Semiring Shortest where
  none = Shortest (1 / 0) []
  stay = Shortest 0 []
  better a@(Shortest x _) b@(Shortest y _) = if x <= y then a else b
  andThen (Shortest x first) (Shortest y rest) = Shortest (x + y) (first ++ rest)

data Town = Harbour | Mill | Bridge | Forest | Pass | Mine | Island
  deriving (Eq, Ord, Show, Enum, Bounded, Ix)

data Road = Road {from, to :: Town, kilometres :: Double, tonnes :: Int, clear :: Double}

roads :: [Road]
roads =
  [ Road Harbour Mill 12.5 40 0.99
  , Road Harbour Forest 31 12 0.9
  , Road Mill Bridge 8 40 0.98
  , Road Mill Pass 26.5 7 0.45
  , Road Bridge Forest 14 26 0.95
  , Road Forest Pass 17.5 18 0.7
  , Road Forest Mine 44 24 0.85
  , Road Pass Mine 6 30 0.6
  ]

-- | The best route between each pair of places. Each turn allows one more place on the way.
closure :: (Ix place, Semiring a) => Array (place, place) a -> Array (place, place) a
closure direct = foldl' allow direct (range (first, final))
  where
    ((first, _), (final, _)) = bounds direct
    allow best via =
      listArray (bounds best)
        [ known `better` ((best ! (start, via)) `andThen` (best ! (via, end)))
        | ((start, end), known) <- assocs best
        ]

-- | The best routes, given what one road is worth.
routes :: Semiring a => (Road -> a) -> Array (Town, Town) a
routes worth = closure (accumArray better none (minBound, maxBound) (staying ++ driving))
  where
    staying = [((town, town), stay) | town <- [minBound ..]]
    driving = [((from road, to road), worth road) | road <- roads ++ map backwards roads]
    backwards road = road {from = to road, to = from road}

main :: IO ()
main = mapM_ report [Mill ..]
  where
    reachable = routes (const (Reachable True))
    loads = routes (Load . tonnes)
    chances = routes (Chance . clear)
    shortest = routes (\road -> Shortest (kilometres road) [to road])

    report :: Town -> IO ()
    report town = case reachable ! trip of
      Reachable False -> printf "%-7s no road\n" (show town)
      Reachable True ->
        printf "%-7s %2d t, %3.0f%% clear, %4.1f km by %s\n" (show town) load (100 * chance) distance way
      where
        trip = (Harbour, town)
        Load load = loads ! trip
        Chance chance = chances ! trip
        Shortest distance towns = shortest ! trip
        way = intercalate ", " (map show towns)
