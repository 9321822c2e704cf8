//! Programs at and past the limits. Work that grew too fast with any of them would never finish.

use std::fmt::Write;

use super::{messages, on_large_stack, output};
use crate::front::nesting::MAX_NESTING;

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[track_caller]
fn prints(source: String, result: impl std::fmt::Display) {
    assert_eq!(output(&source), format!("Result: {result}\n"));
}

#[track_caller]
fn refuses(source: String, reason: &str) {
    let rendered = on_large_stack(|| messages(source.as_bytes()));
    assert!(
        rendered.contains(reason) && rendered.contains("main.lazy:") && rendered.len() < 3_000,
        "{rendered}"
    );
    assert_eq!(rendered.matches("error: ").count(), 1, "{rendered}");
}

#[test]
fn a_long_list_literal() {
    prints(
        format!("defn main = {{ sum [{}0] }}", "1, ".repeat(20_000)),
        20_000,
    );
}

#[test]
fn deeply_nested_constructors() {
    prints(
        format!(
            "defn main = {{ length {}Nil{} }}",
            "(Cons 1 ".repeat(2_000),
            ")".repeat(2_000)
        ),
        2_000,
    );
    prints(
        format!(
            "defn main = {{ isJust {}Nothing{} }}",
            "(Just ".repeat(2_000),
            ")".repeat(2_000)
        ),
        "True",
    );
}

#[test]
fn a_long_chain_of_definitions() {
    let chain = numbered(20_000, |index| {
        format!("defn f{index} x = {{ f{} x + 1 }}\n", index + 1)
    });
    prints(
        chain + "defn f20000 x = { x }\ndefn main = { f0 0 }",
        20_000,
    );
}

#[test]
fn nesting_past_the_limit_is_refused_in_every_form() {
    let deep = |open: &str, inner: &str, close: &str| {
        open.repeat(MAX_NESTING + 1) + inner + &close.repeat(MAX_NESTING + 1)
    };
    let expressions = [
        "(".repeat(1_000_000),
        deep("[", "", "]"),
        deep("- ", "x", ""),
        deep("1 + ", "1", ""),
        deep("1 :: ", "[]", ""),
        deep("id ", "1", ""),
        deep("let { defn x = { ", "1", " } } in { x }"),
        "(".repeat(200) + "1" + &(" + 1".repeat(200) + ")").repeat(200),
        format!("\\{} -> {{ 1 }}", deep("!", "x", "")),
        format!("\\[{}] -> {{ 1 }}", deep("_, ", "_", "")),
        format!("(undefined : {})", deep("Int -> ", "Int", "")),
    ];
    for expression in expressions {
        refuses(
            format!("defn main = {{ {expression} }}"),
            "nested too deeply",
        );
    }
}

#[test]
fn types_that_square_are_refused() {
    let squares = numbered(40, |index| {
        format!("defn f{} x = {{ f{index} (f{index} x) }}\n", index + 1)
    });
    refuses(
        "defn f0 x = { (x, x) }\n".to_owned() + &squares,
        "too large",
    );
    let aliases = numbered(40, |index| {
        format!("type T{} a = T{index} (T{index} a)\n", index + 1)
    });
    refuses("type T0 a = (a, a)\n".to_owned() + &aliases, "too large");
}

#[test]
fn types_that_double_stay_small() {
    let doubles = numbered(60, |index| {
        format!("defn x{} = {{ (x{index}, x{index}) }}\n", index + 1)
    });
    prints(
        format!("defn x0 = {{ 1 }}\n{doubles}defn main = {{ length [x60, x60] }}"),
        2,
    );
}

/// Row `i` wants `True` in columns `i` and `i + width`, so a decision tree doubles with each row.
#[test]
fn a_match_whose_decision_tree_is_exponential_backtracks() {
    let width = 40;
    let tuple = |marked: &[usize], other: &'static str| {
        let parts: Vec<&str> = (0..2 * width)
            .map(|column| {
                if marked.contains(&column) {
                    "True"
                } else {
                    other
                }
            })
            .collect();
        format!("({})", parts.join(", "))
    };
    let mut source = "defn f x = { case x of {\n".to_owned();
    for row in 0..width {
        writeln!(source, "{} -> {{ {row} }}", tuple(&[row, row + width], "_")).unwrap();
    }
    let samples = [
        tuple(&[3, 37, 77], "False"),
        tuple(&[0, 40], "undefined"),
        tuple(&[1, 2], "False"),
    ];
    prints(
        source
            + &format!(
                "_ -> {{ -1 }} }} }}\ndefn main = {{ map f [{}] }}",
                samples.join(", ")
            ),
        "[37, 0, -1]",
    );
}

#[test]
fn one_run_reports_a_bounded_number_of_errors() {
    let rendered = messages(
        numbered(5_000, |index| {
            format!("defn f{index} = {{ unknown{index} }}\n")
        })
        .as_bytes(),
    );
    assert_eq!(rendered.matches("error: ").count(), 50);
    assert!(rendered.contains("there may be more"));
}
