//! Large sources parse or meet a stated limit. None is slow enough to notice, as each would be if
//! the parser went back or looked far ahead.

use super::{extended, messages, read_as};
use crate::front::nesting::MAX_NESTING;
use crate::testing::on_large_stack;

/// What comes first, then `count` times before and after the middle, and last.
#[rustfmt::skip]
const SHAPES: [[&str; 5]; 14] = [
    ["a = ", "(", "1", ")", ""],
    ["a = ", "[b | c <- ", "1", "]", ""],
    ["a = ", "do { (b, c) <- ", "1", "; d }", ""],
    ["a = ", "let b = ", "1", " in c", ""],
    ["a = ", "\\b -> ", "1", "", ""],
    ["a = ", "b + ", "1", "", ""],
    ["a = b", "", "", " { c = 1 }", ""],
    ["a = do { ", "b; ", "c", "", " }"],
    ["a = 1", " where a = 1", "", "", ""],
    ["a ", "(B ", "c", ")", " = 1"],
    ["a ", "b@", "c", "", " = 1"],
    ["", "(", "a b", ") c", " = 1"],
    ["a :: ", "[B -> ", "C", "]", ""],
    ["a :: (B :: ", "* -> ", "*", "", ")"],
];

fn nest([first, before, middle, after, last]: [&str; 5], count: usize) -> String {
    [
        first,
        &before.repeat(count),
        middle,
        &after.repeat(count),
        last,
    ]
    .concat()
}

#[test]
fn nesting_is_allowed_up_to_a_limit() {
    on_large_stack(|| {
        for shape in SHAPES {
            read_as("Main.hs", &nest(shape, MAX_NESTING / 5), &extended());
            let messages = messages(nest(shape, MAX_NESTING + 1).as_bytes());
            assert_eq!(messages.matches("error").count(), 1, "{shape:?}");
            assert!(messages.contains("nested too deeply"), "{shape:?}");
        }
    });
}

#[test]
fn lists_and_clauses_may_be_of_any_length() {
    let count = 2 * MAX_NESTING;
    let source = nest(["a = [", "1, ", "1]\n", "b 1 = 2\n", ""], count);
    let reading = read_as("Main.hs", &source, &extended());
    assert_eq!(reading.matches("b 1 = 2").count(), count);
}

#[test]
fn macros_cannot_grow_without_limit() {
    let mut source = format!(
        "{{-# LANGUAGE CPP #-}}\n#define M0 \"{}\"\n",
        "x".repeat(1000)
    );
    for level in 1..64 {
        source += &format!("#define M{level} M{0} M{0}\n", level - 1);
    }
    let messages = messages((source + "a = M63\nb = M63").as_bytes());
    assert_eq!(messages.matches("may add at most").count(), 1, "{messages}");
}
