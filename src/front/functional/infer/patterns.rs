//! The typing rules for patterns. A list becomes matches on the constructors of lists.
//!
//! A constructor that hides types or holds dictionaries leaves the checker in a deeper place, where
//! they are in scope. Whoever asks for a pattern comes back from there after its body.

use super::Checker;
use super::errors::{Expected, Reason};
use super::solver::Site;
use crate::front::functional::builtins::{BOOL, CONS, LIST, NIL, TUPLE};
use crate::front::functional::coverage;
use crate::front::functional::tree::{
    self, Binder, Name, PatternKind as Written, TypeExpr, VariantId,
};
use crate::front::functional::typed::{Expr, ExprKind, Head, Pattern, PatternKind};
use crate::front::source::Span;
use crate::front::types::{Kind, Scheme, Type};

impl Checker<'_> {
    /// Patterns that have no alternative: those of a function, a lambda or a statement.
    pub fn parameters(&mut self, written: &[tree::Pattern], expected: &[Expected]) -> Vec<Pattern> {
        let faults = self.faults;
        let patterns = self.patterns(written, expected);
        for (pattern, expected) in written.iter().zip(expected) {
            if let Written::Variable(binder) = pattern.kind {
                self.parameter_reasons.insert(binder.id, expected.reason);
            }
        }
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
        let is_wanted = self.program.rules.warns_of_coverage;
        if is_wanted && self.faults == faults && self.report.is_clean() {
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
                self.bind(*binder, ty);
                PatternKind::Variable(*binder)
            }
            Written::As(binder, inner) => {
                self.bind(*binder, ty);
                PatternKind::As(*binder, Box::new(self.pattern(inner, expected)))
            }
            Written::Strict(inner) => PatternKind::Strict(Box::new(self.pattern(inner, expected))),
            Written::Annotated(inner, variables, annotation) => {
                return self.annotated_pattern(inner, variables, annotation, span, expected);
            }
            _ if self.is_polymorphic(ty) && !self.program.rules.hoists_foralls => {
                self.at_instance(pattern, expected, None)
            }
            Written::View(function, inner) => {
                let result = self.types().variable();
                let view = self.program.function(&[ty], result);
                let function = self.check(function, Expected::new(view, expected.reason));
                let viewed = Expected::new(result, Reason::Scrutinee(function.span));
                PatternKind::View(Box::new(function), Box::new(self.pattern(inner, viewed)))
            }
            Written::Number { literal, test } => {
                let truth = self.simple(BOOL);
                let predicate = self.program.function(&[ty], truth);
                let test = self.check_literal(test, Expected::new(predicate, expected.reason));
                PatternKind::Number {
                    literal: *literal,
                    test: Box::new(test),
                }
            }
            Written::Literal(literal) => {
                let found = self.literal_type(*literal);
                self.require(expected, found, span);
                PatternKind::Match(Head::Literal(*literal), Vec::new())
            }
            Written::Constructor(variant, fields) => {
                self.variant_pattern(*variant, fields, span, expected)
            }
            Written::Tuple(parts) => {
                let tuple = self.tuple_constructor(parts.len());
                let head = match tuple {
                    TUPLE => Head::Tuple,
                    _ => Head::Variant(VariantId::new(tuple, 0)),
                };
                self.structure(tuple, parts.len(), span, expected, |checker, expected| {
                    PatternKind::Match(head, checker.patterns(parts, expected))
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

    fn bind(&mut self, binder: Binder, ty: Type) {
        let scheme = Scheme::monomorphic(ty);
        self.program.schemes.insert(binder.id, scheme);
    }

    /// Looks into a polymorphic value, by way of a view that makes it a `special` one, or else
    /// instantiates it.
    fn at_instance(
        &mut self,
        pattern: &tree::Pattern,
        general: Expected,
        special: Option<Expected>,
    ) -> PatternKind {
        let (text, ty, span) = ("value".into(), general.ty, pattern.span);
        let binder = self.new_binder(Name { text, span });
        self.bind(binder, ty);
        let kind = tree::ExprKind::Variable(binder.id);
        let value = tree::Expr { kind, span };
        let instance = match special {
            Some(special) => self.check(&value, special),
            None => self.infer(&value),
        };
        let matched = special.unwrap_or(Expected::new(instance.ty, general.reason));
        let pattern = self.pattern(pattern, matched);
        let kind = PatternKind::Variable(binder);
        let view = Expr {
            ty: self.program.function(&[ty], instance.ty),
            kind: ExprKind::Lambda(vec![Pattern { kind, ty, span }], Box::new(instance)),
            span,
        };
        PatternKind::View(Box::new(view), Box::new(pattern))
    }

    /// The type variables that an annotation binds are names for whatever they turn out to be.
    fn annotated_pattern(
        &mut self,
        inner: &tree::Pattern,
        variables: &[Binder],
        annotation: &TypeExpr,
        span: Span,
        expected: Expected,
    ) -> Pattern {
        self.introduce(variables);
        self.check_kind(annotation, Kind::Type);
        for &variable in variables {
            let kind = self.kind_of_variable(variable);
            let unknown = self.types().variable_of(kind);
            self.type_variables.insert(variable.id, unknown);
        }
        let written = self.written_type(annotation);
        let (ty, annotated) = (
            expected.ty,
            Expected::new(written, Reason::Annotation(annotation.span)),
        );
        if self.is_polymorphic(ty) && self.types().unify(ty, written).is_err() {
            let kind = self.at_instance(inner, expected, Some(annotated));
            return Pattern { kind, ty, span };
        }
        self.require(expected, written, span);
        self.pattern(inner, annotated)
    }

    /// A pattern that has been reported. The variables of its parts get a type that fits any use.
    pub fn wrong_pattern(&mut self, parts: &[tree::Pattern]) -> PatternKind {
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
        let declared = self.program.variant(variant);
        let (scheme, hides) = (declared.scheme.clone(), declared.hides_something());
        let visible = scheme.parameters.len() - declared.existentials.len();
        let mut arguments = self.types().variables_for(&scheme.parameters[..visible]);
        self.want_requirements(variant, &arguments, span);
        if hides {
            // No variable from outside the pattern can come to mention a type of this level.
            self.types().enter();
        }
        let existentials = self.rigid(&scheme.parameters[visible..]);
        self.note_site(&existentials, Site::Pattern(span));
        arguments.extend(&existentials);
        let whole = self.substitute(&scheme, &arguments, span);
        let (context, mut ty) = self.program.split_context(whole);
        let givens = self.new_givens(&context);
        self.assume(&givens, span);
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
        let fields = self.patterns(fields, &of_fields);
        if !hides {
            return PatternKind::Match(Head::Variant(variant), fields);
        }
        PatternKind::Open {
            variant,
            existentials,
            givens,
            fields,
        }
    }
}
