{-# LANGUAGE DeriveTraversable, DerivingStrategies, EmptyDataDeriving #-}
{-# LANGUAGE ExistentialQuantification, GeneralizedNewtypeDeriving #-}
{-# LANGUAGE StandaloneDeriving, UndecidableInstances #-}

-- Derived instances: what they print and read, what they evaluate, and how they fail.
import Data.Foldable (toList)
import Data.Ix
import Data.Typeable
import Sample

data Suit = Clubs | Hearts | Spades deriving (Eq, Ord, Enum, Bounded, Ix, Show, Read)

data Unit = Unit {} deriving (Eq, Ord, Enum, Bounded, Ix, Show, Read)

data Cell = Cell Suit Bool Int deriving (Eq, Ord, Bounded, Ix, Show, Read)

infixr 5 :+
infix 2 `Over`

data Term a
  = Hole
  | Term a :+ Term a
  | a `Over` Int
  | (:*) a !Double
  | Named {label :: Maybe a, (%%) :: Int}
  | (:%) {only :: a}
  | Stop
  deriving (Eq, Ord, Show, Read, Functor, Foldable, Traversable)

data Never a deriving (Eq, Ord, Show, Read, Functor, Foldable, Traversable)

newtype Metres = Metres {metres :: Int} deriving (Eq, Ord, Enum, Bounded, Ix, Num, Show, Read)

newtype Bare = Bare Int deriving newtype (Show, Read) deriving stock (Eq)

newtype Rose = Rose [Rose] deriving (Eq, Ord, Show)

newtype Fix f = Fix (f (Fix f))

deriving instance Show (f (Fix f)) => Show (Fix f)

deriving instance Eq (f (Fix f)) => Eq (Fix f)

data Hidden = forall a. Show a => Hidden a

deriving instance Show Hidden

data Nest f a = Nest Int (f [a]) (a, Char, Maybe a) a deriving (Functor, Foldable, Traversable)

newtype Later r a = Later ((a -> r) -> Int -> (r, a)) deriving (Functor)

data Perfect a = Done a | Deeper (Perfect (a, a)) deriving (Show, Functor, Foldable)

data Tagged t = Tagged deriving (Eq, Show, Functor, Foldable, Traversable)

terms :: [Term Int]
terms =
  [ Hole, Stop, Hole :+ Stop :+ Hole, (Hole :+ Stop) :+ ((-1) `Over` (-2)), 3 :* (-0.5)
  , Named (Just (-4)) (-5), (:%) 6 :+ Named Nothing 0, 3 :* 2
  ]

broken :: a
broken = errorWithoutStackTrace "evaluated"

main :: IO ()
main = do
  let corners = (Cell Clubs False 1, Cell Hearts True 2)
      nested = Nest 0 (Just [1, 2]) (3, 'c', Just 4) (5 :: Int)
      Later later = fmap (+ 1) (Later (\use n -> (use n, n)))
      nan = () :* (0 / 0)
      tests x y = (compare x y, [test x y | test <- [(==), (/=), (<), (<=), (>), (>=)]])
  report $
    ["shown" =: [showsPrec at term "" | at <- [0, 3, 6, 10, 11]] | term <- terms]
      ++ ["compared" =: map (tests term) terms | term <- terms]
      ++ ["read" =: (readsPrec at text :: [(Term Int, String)]) | at <- [0, 6, 11], text <- texts]
  report
    [ "read back" =: (read (show terms) == terms, read (show (Just corners)) == Just corners)
    , "not a number" =: (tests nan nan, tests (Just (0 / 0)) (Just (1 :: Double)))
    , "suits" =: map (tests Hearts) [minBound ..]
    , "one value" =: (tests Unit Unit, [minBound :: Unit ..], read " ( Unit ) " :: Unit)
    , "ranges" =: ([Hearts ..], [Spades, Hearts ..], [Clubs, Spades ..], [Spades .. Clubs])
    , "steps" =: (succ Clubs, pred Spades, map fromEnum [Clubs ..], take 3 [Hearts, Hearts ..])
    , "succ" =: succ Spades, "pred" =: pred Clubs, "toEnum" =: (toEnum (-1) :: Suit)
    , "bounds" =: (minBound :: Cell, maxBound :: Cell, maxBound :: Metres)
    , "range" =: (range corners, map (index corners) (range corners), rangeSize corners)
    , "inRange" =: (inRange corners (Cell Spades False 1), inRange (Clubs, Spades) Hearts)
    , "suit index" =: (index (Hearts, Spades) Spades, range (Hearts, Clubs))
    , "outside" =: index (Clubs, Hearts) Spades, "cell outside" =: index corners maxBound
    , "newtype" =: (Just (Metres 1 - 3), [Metres 1 .. 2], read "Metres{metres= -1}" :: Metres)
    , "strategies" =: (Just (Bare (-1)), read "2" == Bare 2), "hidden" =: [Hidden 'a', Hidden ()]
    , "recursive" =: (tests (Rose [Rose []]) (Rose []), Fix (Just (Fix Nothing)))
    , "fixed point" =: Fix [Fix []] == Fix [Fix []]
    , "mapped" =: (map (fmap show) terms, map toList terms, map (foldMap show) terms)
    , "traversed" =: traverse (\n -> [n, n + 1]) ((:%) 1 :+ (:%) 3 :: Term Int)
    , "nested" =: (toList (fmap negate nested), toList <$> traverse (\n -> (show n, n + 1)) nested)
    , "functions" =: later show (1 :: Int), "perfect" =: fmap succ (Deeper (Done ('a', 'x')))
    , "phantom" =: (fmap not Tagged, length Tagged, Tagged == (Tagged :: Tagged (Int -> Int)))
    , "first difference" =: Cell Clubs broken 0 < Cell Hearts broken 0
    , "both evaluated" =: Unit == broken, "lazy fold" =: take 1 (toList ((:%) 'a' :+ broken))
    , "empty" =: (broken == (broken :: Never ()), null (reads "x" :: [(Never (), String)]))
    , "empty shown" =: (broken :: Never ()), "typeOf" =: typeOf (head terms)
    ]
  where
    texts =
      [ "Hole:+Stop", "((Hole) :+ (Stop:+Hole))!", "-1 `Over` 2", "(:*) 1 2", "(:*) -1 2", "Holes"
      , "Named { label = Just 1 , ( %% ) = -2 }", "Named {(%%) = 1, label = Nothing}"
      , "(:%){only=1}"
      ]
