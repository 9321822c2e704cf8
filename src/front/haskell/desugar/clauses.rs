//! Clauses with their guards and `where`s, and the functions that are made of them.
//!
//! ```text
//! f []       = a             f list = match list with
//! f (x : xs)                   []     -> a
//!   | p y    = b               x : xs -> let y = c in guarded (p y -> b)
//!   where y  = c
//! ```

use super::{Desugarer, nodes};
use crate::front::functional::builtins::TRUE;
use crate::front::functional::tree::{
    Alternative, Clause, Expr, ExprKind, Guard, Pattern, PatternKind,
};
use crate::front::haskell::syntax::tree::{self as syntax, Statement};
use crate::front::source::Span;

/// Whether a clause's body can pass the turn to the next clause.
fn is_guarded(body: &Expr) -> bool {
    match &body.kind {
        ExprKind::Guarded(_) => true,
        ExprKind::Let(_, inner) => is_guarded(inner),
        _ => false,
    }
}

/// Whether a pattern takes any value without looking at it.
pub fn is_plain(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Wildcard | PatternKind::Variable(_) => true,
        PatternKind::Annotated(inner, ..) => is_plain(inner),
        _ => false,
    }
}

impl Desugarer<'_> {
    /// The parameters and the body of a function.
    pub(super) fn function(&mut self, function: &syntax::Function) -> (Vec<Pattern>, Expr) {
        let mut span = function.clauses[0].span;
        let mut clauses = Vec::with_capacity(function.clauses.len());
        for clause in &function.clauses {
            span = span.to(clause.span);
            clauses.push(self.clause(&clause.parameters, &clause.body));
        }
        self.abstraction(clauses, &format!("function {}", function.name), span)
    }

    /// Parameters that cannot fail, and a body that tries the clauses on them.
    pub(super) fn abstraction(
        &mut self,
        mut clauses: Vec<Clause>,
        failure: &str,
        span: Span,
    ) -> (Vec<Pattern>, Expr) {
        if let [only] = &clauses[..]
            && only.patterns.iter().all(is_plain)
            && !is_guarded(&only.body)
        {
            let only = clauses.remove(0);
            return (only.patterns, only.body);
        }
        let (mut parameters, mut scrutinees) = (Vec::new(), Vec::new());
        for (column, first) in clauses[0].patterns.iter().enumerate() {
            // A name from the source makes the IR easier to read.
            let name = clauses
                .iter()
                .find_map(|it| match it.patterns[column].kind {
                    PatternKind::Variable(binder) | PatternKind::As(binder, _) => Some(binder.name),
                    _ => None,
                });
            let text = name.as_ref().map_or("argument", |name| &name.text);
            let parameter = self.fresh(text, first.span);
            parameters.push(nodes::binding(parameter));
            scrutinees.push(nodes::variable(parameter));
        }
        let body = nodes::matching(scrutinees, clauses, failure, span);
        (parameters, body)
    }

    pub(super) fn clause(&mut self, parameters: &[syntax::Pattern], body: &syntax::Body) -> Clause {
        self.scoped(|this| {
            let patterns = this.patterns(parameters);
            let bound = this.local_bindings(&body.bindings);
            let body = this.alternatives(&body.alternatives);
            let span = body.span;
            let body = bound.around(body, span);
            Clause { patterns, body }
        })
    }

    /// What follows a `=`, as an expression that may stand anywhere.
    pub(super) fn right_hand_side(&mut self, body: &syntax::Body, failure: &str) -> Expr {
        let clause = self.clause(&[], body);
        let span = clause.body.span;
        self.abstraction(vec![clause], failure, span).1
    }

    /// A plain expression if there is one alternative and it always holds, and else `Guarded`.
    pub(super) fn alternatives(&mut self, written: &[syntax::Alternative]) -> Expr {
        let mut alternatives = Vec::with_capacity(written.len());
        for alternative in written {
            alternatives.push(self.scoped(|this| Alternative {
                guards: this.guards(&alternative.guards),
                body: this.expr(&alternative.value),
            }));
        }
        if let [only] = &alternatives[..]
            && only.guards.is_empty()
        {
            return alternatives.remove(0).body;
        }
        let span = written[0].value.span;
        let span = span.to(written[written.len() - 1].value.span);
        nodes::expr(ExprKind::Guarded(alternatives), span)
    }

    fn guards(&mut self, written: &[Statement]) -> Vec<Guard> {
        let mut guards = Vec::with_capacity(written.len());
        for statement in written {
            match statement {
                Statement::Expr(test) => {
                    let test = self.expr(test);
                    let always_holds = matches!(test.kind, ExprKind::Constructor(TRUE))
                        || self.is_core_variable(&test, "otherwise");
                    if !always_holds {
                        guards.push(Guard::Test(test));
                    }
                }
                Statement::Bind(pattern, value) => {
                    let value = self.expr(value);
                    guards.push(Guard::Match(self.whole_pattern(pattern), value));
                }
                Statement::Let(bindings) => guards.extend(self.local_bindings(bindings).guards()),
            }
        }
        guards
    }
}
