//! Tests of the front end as a whole, on sources held in memory.

mod diagnostics;
mod limits;
mod mutation;
mod running;
mod typing;

use crate::ir::{self, eval::Stop};
use crate::testing::{self, on_large_stack};

const EXPLICIT: &str = "main.tig";
const IMPLICIT: &str = "main.itig";

/// What a well-typed program prints, and how it ends.
fn run(file: &str, source: &str) -> (String, Result<(), Stop>) {
    on_large_stack(|| {
        let program = testing::elaborate(file, source).unwrap_or_else(|errors| panic!("{errors}"));
        assert_eq!(ir::lint(&program), Ok(()));
        testing::evaluate(&program, u64::MAX)
    })
}

/// What a program prints. It must not fail, and the Poly-Tiger written from it must print the same.
#[track_caller]
fn output(file: &str, source: &str) -> String {
    let (output, result) = run(file, source);
    assert_eq!(result, Ok(()));
    let explicit =
        on_large_stack(|| testing::check(file, source).ok()?.poly_tiger()).expect("it is written");
    assert_eq!(
        run(EXPLICIT, &explicit),
        (output.clone(), Ok(())),
        "{explicit}"
    );
    output
}

/// The errors, or else what `lazyc check` prints.
fn verdict(file: &str, source: &str) -> Result<String, String> {
    on_large_stack(|| testing::check(file, source).map(|unit| unit.signatures()))
}

#[track_caller]
fn assert_rejected(file: &str, source: &str, words: &str) {
    let errors = verdict(file, source).expect_err("the program is rejected");
    assert!(
        errors.contains(words) && errors.contains(&format!("{file}:")),
        "{errors}"
    );
}
