//! Failures and catches in shapes of code that a source program could not be sure to keep, under
//! every strategy and on every back end, with a collection at each allocation.

mod counts;

use crate::ir::{self, eval};
use crate::pipeline::{self, Options};
use crate::repr::STRATEGIES;
use crate::testing;
use lazyc_gcode::Program;
use lazyc_runtime::{Settings, Stop};

const EXPECTED: &str = "\
    nobody\nnobody\nnobody\n\
    thrown 42\nthrown 42\n\
    thrown 5\nthrown 5\n\
    infinite loop: a value depends on itself\ninfinite loop: a value depends on itself\n\
    infinite loop: a value depends on itself\n9\n9\n\
    thrown 8\nthrown 8\n";

fn program() -> ir::Program {
    ir::parse(include_str!("failures.ir")).unwrap()
}

fn interpret(program: &Program) -> String {
    let settings = Settings {
        stress: true,
        ..Settings::default()
    };
    let (output, outcome) = testing::interpret(program, settings);
    assert_eq!(outcome.result, Err(Stop::Failure("the end".into())));
    output
}

#[cfg(feature = "llvm")]
fn run_natively(program: &Program, level: u8) -> String {
    let folder = tempfile::tempdir().unwrap();
    let executable = folder.path().join("program");
    lazyc_llvm::build(program, level, &executable).unwrap();
    let mut command = std::process::Command::new(executable);
    let outcome = command.env("LAZYC_GC_STRESS", "1").output().unwrap();
    assert_eq!(outcome.stderr, b"error: the end\n", "{outcome:?}");
    assert_eq!(outcome.status.code(), Some(3));
    String::from_utf8(outcome.stdout).unwrap()
}

#[test]
fn the_reference_evaluator_catches_failures() {
    let (output, result) = testing::on_large_stack(|| testing::evaluate(&program(), 100_000));
    assert_eq!(output, EXPECTED);
    assert_eq!(result, Err(eval::Stop::Failure("the end".into())));
}

#[test]
fn an_abandoned_thunk_throws_again_and_no_other_does() {
    for strategy in STRATEGIES {
        for level in [0, 2] {
            let options = Options {
                level,
                lint: true,
                ..Options::new(strategy)
            };
            let code = pipeline::compile(program(), &options).unwrap().gcode;
            assert_eq!(interpret(&code), EXPECTED, "{} -O{level}", strategy.name);
            #[cfg(feature = "llvm")]
            if ["boxed", "hybrid"].contains(&strategy.name) {
                let output = run_natively(&code, level);
                assert_eq!(output, EXPECTED, "{} -O{level}", strategy.name);
            }
        }
    }
}
