-- Data.Graph and Data.Tree, with the order of every result.
import Data.Graph
import Data.Tree
import Sample

main :: IO ()
main = mapM_ trial (seeds 30)

trial :: Int -> IO ()
trial seed = do
  let count = head (numbers 12 seed) + 1
      pairs = zip (numbers count (seed + 2)) (numbers count (seed + 7))
      links = take (head (numbers 20 (seed + 1))) pairs
      graph = buildG (0, count - 1) links
      bothWays = buildG (0, count - 1) (links ++ [(to, from) | (from, to) <- links])
      keyed =
        [(v, negate v, 99 : [negate to | (from, to) <- links, from == v]) | v <- vertices graph]
      tree = last (dff bothWays) >>= \v -> head (dfs graph [v])
      grow n = ([n], (n, [n `div` d | d <- [2, 3], n >= d]))
  report
    [ "graph" =: graph, "degrees" =: (indegree graph, outdegree graph)
    , "transposeG" =: transposeG graph
    , "dff" =: dff graph, "topSort" =: topSort graph, "reverseTopSort" =: reverseTopSort graph
    , "components" =: components graph, "scc" =: scc graph, "bcc" =: bcc bothWays
    , "reachable" =: (reachable graph 0, path graph 0 (count - 1))
    , "stronglyConnComp" =: stronglyConnComp keyed
    , "graphFromEdges" =:
        (\(g, nodeOf, vertexOf) -> (g, nodeOf 0, vertexOf (-3))) (graphFromEdges keyed)
    , "tree" =: (tree, flatten tree, levels tree, foldTree (\x xs -> x - sum xs) tree)
    , "<*>" =: Node negate [pure succ] <*> head (dff graph), "read" =: read (show tree) == tree
    , "unfoldTreeM" =: unfoldTreeM grow count, "unfoldTreeM_BF" =: unfoldTreeM_BF grow count
    ]
  putStr (drawForest (map (fmap (\v -> show v ++ if even v then "" else "\nodd")) (dff graph)))
