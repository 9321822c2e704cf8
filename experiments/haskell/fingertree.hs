{-# LANGUAGE FlexibleInstances, FunctionalDependencies, UndecidableInstances #-}

-- A finger tree whose nodes cache a measure in any monoid, used as a sequence, a priority queue
-- and an ordered list.
--
-- Measures polymorphic recursion: each level of the tree needs a new dictionary, so no compiler can
-- specialise them all, and `mono` refuses the program.
module Main (main) where

import Data.List (foldl', unfoldr)

class Monoid v => Measured v a | a -> v where
  measure :: a -> v

data Node v a = Two !v a a | Three !v a a a

-- Each end holds one to four elements, with the outermost first.
data Tree v a = Empty | One a | Deep !v [a] (Tree v (Node v a)) [a]

instance Monoid v => Measured v (Node v a) where
  measure (Two v _ _) = v
  measure (Three v _ _ _) = v

instance Measured v a => Measured v (Tree v a) where
  measure Empty = mempty
  measure (One x) = measure x
  measure (Deep v _ _ _) = v

children :: Node v a -> [a]
children (Two _ x y) = [x, y]
children (Three _ x y z) = [x, y, z]

nodes :: Measured v a => [a] -> [Node v a]
nodes [] = []
nodes (x : y : z : rest) | length rest /= 1 = Three (measure x <> measure y <> measure z) x y z : nodes rest
nodes (x : y : rest) = Two (measure x <> measure y) x y : nodes rest
nodes [_] = error "one element makes no node"

-- Either end may be given empty, and then borrows from the middle.
deep :: Measured v a => [a] -> Tree v (Node v a) -> [a] -> Tree v a
deep [] middle back = case viewFront middle of
  Nothing -> fromList (reverse back)
  Just (node, rest) -> deep (children node) rest back
deep front middle [] = case viewBack middle of
  Nothing -> fromList front
  Just (rest, node) -> deep front rest (reverse (children node))
deep front middle back = Deep (foldMap measure front <> measure middle <> foldMap measure (reverse back)) front middle back

infixr 5 <|, ><
infixl 5 |>

(<|) :: Measured v a => a -> Tree v a -> Tree v a
x <| Empty = One x
x <| One y = deep [x] Empty [y]
x <| Deep v [a, b, c, d] middle back = Deep (measure x <> v) [x, a] (foldr (<|) middle (nodes [b, c, d])) back
x <| Deep v front middle back = Deep (measure x <> v) (x : front) middle back

(|>) :: Measured v a => Tree v a -> a -> Tree v a
Empty |> x = One x
One y |> x = deep [y] Empty [x]
Deep v front middle [a, b, c, d] |> x = Deep (v <> measure x) front (foldl' (|>) middle (nodes [d, c, b])) [x, a]
Deep v front middle back |> x = Deep (v <> measure x) front middle (x : back)

fromList :: Measured v a => [a] -> Tree v a
fromList = foldl' (|>) Empty

viewFront :: Measured v a => Tree v a -> Maybe (a, Tree v a)
viewFront (One x) = Just (x, Empty)
viewFront (Deep _ (x : front) middle back) = Just (x, deep front middle back)
viewFront _ = Nothing

viewBack :: Measured v a => Tree v a -> Maybe (Tree v a, a)
viewBack (One x) = Just (Empty, x)
viewBack (Deep _ front middle (x : back)) = Just (deep front middle back, x)
viewBack _ = Nothing

(><) :: Measured v a => Tree v a -> Tree v a -> Tree v a
left >< right = glue left [] right

glue :: Measured v a => Tree v a -> [a] -> Tree v a -> Tree v a
glue Empty xs right = foldr (<|) right xs
glue left xs Empty = foldl' (|>) left xs
glue (One x) xs right = foldr (<|) right (x : xs)
glue left xs (One x) = foldl' (|>) left xs |> x
glue (Deep _ front m back) xs (Deep _ front' m' back') = deep front (glue m (nodes (reverse back ++ xs ++ front')) m') back'

-- Splits at the element with which the measure so far first satisfies the test.
splitList :: Measured v a => (v -> Bool) -> v -> [a] -> ([a], a, [a])
splitList _ _ [] = error "nothing to split"
splitList found before (x : xs)
  | null xs || found upTo = ([], x, xs)
  | otherwise = let (left, y, right) = splitList found upTo xs in (x : left, y, right)
  where
    upTo = before <> measure x

splitTree :: Measured v a => (v -> Bool) -> v -> Tree v a -> (Tree v a, a, Tree v a)
splitTree _ _ Empty = error "nothing to split"
splitTree _ _ (One x) = (Empty, x, Empty)
splitTree found before (Deep _ front middle back)
  | found afterFront =
      let (left, x, right) = splitList found before front in (fromList left, x, deep right middle back)
  | found afterMiddle =
      let (early, node, late) = splitTree found afterFront middle
          (left, x, right) = splitList found (afterFront <> measure early) (children node)
       in (deep front early (reverse left), x, deep right late back)
  | otherwise =
      let (left, x, right) = splitList found afterMiddle (reverse back) in (deep front middle (reverse left), x, fromList right)
  where
    afterFront = before <> foldMap measure front
    afterMiddle = afterFront <> measure middle

split :: Measured v a => (v -> Bool) -> Tree v a -> (Tree v a, Tree v a)
split found tree
  | found (measure tree) = let (left, x, right) = splitTree found mempty tree in (left, x <| right)
  | otherwise = (tree, Empty)

newtype Size = Size Int deriving (Eq, Ord)
newtype Card a = Card a

instance Semigroup Size where Size a <> Size b = Size (a + b)
instance Monoid Size where mempty = Size 0
instance Measured Size (Card a) where measure _ = Size 1

data Greatest k = None | Greatest !k deriving (Eq, Ord)
newtype Keyed k = Keyed k

instance Ord k => Semigroup (Greatest k) where (<>) = max
instance Ord k => Monoid (Greatest k) where mempty = None
instance Ord k => Measured (Greatest k) (Keyed k) where measure (Keyed k) = Greatest k

-- Moves the middle of the pack to its top.
cut :: Tree Size (Card a) -> Int -> Tree Size (Card a)
cut pack n = middle >< top >< bottom
  where
    (top, rest) = split (> Size (n `mod` 5000)) pack
    (middle, bottom) = split (> Size (n `mod` 3001)) rest

descending :: Ord k => [k] -> [k]
descending = unfoldr takeGreatest . fromList . map Keyed
  where
    takeGreatest Empty = Nothing
    takeGreatest queue = let (left, Keyed k, right) = splitTree (>= measure queue) mempty queue in Just (k, left >< right)

ascending :: Ord k => [k] -> [k]
ascending keys = [k | Keyed k <- unfoldr viewFront (foldl' insert Empty keys)]
  where
    insert tree k = let (left, right) = split (>= Greatest k) tree in left >< Keyed k <| right

digest :: [Int] -> Int
digest = foldl' (\total x -> (total * 31 + x) `mod` 1000000007) 0

main :: IO ()
main = do
  let randoms = iterate (\n -> n * 48271 `mod` 2147483647) 1
      pack = foldl' cut (fromList (map Card [1 .. 10000])) (take 8000 randoms)
  print (digest [x | Card x <- unfoldr viewFront pack])
  print (digest (descending (take 10000 randoms)))
  print (digest (map snd (ascending [(n `mod` 100, n) | n <- take 10000 randoms])))
