//! The kinds of machine word, and the arithmetic on raw ones.
//!
//! The IR and G-code both speak of these. They are defined once, beneath both, so that constant
//! folding, the evaluators and the back ends cannot disagree about an operator.

use crate::math::{Function, Precision};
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
    /// Rounds down. The divisor is as for `Divide`.
    FloorDivide,
    /// Takes the divisor's sign. The divisor is as for `Divide`.
    Modulo,
    /// For these two as well, the divisor is not zero.
    UnsignedDivide,
    UnsignedRemainder,
    And,
    Or,
    Xor,
    /// Shift counts are taken modulo 64.
    ShiftLeft,
    /// Copies the sign.
    ShiftRight,
    ShiftRightUnsigned,
    CountOnes,
    /// Both give 64 for zero.
    LeadingZeros,
    TrailingZeros,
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
    FloatAbsolute,
    /// To the nearest number of single precision. After one of the four operations or a square root
    /// on such numbers, this gives just what single-precision arithmetic does, since a double has
    /// more than twice the bits.
    RoundToSingle,
    Math(Function, Precision),
    /// Only `NotEqual` holds of a NaN.
    FloatCompare(Comparison),
    ToFloat,
    /// Rounds only once, which `ToFloat` and then `RoundToSingle` would not.
    ToSingle,
    UnsignedToFloat,
    /// Rounds towards zero and saturates; a NaN gives 0.
    Truncate,
    /// The 64 bits of a double, and the reverse.
    FloatBits,
    FloatFromBits,
    /// The 32 bits of a single, and the reverse.
    SingleBits,
    SingleFromBits,
}

impl Operator {
    pub fn all() -> Vec<Self> {
        let mut operators = vec![
            Self::Add,
            Self::Subtract,
            Self::Multiply,
            Self::Divide,
            Self::Remainder,
            Self::FloorDivide,
            Self::Modulo,
            Self::UnsignedDivide,
            Self::UnsignedRemainder,
            Self::And,
            Self::Or,
            Self::Xor,
            Self::ShiftLeft,
            Self::ShiftRight,
            Self::ShiftRightUnsigned,
            Self::CountOnes,
            Self::LeadingZeros,
            Self::TrailingZeros,
            Self::Below,
            Self::CheckedAdd,
            Self::CheckedSubtract,
            Self::CheckedMultiply,
            Self::FloatAdd,
            Self::FloatSubtract,
            Self::FloatMultiply,
            Self::FloatDivide,
            Self::FloatNegate,
            Self::SquareRoot,
            Self::FloatAbsolute,
            Self::RoundToSingle,
            Self::ToFloat,
            Self::ToSingle,
            Self::UnsignedToFloat,
            Self::Truncate,
            Self::FloatBits,
            Self::FloatFromBits,
            Self::SingleBits,
            Self::SingleFromBits,
        ];
        for comparison in Comparison::ALL {
            operators.push(Self::Compare(comparison));
            operators.push(Self::FloatCompare(comparison));
        }
        for function in Function::ALL {
            for precision in Precision::ALL {
                operators.push(Self::Math(*function, precision));
            }
        }
        operators
    }

    /// Whether its second operand must not be zero.
    pub const fn divides(self) -> bool {
        matches!(
            self,
            Self::Divide
                | Self::Remainder
                | Self::FloorDivide
                | Self::Modulo
                | Self::UnsignedDivide
                | Self::UnsignedRemainder
        )
    }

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
            Self::Math(Function::Power, _) => (&[Float, Float], &[Float]),
            Self::FloatNegate
            | Self::SquareRoot
            | Self::FloatAbsolute
            | Self::RoundToSingle
            | Self::Math(..) => (&[Float], &[Float]),
            Self::FloatCompare(_) => (&[Float, Float], &[Int]),
            Self::ToFloat
            | Self::ToSingle
            | Self::UnsignedToFloat
            | Self::FloatFromBits
            | Self::SingleFromBits => (&[Int], &[Float]),
            Self::Truncate | Self::FloatBits | Self::SingleBits => (&[Float], &[Int]),
            Self::CountOnes | Self::LeadingZeros | Self::TrailingZeros => (&[Int], &[Int]),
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
            Self::FloorDivide if rounds_up(i, j) => (i / j - 1) as u64,
            Self::FloorDivide => i.wrapping_div(j) as u64,
            Self::Modulo if rounds_up(i, j) => (i % j + j) as u64,
            Self::Modulo => i.wrapping_rem(j) as u64,
            Self::UnsignedDivide => a / b,
            Self::UnsignedRemainder => a % b,
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::ShiftLeft => a.wrapping_shl(b as u32),
            Self::ShiftRight => i.wrapping_shr(b as u32) as u64,
            Self::ShiftRightUnsigned => a.wrapping_shr(b as u32),
            Self::CountOnes => a.count_ones().into(),
            Self::LeadingZeros => a.leading_zeros().into(),
            Self::TrailingZeros => a.trailing_zeros().into(),
            Self::Compare(comparison) => comparison.holds(i, j).into(),
            Self::Below => (a < b).into(),
            Self::FloatAdd => (x + y).to_bits(),
            Self::FloatSubtract => (x - y).to_bits(),
            Self::FloatMultiply => (x * y).to_bits(),
            Self::FloatDivide => (x / y).to_bits(),
            Self::FloatNegate => (-x).to_bits(),
            Self::SquareRoot => x.sqrt().to_bits(),
            Self::FloatAbsolute => x.abs().to_bits(),
            Self::RoundToSingle => Precision::Single.round(x).to_bits(),
            Self::Math(function, precision) => function.apply(precision, [x, y]).to_bits(),
            Self::FloatCompare(comparison) => comparison.holds(x, y).into(),
            Self::ToFloat => (i as f64).to_bits(),
            Self::ToSingle => f64::from(i as f32).to_bits(),
            Self::UnsignedToFloat => (a as f64).to_bits(),
            Self::Truncate => x as i64 as u64,
            Self::FloatBits | Self::FloatFromBits => a,
            Self::SingleBits => (x as f32).to_bits().into(),
            Self::SingleFromBits => f64::from(f32::from_bits(a as u32)).to_bits(),
        }
    }
}

/// Whether a division that truncates gives more than the exact quotient.
#[inline(always)]
fn rounds_up(dividend: i64, divisor: i64) -> bool {
    let remainder = dividend.wrapping_rem(divisor);
    remainder != 0 && (remainder < 0) != (divisor < 0)
}
