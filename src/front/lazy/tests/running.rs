//! Whole programs on the reference evaluator: the manual's examples, the prelude's failures, and
//! re-saved files.

use super::{accepted, output};
use crate::ir::eval::Stop;
use crate::testing;

/// Each `lazy` block of the manual, with the `output` block after it.
pub fn manual_examples() -> impl Iterator<Item = (&'static str, &'static str)> {
    crate::testing::examples(include_str!("../../../../docs/language.md"), "```lazy\n")
}

#[test]
fn the_manual_is_right() {
    assert!(manual_examples().count() > 5);
    for (source, expected) in manual_examples() {
        assert_eq!(output(source), expected, "{source}");
    }
}

/// The names that the prelude offers to programs.
fn prelude_names() -> Vec<String> {
    let program = accepted("").1.program;
    let names = program
        .definitions
        .keys()
        .filter_map(|&id| program.library_name(id));
    names
        .filter(|name| !name.starts_with('_'))
        .map(str::to_owned)
        .collect()
}

#[test]
fn the_manual_lists_the_whole_prelude() {
    let manual = include_str!("../../../../docs/language.md")
        .split("## The prelude")
        .nth(1)
        .expect("there is a section");
    let listed: Vec<&str> = manual.split(['`', ' ']).collect();
    for name in prelude_names() {
        assert!(listed.contains(&&*name), "the manual lacks `{name}`");
    }
}

#[test]
fn every_prelude_definition_passes_the_lint() {
    let uses: Vec<String> = prelude_names()
        .iter()
        .map(|name| format!("const 1 {name}"))
        .collect();
    assert!(uses.len() > 100);
    assert_eq!(
        output(&format!("defn main = {{ sum [{}] }}", uses.join(", "))),
        format!("Result: {}\n", uses.len())
    );
}

#[test]
fn failures_say_what_and_where() {
    let cases = [
        ("1 / 0", "main.lazy:1:17: division by zero"),
        ("1 % length []", "main.lazy:1:17: division by zero"),
        (
            "index (fromList [1]) (-1)",
            "main.lazy:1:15: array index out of range",
        ),
        (
            "chr 0xD800",
            "main.lazy:1:15: chr: this number is not a Unicode scalar value",
        ),
        (
            "chr 0x110000",
            "main.lazy:1:15: chr: this number is not a Unicode scalar value",
        ),
        ("error (\"a\" <> \"b\") + 1", "main.lazy:1:15: ab"),
        (
            "case 1 of { 2 -> { 3 } }",
            "main.lazy:1:15: no case matches this value",
        ),
        ("head [] + 1", "main.lazy:1:15: head: empty list"),
        ("length (tail [])", "main.lazy:1:23: tail: empty list"),
        ("last [] + 1", "main.lazy:1:15: last: empty list"),
        ("length (init [])", "main.lazy:1:23: init: empty list"),
        ("length (cycle [])", "main.lazy:1:23: cycle: empty list"),
        ("maximum []", "main.lazy:1:15: maximum: empty list"),
        ("minimum []", "main.lazy:1:15: minimum: empty list"),
        ("power 2 (-1)", "main.lazy:1:15: power: negative exponent"),
        ("nth [1] (-1)", "main.lazy:1:15: nth: negative index"),
        ("nth [1, 2] 2", "main.lazy:1:15: nth: index past the end"),
        // As a value, it fails where it is named.
        (
            "sum (map head [[1], []])",
            "main.lazy:1:24: head: empty list",
        ),
        (
            "sum (map (nth [1]) [0, 1])",
            "main.lazy:1:25: nth: index past the end",
        ),
        ("head [1] + head []", "main.lazy:1:26: head: empty list"),
        (
            "let { defn x = { x + 1 } } in { x }",
            "main.lazy:1: infinite loop",
        ),
        (
            "let { defn x = { x } } in { x + 1 }",
            "main.lazy:1: infinite loop",
        ),
        (
            "let { defn x : a defn x = { x } } in { x + 1 }",
            "main.lazy:1: infinite loop",
        ),
        (
            "let { defn xs : List a defn xs = { tail xs } } in { length xs }",
            "main.lazy:1: infinite loop",
        ),
        (
            "let { defn xs = { [] ++ ys } defn ys = { reverse xs } } in { length xs }",
            "main.lazy:1: infinite loop",
        ),
    ];
    for (expression, message) in cases {
        let program =
            testing::elaborate("main.lazy", &format!("defn main = {{ {expression} }}")).unwrap();
        let (printed, result) = testing::on_large_stack(|| testing::evaluate(&program, u64::MAX));
        assert!(
            matches!(&result, Err(Stop::Failure(found)) if found.starts_with(message)),
            "{expression}: {result:?}"
        );
        assert_eq!(printed, "");
    }
}

/// The text in each way of saving it that the language allows.
fn resaved(text: &str) -> [Vec<u8>; 6] {
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{text}")
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    [
        format!("\u{FEFF}{text}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        text.replace('\n', "\r\n").into(),
        text.replace("\n    ", "\n\t").replace('\n', "\r").into(),
        [
            b"-- caf\xE9",
            text.strip_prefix("--")
                .expect("an example opens with a comment")
                .as_bytes(),
        ]
        .concat(),
    ]
}

#[test]
fn a_resaved_example_is_the_same_program() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    let paths = folder
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension() == Some("lazy".as_ref()));
    for text in paths.map(|path| std::fs::read_to_string(path).unwrap()) {
        let tree = accepted(&text).1.ast();
        for bytes in resaved(&text) {
            assert_eq!(accepted(bytes).1.ast(), tree);
        }
    }
}
