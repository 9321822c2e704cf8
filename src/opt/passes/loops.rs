//! Turns a function's tail calls of itself into a loop. Parameters that never change stay outside
//! it.
//!
//! ```text
//! fun @count(i, n) {                     fun @count(first, n) {
//!   ...                           =>       loop again(i) { ...; jump again(next) }
//!   return @count(next, n)                 jump again(first)
//! }                                      }
//! ```
//!
//! The function is then no longer recursive, and can be inlined at its only call.
//!
//! **Why it is sound.** A tail call binds the parameters anew and runs the body, and so does the
//! jump. A call at other type arguments is left alone, since a join point has none.

use crate::ir::{Atom, Block, Callee, End, Global, Label, Lambda, Op, Type, types_of};
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;

pub fn run(work: &mut Workspace, _: &mut Context) {
    for global in work.changed() {
        work.edit(global, |lambda| make_loop(global, lambda));
    }
}

/// The arguments, if the block ends in a call of this function at these types.
fn tail_arguments(exit: &Block, function: Global, own_types: &[Type]) -> Option<Vec<Atom>> {
    let Op::Call(Callee::Global(callee), types, args) = exit.tail()? else {
        return None;
    };
    (*callee == function && types == own_types).then(|| args.clone())
}

fn make_loop(global: Global, lambda: &mut Lambda) -> bool {
    let own_types = types_of(&lambda.type_params);
    let mut calls = Vec::new();
    lambda.body.each_exit(&mut |exit| {
        if let Some(args) = tail_arguments(exit, global, &own_types) {
            calls.push(args);
        }
    });
    if calls.is_empty() {
        return false;
    }

    // The old parameters that vary become the loop's, so that the body needs no renaming.
    let mut varying = Vec::new();
    let mut loop_params = Vec::new();
    let mut first_values = Vec::new();
    for (position, param) in lambda.params.iter_mut().enumerate() {
        if calls.iter().any(|args| args[position] != Atom::Var(*param)) {
            varying.push(position);
            loop_params.push(*param);
            *param = param.fresh(param.ty);
            first_values.push(Atom::Var(*param));
        }
    }

    let label = Label::fresh();
    let mut body = std::mem::take(&mut lambda.body);
    body.each_exit_mut(&mut |exit| {
        if let Some(args) = tail_arguments(exit, global, &own_types) {
            exit.statements.pop();
            exit.end = End::Jump(
                label,
                varying.iter().map(|position| args[*position]).collect(),
            );
        }
    });
    let entry = End::Jump(label, first_values).into();
    lambda.body = End::join(label, loop_params, true, body, entry).into();
    true
}
