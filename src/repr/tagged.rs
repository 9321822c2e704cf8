//! `tagged`: as `boxed`, but an integer, character or enumeration `n` is the immediate `2n + 1`.
//!
//! Addition, subtraction, multiplication and comparison work on that form. An integer that needs all 64 bits
//! overflows into a box, so results are the same as under every other strategy.

use super::Strategy;
use super::convert::{Convention, translate};
use super::words::WordTypes;
use crate::ir::{Operator, Prim, TypeKind};

pub const STRATEGY: Strategy = Strategy::new(
    "tagged",
    "one copy; every value is a pointer or a tagged integer",
    |program, _| {
        translate(
            program,
            Tagged(WordTypes::new(&program.datas, TypeKind::Tagged)),
            true,
        );
        0
    },
);

struct Tagged(WordTypes);

impl Convention for Tagged {
    fn words(&mut self) -> &mut WordTypes {
        &mut self.0
    }

    fn on_words(&self, operator: Operator) -> Option<Prim> {
        use Operator::{Add, Compare, Multiply, Subtract};
        matches!(operator, Add | Subtract | Multiply | Compare(_))
            .then_some(Prim::OperateTagged(operator))
    }
}
