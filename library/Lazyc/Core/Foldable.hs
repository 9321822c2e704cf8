-- Foldable and Traversable.
--
-- A function that only visits the elements in order is a loop over `toList`. For a list that is the
-- loop itself, with nothing for the optimiser to remove.
module Lazyc.Core.Foldable where

infix 4 `elem`, `notElem`

class Foldable t where
  fold :: Monoid m => t m -> m
  foldMap :: Monoid m => (a -> m) -> t a -> m
  foldMap' :: Monoid m => (a -> m) -> t a -> m
  foldr :: (a -> b -> b) -> b -> t a -> b
  foldr' :: (a -> b -> b) -> b -> t a -> b
  foldl :: (b -> a -> b) -> b -> t a -> b
  foldl' :: (b -> a -> b) -> b -> t a -> b
  foldr1 :: (a -> a -> a) -> t a -> a
  foldl1 :: (a -> a -> a) -> t a -> a
  toList :: t a -> [a]
  null :: t a -> Bool
  length :: t a -> Int
  elem :: Eq a => a -> t a -> Bool
  maximum :: Ord a => t a -> a
  minimum :: Ord a => t a -> a
  sum :: Num a => t a -> a
  product :: Num a => t a -> a
  fold xs = foldMap id xs
  foldMap f xs = foldr (\x rest -> f x `mappend` rest) mempty xs
  foldMap' f xs = foldl' (\done x -> done <> f x) mempty xs
  foldr f end xs = appEndo (foldMap (Endo . f) xs) end
  foldr' f end xs = listFoldl' (flip f) end (reverse (toList xs))
  foldl f start xs = runLeftFold (foldMap (\x -> LeftFold (`f` x)) xs) start
  foldl' f start xs = listFoldl' f start (toList xs)
  foldr1 f xs = listFoldr1 f (someElements "foldr1" xs)
  foldl1 f xs = listFoldl1 f (someElements "foldl1" xs)
  toList xs = foldr (:) [] xs
  null xs = foldr (\_ _ -> False) True xs
  length xs = foldl' (\count _ -> count + 1) 0 xs
  elem x xs = listElem x (toList xs)
  maximum xs = listMaximum (someElements "maximum" xs)
  minimum xs = listMinimum (someElements "minimum" xs)
  sum xs = foldl' (+) 0 xs
  product xs = foldl' (*) 1 xs

-- Functions that are composed from left to right. A left fold made of them starts at the last
-- element, so it can finish on a structure that has no first one.
newtype LeftFold a = LeftFold {runLeftFold :: a -> a}

instance Semigroup (LeftFold a) where
  LeftFold f <> LeftFold g = LeftFold (g . f)

instance Monoid (LeftFold a) where
  mempty = LeftFold id

-- The elements, for a caller that needs at least one.
someElements :: Foldable t => String -> t a -> [a]
someElements caller xs = case toList xs of
  [] -> errorWithoutStackTrace (caller ++ ": empty structure")
  elements -> elements

class (Functor t, Foldable t) => Traversable t where
  traverse :: Applicative f => (a -> f b) -> t a -> f (t b)
  sequenceA :: Applicative f => t (f a) -> f (t a)
  mapM :: Monad m => (a -> m b) -> t a -> m (t b)
  sequence :: Monad m => t (m a) -> m (t a)
  traverse f xs = sequenceA (fmap f xs)
  sequenceA actions = traverse id actions
  mapM f xs = traverse f xs
  sequence actions = sequenceA actions

instance Foldable [] where
  foldr = listFoldr
  foldl = listFoldl
  foldl' = listFoldl'
  foldr1 = listFoldr1
  foldl1 = listFoldl1
  toList xs = xs
  null [] = True
  null (_ : _) = False
  length = listLength
  elem = listElem
  maximum = listMaximum
  minimum = listMinimum
  sum xs = listSumOnto 0 xs
  product xs = listProductOnto 1 xs

instance Traversable [] where
  traverse _ [] = pure []
  traverse f (x : xs) = liftA2 (:) (f x) (traverse f xs)

instance Foldable NonEmpty where
  foldMap f ~(x :| xs) = f x `mappend` foldMap f xs
  foldr f end ~(x :| xs) = f x (listFoldr f end xs)
  foldl f start (x :| xs) = listFoldl f (f start x) xs
  toList ~(x :| xs) = x : xs

instance Traversable NonEmpty where
  traverse f ~(x :| xs) = liftA2 (:|) (f x) (traverse f xs)

instance Foldable Maybe where
  foldMap = maybe mempty
  foldr _ end Nothing = end
  foldr f end (Just x) = f x end

instance Traversable Maybe where
  traverse _ Nothing = pure Nothing
  traverse f (Just x) = fmap Just (f x)

instance Foldable (Either a) where
  foldMap = either (const mempty)
  foldr _ end (Left _) = end
  foldr f end (Right x) = f x end

instance Traversable (Either a) where
  traverse _ (Left problem) = pure (Left problem)
  traverse f (Right x) = fmap Right (f x)

concat :: Foldable t => t [a] -> [a]
concat lists = listConcat (toList lists)

concatMap :: Foldable t => (a -> [b]) -> t a -> [b]
concatMap f xs = listConcatMap f (toList xs)

and :: Foldable t => t Bool -> Bool
and conditions = listAll id (toList conditions)

or :: Foldable t => t Bool -> Bool
or conditions = listAny id (toList conditions)

any :: Foldable t => (a -> Bool) -> t a -> Bool
any test xs = listAny test (toList xs)

all :: Foldable t => (a -> Bool) -> t a -> Bool
all test xs = listAll test (toList xs)

notElem :: (Foldable t, Eq a) => a -> t a -> Bool
notElem x xs = not (x `elem` xs)

mapM_ :: (Foldable t, Monad m) => (a -> m b) -> t a -> m ()
mapM_ f xs = listMapM_ f (toList xs)

forM_ :: (Foldable t, Monad m) => t a -> (a -> m b) -> m ()
forM_ xs f = listMapM_ f (toList xs)

sequence_ :: (Foldable t, Monad m) => t (m a) -> m ()
sequence_ actions = listMapM_ id (toList actions)

listMapM_ :: Monad m => (a -> m b) -> [a] -> m ()
listMapM_ _ [] = return ()
listMapM_ f (x : xs) = f x >> listMapM_ f xs
