-- Functors, applicative functors and monads, with their instances for the Prelude's types.
module Lazyc.Core.Monad where

infixl 4 <$>, <$, <*>, *>, <*
infixl 3 <|>
infixl 1 >>=, >>
infixr 1 =<<

class Functor f where
  fmap :: (a -> b) -> f a -> f b
  (<$) :: a -> f b -> f a
  x <$ xs = fmap (const x) xs

class Functor f => Applicative f where
  pure :: a -> f a
  (<*>) :: f (a -> b) -> f a -> f b
  liftA2 :: (a -> b -> c) -> f a -> f b -> f c
  (*>) :: f a -> f b -> f b
  (<*) :: f a -> f b -> f a
  fs <*> xs = liftA2 id fs xs
  liftA2 f xs ys = fmap f xs <*> ys
  xs *> ys = (id <$ xs) <*> ys
  xs <* ys = liftA2 const xs ys

class Applicative m => Monad m where
  (>>=) :: m a -> (a -> m b) -> m b
  (>>) :: m a -> m b -> m b
  return :: a -> m a
  action >> next = action >>= \_ -> next
  return = pure

class Monad m => MonadFail m where
  fail :: String -> m a

class Applicative f => Alternative f where
  empty :: f a
  (<|>) :: f a -> f a -> f a
  some, many :: f a -> f [a]
  some item = let items = liftA2 (:) item (items <|> pure []) in items
  many item = let items = liftA2 (:) item items <|> pure [] in items

class (Alternative m, Monad m) => MonadPlus m where
  mzero :: m a
  mplus :: m a -> m a -> m a
  mzero = empty
  mplus = (<|>)

(<$>) :: Functor f => (a -> b) -> f a -> f b
(<$>) = fmap

void :: Functor f => f a -> f ()
void xs = () <$ xs

(=<<) :: Monad m => (a -> m b) -> m a -> m b
next =<< action = action >>= next

when :: Applicative f => Bool -> f () -> f ()
when condition action = if condition then action else pure ()

unless :: Applicative f => Bool -> f () -> f ()
unless condition action = if condition then pure () else action

-- Input and output

instance Functor IO where
  fmap f action = primBind action (\x -> primPure (f x))
  x <$ action = primThen action (primPure x)

instance Applicative IO where
  pure = primPure
  left <*> right = primBind left (\f -> primBind right (\x -> primPure (f x)))
  liftA2 f left right = primBind left (\x -> primBind right (\y -> primPure (f x y)))
  (*>) = primThen

instance Monad IO where
  (>>=) = primBind
  (>>) = primThen
  return = primPure

instance MonadFail IO where
  fail message = ioError (userError message)

instance Alternative IO where
  empty = fail "mzero"
  action <|> fallback = catchIOError action (const fallback)

instance MonadPlus IO

-- Lists

instance Functor [] where
  fmap = map

instance Applicative [] where
  pure x = [x]
  fs <*> xs = [f x | f <- fs, x <- xs]
  liftA2 f xs ys = [f x y | x <- xs, y <- ys]
  xs *> ys = listConcatMap (const ys) xs

instance Monad [] where
  xs >>= f = listConcatMap f xs

instance MonadFail [] where
  fail _ = []

instance Alternative [] where
  empty = []
  (<|>) = (++)

instance MonadPlus []

instance Functor NonEmpty where
  fmap f ~(x :| xs) = f x :| map f xs

instance Applicative NonEmpty where
  pure x = x :| []
  fs <*> xs = fs >>= \f -> xs >>= \x -> pure (f x)

instance Monad NonEmpty where
  ~(x :| xs) >>= f = y :| (ys ++ listConcatMap (toList . f) xs)
    where
      y :| ys = f x

-- Maybe and Either

instance Functor Maybe where
  fmap _ Nothing = Nothing
  fmap f (Just x) = Just (f x)

instance Applicative Maybe where
  pure = Just
  Nothing <*> _ = Nothing
  Just f <*> right = fmap f right
  liftA2 f (Just x) (Just y) = Just (f x y)
  liftA2 _ _ _ = Nothing
  Nothing *> _ = Nothing
  Just _ *> right = right

instance Monad Maybe where
  Nothing >>= _ = Nothing
  Just x >>= f = f x

instance MonadFail Maybe where
  fail _ = Nothing

instance Alternative Maybe where
  empty = Nothing
  Nothing <|> right = right
  left <|> _ = left

instance MonadPlus Maybe

instance Functor (Either a) where
  fmap _ (Left problem) = Left problem
  fmap f (Right x) = Right (f x)

instance Applicative (Either e) where
  pure = Right
  Left problem <*> _ = Left problem
  Right f <*> right = fmap f right
  Left problem *> _ = Left problem
  Right _ *> right = right

instance Monad (Either e) where
  Left problem >>= _ = Left problem
  Right x >>= f = f x

-- Functions

instance Functor ((->) r) where
  fmap = (.)

instance Applicative ((->) r) where
  pure = const
  (<*>) f g x = f x (g x)
  liftA2 combine f g x = combine (f x) (g x)

instance Monad ((->) r) where
  (>>=) f next x = next (f x) x
