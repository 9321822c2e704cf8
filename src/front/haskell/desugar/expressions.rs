//! Expressions: each form goes to its translation, and the small ones are here.

use super::{Desugarer, nodes};
use crate::front::functional::builtins::Primitive;
use crate::front::functional::tree::{Clause, Definition, Expr, ExprKind, MULTI_WAY_IF};
use crate::front::haskell::syntax::tree::{self as syntax, ExprKind as Written};
use crate::front::source::Span;

impl Desugarer<'_> {
    pub(super) fn expr(&mut self, written: &syntax::Expr) -> Expr {
        let span = written.span;
        match &written.kind {
            Written::Variable(path) | Written::Constructor(path) => self.variable(*path),
            Written::Literal(literal) => self.literal(*literal, span),
            Written::Apply(function, arguments) => {
                nodes::apply(self.expr(function), self.exprs(arguments), span)
            }
            Written::TypeApply(function, arguments) => {
                let function = Box::new(self.expr(function));
                nodes::expr(ExprKind::TypeApply(function, self.types(arguments)), span)
            }
            Written::Operators(chain) => self.chain(chain, span),
            Written::LeftSection(chain, operator) => self.left_section(chain, *operator, span),
            Written::RightSection(operator, chain) => self.right_section(*operator, chain, span),
            Written::Lambda(parameters, body) => self.lambda(parameters, body, span),
            Written::LambdaCase(arms) => {
                let argument = self.fresh("argument", span);
                let body = self.case(nodes::variable(argument), arms, span);
                nodes::lambda(vec![nodes::binding(argument)], body, span)
            }
            Written::Let(bindings, body) => self.scoped(|this| {
                let bound = this.local_bindings(bindings);
                bound.around(this.expr(body), span)
            }),
            Written::If(parts) => nodes::primitive(Primitive::If, self.exprs(&parts[..]), span),
            Written::MultiWayIf(alternatives) => {
                let clause = Clause {
                    patterns: Vec::new(),
                    body: self.alternatives(alternatives),
                };
                nodes::matching(Vec::new(), vec![clause], MULTI_WAY_IF, span)
            }
            Written::Case(scrutinee, arms) => {
                let scrutinee = self.expr(scrutinee);
                self.case(scrutinee, arms, span)
            }
            Written::Do(statements, last) => self.do_block(statements, last),
            Written::Tuple(parts) => nodes::expr(ExprKind::Tuple(self.exprs(parts)), span),
            Written::TupleSection(parts) => self.tuple_section(parts, span),
            Written::List(elements) => nodes::expr(ExprKind::List(self.exprs(elements)), span),
            Written::Range(range) => self.range(range, span),
            Written::Comprehension(element, qualifiers) => {
                self.comprehension(element, qualifiers, span)
            }
            Written::Construct(constructor, fields) => self.construct(*constructor, fields, span),
            Written::Update(record, fields) => self.update(record, fields, span),
            Written::Annotated(inner, ty) => self.scoped(|this| {
                let signature = Box::new(this.signature_over_body(ty));
                let inner = Box::new(this.expr(inner));
                nodes::expr(ExprKind::Annotated(inner, signature), span)
            }),
        }
    }

    fn exprs(&mut self, written: &[syntax::Expr]) -> Vec<Expr> {
        written.iter().map(|expr| self.expr(expr)).collect()
    }

    fn lambda(&mut self, parameters: &[syntax::Pattern], body: &syntax::Expr, span: Span) -> Expr {
        let clause = self.scoped(|this| Clause {
            patterns: this.patterns(parameters),
            body: this.expr(body),
        });
        let (parameters, body) = self.abstraction(vec![clause], "lambda", span);
        nodes::lambda(parameters, body, span)
    }

    fn case(&mut self, scrutinee: Expr, arms: &[syntax::Arm], span: Span) -> Expr {
        let mut clauses = Vec::with_capacity(arms.len());
        for arm in arms {
            clauses.push(self.clause(std::slice::from_ref(&arm.pattern), &arm.body));
        }
        if clauses.is_empty() {
            // A `case` without arms evaluates its scrutinee before it fails.
            let whole = self.fresh("scrutinee", span);
            let failure = nodes::matching(vec![nodes::variable(whole)], clauses, "case", span);
            let arm = (nodes::strict(nodes::binding(whole)), failure);
            return nodes::case(scrutinee, vec![arm], "case", span);
        }
        nodes::matching(vec![scrutinee], clauses, "case", span)
    }

    /// `(, e)` is `let y = e in \x -> (x, y)`.
    fn tuple_section(&mut self, written: &[Option<syntax::Expr>], span: Span) -> Expr {
        let (mut shared, mut parameters) = (Vec::new(), Vec::new());
        let mut parts = Vec::with_capacity(written.len());
        for part in written {
            match part {
                Some(part) => {
                    let part = self.expr(part);
                    parts.push(self.shared(part, &mut shared));
                }
                None => {
                    let parameter = self.fresh("part", span);
                    parameters.push(nodes::binding(parameter));
                    parts.push(nodes::variable(parameter));
                }
            }
        }
        let tuple = nodes::expr(ExprKind::Tuple(parts), span);
        nodes::let_in(shared, nodes::lambda(parameters, tuple, span), span)
    }

    /// An expression for `value` that repeats no work if it stands under a lambda. It may need a
    /// definition outside that lambda, which is added to `definitions`.
    pub(super) fn shared(&mut self, value: Expr, definitions: &mut Vec<Definition>) -> Expr {
        let is_atomic = matches!(
            value.kind,
            ExprKind::Error
                | ExprKind::Variable(_)
                | ExprKind::Constructor(_)
                | ExprKind::Literal(_)
                | ExprKind::Number { .. }
                | ExprKind::Lambda(..)
        );
        if is_atomic {
            return value;
        }
        let binder = self.fresh("shared", value.span);
        definitions.push(nodes::helper(binder, Vec::new(), value));
        nodes::variable(binder)
    }

    fn range(&mut self, range: &syntax::Range, span: Span) -> Expr {
        let function = match (&range.then, &range.to) {
            (None, None) => "enumFrom",
            (Some(_), None) => "enumFromThen",
            (None, Some(_)) => "enumFromTo",
            (Some(_), Some(_)) => "enumFromThenTo",
        };
        let mut arguments = vec![self.expr(&range.from)];
        for bound in [&range.then, &range.to].into_iter().flatten() {
            arguments.push(self.expr(bound));
        }
        self.call(function, arguments, span)
    }
}
