//! Removes bindings that nothing uses, and cases that decide nothing.
//!
//! ```text
//! let t = delay { ... }
//! let (a, b) = pair          =>     return n
//! return n
//! ```
//!
//! **Why it is sound.** A binding stays if it could fail, loop or act, so calls and forces always
//! do. A case only reads a value that is evaluated already.

use crate::ir::{Atom, Block, End, Op, Purity, Statement, Var};
use rustc_hash::FxHashSet;

/// Says whether it removed anything.
pub fn remove(body: &mut Block) -> bool {
    let mut sweeper = Sweeper::default();
    sweeper.block(body);
    sweeper.changed
}

/// Reads a function backwards, so that it meets every use of a variable before the binding.
#[derive(Default)]
struct Sweeper {
    live: FxHashSet<Var>,
    changed: bool,
}

impl Sweeper {
    fn note_uses<'a>(&mut self, atoms: impl IntoIterator<Item = &'a Atom>) {
        self.live
            .extend(atoms.into_iter().filter_map(|atom| atom.as_var()));
    }

    fn block(&mut self, block: &mut Block) {
        for inner in block.end.blocks_mut() {
            self.block(inner);
        }
        let only_branch = self.take_only_branch(&mut block.end);
        if only_branch.is_none() {
            self.note_uses(block.end.atoms());
        }
        block.statements.reverse();
        block
            .statements
            .retain_mut(|statement| self.keeps(statement));
        block.statements.reverse();
        if let Some(branch) = only_branch {
            block.continue_with(branch);
            self.changed = true;
        }
    }

    /// Takes the branch of a case that has no other, and binds nothing that is used.
    fn take_only_branch(&self, end: &mut End) -> Option<Block> {
        let End::Case(case) = end else { return None };
        match (&mut case.arms[..], &mut case.default) {
            ([], default) => default.take(),
            ([arm], None) if !arm.fields.iter().any(|field| self.live.contains(field)) => {
                Some(std::mem::take(&mut arm.body))
            }
            _ => None,
        }
    }

    fn keeps(&mut self, statement: &mut Statement) -> bool {
        match statement {
            Statement::Let(var, op) => {
                let only_reads = matches!(op, Op::Prim(prim, _) if prim.purity() == Purity::Reads);
                if !self.live.contains(var) && (op.is_inert() || only_reads) {
                    self.changed = true;
                    return false;
                }
                self.op(op);
                true
            }
            Statement::Rec(group) => {
                self.group(group);
                !group.is_empty()
            }
        }
    }

    /// Keeps the members that the code below uses, and those that these use in turn.
    fn group(&mut self, group: &mut Vec<(Var, Op)>) {
        let mut swept = FxHashSet::default();
        loop {
            let count = swept.len();
            for (var, op) in group.iter_mut() {
                if self.live.contains(var) && swept.insert(*var) {
                    self.op(op);
                }
            }
            if swept.len() == count {
                break;
            }
        }
        self.changed |= swept.len() < group.len();
        group.retain(|(var, _)| swept.contains(var));
    }

    fn op(&mut self, op: &mut Op) {
        if let Some(body) = op.block_mut() {
            self.block(body);
        }
        self.note_uses(op.atoms());
    }
}
