//! The typing rules for expressions.
//!
//! Names, applications and annotations tell their own type. Every other form is checked against an
//! expected type, which is a new variable where nothing is known.

use super::Checker;
use super::errors::{Expected, Reason};
use super::polymorphism::{TypeArguments, scoped_variables};
use crate::front::functional::builtins::{CHAR, FLOAT, INT, IO, LIST, Primitive, STRING, TUPLE};
use crate::front::functional::tree::{self, BinderId, ExprKind as Written, Literal, VariantId};
use crate::front::functional::typed::{Expr, ExprKind, SketchVariables, Statement};
use crate::front::source::Span;
use crate::front::types::{Constructor, Type};

impl Checker<'_> {
    /// Infers a type with no `forall` and no context at its top.
    pub fn infer(&mut self, expr: &tree::Expr) -> Expr {
        self.infer_at(expr, Vec::new())
    }

    /// Infers the type of an expression that is `given` type arguments.
    fn infer_at<'t>(&mut self, expr: &'t tree::Expr, mut given: TypeArguments<'t>) -> Expr {
        let span = expr.span;
        let (kind, ty) = match &expr.kind {
            Written::Error => (ExprKind::Error, self.fault()),
            Written::Literal(literal) => (ExprKind::Literal(*literal), self.literal_type(*literal)),
            Written::Variable(binder) => self.variable(*binder, &mut given, span),
            Written::Constructor(variant) => {
                let scheme = self.program.variant(*variant).scheme.clone();
                let (ty, arguments) = self.instantiate(&scheme, &mut given, span);
                self.want_requirements(*variant, &arguments, span);
                (ExprKind::Constructor(*variant, arguments), ty)
            }
            Written::Primitive(primitive) => (
                ExprKind::Primitive(*primitive),
                self.primitive_type(*primitive),
            ),
            Written::Apply {
                function,
                arguments,
                operator,
            } => {
                let value = self.application(function, arguments, *operator, span, None);
                (value.kind, value.ty)
            }
            Written::TypeApply(function, arguments) => {
                given.extend(arguments.iter().rev());
                return self.infer_at(function, given);
            }
            Written::Annotated(value, signature) => self.annotation(value, signature, span),
            _ => {
                let ty = self.outline(expr);
                (self.check(expr, Expected::new(ty, Reason::None)).kind, ty)
            }
        };
        self.instantiated(Expr { kind, ty, span }, given)
    }

    /// What is known of the type of an expression that cannot tell it.
    fn outline(&mut self, expr: &tree::Expr) -> Type {
        let unknown = self.types().variable();
        match &expr.kind {
            Written::Lambda(patterns, body) if self.program.rules.has_higher_kinds => {
                let parameters = self.parameter_outlines(patterns, body);
                self.program.function(&parameters, unknown)
            }
            _ => unknown,
        }
    }

    pub fn check(&mut self, expr: &tree::Expr, expected: Expected) -> Expr {
        let span = expr.span;
        let kind = match &expr.kind {
            _ if self.is_polymorphic(expected.ty) => {
                return self
                    .polymorphic(expected, &[], span, |this, inside| this.check(expr, inside));
            }
            Written::Apply {
                function,
                arguments,
                operator,
            } => {
                self.application(function, arguments, *operator, span, Some(expected))
                    .kind
            }
            Written::Tuple(parts) => {
                let tuple = self.tuple_constructor(parts.len());
                self.structure(tuple, parts.len(), span, expected, |checker, expected| {
                    checker.tuple(tuple, parts, expected, span)
                })
            }
            Written::List(elements) => {
                self.structure(LIST, 1, span, expected, |checker, expected| {
                    checker.list(elements, expected[0])
                })
            }
            Written::Sequence(statements, last) => {
                self.structure(IO, 1, span, expected, |checker, expected| {
                    checker.sequence(statements, last, expected[0])
                })
            }
            Written::Case(scrutinee, arms) => self.case(scrutinee, arms, span, expected),
            Written::Let(definitions, body) => {
                let groups = self.definitions(definitions, false);
                ExprKind::Let(groups, Box::new(self.check(body, expected)))
            }
            Written::Lambda(parameters, body) => {
                return self.lambda(parameters, body, expected, span);
            }
            Written::Match {
                scrutinees,
                clauses,
                failure,
            } => {
                let (scrutinees, clauses) = self.clauses(scrutinees, clauses, expected);
                ExprKind::Match {
                    scrutinees,
                    clauses,
                    failure: *failure,
                }
            }
            Written::Guarded(alternatives) => self.guarded(alternatives, expected),
            Written::Number { literal, general } => ExprKind::Number {
                literal: *literal,
                general: Box::new(self.check_literal(general, expected)),
            },
            _ => {
                let found = self.infer(expr);
                self.require(expected, found.ty, span);
                found.kind
            }
        };
        Expr {
            kind,
            ty: expected.ty,
            span,
        }
    }

    fn annotation(
        &mut self,
        value: &tree::Expr,
        signature: &tree::Signature,
        span: Span,
    ) -> (ExprKind, Type) {
        let scheme = self.signature(signature);
        let ty = self.types().forall(&scheme.parameters, scheme.body);
        let errors = self.report.errors.len();
        let expected = Expected::new(ty, Reason::Annotation(signature.ty.span));
        let value = if self.is_polymorphic(ty) {
            let scoped = scoped_variables(signature);
            self.polymorphic(expected, &scoped, value.span, |this, inside| {
                this.check(value, inside)
            })
        } else {
            self.check(value, expected)
        };
        let is_universal = matches!(signature.ty.kind, tree::TypeKind::Variable(_))
            && !signature.implicit.is_empty();
        if is_universal
            && self.report.errors.len() > errors
            && let Some(error) = self.advice.on_universal_annotation(span)
        {
            self.report.errors.truncate(errors);
            self.error(error);
        }
        (value.kind, ty)
    }

    /// Checks one of several expressions that share a type. The one that settles it is the reason
    /// for the others.
    pub fn check_next(
        &mut self,
        expr: &tree::Expr,
        expected: &mut Expected,
        what: &'static str,
    ) -> Expr {
        let was_unknown = self.is_unknown(expected.ty);
        let checked = self.check(expr, *expected);
        if was_unknown {
            expected.reason = Reason::Earlier(expr.span, what);
        }
        checked
    }

    /// Checks something built by `constructor`, whose parts `inner` checks. If the expected type is
    /// of another kind, the parts come first, so that the message can show the whole type found.
    pub fn structure<T>(
        &mut self,
        constructor: Constructor,
        arity: usize,
        span: Span,
        expected: Expected,
        inner: impl FnOnce(&mut Self, &[Expected]) -> T,
    ) -> T {
        let mut mismatched = None;
        self.types().normalise(expected.ty);
        let parts = match self.program.types.arguments_of(expected.ty, constructor) {
            Some(known) if known.len() == arity => known.to_vec(),
            _ if self.is_error(expected.ty) => vec![Type::ERROR; arity],
            _ => {
                let parts = self.variables(arity);
                let found = self.types().apply(constructor, &parts);
                if self.types().unify(expected.ty, found).is_err() {
                    mismatched = Some(found);
                }
                parts
            }
        };
        let reason = if mismatched.is_some() {
            Reason::None
        } else {
            expected.reason
        };
        let parts: Vec<Expected> = parts
            .into_iter()
            .map(|ty| Expected::new(ty, reason))
            .collect();
        let result = inner(self, &parts);
        if let Some(found) = mismatched {
            self.require(expected, found, span);
        }
        result
    }

    fn tuple(
        &mut self,
        constructor: Constructor,
        written: &[tree::Expr],
        expected: &[Expected],
        span: Span,
    ) -> ExprKind {
        let mut parts = Vec::with_capacity(written.len());
        for (part, &expected) in written.iter().zip(expected) {
            parts.push(self.check(part, expected));
        }
        if constructor == TUPLE {
            return ExprKind::Tuple(parts);
        }
        let types: Vec<Type> = expected.iter().map(|it| it.ty).collect();
        let whole = self.types().apply(constructor, &types);
        let ty = self.program.function(&types, whole);
        let kind = ExprKind::Constructor(VariantId::new(constructor, 0), types);
        ExprKind::Apply(Box::new(Expr { kind, ty, span }), parts)
    }

    fn list(&mut self, written: &[tree::Expr], mut expected: Expected) -> ExprKind {
        let mut elements = Vec::with_capacity(written.len());
        for element in written {
            elements.push(self.check_next(element, &mut expected, "element"));
        }
        ExprKind::List(elements)
    }

    /// `result` is expected of what the last action gives.
    fn sequence(
        &mut self,
        written: &[tree::Statement],
        last: &tree::Expr,
        result: Expected,
    ) -> ExprKind {
        let outside = self.place();
        let statements = written
            .iter()
            .map(|statement| self.statement(statement))
            .collect();
        let reason = if self.is_unknown(result.ty) {
            Reason::Statement
        } else {
            result.reason
        };
        let action = self.types().apply(IO, &[result.ty]);
        let last = self.check(last, Expected::new(action, reason));
        self.go_to(outside);
        ExprKind::Sequence(statements, Box::new(last))
    }

    fn statement(&mut self, statement: &tree::Statement) -> Statement {
        let faults = self.faults;
        let mut result = self.types().variable();
        let ty = self.types().apply(IO, &[result]);
        let action = self.check(&statement.action, Expected::new(ty, Reason::Statement));
        if self.faults > faults && self.is_unknown(result) {
            result = Type::ERROR;
        }
        let expected = Expected::new(result, Reason::Scrutinee(action.span));
        let pattern = self
            .parameters(statement.pattern.as_slice(), &[expected])
            .pop();
        Statement { pattern, action }
    }

    pub fn literal_type(&mut self, literal: Literal) -> Type {
        self.simple(match literal {
            Literal::Int(_) => INT,
            Literal::Float(_) => FLOAT,
            Literal::Char(_) => CHAR,
            Literal::String(_) => STRING,
        })
    }

    pub fn variable(
        &mut self,
        binder: BinderId,
        given: &mut TypeArguments,
        span: Span,
    ) -> (ExprKind, Type) {
        // A name has no type if its declaration was left out for an error.
        let Some(scheme) = self.program.schemes.get(&binder).cloned() else {
            assert!(!self.report.is_clean(), "every variable is bound");
            return (ExprKind::Error, self.fault());
        };
        if self.is_error(scheme.body) {
            self.fault();
        }
        self.note_use(binder, span);
        let (ty, arguments) = self.instantiate(&scheme, given, span);
        (ExprKind::Variable(binder, arguments), ty)
    }

    /// The type of one use of a primitive.
    fn primitive_type(&mut self, primitive: Primitive) -> Type {
        let row = primitive.row();
        let mut variables = SketchVariables::default();
        let mut parameters = Vec::with_capacity(row.parameters.len());
        for &parameter in row.parameters {
            parameters.push(self.program.sketched(parameter, &mut variables));
        }
        let result = self.program.sketched(row.result, &mut variables);
        self.program.function(&parameters, result)
    }
}
