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

use crate::ir::{Block, Callee, Op, Var};
use crate::opt::passes::common::join_calls::move_calls_to_jumps;

/// Says whether it changed anything.
pub fn thread(body: &mut Block) -> bool {
    let is_lambda = |op: &Op| matches!(op, Op::Lambda(_));
    let calls = |call: &Op, param: Var| matches!(call, Op::Call(Callee::Closure(callee), ..) if *callee == param.into());
    move_calls_to_jumps(body, is_lambda, calls)
}
