//! How often intervals and verdicts are right, on seeded times whose true medians are known.

use super::{entry, report};
use crate::Report;
use crate::statistics::{Comparison, Estimate, Verdict, compare, median};

const RUNS: [usize; 3] = [5, 6, 10];

/// A machine's noise, as the quantile function of the factor by which it slows a run.
type Noise = fn(f64) -> f64;

const QUIET: Noise = |chance| 1.0 - 0.02 * (1.0 - chance).ln();
const SKEWED: Noise = |chance| 1.0 - 0.2 * (1.0 - chance).ln();
const HEAVY_TAILED: Noise = |chance| 0.95 + 0.05 * (1.0 - chance).powf(-0.7);
/// One run in five takes up to twice as long.
const DISTURBED: Noise = |chance| 1.0 + 0.05 * chance + 5.0 * (chance - 0.8).max(0.0);

/// The noise of an entry, and that of its baseline.
const NOISES: [(Noise, Noise); 5] = [
    (SKEWED, SKEWED),
    (HEAVY_TAILED, HEAVY_TAILED),
    (DISTURBED, DISTURBED),
    (SKEWED, QUIET),
    (QUIET, DISTURBED),
];

struct Clock(u64);

impl Clock {
    /// Times whose distribution has this median.
    fn times(&mut self, median: f64, noise: Noise, runs: usize) -> Vec<f64> {
        let scale = median / noise(0.5);
        (0..runs).map(|_| scale * noise(self.uniform())).collect()
    }

    fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005);
        self.0 = self.0.wrapping_add(1442695040888963407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A report on four entries, of which all but the baseline have this median.
    fn report(&mut self, programs: usize, median: f64, noise: Noise, runs: usize) -> Report {
        let entries = [("a", 1.0), ("b", median), ("c", median), ("d", median)];
        let mut timed = |(name, median)| entry(name, &self.times(median, noise, runs));
        report(
            (0..programs)
                .map(|_| entries.map(&mut timed).into())
                .collect(),
        )
    }
}

/// In how many of 100 trials something happens.
fn percent(trials: usize, mut happens: impl FnMut() -> bool) -> f64 {
    100.0 * (0..trials).filter(|_| happens()).count() as f64 / trials as f64
}

fn covers(estimate: Estimate, truth: f64) -> bool {
    assert!(estimate.low <= estimate.value && estimate.value <= estimate.high);
    (estimate.low..=estimate.high).contains(&truth)
}

#[test]
fn the_interval_of_a_time_covers_its_median() {
    let mut clock = Clock(1);
    for runs in RUNS {
        for noise in [SKEWED, HEAVY_TAILED, DISTURBED] {
            let covered = percent(2000, || {
                covers(median(clock.times(3.0, noise, runs)).unwrap(), 3.0)
            });
            assert!(covered >= 93.0, "{covered}% with {runs} runs");
        }
    }
}

/// These intervals stand alone. In a report they are only ever wider.
#[test]
fn the_interval_of_a_ratio_or_a_mean_covers_it() {
    let mut clock = Clock(2);
    for programs in [1, 3, 24] {
        for runs in RUNS {
            for (index, (own, base)) in NOISES.into_iter().enumerate() {
                let covered = percent(300, || {
                    let pair = |_| (clock.times(1.5, own, runs), clock.times(1.0, base, runs));
                    let pairs: Vec<_> = (0..programs).map(pair).collect();
                    covers(compare(&pairs, 1).unwrap().ratio, 1.5)
                });
                assert!(
                    covered >= 93.0,
                    "{covered}% with {programs} programs, {runs} runs and noise {index}"
                );
            }
        }
    }
}

/// Those of each pair of a program's entries, on which rankings rest, and those of the means.
fn verdicts(report: &Report) -> Vec<Verdict> {
    let mut comparisons = Vec::new();
    for program in &report.programs {
        for (index, entry) in program.entries.iter().enumerate() {
            for other in &program.entries[..index] {
                comparisons.push(report.compare(entry, other));
            }
        }
    }
    comparisons.extend(["b", "c", "d"].map(|name| report.overall(name, "a")));
    let verdicts = comparisons.into_iter().map(|found| found.unwrap().verdict);
    verdicts.collect()
}

#[test]
fn few_reports_tell_any_identical_entries_apart() {
    let mut clock = Clock(3);
    for (programs, runs) in [(1, 5), (1, 10), (24, 5), (24, 6)] {
        for noise in [SKEWED, HEAVY_TAILED, DISTURBED] {
            let wrong = percent(100, || {
                let verdicts = verdicts(&clock.report(programs, 1.0, noise, runs));
                verdicts.iter().any(|&one| one != Verdict::NoDifference)
            });
            assert!(
                wrong <= 5.0,
                "{wrong}% with {programs} programs, {runs} runs"
            );
        }
    }
}

#[test]
fn five_runs_are_enough_to_show_a_real_difference() {
    let mut clock = Clock(4);
    let is_slower = |found: Option<_>| {
        matches!(
            found,
            Some(Comparison {
                verdict: Verdict::Slower,
                ..
            })
        )
    };
    for (noise, single, mean) in [(QUIET, 1.25, 1.07), (DISTURBED, 3.5, 1.25)] {
        let shown = percent(100, || {
            let report = clock.report(24, single, noise, 5);
            let entries = &report.programs[0].entries;
            is_slower(report.compare(&entries[1], &entries[0]))
        });
        let shown_in_mean = percent(100, || {
            is_slower(clock.report(24, mean, noise, 5).overall("b", "a"))
        });
        assert!(
            shown >= 80.0 && shown_in_mean >= 80.0,
            "{shown}%, {shown_in_mean}%"
        );
    }
}
