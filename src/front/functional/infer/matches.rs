//! The typing rules for choices: cases, matches on several values, and guards.
//!
//! A pattern may bring hidden types and dictionaries into scope, by going to a deeper place. Each
//! rule here comes back from there after the body that the pattern governs.

use super::Checker;
use super::errors::{Expected, Reason};
use crate::front::functional::builtins::BOOL;
use crate::front::functional::tree::{self, ExprKind as Written};
use crate::front::functional::typed::{Alternative, Arm, Clause, Expr, ExprKind, Guard, Pattern};
use crate::front::source::Span;
use crate::front::types::Type;

impl Checker<'_> {
    /// All the patterns come before any body, so that a body sees all that they say of the value.
    pub fn case(
        &mut self,
        scrutinee: &tree::Expr,
        written: &[tree::Arm],
        span: Span,
        mut expected: Expected,
    ) -> ExprKind {
        let faults = self.faults;
        let scrutinee = self.infer(scrutinee);
        let mut matched = Expected::new(scrutinee.ty, Reason::Scrutinee(scrutinee.span));
        let outside = self.place();
        let mut patterns = Vec::with_capacity(written.len());
        let mut places = Vec::with_capacity(written.len());
        for arm in written {
            patterns.push(self.next_pattern(&arm.pattern, &mut matched));
            places.push(self.place());
            self.go_to(outside);
        }
        let rows: Vec<&[Pattern]> = patterns.iter().map(std::slice::from_ref).collect();
        let heading = Span {
            end: scrutinee.span.end,
            ..span
        };
        self.warn_of_coverage(&rows, heading, faults);
        let mut arms = Vec::with_capacity(written.len());
        for ((pattern, place), arm) in patterns.into_iter().zip(places).zip(written) {
            self.go_to(place);
            let body = self.check_next(&arm.body, &mut expected, "branch");
            arms.push(Arm { pattern, body });
        }
        self.go_to(outside);
        ExprKind::Case(Box::new(scrutinee), arms)
    }

    /// One of several patterns for a value. The one that settles its type is the reason for the
    /// others.
    fn next_pattern(&mut self, written: &tree::Pattern, matched: &mut Expected) -> Pattern {
        let was_unknown = self.is_unknown(matched.ty);
        let pattern = self.pattern(written, *matched);
        if was_unknown {
            matched.reason = Reason::Earlier(written.span, "pattern");
        }
        pattern
    }

    /// The scrutinees and the clauses of a match.
    pub fn clauses(
        &mut self,
        values: &[tree::Expr],
        written: &[tree::Clause],
        mut expected: Expected,
    ) -> (Vec<Expr>, Vec<Clause>) {
        let (scrutinees, mut columns): (Vec<Expr>, Vec<Expected>) =
            values.iter().map(|value| self.scrutinee(value)).unzip();
        let outside = self.place();
        let mut clauses = Vec::with_capacity(written.len());
        for clause in written {
            let mut patterns = Vec::with_capacity(columns.len());
            for (pattern, matched) in clause.patterns.iter().zip(&mut columns) {
                let faults = self.faults;
                patterns.push(self.next_pattern(pattern, matched));
                // Most likely the patterns below are wrong in the same way.
                if self.faults > faults {
                    matched.ty = Type::ERROR;
                }
            }
            // A clause with too many patterns has been reported, but they bind their variables.
            if clause.patterns.len() > columns.len() {
                self.wrong_pattern(&clause.patterns[columns.len()..]);
            }
            let body = self.check_next(&clause.body, &mut expected, "branch");
            self.go_to(outside);
            clauses.push(Clause { patterns, body });
        }
        (scrutinees, clauses)
    }

    /// A value to match, and what is expected of its patterns.
    fn scrutinee(&mut self, written: &tree::Expr) -> (Expr, Expected) {
        let span = written.span;
        // A parameter keeps a polymorphic type, for the variables that its patterns bind.
        if let Written::Variable(binder) = written.kind
            && let Some(&reason) = self.parameter_reasons.get(&binder)
        {
            let (kind, ty) = self.variable(binder, &mut Vec::new(), span);
            return (Expr { kind, ty, span }, Expected::new(ty, reason));
        }
        let value = self.infer(written);
        let expected = Expected::new(value.ty, Reason::Scrutinee(span));
        (value, expected)
    }

    pub fn guarded(&mut self, written: &[tree::Alternative], mut expected: Expected) -> ExprKind {
        let outside = self.place();
        let mut alternatives = Vec::with_capacity(written.len());
        for alternative in written {
            let guards = alternative.guards.iter().map(|it| self.guard(it)).collect();
            let body = self.check_next(&alternative.body, &mut expected, "branch");
            self.go_to(outside);
            alternatives.push(Alternative { guards, body });
        }
        ExprKind::Guarded(alternatives)
    }

    fn guard(&mut self, written: &tree::Guard) -> Guard {
        match written {
            tree::Guard::Test(test) => {
                let truth = self.simple(BOOL);
                Guard::Test(self.check(test, Expected::new(truth, Reason::Condition)))
            }
            tree::Guard::Match(pattern, value) => {
                let value = self.infer(value);
                let matched = Expected::new(value.ty, Reason::Scrutinee(value.span));
                Guard::Match(self.pattern(pattern, matched), value)
            }
            tree::Guard::Let(definitions) => Guard::Let(self.definitions(definitions, false)),
        }
    }
}
