//! The sentences below a table, from recorded times and counts.

use super::{entry, report};
use crate::{Entry, Line};

fn findings(entries: Vec<Entry>) -> Vec<String> {
    let report = report(vec![entries]);
    report.findings(&report.programs[0])
}

fn sized(name: &str, code: u64, times: [f64; 6]) -> Entry {
    Entry {
        code_size: Some(code),
        ..entry(name, &times)
    }
}

#[test]
fn advice_prefers_small_code_only_at_equal_speed() {
    let found = findings(vec![
        sized("slow", 1, [2.0; 6]),
        sized("big", 9, [1.0; 6]),
        sized("small", 5, [1.01; 6]),
    ]);
    assert_eq!(found[0], "Fastest first: big, small < slow");
    assert!(found[1].starts_with("Use small:"));
}

#[test]
fn an_erratic_entry_does_not_make_the_others_look_alike() {
    let found = findings(vec![
        sized("fast", 9, [1.0; 6]),
        sized("steady", 9, [2.7; 6]),
        sized("erratic", 1, [3.0, 3.0, 3.0, 3.0, 3.0, 0.9]),
    ]);
    assert_eq!(found[0], "Fastest first: fast, steady, erratic");
    assert!(found[1].starts_with("fast looks best, but"));
    assert!(found[2].starts_with("steady takes 2.70 times as long as fast."));
}

#[test]
fn an_entry_that_the_table_calls_slower_is_never_advised() {
    let found = findings(vec![
        sized("baseline", 5, [1.0; 6]),
        sized("erratic", 9, [0.99, 0.99, 0.99, 0.99, 0.99, 1.5]),
        sized("slower", 1, [1.06; 6]),
    ]);
    assert!(found[1].starts_with("baseline "), "{found:?}");
}

/// The findings on an entry that takes 0.3 s longer than another, with these counts.
fn explained(counts: &[(&str, u64)], collector_seconds: f64) -> Vec<String> {
    let (mut fast, mut slow) = (entry("mono", &[0.1; 6]), entry("typepass", &[0.4; 6]));
    for &(counter, count) in counts {
        fast.counters.insert(counter.into(), 0);
        slow.counters.insert(counter.into(), count);
        slow.lines.push(Line {
            counter: counter.into(),
            file: "a.hs".into(),
            line: 7,
            text: String::new(),
            count,
            shared: 0,
        });
    }
    for sample in &mut slow.samples {
        sample.collector_seconds = Some(collector_seconds);
    }
    findings(vec![fast, slow]).split_off(2)
}

#[test]
fn only_a_cause_that_is_large_enough_is_named() {
    let few_boxes = ("boxes_allocated", 40_000);
    let many_moves = ("descriptor_words_moved", 200_000_000);
    let moves = "Its 200M more words moved (most at a.hs:7) could account for";
    for (counts, collector, reason) in [
        (
            &[few_boxes][..],
            0.0,
            "No counter accounts for the extra time: it is unexplained.".into(),
        ),
        (
            &[few_boxes, many_moves],
            0.0,
            format!("{moves} the extra time."),
        ),
        (
            &[many_moves],
            0.285,
            "95% of the extra time is in the collector.".into(),
        ),
        (
            &[many_moves],
            0.15,
            format!("50% of the extra time is in the collector. {moves} the rest."),
        ),
    ] {
        let sentence = format!("typepass takes 4.00 times as long as mono. {reason}");
        let caveat = "Without a profile, only the collector's share of the extra time is measured.";
        assert_eq!(explained(counts, collector), [&sentence, caveat]);
    }
}

#[test]
fn a_program_with_little_generic_code_is_pointed_to_the_other_regime() {
    let is_pointed = |calls, moves| {
        let counts = [("generic_calls", calls), ("descriptor_words_moved", moves)];
        let found = explained(&counts, 0.0);
        found.concat().contains("--generics=opaque")
    };
    assert!(is_pointed(12, 0) && !is_pointed(1_000_000, 0) && !is_pointed(12, 1_000_000));
}

#[test]
fn few_generic_calls_alone_do_not_show_that_there_is_little_generic_code() {
    let counted = |name, seconds| Entry {
        counters: [("generic_calls".into(), 1)].into(),
        ..entry(name, &[seconds; 6])
    };
    let found = findings(vec![counted("mono", 0.1), counted("boxed", 0.4)]);
    assert!(!found.concat().contains("--generics=opaque"), "{found:?}");
}

#[test]
fn the_interpreter_is_said_to_give_no_profile() {
    let mut report = report(vec![vec![entry("a", &[0.1; 6]), entry("b", &[0.4; 6])]]);
    report.settings.native = false;
    let found = report.findings(&report.programs[0]);
    assert!(found[2].ends_with("Nothing was counted, so the extra time is unexplained."));
    assert!(found[3].starts_with("The interpreter gives no profile"));
}

#[test]
fn the_cost_of_a_regime_is_not_blamed_on_a_strategy() {
    let counted = |name, seconds, layouts| Entry {
        counters: [("layouts_computed".into(), layouts)].into(),
        ..entry(name, &[seconds; 6])
    };
    let found = findings(vec![
        counted("mono", 0.1, 0),
        counted("mono+opaque", 0.4, 0),
        counted("typepass+opaque", 0.5, 400_000_000),
    ]);
    assert_eq!(
        found[2..4],
        [
            "typepass+opaque takes 1.25 times as long as mono+opaque. Its 400M more layouts \
             computed could account for the extra time.",
            "mono+opaque takes 4.00 times as long as mono. The two were optimised differently, \
             which no counter measures."
        ]
    );
}
