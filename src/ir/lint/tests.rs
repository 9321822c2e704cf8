//! The lint rejects each sort of ill-formed program, and says why.

use crate::ir::{Function, Kind, Type, TypeKind, lint, parse};

const MAIN: &str = "fun @main() ~> () { return () }";

/// Each paragraph of the file is a program, but for its entry, and its last line is the message.
#[test]
fn ill_typed_text_is_rejected() {
    for case in include_str!("rejected.ir").split("\n\n").skip(1) {
        let (text, message) = case
            .trim_end()
            .rsplit_once("\n-- ")
            .expect("a case ends in its message");
        let entry = if text.contains("fun @main") { "" } else { MAIN };
        let program =
            parse(&format!("{text}\n{entry}")).unwrap_or_else(|error| panic!("{error} in\n{text}"));
        assert_eq!(lint(&program).err().as_deref(), Some(message), "\n{text}");
    }
}

/// The message for a well-formed function after a change that text cannot express.
fn after_editing(text: &str, edit: fn(&mut Function)) -> String {
    let mut program = parse(&format!("{text} {MAIN}")).unwrap();
    assert_eq!(lint(&program), Ok(()));
    edit(program.functions.values_mut().next().unwrap());
    lint(&program).unwrap_err()
}

#[test]
fn a_binder_is_unique() {
    let copy = |function: &mut Function| function.lambda.body.statements.extend_from_within(..);
    let message = after_editing("fun @f() -> Int { let x = #add(1, 2) return 0 }", copy);
    assert!(message.ends_with("`x` is bound twice"), "{message}");
    let message = after_editing(
        "fun @f() -> Int { let g = fun<a>() -> Int { return 1 } return 0 }",
        copy,
    );
    assert!(
        message.ends_with("the type variable `a` is bound twice"),
        "{message}"
    );
    let message = after_editing(
        "fun @f() -> Int { let t = delay Int { join k() { return 1 } jump k() } return 0 }",
        copy,
    );
    assert!(
        message.ends_with("the join point is bound twice"),
        "{message}"
    );
}

#[test]
fn an_occurrence_has_the_type_of_its_binder() {
    let retype = |function: &mut Function| function.lambda.params[0].ty = Type::float();
    let message = after_editing("fun @f(x: Int) -> Int { return x }", retype);
    assert_eq!(
        message,
        "in @f, at `return x`: `x` is `Int` here, but `Float` at its binder"
    );
    let retype = |function: &mut Function| function.lambda.result = Type::float();
    let message = after_editing("const @c: Int { return force @c }", retype);
    assert!(
        message.ends_with("`@c` is `Lazy Int` here, but `Lazy Float` at its binder"),
        "{message}"
    );
}

#[test]
fn a_type_variable_has_the_kind_of_its_binder() {
    let narrow = |function: &mut Function| function.lambda.type_params[0].kind = Kind::WORD;
    let message = after_editing("fun @f<only>(x: only) -> only { return x }", narrow);
    assert_eq!(
        message,
        "in @f: the type variable `only` has another kind at its binder"
    );
}

#[test]
fn a_constant_takes_nothing() {
    let message = after_editing("fun @f(x: Int) -> Int { return x }", |function| {
        function.is_constant = true
    });
    assert_eq!(message, "in @f: a constant is pure and has no parameters");
}

#[test]
fn a_quantifier_is_around_its_uses() {
    let loosen = |function: &mut Function| function.lambda.result = Type::new(TypeKind::Bound(0));
    let message = after_editing("fun @f() -> Int { fail \"\" }", loosen);
    assert_eq!(
        message,
        "in @f: a type refers to a quantifier that is not around it"
    );
}
