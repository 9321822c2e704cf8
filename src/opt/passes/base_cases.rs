//! Tests for a function's base case before calling it. Where recursion branches, at least half of
//! all calls are leaves, and those then cost no call.
//!
//! ```text
//! fun @fib(n) {                              fun @fib(n) {
//!   case n < 2 {                               case n < 2 {
//!     True => return n                           True => return n
//!     False => { a = @fib(n - 1) ... }   =>      False => {
//!   }                                              m = n - 1
//! }                                                a = case m < 2 { True => m; False => @fib(m) } ...
//! ```
//!
//! **Why it is sound.** It is inlining, with the one large branch folded back into a call. That
//! call makes the test again, which is harmless, since the test only computes.

use crate::ir::{
    Atom, Block, Builder, Callee, End, Global, Lambda, Op, Renamer, Rewriter, Statement, Var,
    atoms_of, types_of,
};
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use std::ops::RangeInclusive;

/// The most statements before the test, and in a base case. They are copied to each call, and those
/// before the test run twice where the call is made after all.
const SMALL: usize = 4;
const BRANCHES: RangeInclusive<usize> = 2..=3;
/// With one recursive call there is one leaf in the whole recursion, and nothing to gain. With very
/// many, the copies of the test would outweigh the function.
const CALLS: RangeInclusive<usize> = 2..=8;

pub fn run(work: &mut Workspace, context: &mut Context) {
    for global in work.changed() {
        work.edit(global, |lambda| {
            context.rule.may_copy(lambda) && test_before_calls(global, lambda)
        });
    }
}

fn test_before_calls(global: Global, lambda: &mut Lambda) -> bool {
    if !CALLS.contains(&most_calls(&lambda.body, global)) {
        return false;
    }
    let Some(test) = test_of(global, lambda) else {
        return false;
    };
    let mut tail_results = Vec::new();
    lambda.body.each_exit(&mut |exit| {
        if exit.tail().is_some() {
            tail_results.extend(exit.end.atoms());
        }
    });
    lambda.body.rewrite_shallow(&mut Inliner {
        global,
        test,
        tail_results,
    });
    true
}

/// The most calls of the function on one path, outside lambdas and thunks.
fn most_calls(block: &Block, global: Global) -> usize {
    let is_call = |op: &Op| matches!(op, Op::Call(callee, ..) if *callee == Callee::Global(global));
    block.most_on_a_path(&|op| usize::from(is_call(op)))
}

/// The function, with a call of itself in place of the one branch that is no base case.
fn test_of(global: Global, lambda: &Lambda) -> Option<Lambda> {
    let End::Case(_) = lambda.body.end else {
        return None;
    };
    let branches = lambda.body.end.blocks();
    let large = branches.iter().filter(|branch| !is_base_case(branch));
    if !only_computes(&lambda.body) || !BRANCHES.contains(&branches.len()) || large.count() != 1 {
        return None;
    }
    let mut test = lambda.clone();
    for branch in test.body.end.blocks_mut() {
        if !is_base_case(branch) {
            let types = types_of(&lambda.type_params);
            let call = Op::Call(Callee::Global(global), types, atoms_of(&lambda.params));
            *branch = Block::giving(Var::new(global.origin, lambda.result), call);
        }
    }
    Some(test)
}

/// Whether the block's own statements are few, and neither call, force nor act.
fn only_computes(block: &Block) -> bool {
    let computes = |statement: &Statement| match statement {
        Statement::Let(_, op @ Op::Prim(..)) => op.is_inert(),
        _ => false,
    };
    block.statements.len() <= SMALL && block.statements.iter().all(computes)
}

fn is_base_case(block: &Block) -> bool {
    matches!(block.end, End::Return(_)) && only_computes(block)
}

struct Inliner {
    global: Global,
    test: Lambda,
    /// The results of tail calls. Those are left alone, since they will become jumps.
    tail_results: Vec<Atom>,
}

impl Rewriter for Inliner {
    fn binding(&mut self, builder: &mut Builder, var: Var, op: Op) {
        if let Op::Call(callee, types, args) = &op
            && *callee == Callee::Global(self.global)
            && !self.tail_results.contains(&var.into())
        {
            builder.nest(var, Renamer::apply(&self.test, types, args));
        } else {
            builder.define(var, op);
        }
    }
}
