//! The unifier on its own, with a small fixed set of constructors.

use super::*;

const INT: Constructor = Constructor(0);
const CHAR: Constructor = Constructor(1);
const PAIR: Constructor = Constructor(2);

fn table() -> (Types, Type, Type) {
    let mut types = Types::default();
    types.declare("Int", "prelude", Notation::Juxtaposed);
    types.declare("Char", "prelude", Notation::Juxtaposed);
    types.declare(",", "prelude", Notation::Tuple);
    let (int, char) = (types.apply(INT, &[]), types.apply(CHAR, &[]));
    (types, int, char)
}

fn show(types: &Types, ty: Type) -> String {
    Printer::new(types, &[ty]).print(ty)
}

#[test]
fn a_failed_unification_changes_nothing() {
    let (mut types, int, char) = table();
    let variable = types.variable();
    let (left, right) = (
        types.apply(PAIR, &[variable, variable]),
        types.apply(PAIR, &[int, char]),
    );
    assert_eq!(
        types.unify(left, right),
        Err(Mismatch::Different(int, char))
    );
    assert_eq!(show(&types, left), "(a, a)");
}

#[test]
fn a_variable_cannot_contain_itself() {
    let (mut types, int, _) = table();
    let variable = types.variable();
    let within = types.apply(PAIR, &[int, variable]);
    assert_eq!(
        types.unify(variable, within),
        Err(Mismatch::Infinite { variable, within })
    );
}

#[test]
fn only_deeper_variables_that_are_not_overloaded_are_generalised() {
    let (mut types, ..) = table();
    let outer = types.variable();
    types.enter();
    let (own, captured, number) = (
        types.variable(),
        types.variable(),
        types.overloaded(OneOf::new(&[INT])),
    );
    let holder = types.apply(PAIR, &[captured]);
    types.unify(outer, holder).unwrap();
    let body = types.apply(PAIR, &[own, captured, number]);
    types.leave();
    assert_eq!(types.generalise(body).parameters, [own]);
}

#[test]
fn an_overloaded_variable_refuses_other_types_and_takes_the_default() {
    let (mut types, int, char) = table();
    let allowed = OneOf::new(&[INT]);
    let number = types.overloaded(allowed);
    assert_eq!(
        types.unify(number, char),
        Err(Mismatch::Overloading {
            allowed,
            found: char
        })
    );
    types.default_overloaded(int);
    assert_eq!(show(&types, number), "Int");
}

#[test]
fn a_rigid_parameter_stays_in_its_scope() {
    let (mut types, ..) = table();
    let outer = types.variable();
    types.enter();
    let rigid = types.parameter(Some("t"));
    assert_eq!(types.unify(outer, rigid), Err(Mismatch::Escape(rigid)));
}

#[test]
fn types_that_are_huge_as_trees_unify_and_print_briefly() {
    let (mut types, int, _) = table();
    let variable = types.variable();
    let [left, right] =
        [int, variable].map(|leaf| (0..200).fold(leaf, |ty, _| types.apply(PAIR, &[ty, ty])));
    types.unify(left, right).unwrap();
    assert_eq!(show(&types, variable), "Int");
    assert!(show(&types, left).len() < 2000);
}
