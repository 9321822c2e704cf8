//! The kinds of machine word, and the arithmetic on raw ones.
//!
//! The IR and G-code both speak of these. They are defined once, beneath both, so that constant
//! folding, the evaluators and the back ends cannot disagree about an operator.

use std::fmt::{self, Display, Formatter};

/// What a register, stack slot or word of an object holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// A self-describing word, which the collector follows.
    Pointer,
    Int,
    Float,
}

impl Display for Kind {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Pointer => "pointer",
            Self::Int => "int",
            Self::Float => "float",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    pub const ALL: [Self; 6] = [
        Self::Equal,
        Self::NotEqual,
        Self::Less,
        Self::LessOrEqual,
        Self::Greater,
        Self::GreaterOrEqual,
    ];

    #[inline]
    pub fn holds<T: PartialOrd>(self, a: T, b: T) -> bool {
        match self {
            Self::Equal => a == b,
            Self::NotEqual => a != b,
            Self::Less => a < b,
            Self::LessOrEqual => a <= b,
            Self::Greater => a > b,
            Self::GreaterOrEqual => a >= b,
        }
    }
}

/// Arithmetic on raw slots. Integers wrap, and a comparison gives the `Int` 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    /// Truncates. The divisor is not zero; it may be -1 whatever the dividend.
    Divide,
    /// Takes the dividend's sign. The divisor is as for `Divide`.
    Remainder,
    And,
    Or,
    Xor,
    /// Shift counts are taken modulo 64.
    ShiftLeft,
    /// Copies the sign.
    ShiftRight,
    Compare(Comparison),
    /// Less, without signs.
    Below,
    /// These three push the wrapped result, then whether it overflowed.
    CheckedAdd,
    CheckedSubtract,
    CheckedMultiply,
    FloatAdd,
    FloatSubtract,
    FloatMultiply,
    FloatDivide,
    FloatNegate,
    SquareRoot,
    /// Only `NotEqual` holds of a NaN.
    FloatCompare(Comparison),
    ToFloat,
    /// Rounds towards zero and saturates; a NaN gives 0.
    Truncate,
}

impl Operator {
    /// The kinds that it pops, and those that it pushes.
    pub const fn signature(self) -> (&'static [Kind], &'static [Kind]) {
        use Kind::{Float, Int};
        match self {
            Self::CheckedAdd | Self::CheckedSubtract | Self::CheckedMultiply => {
                (&[Int, Int], &[Int, Int])
            }
            Self::FloatAdd | Self::FloatSubtract | Self::FloatMultiply | Self::FloatDivide => {
                (&[Float, Float], &[Float])
            }
            Self::FloatNegate | Self::SquareRoot => (&[Float], &[Float]),
            Self::FloatCompare(_) => (&[Float, Float], &[Int]),
            Self::ToFloat => (&[Int], &[Float]),
            Self::Truncate => (&[Float], &[Int]),
            _ => (&[Int, Int], &[Int]),
        }
    }

    /// The first result, from the bits of the operands. `b` is ignored if there is one operand.
    #[inline(always)]
    pub fn apply(self, a: u64, b: u64) -> u64 {
        let (i, j, x, y) = (a as i64, b as i64, f64::from_bits(a), f64::from_bits(b));
        match self {
            Self::Add | Self::CheckedAdd => a.wrapping_add(b),
            Self::Subtract | Self::CheckedSubtract => a.wrapping_sub(b),
            Self::Multiply | Self::CheckedMultiply => a.wrapping_mul(b),
            Self::Divide => i.wrapping_div(j) as u64,
            Self::Remainder => i.wrapping_rem(j) as u64,
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::ShiftLeft => a.wrapping_shl(b as u32),
            Self::ShiftRight => i.wrapping_shr(b as u32) as u64,
            Self::Compare(comparison) => comparison.holds(i, j).into(),
            Self::Below => (a < b).into(),
            Self::FloatAdd => (x + y).to_bits(),
            Self::FloatSubtract => (x - y).to_bits(),
            Self::FloatMultiply => (x * y).to_bits(),
            Self::FloatDivide => (x / y).to_bits(),
            Self::FloatNegate => (-x).to_bits(),
            Self::SquareRoot => x.sqrt().to_bits(),
            Self::FloatCompare(comparison) => comparison.holds(x, y).into(),
            Self::ToFloat => (i as f64).to_bits(),
            Self::Truncate => x as i64 as u64,
        }
    }
}
