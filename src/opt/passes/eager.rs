//! Cheap eagerness: runs a small thunk at once instead of building it.
//!
//! ```text
//! let t = delay Int { return #add(n, 1) }     =>     let sum = #add(n, 1)
//!                                                    let t = #ready(sum)
//! ```
//!
//! **Why it is sound.** The thunk forces nothing, calls nothing and cannot fail, so running it can
//! change no result. It costs at most a few operations that nobody asks for.

use super::common::attempt::Attempt;
use crate::ir::{Builder, Label, Op, Rewriter, Var};
use crate::opt::analyses::cheap::survey;
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;

pub fn run(work: &mut Workspace, _: &mut Context) {
    for global in work.changed() {
        work.edit(global, |lambda| {
            let mut eager = Eager { changed: false };
            lambda.body.rewrite(&mut eager);
            eager.changed
        });
    }
}

struct Eager {
    changed: bool,
}

impl Rewriter for Eager {
    fn binding(&mut self, builder: &mut Builder, var: Var, op: Op) {
        match op {
            Op::Delay(body)
                if survey(&body)
                    .is_some_and(|cheap| cheap.forced.is_empty() && !cheap.may_fail) =>
            {
                // There is nothing to give up on, so no jump to this label is written.
                let attempt = Attempt::without_calls(var, Label::fresh());
                builder.nest(var, attempt.block(*body));
                self.changed = true;
            }
            _ => {
                builder.define(var, op);
            }
        }
    }
}
