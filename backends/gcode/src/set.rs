//! Persistent sets of SSA values. A set shares all but a logarithmic part with the set that it was
//! made from, and operations skip what is shared, so a set for every instruction of a huge function
//! is affordable.

use crate::ssa::Value;
use std::rc::Rc;

/// The values that one leaf holds.
const LEAF: u32 = u64::BITS;

/// A set of the values of one function. Cloning takes constant time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ValueSet {
    /// The values that the tree has room for: a power of two.
    span: u32,
    tree: Tree,
}

/// A binary trie with bitmaps at its leaves. An empty subtree is always `Bits(0)`, whatever its
/// height.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Tree {
    Bits(u64),
    Halves(Rc<[Tree; 2]>),
}

const EMPTY: Tree = Tree::Bits(0);

impl ValueSet {
    /// The empty set, for a function with this many values.
    pub fn new(values: usize) -> Self {
        Self {
            span: (values as u32).next_power_of_two().max(LEAF),
            tree: EMPTY,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.tree == EMPTY
    }

    pub fn contains(&self, value: Value) -> bool {
        let (mut tree, mut half) = (&self.tree, self.span / 2);
        loop {
            match tree {
                Tree::Bits(bits) => return bits >> (value.0 % LEAF) & 1 == 1,
                Tree::Halves(halves) => {
                    let is_upper = value.0 & half != 0;
                    tree = &halves[usize::from(is_upper)];
                    half /= 2;
                }
            }
        }
    }

    pub fn insert(&mut self, value: Value) {
        if !self.contains(value) {
            self.tree.toggle(self.span, value.0);
        }
    }

    pub fn remove(&mut self, value: Value) {
        if self.contains(value) {
            self.tree.toggle(self.span, value.0);
        }
    }

    pub fn union(&self, other: &Self) -> Self {
        Self {
            span: self.span,
            tree: self.tree.union(&other.tree),
        }
    }

    /// The members, in ascending order.
    pub fn to_vec(&self) -> Vec<Value> {
        self.without(&Self {
            span: self.span,
            tree: EMPTY,
        })
    }

    /// The members that `other` lacks, in ascending order.
    pub fn without(&self, other: &Self) -> Vec<Value> {
        let mut values = Vec::new();
        self.tree.difference(&other.tree, 0, self.span, &mut values);
        values
    }
}

impl Tree {
    fn toggle(&mut self, span: u32, index: u32) {
        match self {
            Self::Bits(bits) if span == LEAF => *bits ^= 1 << (index % LEAF),
            Self::Bits(_) => {
                *self = Self::Halves(Rc::new([EMPTY, EMPTY]));
                self.toggle(span, index);
            }
            Self::Halves(halves) => {
                let half = span / 2;
                let is_upper = index & half != 0;
                Rc::make_mut(halves)[usize::from(is_upper)].toggle(half, index);
                if **halves == [EMPTY, EMPTY] {
                    *self = EMPTY;
                }
            }
        }
    }

    fn is_shared_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Bits(a), Self::Bits(b)) => a == b,
            (Self::Halves(a), Self::Halves(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }

    fn union(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Bits(a), Self::Bits(b)) => Self::Bits(a | b),
            (Self::Bits(_), whole) | (whole, Self::Bits(_)) => whole.clone(),
            _ if self.is_shared_with(other) => self.clone(),
            (Self::Halves(a), Self::Halves(b)) => {
                let halves = [a[0].union(&b[0]), a[1].union(&b[1])];
                let unchanged = [a, b]
                    .into_iter()
                    .find(|old| old.iter().zip(&halves).all(|(x, y)| x.is_shared_with(y)));
                Self::Halves(unchanged.cloned().unwrap_or_else(|| Rc::new(halves)))
            }
        }
    }

    fn difference(&self, other: &Self, first: u32, span: u32, values: &mut Vec<Value>) {
        match (self, other) {
            (Self::Bits(a), Self::Bits(b)) => {
                let mut bits = a & !b;
                while bits != 0 {
                    values.push(Value(first + bits.trailing_zeros()));
                    bits &= bits - 1;
                }
            }
            (Self::Halves(halves), _) if !self.is_shared_with(other) => {
                let [low, high] = if let Self::Halves(others) = other {
                    others
                } else {
                    &[EMPTY, EMPTY]
                };
                halves[0].difference(low, first, span / 2, values);
                halves[1].difference(high, first + span / 2, span / 2, values);
            }
            _ => {}
        }
    }
}
