//! The typing rules for patterns. A list becomes matches on the constructors of lists.

use super::Checker;
use super::errors::{Expected, Reason};
use crate::front::functional::builtins::{CONS, LIST, NIL, TUPLE};
use crate::front::functional::coverage;
use crate::front::functional::tree::{self, PatternKind as Written, VariantId};
use crate::front::functional::typed::{Head, Pattern, PatternKind};
use crate::front::source::Span;
use crate::front::types::{Scheme, Type};

impl Checker<'_> {
    /// Patterns that have no alternative: those of a function, a lambda or a statement.
    pub fn parameters(&mut self, written: &[tree::Pattern], expected: &[Expected]) -> Vec<Pattern> {
        let faults = self.faults;
        let patterns = self.patterns(written, expected);
        let tested = patterns
            .iter()
            .filter(|pattern| !matches!(pattern.kind, PatternKind::Variable(_)));
        if let Some(span) = tested.map(|pattern| pattern.span).reduce(Span::to) {
            self.warn_of_coverage(&[&patterns], span, faults);
        }
        patterns
    }

    /// Warns of missing and unreachable cases, unless there have been more than `faults` faults.
    pub fn warn_of_coverage(&mut self, rows: &[&[Pattern]], span: Span, faults: usize) {
        if self.faults == faults && self.report.is_clean() {
            for warning in coverage::warnings(self.program, self.advice, rows, span) {
                self.report.add(warning);
            }
        }
    }

    fn patterns(&mut self, written: &[tree::Pattern], expected: &[Expected]) -> Vec<Pattern> {
        let mut patterns = Vec::with_capacity(written.len());
        for (pattern, &expected) in written.iter().zip(expected) {
            patterns.push(self.pattern(pattern, expected));
        }
        patterns
    }

    pub fn pattern(&mut self, pattern: &tree::Pattern, expected: Expected) -> Pattern {
        let (span, ty) = (pattern.span, expected.ty);
        let kind = match &pattern.kind {
            Written::Error(parts) => self.wrong_pattern(parts),
            Written::Wildcard => PatternKind::Wildcard,
            Written::Variable(binder) => {
                self.program
                    .schemes
                    .insert(binder.id, Scheme::monomorphic(ty));
                PatternKind::Variable(*binder)
            }
            Written::Strict(inner) => PatternKind::Strict(Box::new(self.pattern(inner, expected))),
            Written::Literal(literal) => {
                let found = self.literal_type(*literal);
                self.require(expected, found, span);
                PatternKind::Match(Head::Literal(*literal), Vec::new())
            }
            Written::Constructor(variant, fields) => {
                self.variant_pattern(*variant, fields, span, expected)
            }
            Written::Tuple(parts) => {
                self.structure(TUPLE, parts.len(), span, expected, |checker, expected| {
                    PatternKind::Match(Head::Tuple, checker.patterns(parts, expected))
                })
            }
            Written::List(elements) => {
                let elements = self.structure(LIST, 1, span, expected, |checker, expected| {
                    checker.patterns(elements, &vec![expected[0]; elements.len()])
                });
                let mut kind = PatternKind::Match(Head::Variant(NIL), Vec::new());
                for element in elements.into_iter().rev() {
                    let rest = Pattern { kind, ty, span };
                    kind = PatternKind::Match(Head::Variant(CONS), vec![element, rest]);
                }
                kind
            }
        };
        Pattern { kind, ty, span }
    }

    /// A pattern that has been reported. The variables of its parts get a type that fits any use.
    fn wrong_pattern(&mut self, parts: &[tree::Pattern]) -> PatternKind {
        let anything = Expected::new(self.fault(), Reason::None);
        self.patterns(parts, &vec![anything; parts.len()]);
        PatternKind::Wildcard
    }

    fn variant_pattern(
        &mut self,
        variant: VariantId,
        fields: &[tree::Pattern],
        span: Span,
        expected: Expected,
    ) -> PatternKind {
        if fields.len() != self.program.variant(variant).fields.len() {
            self.wrong_field_count(variant, fields.len(), span);
            return self.wrong_pattern(fields);
        }
        let mut ty = self.variant_type(variant, span);
        let mut of_fields = Vec::with_capacity(fields.len());
        for _ in fields {
            let (field, rest) = self.program.arrow(ty).unwrap_or((Type::ERROR, Type::ERROR));
            of_fields.push(Expected::new(field, expected.reason));
            ty = rest;
        }
        let faults = self.faults;
        self.require(expected, ty, span);
        // If the constructor may be the wrong one, its fields say nothing of the variables in them.
        if self.faults > faults || self.is_error(expected.ty) {
            for field in &mut of_fields {
                field.ty = Type::ERROR;
            }
        }
        PatternKind::Match(Head::Variant(variant), self.patterns(fields, &of_fields))
    }
}
