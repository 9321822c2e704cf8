//! Medians, their confidence intervals, and when a difference counts.
//!
//! Times are skewed and have outliers, so the interval of a median runs between two of the sorted
//! samples, chosen as in the sign test. Every other figure is a quotient of medians, or a mean of
//! such quotients, and its interval is put together from the intervals of just those medians. So a
//! figure and its interval are always about the same quantity. `tests/simulation.rs` measures how
//! often each kind of interval is right.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The fewest samples that give a 95% interval.
pub const MIN_RUNS: usize = 5;

/// The range of five samples holds their median only 15 times in 16, so it is made this much wider.
const FIVE_RUN_STRETCH: f64 = 1.25;

/// The chance of error that is allowed on each side of an interval.
const TAIL: f64 = 0.025;

/// The placement of code and memory alone moves a program's time by a few percent, however often it
/// is run.
pub const MARGIN: f64 = 1.03;

/// Starting a process varies by about this much.
const RESOLUTION_SECONDS: f64 = 0.002;

/// A figure with its interval. That has at least 95% confidence given [`MIN_RUNS`] samples, and
/// else rests on their range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Faster,
    Slower,
    NoDifference,
    TooFewRuns,
}

impl Verdict {
    pub fn label(self) -> &'static str {
        match self {
            Self::Faster => "faster",
            Self::Slower => "slower",
            Self::NoDifference => "within noise",
            Self::TooFewRuns => "too few runs",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Comparison {
    pub ratio: Estimate,
    pub verdict: Verdict,
}

pub fn median(samples: impl IntoIterator<Item = f64>) -> Option<Estimate> {
    median_of_sorted(&sorted(samples))
}

fn sorted(samples: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut sorted: Vec<f64> = samples.into_iter().collect();
    sorted.sort_by(f64::total_cmp);
    sorted
}

fn median_of_sorted(sorted: &[f64]) -> Option<Estimate> {
    let (last, outside) = (sorted.len().checked_sub(1)?, outside_interval(sorted.len()));
    let value = sorted[last / 2].midpoint(sorted[last.div_ceil(2)]);
    let (mut low, mut high) = (sorted[outside], sorted[last - outside]);
    if sorted.len() == MIN_RUNS && low > 0.0 {
        [low, high] = [low, high].map(|end| value * (end / value).powf(FIVE_RUN_STRETCH));
    }
    Some(Estimate { value, low, high })
}

/// How many samples at each end the interval leaves out: the most `k` with P(Binomial(count, 1/2)
/// <= k) <= 2.5%.
fn outside_interval(count: usize) -> usize {
    let (mut log_term, mut tail) = (count as f64 * 0.5f64.ln(), 0.0);
    let within = (0..count).take_while(|&k| {
        tail += log_term.exp();
        log_term += ((count - k) as f64 / (k + 1) as f64).ln();
        tail <= TAIL
    });
    within.last().unwrap_or(0)
}

pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let logs: Vec<f64> = values.into_iter().map(f64::ln).collect();
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}

/// A median time, and how far off it may be. The distances are logarithms of ratios.
struct Time {
    seconds: f64,
    below: f64,
    above: f64,
    /// Half the width of the interval, but never reaching to the slowest run.
    spread: f64,
    runs: usize,
}

impl Time {
    fn of(samples: &[f64]) -> Option<Self> {
        let sorted = sorted(samples.iter().copied());
        let Estimate { value, low, high } = median_of_sorted(&sorted)?;
        let second_slowest = sorted[sorted.len().saturating_sub(2)];
        Some(Self {
            seconds: value,
            below: (value / low).ln(),
            above: (high / value).ln(),
            spread: (high.min(second_slowest) / low).ln() / 2.0,
            runs: sorted.len(),
        })
    }
}

/// By how many spreads an interval grows, for all of `claims` such intervals to hold at once.
///
/// Each gets an equal share of the chance of error, as in Bonferroni's rule, and Student's
/// distribution says how much wider that is. Spreads are added, where the interval might have been
/// multiplied, so that one disturbed run does not count several times over.
fn allowance(claims: usize, runs: usize) -> f64 {
    if claims <= 1 || runs < MIN_RUNS {
        return 0.0;
    }
    let student = StudentsT::new(0.0, 1.0, 2.0 * (runs - 1) as f64).expect("there are some runs");
    student.inverse_cdf(TAIL / claims as f64) / student.inverse_cdf(TAIL) - 1.0
}

/// Compares times with a baseline's, given a pair of series for each program. The comparison is one
/// of `claims` that are read together.
///
/// The ratio is the geometric mean, over the programs, of the ratio of medians. Independent errors
/// add as the sides of a right triangle do. A difference counts only if the whole interval is
/// beyond [`MARGIN`].
pub fn compare(pairs: &[(Vec<f64>, Vec<f64>)], claims: usize) -> Option<Comparison> {
    let mut times = Vec::new();
    for (own, base) in pairs {
        times.push((Time::of(own)?, Time::of(base)?));
    }
    let value = geometric_mean(times.iter().map(|(own, base)| own.seconds / base.seconds))?;
    let runs = times
        .iter()
        .map(|(own, base)| own.runs.min(base.runs))
        .min()?;

    let (mut below, mut above, mut spread) = (0f64, 0f64, 0f64);
    for ((own, base), (own_series, base_series)) in times.iter().zip(pairs) {
        // The baseline's ratio to itself has no error.
        if own_series == base_series {
            continue;
        }
        // The ratio is too high if its numerator is, or if its denominator is too low.
        below = below.hypot(own.below).hypot(base.above);
        above = above.hypot(own.above).hypot(base.below);
        spread = spread.hypot(own.spread).hypot(base.spread);
    }
    // A sum of errors is no longer skewed as each of them is.
    if times.len() > 1 {
        below = below.midpoint(above);
        above = below;
    }
    let extra = allowance(claims, runs) * spread;
    let factor = |distance: f64| ((distance + extra) / times.len() as f64).exp();
    let ratio = Estimate {
        value,
        low: value / factor(below),
        high: value * factor(above),
    };

    let is_resolved = times
        .iter()
        .any(|(own, base)| (own.seconds - base.seconds).abs() > RESOLUTION_SECONDS);
    let verdict = if runs < MIN_RUNS {
        Verdict::TooFewRuns
    } else if is_resolved && ratio.low > MARGIN {
        Verdict::Slower
    } else if is_resolved && ratio.high < MARGIN.recip() {
        Verdict::Faster
    } else {
        Verdict::NoDifference
    };
    Some(Comparison { ratio, verdict })
}
