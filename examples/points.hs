data Point = Point !Double !Double
data Tree a = Leaf !a | Fork !(Tree a) !(Tree a) deriving (Functor, Foldable)

grow :: Int -> Double -> Tree Point
grow 0 x = Leaf (Point x 1)
grow depth x = Fork (grow (depth - 1) (x / 2)) (grow (depth - 1) (x + 1))

turn :: Point -> Point
turn (Point x y) = Point (0.8 * x - 0.6 * y) (0.6 * x + 0.8 * y)

main :: IO ()
main = print (round (sum (fmap (\(Point x _) -> x) (iterate (fmap turn) (grow 16 0) !! 200))))
