//! Medians, their confidence intervals, and when a difference counts.
//!
//! Times are skewed and have outliers, so nothing here assumes a distribution. An interval runs
//! between two of the sorted samples, chosen as in the sign test. Two series are compared round by
//! round, so that a slow spell of the machine, which hits both, cancels out.

/// The fewest samples that give a 95% interval.
pub const MIN_RUNS: usize = 6;

/// The placement of code and memory alone moves a program's time by a few percent, however often it
/// is run.
pub const MARGIN: f64 = 1.03;

/// Starting a process varies by about this much.
const RESOLUTION_SECONDS: f64 = 0.002;

/// A figure with its interval. That has at least 95% confidence given [`MIN_RUNS`] samples, and is
/// else their range.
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
    let mut sorted: Vec<f64> = samples.into_iter().collect();
    sorted.sort_by(f64::total_cmp);
    let (last, outside) = (sorted.len().checked_sub(1)?, outside_interval(sorted.len()));
    let value = sorted[last / 2].midpoint(sorted[last.div_ceil(2)]);
    Some(Estimate {
        value,
        low: sorted[outside],
        high: sorted[last - outside],
    })
}

/// How many samples at each end the interval leaves out: the most `k` with P(Binomial(count, 1/2)
/// <= k) <= 2.5%.
fn outside_interval(count: usize) -> usize {
    let (mut log_term, mut tail) = (count as f64 * 0.5f64.ln(), 0.0);
    let within = (0..count).take_while(|&k| {
        tail += log_term.exp();
        log_term += ((count - k) as f64 / (k + 1) as f64).ln();
        tail <= 0.025
    });
    within.last().unwrap_or(0)
}

pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let logs: Vec<f64> = values.into_iter().map(f64::ln).collect();
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}

/// Compares times with a baseline's, given a pair of series for each program.
///
/// The ratio is the geometric mean, over the programs, of the ratio of medians. Its interval comes
/// from the same mean taken in each round. A difference counts only if the whole interval is beyond
/// [`MARGIN`].
pub fn compare(pairs: &[(Vec<f64>, Vec<f64>)]) -> Option<Comparison> {
    let rounds = pairs
        .iter()
        .map(|(own, base)| own.len().min(base.len()))
        .min()?;
    let middle = |series: &[f64]| Some(median(series.iter().copied())?.value);
    let medians: Vec<_> = pairs
        .iter()
        .map(|(own, base)| middle(own).zip(middle(base)))
        .collect::<Option<_>>()?;
    let value = geometric_mean(medians.iter().map(|(own, base)| own / base))?;
    let in_round =
        |round: usize| geometric_mean(pairs.iter().map(|(own, base)| own[round] / base[round]));
    let spread = median((0..rounds).filter_map(in_round))?;
    let ratio = Estimate {
        value,
        low: spread.low.min(value),
        high: spread.high.max(value),
    };
    let is_resolved = medians
        .iter()
        .any(|(own, base)| (own - base).abs() > RESOLUTION_SECONDS);
    let verdict = if rounds < MIN_RUNS {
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
