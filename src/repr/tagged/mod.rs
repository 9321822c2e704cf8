//! `tagged`: as `boxed`, but an integer, character or enumeration `n` is the immediate `2n + 1`.
//!
//! ```text
//! fun @digit(n: Int) -> Int {        fun @digit(n: Tagged Int) -> Tagged Int {
//!   return #remainder(n, 10)           let raw = #unwrap(n)
//! }                                    let last = #remainder(raw, 10)
//!                                      let word: Tagged Int = #wrap_small(last)
//!                                      return word
//!                                    }
//! ```
//!
//! It is sound for the reason that `boxed` is, and it is exact: an integer that needs all 64 bits
//! goes in a box. So `#wrap` tests for overflow and may allocate, and `#unwrap` tests for a box.
//! Two things keep that price down.
//!
//! - Arithmetic is raw, so a whole formula pays only where its operands come in and its result goes
//!   out. That is the translation of `boxed`, cleaned by the same passes.
//! - Last of all, [`ranges`] finds the integers that are *small*: they always fit in 63 bits.
//!   [`small`] takes the tests off those, and keeps them out of the collector's sight.

mod interval;
mod ranges;
mod small;

use super::convert::{Uniform, translate};
use super::strategy::{Settings, Strategy};
use super::words::WordTypes;
use crate::ir::{Program, TypeKind};

pub const STRATEGY: Strategy = Strategy {
    finish,
    ..Strategy::new(
        "tagged",
        "one copy; every value is a pointer or a tagged integer",
        apply,
    )
};

fn apply(program: &mut Program, _: &Settings) -> usize {
    let words = WordTypes::new(&program.datas, TypeKind::Tagged);
    translate(program, Uniform(words));
    0
}

fn finish(program: &mut Program) {
    let small = ranges::small_variables(program);
    for lambda in program.lambdas_mut() {
        small::remove_tests(lambda, &small);
    }
}
