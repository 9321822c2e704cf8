{-# LANGUAGE RecordWildCards, ViewPatterns #-}
-- Construction, update, selection and matching of records, with puns and wildcards.
data Shape a
  = Disc {label :: a, radius :: Int}
  | Box {label :: a, width, height :: Int}
  | Dot
  deriving Show

newtype Mapper = Mapper {apply :: forall a. [a] -> [a]}

data Range = Range {from, to :: Int}

Range {..} `within` n = from <= n && n <= to

area :: Shape a -> Int
area Disc {radius} = 3 * radius * radius
area Box {width = 0, ..} = height
area Box {..} = width * height
area Dot {} = 0

square :: Int -> Shape ()
square width = let height = width; label = () in Box {..}

-- The fields are matched as they are written, so the view can use `to`.
isEmpty :: Range -> Bool
isEmpty Range {to = limit, from = (> limit) -> True} = True
isEmpty _ = False

startsLate :: Range -> Bool
startsLate Range {to = 0, from = 0} = False
startsLate _ = True

main :: IO ()
main = do
  let disc = Disc {radius = 2, label = 'd'}
  print (map area [disc, Box 'b' 0 7, Dot], area (square 3))
  print (disc {label = "renamed"}, (square 1) {height = 5, width = 4})
  print (radius Disc {radius = 1}, let radius = 9 in disc {radius})
  print (apply (Mapper id) {apply = reverse} "ab", Range 1 3 `within` 2)
  print (isEmpty (Range 3 1), isEmpty (Range 1 3), startsLate (Range undefined 1))
  let Range {to = b, from = a} = Range 1 2
  print (a, b)
