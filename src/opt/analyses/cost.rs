//! Finds the functions whose calls are worth sharing.

use crate::ir::{Block, Effect, Global, Inlining, Statement};
use crate::opt::workspace::Workspace;
use rustc_hash::FxHashSet;

/// The pure functions that are recursive, or that reach something that is, and whose calls may be
/// shared.
pub fn costly_functions(work: &Workspace) -> FxHashSet<Global> {
    let mut costly = FxHashSet::default();
    for group in work.groups().iter() {
        let mentions = &work.summary(group[0]).mentions;
        let is_costly = work.is_recursive(group)
            || mentions.iter().any(|callee| costly.contains(callee))
            || has_local_recursion(&work.lambda(group[0]).body);
        for global in group {
            let lambda = work.lambda(*global);
            if is_costly && lambda.effect == Effect::Pure && lambda.inlining != Inlining::Never {
                costly.insert(*global);
            }
        }
    }
    costly
}

fn has_local_recursion(body: &Block) -> bool {
    let mut found = false;
    body.each_block(&mut |block| {
        let mut statements = block.statements.iter();
        found |= statements.any(|statement| matches!(statement, Statement::Rec(_)));
    });
    found
}
