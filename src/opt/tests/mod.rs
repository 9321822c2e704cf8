//! Each pass as text in, text out.
//!
//! `NAME.ir`, with the definitions of `common.ir`, goes through the pass of that name, and then through the simplifier
//! with no inlining. The result passes the lint, prints what the input prints, and is `NAME.snap`. To accept a changed
//! result, run the tests with `INSTA_UPDATE=always`. Comments in the input say what has to stay true, with a space for a line end:
//!
//! - `-- adds: TEXT` and `-- removes: TEXT`: the pass does that, and the simplifier alone does not.
//! - `-- keeps: TEXT`: it would be wrong to remove that.

use super::{optional_pass_names, run_named};
use crate::{ir, testing};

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
        assert!(run_named(pass, &mut program));
        assert_eq!(ir::lint(&program), Ok(()), "after {pass}:\n{program}");
    }
    program.prune();
    assert_eq!(testing::evaluate(&program, 100_000), before, "{program}");
    program.to_string()
}

fn check(pass: &str) {
    let path = format!("{}/src/opt/tests/{pass}.ir", env!("CARGO_MANIFEST_DIR"));
    let input = std::fs::read_to_string(&path)
        .unwrap_or_else(|_| panic!("every pass has a test, but there is no {path}"));
    let with = text_after(&[pass, "simplify"], &input);
    let without = text_after(
        if pass == "simplify" {
            &[]
        } else {
            &["simplify"]
        },
        &input,
    );
    let claims: Vec<_> = input
        .lines()
        .filter_map(|line| line.strip_prefix("-- ")?.split_once(": "))
        .collect();
    assert!(
        claims
            .iter()
            .any(|(verb, _)| ["adds", "removes"].contains(verb)),
        "{path} does not say what the pass does"
    );
    for (verb, text) in claims
        .into_iter()
        .filter(|(verb, _)| ["adds", "removes", "keeps"].contains(verb))
    {
        let found = [&without, &with].map(|program| {
            program
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .contains(text)
        });
        let expected = [verb != "adds", verb != "removes"];
        assert!(
            found == expected,
            "it is not true that {pass} {verb} `{text}`. With it:\n{with}\nWithout:\n{without}"
        );
    }
    insta::with_settings!({ snapshot_path => "", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(pass, with);
    });
}

#[test]
fn each_pass_does_its_job() {
    let fails =
        |pass: &&str| std::panic::catch_unwind(|| testing::on_large_stack(|| check(pass))).is_err();
    assert_eq!(
        optional_pass_names()
            .into_iter()
            .filter(fails)
            .collect::<Vec<_>>(),
        [""; 0]
    );
}
