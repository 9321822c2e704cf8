//! The typing rules for expressions.
//!
//! Names, applications and annotations tell their own type. Every other form is checked against an
//! expected type, which is a new variable where nothing is known.

use super::Checker;
use super::errors::{Expected, Reason};
use crate::front::functional::builtins::{CHAR, FLOAT, INT, IO, LIST, Primitive, STRING, TUPLE};
use crate::front::functional::tree::{self, BinderId, ExprKind as Written, Literal, VariantId};
use crate::front::functional::typed::{Arm, Expr, ExprKind, Pattern, SketchVariables, Statement};
use crate::front::source::Span;
use crate::front::types::{Constructor, Scheme, Type};

impl Checker<'_> {
    /// Infers a type with no `forall` at its top.
    pub fn infer(&mut self, expr: &tree::Expr) -> Expr {
        let span = expr.span;
        let (kind, ty) = match &expr.kind {
            Written::Error => (ExprKind::Error, self.fault()),
            Written::Literal(literal) => (ExprKind::Literal(*literal), self.literal_type(*literal)),
            Written::Variable(binder) => self.variable(*binder, span),
            Written::Constructor(variant) => (
                ExprKind::Constructor(*variant),
                self.variant_type(*variant, span),
            ),
            Written::Primitive(primitive) => (
                ExprKind::Primitive(*primitive),
                self.primitive_type(*primitive),
            ),
            Written::Apply {
                function,
                arguments,
                operator,
            } => {
                return self.application(function, arguments, *operator, span, None);
            }
            Written::Annotated(value, signature) => self.annotation(value, signature, span),
            _ => {
                let unknown = self.types().variable();
                return self.check(expr, Expected::new(unknown, Reason::None));
            }
        };
        let value = Expr { kind, ty, span };
        let Some(scheme) = self.as_scheme(ty) else {
            return value;
        };
        let (ty, arguments) = self.instantiate(&scheme, span);
        Expr {
            kind: ExprKind::Instantiate(Box::new(value), arguments),
            ty,
            span,
        }
    }

    pub fn check(&mut self, expr: &tree::Expr, expected: Expected) -> Expr {
        let span = expr.span;
        let kind = match &expr.kind {
            _ if let Some(scheme) = self.as_scheme(expected.ty) => {
                self.polymorphic(expr, &scheme, expected.reason)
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
                self.structure(TUPLE, parts.len(), span, expected, |checker, expected| {
                    checker.tuple(parts, expected)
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
                let (parameters, body) = self.clause(parameters, body, expected);
                ExprKind::Lambda(parameters, Box::new(body))
            }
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
        let value = self.check(
            value,
            Expected::new(ty, Reason::Annotation(signature.ty.span)),
        );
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
    fn check_next(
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

    fn polymorphic(&mut self, expr: &tree::Expr, scheme: &Scheme, reason: Reason) -> ExprKind {
        self.types().enter();
        let (parameters, ty) = self.skolemise(scheme, expr.span);
        let body = self.check(expr, Expected::new(ty, reason));
        self.types().leave();
        ExprKind::Generalise(parameters, Box::new(body))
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

    fn tuple(&mut self, written: &[tree::Expr], expected: &[Expected]) -> ExprKind {
        let mut parts = Vec::with_capacity(written.len());
        for (part, &expected) in written.iter().zip(expected) {
            parts.push(self.check(part, expected));
        }
        ExprKind::Tuple(parts)
    }

    fn list(&mut self, written: &[tree::Expr], mut expected: Expected) -> ExprKind {
        let mut elements = Vec::with_capacity(written.len());
        for element in written {
            elements.push(self.check_next(element, &mut expected, "element"));
        }
        ExprKind::List(elements)
    }

    /// All the patterns come before any body, so that a body sees all that they say of the value.
    fn case(
        &mut self,
        scrutinee: &tree::Expr,
        written: &[tree::Arm],
        span: Span,
        mut expected: Expected,
    ) -> ExprKind {
        let faults = self.faults;
        let scrutinee = self.infer(scrutinee);
        let mut matched = Expected::new(scrutinee.ty, Reason::Scrutinee(scrutinee.span));
        let mut patterns = Vec::with_capacity(written.len());
        for arm in written {
            let was_unknown = self.is_unknown(matched.ty);
            patterns.push(self.pattern(&arm.pattern, matched));
            if was_unknown {
                matched.reason = Reason::Earlier(arm.pattern.span, "pattern");
            }
        }
        let rows: Vec<&[Pattern]> = patterns.iter().map(std::slice::from_ref).collect();
        let heading = Span {
            end: scrutinee.span.end,
            ..span
        };
        self.warn_of_coverage(&rows, heading, faults);
        let mut arms = Vec::with_capacity(written.len());
        for (pattern, arm) in patterns.into_iter().zip(written) {
            let body = self.check_next(&arm.body, &mut expected, "branch");
            arms.push(Arm { pattern, body });
        }
        ExprKind::Case(Box::new(scrutinee), arms)
    }

    /// `result` is expected of what the last action gives.
    fn sequence(
        &mut self,
        written: &[tree::Statement],
        last: &tree::Expr,
        result: Expected,
    ) -> ExprKind {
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

    fn variable(&mut self, binder: BinderId, span: Span) -> (ExprKind, Type) {
        let scheme = self.program.schemes[&binder].clone();
        if self.is_error(scheme.body) {
            self.fault();
        }
        let (ty, arguments) = self.instantiate(&scheme, span);
        (ExprKind::Variable(binder, arguments), ty)
    }

    /// The type of one use of a constructor.
    pub fn variant_type(&mut self, variant: VariantId, span: Span) -> Type {
        let scheme = self.program.variant(variant).scheme.clone();
        let (ty, _) = self.instantiate(&scheme, span);
        ty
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
