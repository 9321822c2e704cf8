//! Text survives parsing and printing, and bad text gets a located error. The property tests do the
//! rest.

use super::parse;
use crate::ir::lint;

#[test]
fn every_form_is_read_back_as_it_is_printed() {
    let text = include_str!("forms.ir");
    let program = parse(text).unwrap();
    assert_eq!(lint(&program), Ok(()));
    assert_eq!(program.to_string(), text);
}

#[test]
fn a_type_that_is_huge_as_a_tree_stays_small_as_text() {
    let doublings: String = (0..40)
        .map(|n| format!("let p{} = (p{n}, p{n})\n", n + 1))
        .collect();
    let text = format!("fun @main() ~> () {{ let p0 = #add(1, 2) {doublings} return () }}");
    let mut program = parse(&text).unwrap();
    let main = &mut program.functions.get_mut(&program.main).unwrap().lambda;
    main.result = main.body.statements[40].bindings().next().unwrap().0.ty;
    let printed = program.to_string();
    assert!(printed.len() < 3_000, "{printed}");
    let again = parse(&printed).unwrap();
    assert_eq!(
        again.functions[&again.main].lambda.result,
        program.functions[&program.main].lambda.result
    );
}

#[test]
fn bad_text_is_a_located_error() {
    let cases = [
        ("fun @f() -> Int { return x }", "1:26: `x` is no variable"),
        (
            "fun @f() -> Int {\n  return @g()\n}",
            "2:10: `@g` is no global",
        ),
        (
            "fun @f() -> Int { return #frobnicate(1) }",
            "1:26: expected a primitive, found `#frobnicate`",
        ),
        (
            "fun @f() -> Int { return #add(#add(1, 2), 3) }",
            "1:40: an operand is an atom, so bind this with `let`",
        ),
        (
            "fun @f() -> Int { return 1",
            "1:27: expected `}`, found `the end`",
        ),
        (
            "fun @f() -> a { return 1 }",
            "1:13: `a` is no type variable",
        ),
        (
            "fun @f<a: wide>() -> a { return 1 }",
            "1:11: this is no kind",
        ),
        ("data T<a> = T(T)", "1:15: `T` takes 1 type arguments"),
        ("data T = A | A", "1:14: `A` is defined twice"),
        (
            "const @c: Int { return 1 } const @c: Int { return 1 }",
            "1:34: `@c` is defined twice",
        ),
        (
            "const @c: Char { return 'ab' }",
            "1:25: expected an atom, found `'ab'`",
        ),
        (
            "const @c: Int { let (a) = 1 return 1 }",
            "1:27: the pattern has too many fields",
        ),
        ("const @c: Int { jump k() }", "1:22: `k` is no label"),
        ("const ?", "1:7: this is no token"),
    ];
    for (text, error) in cases {
        assert_eq!(parse(text).err().as_deref(), Some(error), "{text}");
    }
}

#[test]
fn text_with_a_line_missing_never_panics() {
    let lines: Vec<&str> = include_str!("forms.ir").lines().collect();
    let without = |index| [&lines[..index], &lines[index + 1..]].concat().join("\n");
    let refused = (0..lines.len()).filter(|index| {
        parse(&without(*index))
            .and_then(|program| lint(&program))
            .is_err()
    });
    assert!(refused.count() > lines.len() / 2);
}
