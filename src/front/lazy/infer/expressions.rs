//! The typing rules for expressions.
//!
//! Names, applications and annotations tell their own type. Every other form is checked against an expected type,
//! which is a new variable where nothing is known.

use super::Checker;
use super::errors::{Expected, Reason};
use crate::front::diagnostic::Diagnostic;
use crate::front::lazy::syntax::{self, ExprKind as Written};
use crate::front::lazy::typed::*;
use crate::front::source::Span;
use crate::front::types::{Constructor, OneOf, Scheme, Shape, Type};

pub const NUMBER: OneOf = OneOf::new(&[INT, FLOAT]);
const ORDERED: OneOf = OneOf::new(&[INT, FLOAT, CHAR, STRING, BOOL]);

impl Checker<'_> {
    /// Infers a type with no `forall` at its top.
    pub fn infer(&mut self, expr: &syntax::Expr) -> Expr {
        let span = expr.span;
        let (kind, ty) = match &expr.kind {
            Written::Error | Written::Variable(_, None) => (ExprKind::Absent, self.fault()),
            Written::Literal(literal) => (ExprKind::Literal(*literal), self.literal_type(*literal)),
            Written::Variable(_, Some(binder)) => self.variable(*binder, span),
            Written::Constructor(name) => match self.scope.constructor(*name, self.report) {
                Some(variant) => self.constructor(variant, span),
                None => (ExprKind::Absent, self.fault()),
            },
            Written::Operator(operator) => self.operator(*operator, span),
            Written::Apply(function, arguments) => {
                return self.application(function, arguments, span, None);
            }
            Written::Annotated(value, written) => self.annotation(value, written, span),
            _ => {
                let ty = self.types().variable();
                return self.check(
                    expr,
                    Expected {
                        ty,
                        reason: Reason::None,
                    },
                );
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

    pub fn check(&mut self, expr: &syntax::Expr, expected: Expected) -> Expr {
        let span = expr.span;
        let kind = match &expr.kind {
            _ if let Some(scheme) = self.as_scheme(expected.ty) => {
                self.polymorphic(expr, &scheme, expected)
            }
            Written::Primitive => ExprKind::Absent,
            Written::Apply(function, arguments) => {
                self.application(function, arguments, span, Some(expected))
                    .kind
            }
            Written::Tuple(parts) => {
                self.structure(TUPLE, parts.len(), span, expected, |checker, expected| {
                    ExprKind::Tuple(
                        parts
                            .iter()
                            .zip(expected)
                            .map(|(part, &expected)| checker.check(part, expected))
                            .collect(),
                    )
                })
            }
            Written::List(elements) => {
                self.structure(LIST, 1, span, expected, |checker, expected| {
                    let mut expected = expected[0];
                    ExprKind::List(
                        elements
                            .iter()
                            .map(|element| checker.check_next(element, &mut expected, "element"))
                            .collect(),
                    )
                })
            }
            Written::Case(scrutinee, arms) => self.case(scrutinee, arms, span, expected),
            Written::Let(bindings, body) => ExprKind::Let(
                self.bindings(bindings, false),
                Box::new(self.check(body, expected)),
            ),
            Written::Lambda(parameters, body) => {
                let (parameters, body) = self.clause(parameters, body, expected);
                ExprKind::Lambda(parameters, Box::new(body))
            }
            Written::Do(statements, last) => {
                self.structure(IO, 1, span, expected, |checker, result| {
                    let statements = statements
                        .iter()
                        .map(|statement| checker.statement(statement))
                        .collect();
                    let reason = if checker.is_unknown(result[0].ty) {
                        Reason::Statement
                    } else {
                        result[0].reason
                    };
                    let ty = checker.types().apply(IO, &[result[0].ty]);
                    ExprKind::Do(
                        statements,
                        Box::new(checker.check(last, Expected { ty, reason })),
                    )
                })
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
        value: &syntax::Expr,
        written: &syntax::TypeExpr,
        span: Span,
    ) -> (ExprKind, Type) {
        let Scheme { parameters, body } = self.signature(written);
        let (ty, errors) = (
            self.types().forall(&parameters, body),
            self.report.errors.len(),
        );
        let value = self.check(
            value,
            Expected {
                ty,
                reason: Reason::Annotation(written.span),
            },
        );
        // Hardly anything has every type, so `(x : xs)` was meant as a list.
        if matches!(written.kind, syntax::TypeKind::Variable(_))
            && !parameters.is_empty()
            && self.report.errors.len() > errors
        {
            self.report.errors.truncate(errors);
            self.error(
                Diagnostic::error("a single `:` gives a type", span)
                    .hint("write `x :: xs` to put `x` in front of a list"),
            );
        }
        (value.kind, ty)
    }

    /// Checks one of several expressions that share a type. The one that settles it is the reason for the others.
    fn check_next(
        &mut self,
        expr: &syntax::Expr,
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

    fn polymorphic(
        &mut self,
        expr: &syntax::Expr,
        scheme: &Scheme,
        expected: Expected,
    ) -> ExprKind {
        self.types().enter();
        let (parameters, ty) = self.skolemise(scheme, expr.span);
        let body = self.check(expr, Expected { ty, ..expected });
        self.types().leave();
        ExprKind::Generalise(parameters, Box::new(body))
    }

    /// Checks something built by `constructor`, whose parts `inner` checks. If the expected type is of another kind,
    /// the parts come first, so that the message can show the whole type found.
    pub fn structure<T>(
        &mut self,
        constructor: Constructor,
        arity: usize,
        span: Span,
        expected: Expected,
        inner: impl FnOnce(&mut Self, &[Expected]) -> T,
    ) -> T {
        let known = self
            .program
            .types
            .arguments_of(expected.ty, constructor)
            .filter(|known| known.len() == arity);
        let (parts, pending) = match (known, self.shape(expected.ty)) {
            (Some(known), _) => (known.to_vec(), None),
            (None, Shape::Error) => (vec![Type::ERROR; arity], None),
            (None, _) => {
                let parts = self.variables(arity);
                let found = self.types().apply(constructor, &parts);
                (
                    parts,
                    self.types()
                        .unify(expected.ty, found)
                        .is_err()
                        .then_some(found),
                )
            }
        };
        let reason = if pending.is_some() {
            Reason::None
        } else {
            expected.reason
        };
        let result = inner(
            self,
            &parts
                .into_iter()
                .map(|ty| Expected { ty, reason })
                .collect::<Vec<_>>(),
        );
        pending
            .into_iter()
            .for_each(|found| self.require(expected, found, span));
        result
    }

    fn case(
        &mut self,
        scrutinee: &syntax::Expr,
        arms: &[syntax::Arm],
        span: Span,
        mut expected: Expected,
    ) -> ExprKind {
        let faults = self.faults;
        let scrutinee = self.infer(scrutinee);
        let mut matched = Expected {
            ty: scrutinee.ty,
            reason: Reason::Scrutinee(scrutinee.span),
        };
        let patterns = arms.iter().map(|arm| {
            let was_unknown = self.is_unknown(matched.ty);
            let pattern = self.pattern(&arm.pattern, matched);
            if was_unknown {
                matched.reason = Reason::Earlier(pattern.span, "pattern");
            }
            pattern
        });
        let patterns: Vec<Pattern> = patterns.collect();
        let rows: Vec<&[Pattern]> = patterns.iter().map(std::slice::from_ref).collect();
        self.warn_of_coverage(
            &rows,
            Span {
                end: scrutinee.span.end,
                ..span
            },
            faults,
        );
        let arms = patterns.into_iter().zip(arms).map(|(pattern, arm)| Arm {
            pattern,
            body: self.check_next(&arm.body, &mut expected, "branch"),
        });
        ExprKind::Case(Box::new(scrutinee), arms.collect())
    }

    fn statement(&mut self, statement: &syntax::Statement) -> Statement {
        let (faults, result) = (self.faults, self.types().variable());
        let ty = self.types().apply(IO, &[result]);
        let action = self.check(
            &statement.action,
            Expected {
                ty,
                reason: Reason::Statement,
            },
        );
        let ty = if self.faults > faults && self.is_unknown(result) {
            Type::ERROR
        } else {
            result
        };
        let expected = Expected {
            ty,
            reason: Reason::Scrutinee(action.span),
        };
        Statement {
            pattern: self
                .parameters(statement.pattern.as_slice(), &[expected])
                .pop(),
            action,
        }
    }

    /// Checks the arguments in rounds, each of as many as the function's type is then known to take.
    fn application(
        &mut self,
        head: &syntax::Expr,
        written: &[syntax::Expr],
        span: Span,
        expected: Option<Expected>,
    ) -> Expr {
        let function = self.infer(head);
        let (mut ty, mut arguments) = (function.ty, Vec::with_capacity(written.len()));
        let mut unmet = expected;
        while let Some(next) = written.get(arguments.len()) {
            let (first, result) = self.as_function(ty).unwrap_or_else(|| {
                self.too_many_arguments(&function, arguments.len(), next.span);
                (Type::ERROR, Type::ERROR)
            });
            let mut parameters = vec![self.program.types.resolve(first)];
            ty = result;
            while let Some((parameter, result)) = self
                .program
                .arrow(ty)
                .filter(|_| arguments.len() + parameters.len() < written.len())
            {
                parameters.push(self.program.types.resolve(parameter));
                ty = result;
            }
            let outer = expected.filter(|_| arguments.len() + parameters.len() == written.len());
            let round = &written[arguments.len()..];
            let reasons = self.argument_reasons(head, function.ty, &parameters, round, ty, outer);
            if outer.is_some_and(|outer| self.types().unify(outer.ty, ty).is_ok()) {
                unmet = None;
            }
            // `++` for `<>`, or the reverse, is one mistake however many operands the chain has.
            let joins = matches!(
                head.kind,
                Written::Operator(Operator::Append | Operator::Join)
            );
            let (faults, excused) = (
                self.faults,
                outer.is_some_and(|outer| *self.shape(outer.ty) == Shape::Error),
            );
            for ((argument, ty), reason) in round.iter().zip(parameters).zip(reasons) {
                let ty = if joins && (excused || self.faults > faults) {
                    Type::ERROR
                } else {
                    ty
                };
                arguments.push(self.check(argument, Expected { ty, reason }));
            }
            if self.faults > faults && (unmet.is_some() || self.is_unknown(ty)) {
                ty = Type::ERROR;
            }
        }
        unmet
            .into_iter()
            .for_each(|expected| self.require(expected, ty, span));
        Expr {
            kind: ExprKind::Apply(Box::new(function), arguments),
            ty,
            span,
        }
    }

    /// Why each argument must have its type. Where the function takes anything, the reason lies elsewhere: in what is
    /// expected of its result, as for the branches of `if`, or in the argument before.
    fn argument_reasons(
        &self,
        head: &syntax::Expr,
        function: Type,
        parameters: &[Type],
        arguments: &[syntax::Expr],
        result: Type,
        outer: Option<Expected>,
    ) -> Vec<Reason> {
        let outer = outer.filter(|outer| !self.is_unknown(outer.ty));
        let operator = if let Written::Operator(operator) = head.kind {
            Some(operator)
        } else {
            None
        };
        let reason = |(index, &parameter): (usize, &Type)| match (self.shape(parameter), outer) {
            (Shape::Variable(None), Some(outer))
                if parameter == self.program.types.resolve(result) =>
            {
                outer.reason
            }
            (Shape::Variable(_), None) if index > 0 && parameters[index - 1] == parameter => {
                Reason::Earlier(
                    arguments[index - 1].span,
                    if operator.is_some() {
                        "operand"
                    } else {
                        "argument"
                    },
                )
            }
            _ => Reason::Argument {
                function: head.span,
                ty: function,
                operator,
            },
        };
        parameters.iter().enumerate().map(reason).collect()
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
        if *self.shape(scheme.body) == Shape::Error {
            self.fault();
        }
        let (ty, arguments) = self.instantiate(&scheme, span);
        (ExprKind::Variable(binder, arguments), ty)
    }

    pub fn constructor(&mut self, variant: VariantId, span: Span) -> (ExprKind, Type) {
        let scheme = self.program.variant(variant).scheme.clone();
        (
            ExprKind::Constructor(variant),
            self.instantiate(&scheme, span).0,
        )
    }

    fn operator(&mut self, operator: Operator, span: Span) -> (ExprKind, Type) {
        use Operator::*;
        let operand = match operator {
            Cons => return self.constructor(CONS, span),
            Append => return self.variable(self.program.prelude[&Symbol::from("_append")], span),
            Bind | Then => {
                let results = self.variables(2);
                let [first, second] =
                    [results[0], results[1]].map(|result| self.types().apply(IO, &[result]));
                let rest = if operator == Bind {
                    self.function(&results[..1], second)
                } else {
                    second
                };
                return (
                    ExprKind::Operator(operator),
                    self.function(&[first, rest], second),
                );
            }
            Or | And => self.simple(BOOL),
            Join => self.simple(STRING),
            Remainder => self.simple(INT),
            Add | Subtract | Multiply | Divide | Negate => self.types().overloaded(NUMBER),
            Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => {
                let (operand, result) = (self.types().overloaded(ORDERED), self.simple(BOOL));
                return (
                    ExprKind::Operator(operator),
                    self.function(&[operand, operand], result),
                );
            }
        };
        (
            ExprKind::Operator(operator),
            self.function(
                &[operand, operand][usize::from(operator == Negate)..],
                operand,
            ),
        )
    }
}
