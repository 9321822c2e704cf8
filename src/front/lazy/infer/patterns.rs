//! The typing rules for patterns. Lists and `::` become matches on the prelude's constructors.

use super::Checker;
use super::errors::{Expected, Reason};
use crate::front::lazy::coverage;
use crate::front::lazy::syntax::{self, PatternKind as Written};
use crate::front::lazy::typed::*;
use crate::front::source::Span;
use crate::front::types::{Scheme, Type};

impl Checker<'_> {
    /// Patterns that have no alternative: those of a function, a lambda or a statement.
    pub fn parameters(
        &mut self,
        patterns: &[syntax::Pattern],
        expected: &[Expected],
    ) -> Vec<Pattern> {
        let faults = self.faults;
        let patterns = self.patterns(patterns, expected);
        let mut refutable = patterns
            .iter()
            .filter(|pattern| !matches!(pattern.kind, PatternKind::Variable(_)));
        if let Some(first) = refutable.next() {
            self.warn_of_coverage(
                &[&patterns],
                first.span.to(refutable.next_back().unwrap_or(first).span),
                faults,
            );
        }
        patterns
    }

    /// Warns of missing and unreachable cases, unless there have been more than `faults` faults.
    pub fn warn_of_coverage(&mut self, rows: &[&[Pattern]], span: Span, faults: usize) {
        if self.faults == faults && self.report.is_clean() {
            coverage::warnings(self.program, rows, span)
                .into_iter()
                .for_each(|warning| self.report.add(warning));
        }
    }

    fn patterns(&mut self, patterns: &[syntax::Pattern], expected: &[Expected]) -> Vec<Pattern> {
        patterns
            .iter()
            .zip(expected)
            .map(|(pattern, &expected)| self.pattern(pattern, expected))
            .collect()
    }

    pub fn pattern(&mut self, pattern: &syntax::Pattern, expected: Expected) -> Pattern {
        let (span, ty) = (pattern.span, expected.ty);
        let kind = match &pattern.kind {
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
            Written::Constructor(name, fields) => {
                let variant = self.scope.constructor(*name, self.report);
                self.variant_pattern(variant, fields, span, expected)
            }
            Written::Cons(parts) => self.variant_pattern(Some(CONS), &parts[..], span, expected),
            Written::Tuple(parts) => {
                self.structure(TUPLE, parts.len(), span, expected, |checker, expected| {
                    PatternKind::Match(Head::Tuple, checker.patterns(parts, expected))
                })
            }
            Written::List(elements) => {
                self.structure(LIST, 1, span, expected, |checker, expected| {
                    let elements = checker.patterns(elements, &vec![expected[0]; elements.len()]);
                    elements.into_iter().rfold(
                        PatternKind::Match(Head::Variant(NIL), Vec::new()),
                        |kind, element| {
                            PatternKind::Match(
                                Head::Variant(CONS),
                                vec![element, Pattern { kind, ty, span }],
                            )
                        },
                    )
                })
            }
        };
        Pattern { kind, ty, span }
    }

    fn variant_pattern(
        &mut self,
        variant: Option<VariantId>,
        fields: &[syntax::Pattern],
        span: Span,
        expected: Expected,
    ) -> PatternKind {
        let Some(variant) = variant.filter(|&variant| self.has_arity(variant, fields.len(), span))
        else {
            let unknown = Expected {
                ty: self.fault(),
                reason: Reason::None,
            };
            self.patterns(fields, &vec![unknown; fields.len()]);
            return PatternKind::Wildcard;
        };
        let (_, mut ty) = self.constructor(variant, span);
        let mut types = Vec::with_capacity(fields.len());
        for _ in fields {
            let (field, rest) = self.program.arrow(ty).unwrap_or((Type::ERROR, Type::ERROR));
            types.push(Expected {
                ty: field,
                ..expected
            });
            ty = rest;
        }
        let faults = self.faults;
        self.require(expected, ty, span);
        if self.faults > faults || self.program.types.resolve(expected.ty) == Type::ERROR {
            types.iter_mut().for_each(|field| field.ty = Type::ERROR);
        }
        PatternKind::Match(Head::Variant(variant), self.patterns(fields, &types))
    }
}
