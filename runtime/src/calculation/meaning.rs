//! What each calculation gives. Values go in and a value comes out: nothing here knows the heap.

use super::{Calculation, Integer, characters, floats};
use crate::math::Precision::{Double, Single};
use dashu_int::ops::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{Sign, UBig};

#[derive(Clone, Copy, Debug)]
pub enum Operand<'a> {
    /// The bits of an `Int`, a `Float` or a `Char`.
    Bits(u64),
    Integer(&'a Integer),
    String(&'a [u8]),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The bits of an `Int`, a `Float`, a `Char` or a `Bool`.
    Bits(u64),
    Integer(Integer),
    String(String),
}

/// Why there is no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    TooLarge,
    /// Code that runs never asks for this, but code that is only compiled may.
    ZeroDivisor,
}

impl<'a> Operand<'a> {
    #[inline(always)]
    fn bits(self) -> u64 {
        match self {
            Self::Bits(bits) => bits,
            _ => unreachable!("the operand is a scalar"),
        }
    }

    #[inline(always)]
    fn float(self) -> f64 {
        f64::from_bits(self.bits())
    }

    /// An exponent or the length of a shift.
    #[inline(always)]
    fn count(self) -> usize {
        usize::try_from(self.bits() as i64).unwrap_or(0)
    }

    #[inline(always)]
    fn integer(self) -> &'a Integer {
        match self {
            Self::Integer(integer) => integer,
            _ => unreachable!("the operand is an integer"),
        }
    }

    #[inline(always)]
    fn divisor(self) -> Result<&'a Integer, Refusal> {
        if self.integer().is_zero() {
            return Err(Refusal::ZeroDivisor);
        }
        Ok(self.integer())
    }

    /// Bytes that are not UTF-8 spell no number, and nor does the empty text.
    #[inline(always)]
    fn text(self) -> &'a str {
        match self {
            Self::String(bytes) => str::from_utf8(bytes).unwrap_or_default(),
            _ => unreachable!("the operand is a string"),
        }
    }
}

impl Calculation {
    /// The operands have the calculation's sorts, and `b` is ignored if it takes only one. No work
    /// is started on an integer that would be much longer than `max_bytes`.
    ///
    /// It is inlined so that a caller which knows the calculation links only what that needs.
    #[inline(always)]
    pub fn apply(self, a: Operand, b: Operand, max_bytes: usize) -> Result<Answer, Refusal> {
        let max_bits = max_bytes.saturating_mul(8);
        let float = |number: f64| Answer::Bits(number.to_bits());
        let code_point = |map: fn(u32) -> u32| Answer::Bits(map(a.bits() as u32).into());
        Ok(match self {
            Self::IntegerFromInt => Answer::Integer((a.bits() as i64).into()),
            Self::IntegerFromUnsigned => Answer::Integer(a.bits().into()),
            Self::IntegerToInt => Answer::Bits(low_bits(a.integer())),
            Self::IntegerToFloat => float(floats::from_integer(a.integer(), Double)),
            Self::IntegerToSingle => float(floats::from_integer(a.integer(), Single)),

            Self::IntegerEqual => Answer::Bits((a.integer() == b.integer()).into()),
            Self::IntegerNotEqual => Answer::Bits((a.integer() != b.integer()).into()),
            Self::IntegerLess => Answer::Bits((a.integer() < b.integer()).into()),
            Self::IntegerLessOrEqual => Answer::Bits((a.integer() <= b.integer()).into()),
            Self::IntegerGreater => Answer::Bits((a.integer() > b.integer()).into()),
            Self::IntegerGreaterOrEqual => Answer::Bits((a.integer() >= b.integer()).into()),

            Self::IntegerAdd => Answer::Integer(a.integer() + b.integer()),
            Self::IntegerSubtract => Answer::Integer(a.integer() - b.integer()),
            Self::IntegerMultiply => Answer::Integer(multiply(a.integer(), b.integer(), max_bits)?),
            Self::IntegerDivide => Answer::Integer(a.integer() / b.divisor()?),
            Self::IntegerRemainder => Answer::Integer(a.integer() % b.divisor()?),
            Self::IntegerFloorDivide => Answer::Integer(floor_divide(a.integer(), b.divisor()?)),
            Self::IntegerModulo => Answer::Integer(modulo(a.integer(), b.divisor()?)),
            Self::IntegerGcd => Answer::Integer(gcd(a.integer(), b.integer())),
            Self::IntegerPower => Answer::Integer(power(a.integer(), b.count(), max_bits)?),

            Self::IntegerAnd => Answer::Integer(a.integer() & b.integer()),
            Self::IntegerOr => Answer::Integer(a.integer() | b.integer()),
            Self::IntegerXor => Answer::Integer(a.integer() ^ b.integer()),
            Self::IntegerShiftLeft => {
                Answer::Integer(shift_left(a.integer(), b.count(), max_bits)?)
            }
            Self::IntegerShiftRight => Answer::Integer(shift_right(a.integer(), b.count())),
            Self::IntegerBitLength => Answer::Bits(bit_length(a.integer()) as u64),
            Self::IntegerCountOnes => Answer::Bits(count_ones(a.integer())),

            Self::ShowInteger => Answer::String(a.integer().to_string()),
            Self::ParseInteger => Answer::Integer(parse(a.text(), b.bits())),

            Self::ScaleFloat => float(floats::scale(a.float(), b.bits() as i64)),
            Self::RatioToFloat => float(floats::from_ratio(a.integer(), b.integer(), Double)),
            Self::RatioToSingle => float(floats::from_ratio(a.integer(), b.integer(), Single)),
            Self::ShortestDigits => Answer::String(floats::shortest_digits(a.float(), Double)),
            Self::ShortestSingleDigits => {
                Answer::String(floats::shortest_digits(a.float(), Single))
            }
            Self::ParseFloat => float(a.text().parse().unwrap_or(f64::NAN)),
            Self::ParseSingle => float(a.text().parse().unwrap_or(f32::NAN).into()),

            Self::GeneralCategory => code_point(characters::general_category),
            Self::ToUpper => code_point(characters::to_upper),
            Self::ToLower => code_point(characters::to_lower),
            Self::ToTitle => code_point(characters::to_title),
        })
    }
}

fn low_bits(integer: &Integer) -> u64 {
    let (sign, magnitude) = integer.as_sign_words();
    let lowest = magnitude.first().copied().unwrap_or(0);
    match sign {
        Sign::Positive => lowest,
        Sign::Negative => lowest.wrapping_neg(),
    }
}

/// Of the magnitude.
pub(super) fn bit_length(integer: &Integer) -> usize {
    match integer.as_sign_words() {
        (_, [lower @ .., top]) => 64 * lower.len() + top.bit_len(),
        (_, []) => 0,
    }
}

fn count_ones(integer: &Integer) -> u64 {
    let (_, magnitude) = integer.as_sign_words();
    let counts = magnitude.iter().map(|word| u64::from(word.count_ones()));
    counts.sum()
}

fn require_room(bits: usize, max_bits: usize) -> Result<(), Refusal> {
    if bits > max_bits {
        return Err(Refusal::TooLarge);
    }
    Ok(())
}

fn multiply(a: &Integer, b: &Integer, max_bits: usize) -> Result<Integer, Refusal> {
    require_room(bit_length(a) + bit_length(b), max_bits)?;
    Ok(a * b)
}

/// Whether a division that truncated, and left this remainder, has rounded up.
fn has_rounded_up(remainder: &Integer, divisor: &Integer) -> bool {
    !remainder.is_zero() && remainder.sign() != divisor.sign()
}

fn floor_divide(dividend: &Integer, divisor: &Integer) -> Integer {
    if dividend.sign() == divisor.sign() {
        return dividend / divisor;
    }
    let (quotient, remainder) = dividend.div_rem(divisor);
    if has_rounded_up(&remainder, divisor) {
        quotient - Integer::ONE
    } else {
        quotient
    }
}

fn modulo(dividend: &Integer, divisor: &Integer) -> Integer {
    let remainder = dividend % divisor;
    if has_rounded_up(&remainder, divisor) {
        remainder + divisor
    } else {
        remainder
    }
}

fn gcd(a: &Integer, b: &Integer) -> Integer {
    if a.is_zero() {
        return b.unsigned_abs().into();
    }
    a.gcd(b).into()
}

fn power(base: &Integer, exponent: usize, max_bits: usize) -> Result<Integer, Refusal> {
    // The powers of -1, 0 and 1 repeat, however large the exponent.
    if bit_length(base) <= 1 && exponent > 2 {
        return Ok(base.pow(2 - exponent % 2));
    }
    let bits_per_factor = bit_length(base).saturating_sub(1);
    require_room(bits_per_factor.saturating_mul(exponent), max_bits)?;
    Ok(base.pow(exponent))
}

fn shift_left(integer: &Integer, count: usize, max_bits: usize) -> Result<Integer, Refusal> {
    if integer.is_zero() {
        return Ok(Integer::ZERO);
    }
    require_room(bit_length(integer).saturating_add(count), max_bits)?;
    Ok(integer << count)
}

fn shift_right(integer: &Integer, count: usize) -> Integer {
    if count < bit_length(integer) {
        return integer >> count;
    }
    // Only the sign is left.
    match integer.sign() {
        Sign::Positive => Integer::ZERO,
        Sign::Negative => Integer::NEG_ONE,
    }
}

fn parse(digits: &str, radix: u64) -> Integer {
    if !(2..=36).contains(&radix) {
        return Integer::ZERO;
    }
    UBig::from_str_radix(digits, radix as u32).map_or(Integer::ZERO, Integer::from)
}
