//! `mono`: one copy of a function for each instantiation.
//!
//! ```text
//! fun @same<a>(x: a) -> a            fun @same(x: Float) -> Float
//!                                    fun @same.1(x: String) -> String
//! let y = @same<Float>(0.5)          let y = @same(0.5)
//! let z = @same<String>("z")         let z = @same.1("z")
//! ```
//!
//! No type variable is left, so every value has its natural layout, and each instantiation of a
//! data type has a layout of its own. It is sound because a copy differs from its original only in
//! its types, and no value is copied with it: a constant has no type parameters.
//!
//! | part | what it does |
//! |---|---|
//! | [`survey`] | Refuses a program whose copies would be infinitely many, or too large |
//! | [`closures`] | Copies a polymorphic closure for each type that flows to it |
//! | [`datas`] | Gives those closures, and the data that holds them, types without quantifiers |

mod closures;
mod datas;
mod refusals;
mod survey;

use super::instances::{Copier, instantiate};
use super::strategy::{Settings, Strategy};
use crate::ir::{Block, Program, Type};
use closures::Families;

pub const STRATEGY: Strategy = Strategy {
    admits: survey::admits,
    ..Strategy::new(
        "mono",
        "one copy for each instantiation; natural values",
        apply,
    )
};

fn apply(program: &mut Program, _: &Settings) -> usize {
    let mut copier = Copier::new(program);
    let mut families = Families::default();
    // A copy of either sort may ask for more of both.
    loop {
        if let Some((global, mut function)) = copier.next_unfinished() {
            expand(&mut function.lambda.body, &mut copier, &mut families);
            program.functions.insert(global, function);
        } else if let Some(mut copy) = families.next_unfinished() {
            expand(&mut copy.arm.body, &mut copier, &mut families);
            families.finish(copy);
        } else {
            break;
        }
    }
    let copies = copier.keys().count() + families.copies();
    let constructors = families.define_dispatchers(program);
    if !constructors.is_empty() {
        datas::remove_quantifiers(program, &constructors);
    }
    copies
}

/// Leaves no type argument in code whose own type parameters have been replaced.
fn expand(body: &mut Block, copier: &mut Copier<Vec<Type>>, families: &mut Families) {
    // This comes first, since the calls inside a polymorphic closure mention its parameters.
    families.take_closures(body);
    // The type arguments are the key, and the call is left with none.
    copier.redirect_calls(
        body,
        |_, _, types| std::mem::take(types),
        |function, types| instantiate(function, types),
    );
}
