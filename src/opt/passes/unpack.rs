//! Passes what a function or join point really uses: nothing for a parameter that is only passed
//! along, the fields of a product that is only taken apart, and, to a join point, the contents of a
//! box.
//!
//! ```text
//! fun @f(unused, pair) {                      fun @f(a, b) {
//!   let (a, b) = pair                    =>     ...
//!   ... @f(unused, (c, d))                      @f(c, d)
//!
//! loop again(i: Boxed Int) {                  loop again(i: Int) {
//!   ... jump again(#wrap(next))          =>     ... jump again(next)
//! ```
//!
//! A function's parameter never loses its box, since that would undo the strategy that gave it one.
//! A join point's parameter is a temporary, which any strategy may keep raw or boxed, whichever
//! makes fewer boxes.
//!
//! **Why it is sound.** Arguments are values already, so leaving one out or taking it apart
//! evaluates nothing. Neither a product nor a box has identity, so one that is built again is as
//! good as the first.

use super::common::signatures::{Change, Changes, Owner};
use crate::ir::layout::{Form, Layouts};
use crate::ir::{Type, Var};
use crate::opt::analyses::usage::{Usage, is_wrapped};
use crate::opt::context::Context;
use crate::opt::fairness::Rule;
use crate::opt::workspace::Workspace;

/// A product with more fields than this stays whole, since they would not fit in registers.
const MAX_FIELDS: usize = 8;

pub fn run(work: &mut Workspace, context: &mut Context) {
    let usage = Usage::of(work.program());
    let mut changes = Changes::default();
    for (global, function) in &work.program().functions {
        changes.plan(*global, &function.lambda, |param, owner| {
            if !usage.used.contains(&param) {
                Some(Change::Drop)
            } else if let Rule::AfterStrategy = context.rule {
                if owner == Owner::Function {
                    return None;
                }
                unwrapping(&usage, param).or_else(|| keeping_box(&usage, param))
            } else {
                splitting(&usage, work.layouts(), param)
            }
        });
    }
    changes.apply(work);
}

fn unwrapping(usage: &Usage, param: Var) -> Option<Change> {
    // A box that comes from elsewhere and is needed whole again would have to be made a second
    // time.
    let would_box_again = usage.given_old_boxes.contains(&param) && usage.whole.contains(&param);
    let coercion = usage.coerced.contains(&param);
    let pays = is_wrapped(param) && !would_box_again;
    pays.then_some(Change::Unwrap { coercion })
}

/// The opposite, for a value that comes out of a box only to go into another.
fn keeping_box(usage: &Usage, param: Var) -> Option<Change> {
    if usage.given_new_values.contains(&param) {
        return None;
    }
    usage.boxed_as.get(&param).copied().map(Change::Box)
}

fn splitting(usage: &Usage, layouts: &Layouts, param: Var) -> Option<Change> {
    let is_only_opened = usage.opened.contains(&param) && !usage.whole.contains(&param);
    (is_only_opened && has_promising_parts(layouts, param.ty)).then_some(Change::Split)
}

/// A product is in registers anyway, so the gain is that a lazy field may then be found strict,
/// or a function be known.
fn has_promising_parts(layouts: &Layouts, ty: Type) -> bool {
    let fields = layouts.fields(ty, 0);
    layouts.form(ty) == Some(Form::Product)
        && fields.len() <= MAX_FIELDS
        && fields
            .iter()
            .any(|field| field.forced().is_some() || field.signature().is_some())
}
