//! Tests for a function's base case before calling it. Where recursion branches, at least half of all calls are leaves,
//! and those now cost no call.

use super::Context;
use crate::ir::*;

/// The most statements before the test, and the largest base case.
const SMALL: usize = 4;
const MAX_BRANCHES: usize = 3;

pub fn run(program: &mut Program, _: &Context) -> bool {
    let mut changed = false;
    for (global, Function { lambda, .. }) in &mut program.functions {
        if let Some(test) = test_of(*global, lambda)
            .filter(|_| (2..=8).contains(&most_calls(&lambda.body, *global)))
        {
            let mut tail_calls = Vec::new();
            lambda.body.each_exit(&mut |exit| {
                tail_calls.extend(exit.tail().and(exit.end.atoms().first().copied()))
            });
            lambda.body.rewrite_shallow(&mut Inliner {
                global: *global,
                test,
                tail_calls,
            });
            changed = true;
        }
    }
    changed
}

/// The most calls of the function on one path, outside lambdas and thunks.
fn most_calls(block: &Block, global: Global) -> usize {
    let is_call = |statement: &&Statement| matches!(statement, Statement::Let(_, Op::Call(callee, ..)) if *callee == Callee::Global(global));
    let inner = block
        .end
        .blocks()
        .into_iter()
        .map(|inner| most_calls(inner, global));
    block.statements.iter().filter(is_call).count()
        + if matches!(block.end, End::Case(_)) {
            inner.max().unwrap_or(0)
        } else {
            inner.sum()
        }
}

/// The function, with a call of itself in place of the one branch that is no base case.
fn test_of(global: Global, lambda: &Lambda) -> Option<Lambda> {
    let is_light = |block: &Block| {
        let is_plain = |statement: &Statement| matches!(statement, Statement::Let(_, op @ Op::Prim(..)) if op.is_inert());
        block.statements.len() <= SMALL && block.statements.iter().all(is_plain)
    };
    let is_base = |block: &Block| matches!(block.end, End::Return(_)) && is_light(block);
    let branches = lambda.body.end.blocks();
    let has_test = matches!(lambda.body.end, End::Case(_))
        && (2..=MAX_BRANCHES).contains(&branches.len())
        && is_light(&lambda.body);
    if !has_test || branches.iter().filter(|branch| !is_base(branch)).count() != 1 {
        return None;
    }
    let mut test = lambda.clone();
    let call = Op::Call(
        Callee::Global(global),
        types_of(&lambda.type_params),
        atoms_of(&lambda.params),
    );
    *test
        .body
        .end
        .blocks_mut()
        .into_iter()
        .find(|branch| !is_base(branch))? =
        Block::giving(Var::new(global.origin, lambda.result), call);
    Some(test)
}

struct Inliner {
    global: Global,
    test: Lambda,
    /// Their results. They will be jumps.
    tail_calls: Vec<Atom>,
}

impl Rewriter for Inliner {
    fn binding(&mut self, builder: &mut Builder, var: Var, op: Op) {
        match &op {
            Op::Call(callee, types, args)
                if *callee == Callee::Global(self.global)
                    && !self.tail_calls.contains(&var.into()) =>
            {
                builder.nest(var, Renamer::apply(&self.test, types, args))
            }
            _ => builder.define(var, op),
        };
    }
}
