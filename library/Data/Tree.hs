-- Trees in which a node has any number of children.
module Data.Tree
  ( Tree (..), Forest, unfoldTree, unfoldForest, unfoldTreeM, unfoldForestM
  , unfoldTreeM_BF, unfoldForestM_BF, foldTree, flatten, levels, drawTree, drawForest
  ) where

import Lazyc.DeepSeq (NFData (..))

data Tree a = Node {rootLabel :: a, subForest :: [Tree a]}
  deriving (Eq, Show, Read, Functor, Foldable, Traversable)

type Forest a = [Tree a]

instance Applicative Tree where
  pure x = Node x []
  functions <*> arguments = functions >>= (<$> arguments)

instance Monad Tree where
  Node x children >>= f = case f x of
    Node y grown -> Node y (grown ++ map (>>= f) children)

instance NFData a => NFData (Tree a) where
  rnf (Node x children) = rnf x `seq` foldr (seq . rnf) () children

unfoldTree :: (b -> (a, [b])) -> b -> Tree a
unfoldTree grow seed = let (x, seeds) = grow seed in Node x (unfoldForest grow seeds)

unfoldForest :: (b -> (a, [b])) -> [b] -> [Tree a]
unfoldForest grow seeds = map (unfoldTree grow) seeds

-- The actions run depth first.
unfoldTreeM :: Monad m => (b -> m (a, [b])) -> b -> m (Tree a)
unfoldTreeM grow seed = do
  (x, seeds) <- grow seed
  Node x <$> unfoldForestM grow seeds

unfoldForestM :: Monad m => (b -> m (a, [b])) -> [b] -> m [Tree a]
unfoldForestM grow seeds = mapM (unfoldTreeM grow) seeds

-- The actions run level by level.
unfoldTreeM_BF :: Monad m => (b -> m (a, [b])) -> b -> m (Tree a)
unfoldTreeM_BF grow seed = head <$> unfoldForestM_BF grow [seed]

unfoldForestM_BF :: Monad m => (b -> m (a, [b])) -> [b] -> m [Tree a]
unfoldForestM_BF _ [] = return []
unfoldForestM_BF grow seeds = do
  level <- mapM grow seeds
  adopt level <$> unfoldForestM_BF grow (concatMap snd level)
  where
    adopt [] _ = []
    adopt ((x, ownSeeds) : others) below =
      let (children, rest) = splitAt (length ownSeeds) below in Node x children : adopt others rest

foldTree :: (a -> [b] -> b) -> Tree a -> b
foldTree f (Node x children) = f x (map (foldTree f) children)

-- Each node comes before its children.
flatten :: Tree a -> [a]
flatten tree = foldr (:) [] tree

levels :: Tree a -> [[a]]
levels tree = map (map rootLabel) (takeWhile (not . null) (iterate (concatMap subForest) [tree]))

drawTree :: Tree String -> String
drawTree tree = unlines (picture tree)

drawForest :: [Tree String] -> String
drawForest trees = unlines (map drawTree trees)

picture :: Tree String -> [String]
picture (Node label children) = lines label ++ branches children
  where
    branches [] = []
    branches [final] = hang "`- " "   " final
    branches (child : later) = hang "+- " "|  " child ++ branches later
    hang hook margin child = "|" : zipWith (++) (hook : repeat margin) (picture child)
