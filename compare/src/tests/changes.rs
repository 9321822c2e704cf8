//! Two reports side by side.

use super::{entry, report};
use crate::{Change, Entry, ProblemKind, Report};
use serde_json::{Value, json};

fn timed(name: &str, seconds: f64) -> Entry {
    entry(
        name,
        &[0.99, 1.0, 1.0, 1.0, 1.0, 1.02].map(|noise| noise * seconds),
    )
}

fn old_and_new() -> (Report, Report) {
    let before = || vec![timed("boxed", 2.0), timed("mono", 1.0)];
    let old = report(vec![before(), before(), before()]);
    let refused = Entry {
        problem: Some(ProblemKind::Refused.because("no")),
        ..entry("mono", &[])
    };
    let new = report(vec![
        vec![
            timed("boxed", 1.0),
            timed("mono", 1.5),
            timed("hybrid", 1.0),
        ],
        vec![timed("boxed", 2.01), refused],
    ]);
    (old, new)
}

#[test]
fn each_entry_is_compared_with_its_old_self() {
    let (old, new) = old_and_new();
    let change = Change::between(&old, &new).unwrap();
    insta::assert_snapshot!("table", change.to_text());
    insta::assert_snapshot!("csv", change.to_csv());
    let data: Value = serde_json::from_str(&change.to_json()).unwrap();
    assert_eq!(data["warnings"], json!([]));
    assert_eq!(data["rows"][0]["ratio"], json!(0.5));
    assert_eq!(data["rows"][4]["new_status"], json!("refused"));
}

#[test]
fn what_else_could_move_the_times_is_warned_of() {
    let warnings = |edit: fn(&mut Report)| {
        let (old, mut new) = old_and_new();
        edit(&mut new);
        Change::between(&old, &new).unwrap().warnings().concat()
    };
    assert_eq!(warnings(|new| new.machine.load += 1.0), "");
    assert!(warnings(|new| new.machine.cores += 1).contains("machines differ"));
    assert!(warnings(|new| new.settings.native = false).contains("interpreter"));
    assert_eq!(
        warnings(|new| new.programs[1].arguments = Some(vec!["9".into()])),
        "p1 had other arguments or input."
    );
}

#[test]
fn a_program_that_never_compiled_is_said_not_to() {
    let mut broken = report(vec![vec![timed("mono", 1.0)]]);
    broken.programs[0].entries.clear();
    broken.programs[0].error = Some("no".into());
    let text = Change::between(&broken, &broken).unwrap().to_text();
    assert!(text.contains("compiles in neither report"), "{text}");
    assert!(!broken.notes().concat().contains("medians"));
}

#[test]
fn two_lone_programs_are_versions_of_one() {
    let old = report(vec![vec![timed("mono", 1.0)]]);
    let mut new = report(vec![vec![timed("mono", 0.5)]]);
    new.programs[0].name = "better".into();
    let text = Change::between(&old, &new).unwrap().to_text();
    assert!(text.starts_with("better, once p0\n") && text.contains("1 faster"));
}
