{-# LANGUAGE DeriveFunctor, ExistentialQuantification, RankNTypes #-}
-- Type constructors as arguments, where the layout of `f a` matters: in strict fields, behind
-- erased and recursive newtypes, and inside existential and higher-rank types.
import Data.Functor.Compose
import Data.Functor.Const
import Data.Functor.Identity

data Counted a = Counted !Int !a deriving (Show, Functor)

data Held f a = Held !(f a) !Char

newtype Knot f = Knot (f (Knot f))

data Link r = Link !Double r

newtype Source = Source (Int -> (Int, Source))

-- An erased newtype whose operator has a quantifier around its parameter.
newtype Later a = Later (forall r. (a -> r) -> r)

data Hidden a = forall f. Hidden !(f a) (f a -> a)

instance Functor Later where
  fmap f (Later m) = Later (\k -> m (k . f))

{-# NOINLINE twice #-}
twice :: Functor f => (a -> a) -> Held f a -> Held f a
twice f (Held x c) = Held (fmap f (fmap f x)) (succ c)

{-# NOINLINE contents #-}
contents :: Held f a -> f a
contents (Held x _) = x

{-# NOINLINE grow #-}
grow :: Functor f => (s -> f s) -> s -> Knot f
grow step seed = Knot (fmap (grow step) (step seed))

instance Functor Link where
  fmap f (Link x rest) = Link x (f rest)

links :: Knot Link -> [Double]
links (Knot (Link x rest)) = x : links rest

totals :: Int -> Source
totals total = Source (\n -> (total + n, totals (total + n)))

feed :: Source -> [Int] -> [Int]
feed _ [] = []
feed (Source step) (n : ns) = let (out, next) = step n in out : feed next ns

{-# NOINLINE reveal #-}
reveal :: Hidden a -> a
reveal (Hidden x open) = open x

main :: IO ()
main = do
  let through x = contents (twice (* 1.5) (Held x 'a'))
      uncount (Counted _ x) = x
  print (through (Identity (2 :: Double)))
  print (through (Counted 7 (2 :: Double)))
  print (through (Const 'k' :: Const Char Double))
  print (getCompose (through (Compose (Counted 1 (Counted 2 (4 :: Double))))))
  print (through (+ 1) (3 :: Double))
  case through (Later (\k -> k (8 :: Double))) of
    Later run -> print (run id, run show)
  print (take 3 (links (grow (\x -> Link x (x / 2)) 1)))
  print (feed (totals 0) [1, 2, 3])
  print (map reveal [Hidden (Identity 0.5) runIdentity, Hidden (Counted 0 1.5) uncount, Hidden [2.5 :: Double] head])
