//! Spreads a mark along the edges of a graph, as several analyses need to.

use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::Hash;

pub struct Flow<Node> {
    edges: FxHashMap<Node, Vec<Node>>,
    marked: Vec<Node>,
}

impl<Node> Default for Flow<Node> {
    fn default() -> Self {
        Self {
            edges: FxHashMap::default(),
            marked: Vec::new(),
        }
    }
}

impl<Node: Copy + Eq + Hash> Flow<Node> {
    pub fn mark(&mut self, node: Node) {
        self.marked.push(node);
    }

    /// If `from` is marked, so is `to`.
    pub fn edge(&mut self, from: Node, to: Node) {
        self.edges.entry(from).or_default().push(to);
    }

    /// Every node that a mark reaches.
    pub fn solve(mut self) -> FxHashSet<Node> {
        let mut reached = FxHashSet::default();
        while let Some(node) = self.marked.pop() {
            if reached.insert(node)
                && let Some(next) = self.edges.get(&node)
            {
                self.marked.extend(next);
            }
        }
        reached
    }
}
