{-# LANGUAGE DeriveTraversable, ExistentialQuantification #-}

-- A ray tracer, whose vectors are an Applicative and whose scene holds shapes of any type.
--
-- Measures floats in small polymorphic records, and methods that are only known at run time: each
-- shape carries its dictionary, and some shapes are built from others.
module Main (main) where

import Control.Applicative (liftA2)
import Control.Monad (guard)
import Data.List (minimumBy)
import Data.Maybe (isNothing, mapMaybe)
import Data.Ord (comparing)

data V3 a = V3 !a !a !a
  deriving (Functor, Foldable, Traversable)

instance Applicative V3 where
  pure x = V3 x x x
  V3 f g h <*> V3 x y z = V3 (f x) (g y) (h z)

instance Num a => Num (V3 a) where
  (+) = liftA2 (+)
  (-) = liftA2 (-)
  (*) = liftA2 (*)
  abs = fmap abs
  signum = fmap signum
  fromInteger = pure . fromInteger

infixl 7 *^

(*^) :: (Functor f, Num a) => a -> f a -> f a
factor *^ vector = fmap (factor *) vector

dot :: (Applicative f, Foldable f, Num a) => f a -> f a -> a
dot u v = sum (liftA2 (*) u v)

normalise :: (Applicative f, Foldable f, Floating a) => f a -> f a
normalise v = recip (sqrt (dot v v)) *^ v

type Vector = V3 Double
type Colour = V3 Double

data Ray = Ray {origin :: Vector, direction :: Vector}

data Hit = Hit {distance :: Double, normal :: Vector, colour :: Colour, shine :: Double}

along :: Ray -> Double -> Vector
along ray t = origin ray + t *^ direction ray

-- A hit that is nearer than this is the surface that the ray has just left.
epsilon :: Double
epsilon = 1e-6

class Shape s where
  hit :: Ray -> s -> Maybe Hit

data Sphere = Sphere Vector Double

instance Shape Sphere where
  hit ray (Sphere centre radius) = do
    let offset = centre - origin ray
        middle = dot offset (direction ray)
        square = radius * radius - dot offset offset + middle * middle
    guard (square > 0)
    let t = middle - sqrt square
    guard (t > epsilon)
    pure (Hit t (normalise (along ray t - centre)) 1 0)

data Plane = Plane Vector Double

instance Shape Plane where
  hit ray (Plane up height) = do
    let slope = dot up (direction ray)
        t = (height - dot up (origin ray)) / slope
    guard (slope < 0 && t > epsilon)
    pure (Hit t up 1 0)

data Painted s = Painted (Vector -> Colour) Double s

instance Shape s => Shape (Painted s) where
  hit ray (Painted paint gloss shape) = finish <$> hit ray shape
    where
      finish found = found {colour = paint (along ray (distance found)), shine = gloss}

data Moved s = Moved Vector s

instance Shape s => Shape (Moved s) where
  hit ray (Moved by shape) = hit ray {origin = origin ray - by} shape

instance Shape s => Shape [s] where
  hit ray shapes = case mapMaybe (hit ray) shapes of
    [] -> Nothing
    hits -> Just (minimumBy (comparing distance) hits)

data Object = forall s. Shape s => Object s

instance Shape Object where
  hit ray (Object shape) = hit ray shape

trace :: Shape s => s -> [Vector] -> Int -> Ray -> Colour
trace world lights depth ray = maybe (V3 0.2 0.3 0.5) shade (hit ray world)
  where
    shade (Hit t up paint gloss) = paint * pure (0.1 + sum (map lit lights)) + reflected
      where
        point = along ray t
        lit light =
          let towards = normalise (light - point)
           in if dot towards up > 0 && isNothing (hit (Ray point towards) world) then 0.5 * dot towards up else 0
        bounced = Ray point (direction ray - 2 * dot (direction ray) up *^ up)
        reflected = if depth > 0 && gloss > 0 then gloss *^ trace world lights (depth - 1) bounced else 0

scene :: [Object]
scene = Object ground : Object (Painted (const (pure 0.2)) 0.7 (Sphere (V3 0 1 7) 2)) : map snowman [-3, -1.2, 1.2, 3]
  where
    ground = Painted chequer 0.2 (Plane (V3 0 1 0) (-1))
    chequer (V3 x _ z) = if even (floor x + floor z :: Int) then 1 else V3 0.6 0.1 0.1
    snowman x = Object (Moved (V3 x 0 (3 + abs x / 2)) (Painted (const (V3 0.9 (0.5 + x / 8) 0.4)) 0.3 balls))
    balls = [Sphere (V3 0 (-0.5) 0) 0.5, Sphere (V3 0 0.3 0) 0.35, Sphere (V3 0 0.8 0) 0.2]

-- Each character is the mean of a block of rays.
picture :: Int -> Int -> Int -> [String]
picture width height samples = [[glyph (block column row) | column <- [0 .. width - 1]] | row <- [0 .. height - 1]]
  where
    block column row = sum [look (place width column i) (place height row j) | i <- [1 .. samples], j <- [1 .. samples]]
    place size cell i = fromIntegral (cell * samples + i) / fromIntegral (size * samples) - 0.5
    look x y = trace scene [V3 (-6) 8 (-2), V3 5 6 0] 3 (Ray (V3 0 0.5 (-1)) (normalise (V3 (1.6 * x) (-y) 1)))
    glyph total = " .:-=+*#%@" !! min 9 (floor (10 * dot total (V3 0.3 0.6 0.1) / fromIntegral (samples * samples)))

main :: IO ()
main = mapM_ putStrLn (picture 100 40 3)
