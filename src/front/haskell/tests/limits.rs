//! Long programs are checked and elaborated, and those past the limit on nesting are refused.

use super::{Options, checked, messages};
use crate::front::diagnostic::render_all;
use crate::front::nesting::MAX_NESTING;
use crate::testing::on_large_stack;

/// Near the limit, with room for what stands around the long part.
const LONG: usize = MAX_NESTING - 100;

#[track_caller]
fn assert_elaborates(source: &str) {
    on_large_stack(|| {
        let (sources, diagnostics, checked) = checked(source.as_bytes(), &Options::default());
        let Some(checked) = checked else {
            panic!("{}", render_all(&diagnostics, &sources, false));
        };
        assert!(checked.elaborate(&sources).is_ok());
    });
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn a_long_do_block() {
    let statements = numbered(LONG / 3, |n| {
        format!("  a{n} <- getLine\n  let b{n} = a{n}\n  putStr b{n}\n")
    });
    assert_elaborates(&format!("main = do\n{statements}"));
}

#[test]
fn long_chains_of_operators() {
    assert_elaborates(&format!("main = print ({}1 :: Int)", "1 + ".repeat(LONG)));
    assert_elaborates(&format!("main = putStr ({}[])", "'a' : ".repeat(LONG)));
    assert_elaborates(&format!("main = putStr $ {}[]", "id $ ".repeat(LONG)));
}

#[test]
fn a_long_list() {
    let elements = numbered(2 * MAX_NESTING, |n| format!("{n}, "));
    assert_elaborates(&format!("main = print (sum [{elements}0])"));
}

#[test]
fn many_definitions_and_clauses() {
    let definitions = numbered(LONG / 2, |n| format!("f{} x = f{n} x\n", n + 1));
    let clauses = numbered(LONG / 2, |n| format!("f0 {n} = 'a'\n"));
    let main = format!("main = putChar (f{} 1)\n", LONG / 2);
    assert_elaborates(&format!("f0 :: Int -> Char\n{clauses}{definitions}{main}"));
}

#[test]
fn a_block_past_the_limit_is_refused() {
    let source = format!("main = do\n{}", "  return ()\n".repeat(2 * MAX_NESTING));
    let messages = messages(source.as_bytes());
    assert!(messages.contains("nested too deeply"), "{messages}");
}
