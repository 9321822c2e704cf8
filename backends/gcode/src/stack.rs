//! Compile-time stacks of SSA values. All the stacks of a function share one tree, in which equal
//! stacks are the same node, so keeping or comparing a stack takes constant time and reading a slot
//! takes logarithmic time.

use crate::ssa::Value;
use rustc_hash::FxHashMap;

/// The contents of the stack at some point of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Stack(u32);

impl Stack {
    pub(crate) const EMPTY: Self = Self(0);
}

#[derive(Clone, Copy, Debug)]
struct Node {
    top: Value,
    depth: u32,
    below: Stack,
    /// A stack further down, placed as in Myers's applicative random-access stack.
    skip: Stack,
}

#[derive(Debug)]
pub(crate) struct Stacks {
    nodes: Vec<Node>,
    known: FxHashMap<(Stack, Value), Stack>,
}

impl Stacks {
    pub fn new() -> Self {
        let empty = Node {
            top: Value(u32::MAX),
            depth: 0,
            below: Stack::EMPTY,
            skip: Stack::EMPTY,
        };
        Self {
            nodes: vec![empty],
            known: FxHashMap::default(),
        }
    }

    fn node(&self, stack: Stack) -> Node {
        self.nodes[stack.0 as usize]
    }

    pub fn depth(&self, stack: Stack) -> u32 {
        self.node(stack).depth
    }

    pub fn push(&mut self, below: Stack, top: Value) -> Stack {
        let first = self.node(below);
        let second = self.node(first.skip);
        let even = first.depth - second.depth == second.depth - self.depth(second.skip);
        *self.known.entry((below, top)).or_insert_with(|| {
            self.nodes.push(Node {
                top,
                depth: first.depth + 1,
                below,
                skip: if even { second.skip } else { below },
            });
            Stack(self.nodes.len() as u32 - 1)
        })
    }

    pub fn pop(&self, stack: Stack) -> Option<(Stack, Value)> {
        let node = self.node(stack);
        (node.depth > 0).then_some((node.below, node.top))
    }

    /// The bottom `depth` slots, if there are so many.
    pub fn truncate(&self, mut stack: Stack, depth: u32) -> Option<Stack> {
        while self.depth(stack) > depth {
            let node = self.node(stack);
            stack = if self.depth(node.skip) >= depth {
                node.skip
            } else {
                node.below
            };
        }
        (self.depth(stack) == depth).then_some(stack)
    }

    /// The slot with this index, counting from the bottom.
    pub fn get(&self, stack: Stack, index: u32) -> Option<Value> {
        Some(self.node(self.truncate(stack, index.checked_add(1)?)?).top)
    }
}
