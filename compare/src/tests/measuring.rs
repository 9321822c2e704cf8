//! The order of work, and faults that the real compiler does not have, with a shell script in the
//! compiler's place.

use super::processes::NO_LIMIT;
use crate::{Plan, ProblemKind, Program, Settings, Subject, Variant, measure};
use std::fs;
use std::process::Command;
use std::time::Duration;

/// Builds a program that logs its strategy, and then behaves as the strategy's name says.
const COMPILER: &str = r#"#!/bin/sh
case "$*" in *--counting*) kind=+ ;; esac
for word; do case $word in --repr=*) name=${word#--repr=} ;; esac; done
echo '{"code_size": 1, "counters": {}, "sites": [], "code": {}}' > "$3"
case $name$kind in
    broken) echo "no luck" >&2; exit 70 ;;
    wrong | miscounts+) body='echo one; echo three' ;;
    fickle) body="echo one; test -e '$3.ran' || echo two; touch '$3.ran'" ;;
    killed) body='kill -KILL $$' ;;
    flood) body='exec yes' ;;
    late) body='kill -ALRM $$' ;;
    *) body='echo one; echo two' ;;
esac
printf '#!/bin/sh\nprintf "%s " >> "%s"\n%s\n' "$name$kind" "$0.log" "$body" > "$3.exe"
chmod +x "$3.exe"
"#;

fn settings(limit: Duration) -> Settings {
    Settings {
        runs: 3,
        timeout_seconds: limit.as_secs_f64(),
        ..super::rendering::stored().settings
    }
}

fn compare(strategies: &str, settings: Settings) -> (Program, String) {
    let folder = tempfile::tempdir().unwrap();
    let (text, compiler) = (folder.path().join("text"), folder.path().join("compiler"));
    // A file that this process wrote could still be open in another test's child, and then would
    // not start.
    fs::write(&text, COMPILER).unwrap();
    assert!(
        Command::new("install")
            .args([&text, &compiler])
            .status()
            .unwrap()
            .success()
    );
    let variant = |name: &str| Variant {
        name: name.into(),
        options: vec![format!("--repr={name}")],
        is_for_haskell_only: false,
    };
    let plan = Plan {
        compiler,
        compiler_options: Vec::new(),
        versions: [].into(),
        variants: strategies.split(' ').map(variant).collect(),
        peers: Vec::new(),
        settings,
        haskell_flags: Vec::new(),
        counters: true,
        listings: false,
        profiles: false,
    };
    let subject = Subject {
        path: "any".into(),
        for_ghc: crate::ForGhc::Translation,
        arguments: Vec::new(),
        input: None,
        heading: Program::default(),
    };
    let mut report = measure(&plan, &[subject], &|_, _| ()).unwrap();
    (
        report.programs.remove(0),
        fs::read_to_string(folder.path().join("compiler.log")).unwrap_or_default(),
    )
}

#[test]
fn runs_are_interleaved_after_a_warm_up_and_counting_builds_are_not_timed() {
    let (program, log) = compare("a b c", settings(NO_LIMIT));
    let (timed, counted) = log.split_at(24);
    assert_eq!(timed, "a b c a b c b c a c a b ");
    assert_eq!((counted.len(), counted.matches('+').count()), (9, 3));
    assert!(program.entries.iter().all(|entry| entry.samples.len() == 3));
}

#[test]
fn without_a_warm_up_the_first_run_is_the_first_round() {
    let settings = Settings {
        no_warm_up: true,
        ..settings(NO_LIMIT)
    };
    let (program, log) = compare("a b", settings);
    assert_eq!(&log[..log.find('+').unwrap() - 1], "a b b a a b ");
    assert!(program.entries.iter().all(|entry| entry.samples.len() == 3));
}

#[test]
fn endless_output_is_stopped_at_the_limit() {
    let (program, _) = compare("flood", settings(Duration::from_millis(200)));
    let message = "still running after 200ms; --timeout sets the limit";
    assert_eq!(
        program.entries[0].problem,
        Some(ProblemKind::TimedOut.because(message))
    );
}

#[test]
fn each_fault_ends_its_own_entry_only() {
    use ProblemKind::{BuildFailed, Disagrees, Failed, TimedOut};
    let (program, _) = compare(
        "wrong good broken fickle killed late miscounts",
        settings(NO_LIMIT),
    );
    let problems = program
        .entries
        .iter()
        .filter_map(|entry| entry.problem.as_ref());
    let expected = [
        (
            Disagrees,
            r#"on line 2 it prints "three\n" where good prints "two\n""#,
        ),
        (BuildFailed, "no luck"),
        (
            Disagrees,
            r#"on line 2 it prints nothing where its first run prints "two\n""#,
        ),
        (Failed, "it ended with signal: 9 (SIGKILL)"),
        (
            TimedOut,
            "still running after 1000000s; --timeout sets the limit",
        ),
        (
            Disagrees,
            r#"while counting: on line 2 it prints "three\n" where the timed build prints "two\n""#,
        ),
    ];
    assert_eq!(
        problems
            .map(|problem| (problem.kind, problem.message.as_str()))
            .collect::<Vec<_>>(),
        expected
    );
    assert_eq!(
        program
            .measured()
            .map(|entry| &entry.name)
            .collect::<Vec<_>>(),
        ["good"]
    );
}
