//! Short ways to build the resolved tree. None of them needs a scope.

use crate::front::functional::builtins::{Primitive, TYPES};
use crate::front::functional::tree::{
    Binder, Clause, Definition, Expr, ExprKind, Generalisation, Inlining, Literal, Name, Pattern,
    PatternKind, Symbol, TypeExpr, TypeId, TypeKind,
};
use crate::front::source::Span;
use crate::front::types::Constructor;

pub fn expr(kind: ExprKind, span: Span) -> Expr {
    Expr { kind, span }
}

pub fn variable(binder: Binder) -> Expr {
    expr(ExprKind::Variable(binder.id), binder.name.span)
}

/// A literal of the built-in type `Text`.
pub fn text(text: &str, span: Span) -> Expr {
    expr(ExprKind::Literal(Literal::String(text.into())), span)
}

/// A call whose function is itself a call becomes one call with all the arguments.
pub fn apply(function: Expr, mut arguments: Vec<Expr>, span: Span) -> Expr {
    if arguments.is_empty() {
        return function;
    }
    let function = match function.kind {
        ExprKind::Apply {
            function,
            arguments: mut earlier,
            operator: None,
        } => {
            earlier.append(&mut arguments);
            arguments = earlier;
            function
        }
        _ => Box::new(function),
    };
    let kind = ExprKind::Apply {
        function,
        arguments,
        operator: None,
    };
    expr(kind, span)
}

pub fn primitive(primitive: Primitive, arguments: Vec<Expr>, span: Span) -> Expr {
    apply(expr(ExprKind::Primitive(primitive), span), arguments, span)
}

pub fn lambda(parameters: Vec<Pattern>, body: Expr, span: Span) -> Expr {
    expr(ExprKind::Lambda(parameters, Box::new(body)), span)
}

pub fn let_in(definitions: Vec<Definition>, body: Expr, span: Span) -> Expr {
    if definitions.is_empty() {
        return body;
    }
    expr(ExprKind::Let(definitions, Box::new(body)), span)
}

/// A match of one value. `failure` says what has failed if no arm fits.
pub fn case(scrutinee: Expr, arms: Vec<(Pattern, Expr)>, failure: &str, span: Span) -> Expr {
    let mut clauses = Vec::with_capacity(arms.len());
    for (pattern, body) in arms {
        let patterns = vec![pattern];
        clauses.push(Clause { patterns, body });
    }
    matching(vec![scrutinee], clauses, failure, span)
}

pub fn matching(scrutinees: Vec<Expr>, clauses: Vec<Clause>, failure: &str, span: Span) -> Expr {
    let kind = ExprKind::Match {
        scrutinees,
        clauses,
        failure: Symbol::from(failure),
    };
    expr(kind, span)
}

/// A definition without a signature, which is as polymorphic as it can be.
pub fn definition(binder: Binder, parameters: Vec<Pattern>, body: Expr) -> Definition {
    Definition {
        binder,
        signature: None,
        scoped: Vec::new(),
        parameters,
        body,
        is_primitive: false,
        generalisation: Generalisation::Free,
        inlining: Inlining::Usual,
    }
}

/// A definition that is used at one type only.
pub fn helper(binder: Binder, parameters: Vec<Pattern>, body: Expr) -> Definition {
    Definition {
        generalisation: Generalisation::Never,
        ..definition(binder, parameters, body)
    }
}

pub fn pattern(kind: PatternKind, span: Span) -> Pattern {
    Pattern { kind, span }
}

pub fn binding(binder: Binder) -> Pattern {
    pattern(PatternKind::Variable(binder), binder.name.span)
}

pub fn wildcard(span: Span) -> Pattern {
    pattern(PatternKind::Wildcard, span)
}

pub fn strict(inner: Pattern) -> Pattern {
    let span = inner.span;
    pattern(PatternKind::Strict(Box::new(inner)), span)
}

pub fn view(function: Expr, inner: Pattern, span: Span) -> Pattern {
    pattern(PatternKind::View(Box::new(function), Box::new(inner)), span)
}

pub fn of_type(inner: Pattern, ty: TypeExpr) -> Pattern {
    let span = inner.span;
    let kind = PatternKind::Annotated(Box::new(inner), Vec::new(), ty);
    pattern(kind, span)
}

/// A type constructor and its arguments, which messages about kinds call `text`.
pub fn named(text: &str, id: Constructor, arguments: Vec<TypeExpr>, span: Span) -> TypeExpr {
    let text = Symbol::from(text);
    let kind = TypeKind::Named(Name { text, span }, TypeId::Constructor(id), arguments);
    TypeExpr { kind, span }
}

/// A built-in type that takes no arguments.
pub fn builtin(id: Constructor, span: Span) -> TypeExpr {
    let name = TYPES[id.0 as usize].name;
    named(name, id, Vec::new(), span)
}
