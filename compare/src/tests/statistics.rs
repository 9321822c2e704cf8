use crate::statistics::{Estimate, Verdict, compare, median};
use crate::{Entry, Program, Sample};

/// Seeded times around a centre: up to 10% apart, and one in ten up to twice as slow.
fn noisy(seed: &mut u64, centre: f64, runs: usize) -> Vec<f64> {
    let mut uniform = || {
        *seed = seed
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (*seed >> 11) as f64 / (1u64 << 53) as f64
    };
    (0..runs)
        .map(|_| {
            centre
                * (1.0 + 0.1 * uniform())
                * if uniform() < 0.1 {
                    1.0 + uniform()
                } else {
                    1.0
                }
        })
        .collect()
}

fn verdict(own: Vec<f64>, base: Vec<f64>) -> Verdict {
    compare(&[(own, base)]).unwrap().verdict
}

#[test]
fn intervals_are_those_of_the_sign_test() {
    for (count, low) in [
        (1, 1),
        (5, 1),
        (6, 1),
        (8, 1),
        (9, 2),
        (10, 2),
        (12, 3),
        (20, 6),
        (100, 40),
        (2000, 956),
    ] {
        let (count, low) = (f64::from(count), f64::from(low));
        let samples = (1..=count as u32).rev().map(f64::from);
        assert_eq!(
            median(samples),
            Some(Estimate {
                value: (count + 1.0) / 2.0,
                low,
                high: count + 1.0 - low
            })
        );
    }
    assert_eq!(median([]), None);
}

#[test]
fn equal_programs_are_almost_never_told_apart_and_unequal_ones_mostly_are() {
    let seed = &mut 1;
    let mut count = |centre, runs, wanted| {
        (0..2000)
            .filter(|_| verdict(noisy(seed, centre, runs), noisy(seed, 1.0, runs)) == wanted)
            .count()
    };
    assert!(count(1.0, 6, Verdict::NoDifference) >= 1990);
    assert!(count(1.0, 10, Verdict::NoDifference) >= 1990);
    assert!(count(1.5, 10, Verdict::Slower) >= 1800);
    assert_eq!(count(1.1, 10, Verdict::Faster), 0);
}

#[test]
fn a_slow_spell_that_hits_both_hides_nothing() {
    let base = vec![1.0, 1.0, 3.0, 3.0, 1.0, 2.0];
    assert_eq!(
        verdict(base.iter().map(|time| time * 0.9).collect(), base),
        Verdict::Faster
    );
}

#[test]
fn small_differences_and_few_runs_prove_nothing() {
    assert_eq!(
        verdict(vec![1.02; 10], vec![1.0; 10]),
        Verdict::NoDifference
    );
    assert_eq!(
        verdict(vec![0.002; 10], vec![0.001; 10]),
        Verdict::NoDifference
    );
    assert_eq!(verdict(vec![9.0; 5], vec![1.0; 5]), Verdict::TooFewRuns);
}

#[test]
fn programs_weigh_the_same_in_a_mean() {
    let ratio = compare(&[(vec![40.0; 6], vec![10.0; 6]), (vec![0.1; 6], vec![0.1; 6])])
        .unwrap()
        .ratio;
    assert!((ratio.value - 2.0).abs() < 1e-9);
}

fn findings(entries: &[(&str, u64, [f64; 6])]) -> Vec<String> {
    let sample = |seconds| Sample {
        seconds,
        processor_seconds: seconds,
        collector_seconds: None,
        peak_bytes: None,
    };
    let entry = |&(name, code, times): &(&str, u64, [f64; 6])| Entry {
        name: name.into(),
        code_size: Some(code),
        samples: times.map(sample).into(),
        ..Entry::default()
    };
    Program {
        entries: entries.iter().map(entry).collect(),
        ..Program::default()
    }
    .findings()
}

#[test]
fn advice_prefers_small_code_only_at_equal_speed() {
    let clear = findings(&[
        ("slow", 1, [2.0; 6]),
        ("big", 9, [1.0; 6]),
        ("small", 5, [1.01; 6]),
    ]);
    assert_eq!(clear[0], "Fastest first: big ~ small < slow");
    assert!(clear[1].starts_with("Use small:"));
    let unclear = findings(&[
        ("fast", 9, [1.0; 6]),
        ("steady", 9, [1.5; 6]),
        ("erratic", 1, [2.0, 2.0, 2.0, 2.0, 2.0, 0.9]),
    ]);
    assert_eq!(unclear[0], "Fastest first: fast ~ steady ~ erratic");
    assert!(unclear[1].starts_with("fast looks best, but"));
}
