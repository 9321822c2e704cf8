//! What a time limit ends.

use crate::process::{self, Finished};
use std::process::{Command, Stdio};
use std::time::Duration;

/// Prints a word if it is left alone for ten seconds of processor time. However busy the machine
/// is, that takes longer than any limit here.
const DESCENDANT: &str = "(sh -c 'ulimit -t 10; while :; do :; done'; echo survived) &";

pub const NO_LIMIT: Duration = Duration::from_secs(1_000_000);

fn shell(script: &str, limit: Duration) -> Finished {
    process::run(
        Command::new("sh").args(["-c", script]),
        Stdio::null(),
        limit,
    )
    .unwrap()
}

#[test]
fn a_time_out_ends_the_descendants_too() {
    // The shell does not wait for the alarm, so that the descendant is sure to have started.
    let finished = shell(&format!("{DESCENDANT} kill -ALRM $$"), NO_LIMIT);
    assert!(finished.timed_out);
    assert_eq!(finished.output.text(), "");
}

#[test]
fn a_child_that_ignores_its_alarm_still_times_out() {
    let script = format!("trap '' ALRM; {DESCENDANT} wait");
    let finished = shell(&script, Duration::from_millis(200));
    assert!(finished.timed_out);
    assert_eq!(finished.output.text(), "");
}

#[test]
fn nothing_outlives_a_run_that_ends_well() {
    let finished = shell(&format!("{DESCENDANT} echo done"), NO_LIMIT);
    assert!(finished.status.success() && !finished.timed_out);
    assert_eq!(finished.output.text(), "done\n");
}
