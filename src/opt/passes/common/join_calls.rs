//! Moves the call with which a join point starts to each of its jumps, where more is known of the
//! operands.
//!
//! ```text
//! join j(x) = { let v = @f(x); rest }             join j(v) = rest
//! ... jump j(a) ... jump j(b)               =>    ... jump j(@f(a)) ... jump j(@f(b))
//! ```
//!
//! **Why it is sound.** The call was the first thing to happen after each jump, and now it is the
//! last before it. Its arguments are bound outside the join point or are its parameters, so each
//! jump has them at hand.

use crate::ir::{Atom, Block, End, Join, Label, Op, Renamer, Statement, Uses, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// Moves each call that has the only use of a parameter and `can_use` it, if some jump passes for
/// that parameter the result of an operation that `is_known`. Says whether it changed anything.
pub fn move_calls_to_jumps(
    body: &mut Block,
    is_known: impl Fn(&Op) -> bool,
    can_use: impl Fn(&Op, Var) -> bool,
) -> bool {
    let known = parameters_given(body, is_known);
    if known.is_empty() {
        return false;
    }
    let uses = body.uses();
    let mut calls = FxHashMap::<Label, MovedCall>::default();
    body.each_block_mut(&mut |block| match &mut block.end {
        End::Join(join) => {
            let is_known = |position: &usize| known.contains(&(join.label, *position));
            let mut positions = (0..join.params.len()).filter(is_known);
            if let Some(position) = positions.find(|at| starts_by_using(join, *at, &uses, &can_use))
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
    /// The join point's parameters as they were, and which of them the result replaces.
    params: Vec<Var>,
    position: usize,
    result: Var,
    op: Op,
}

/// Each is a join point and a position among its parameters.
fn parameters_given(body: &Block, is_known: impl Fn(&Op) -> bool) -> FxHashSet<(Label, usize)> {
    let mut known = FxHashSet::default();
    let mut found = FxHashSet::default();
    body.each_block(&mut |block| {
        for (var, op) in block.bindings() {
            if is_known(op) {
                known.insert(Atom::Var(*var));
            }
        }
        if let End::Jump(label, args) = &block.end {
            for (position, arg) in args.iter().enumerate() {
                if known.contains(arg) {
                    found.insert((*label, position));
                }
            }
        }
    });
    found
}

fn starts_by_using(
    join: &Join,
    position: usize,
    uses: &Uses,
    can_use: impl Fn(&Op, Var) -> bool,
) -> bool {
    let Some(Statement::Let(_, call @ Op::Call(..))) = join.body.statements.first() else {
        return false;
    };
    // A tail call would stop being one. Such a join point is tiny, and is copied whole in any case.
    let is_tail_call = join.body.statements.len() == 1 && join.body.tail().is_some();
    let param = join.params[position];
    !join.is_loop && !is_tail_call && uses.of(param) == 1 && can_use(call, param)
}

/// Has the join point take the call's result in place of the parameter.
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
