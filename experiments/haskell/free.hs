{-# LANGUAGE DeriveFunctor, FlexibleContexts, FlexibleInstances, MultiParamTypeClasses, TypeOperators #-}

-- Processes that talk over channels and share a store, written in a free monad over a sum of
-- effects, and a scheduler that interprets them.
--
-- Measures binds that build and take apart a tree, with a Functor that is a parameter, and
-- injections into the sum that a class works out.
module Main (main) where

import Control.Monad (ap, forM_, forever, replicateM, replicateM_, when)
import Data.IntMap (IntMap)
import qualified Data.IntMap as IntMap

data Free f a = Done a | Step (f (Free f a))
  deriving (Functor)

instance Functor f => Applicative (Free f) where
  pure = Done
  (<*>) = ap
  first *> second = first >>= const second

instance Functor f => Monad (Free f) where
  Done x >>= next = next x
  Step effect >>= next = Step (fmap (>>= next) effect)

infixr 5 :+:
data (f :+: g) a = This (f a) | That (g a)
  deriving (Functor)

class (Functor f, Functor g) => Has f g where
  inject :: f a -> g a

instance Functor f => Has f f where
  inject = id

instance {-# OVERLAPPING #-} (Functor f, Functor g) => Has f (f :+: g) where
  inject = This

instance {-# OVERLAPPABLE #-} (Functor h, Has f g) => Has f (h :+: g) where
  inject = That . inject

perform :: Has f g => f a -> Free g a
perform = Step . inject . fmap Done

type Channel = Int

data Talk a = Open (Channel -> a) | Send Channel Int a | Receive Channel (Int -> a) deriving (Functor)
data Store a = Load (Int -> a) | Save Int a deriving (Functor)
data Thread a = Fork (Bool -> a) | Stop deriving (Functor)
data Say a = Say String a deriving (Functor)

open :: Has Talk f => Free f Channel
open = perform (Open id)

send :: Has Talk f => Channel -> Int -> Free f ()
send channel value = perform (Send channel value ())

receive :: Has Talk f => Channel -> Free f Int
receive channel = perform (Receive channel id)

update :: Has Store f => (Int -> Int) -> Free f Int
update change = do
  old <- perform (Load id)
  perform (Save (change old) old)

spawn :: Has Thread f => Free f () -> Free f ()
spawn child = do
  isChild <- perform (Fork id)
  when isChild (child >> perform Stop)

say :: (Has Say f, Show a) => a -> Free f ()
say value = perform (Say (show value) ())

-- A chain of processes, each of which drops the multiples of one prime.
sieve :: (Has Talk f, Has Thread f, Has Say f) => Int -> Free f ()
sieve top = do
  numbers <- open
  spawn (mapM_ (send numbers) [2 .. top])
  stage numbers
  where
    stage input = do
      prime <- receive input
      when (prime `mod` 1000 == 1) (say prime)
      output <- open
      spawn (forever (receive input >>= \n -> when (n `mod` prime /= 0) (send output n)))
      stage output

-- A token goes round a ring, and every process on the way notes it in the store.
ring :: (Has Talk f, Has Thread f, Has Store f, Has Say f) => Int -> Int -> Free f ()
ring size laps = do
  channels <- replicateM size open
  forM_ (zip channels (tail channels)) $ \(from, to) -> spawn . forever $ do
    token <- receive from
    old <- update (\total -> (total * 3 + token) `mod` 65521)
    send to (token + old `mod` 2)
  replicateM_ laps (update (+ 1) >>= send (head channels) >> receive (last channels))
  update id >>= say

data Queue a = Queue [a] [a]

push :: a -> Queue a -> Queue a
push x (Queue front back) = Queue front (x : back)

pop :: Queue a -> Maybe (a, Queue a)
pop (Queue [] []) = Nothing
pop (Queue [] back) = pop (Queue (reverse back) [])
pop (Queue (x : front) back) = Just (x, Queue front back)

-- A channel has one reader, who either has mail or waits for it.
data Mailbox p = Mail (Queue Int) | Waiting (Int -> p)

data World p = World {ready :: !(Queue p), boxes :: !(IntMap (Mailbox p)), opened :: !Int, store :: !Int, said :: [String]}

wake :: p -> World p -> World p
wake process world = world {ready = push process (ready world)}

class Functor f => Effect f where
  handle :: f p -> World p -> World p

instance (Effect f, Effect g) => Effect (f :+: g) where
  handle (This effect) = handle effect
  handle (That effect) = handle effect

instance Effect Talk where
  handle effect world = case effect of
    Open next -> wake (next (opened world)) world {opened = opened world + 1}
    Send channel value next -> wake next $ case box channel of
      Waiting reader -> wake (reader value) (set channel noMail)
      Mail mail -> set channel (Mail (push value mail))
    Receive channel next -> case box channel of
      Mail mail | Just (value, rest) <- pop mail -> wake (next value) (set channel (Mail rest))
      _ -> set channel (Waiting next)
    where
      noMail = Mail (Queue [] [])
      box channel = IntMap.findWithDefault noMail channel (boxes world)
      set channel new = world {boxes = IntMap.insert channel new (boxes world)}

instance Effect Store where
  handle (Load next) world = wake (next (store world)) world
  handle (Save value next) world = wake next world {store = value}

instance Effect Thread where
  handle (Fork next) = wake (next False) . wake (next True)
  handle Stop = id

instance Effect Say where
  handle (Say line next) world = wake next world {said = line : said world}

-- Runs until every process has ended or waits.
schedule :: Effect f => Free f () -> [String]
schedule first = go (World (Queue [first] []) IntMap.empty 0 0 [])
  where
    go world = case pop (ready world) of
      Nothing -> reverse (said world)
      Just (Done (), rest) -> go world {ready = rest}
      Just (Step effect, rest) -> go (handle effect world {ready = rest})

main :: IO ()
main = do
  mapM_ putStrLn (schedule (sieve 5000 :: Free (Talk :+: Thread :+: Say) ()))
  mapM_ putStrLn (schedule (ring 100 1500 :: Free (Say :+: Thread :+: Store :+: Talk) ()))
