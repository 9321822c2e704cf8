//! Types that reduce to the same are equal, and substitution captures nothing.

use crate::ir::{Effect, Kind, Type, TypeKind, TypeVar};

fn unary() -> Kind {
    Kind::operator(Kind::Type, Kind::Type)
}

/// The operator with this body.
fn lambda(body: impl FnOnce(Type) -> Type) -> Type {
    let parameter = TypeVar::new("x");
    Type::operator(&[parameter], body(parameter.ty()))
}

/// The type of a polymorphic function without parameters that has this result.
fn forall(result: impl FnOnce(Type) -> Type) -> Type {
    let quantifier = TypeVar::new("q");
    Type::function(
        &[quantifier],
        Vec::new(),
        result(quantifier.ty()),
        Effect::Pure,
    )
}

fn pair(first: Type, second: Type) -> Type {
    Type::tuple(vec![first, second])
}

#[test]
fn an_application_reduces_whether_its_arguments_come_together_or_in_turn() {
    let flipped = lambda(|a| lambda(|b| pair(b, a)));
    let (int, float) = (Type::int(), Type::float());
    assert_eq!(flipped.applied(&[int, float]), pair(float, int));
    assert_eq!(flipped.applied(&[int]), lambda(|b| pair(b, int)));
    assert_eq!(flipped.applied(&[int]).applied(&[float]), pair(float, int));
}

#[test]
fn an_operator_that_only_hands_its_parameter_on_is_what_it_hands_it_to() {
    let p = TypeVar::of_kind("p", Kind::operator(Kind::Type, unary())).ty();
    assert_eq!(lambda(|a| lambda(|b| p.applied(&[a, b]))), p);
    assert_eq!(
        lambda(|b| p.applied(&[Type::int(), b])),
        p.applied(&[Type::int()])
    );
    assert_ne!(lambda(|a| lambda(|b| p.applied(&[b, a]))), p);
    let twice = lambda(|a| p.applied(&[a, a]));
    assert_eq!(twice.applied(&[Type::int()]), p.applied(&[Type::int(); 2]));
}

#[test]
fn substitution_leaves_a_normal_form() {
    let [f, g] = ["f", "g"].map(|name| TypeVar::of_kind(name, unary()));
    let composed = lambda(|a| f.ty().applied(&[g.ty().applied(&[a])]));
    let identity = lambda(|a| a);
    assert_eq!(composed.instantiate(&[g], &[identity]), f.ty());
    assert_eq!(composed.instantiate(&[f, g], &[identity; 2]), identity);
}

#[test]
fn substitution_goes_on_into_the_redexes_that_it_makes() {
    let m = TypeVar::of_kind("m", unary());
    let t = TypeVar::of_kind("t", Kind::operator(unary(), unary()));
    let twice = Type::operator(&[m], lambda(|a| m.ty().applied(&[m.ty().applied(&[a])])));
    let used = t.ty().applied(&[lambda(Type::array), Type::int()]);
    assert_eq!(
        used.instantiate(&[t], &[twice]),
        Type::int().array().array()
    );
}

#[test]
fn an_argument_is_not_captured_by_a_quantifier_in_the_operator() {
    let m = TypeVar::of_kind("m", unary());
    let method = forall(|a| m.ty().applied(&[a]));
    let continuation = lambda(|x| forall(|r| pair(x, r)));
    let expected = forall(|a| forall(|r| pair(a, r)));
    assert_eq!(method.instantiate(&[m], &[continuation]), expected);
}

#[test]
fn a_loose_type_keeps_its_meaning_under_a_further_binder() {
    let a = TypeVar::new("a");
    let field = forall(|r| pair(a.ty(), r));
    let inside_operator = field.instantiate(&[a], &[Type::bound(0)]);
    assert_eq!(inside_operator, forall(|r| pair(Type::bound(0), r)));
    let operator = Type::new(TypeKind::Operator(Kind::Type, inside_operator));
    assert_eq!(
        operator.applied(&[Type::int()]),
        forall(|r| pair(Type::int(), r))
    );
}

#[test]
fn every_kind_has_a_closed_type() {
    let kind = Kind::operator(unary(), unary());
    let (parameters, body) = kind.any_type().saturated();
    let kinds: Vec<Kind> = parameters.iter().map(|var| var.kind).collect();
    assert_eq!((kinds, body), (kind.parameters(), Type::unit()));
}
