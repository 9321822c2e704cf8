use crate::statistics::{Estimate, Verdict, compare, median};

fn verdict(own: Vec<f64>, base: Vec<f64>) -> Verdict {
    compare(&[(own, base)], 100).unwrap().verdict
}

#[test]
fn intervals_are_those_of_the_sign_test() {
    for (count, low) in [
        (1, 1),
        (4, 1),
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
fn a_disturbed_run_of_the_slower_entry_hides_nothing() {
    let disturbed = vec![1.2, 1.2, 1.21, 1.2, 5.0];
    assert_eq!(verdict(disturbed, vec![1.0; 5]), Verdict::Slower);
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
    assert_eq!(verdict(vec![9.0; 4], vec![1.0; 4]), Verdict::TooFewRuns);
}

#[test]
fn programs_weigh_the_same_in_a_mean() {
    let ratio = compare(
        &[(vec![40.0; 6], vec![10.0; 6]), (vec![0.1; 6], vec![0.1; 6])],
        1,
    )
    .unwrap()
    .ratio;
    assert!((ratio.value - 2.0).abs() < 1e-9);
}
