//! Each program in `tests/against_ghc` prints the same with our Haskell library as with GHC's.
//!
//! The programs make their own pseudo-random inputs, and print one result on each line.

#[path = "../common/process.rs"]
mod process;

use process::{LAZYC, ROOT, command, finish};
use std::path::Path;
use std::process::Command;

/// What a program prints when this command runs it.
#[track_caller]
fn output_of(mut runner: Command, program: &str) -> String {
    runner
        .current_dir(Path::new(ROOT).join("tests/against_ghc"))
        .env("LC_ALL", "C.UTF-8")
        .arg(program);
    let outcome = finish(&mut runner, b"");
    assert_eq!(outcome.status, Some(0), "{program}: {}", outcome.errors);
    outcome.output
}

#[track_caller]
fn agrees(program: &str) {
    let found = command("runghc").arg("--version").output();
    if !found.is_ok_and(|found| found.status.success()) {
        eprintln!("skipped: there is no ghc");
        return;
    }
    let mut ghc = command("runghc");
    ghc.env("GHC_ENVIRONMENT", "-");
    let theirs = output_of(ghc, program);
    let mut lazyc = command(LAZYC);
    lazyc.args(["run", "--lint", "--backend=gmachine", "-O1"]);
    let ours = output_of(lazyc, program);

    assert!(!theirs.is_empty(), "{program} printed nothing");
    for (index, (our_line, their_line)) in ours.lines().zip(theirs.lines()).enumerate() {
        assert_eq!(our_line, their_line, "{program}, line {}", index + 1);
    }
    assert_eq!(ours.lines().count(), theirs.lines().count(), "{program}");
}

#[test]
fn classes() {
    agrees("classes.hs");
}

#[test]
fn derived() {
    agrees("derived.hs");
}

#[test]
fn documents() {
    agrees("documents.hs");
}

#[test]
fn fixed_widths() {
    agrees("fixed_widths.hs");
}

#[test]
fn floats() {
    agrees("floats.hs");
}

#[test]
fn graphs() {
    agrees("graphs.hs");
}

#[test]
fn int_maps() {
    agrees("int_maps.hs");
}

#[test]
fn integers() {
    agrees("integers.hs");
}

#[test]
fn lists() {
    agrees("lists.hs");
}

#[test]
fn maps() {
    agrees("maps.hs");
}

#[test]
fn monads() {
    agrees("monads.hs");
}

#[test]
fn number_formats() {
    agrees("number_formats.hs");
}

#[test]
fn parsers() {
    agrees("parsers.hs");
}

#[test]
fn rarities() {
    agrees("rarities.hs");
}

#[test]
fn sequences() {
    agrees("sequences.hs");
}

#[test]
fn sets() {
    agrees("sets.hs");
}

#[test]
fn text() {
    agrees("text.hs");
}
