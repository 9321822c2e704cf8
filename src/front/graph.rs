//! Dependency order: a graph of uses in, its sets of mutual recursion out.

use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// The strongly connected components of a graph on `0..size`, where an edge is `(user, used)`. Each
/// comes after all that it uses, and has its members in ascending order.
pub fn components(size: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(size, 0);
    for _ in 0..size {
        graph.add_node(());
    }
    for (user, used) in edges {
        graph.add_edge(NodeIndex::new(user), NodeIndex::new(used), ());
    }
    let mut components = Vec::new();
    for nodes in tarjan_scc(&graph) {
        let mut members: Vec<usize> = nodes.into_iter().map(NodeIndex::index).collect();
        members.sort_unstable();
        components.push(members);
    }
    components
}
