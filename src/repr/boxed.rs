//! `boxed`: every parameter, result, field, element and captured variable is a pointer, in
//! monomorphic code too.
//!
//! ```text
//! fun @twice(n: Int) -> Int {        fun @twice(n: Boxed Int) -> Boxed Int {
//!   return #add(n, n)                  let raw = #unwrap(n)
//! }                                    let sum = #add(raw, raw)
//!                                      let word: Boxed Int = #wrap(sum)
//!                                      return word
//!                                    }
//! ```
//!
//! An operation unwraps its operands and wraps its result. The optimiser then cancels a wrap
//! against an unwrap within one function, which leaves raw temporaries and nothing else.
//!
//! It is sound because a value has the same form whether or not its type is known, so one copy of
//! a polymorphic function suits every caller. A box never changes and has no identity, so nobody
//! can tell how often it was made.

use super::convert::{Uniform, translate};
use super::strategy::{Settings, Strategy};
use super::words::WordTypes;
use crate::ir::{Program, TypeKind};

pub const STRATEGY: Strategy = Strategy::new("boxed", "one copy; every value is a pointer", apply);

fn apply(program: &mut Program, _: &Settings) -> usize {
    let words = WordTypes::new(&program.datas, TypeKind::Boxed);
    translate(program, Uniform(words));
    0
}
