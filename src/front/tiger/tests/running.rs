//! What programs do: the manual's examples, failures, and the Poly-Tiger that is written for them.

use lazyc_runtime::Settings;

use super::{EXPLICIT, IMPLICIT, output, run};
use crate::front::tiger::library::FUNCTIONS;
use crate::ir::{self, eval::Stop};
use crate::pipeline::{self, Options};
use crate::{repr, testing};

const MANUAL: &str = include_str!("../../../../docs/tiger.md");

/// The manual's programs, each with the name of a file in its dialect and what it prints.
pub fn manual_examples() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    let of = |(file, fence)| {
        testing::examples(MANUAL, fence).map(move |(source, output)| (file, source, output))
    };
    [(EXPLICIT, "```tig\n"), (IMPLICIT, "```itig\n")]
        .into_iter()
        .flat_map(of)
}

#[test]
fn the_manual_is_right() {
    assert!(manual_examples().count() > 5);
    for (file, source, expected) in manual_examples() {
        assert_eq!(output(file, source), expected, "{source}");
    }
    for (_, name, ..) in FUNCTIONS {
        assert!(MANUAL.contains(&format!("`{name}(")), "{name}");
    }
}

#[test]
fn failures_are_located_and_keep_earlier_output() {
    for (fault, words) in [
        ("1 / (2 - 2)", "2:3: division by zero"),
        ("1 / 0", "2:3: division by zero"),
        ("items[-1]", "2:1: array index out of range"),
        (
            "items[2] := (print(\"late\"); 1)",
            "2:1: array index out of range",
        ),
        ("none.n := 1", "2:1: the record is nil"),
        ("ints[-1] of 0", "2:6: the size of an array is negative"),
        ("chr(256)", "2:1: chr"),
        ("chr(-1)", "2:1: chr"),
        ("substring(\"abc\", -1, 1)", "2:1: substring"),
        ("substring(\"abc\", 1, -1)", "2:1: substring"),
        ("substring(\"abc\", 4, 0)", "2:1: substring"),
        (
            "substring(\"abc\", 2, 9223372036854775807)",
            "2:1: substring",
        ),
    ] {
        let declarations = "type ints = array of int type r = {n: int} var items := ints[2] of 0 var none: r := nil";
        let (output, result) = run(
            EXPLICIT,
            &format!("let {declarations} in print(\"early\");\n{fault}; () end"),
        );
        assert!(
            matches!(&result, Err(Stop::Failure(message)) if message.contains(words)),
            "{fault}: {result:?}"
        );
        assert_eq!(output, "early");
    }
}

#[test]
fn written_poly_tiger_keeps_the_meaning_of_every_name() {
    let parted_batches =
        "let var g := 1 function f() = printi(g) type t = int function g() = f() in g() end";
    assert_eq!(output(IMPLICIT, parted_batches), "1");
    let hidden_types =
        "let function same(x) = x type a = {n: int} var first := a{n = 1} type a<int> = {s: int}
        in printi(same(first).n); print(same(a{s = \"s\"}).s) end";
    assert_eq!(output(IMPLICIT, hidden_types), "1s");
    let bare_nil = "let type r = {n: int} in if 0 then printi((if 1 then nil else nil).n); printi((nil, 2).2) end";
    assert_eq!(output(IMPLICIT, bare_nil), "2");
    let comparisons = "let type b = int function same(x) = x function f(x, y) = printi(x + y) var a := 1 var b := 2
        in f((a < b), b > (if a then a else b)); printi(-(-a) - (a - b) * -2) end";
    assert_eq!(output(IMPLICIT, comparisons), "2-1");
    let unshared_parameters = "let function f(x) = if 0 then (g(x, h); ()) else print(\"f\")
        function g(x, y) = (f(x); y) function h(z) = z in f(1); print(g('c', h)(\"g\")) end";
    assert_eq!(output(IMPLICIT, unshared_parameters), "ffg");
}

#[test]
fn the_test_programs_survive_being_written_as_poly_tiger() {
    macro_rules! survives {
        ($($name:literal $extension:literal)*) => {$(
            let source = include_str!(concat!("../../../../tests/programs/tiger/", $name, $extension));
            let expected = include_str!(concat!("../../../../tests/programs/tiger/", $name, ".out"));
            assert_eq!(output(concat!($name, $extension), source), expected);
        )*};
    }
    survives!("inferred" ".itig" "control" ".tig" "overloading" ".tig" "polymorphic_parameters" ".tig" "scopes" ".tig");
}

#[test]
fn only_a_variable_that_is_assigned_and_captured_is_in_memory() {
    let stores = |extra: &str| {
        let source = format!(
            "let var sum := 0 var step := 2 function get(): int = step {extra}
             in for i := 1 to 9 do while sum < i do sum := sum + get() end"
        );
        let (program, mut count) = (
            testing::elaborate(EXPLICIT, &source).expect("it is well typed"),
            0,
        );
        let is_store = |op: &ir::Op| {
            matches!(
                op,
                ir::Op::Construct(..) | ir::Op::Prim(ir::Prim::SetField(_), _)
            )
        };
        program.lambdas().for_each(|lambda| {
            lambda
                .body
                .each_op(&mut |_, op| count += usize::from(is_store(op)))
        });
        count
    };
    assert_eq!([stores(""), stores("+ sum")], [0, 2]);
}

#[test]
fn the_syntax_tree_shows_precedence() {
    let source =
        "let type t<e> = array of e type r = {b: t<int>} function f<a>(x: a): t<a> = t<a>[1] of x
var a: r := nil var x := 0 in x := -a.b[1] * 2 + 3 < 4 & 5 | 6 end";
    let tree = testing::check(EXPLICIT, source)
        .expect("it is well typed")
        .ast();
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!("syntax_tree", format!("{source}\n\n{tree}"));
    });
}

#[test]
fn an_array_of_pairs_is_flat_under_the_strategies_with_natural_layout() {
    let source = "let type row<e> = array of e
        function fill<e>(r: row<e>, i: int, make: int -> e) = if i >= 0 then (r[i] := make(i); fill<e>(r, i - 1, make))
        function point(i: int): (float, float) = (tofloat(i), 0.5)
        var points := row<(float, float)>[1000] of (0.0, 0.0)
        in fill<(float, float)>(points, 999, point); printfloat(points[7].1) end";
    for strategy in repr::STRATEGIES {
        let options = Options {
            lint: true,
            counting: true,
            ..Options::new(strategy)
        };
        let program = testing::elaborate(EXPLICIT, source).expect("it is well typed");
        let gcode = pipeline::compile(program, &options)
            .expect("it compiles")
            .gcode;
        let (output, outcome) = testing::interpret(&gcode, Settings::default());
        let bytes = outcome.statistics.bytes_allocated;
        let is_flat = ["mono", "typepass", "hybrid"].contains(&strategy.name);
        assert_eq!(
            (output.as_str(), bytes < 17_000),
            ("7.0", is_flat),
            "{}: {bytes} bytes",
            strategy.name
        );
    }
}
