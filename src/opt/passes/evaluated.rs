//! Takes the `Lazy` off the parameters and fields that are only ever given values.
//!
//! ```text
//! data Stream = More(Lazy Int, Lazy Stream)         data Stream = More(Int, Lazy Stream)
//! fun @from(n: Lazy Int)                      =>    fun @from(n: Int)
//! @from(#ready(0))                                  @from(0)
//! ```
//!
//! Strictness asks what a function will do with an argument. This pass asks what the callers have
//! done with it already, so it also finds what is never forced at all. A parameter or field whose
//! type is a variable is treated like any other.
//!
//! **Why it is sound.** Whoever passes or stores the value now forces it. The analysis has seen
//! every such place in the program, and at each the value is evaluated, or is a cheap thunk over
//! evaluated values that cannot fail. So the force can neither fail nor loop.

use super::common::signatures::{Change, Changes};
use crate::opt::analyses::evaluatedness::{Place, staying_lazy};
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;

pub fn run(work: &mut Workspace, _: &mut Context) {
    let lazy = staying_lazy(work.program(), work.layouts());
    let mut changes = Changes::default();
    for (global, function) in &work.program().functions {
        changes.plan(*global, &function.lambda, |param, _| {
            let is_cleared = param.ty.forced().is_some() && !lazy.contains(&Place::Var(param));
            is_cleared.then_some(Change::Force)
        });
    }
    for (field, ty) in work.program().fields() {
        if ty.forced().is_some() && !lazy.contains(&Place::Field(field)) {
            changes.make_strict(field);
        }
    }
    changes.apply(work);
}
