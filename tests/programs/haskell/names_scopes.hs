{-# LANGUAGE OverloadedStrings #-}
-- What generated code calls does not depend on the names in scope. Type variables have scopes.
import Data.String (IsString (..))
import Prelude hiding (enumFromTo, fromInteger, negate, otherwise, (>>), (>>=))
import qualified Prelude as P

newtype Word' = Word' String deriving (Eq, Show)

instance IsString Word' where
  fromString = Word' . reverse

class Sized a where
  size :: a -> Int
  size x = length (twice x)
    where
      twice :: a -> [a]
      twice y = [x, y]

instance Sized Bool

instance Sized a => Sized [a] where
  size :: [a] -> Int
  size list = size (undefined :: a) * length list

default (Int, Double)

negate, otherwise :: Bool
negate = True
otherwise = False

limits :: forall a. (Bounded a, Show a) => a -> String
limits _ = show (minBound :: a, maxBound @a)

echo :: Word' -> Bool
echo "olleh" = True
echo _ | otherwise = True
echo _ = False

main :: IO ()
main = do
  x <- return (-3)
  print ([x .. 0], P.negate x, Main.negate, 2 ^ 64)
  putStrLn (limits True)
  print ("abc" :: Word', echo (Word' "hello"), echo "other")
  print (size [True, False, True], (\(n :: t) -> n + (1 :: t)) 1.5)
