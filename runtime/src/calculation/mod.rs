//! Calculations: the pure functions on numbers and characters that are more than an instruction.
//!
//! What each means is defined once, by [`Calculation::apply`], for constant folding, the reference
//! evaluator and both back ends. [`words`] says how an integer of any size is held, and a back end
//! may do in line what [`Calculation::on_immediates`] does. In an executable each calculation has a
//! symbol of its own, so the linker leaves out those that the program does not use.

mod characters;
mod floats;
mod meaning;
#[cfg(test)]
mod tests;
pub mod words;

pub use dashu_int::IBig as Integer;
pub use meaning::{Answer, Operand, Refusal};

use crate::slot::{Comparison, Kind};

/// The type of an operand or a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Int,
    Float,
    /// A code point, which may be a surrogate.
    Char,
    /// 0 or 1.
    Bool,
    /// Of any size.
    Integer,
    String,
}

impl Sort {
    pub const fn kind(self) -> Kind {
        match self {
            Self::Int | Self::Char | Self::Bool => Kind::Int,
            Self::Float => Kind::Float,
            Self::Integer | Self::String => Kind::Pointer,
        }
    }
}

macro_rules! calculations {
    ($($(#[$doc:meta])* $name:ident($($param:ident),+) -> $result:ident;)*) => {
        /// It has one or two operands. Apart from running out of memory, it cannot fail.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Calculation {
            $($(#[$doc])* $name,)*
        }

        impl Calculation {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            #[inline(always)]
            pub const fn params(self) -> &'static [Sort] {
                match self {
                    $(Self::$name => &[$(Sort::$param),+],)*
                }
            }

            #[inline(always)]
            pub const fn result(self) -> Sort {
                match self {
                    $(Self::$name => Sort::$result,)*
                }
            }

            /// That of `(heap, roots, a, b) -> Reply`, to which floats travel as their bits. Unless
            /// the calculation collects, it ignores the first two.
            pub const fn symbol(self) -> &'static str {
                match self {
                    $(Self::$name => concat!("lazyc_", stringify!($name)),)*
                }
            }
        }

        $(
            #[cfg(native_program)]
            const _: () = {
                #[unsafe(export_name = concat!("lazyc_", stringify!($name)))]
                unsafe extern "C" fn entry(
                    heap: usize,
                    roots: usize,
                    a: u64,
                    b: u64,
                ) -> crate::abi::Reply {
                    // SAFETY: only compiled code calls this, and it keeps to the convention.
                    unsafe { crate::native::calculate(Calculation::$name, heap, roots, [a, b]) }
                }
            };
        )*
    };
}

calculations! {
    IntegerFromInt(Int) -> Integer;
    /// Reads the 64 bits without a sign.
    IntegerFromUnsigned(Int) -> Integer;
    /// The low 64 bits, in two's complement.
    IntegerToInt(Integer) -> Int;
    /// These two round a magnitude of up to 64 bits, and cut a longer one to 53.
    IntegerToFloat(Integer) -> Float;
    IntegerToSingle(Integer) -> Float;

    IntegerEqual(Integer, Integer) -> Bool;
    IntegerNotEqual(Integer, Integer) -> Bool;
    IntegerLess(Integer, Integer) -> Bool;
    IntegerLessOrEqual(Integer, Integer) -> Bool;
    IntegerGreater(Integer, Integer) -> Bool;
    IntegerGreaterOrEqual(Integer, Integer) -> Bool;

    IntegerAdd(Integer, Integer) -> Integer;
    IntegerSubtract(Integer, Integer) -> Integer;
    IntegerMultiply(Integer, Integer) -> Integer;
    /// These four round as the [operators](crate::slot::Operator) of the same names do. The caller
    /// has checked that the divisor is not zero.
    IntegerDivide(Integer, Integer) -> Integer;
    IntegerRemainder(Integer, Integer) -> Integer;
    IntegerFloorDivide(Integer, Integer) -> Integer;
    IntegerModulo(Integer, Integer) -> Integer;
    /// It is never negative, and is zero only if both operands are.
    IntegerGcd(Integer, Integer) -> Integer;
    /// A negative exponent counts as zero, and so does a negative shift below.
    IntegerPower(Integer, Int) -> Integer;

    /// A negative operand has endless ones on its left.
    IntegerAnd(Integer, Integer) -> Integer;
    IntegerOr(Integer, Integer) -> Integer;
    IntegerXor(Integer, Integer) -> Integer;
    IntegerShiftLeft(Integer, Int) -> Integer;
    /// Rounds down.
    IntegerShiftRight(Integer, Int) -> Integer;
    /// Of the magnitude.
    IntegerBitLength(Integer) -> Int;
    /// Of the magnitude.
    IntegerCountOnes(Integer) -> Int;

    /// In decimal.
    ShowInteger(Integer) -> String;
    /// From digits in a radix of 2 to 36. Any other text or radix gives zero.
    ParseInteger(String, Int) -> Integer;

    /// The float times two to a power.
    ScaleFloat(Float, Int) -> Float;
    /// The first divided by the second, rounded only once. Zero gives an infinity or a NaN.
    RatioToFloat(Integer, Integer) -> Float;
    RatioToSingle(Integer, Integer) -> Float;
    /// The fewest digits that are nearer to the magnitude than to any other float, as `1.25e-3`
    /// or `7e0`. Zero, an infinity and a NaN all give `0e0`.
    ShortestDigits(Float) -> String;
    ShortestSingleDigits(Float) -> String;
    /// From decimal digits, with or without a point and an exponent. Other text gives a NaN.
    ParseFloat(String) -> Float;
    ParseSingle(String) -> Float;

    /// Its place in the list of Unicode's standard, from 0 for `Lu` to 29 for `Cn`.
    GeneralCategory(Char) -> Int;
    /// These are Unicode's simple mappings, of one character to one.
    ToUpper(Char) -> Char;
    ToLower(Char) -> Char;
    ToTitle(Char) -> Char;
}

impl Calculation {
    /// Whether it may allocate, and so move objects.
    #[inline(always)]
    pub const fn collects(self) -> bool {
        matches!(self.result().kind(), Kind::Pointer)
    }

    /// What it tests, if it compares two integers.
    #[inline(always)]
    pub const fn comparison(self) -> Option<Comparison> {
        match self {
            Self::IntegerEqual => Some(Comparison::Equal),
            Self::IntegerNotEqual => Some(Comparison::NotEqual),
            Self::IntegerLess => Some(Comparison::Less),
            Self::IntegerLessOrEqual => Some(Comparison::LessOrEqual),
            Self::IntegerGreater => Some(Comparison::Greater),
            Self::IntegerGreaterOrEqual => Some(Comparison::GreaterOrEqual),
            _ => None,
        }
    }
}
