//! `boxed`: every parameter, result, field, element and captured variable is a pointer, in monomorphic code too.
//!
//! An operation unwraps its operands and wraps its result. The optimiser then cancels a wrap against an unwrap within
//! one function, which leaves raw temporaries and nothing else.

use super::Strategy;
use super::convert::{Convention, translate};
use super::words::WordTypes;
use crate::ir::TypeKind;

pub const STRATEGY: Strategy = Strategy::new(
    "boxed",
    "one copy; every value is a pointer",
    |program, _| {
        translate(
            program,
            Boxed(WordTypes::new(&program.datas, TypeKind::Boxed)),
            true,
        );
        0
    },
);

struct Boxed(WordTypes);

impl Convention for Boxed {
    fn words(&mut self) -> &mut WordTypes {
        &mut self.0
    }
}
