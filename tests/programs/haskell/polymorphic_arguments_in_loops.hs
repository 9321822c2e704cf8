-- A polymorphic argument that is handed on gains no wrapper, so these loops need no memory.
-- heap: 4m
{-# LANGUAGE RankNTypes #-}

{-# NOINLINE plain #-}
plain :: (forall a. a -> a -> a) -> Int -> Int -> Int
plain _ 0 total = total
plain pick n total = plain pick (n - 1) $! pick (total + 1) 0

{-# NOINLINE overloaded #-}
overloaded :: (forall a. Num a => a -> a) -> Int -> Int -> Int
overloaded _ 0 total = total
overloaded step n total = overloaded step (n - 1) $! step total

main :: IO ()
main = print (plain const 300000 0, overloaded (+ 2) 300000 0)
