//! A snapshot of each message, beside the source that draws it.

use super::{EXPLICIT, IMPLICIT};
use crate::testing::{self, snapshots};

fn messages(file: &'static str) -> impl Fn(&[u8]) -> String {
    move |source| match testing::check(file, source) {
        Ok(unit) => unit.warnings(false),
        Err(errors) => errors,
    }
}

snapshots! {
    messages(EXPLICIT);
    empty_file: "";
    foreign_operators: "(a == b;\na != b;\na && b;\na || b;\na % b;\n!a) // done";
    typographic_characters: "(print(“text”);\n1 − 2;\n1\u{A0}+ 2;\n‘c’;\n#)";
    undecodable_bytes: b"/* caf\xE9 */ (\"caf\xE9\";\n\xFF)";
    bad_literals: "(\"\\q\";\n\"\\256\";\n\"\\^1\";\n\"\\ x\";\n'ab';\n1e999;\n\"open\n)";
    large_integer: "9223372036854775808";
    unclosed_comment: "1 /* outer /* inner */";
    unclosed_let: "let var a := 1\nin\n  printi(a)";
    unclosed_bracket: "let in\n  printi((1 + 2)\nend";
    semicolons: "let\n  var a := 1;\n  function f() = a := 1; a := 2\nin\n  f()\n  g;\n  f();\nend";
    two_programs: "print(\"a\"); print(\"b\")";
    foreign_syntax: "let\n  var a = 1\n  var type := 2\n  var b: array of int := 1\n  function f(): int = (return 1)\n  function g() = {1}\nin\n  1 < 2 < 3;\n  var c := 1;\n  f()[1] of 2\nend";
    unknown_names: "let\n  type point = {x: integer, y: strng, z: unit}\n  var total := 0\nin\n  totl := totl + 1;\n  point;\n  true;\n  null\nend";
    declared_twice: "let\n  type t = {a: int, a: int}\n  type t<e, e> = int\n  function f(x: int, x: int) = ()\n  function f(a: int, b: int): int = 1\nin\n  f(1, 2)\nend";
    type_cycle: "let\n  type a = b\n  type b = int -> a\n  var x: a := 1\nin end";
    type_arguments: "let\n  type box<e> = {item: e}\n  function same<e>(x: e): e = x\n  var a: box := nil\n  var b: int<int> := 1\n  var c: int -> int := same\nin\n  same(1);\n  same<int, int>(1);\n  size<int>(\"\")\nend";
    type_parameters: "let\n  function f<a, b>(x: a, y: poly<c> a): b =\n    let type local = {item: a} in x + 1; x = x; x end\n  function g(x) = ()\nin end";
    mismatches: "let\n  type ints = array of int\n  type r = {n: int}\n  var a: int := \"one\"\n  function f(x: float): string = (print(\"x\"); 'c')\nin\n  f(1);\n  a := getchar;\n  r{n = nil};\n  ints[2] of ();\n  if a then (1, 'c') else (1, 2)\nend";
    distinct_types: "let\n  type t = {n: int}\n  var old := t{n = 1}\n  type t = {n: int}\n  var new: t := old\nin end";
    integers_needed: "let type ints = array of int var a := ints[\"n\"] of 0 in\n  if \"yes\" then ();\n  for i := 1.0 to 2 do ();\n  a[()];\n  a & 1\nend";
    values_in_statements: "let\n  function f() = 1\nin\n  while 1 do 2;\n  for i := 1 to 2 do (f(); i);\n  printi(if 1 then 2);\n  if 1 then f() else 3\nend";
    operators: "let type r = {} var a := r{} in\n  \"a\" + \"b\";\n  1 + 2.0;\n  -a;\n  a < a;\n  (1, 2) = (1, 2);\n  1 = \"one\"\nend";
    untyped_nil: "let\n  var a := nil\n  var b := (1, nil)\nin\n  nil = nil;\n  nil.field\nend";
    record_fields: "let type point = {x: int, y: int, weight: int} var p: point := nil in\n  point{x = 1, y = 2};\n  point{y = 1, x = 2, weight = 3};\n  point{x = 1, x = 2};\n  point{x = 1, y = 2, weight = 3, z = 4};\n  p.wieght\nend";
    wrong_kind_of_value: "let type ints = array of int var n := 1 in\n  n.field;\n  n[0];\n  n(1);\n  (n, n).3;\n  ints{};\n  int[3] of 0;\n  size();\n  size(\"a\", \"b\")\nend";
    bad_assignments: "let var pair := (1, 2) in\n  for i := 1 to 2 do i := 3;\n  print := print;\n  pair.1 := 3;\n  1 + 2 := 3\nend";
    discarded_comparisons: "let var x := 1 function f(): int = (x = 2; x = 3) in\n  x = 4;\n  (f(); x < 5);\n  if x = 6 then x = 7 else f();\n  x = 8 & f();\n  x = 9\nend";
    misplaced_break: "(break;\nwhile 1 do let function stop() = break in stop() end)";
    overloads: "let\n  type a = {} type b = {}\n  function print(x: a) = ()\n  function print(x: b) = ()\n  function size(s: string): int = 1\nin\n  print(nil);\n  print(1.5);\n  size(1)\nend";
}

snapshots! {
    messages(IMPLICIT);
    explicit_polymorphism: "let\n  type t = poly<a> a -> a\n  function same<a>(x: a) = x\nin\n  same<int>(1)\nend";
    no_overloading: "let\n  function f(x) = 1\n  function f(x, y) = 2\nin end";
    unsound_assignment: "let\n  function same(x) = x\n  function next(n) = n + 1\n  var f := same\nin\n  f := next;\n  f(\"text\")\nend";
    monomorphic_uses: "let\n  function both(f) = (f(1); f('c'))\n  function again(x) = (again(1); again('c'); ())\n  function odd(n) = (odd(n) + 1; \"text\")\n  function itself(f) = f(f)\nin end";
    global_fields: "let\n  type first = {value: int}\n  type second = {value: int}\n  function get(r) = r.valeu\nin\n  first{value = 1}.value\nend";
    late_operands: "let\n  type a = array of int type b = array of int\n  function head(x) = size(x[0])\n  function twice(x) = x + x\n  var n := 1\n  var none := nil\nin\n  head(a[1] of 0);\n  twice(\"text\");\n  n := nil\nend";
    undecided_types: "let function head(x) = x[0] in end";
}
