//! The calculations against arithmetic on 128 bits and Rust's own conversions. Every `unsafe` block
//! is sound because each test keeps to the signatures.

use super::{Answer, Calculation, Integer, Operand, Refusal, characters, floats, words};
use crate::layout::fits_immediate;
use crate::math::Precision::{Double, Single};
use crate::{Heap, Settings};

/// On each side of every change in how an integer is held.
fn edges() -> Vec<i128> {
    let mut edges = Vec::new();
    for power in [0, 3, 31, 62, 63, 64, 100] {
        for offset in [-1, 0, 1] {
            edges.extend([(1 << power) + offset, -(1 << power) - offset]);
        }
    }
    edges
}

/// Nothing if it is undefined, or needs more than 128 bits.
fn expected(calculation: Calculation, a: i128, b: i128) -> Option<i128> {
    let floor = || (a * b.signum()).checked_div_euclid(b.abs());
    match calculation {
        Calculation::IntegerAdd => Some(a + b),
        Calculation::IntegerSubtract => Some(a - b),
        Calculation::IntegerMultiply => a.checked_mul(b),
        Calculation::IntegerDivide => a.checked_div(b),
        Calculation::IntegerRemainder => a.checked_rem(b),
        Calculation::IntegerFloorDivide => floor(),
        Calculation::IntegerModulo => Some(a - floor()? * b),
        Calculation::IntegerGcd if b == 0 => Some(a.abs()),
        Calculation::IntegerGcd => expected(calculation, b, a % b),
        Calculation::IntegerAnd => Some(a & b),
        Calculation::IntegerOr => Some(a | b),
        Calculation::IntegerXor => Some(a ^ b),
        _ => Some(calculation.comparison()?.holds(a, b).into()),
    }
}

#[test]
fn integers_are_exact_however_they_are_held() {
    let settings = Settings {
        max_heap: Some(1 << 22),
        stress: false,
        max_stack: None,
    };
    let heap = &mut Heap::new(&settings).unwrap();
    for &calculation in Calculation::ALL {
        for (a, b) in edges()
            .into_iter()
            .flat_map(|a| edges().into_iter().map(move |b| (a, b)))
        {
            let Some(expected) = expected(calculation, a, b) else {
                continue;
            };
            let mut roots = Vec::new();
            for operand in [a, b] {
                let word = unsafe { words::store(&operand.into(), heap, &mut roots) };
                roots.push(word.unwrap());
            }
            let operands = [roots[0], roots[1]];
            let word = unsafe { calculation.perform(operands, heap, &mut roots) }.unwrap();
            let context = format!("{calculation:?} {a} {b}");
            if let Some(short_cut) = calculation.on_immediates(operands) {
                assert_eq!(short_cut, word, "{context}");
            }
            if calculation.collects() {
                let result = unsafe { words::borrow(word) };
                assert_eq!(*result, Integer::from(expected), "{context}");
                let is_small = i64::try_from(expected).is_ok_and(fits_immediate);
                assert_eq!(word & 1 == 1, is_small, "{context}");
            } else {
                assert_eq!(i128::from(word), expected, "{context}");
            }
        }
    }
}

#[test]
fn a_huge_result_is_refused_before_it_is_made() {
    let apply = |calculation: Calculation, base: i64| {
        let huge = Operand::Bits(i64::MAX as u64);
        calculation.apply(Operand::Integer(&base.into()), huge, 1 << 30)
    };
    let exactly = |integer: i64| Ok(Answer::Integer(integer.into()));
    for calculation in [Calculation::IntegerPower, Calculation::IntegerShiftLeft] {
        assert_eq!(apply(calculation, 3), Err(Refusal::TooLarge));
        assert_eq!(apply(calculation, 0), exactly(0));
    }
    assert_eq!(apply(Calculation::IntegerPower, -1), exactly(-1));
    assert_eq!(apply(Calculation::IntegerShiftRight, -5), exactly(-1));
}

#[test]
fn a_word_is_rounded_and_a_longer_integer_is_cut() {
    // Each precision's half-way point after a power of two, and the integers beside it.
    for tie in [(1 << 63) + (1 << 39), (1 << 63) + (1 << 10), 3 << 10_i128] {
        for whole in [tie - 1, tie, tie + 1, -tie - 1_i128] {
            let convert = |precision| floats::from_integer(&whole.into(), precision);
            assert_eq!(convert(Double), whole as f64);
            assert_eq!(convert(Single), (whole as f32).into());
        }
    }
    let nearly = (Integer::ONE << 300) - 1;
    let power = floats::scale(1.0, 300);
    assert_eq!(floats::from_integer(&nearly, Double), power.next_down());
    assert_eq!(floats::from_integer(&nearly, Single), f64::INFINITY);
}

#[test]
fn ratios_round_as_decimals_do() {
    let ten = Integer::from(10);
    for digits in [
        1_i64,
        7,
        -24703282292062327,
        24703282292062328,
        17976931348623159,
    ] {
        for exponent in -345..310_i32 {
            let numerator = digits * ten.pow(exponent.max(0) as usize);
            let denominator = ten.pow((-exponent).max(0) as usize);
            let text = format!("{digits}e{exponent}");
            let (double, single): (f64, f32) = (text.parse().unwrap(), text.parse().unwrap());
            let ratio = |precision| floats::from_ratio(&numerator, &denominator, precision);
            assert_eq!(ratio(Double).to_bits(), double.to_bits(), "{text}");
            assert_eq!(ratio(Single), single.into(), "{text}");
        }
    }
}

#[test]
fn shortest_digits_avoid_the_half_way_points() {
    for (number, digits) in [
        (1e23, "9.999999999999999e22"),
        (1e22, "1e22"),
        (-0.3, "3e-1"),
        (5e-324, "5e-324"),
        (f64::MAX, "1.7976931348623157e308"),
        (9007199254740992.0, "9.007199254740992e15"),
        (f64::NAN, "0e0"),
    ] {
        assert_eq!(floats::shortest_digits(number, Double), digits);
    }
    let largest = f32::MAX.into();
    assert_eq!(floats::shortest_digits(largest, Single), "3.4028235e38");
}

#[test]
fn case_mappings_are_of_one_character_to_one() {
    let mapped = |map: fn(u32) -> u32| -> String {
        let codes = "aßǆᾳİΩ-\0".chars().map(|character| map(character.into()));
        codes.filter_map(char::from_u32).collect()
    };
    assert_eq!(mapped(characters::to_upper), "AßǄᾼİΩ-\0");
    assert_eq!(mapped(characters::to_title), "AßǅᾼİΩ-\0");
    assert_eq!(mapped(characters::to_lower), "aßǆᾳiω-\0");
    assert_eq!(characters::to_upper(0xD800), 0xD800);
    let categories = [0x41, 0xD800, 0x10FFFF].map(characters::general_category);
    assert_eq!(categories, [0, 27, 29]);
}

#[test]
fn scaling_is_right_on_both_sides_of_the_normal_powers() {
    assert_eq!(floats::scale(1.0, -1022), f64::MIN_POSITIVE);
    assert_eq!(floats::scale(1.0, -1023), f64::MIN_POSITIVE / 2.0);
    assert_eq!(floats::scale(f64::MAX / 2f64.powi(1023), 1023), f64::MAX);
    assert_eq!(
        floats::scale(f64::MAX / 2f64.powi(1023) / 2.0, 1024),
        f64::MAX
    );
    // One and a half of the least step rounds to the even number of steps.
    assert_eq!(floats::scale(1.5 / 2f64.powi(52), -1022).to_bits(), 2);
}
