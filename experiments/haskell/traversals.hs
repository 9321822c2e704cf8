{-# LANGUAGE DeriveTraversable, RankNTypes #-}

-- Numbers, checks, summarises and edits the staff of a company, which is a tree.
--
-- Measures Functor, Foldable and Traversable at several containers and applicatives, and lenses in
-- the style of van Laarhoven, which are functions that are overloaded on a functor.
module Main (main) where

import Control.Monad (forM_)
import Control.Monad.State (evalState, state)
import Data.Foldable (foldl', toList)
import Data.Functor.Compose (Compose (..))
import Data.Functor.Const (Const (..))
import Data.Functor.Identity (Identity (..))
import Data.Map (Map)
import qualified Data.Map as Map
import Data.Monoid (Any (..), Endo (..), Sum (..))
import Data.Semigroup (Max (..))
import Data.Traversable (mapAccumL, mapAccumR)

data Chart a = Chart a [Chart a]
  deriving (Functor, Foldable, Traversable)

data Pair a = Pair a a
  deriving (Functor, Foldable, Traversable)

data Person = Person {badge :: Int, pay :: Pay, skills :: [Int]}

data Pay = Pay {salary :: Int, bonus :: Maybe Int}

-- Unlike Either, it goes on after a fault, and gathers them all.
data Checked e a = Faults e | Fine a
  deriving (Functor)

instance Semigroup e => Applicative (Checked e) where
  pure = Fine
  Fine f <*> x = fmap f x
  Faults e <*> Fine _ = Faults e
  Faults e <*> Faults more = Faults (e <> more)

type Lens s a = forall f. Functor f => (a -> f a) -> s -> f s
type Traversal s a = forall f. Applicative f => (a -> f a) -> s -> f s

payOf :: Lens Person Pay
payOf f person = (\new -> person {pay = new}) <$> f (pay person)

salaryOf :: Lens Pay Int
salaryOf f old = (\new -> old {salary = new}) <$> f (salary old)

bonusOf :: Traversal Pay Int
bonusOf f old = (\new -> old {bonus = new}) <$> traverse f (bonus old)

skillsOf :: Traversal Person Int
skillsOf f person = (\new -> person {skills = new}) <$> traverse f (skills person)

only :: (a -> Bool) -> Traversal a a
only wanted f x = if wanted x then f x else pure x

over :: ((a -> Identity a) -> s -> Identity s) -> (a -> a) -> s -> s
over path f = runIdentity . path (Identity . f)

gather :: ((a -> Const m a) -> s -> Const m s) -> (a -> m) -> s -> m
gather path f = getConst . path (Const . f)

chart :: Int -> Int -> Chart Int
chart 0 n = Chart n []
chart depth n = Chart n [chart (depth - 1) (n * 5 + i) | i <- [1 .. 2 + n `mod` 3]]

hire :: Traversable t => t Int -> t Person
hire seeds = evalState (traverse (\n -> state (\next -> (person next n, next + 1))) seeds) 0
  where
    person number n = Person number (Pay (2000 + n `mod` 997) (bonusFor n)) (take (n `mod` 4) [n `mod` 11 ..])
    bonusFor n = if even n then Just (n `mod` 300) else Nothing

check :: Person -> Checked (Endo [Int]) Person
check person
  | salary (pay person) > 3050 = Faults (Endo (badge person :))
  | otherwise = Fine person

-- What is paid before each person, less what is paid after.
imbalance :: Traversable t => t Int -> Int
imbalance amounts = foldl' (+) 0 (zipWith (-) (running mapAccumL) (running mapAccumR))
  where
    running accumulate = toList (snd (accumulate (\total x -> (total + x, total)) 0 amounts))

review :: Traversable t => t Int -> [Int]
review seeds = [total, bonuses, top, fromEnum expert, faults, funded, imbalance (salary . pay <$> staff)]
  where
    staff = raise (train (hire seeds))
    train = over (traverse . skillsOf . only odd) (+ 1)
    raise = over (traverse . only ((> 1) . length . skills) . payOf . salaryOf) (\x -> x * 103 `div` 100)
    (Sum total, Max top) = gather (traverse . payOf . salaryOf) (\x -> (Sum x, Max x)) staff
    Sum bonuses = gather (traverse . payOf . bonusOf) Sum staff
    Any expert = foldMap (foldMap (Any . (> 13)) . skills) staff
    faults = case traverse check staff of
      Faults found -> length (appEndo found [])
      Fine _ -> 0
    funded = maybe 0 length (traverse (\person -> if badge person >= 0 then Just person else Nothing) staff)

offices :: Int -> Map Int (Pair Int)
offices year = Map.fromList [(n, Pair (n * year) (n + year)) | n <- [1 .. 1500]]

main :: IO ()
main = forM_ [1 .. 20] $ \year -> do
  print (review (chart 7 year))
  print (review (Compose (offices year)))
  print (review (Compose [chart 3 (year * n) | n <- [1 .. 60]]))
