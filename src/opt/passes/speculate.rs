//! Runs a small thunk at once if the values that it needs turn out to be evaluated already.
//!
//! ```text
//! let t = delay Int {                let t = case #is_ready(a) {
//!   let x = force a           =>       True => #ready(#add(#take_ready(a), 1))
//!   return #add(x, 1)                  False => delay Int { let x = force a; return #add(x, 1) }
//! }                                  }
//! ```
//!
//! So a chain of cheap thunks, such as a lazy running total, never starts to build up.
//!
//! **Why it is sound.** The code starts no thunk and calls nothing, so it cannot loop. Where it
//! would fail, it builds the thunk after all, and the failure waits until the value is needed.

use super::common::attempt::Attempt;
use crate::ir::{Block, Builder, Label, Op, Renamer, Rewriter, Var};
use crate::opt::analyses::cheap::survey;
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;

/// The thunk's code is written twice, with any closures inside it, so nested thunks double at each
/// level.
const MAX_THUNK_SIZE: usize = 32;
/// A function as large as this is a table of data, which runs once. Doubling it would gain nothing.
const MAX_FUNCTION_SIZE: usize = 4000;

pub fn run(work: &mut Workspace, _: &mut Context) {
    for global in work.changed() {
        if work.summary(global).size > MAX_FUNCTION_SIZE {
            continue;
        }
        work.edit(global, |lambda| {
            let mut speculator = Speculator { changed: false };
            lambda.body.rewrite(&mut speculator);
            speculator.changed
        });
    }
}

struct Speculator {
    changed: bool,
}

fn is_worth_trying(body: &Block) -> bool {
    body.is_within(MAX_THUNK_SIZE) && survey(body).is_some()
}

impl Rewriter for Speculator {
    fn binding(&mut self, builder: &mut Builder, var: Var, op: Op) {
        if let Op::Delay(body) = &op
            && is_worth_trying(body)
        {
            let attempt = Attempt::without_calls(var, Label::fresh());
            let attempted = attempt.block(Renamer::default().block(body));
            builder.nest(var, attempt.or_else(attempted, op));
            self.changed = true;
        } else {
            builder.define(var, op);
        }
    }
}
