//! What the simplifier knows of calculations: their values, where the operands are constants, and
//! the operators that do the same for an integer that was just made from a machine word.
//!
//! ```text
//! let n = #integer_from_int(i)
//! let x = #integer_to_float(n)     =>     let x = #to_float(i)
//! ```
//!
//! So a conversion from one type of number to another, by way of `Integer`, costs what a direct one
//! does.

use crate::ir::{Atom, Calculation, Operator};
use lazyc_runtime::calculation::{Answer, Operand, Sort};

/// The largest integer that is made at compile time. It is enough for the literal of any double. A
/// larger one would cost the compiler time and the executable space, perhaps for code that never
/// runs.
const MAX_BYTES: usize = 256;

pub fn fold(calculation: Calculation, args: &[Atom]) -> Option<Atom> {
    let first = operand(args[0])?;
    let second = operand(*args.last()?)?;
    Some(match calculation.apply(first, second, MAX_BYTES).ok()? {
        Answer::Integer(integer) => Atom::integer(integer),
        Answer::String(text) => Atom::string(text),
        Answer::Bits(bits) => match calculation.result() {
            Sort::Float => Atom::Float(bits),
            Sort::Char => Atom::Char(bits as u32),
            Sort::Bool => Atom::bool(bits != 0),
            _ => Atom::Int(bits as i64),
        },
    })
}

fn operand(atom: Atom) -> Option<Operand<'static>> {
    match atom {
        Atom::Int(value) => Some(Operand::Bits(value as u64)),
        Atom::Float(bits) => Some(Operand::Bits(bits)),
        Atom::Char(code) => Some(Operand::Bits(code.into())),
        Atom::Integer(integer) => Some(Operand::Integer(integer.as_ref())),
        Atom::String(bytes) => Some(Operand::String(bytes.as_ref())),
        _ => None,
    }
}

/// The calculations that make an integer of a word, which `IntegerToInt` undoes.
pub const WIDENINGS: [Calculation; 2] = [
    Calculation::IntegerFromInt,
    Calculation::IntegerFromUnsigned,
];

/// The operator that does to words what `calculation` does to the integers that `widening` makes
/// of them.
pub fn on_words(calculation: Calculation, widening: Calculation) -> Option<Operator> {
    match (widening, calculation) {
        (Calculation::IntegerFromInt, Calculation::IntegerToFloat) => Some(Operator::ToFloat),
        (Calculation::IntegerFromInt, Calculation::IntegerToSingle) => Some(Operator::ToSingle),
        (Calculation::IntegerFromInt, _) => calculation.comparison().map(Operator::Compare),
        (_, Calculation::IntegerToFloat) => Some(Operator::UnsignedToFloat),
        _ => None,
    }
}

/// The word of which `widening` makes this constant.
pub fn narrowed(constant: Atom, widening: Calculation) -> Option<Atom> {
    match (constant, widening) {
        (Atom::Integer(integer), Calculation::IntegerFromInt) => {
            i64::try_from(integer.as_ref()).ok().map(Atom::Int)
        }
        _ => None,
    }
}
