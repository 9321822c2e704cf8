//! Large and deep programs give a result or a short refusal, and never overflow the stack.

use super::{EXPLICIT, IMPLICIT, assert_rejected, output, run, verdict};
use crate::front::nesting::MAX_NESTING;
use crate::pipeline::{self, Options};
use crate::{repr, testing};

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(line).collect()
}

#[test]
fn nesting_is_limited() {
    let shapes = [
        ("(", ")"),
        ("-(", ")"),
        ("1 + ", ""),
        ("if 0 then 0 else ", ""),
        ("let in ", " end"),
        ("1 & ", ""),
    ];
    for (open, close) in shapes {
        let nested = |depth| format!("printi({}1{})", open.repeat(depth), close.repeat(depth));
        assert_ne!(run(EXPLICIT, &nested(2_000)).0, "");
        assert_rejected(EXPLICIT, &nested(MAX_NESTING), "levels deep");
    }
    assert_rejected(
        EXPLICIT,
        &format!("let type t = {}int in end", "int -> ".repeat(MAX_NESTING)),
        "levels deep",
    );
}

#[test]
fn long_programs_are_not_nested_ones() {
    let chain = numbered(5_000, |n| format!("function f{n}(x) = f{}(x) + 1\n", n - 1));
    assert_eq!(
        output(
            IMPLICIT,
            &format!("let function f0(x) = 0 {chain} in printi(f5000('c')) end")
        ),
        "5000"
    );
    let statements = "if n >= 0 then n := n + 1;".repeat(MAX_NESTING + 1);
    assert_eq!(
        run(
            EXPLICIT,
            &format!("let var n := 0 in {statements} printi(n) end")
        )
        .0,
        (MAX_NESTING + 1).to_string()
    );
}

#[test]
fn types_that_double_are_refused() {
    let doubling = |line: &dyn Fn(usize, usize) -> String| numbered(60, |n| line(n, n - 1));
    let aliases =
        |name, head| doubling(&|n, m| format!("type {name}{n} = {head}({name}{m}, {name}{m})\n"));
    let (lefts, rights) = (aliases("t", "poly<a> "), aliases("u", "poly<a> "));
    for (file, declarations) in [
        (EXPLICIT, format!("type t0 = int {}", aliases("t", ""))),
        (
            EXPLICIT,
            format!("type t0 = int type u0 = int {lefts} {rights} function f(x: t60): u60 = x"),
        ),
        (
            EXPLICIT,
            format!(
                "type t0<e> = (e, e) {}",
                doubling(&|n, m| format!("type t{n}<e> = t{m}<t{m}<e>>\n"))
            ),
        ),
        (
            EXPLICIT,
            format!(
                "var v0 := 1 {}",
                doubling(&|n, m| format!("var v{n} := (v{m}, v{m})\n"))
            ),
        ),
        (
            IMPLICIT,
            format!(
                "function f0(x) = (x, x) {}",
                doubling(&|n, m| format!("function f{n}(x) = f{m}(f{m}(x))\n"))
            ),
        ),
    ] {
        assert_rejected(
            file,
            &format!("let {declarations} in end"),
            "this type is too large",
        );
    }
}

#[test]
fn arrays_that_double_stay_small() {
    let arrays = numbered(60, |n| {
        format!("type t{n}<e> = array of t{m}<t{m}<e>>\n", m = n - 1)
    });
    let source = format!(
        "let type t0<e> = array of e {arrays} function f(x: t60<int>) = (x[0][0]; ()) in print(\"ok\") end"
    );
    assert_eq!(output(EXPLICIT, &source), "ok");
}

#[test]
fn lists_and_overloads_are_limited() {
    let fields = numbered(1_000, |n| format!(", f{n}: int"));
    assert_rejected(
        EXPLICIT,
        &format!("let type r = {{f: int{fields}}} in end"),
        "more than 1000 members",
    );
    assert_rejected(
        EXPLICIT,
        &format!("(0{})", ", 0".repeat(1_000)),
        "more than 1000 members",
    );
    let (types, functions) = (
        numbered(257, |n| format!("type t{n} = {{}} ")),
        numbered(257, |n| format!("function f(x: t{n}) = () ")),
    );
    assert_rejected(
        EXPLICIT,
        &format!("let {types} {functions} in end"),
        "more than 256 functions",
    );
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let errors = verdict(
        EXPLICIT,
        &format!("({} ())", numbered(5_000, |n| format!("name{n};\n"))),
    )
    .expect_err("none is declared");
    assert_eq!(errors.matches("error: ").count(), 50);
}

#[test]
fn many_shared_variables_do_not_become_as_many_parameters() {
    let variables = numbered(60, |n| format!("var v{n} := {n}\n"));
    let functions = numbered(60, |n| {
        format!(
            "function f{n}<e>(n: int, x: e): e = (v{n} := v{n} + 1; if n > 0 then f{n}<e>(n - 1, x) else f{}<e>(1, x))\n",
            n - 1
        )
    });
    let source = format!(
        "let {variables} function f0<e>(n: int, x: e): e = x {functions} in printi(f60<int>(1, 7) + v1) end"
    );
    testing::on_large_stack(|| {
        for strategy in repr::STRATEGIES {
            let options = Options {
                level: 1,
                lint: true,
                ..Options::new(strategy)
            };
            let program = testing::elaborate(EXPLICIT, &source).expect("it is well typed");
            let compiled = pipeline::compile(program, &options).expect("it compiles");
            assert!(
                compiled
                    .repr
                    .lambdas()
                    .all(|lambda| lambda.params.len() < 40),
                "{}",
                strategy.name
            );
            assert_eq!(
                testing::evaluate(&compiled.repr, u64::MAX),
                ("10".to_owned(), Ok(()))
            );
        }
    });
}

#[test]
fn recursion_at_growing_types_is_not_unrolled_for_a_known_closure() {
    let source = "let function deepen<e>(n: int, x: e, tick: () -> ()) = if n > 0 then (tick(); deepen<(e, int)>(n - 1, (x, n), tick))
        function dot() = print(\".\") in deepen<int>(random() + 50, 0, dot) end";
    let boxed = repr::STRATEGIES
        .iter()
        .find(|strategy| strategy.name == "boxed")
        .expect("it is a strategy");
    let program = testing::elaborate(EXPLICIT, source).expect("it is well typed");
    let compiled = pipeline::compile(program, &Options::new(boxed)).expect("it compiles");
    assert!(compiled.repr.size() < 60, "{}", compiled.repr);
}
