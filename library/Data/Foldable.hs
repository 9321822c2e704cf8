-- Structures whose elements can be visited in order.
module Data.Foldable
  ( Foldable (..), foldrM, foldlM
  , traverse_, for_, sequenceA_, asum, mapM_, forM_, sequence_, msum
  , concat, concatMap, and, or, any, all, maximumBy, minimumBy, notElem, find
  ) where

import Lazyc.Core (Alternative (..), Foldable (..), MonadPlus, forM_)

foldlM :: (Foldable t, Monad m) => (b -> a -> m b) -> b -> t a -> m b
foldlM f start xs = foldListM f start (toList xs)

foldrM :: (Foldable t, Monad m) => (a -> b -> m b) -> b -> t a -> m b
foldrM f end xs = foldListM (flip f) end (foldl (flip (:)) [] xs)

foldListM :: Monad m => (b -> a -> m b) -> b -> [a] -> m b
foldListM _ done [] = return done
foldListM f done (x : xs) = f done x >>= \next -> foldListM f next xs

traverse_ :: (Foldable t, Applicative f) => (a -> f b) -> t a -> f ()
traverse_ f xs = visitList f (toList xs)

for_ :: (Foldable t, Applicative f) => t a -> (a -> f b) -> f ()
for_ xs f = visitList f (toList xs)

sequenceA_ :: (Foldable t, Applicative f) => t (f a) -> f ()
sequenceA_ actions = visitList id (toList actions)

visitList :: Applicative f => (a -> f b) -> [a] -> f ()
visitList _ [] = pure ()
visitList f (x : xs) = f x *> visitList f xs

asum :: (Foldable t, Alternative f) => t (f a) -> f a
asum choices = foldr (<|>) empty choices

msum :: (Foldable t, MonadPlus m) => t (m a) -> m a
msum = asum

-- Of several greatest elements it gives the last.
maximumBy :: Foldable t => (a -> a -> Ordering) -> t a -> a
maximumBy order xs = chooseBy "maximumBy" (\best x -> order best x == GT) xs

-- Of several least elements it gives the first.
minimumBy :: Foldable t => (a -> a -> Ordering) -> t a -> a
minimumBy order xs = chooseBy "minimumBy" (\best x -> order best x /= GT) xs

chooseBy :: Foldable t => String -> (a -> a -> Bool) -> t a -> a
chooseBy caller stays xs = case toList xs of
  [] -> errorWithoutStackTrace (caller ++ ": empty structure")
  first : rest -> chooseFrom stays first rest

chooseFrom :: (a -> a -> Bool) -> a -> [a] -> a
chooseFrom _ best [] = best
chooseFrom stays best (x : xs)
  | stays best x = chooseFrom stays best xs
  | otherwise = chooseFrom stays x xs

find :: Foldable t => (a -> Bool) -> t a -> Maybe a
find test xs = findInList test (toList xs)

findInList :: (a -> Bool) -> [a] -> Maybe a
findInList _ [] = Nothing
findInList test (x : xs) = if test x then Just x else findInList test xs
