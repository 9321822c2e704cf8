//! The typing rules of operators, assignment and control flow.

use super::Checker;
use super::errors::Because;
use super::needs::Need;
use crate::front::diagnostic::Diagnostic;
use crate::front::source::Span;
use crate::front::tiger::library::{CHAR, FLOAT, INT, NIL, STRING, TUPLE};
use crate::front::tiger::syntax::{
    Comparison, Declaration, Expr, ExprKind, Literal, Name, Operator,
};
use crate::front::tiger::typed::{Kind, Role, Term};
use crate::front::types::Type;

/// A term without its place.
pub type Typed = (Kind, Type);

/// What stands for an expression that could not be checked.
pub const WRONG: Typed = (Kind::Nil, Type::ERROR);

impl Checker<'_> {
    pub(super) fn check(&mut self, expr: &Expr, expected: Type, because: Because) -> Term {
        let mut term = self.infer(expr, Some(expected));
        self.expect(&mut term, expected, because);
        term
    }

    /// Gives the type that the term has in common with `expected`.
    pub(super) fn expect(&mut self, term: &mut Term, expected: Type, because: Because) -> Type {
        let common = self.agree(expected, term.ty, term.last().span, because);
        self.give_type(term, common);
        common
    }

    /// `wanted` only chooses among overloaded functions that are used as values.
    pub(super) fn infer(&mut self, expr: &Expr, wanted: Option<Type>) -> Term {
        let first = self.assignments.len();
        let (kind, ty) = self.rule(expr, wanted);
        self.mentioned.push((ty, expr.span));
        Term {
            kind,
            ty,
            span: expr.span,
            assignments: first..self.assignments.len(),
        }
    }

    fn rule(&mut self, expr: &Expr, wanted: Option<Type>) -> Typed {
        match &expr.kind {
            ExprKind::Literal(literal) => (Kind::Literal(literal.clone()), self.literal(literal)),
            ExprKind::Nil if self.is_implicit => {
                let record = self.types.variable();
                (Kind::Nil, self.require(record, Need::Record, expr.span))
            }
            ExprKind::Nil => (Kind::Nil, self.simple(NIL)),
            ExprKind::Name(name) => self.use_of(*name, wanted),
            ExprKind::Field(record, name) => self.field(record, *name),
            ExprKind::Component(tuple, position) => {
                let (tuple, ty) = self.operand(tuple, Need::Component(*position));
                (
                    Kind::Component(tuple, position.saturating_sub(1) as usize),
                    ty,
                )
            }
            ExprKind::Subscript(array, index) => {
                let (array, ty) = self.operand(array, Need::Array);
                (Kind::Subscript(array, self.integer(index, "an index")), ty)
            }
            ExprKind::Instantiate(function, arguments) => {
                self.instantiation(function, arguments, wanted)
            }
            ExprKind::Call(callee, arguments) => self.call(callee, arguments, expr.span),
            ExprKind::Negate(operand) => {
                let (operand, ty) = self.operand(operand, Need::Number("-"));
                (Kind::Negate(operand), ty)
            }
            ExprKind::Binary {
                operator,
                at,
                left,
                right,
            } => self.binary(*operator, *at, left, right),
            ExprKind::Record(constructor, fields) => self.record(constructor, fields, expr.span),
            ExprKind::Array {
                constructor,
                size,
                initial,
            } => self.array(constructor, size, initial),
            ExprKind::Tuple(components) => self.components(components, wanted, expr.span),
            ExprKind::Sequence(items) => self.sequence(items, wanted),
            ExprKind::Assign(target, value) => self.assignment(target, value),
            ExprKind::If {
                condition,
                then,
                otherwise,
            } => self.conditional(condition, then, otherwise.as_deref(), wanted),
            ExprKind::While { condition, body } => {
                let outer = self.loop_depth.replace(self.depth);
                let (condition, body) = (
                    self.integer(condition, "a condition"),
                    self.statement(body, "the body of `while`"),
                );
                self.loop_depth = outer;
                (Kind::While { condition, body }, self.simple(TUPLE))
            }
            ExprKind::For {
                counter,
                low,
                high,
                body,
            } => self.counted_loop(*counter, low, high, body),
            ExprKind::Break => self.leave_loop(expr.span),
            ExprKind::Let(declarations, body) => self.block(declarations, body, wanted),
        }
    }

    fn literal(&mut self, literal: &Literal) -> Type {
        self.simple(match literal {
            Literal::Int(_) => INT,
            Literal::Float(_) => FLOAT,
            Literal::Char(_) => CHAR,
            Literal::String(_) => STRING,
        })
    }

    pub(super) fn integer(&mut self, expr: &Expr, what: &'static str) -> Box<Term> {
        let int = self.simple(INT);
        Box::new(self.check(expr, int, Because::Integer(what)))
    }

    fn statement(&mut self, expr: &Expr, what: &'static str) -> Box<Term> {
        let unit = self.simple(TUPLE);
        Box::new(self.check(expr, unit, Because::Statement(what)))
    }

    fn operand(&mut self, expr: &Expr, need: Need) -> (Box<Term>, Type) {
        let term = self.infer(expr, None);
        let subject = self.known(&term, None);
        (Box::new(term), self.require(subject, need, expr.span))
    }

    fn binary(&mut self, operator: Operator, at: Span, left: &Expr, right: &Expr) -> Typed {
        let (left, right, ty) = match operator {
            Operator::And | Operator::Or => {
                let what = if operator == Operator::And {
                    "an operand of `&`"
                } else {
                    "an operand of `|`"
                };
                (
                    self.integer(left, what),
                    self.integer(right, what),
                    self.simple(INT),
                )
            }
            Operator::Arithmetic(_) => {
                let (left, ty) = self.operand(left, Need::Number(operator.text()));
                let right = Box::new(self.infer(right, None));
                let is_settled = self.types.unify(ty, right.ty).is_ok();
                let other = if is_settled {
                    ty
                } else {
                    self.require(right.ty, Need::Number(operator.text()), right.span)
                };
                let ty = if self.is_error(other) {
                    ty
                } else {
                    self.agree(ty, other, right.span, Because::Of(&left))
                };
                (left, right, ty)
            }
            Operator::Comparison(comparison) => {
                let (left, right) = self.compared(comparison, left, right);
                (Box::new(left), Box::new(right), self.simple(INT))
            }
        };
        (
            Kind::Binary {
                operator,
                at,
                left,
                right,
            },
            ty,
        )
    }

    fn compared(&mut self, comparison: Comparison, left: &Expr, right: &Expr) -> (Term, Term) {
        let (mut left, mut right) = (self.infer(left, None), self.infer(right, None));
        let ty = self.expect(&mut right, left.ty, Because::Of(&left));
        self.give_type(&mut left, ty);
        let is_told =
            self.is_error(ty) || self.is_implicit && !matches!(right.last().kind, Kind::Nil);
        let ty = if is_told { ty } else { self.known(&left, None) };
        let operator = Operator::Comparison(comparison).text();
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        self.require(
            ty,
            if is_equality {
                Need::Equality(operator)
            } else {
                Need::Order(operator)
            },
            left.span,
        );
        (left, right)
    }

    fn components(&mut self, components: &[Expr], wanted: Option<Type>, span: Span) -> Typed {
        self.within_limit(components.len(), span);
        let wanted = wanted.map(|ty| self.types.children(ty)).unwrap_or_default();
        let terms = components
            .iter()
            .enumerate()
            .map(|(index, expr)| self.infer(expr, wanted.get(index).copied()));
        let terms: Vec<Term> = terms.collect();
        let ty = self.tuple(&terms.iter().map(|term| term.ty).collect::<Vec<_>>());
        (Kind::Tuple(terms), ty)
    }

    fn sequence(&mut self, items: &[Expr], wanted: Option<Type>) -> Typed {
        let Some((last, earlier)) = items.split_last() else {
            return (Kind::Sequence(vec![]), self.simple(TUPLE));
        };
        let mut terms = Vec::with_capacity(items.len());
        for item in earlier {
            terms.push(self.infer(item, None));
            self.discard(item);
        }
        let last = self.infer(last, wanted);
        let ty = last.ty;
        terms.push(last);
        (Kind::Sequence(terms), ty)
    }

    /// Warns of each comparison that gives `expr` its value, which nothing uses.
    fn discard(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Binary {
                operator: Operator::Comparison(comparison),
                at,
                left,
                ..
            } => {
                self.report
                    .add(discarded_comparison(*comparison, *at, left));
            }
            // The left operand of `&` or `|` is used: it decides whether the right one runs.
            ExprKind::Binary {
                operator: Operator::And | Operator::Or,
                right,
                ..
            } => self.discard(right),
            ExprKind::If {
                then,
                otherwise: Some(otherwise),
                ..
            } => {
                self.discard(then);
                self.discard(otherwise);
            }
            ExprKind::Sequence(items) if let Some(last) = items.last() => self.discard(last),
            ExprKind::Let(_, body) => self.discard(body),
            _ => {}
        }
    }

    fn assignment(&mut self, target: &Expr, value: &Expr) -> Typed {
        let mut place = self.infer(target, None);
        let refusal = |title: &str| Some(Diagnostic::error(title, target.span));
        let error = match (&target.kind, &place.kind) {
            _ if self.is_error(place.ty) => None,
            (ExprKind::Field(..) | ExprKind::Subscript(..), _) => None,
            (ExprKind::Name(name), &Kind::Name(id))
                if matches!(self.bindings[id].role, Role::Counter) =>
            {
                let error = Diagnostic::error(
                    format!("the loop variable `{name}` cannot be assigned"),
                    name.span,
                );
                Some(error.also(self.bindings[id].name.span, "only the loop changes it"))
            }
            (_, &Kind::Name(id))
                if matches!(self.bindings[id].role, Role::Variable | Role::Parameter) =>
            {
                self.bindings[id].is_assigned = true;
                self.assignments.push(id);
                None
            }
            (ExprKind::Name(name), _) => {
                refusal(&format!("the function `{name}` cannot be assigned"))
            }
            (ExprKind::Component(..), _) => refusal("a component of a tuple cannot be assigned")
                .map(|error| error.hint("a tuple is a value: assign a whole new one")),
            _ => refusal("only a variable, a field or an element can be assigned"),
        };
        if let Some(error) = error {
            place.ty = self.fail(error);
        }
        let value = self.check(value, place.ty, Because::Of(&place));
        (
            Kind::Assign(Box::new(place), Box::new(value)),
            self.simple(TUPLE),
        )
    }

    fn conditional(
        &mut self,
        condition: &Expr,
        then: &Expr,
        otherwise: Option<&Expr>,
        wanted: Option<Type>,
    ) -> Typed {
        let condition = self.integer(condition, "a condition");
        let Some(otherwise) = otherwise else {
            let then = self.statement(then, "an `if` without `else`");
            let ty = if self.is_unit(then.ty) {
                then.ty
            } else {
                Type::ERROR
            };
            return (
                Kind::If {
                    condition,
                    then,
                    otherwise: None,
                },
                ty,
            );
        };
        let mut then = Box::new(self.infer(then, wanted));
        let mut otherwise = Box::new(self.infer(otherwise, wanted.or(Some(then.ty))));
        let ty = self.expect(&mut otherwise, then.ty, Because::Branch(&then));
        self.give_type(&mut then, ty);
        (
            Kind::If {
                condition,
                then,
                otherwise: Some(otherwise),
            },
            ty,
        )
    }

    fn counted_loop(&mut self, counter: Name, low: &Expr, high: &Expr, body: &Expr) -> Typed {
        let (low, high) = (
            self.integer(low, "a bound of `for`"),
            self.integer(high, "a bound of `for`"),
        );
        let (mark, outer, int) = (
            self.values.mark(),
            self.loop_depth.replace(self.depth),
            self.simple(INT),
        );
        let counter = self.bind(counter, int, Role::Counter);
        let body = self.statement(body, "the body of `for`");
        self.values.restore(mark);
        self.loop_depth = outer;
        (
            Kind::For {
                counter,
                low,
                high,
                body,
            },
            self.simple(TUPLE),
        )
    }

    fn leave_loop(&mut self, span: Span) -> Typed {
        if self.loop_depth != Some(self.depth) {
            let mut error = Diagnostic::error("`break` stands outside a loop", span);
            if self.loop_depth.is_some() {
                error = error.note("It cannot end a loop around the function that holds it.");
            }
            self.fail(error);
        }
        (Kind::Break, self.simple(TUPLE))
    }

    fn block(&mut self, declarations: &[Declaration], body: &Expr, wanted: Option<Type>) -> Typed {
        let (values, type_names, fields) = (
            self.values.mark(),
            self.type_names.mark(),
            self.fields.mark(),
        );
        let definitions = declarations
            .iter()
            .filter_map(|declaration| self.definition(declaration))
            .collect();
        let body = self.infer(body, wanted);
        self.values.restore(values);
        self.type_names.restore(type_names);
        self.fields.restore(fields);
        let ty = body.ty;
        (Kind::Let(definitions, Box::new(body)), ty)
    }
}

fn discarded_comparison(comparison: Comparison, at: Span, left: &Expr) -> Diagnostic {
    let warning = Diagnostic::warning("the result of this comparison is not used", at);
    let is_assignable = matches!(
        left.kind,
        ExprKind::Name(_) | ExprKind::Field(..) | ExprKind::Subscript(..)
    );
    if comparison == Comparison::Equal && is_assignable {
        warning.hint("`=` compares; write `:=` to assign")
    } else {
        warning.hint("remove it, or make it the condition of an `if`")
    }
}
