//! Call of case. Where a join point starts by calling its parameter, and a jump passes it a lambda,
//! the call is made before each jump instead. The simplifier then inlines the lambda, and no
//! closure is built.
//!
//! ```text
//! join j(f) = { let v = f(state); rest }          join j(v) = rest
//! ... jump j(lambda) ... jump j(unknown)    =>    ... jump j(lambda(state)) ... jump j(unknown(state))
//! ```
//!
//! This is what inlining leaves of a monadic action that is chosen by a case.
//!
//! **Why it is sound.** The call was the first thing to happen after each jump, and now it is the
//! last before it. Its arguments are bound outside the join point or are its parameters, so each
//! jump has them at hand.

use crate::ir::{Atom, Block, Callee, End, Join, Label, Op, Renamer, Statement, Uses, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// Says whether it changed anything.
pub fn thread(body: &mut Block) -> bool {
    let given_lambdas = parameters_given_lambdas(body);
    if given_lambdas.is_empty() {
        return false;
    }
    let uses = body.uses();
    let mut calls = FxHashMap::<Label, MovedCall>::default();
    body.each_block_mut(&mut |block| match &mut block.end {
        End::Join(join) => {
            if let Some(position) = called_parameter(join, &uses)
                && given_lambdas.contains(&(join.label, position))
            {
                calls.insert(join.label, take_call(join, position));
            }
        }
        End::Jump(label, args) => {
            if let Some(call) = calls.get(label) {
                let op = Renamer::binding(&call.params, args).op(&call.op);
                let result = call.result.fresh(call.result.ty);
                block.statements.push(Statement::Let(result, op));
                args[call.position] = result.into();
            }
        }
        _ => {}
    });
    !calls.is_empty()
}

struct MovedCall {
    /// The join point's parameters as they were, and which of them is called.
    params: Vec<Var>,
    position: usize,
    result: Var,
    op: Op,
}

/// Each is a join point and a position among its parameters.
fn parameters_given_lambdas(body: &Block) -> FxHashSet<(Label, usize)> {
    let mut lambdas = FxHashSet::default();
    let mut found = FxHashSet::default();
    body.each_block(&mut |block| {
        for (var, op) in block.bindings() {
            if let Op::Lambda(_) = op {
                lambdas.insert(Atom::Var(*var));
            }
        }
        if let End::Jump(label, args) = &block.end {
            for (position, arg) in args.iter().enumerate() {
                if lambdas.contains(arg) {
                    found.insert((*label, position));
                }
            }
        }
    });
    found
}

/// The position of the parameter that the join point calls first, if it has no other use for it.
fn called_parameter(join: &Join, uses: &Uses) -> Option<usize> {
    let Statement::Let(_, Op::Call(Callee::Closure(Atom::Var(callee)), ..)) =
        join.body.statements.first()?
    else {
        return None;
    };
    // A tail call would stop being one. Such a join point is tiny, and is copied whole in any case.
    let is_tail_call = join.body.statements.len() == 1 && join.body.tail().is_some();
    if join.is_loop || is_tail_call || uses.of(*callee) != 1 {
        return None;
    }
    join.params.iter().position(|param| param == callee)
}

/// Has the join point take the call's result in place of the closure.
fn take_call(join: &mut Join, position: usize) -> MovedCall {
    let Statement::Let(result, op) = join.body.statements.remove(0) else {
        unreachable!("the join point starts with a call")
    };
    let params = join.params.clone();
    join.params[position] = result;
    MovedCall {
        params,
        position,
        result,
        op,
    }
}
