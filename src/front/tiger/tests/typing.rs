//! Which programs are well typed, and at which types.

use super::{EXPLICIT, IMPLICIT, assert_rejected, output, verdict};

/// The type of the last of these declarations of ImplicitPoly-Tiger.
fn inferred(declarations: &str) -> Result<String, String> {
    let source = format!("let type chain<e> = {{item: e, more: chain<e>}} {declarations} in end");
    verdict(IMPLICIT, &source).map(|lines| {
        lines
            .trim_end()
            .rsplit(" : ")
            .next()
            .unwrap_or_default()
            .to_owned()
    })
}

#[track_caller]
fn assert_type(declarations: &str, expected: &str) {
    assert_eq!(inferred(declarations).as_deref(), Ok(expected));
}

#[track_caller]
fn assert_untypable(declarations: &str, words: &str) {
    let errors = inferred(declarations).expect_err("the declarations are rejected");
    assert!(errors.contains(words), "{errors}");
}

#[test]
fn append_is_generic() {
    let append = "function append(x, y) = if x <> nil then chain{item = x.item, more = append(x.more, y)} else y";
    assert_type(append, "poly<a> (chain<a>, chain<a>) -> chain<a>");
}

#[test]
fn an_inner_function_is_not_generalised_over_what_it_captures() {
    let outer = |body| {
        format!(
            "function outer(kept) = let function inner(x) = if 1 then kept else x in {body} end"
        )
    };
    assert_type(&outer("inner"), "poly<a> a -> a -> a");
    assert_untypable(
        &outer("inner(1); inner('c')"),
        "expected `int`, found `char`",
    );
    assert_type(
        "function f(k) = let function g(x) = (k, x) in (g(1), g('c')) end",
        "poly<a> a -> ((a, int), (a, char))",
    );
}

#[test]
fn a_variable_is_generalised_only_if_it_is_an_unassigned_name() {
    let program = |value, rest| {
        format!("function same(x) = x var v := {value} {rest} var both := (v(1), v('c'))")
    };
    assert_type(&program("same", ""), "(int, char)");
    assert_type(
        &program("same", "function other(v) = v := 1"),
        "(int, char)",
    );
    assert_untypable(
        &program("same", "function never() = v := same"),
        "never assigned",
    );
    assert_untypable(&program("same(same)", ""), "its initial value is a name");
    assert_untypable(
        "function same(x) = x var v := same var w := v var u := (v := same; w(1); w('c'))",
        "found `char`",
    );
}

/// Generalising `made` would run its initialiser, and so print, once for each type.
#[test]
fn an_initialiser_with_an_effect_runs_once_and_has_one_type() {
    let program = |body| {
        format!(
            "let function make() = (print(\"!\"); let function g(x) = x in g end) var made := make() in {body} end"
        )
    };
    assert_eq!(
        output(IMPLICIT, &program("printi(made(1) + made(2))")),
        "!3"
    );
    assert_rejected(
        IMPLICIT,
        &program("made(1); made(\"two\")"),
        "expected `int`, found `string`",
    );
}

/// Both branches of an `if` must have one type, so each of these unifies two types made of the
/// parameters' variables.
#[test]
fn unification_binds_variables_and_checks_for_occurrence() {
    let unify = |parameters, left, right| {
        format!(
            "function arrow(p, r) = let function f(x) = (if 1 then x else p; r) in f end
             function of_(e) = chain{{item = e, more = nil}}
             function test({parameters}) = (if 1 then {left} else {right}; ())"
        )
    };
    assert_type(
        &unify("x, y, z", "(x, arrow(1, z))", "(arrow(1, z), y)"),
        "poly<a> (int -> a, int -> a, a) -> ()",
    );
    assert_untypable(&unify("x", "arrow(x, x)", "x"), "infinite type");
    assert_type(
        &unify(
            "x, y",
            "(of_(y), arrow(x, \"\"))",
            "(of_(x), arrow(y, \"\"))",
        ),
        "poly<a> (a, a) -> ()",
    );
    assert_untypable(
        &unify("x", "arrow(x, x)", "arrow(1, \"\")"),
        "`int` differs from `string`",
    );
    assert_type(
        &unify("w, x, y, z", "(w, w, w, x, x)", "(z, 1, y, y, z)"),
        "(int, int, int, int) -> ()",
    );
}

#[test]
fn a_batch_is_generalised_in_the_order_of_its_calls() {
    assert_type(
        "function first() = (same(1), same('c')) function same(x) = x var v := first()",
        "(int, char)",
    );
    assert_untypable("function f(x) = (f((x, x)); ())", "infinite type");
    assert_untypable("function f(g) = (g(1); g('c'))", "A parameter has one type");
}

#[test]
fn operands_of_unknown_type_wait_for_a_use() {
    assert_type("function add(x, y) = x + y", "(int, int) -> int");
    assert_type(
        "function less(x, y) = x < y var b := less(\"a\", \"b\") var l := less",
        "(string, string) -> int",
    );
    assert_type("function empty(c) = c = nil", "poly<a> chain<a> -> int");
    assert_type(
        "type row<e> = array of e function f(m) = m[0][1].3",
        "poly<a, b, c> row<row<(a, b, c)>> -> c",
    );
    let two = "type ints = array of int type texts = array of string function head(x) = x[0]";
    assert_type(&format!("{two} var h := head(ints[1] of 0)"), "int");
    assert_type(two, "texts -> string");
    assert_untypable("function f(x) = x[0]", "cannot be inferred");
    assert_untypable(
        "function f(x) = (x + x; x.1)",
        "needs an `int` or a `float`",
    );
    assert_untypable(
        "type other = {} function none() = nil",
        "`nil` needs a known record type",
    );
}

#[test]
fn a_field_name_means_the_latest_record_that_has_it() {
    assert_type(
        "type box = {item: float} function get(r) = r.item",
        "box -> float",
    );
    assert_untypable(
        "type box = {item: float} var i := chain{item = 1, more = nil}.item",
        "Field names are global",
    );
    assert_type(
        "var v := let type box = {item: float} in 1 end function get(r) = r.item",
        "poly<a> chain<a> -> a",
    );
}

#[test]
fn aliases_are_equal_by_structure_and_records_by_declaration() {
    let assigned = |types, from, to| {
        verdict(
            EXPLICIT,
            &format!("let {types} function f(x: {from}): {to} = x in end"),
        )
    };
    assert!(assigned("type n = int type t<e> = e -> e", "t<n>", "int -> int").is_ok());
    assert!(assigned("", "poly<a, b> (a, b) -> a", "poly<b, a> (b, a) -> b").is_ok());
    assert!(assigned("", "poly<a, b> (a, b) -> a", "poly<a, b> (b, a) -> b").is_err());
    assert!(
        assigned(
            "type k<e> = poly<a> a -> e",
            "poly<a> a -> k<a>",
            "poly<b> b -> poly<c> c -> b"
        )
        .is_ok()
    );
    assert!(
        assigned(
            "type k<e> = poly<a> a -> e",
            "poly<a> a -> k<a>",
            "poly<b> b -> poly<c> c -> c"
        )
        .is_err()
    );
    assert!(assigned("", "(int, int) -> int", "((int, int)) -> int").is_err());
    assert!(assigned("type p<e> = {x: e} type q<e> = p<e>", "p<int>", "q<int>").is_ok());
    assert!(assigned("type p<e> = {x: e} type q<e> = {x: e}", "p<int>", "q<int>").is_err());
    assert!(assigned("type p<e> = array of int", "p<int>", "p<char>").is_err());
    assert!(assigned("type a = array of a type b = c type c = {b: b}", "b", "c").is_ok());
}

#[test]
fn a_poly_type_need_not_be_a_function() {
    let source = "let type r<e> = {x: e} function f(p: poly<a> r<a>): int = p<int>.x var g := f in print(\"ok\") end";
    assert_eq!(output(EXPLICIT, source), "ok");
}

#[test]
fn plain_tiger_keeps_its_comparisons() {
    let source = "let type b = int type c = int var a := 1 var b := 2 var c := 3 var poly := 0
        function f(x: int, y: int) = printi(x + y) in f(a<b, c>(poly)) end";
    assert_eq!(output(EXPLICIT, source), "2");
}
