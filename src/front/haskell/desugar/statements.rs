//! `do` blocks and list comprehensions.
//!
//! ```text
//! do e; rest          e >> do rest
//! do p <- e; rest     e >>= \x -> case x of p -> do rest; _ -> fail ".."
//!
//! [e | ] ++ tail            e : tail
//! [e | b, rest] ++ tail     if b then [e | rest] ++ tail else tail
//! [e | p <- l, rest] ++ tail
//!     let go []       = tail
//!         go (p : xs) = [e | rest] ++ go xs
//!         go (_ : xs) = go xs
//!     in go l
//! ```
//!
//! The arm for `_` is there only if `p` can fail, so other blocks need no `MonadFail`. No `++` is
//! ever called: it only names the tail that each step is given.

use super::bindings::Bound;
use super::{Desugarer, nodes};
use crate::front::functional::builtins::{CONS, NIL, Primitive};
use crate::front::functional::tree::{Binder, Clause, Expr, ExprKind, Pattern, PatternKind};
use crate::front::haskell::syntax::tree::{self as syntax, Statement};
use crate::front::source::Span;

/// A statement whose names are resolved.
enum Step {
    Expr(Expr),
    Bind(Pattern, Expr),
    Let(Bound),
}

/// What follows the elements that a part of a comprehension gives.
#[derive(Clone, Copy)]
enum Tail {
    Nothing,
    /// The call of a generator's function on the rest of its list.
    Next {
        go: Binder,
        rest: Binder,
    },
}

impl Tail {
    fn expr(self, span: Span) -> Expr {
        match self {
            Tail::Nothing => nodes::expr(ExprKind::Constructor(NIL), span),
            Tail::Next { go, rest } => {
                nodes::apply(nodes::variable(go), vec![nodes::variable(rest)], span)
            }
        }
    }
}

impl Desugarer<'_> {
    /// Resolves statements from first to last, and then the expression that sees all their names.
    fn steps(&mut self, statements: &[Statement], last: &syntax::Expr) -> (Vec<Step>, Expr) {
        let mark = self.mark();
        let mut steps = Vec::with_capacity(statements.len());
        for statement in statements {
            steps.push(match statement {
                Statement::Expr(expr) => Step::Expr(self.expr(expr)),
                Statement::Let(bindings) => Step::Let(self.local_bindings(bindings)),
                Statement::Bind(pattern, value) => {
                    let value = self.expr(value);
                    Step::Bind(self.whole_pattern(pattern), value)
                }
            });
        }
        let last = self.expr(last);
        self.restore(mark);
        (steps, last)
    }

    pub(super) fn do_block(&mut self, statements: &[Statement], last: &syntax::Expr) -> Expr {
        let (steps, mut rest) = self.steps(statements, last);
        // Each call is placed at its own statement, so that is where a message about it points.
        for step in steps.into_iter().rev() {
            rest = match step {
                Step::Expr(action) => {
                    let span = action.span;
                    self.call(">>", vec![action, rest], span)
                }
                Step::Bind(pattern, action) => {
                    let span = pattern.span.to(action.span);
                    let continuation = self.continuation(pattern, rest);
                    self.call(">>=", vec![action, continuation], span)
                }
                Step::Let(bound) => {
                    let span = rest.span;
                    bound.around(rest, span)
                }
            };
        }
        rest
    }

    fn continuation(&mut self, pattern: Pattern, rest: Expr) -> Expr {
        let span = pattern.span;
        let can_fail = !self.is_irrefutable(&pattern);
        let mut clauses = vec![Clause {
            patterns: vec![pattern],
            body: rest,
        }];
        if can_fail {
            let place = self.sources.extent(span);
            let message = format!("Pattern match failure in do expression at {place}");
            let message = self.string(&message, span);
            clauses.push(Clause {
                patterns: vec![nodes::wildcard(span)],
                body: self.call("fail", vec![message], span),
            });
        }
        let (parameters, body) = self.abstraction(clauses, "lambda", span);
        nodes::lambda(parameters, body, span)
    }

    pub(super) fn comprehension(
        &mut self,
        element: &syntax::Expr,
        qualifiers: &[Statement],
        span: Span,
    ) -> Expr {
        let (steps, element) = self.steps(qualifiers, element);
        self.qualified(&mut steps.into_iter(), element, Tail::Nothing, span)
    }

    /// `[element | steps] ++ tail`
    fn qualified(
        &mut self,
        steps: &mut std::vec::IntoIter<Step>,
        element: Expr,
        tail: Tail,
        span: Span,
    ) -> Expr {
        match steps.next() {
            None => {
                let cons = nodes::expr(ExprKind::Constructor(CONS), span);
                nodes::apply(cons, vec![element, tail.expr(span)], span)
            }
            Some(Step::Expr(test)) => {
                let inner = self.qualified(steps, element, tail, span);
                nodes::primitive(Primitive::If, vec![test, inner, tail.expr(span)], span)
            }
            Some(Step::Let(bound)) => {
                bound.around(self.qualified(steps, element, tail, span), span)
            }
            Some(Step::Bind(pattern, list)) => {
                let (go, rest) = (self.fresh("go", span), self.fresh("rest", pattern.span));
                let inner = self.qualified(steps, element, Tail::Next { go, rest }, span);
                let place = pattern.span;
                let can_fail = !self.is_irrefutable(&pattern);
                let empty = nodes::pattern(PatternKind::Constructor(NIL, Vec::new()), place);
                let mut arms = vec![(empty, tail.expr(span)), (cell(pattern, rest), inner)];
                if can_fail {
                    let rest = self.fresh("rest", place);
                    let skip = Tail::Next { go, rest }.expr(span);
                    arms.push((cell(nodes::wildcard(place), rest), skip));
                }
                let source = self.fresh("source", place);
                let body = nodes::case(nodes::variable(source), arms, "list comprehension", span);
                let definition = nodes::helper(go, vec![nodes::binding(source)], body);
                let start = nodes::apply(nodes::variable(go), vec![list], span);
                nodes::let_in(vec![definition], start, span)
            }
        }
    }
}

/// `head : rest`
fn cell(head: Pattern, rest: Binder) -> Pattern {
    let span = head.span;
    let kind = PatternKind::Constructor(CONS, vec![head, nodes::binding(rest)]);
    nodes::pattern(kind, span)
}
