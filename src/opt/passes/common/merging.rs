//! Finds a pure call whose result is used once, by a later call, and lets a pass make one of the
//! two.
//!
//! The first call thereby moves down to the second. That is sound because no effect lies between
//! them, so at most it changes which of two failures comes first.

use super::call::Call;
use super::copying::{Site, redirect_calls};
use crate::ir::{Block, Global, Op, Statement, Uses, Var};
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use rustc_hash::{FxHashMap, FxHashSet};

pub trait Merger {
    /// May bring calls into one block. That is undone unless some pair in the body is then merged.
    fn prepare(&self, _body: &mut Block) {}

    /// One call that does the work of `let result = first` and of `second`, which uses `result`.
    fn merge(&mut self, site: &mut Site, result: Var, first: &Call, second: &Op) -> Option<Call>;
}

pub fn merge_calls(
    work: &mut Workspace,
    context: &mut Context,
    pending: Vec<Global>,
    merger: &mut impl Merger,
) {
    redirect_calls(work, context, pending, |site, body| {
        merger.prepare(body);
        let uses = body.uses();
        let mut changed = false;
        body.each_block_mut(&mut |block| changed |= merge_in(block, &uses, site, merger));
        changed
    });
}

fn merge_in(block: &mut Block, uses: &Uses, site: &mut Site, merger: &mut impl Merger) -> bool {
    // The pure calls since the last effect whose results have one use, which is still to come.
    let mut waiting = FxHashMap::<Var, Call>::default();
    let mut absorbed = FxHashSet::default();
    for statement in &mut block.statements {
        let Statement::Let(var, op) = statement else {
            continue;
        };
        let has_effect = site.work.program().has_effect(op);
        let mut merged = None;
        for operand in op.atoms().filter_map(|atom| atom.as_var()) {
            if let Some(first) = waiting.remove(&operand)
                && let Some(call) = merger.merge(site, operand, &first, op)
            {
                absorbed.insert(operand);
                merged = Some(call);
                break;
            }
        }
        if let Some(call) = merged {
            // Its callee may not be in the program yet, so it waits for the next round.
            *op = call.into_op();
        } else if uses.of(*var) == 1
            && let Some(call) = Call::of(op)
        {
            waiting.insert(*var, call);
        }
        if has_effect {
            waiting.clear();
        }
    }
    block.statements.retain(|statement| match statement {
        Statement::Let(var, _) => !absorbed.contains(var),
        Statement::Rec(_) => true,
    });
    !absorbed.is_empty()
}
