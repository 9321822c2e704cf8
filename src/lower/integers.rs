//! Integers of any size, and the other calculations. Most are one instruction, whose short cut for
//! small integers is the back end's business.
//!
//! ```text
//! let n = #integer_from_int(i)         Push i; Tag
//! let m = #integer_add(n, 1n)          Push n; PushConstant pointer 3; Calculate IntegerAdd
//! ```

use super::Lowering;
use super::code::{Operand, Words};
use crate::ir::{Atom, Calculation, Type};
use lazyc_gcode::{Instruction, Kind};
use lazyc_runtime::calculation::{Integer, words};
use lazyc_runtime::layout::{fits_immediate, immediate};

impl Lowering<'_> {
    pub fn calculate(&mut self, calculation: Calculation, args: &[Atom]) -> Operand {
        let operands: Words = args.iter().map(|arg| self.word(*arg)).collect();
        if calculation == Calculation::IntegerFromInt {
            // The word of an `Int` inside a `Lazy` is also that of the same integer.
            return self.tag(operands[0], Type::int());
        }
        let instruction = Instruction::Calculate(calculation);
        let kind = calculation.result().kind();
        self.code.compute(&operands, instruction, kind)
    }

    /// An immediate or a static object.
    pub fn integer(&mut self, integer: &Integer) -> Operand {
        match i64::try_from(integer) {
            Ok(small) if fits_immediate(small) => {
                Operand::Constant(Kind::Pointer, immediate(small))
            }
            _ => self.string(&words::bytes_of(integer)),
        }
    }
}
