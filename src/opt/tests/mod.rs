//! Each pass as text in, text out.
//!
//! `NAME.ir`, with the definitions of `common.ir`, goes through the pass of that name, and then
//! through the simplifier with no inlining. The result passes the lint, prints what the input
//! prints, and is `NAME.snap`. To accept a changed result, run the tests with
//! `INSTA_UPDATE=always`. Comments in the input say what has to stay true, with a space for a line
//! end:
//!
//! - `-- adds: TEXT` and `-- removes: TEXT`: the pass does that, and the simplifier alone does not.
//! - `-- keeps: TEXT`: it would be wrong to remove that.

mod effects;
mod fairness;
mod methods;
mod numbers;
mod scale;

use super::context::{Context, Settings};
use super::fairness::{Generics, Rule};
use super::passes::simplify::PARTS;
use super::schedule::{SIMPLIFY, optional_pass_names, passes};
use super::workspace::{Stamp, Workspace};
use crate::pipeline::{self, Options};
use crate::repr::DEFAULT;
use crate::{ir, testing};

/// Runs one pass, or the simplifier with just one of its parts.
fn run_alone(name: &str, program: &mut ir::Program) {
    let other_parts = PARTS.into_iter().filter(|part| *part != name);
    let disabled: Vec<String> = other_parts.map(str::to_owned).collect();
    let settings = Settings {
        level: 2,
        generics: Generics::Visible,
        disabled: &disabled,
    };
    let pass = passes().into_iter().find(|pass| pass.name == name);
    let mut work = Workspace::new(program);
    work.start_pass(Stamp::default());
    let mut context = Context::new(settings, Rule::BeforeStrategy(Generics::Visible));
    (pass.unwrap_or(SIMPLIFY).run)(&mut work, &mut context);
}

fn text_after(passes: &[&str], input: &str) -> String {
    let mut program = ir::parse(&format!("{input}{}", include_str!("common.ir"))).unwrap();
    assert_eq!(ir::lint(&program), Ok(()));
    let before = testing::evaluate(&program, 100_000);
    assert!(
        !before.0.is_empty() && before.1.is_ok(),
        "the input should print something, but gives {before:?}"
    );
    program.prune();
    for pass in passes {
        run_alone(pass, &mut program);
        assert_eq!(ir::lint(&program), Ok(()), "after {pass}:\n{program}");
    }
    program.prune();
    assert_eq!(testing::evaluate(&program, 100_000), before, "{program}");
    program.to_string()
}

/// What a fully optimised program prints, and the bytes that it allocates.
fn output_and_allocation(program: ir::Program) -> (String, u64) {
    let options = Options {
        counting: true,
        ..Options::new(DEFAULT)
    };
    let compiled = pipeline::compile(program, &options).unwrap();
    let (output, outcome) = testing::interpret(&compiled.gcode, lazyc_runtime::Settings::default());
    (output, outcome.statistics.bytes_allocated)
}

fn contains(program: &str, text: &str) -> bool {
    let words: Vec<&str> = program.split_whitespace().collect();
    words.join(" ").contains(text)
}

fn check(pass: &str) {
    let path = format!("{}/src/opt/tests/{pass}.ir", env!("CARGO_MANIFEST_DIR"));
    let Ok(input) = std::fs::read_to_string(&path) else {
        panic!("every pass has a test, but there is no {path}");
    };
    let with = text_after(&[pass, "simplify"], &input);
    let baseline: &[&str] = if pass == "simplify" {
        &[]
    } else {
        &["simplify"]
    };
    let without = text_after(baseline, &input);

    let mut says_what_changes = false;
    for line in input.lines() {
        let (text, expected) = match line.split_once(": ") {
            Some(("-- adds", text)) => (text, (false, true)),
            Some(("-- removes", text)) => (text, (true, false)),
            Some(("-- keeps", text)) => (text, (true, true)),
            _ => continue,
        };
        says_what_changes |= expected.0 != expected.1;
        assert!(
            (contains(&without, text), contains(&with, text)) == expected,
            "`{line}` is not true of {pass}. With it:\n{with}\nWithout:\n{without}"
        );
    }
    assert!(says_what_changes, "{path} does not say what the pass does");
    insta::with_settings!({ snapshot_path => "", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(pass, with);
    });
}

#[test]
fn each_pass_does_its_job() {
    let mut names = optional_pass_names();
    names.push("selections");
    let mut failed = Vec::new();
    for pass in names {
        if std::panic::catch_unwind(|| testing::on_large_stack(|| check(pass))).is_err() {
            failed.push(pass);
        }
    }
    assert!(failed.is_empty(), "{failed:?}");
}
