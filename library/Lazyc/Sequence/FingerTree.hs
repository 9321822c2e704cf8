-- The finger tree behind Data.Sequence.
--
-- A tree keeps up to four items within reach at each end, and the rest in a tree of nodes of two or
-- three items. So each level down has a larger type of item, and `--repr=mono` has no end of copies
-- to make. The middle is lazy, which keeps work at the ends constant on average even where an old
-- version is used again.
--
-- A position counts elements. A function that needs positions takes a `Measure`, which says how
-- many elements an item of its level holds: 1 at the top, and `nodeSize` below.
module Lazyc.Sequence.FingerTree
  ( FingerTree (..), View (..), Split (..), sizeOf, addFirst, addLast, viewFirst, viewLast
  , append, splitTree, Found (..), findAt, replaceAt, mapAt, mirror
  ) where

import Lazyc.Core (Foldable (..))

data FingerTree a
  = Bare
  | Single a
  | Deep !Int !(Digit a) (FingerTree (Node a)) !(Digit a)
  deriving (Functor, Traversable)

data Digit a = One a | Two a a | Three a a a | Four a a a a
  deriving (Functor, Traversable)

data Node a = Node2 !Int a a | Node3 !Int a a a
  deriving (Functor, Traversable)

instance Foldable FingerTree where
  foldr _ end Bare = end
  foldr f end (Single x) = f x end
  foldr f end (Deep _ front middle back) =
    foldr f (foldr (flip (foldr f)) (foldr f end back) middle) front
  foldl _ start Bare = start
  foldl f start (Single x) = f start x
  foldl f start (Deep _ front middle back) =
    foldl f (foldl (foldl f) (foldl f start front) middle) back

instance Foldable Digit where
  foldr f end (One a) = f a end
  foldr f end (Two a b) = f a (f b end)
  foldr f end (Three a b c) = f a (f b (f c end))
  foldr f end (Four a b c d) = f a (f b (f c (f d end)))
  foldl f start (One a) = f start a
  foldl f start (Two a b) = f (f start a) b
  foldl f start (Three a b c) = f (f (f start a) b) c
  foldl f start (Four a b c d) = f (f (f (f start a) b) c) d

instance Foldable Node where
  foldr f end group = foldr f end (nodeDigit group)
  foldl f start group = foldl f start (nodeDigit group)

-- Sizes

type Measure a = a -> Int

nodeSize :: Measure (Node a)
nodeSize (Node2 size _ _) = size
nodeSize (Node3 size _ _ _) = size

digitSize :: Measure a -> Digit a -> Int
digitSize measure (One a) = measure a
digitSize measure (Two a b) = measure a + measure b
digitSize measure (Three a b c) = measure a + measure b + measure c
digitSize measure (Four a b c d) = measure a + measure b + measure c + measure d

sizeOf :: Measure a -> FingerTree a -> Int
sizeOf _ Bare = 0
sizeOf measure (Single x) = measure x
sizeOf _ (Deep size _ _ _) = size

node2 :: Measure a -> a -> a -> Node a
node2 measure a b = Node2 (measure a + measure b) a b

node3 :: Measure a -> a -> a -> a -> Node a
node3 measure a b c = Node3 (measure a + measure b + measure c) a b c

nodeDigit :: Node a -> Digit a
nodeDigit (Node2 _ a b) = Two a b
nodeDigit (Node3 _ a b c) = Three a b c

digitTree :: Int -> Digit a -> FingerTree a
digitTree _ (One a) = Single a
digitTree size (Two a b) = Deep size (One a) Bare (One b)
digitTree size (Three a b c) = Deep size (Two a b) Bare (One c)
digitTree size (Four a b c d) = Deep size (Two a b) Bare (Two c d)

-- The ends. A full digit passes three items down, and leaves two, so the next change to it is
-- cheap whichever way it goes. The old middle is evaluated first, so that no chain of thunks grows.

addFirst :: Measure a -> a -> FingerTree a -> FingerTree a
addFirst _ x Bare = Single x
addFirst measure x (Single y) = Deep (measure x + measure y) (One x) Bare (One y)
addFirst measure x (Deep size front middle back) = case front of
  One a -> Deep grown (Two x a) middle back
  Two a b -> Deep grown (Three x a b) middle back
  Three a b c -> Deep grown (Four x a b c) middle back
  Four a b c d ->
    let !group = node3 measure b c d
     in middle `seq` Deep grown (Two x a) (addFirst nodeSize group middle) back
  where
    !grown = size + measure x

addLast :: Measure a -> FingerTree a -> a -> FingerTree a
addLast _ Bare x = Single x
addLast measure (Single y) x = Deep (measure y + measure x) (One y) Bare (One x)
addLast measure (Deep size front middle back) x = case back of
  One a -> Deep grown front middle (Two a x)
  Two a b -> Deep grown front middle (Three a b x)
  Three a b c -> Deep grown front middle (Four a b c x)
  Four a b c d ->
    let !group = node3 measure a b c
     in middle `seq` Deep grown front (addLast nodeSize middle group) (Two d x)
  where
    !grown = size + measure x

-- The item at one end, and the rest.
data View a = NoItem | View a (FingerTree a)

viewFirst :: Measure a -> FingerTree a -> View a
viewFirst _ Bare = NoItem
viewFirst _ (Single x) = View x Bare
viewFirst measure (Deep size front middle back) = case front of
  One a -> View a (refillFront (size - measure a) middle back)
  Two a b -> View a $! Deep (size - measure a) (One b) middle back
  Three a b c -> View a $! Deep (size - measure a) (Two b c) middle back
  Four a b c d -> View a $! Deep (size - measure a) (Three b c d) middle back

viewLast :: Measure a -> FingerTree a -> View a
viewLast _ Bare = NoItem
viewLast _ (Single x) = View x Bare
viewLast measure (Deep size front middle back) = case back of
  One a -> View a (refillBack (size - measure a) front middle)
  Two a b -> View b $! Deep (size - measure b) front middle (One a)
  Three a b c -> View c $! Deep (size - measure c) front middle (Two a b)
  Four a b c d -> View d $! Deep (size - measure d) front middle (Three a b c)

-- A tree of the given size whose front digit has run out.
refillFront :: Int -> FingerTree (Node a) -> Digit a -> FingerTree a
refillFront size middle back = case viewFirst nodeSize middle of
  NoItem -> digitTree size back
  View group rest -> Deep size (nodeDigit group) rest back

refillBack :: Int -> Digit a -> FingerTree (Node a) -> FingerTree a
refillBack size front middle = case viewLast nodeSize middle of
  NoItem -> digitTree size front
  View group rest -> Deep size front rest (nodeDigit group)

-- Joining

-- Joins two trees with a few loose items between them.
append :: Measure a -> FingerTree a -> [a] -> FingerTree a -> FingerTree a
append measure Bare loose right = foldr (addFirst measure) right loose
append measure left loose Bare = foldl' (addLast measure) left loose
append measure (Single x) loose right = append measure Bare (x : loose) right
append measure left loose (Single x) = append measure left (loose ++ [x]) Bare
append measure (Deep size front left leftEnd) loose (Deep otherSize rightEnd right back) =
  Deep (size + sum (map measure loose) + otherSize) front middle back
  where
    between = foldr (:) (loose ++ toList rightEnd) leftEnd
    !middle = append nodeSize left (nodesOf measure between) right

-- There are at least two items.
nodesOf :: Measure a -> [a] -> [Node a]
nodesOf measure [a, b] = [node2 measure a b]
nodesOf measure [a, b, c, d] = [node2 measure a b, node2 measure c d]
nodesOf measure (a : b : c : rest) = (: nodesOf measure rest) $! node3 measure a b c
nodesOf _ _ = []

-- Positions. Each is within the tree that it is given with.

-- The item that holds a position, and the position within that item.
data Found a = Found !Int a

findAt :: Measure a -> Int -> FingerTree a -> Found a
findAt _ _ Bare = outOfTree
findAt _ position (Single x) = Found position x
findAt measure position (Deep size front middle back)
  | position < frontSize = findInDigit measure position front
  | position >= backStart = findInDigit measure (position - backStart) back
  | otherwise = case findAt nodeSize (position - frontSize) middle of
      Found within group -> findInDigit measure within (nodeDigit group)
  where
    !frontSize = digitSize measure front
    !backStart = size - digitSize measure back

findInDigit :: Measure a -> Int -> Digit a -> Found a
findInDigit measure position digit = case digit of
  One a -> Found position a
  Two a b -> try a (`Found` b) position
  Three a b c -> try a (try b (`Found` c)) position
  Four a b c d -> try a (try b (try c (`Found` d))) position
  where
    try x later at = if at < measure x then Found at x else later (at - measure x)

outOfTree :: a
outOfTree = errorWithoutStackTrace "Data.Sequence: a position lies outside its tree"

-- Replaces the item that holds a position by one of the same size. The function is given the
-- position within that item. It runs at once, so that many changes leave no chain of thunks, and it
-- answers with a `Found` so that the new item itself may stay unevaluated.
replaceAt :: Measure a -> (Int -> a -> Found a) -> Int -> FingerTree a -> FingerTree a
replaceAt _ _ _ Bare = outOfTree
replaceAt _ change position (Single x) = case change position x of
  Found _ y -> Single y
replaceAt measure change position (Deep size front middle back)
  | position < frontSize = Deep size (inDigit position front) middle back
  | position >= backStart = Deep size front middle (inDigit (position - backStart) back)
  | otherwise =
      let !changed = replaceAt nodeSize inNode (position - frontSize) middle
       in Deep size front changed back
  where
    !frontSize = digitSize measure front
    !backStart = size - digitSize measure back
    inDigit = replaceInDigit measure change
    inNode at group = case inDigit at (nodeDigit group) of
      Two a b -> Found at $! Node2 (nodeSize group) a b
      Three a b c -> Found at $! Node3 (nodeSize group) a b c
      _ -> outOfTree

replaceInDigit :: Measure a -> (Int -> a -> Found a) -> Int -> Digit a -> Digit a
replaceInDigit measure change position digit = case digit of
  One a -> put One a position
  Two a b -> try (`Two` b) a (put (Two a) b) position
  Three a b c -> try (\x -> Three x b c) a (try (\x -> Three a x c) b (put (Three a b) c)) position
  Four a b c d ->
    let inLastTwo = try (\x -> Four a b x d) c (put (Four a b c) d)
     in try (\x -> Four x b c d) a (try (\x -> Four a x c d) b inLastTwo) position
  where
    try rebuild x later at = if at < measure x then put rebuild x at else later (at - measure x)
    put rebuild x at = case change at x of
      Found _ y -> rebuild y

-- What comes before the item that holds a position, that item, and what comes after it.
data Split a = Split !(FingerTree a) a !(FingerTree a)

splitTree :: Measure a -> Int -> FingerTree a -> Split a
splitTree _ _ Bare = outOfTree
splitTree _ _ (Single x) = Split Bare x Bare
splitTree measure position (Deep size front middle back)
  | position < frontSize = case splitDigit measure position front of
      (before, x, after) ->
        Split (plant before) x (withFront after (size - frontSize) middle)
  | position >= backStart = case splitDigit measure (position - backStart) back of
      (before, x, after) -> Split (withBack backStart middle before) x (plant after)
  | otherwise = case splitTree nodeSize (position - frontSize) middle of
      Split low group high ->
        let lowSize = frontSize + sizeOf nodeSize low
            highSize = size - lowSize - nodeSize group
         in case splitDigit measure (position - lowSize) (nodeDigit group) of
              (before, x, after) ->
                Split (withBack lowSize low before) x (withFront after highSize high)
  where
    !frontSize = digitSize measure front
    !backStart = size - digitSize measure back
    plant Nothing = Bare
    plant (Just digit) = digitTree (digitSize measure digit) digit
    withFront Nothing rest inner = refillFront rest inner back
    withFront (Just digit) rest inner = Deep (digitSize measure digit + rest) digit inner back
    withBack rest inner Nothing = refillBack rest front inner
    withBack rest inner (Just digit) = Deep (rest + digitSize measure digit) front inner digit

splitDigit :: Measure a -> Int -> Digit a -> (Maybe (Digit a), a, Maybe (Digit a))
splitDigit measure position digit = case digit of
  One a -> (Nothing, a, Nothing)
  Two a b
    | position < measure a -> (Nothing, a, Just (One b))
    | otherwise -> (Just (One a), b, Nothing)
  Three a b c
    | position < measure a -> (Nothing, a, Just (Two b c))
    | position < measure a + measure b -> (Just (One a), b, Just (One c))
    | otherwise -> (Just (Two a b), c, Nothing)
  Four a b c d
    | position < measure a -> (Nothing, a, Just (Three b c d))
    | position < measure a + measure b -> (Just (One a), b, Just (Two c d))
    | position < measure a + measure b + measure c -> (Just (Two a b), c, Just (One d))
    | otherwise -> (Just (Three a b c), d, Nothing)

-- Whole trees. These keep the shape, so they build only as much as is looked at.

-- Maps each item with the position of its first element, given that of the tree.
mapAt :: Measure a -> (Int -> a -> b) -> Int -> FingerTree a -> FingerTree b
mapAt _ _ _ Bare = Bare
mapAt _ f start (Single x) = Single (f start x)
mapAt measure f start (Deep size front middle back) =
  Deep
    size
    (inDigit start front)
    (mapAt nodeSize inNode (start + digitSize measure front) middle)
    (inDigit (start + size - digitSize measure back) back)
  where
    past at items = at + sum (map measure items)
    inDigit !at (One a) = One (f at a)
    inDigit at (Two a b) = Two (f at a) (f (past at [a]) b)
    inDigit at (Three a b c) = Three (f at a) (f (past at [a]) b) (f (past at [a, b]) c)
    inDigit at (Four a b c d) =
      Four (f at a) (f (past at [a]) b) (f (past at [a, b]) c) (f (past at [a, b, c]) d)
    inNode !at (Node2 count a b) = Node2 count (f at a) (f (at + measure a) b)
    inNode at (Node3 count a b c) =
      Node3 count (f at a) (f (at + measure a) b) (f (at + count - measure c) c)

-- Reverses a tree, given how to reverse an item.
mirror :: (a -> a) -> FingerTree a -> FingerTree a
mirror _ Bare = Bare
mirror turn (Single x) = Single (turn x)
mirror turn (Deep size front middle back) =
  Deep size (inDigit back) (mirror inNode middle) (inDigit front)
  where
    inDigit (One a) = One (turn a)
    inDigit (Two a b) = Two (turn b) (turn a)
    inDigit (Three a b c) = Three (turn c) (turn b) (turn a)
    inDigit (Four a b c d) = Four (turn d) (turn c) (turn b) (turn a)
    inNode (Node2 count a b) = Node2 count (turn b) (turn a)
    inNode (Node3 count a b c) = Node3 count (turn c) (turn b) (turn a)
