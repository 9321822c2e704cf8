//! How much code may be made for each function, in IR nodes.
//!
//! Inlining and copying could go on for ever, as on a function that is applied to itself, or a
//! fusion that never meets its own recursion. Budgets end that. Each function has its own, in
//! proportion to its size, so the whole program grows at most linearly, and what one function gets
//! does not depend on how many others there are.

use super::workspace::Workspace;
use crate::ir::Global;
use rustc_hash::FxHashMap;

/// What any function may spend on inlining, however small it is. A `main` that ends up holding a
/// whole monadic program needs a few thousand nodes. More costs only build time, and that only
/// where inlining would never end.
const INLINING: Grant = Grant {
    base: 8_000,
    for_each_node: 4,
};

/// The same for copies. A pipeline of ten fused stages makes a few thousand nodes on the way, most
/// of which die again. Where fusion never closes its loop, all of this is spent and stays as code.
const COPYING: Grant = Grant {
    base: 6_000,
    for_each_node: 10,
};

struct Grant {
    base: usize,
    for_each_node: usize,
}

impl Grant {
    fn for_size(&self, size: usize) -> Account {
        Account(self.base + self.for_each_node * size)
    }
}

/// The nodes that are left.
pub struct Account(usize);

impl Account {
    /// Takes `size` nodes and says yes, or takes nothing and says no.
    pub fn spend(&mut self, size: usize) -> bool {
        if size > self.0 {
            return false;
        }
        self.0 -= size;
        true
    }
}

/// An account is opened when it is first needed, and is never topped up.
#[derive(Default)]
pub struct Budgets {
    inlining: FxHashMap<Global, Account>,
    copying: FxHashMap<Global, Account>,
    /// For each copy, the function that pays for any copies which it asks for in turn. Were a copy
    /// given an account of its own, copies of copies could multiply without end.
    payers: FxHashMap<Global, Global>,
}

impl Budgets {
    /// What may still be inlined into `function`, which has `size` nodes.
    pub fn inlining(&mut self, function: Global, size: usize) -> &mut Account {
        self.inlining
            .entry(function)
            .or_insert_with(|| INLINING.for_size(size))
    }

    /// Pays for a copy of `size` nodes that `asker` wants, and gives it a name like `original`'s.
    /// Gives nothing if the budget is spent.
    pub fn new_copy(
        &mut self,
        work: &Workspace,
        asker: Global,
        original: Global,
        size: usize,
    ) -> Option<Global> {
        let payer = self.payers.get(&asker).copied().unwrap_or(asker);
        let account = self
            .copying
            .entry(payer)
            .or_insert_with(|| COPYING.for_size(work.summary(payer).size));
        if !account.spend(size) {
            return None;
        }
        let copy = Global::new(original.origin);
        self.payers.insert(copy, payer);
        Some(copy)
    }
}
