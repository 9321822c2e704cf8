//! Removes bindings that nothing uses, unless they could fail, loop or act, and cases that decide nothing.

use crate::ir::*;
use rustc_hash::FxHashSet;

/// Says whether it removed anything.
pub fn remove(body: &mut Block) -> bool {
    let mut sweeper = Sweeper::default();
    sweeper.block(body);
    sweeper.changed
}

#[derive(Default)]
struct Sweeper {
    live: FxHashSet<Var>,
    changed: bool,
}

impl Sweeper {
    fn block(&mut self, block: &mut Block) {
        block
            .end
            .blocks_mut()
            .into_iter()
            .for_each(|inner| self.block(inner));
        let only = self.only_branch(&mut block.end);
        if only.is_none() {
            self.live
                .extend(block.end.atoms().iter().filter_map(|atom| atom.as_var()));
        }
        let count = block.statements.len();
        block.statements.reverse();
        block
            .statements
            .retain_mut(|statement| self.statement(statement));
        block.statements.reverse();
        self.changed |= block.statements.len() < count || only.is_some();
        only.into_iter().for_each(|rest| block.continue_with(rest));
    }

    /// Takes the branch of a case that has no other, and binds nothing that is used.
    fn only_branch(&self, end: &mut End) -> Option<Block> {
        let End::Case(case) = end else { return None };
        match (&mut case.arms[..], &mut case.default) {
            ([], default) => default.take(),
            ([arm], None) if !arm.fields.iter().any(|field| self.live.contains(field)) => {
                Some(std::mem::take(&mut arm.body))
            }
            _ => None,
        }
    }

    /// Whether to keep it.
    fn statement(&mut self, statement: &mut Statement) -> bool {
        match statement {
            Statement::Let(var, op) => {
                let is_optional = op.is_inert()
                    || matches!(op, Op::Prim(prim, _) if prim.purity() == Purity::Reads);
                let is_kept = self.live.contains(var) || !is_optional;
                if is_kept {
                    self.op(op);
                }
                is_kept
            }
            Statement::Rec(group) => {
                let mut reached = vec![false; group.len()];
                loop {
                    let mut newly = (0..group.len())
                        .filter(|index| !reached[*index] && self.live.contains(&group[*index].0));
                    let Some(index) = newly.next() else { break };
                    reached[index] = true;
                    self.op(&mut group[index].1);
                }
                self.changed |= reached.contains(&false);
                let mut reached = reached.into_iter();
                group.retain(|_| reached.next() == Some(true));
                !group.is_empty()
            }
        }
    }

    fn op(&mut self, op: &mut Op) {
        op.block_mut().into_iter().for_each(|body| self.block(body));
        self.live
            .extend(op.atoms().filter_map(|atom| atom.as_var()));
    }
}
