//! Exact conversions between floats and integers, ratios or decimal digits. To round is to give the
//! nearest float, or the even one of two.

use super::Integer;
use super::meaning::bit_length;
use crate::math::Precision;
use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{Sign, UBig};
use std::ffi::c_int;

// SAFETY: this is the C library's signature, and it is defined for every argument.
unsafe extern "C" {
    safe fn ldexp(number: f64, exponent: c_int) -> f64;
}

pub fn scale(number: f64, exponent: i64) -> f64 {
    // If the power is itself a normal double, the product is rounded once, just as by `ldexp`.
    if (-1022..=1023).contains(&exponent) {
        return number * f64::from_bits(((exponent + 1023) as u64) << 52);
    }
    let exponent = exponent.clamp(c_int::MIN.into(), c_int::MAX.into());
    ldexp(number, exponent as c_int)
}

/// A magnitude of more than one word is cut to the 53 bits of a double, and not rounded. That is
/// what GMP does, so a program prints the same last digit here as where its integers are GMP's.
pub fn from_integer(integer: &Integer, precision: Precision) -> f64 {
    let (sign, magnitude) = integer.as_sign_words();
    let converted = match *magnitude {
        [] => 0.0,
        [only] => round(only.into(), 0, precision),
        [ref rest @ .., second, top] => {
            let leading = u128::from(top) << 64 | u128::from(second);
            let cut = leading.bit_len() - f64::MANTISSA_DIGITS as usize;
            round(leading >> cut, (64 * rest.len() + cut) as i64, precision)
        }
    };
    with_sign(sign, converted)
}

pub fn from_ratio(numerator: &Integer, denominator: &Integer, precision: Precision) -> f64 {
    let sign = numerator.sign() * denominator.sign();
    let (above, below) = (bit_length(numerator), bit_length(denominator));
    if above == 0 || below == 0 {
        return with_sign(sign, above as f64 / below as f64);
    }
    // Scaled by this power of two, the quotient has 64 or 65 bits.
    let shift = 64 + below as i64 - above as i64;
    let dividend = numerator.unsigned_abs() << shift.max(0) as usize;
    let divisor = denominator.unsigned_abs() << (-shift).max(0) as usize;
    let (quotient, remainder) = dividend.div_rem(divisor);
    let quotient = u128::try_from(quotient).expect("the quotient has at most 65 bits");
    let is_inexact = !remainder.is_zero();
    let rounded = round(quotient | u128::from(is_inexact), -shift, precision);
    with_sign(sign, rounded)
}

fn with_sign(sign: Sign, magnitude: f64) -> f64 {
    match sign {
        Sign::Positive => magnitude,
        Sign::Negative => -magnitude,
    }
}

/// The float nearest to `significand` times two to the `exponent`.
///
/// A caller that has dropped some ones on the right sets the last bit in their place. It passes at
/// least 64 bits, so that bit is below the half-way point, and does nothing but break a false tie.
fn round(significand: u128, exponent: i64, precision: Precision) -> f64 {
    let too_many = significand.bit_len() as i64 - i64::from(precision.bits());
    let too_small = precision.least_exponent() - exponent;
    let dropped = too_many.max(too_small);
    if dropped <= 0 {
        return precision.round(scale(significand as f64, exponent));
    }
    if dropped >= i64::from(u128::BITS) {
        return 0.0;
    }
    let mut kept = significand >> dropped;
    let rest = significand - (kept << dropped);
    let half = 1 << (dropped - 1);
    if rest > half || (rest == half && kept % 2 == 1) {
        kept += 1;
    }
    // Both steps are exact, unless they overflow to an infinity.
    precision.round(scale(kept as f64, exponent + dropped))
}

/// The fewest digits that lie *strictly* between the half-way points to the neighbouring floats,
/// so that they read back as the number whichever way a reader breaks ties.
///
/// Rust's formatting allows the half-way points themselves, and prints as `1e23` what is here
/// `9.999999999999999e22`. But such a point can only be shorter than the number where floats are
/// more than 1 apart, so it serves for all the others.
pub fn shortest_digits(number: f64, precision: Precision) -> String {
    let magnitude = number.abs();
    if !magnitude.is_finite() {
        return "0e0".into();
    }
    if magnitude >= scale(1.0, precision.bits().into()) {
        return shortest_digits_of_whole(magnitude, precision);
    }
    match precision {
        Precision::Single => format!("{:e}", magnitude as f32),
        Precision::Double => format!("{magnitude:e}"),
    }
}

/// For a number so large that the next float is at least 2 above it.
fn shortest_digits_of_whole(number: f64, precision: Precision) -> String {
    let leading_bit = (number.to_bits() >> (f64::MANTISSA_DIGITS - 1)) as i64 - 1023;
    let exponent = leading_bit + 1 - i64::from(precision.bits());
    let significand = scale(number, -exponent) as u64;
    let whole = UBig::from(significand) << exponent as usize;
    let gap_above = UBig::ONE << exponent as usize;
    // Floats are twice as dense below a power of two.
    let gap_below = &gap_above >> usize::from(significand.is_power_of_two());

    // Tries the multiples of ever smaller powers of ten that lie on each side of the number. At
    // the latest, the number is itself a multiple of 1.
    let mut zeros = number.log10() as usize + 1;
    let mut unit = UBig::from(10u8).pow(zeros);
    loop {
        let (lower, down) = (&whole).div_rem(&unit);
        let up = &unit - &down;
        let lower_will_do = (&down << 1) < gap_below;
        let upper_will_do = (&up << 1) < gap_above;
        if lower_will_do && (!upper_will_do || down < up) {
            return scientific(&lower, zeros);
        }
        if upper_will_do {
            return scientific(&(lower + UBig::ONE), zeros);
        }
        zeros -= 1;
        unit /= 10u8;
    }
}

/// The digits, followed by so many zeros, with an exponent.
fn scientific(digits: &UBig, zeros: usize) -> String {
    let digits = u64::try_from(digits).expect("seventeen digits tell any two floats apart");
    let mut text = digits.to_string();
    let exponent = zeros + text.len() - 1;
    if text.len() > 1 {
        text.insert(1, '.');
    }
    format!("{text}e{exponent}")
}
