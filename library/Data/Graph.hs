-- Directed graphs, and what depth-first search finds in them.
module Data.Graph
  ( Graph, Bounds, Edge, Vertex, Table, graphFromEdges, graphFromEdges', buildG
  , vertices, edges, outdegree, indegree, transposeG
  , dfs, dff, topSort, reverseTopSort, components, scc, bcc, reachable, path
  , SCC (..), stronglyConnComp, stronglyConnCompR, flattenSCC, flattenSCCs
  , Tree (Node), Forest
  ) where

import Data.Array (Array, accumArray, array, assocs, bounds, indices, listArray, (!))
import Data.IntSet (IntSet)
import Data.IntSet qualified as IntSet
import Data.List (sortOn)
import Data.Maybe (mapMaybe)
import Data.Tree (Forest, Tree (..), flatten)
import Lazyc.DeepSeq (NFData (..))

type Vertex = Int

type Edge = (Vertex, Vertex)

type Bounds = (Vertex, Vertex)

type Table a = Array Vertex a

-- For each vertex, those to which it has an edge.
type Graph = Array Vertex [Vertex]

-- Construction

-- The edges from a vertex come out in the reverse of the order in which they are given.
buildG :: Bounds -> [Edge] -> Graph
buildG limits given = accumArray (flip (:)) [] limits given

-- Numbers the nodes in the order of their keys. An edge to an unknown key is left out. With the
-- graph come the ways from a vertex to its node and from a key to its vertex.
graphFromEdges ::
  Ord key => [(node, key, [key])] -> (Graph, Vertex -> (node, key, [key]), key -> Maybe Vertex)
graphFromEdges given = (fmap (\(_, _, out) -> mapMaybe vertexOf out) table, (table !), vertexOf)
  where
    keyOf (_, key, _) = key
    table = listArray (0, length given - 1) (sortOn keyOf given)
    vertexOf key = uncurry (search key) (bounds table)
    search key low high
      | low > high = Nothing
      | otherwise =
          let middle = low + (high - low) `div` 2
           in case compare key (keyOf (table ! middle)) of
                LT -> search key low (middle - 1)
                EQ -> Just middle
                GT -> search key (middle + 1) high

graphFromEdges' :: Ord key => [(node, key, [key])] -> (Graph, Vertex -> (node, key, [key]))
graphFromEdges' given = let (graph, nodeOf, _) = graphFromEdges given in (graph, nodeOf)

vertices :: Graph -> [Vertex]
vertices = indices

edges :: Graph -> [Edge]
edges graph = [(from, to) | (from, out) <- assocs graph, to <- out]

reversedEdges :: Graph -> [Edge]
reversedEdges graph = [(to, from) | (from, to) <- edges graph]

outdegree :: Graph -> Array Vertex Int
outdegree graph = fmap length graph

indegree :: Graph -> Array Vertex Int
indegree graph = outdegree (transposeG graph)

transposeG :: Graph -> Graph
transposeG graph = buildG (bounds graph) (reversedEdges graph)

-- Searches

-- The trees that a search finds from each of the roots in turn. No vertex is in them twice.
dfs :: Graph -> [Vertex] -> Forest Vertex
dfs graph roots = fst (explore graph IntSet.empty [] roots)

-- Takes the vertices seen so far and the trees of the earlier siblings, in reverse.
explore :: Graph -> IntSet -> Forest Vertex -> [Vertex] -> (Forest Vertex, IntSet)
explore _ !seen found [] = (reverse found, seen)
explore graph seen found (vertex : later)
  | vertex `IntSet.member` seen = explore graph seen found later
  | otherwise = case explore graph (IntSet.insert vertex seen) [] (graph ! vertex) of
      (children, afterwards) -> explore graph afterwards (Node vertex children : found) later

dff :: Graph -> Forest Vertex
dff graph = dfs graph (vertices graph)

-- Each vertex comes after those that the search reached from it.
reverseTopSort :: Graph -> [Vertex]
reverseTopSort graph = foldr childrenFirst [] (dff graph)
  where
    childrenFirst (Node vertex children) rest = foldr childrenFirst (vertex : rest) children

topSort :: Graph -> [Vertex]
topSort graph = reverse (reverseTopSort graph)

-- The parts that are connected if direction is ignored.
components :: Graph -> Forest Vertex
components graph = dff (buildG (bounds graph) (edges graph ++ reversedEdges graph))

-- The strongly connected components. Each comes after those that it has an edge to.
scc :: Graph -> Forest Vertex
scc graph = dfs graph (topSort (transposeG graph))

reachable :: Graph -> Vertex -> [Vertex]
reachable graph vertex = concatMap flatten (dfs graph [vertex])

path :: Graph -> Vertex -> Vertex -> Bool
path graph from to = to `elem` reachable graph from

-- The biconnected components of a graph that has each edge in both directions.
--
-- A subtree of the search starts a component of its own if no edge from it leads above its parent.
bcc :: Graph -> Forest [Vertex]
bcc graph = [block | Node root children <- forest, block <- map (close root . survey) children]
  where
    forest = dff graph
    visited = array (bounds graph) (zip (concatMap flatten forest) [0 ..]) :: Table Int
    close parent (_, members, below) = Node (parent : members) below

    -- The earliest visit that a subtree has an edge to, its vertices in its root's component, and
    -- the components that hang from those.
    survey (Node vertex children) =
      ( minimum (map (visited !) (vertex : graph ! vertex) ++ [low | (low, _, _) <- parts])
      , vertex : concat [members | part@(_, members, _) <- parts, escapes part]
      , concat [if escapes part then below else [close vertex part] | part@(_, _, below) <- parts]
      )
      where
        parts = map survey children
        escapes (low, _, _) = low < visited ! vertex

-- Components of nodes that are named by keys

data SCC vertex = AcyclicSCC vertex | CyclicSCC [vertex]
  deriving (Eq, Show, Read, Functor, Foldable, Traversable)

instance NFData a => NFData (SCC a) where
  rnf component = foldr (seq . rnf) () component

flattenSCC :: SCC vertex -> [vertex]
flattenSCC (AcyclicSCC vertex) = [vertex]
flattenSCC (CyclicSCC members) = members

flattenSCCs :: [SCC a] -> [a]
flattenSCCs found = concatMap flattenSCC found

stronglyConnComp :: Ord key => [(node, key, [key])] -> [SCC node]
stronglyConnComp given = map (fmap (\(node, _, _) -> node)) (stronglyConnCompR given)

stronglyConnCompR :: Ord key => [(node, key, [key])] -> [SCC (node, key, [key])]
stronglyConnCompR given = map describe (scc graph)
  where
    (graph, nodeOf) = graphFromEdges' given
    describe (Node vertex []) | vertex `notElem` graph ! vertex = AcyclicSCC (nodeOf vertex)
    describe tree = CyclicSCC (map nodeOf (flatten tree))
