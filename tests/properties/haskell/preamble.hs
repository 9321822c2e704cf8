{-# LANGUAGE ExistentialQuantification, GeneralizedNewtypeDeriving, KindSignatures #-}
{-# LANGUAGE FlexibleInstances, RankNTypes, ScopedTypeVariables #-}

-- What every type in a generated program can do.
class Value a where
  digest :: a -> Int
  seeded :: Int -> a
  combine :: a -> a -> a
  combine x y = seeded (digest x `mix` digest y)

mix :: Int -> Int -> Int
mix x y = x * 31 + y

instance Value Int where { digest = id; seeded = id; combine = mix }
instance Value Bool where { digest = fromEnum; seeded = odd; combine = (/=) }
instance Value Char where { digest = fromEnum; seeded n = toEnum (n `mod` 1000) }
instance Value () where { digest () = 1; seeded _ = () }

instance Value Integer where
  digest n = fromInteger (n `rem` 1000003)
  seeded n = toInteger n * 4294967311
  combine x y = (x * y + 1) `rem` 1000000000000000000000007

instance Value Double where
  digest x = truncate (x * 64)
  seeded n = fromIntegral (n `rem` 1000) / 8
  combine x y = (x - y) / 2

instance (Value a, Value b) => Value (a, b) where
  digest (x, y) = digest x `mix` digest y
  seeded n = (seeded n, seeded (n + 1))
  combine (a, b) (c, d) = (combine a c, combine d b)

instance Value a => Value [a] where
  digest = foldl (\total x -> total `mix` digest x) 2
  seeded n = [seeded (n + k) | k <- [1 .. n `mod` 3]]
  combine xs ys = take 3 (ys ++ xs)

instance Value a => Value (Maybe a) where
  digest = maybe 3 digest
  seeded n = if n `mod` 4 == 0 then Nothing else Just (seeded n)

-- What every monad in a generated program can do.
class Monad m => Runnable m where
  run :: Value a => m a -> Int
  tick :: Int -> m ()

instance Runnable Maybe where { run = digest; tick n = if n `mod` 7 == 0 then Nothing else Just () }
instance Runnable [] where { run = digest . take 3; tick n = replicate (1 + n `mod` 2) () }
instance Runnable ((->) Int) where { run action = digest (action 5); tick n k = (n + k) `seq` () }

-- Its layout is that of its argument.
newtype Same a = Same a

instance Functor Same where fmap f (Same x) = Same (f x)
instance Applicative Same where { pure = Same; Same f <*> x = fmap f x }
instance Monad Same where Same x >>= next = next x
instance Runnable Same where { run (Same x) = digest x; tick _ = Same () }

-- Its layout is one word wider than that of its argument.
data Counted a = Counted !Int !a

instance Functor Counted where fmap f (Counted n x) = Counted n (f x)
instance Applicative Counted where { pure = Counted 0; f <*> x = f >>= (<$> x) }
instance Monad Counted where Counted n x >>= next = case next x of Counted k y -> Counted (n + k) y
instance Runnable Counted where { run (Counted n x) = n `mix` digest x; tick n = Counted n () }

-- It uses the monad inside it at a larger type.
newtype Threaded m a = Threaded {thread :: Int -> m (a, Int)}

instance Monad m => Functor (Threaded m) where fmap f x = x >>= pure . f
instance Monad m => Applicative (Threaded m) where
  pure x = Threaded (\state -> pure (x, state))
  f <*> x = f >>= (<$> x)
instance Monad m => Monad (Threaded m) where
  first >>= next = Threaded (\state -> thread first state >>= \(x, later) -> thread (next x) later)
instance Runnable m => Runnable (Threaded m) where
  run action = run (thread action 1)
  tick n = Threaded (\state -> tick state >> pure ((), state `mix` n))

-- Identity functions that stay generic, and move a value of unknown layout.
data Cell a = Cell !Double !a | Link !a (Cell a)

{-# NOINLINE stored #-}
stored :: a -> a
stored x = final (Link x (Cell 0.5 x))
  where
    final (Cell _ y) = y
    final (Link _ rest) = final rest

{-# NOINLINE heldIn #-}
heldIn :: (m a -> b) -> m a -> b
heldIn use action = case stored (Counted 1 action) of Counted _ held -> use held

-- Polymorphic recursion, which needs a new dictionary in each turn.
nested :: Value a => Int -> a -> Int
nested 0 x = digest x
nested depth x = nested (depth - 1) (x, depth)

