//! Intervals of 64-bit integers, and what the operators and comparisons do to them.
//!
//! Each answer holds every value that can really come out. It may hold more.

use crate::ir::{Comparison, Operator};
use lazyc_runtime::layout::fits_immediate;

/// The integers from `low` to `high`. If `low` is the greater there are none, which is the interval
/// of a value that is never computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    low: i64,
    high: i64,
}

/// The widths, in bits, at which a growing bound may come to rest. More of them keep more
/// precision, and each costs the analysis one more trip round a loop. Two numbers of 31 bits have a
/// product that is small, and one of 62 bits is the widest that is small itself.
const WIDTHS: [u32; 10] = [0, 1, 8, 16, 24, 31, 40, 48, 56, 62];

impl Interval {
    pub const NONE: Self = Self::new(i64::MAX, i64::MIN);
    pub const ALL: Self = Self::new(i64::MIN, i64::MAX);

    pub const fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    pub const fn exactly(value: i64) -> Self {
        Self::new(value, value)
    }

    fn is_empty(self) -> bool {
        self.low > self.high
    }

    /// Whether all of it fits in an immediate.
    pub fn is_small(self) -> bool {
        self.is_empty() || (fits_immediate(self.low) && fits_immediate(self.high))
    }

    pub fn union(self, other: Self) -> Self {
        if self.is_empty() {
            other
        } else if other.is_empty() {
            self
        } else {
            Self::new(self.low.min(other.low), self.high.max(other.high))
        }
    }

    fn intersection(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.min(other.high))
    }

    /// Moves each bound outwards to one of a few fixed places, so that it cannot grow for long.
    pub fn widened(self) -> Self {
        if self.is_empty() {
            return self;
        }
        let mut wide = Self::ALL;
        for width in WIDTHS.into_iter().rev() {
            let power = 1i64 << width;
            if self.high < power {
                wide.high = power - 1;
            }
            if self.low >= -power {
                wide.low = -power;
            }
        }
        if self.low >= 0 {
            wide.low = 0;
        }
        wide
    }

    /// The least interval around these exact results. If one of them wraps round, that is all.
    fn around(results: &[i128]) -> Self {
        let mut interval = Self::NONE;
        for result in results {
            let Ok(value) = i64::try_from(*result) else {
                return Self::ALL;
            };
            interval = interval.union(Self::exactly(value));
        }
        interval
    }

    /// For a function that only rises or only falls in each operand, and so has its extremes where
    /// the operands have theirs.
    fn at_corners(a: Self, b: Self, function: fn(i128, i128) -> i128) -> Self {
        let corners = [
            (a.low, b.low),
            (a.low, b.high),
            (a.high, b.low),
            (a.high, b.high),
        ];
        Self::around(&corners.map(|(x, y)| function(x.into(), y.into())))
    }

    /// The greatest distance from zero.
    fn magnitude(self) -> i128 {
        i128::from(self.low.unsigned_abs().max(self.high.unsigned_abs()))
    }

    /// What an operator on two integers can give.
    pub fn operate(operator: Operator, a: Self, b: Self) -> Self {
        if a.is_empty() || b.is_empty() {
            return Self::NONE;
        }
        // A shift count is taken modulo 64, so only these mean what they say.
        let is_count = 0 <= b.low && b.high < 64;
        match operator {
            Operator::Add => Self::at_corners(a, b, |x, y| x + y),
            Operator::Subtract => Self::at_corners(a, b, |x, y| x - y),
            Operator::Multiply => Self::at_corners(a, b, |x, y| x * y),
            Operator::Divide if b.low > 0 => Self::at_corners(a, b, |x, y| x / y),
            Operator::Divide if a.low >= 0 && b.low >= 0 => Self::new(0, a.high),
            Operator::Divide => Self::around(&[-a.magnitude(), a.magnitude()]),
            Operator::Remainder => {
                // It is nearer to zero than the divisor, and lies between zero and the dividend.
                let most = (b.magnitude() - 1).max(0);
                Self::around(&[-most, most]).intersection(a.union(Self::exactly(0)))
            }
            Operator::FloorDivide if b.low > 0 => Self::at_corners(a, b, i128::div_euclid),
            Operator::FloorDivide => Self::around(&[-a.magnitude(), a.magnitude()]),
            // It lies between zero and the divisor, which it never reaches.
            Operator::Modulo => Self::new(b.low.min(-1) + 1, b.high.max(1) - 1),
            Operator::UnsignedRemainder if b.low >= 0 => Self::new(0, b.high.max(1) - 1),
            Operator::UnsignedDivide
            | Operator::UnsignedRemainder
            | Operator::ShiftRightUnsigned
                if a.low >= 0 =>
            {
                Self::new(0, a.high)
            }
            Operator::ShiftRightUnsigned if is_count && b.low > 0 => {
                Self::new(0, (u64::MAX >> b.low) as i64)
            }
            Operator::ShiftLeft if is_count => Self::at_corners(a, b, |x, y| x << y),
            Operator::ShiftRight if is_count => Self::at_corners(a, b, |x, y| x >> y),
            Operator::And if b.low >= 0 => Self::new(0, b.high),
            Operator::And if a.low >= 0 => Self::new(0, a.high),
            Operator::And | Operator::Or | Operator::Xor => {
                // These need no more bits than the wider operand, but may give either sign if
                // one is negative.
                let both = a.union(b);
                if both.low >= 0 {
                    both.widened()
                } else {
                    both.union(Self::new(!both.high, !both.low)).widened()
                }
            }
            _ => Self::ALL,
        }
    }

    /// The part of it that stands in this relation to some value in `other`.
    pub fn such_that(self, relation: Comparison, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::NONE;
        }
        let mut part = self;
        match relation {
            Comparison::Equal => part = self.intersection(other),
            Comparison::Less => part.high = self.high.min(other.high.saturating_sub(1)),
            Comparison::LessOrEqual => part.high = self.high.min(other.high),
            Comparison::Greater => part.low = self.low.max(other.low.saturating_add(1)),
            Comparison::GreaterOrEqual => part.low = self.low.max(other.low),
            // An interval has no holes, so only a value at one end can be taken out. That is what
            // stops a count down to zero from going below it.
            Comparison::NotEqual if other == Self::exactly(self.low) => {
                part.low = self.low.saturating_add(1)
            }
            Comparison::NotEqual if other == Self::exactly(self.high) => {
                part.high = self.high.saturating_sub(1)
            }
            Comparison::NotEqual => {}
        }
        part
    }

    /// The part of it that passes a bounds check against some value in `length`.
    pub fn below(self, length: Self) -> Self {
        // The check ignores signs, so a negative length would be a huge one.
        if length.low < 0 {
            return self;
        }
        self.such_that(Comparison::GreaterOrEqual, Self::exactly(0))
            .such_that(Comparison::Less, length)
    }
}

#[cfg(test)]
mod tests {
    use super::Interval;
    use crate::ir::{Comparison, Operator};

    const EDGES: [i64; 15] = [
        i64::MIN,
        -(1 << 62) - 1,
        -(1 << 62),
        -(1 << 31),
        -3,
        -1,
        0,
        1,
        2,
        63,
        64,
        1 << 31,
        (1 << 62) - 1,
        1 << 62,
        i64::MAX,
    ];

    /// Every interval between two edges, with every edge inside it.
    fn samples() -> Vec<(Interval, i64)> {
        let mut samples = Vec::new();
        for (first, low) in EDGES.iter().enumerate() {
            for (last, high) in EDGES.iter().enumerate().skip(first) {
                for value in &EDGES[first..=last] {
                    samples.push((Interval::new(*low, *high), *value));
                }
            }
        }
        samples
    }

    fn holds(interval: Interval, value: i64) -> bool {
        (interval.low..=interval.high).contains(&value)
    }

    #[test]
    fn an_answer_holds_whatever_can_come_out() {
        let mut operators = Operator::all();
        operators.retain(|operator| operator.signature() == Operator::Add.signature());
        let samples = samples();
        for &(a, x) in &samples {
            assert!(holds(a.widened(), x), "{a:?}");
            for &(b, y) in &samples {
                for &operator in &operators {
                    if y == 0 && operator.divides() {
                        continue;
                    }
                    let result = operator.apply(x as u64, y as u64) as i64;
                    let interval = Interval::operate(operator, a, b);
                    assert!(holds(interval, result), "{operator:?} {x} {y} {a:?} {b:?}");
                }
                for relation in Comparison::ALL {
                    let is_kept = holds(a.such_that(relation, b), x);
                    assert!(is_kept || !relation.holds(x, y), "{relation:?} {a:?} {b:?}");
                }
                assert!(holds(a.below(b), x) || x as u64 >= y as u64, "{a:?} {b:?}");
            }
        }
    }

    #[test]
    fn widening_keeps_what_is_small_small() {
        for (interval, _) in samples() {
            assert_eq!(interval.widened().is_small(), interval.is_small());
        }
    }
}
