//! The types that programs are given, and the trees that they are read as.

use super::{accepted, messages};

/// Asserts that `check` prints each of `expected`, and that the program draws no warning.
#[track_caller]
fn infers(source: &str, expected: &[&str]) {
    let signatures = accepted(source).1.signatures();
    for line in expected {
        assert!(
            signatures.lines().any(|found| found == *line),
            "no `{line}` in:\n{signatures}"
        );
    }
    assert!(!messages(source.as_bytes()).contains("warning"));
}

#[test]
fn groups_are_generalised_whatever_their_order() {
    infers(
        "defn both = { (twice not True, twice (\\n -> { n + 1 }) 0) }
         defn evens xs = { case xs of { [] -> { [] } x :: rest -> { x :: odds rest } } }
         defn twice f x = { f (f x) }
         defn odds xs = { case xs of { [] -> { [] } _ :: rest -> { evens rest } } }",
        &[
            "both : (Bool, Int)",
            "twice : (a -> a) -> a -> a",
            "evens : List a -> List a",
            "odds : List a -> List a",
        ],
    );
}

#[test]
fn an_unknown_operand_becomes_int_only_at_top_level() {
    infers(
        "defn add x y = { x + y }
         defn less x y = { x < y }
         defn half = { let { defn divide x y = { x / y } } in { divide 1.0 2.0 } }
         defn before c = { c < 'x' }",
        &[
            "add : Int -> Int -> Int",
            "less : Int -> Int -> Bool",
            "half : Float",
            "before : Char -> Bool",
        ],
    );
}

#[test]
fn a_signature_breaks_a_cycle_into_batches() {
    infers(
        "defn depth : a -> Int
         defn depth x = { deeper 1 + deeper 'c' }
         defn deeper x = { depth (x, x) }",
        &["deeper : a -> Int"],
    );
}

#[test]
fn a_forall_right_of_an_arrow_moves_to_the_front() {
    infers(
        "type Pick = forall a. a -> a -> a
         defn swap : Pick -> Pick
         defn swap pick x y = { pick y x }
         defn again = { swap }
         defn use = { again (swap const) 1 2 }",
        &[
            "swap : (forall a. a -> a -> a) -> a' -> a' -> a'",
            "use : Int",
        ],
    );
}

#[test]
fn a_local_signature_sees_outer_type_variables_only_if_it_uses_outer_values() {
    infers(
        "defn outer : a -> (List a, Int)
         defn outer x = {
             let {
                 defn copies : Int -> List a
                 defn copies n = { replicate n (x : a) }
                 defn same : a -> a
                 defn same y = { y }
             } in { (same (copies 2), same 1) }
         }",
        &["outer : a -> (List a, Int)"],
    );
}

#[test]
fn the_variables_of_every_forall_of_a_signature_are_in_scope_in_the_body() {
    infers(
        "type Pick = forall c. c -> c
         defn f : a -> forall b. b -> Pick
         defn f x y z = { const (z : c) ((x : a), (y : b)) }",
        &["f : a -> b -> c -> c"],
    );
}

#[test]
fn own_names_hide_imported_ones_which_hide_the_prelude() {
    infers(
        "import Left\nimport Right\ndefn shared = { 'x' }\ndefn a = { shared }\ndefn b = { length }",
        &["a : Char", "b : a -> Int"],
    );
}

#[test]
fn then_and_else_are_ordinary_names() {
    infers(
        "defn choose c then else = { if c then else }",
        &["choose : Bool -> a -> a -> a"],
    );
}

#[test]
fn the_tree_shows_precedence() {
    let source = "import Left\ndata Box a = { Box !a }\ntype F = forall a. a -> (a, Int)
                  defn f (Box !x) [_] = { 1 - -x * 2 - 3 :: [] ++ [4] }
                  defn main = { do { s <- getLine; case s of { _ -> { let { defn u = { () } } in { pure u } } } } }";
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(accepted(source).1.ast());
    });
}
