//! `hybrid`: one copy of a function for each *layout* of its type arguments, and type passing for
//! the rest.
//!
//! ```text
//! fun @same<a>(x: a) -> a            fun @same<a: float>(x: a) -> a
//!                                    fun @same.1<a: word>(x: a) -> a
//! @same<Float>(0.5)                  @same<Float>(0.5)
//! @same<String>("z")                 @same.1<String>("z")
//! @same<List<Int>>(list)             @same.1<List<Int>>(list)
//! ```
//!
//! A copy is still polymorphic, but each of its type parameters ranges over the types of one
//! layout. A parameter whose layout makes no difference to the code stays open. So do those of a
//! call for which [`plan`] grants no copy. A polymorphic closure is copied into [`slots`] for the
//! layouts that [`flow`] to it.
//!
//! An operator is keyed on the layouts of its applications. Lists, parsers and state monads are all
//! `* -> word`, and share a copy that takes no descriptor, whatever they are applied to. The
//! identity is `* -> like(0)`, and then the layout of its argument matters too.
//!
//! It is sound because all code agrees on the layout of all data, whether it knows that layout or
//! reads it from a descriptor. So any call may go to either sort, and nothing is converted.

mod budget;
mod calls;
mod families;
mod flow;
mod growth;
mod plan;
mod slots;

use super::instances::{Copier, instantiate};
use super::strategy::{Settings, Strategy};
use super::typepass::pass_descriptors;
use crate::ir::{Kind, Lambda, Program, TypeVar, types_of};
use budget::is_specialised;
use families::Families;
use plan::Plan;
use slots::{choose_slots, write_slots};

pub const STRATEGY: Strategy = Strategy {
    finish: pass_descriptors,
    ..Strategy::new(
        "hybrid",
        "one copy for each layout, within a budget; then descriptors",
        apply,
    )
};

fn apply(program: &mut Program, settings: &Settings) -> usize {
    let families = Families::of(program);
    let plan = Plan::new(program, &families, settings.budget);
    let mut closure_copies = 0;
    if plan.slots.iter().flatten().any(|slot| is_specialised(slot)) {
        closure_copies = write_slots(program, &families, &plan.slots);
    }
    let has_boxes = plan.slots.iter().any(|slots| slots.len() > 1);
    let mut copier = Copier::new(program);
    while let Some((global, mut function)) = copier.next_unfinished() {
        copier.redirect_calls(
            &mut function.lambda.body,
            |callee, function, types| plan.kinds_for(callee, function, types),
            |function, kinds| narrowed(function, kinds),
        );
        if has_boxes {
            choose_slots(&mut function.lambda.body, &plan.layouts);
        }
        program.functions.insert(global, function);
    }
    closure_copies + copier.keys().filter(|kinds| is_specialised(kinds)).count()
}

/// A copy of the function whose type parameters have these kinds.
fn narrowed(function: &Lambda, kinds: &[Kind]) -> Lambda {
    let mut type_params: Vec<TypeVar> = Vec::new();
    for (var, kind) in function.type_params.iter().zip(kinds) {
        type_params.push(var.fresh(*kind));
    }
    let copy = instantiate(function, &types_of(&type_params));
    Lambda {
        type_params,
        ..copy
    }
}
