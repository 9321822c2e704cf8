//! Patterns. The caller has already seen that one comes next, rather than an expression.

use super::Parser;
use crate::front::diagnostic::Diagnostic;
use crate::front::haskell::syntax::extensions::Extension;
use crate::front::haskell::syntax::token::{Kind, Value};
use crate::front::haskell::syntax::tree::{Literal, Path, Pattern, PatternKind};
use crate::front::nesting::{Nesting, Parsed};
use crate::front::source::Span;

impl Parser<'_> {
    fn pattern_since(&self, start: Span, kind: PatternKind) -> Pattern {
        let span = self.since(start);
        Pattern { kind, span }
    }

    /// A pattern, perhaps with its type.
    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        let start = self.span();
        let pattern = self.pattern_chain()?;
        if !self.take(Kind::HasType) {
            return Ok(pattern);
        }
        let kind = PatternKind::Annotated(Box::new(pattern), Box::new(self.ty()?));
        Ok(self.pattern_since(start, kind))
    }

    /// Patterns with constructors between them.
    pub(super) fn pattern_chain(&mut self) -> Parsed<Pattern> {
        let start = self.span();
        self.chain(|parser| {
            let first = parser.applied_pattern()?;
            let mut rest = Vec::new();
            while !parser.ends_item(parser.position())
                && parser.is_constructor_operator(parser.position())
                && let Some(operator) = parser.take_operator()?
            {
                rest.push((operator, parser.applied_pattern()?));
                parser.link()?;
            }
            if rest.is_empty() {
                return Ok(first);
            }
            Ok(parser.pattern_since(start, PatternKind::Operators(Box::new(first), rest)))
        })
    }

    /// A constructor with its fields, a negative number, or an atomic pattern.
    fn applied_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.span();
        let kind = if self.take_word("-") {
            let Value::Literal(number @ (Literal::Integer(_) | Literal::Fraction { .. })) =
                self.details[self.position()].value
            else {
                return Err(self.expected("a number"));
            };
            self.advance();
            PatternKind::Negative(number)
        } else if let Some(parts) = self.take_tuple_constructor()? {
            let fields = self.parameters()?;
            if fields.len() != parts {
                let title = format!(
                    "this tuple has {parts} parts, but is given {}",
                    fields.len()
                );
                return Err(self.fail(Diagnostic::error(title, self.since(start))));
            }
            PatternKind::Tuple(fields)
        } else if let Some(constructor) = self.take_constructor() {
            if self.at(Kind::OpenBrace) {
                self.record_pattern(constructor)?
            } else {
                PatternKind::Constructor(constructor, self.parameters()?)
            }
        } else {
            return self.required_atomic_pattern();
        };
        Ok(self.pattern_since(start, kind))
    }

    /// Any number of atomic patterns.
    pub(super) fn parameters(&mut self) -> Parsed<Vec<Pattern>> {
        self.juxtaposed(|parser| {
            // Between two patterns, a `!` or `~` that does not cling is an operator being defined.
            let is_operator = parser.at(Kind::VariableOperator)
                && !parser.details[parser.position()].is_prefix
                && parser.is_in_head();
            if is_operator {
                Ok(None)
            } else {
                parser.atomic_pattern()
            }
        })
    }

    /// Whether an `=` or a guard follows the pattern that is next, outside any brackets.
    fn is_in_head(&self) -> bool {
        self.pattern_leads_to(Kind::Equals) || self.pattern_leads_to(Kind::Bar)
    }

    pub(super) fn starts_atomic_pattern(&self, index: usize) -> bool {
        match self.cursor.kind_at(index) {
            Kind::Variable | Kind::Constructor | Kind::Literal | Kind::Underscore => true,
            Kind::OpenParenthesis | Kind::OpenBracket => true,
            Kind::VariableOperator => self.is_word(index, "!") || self.is_word(index, "~"),
            _ => false,
        }
    }

    fn required_atomic_pattern(&mut self) -> Parsed<Pattern> {
        match self.atomic_pattern()? {
            Some(pattern) => Ok(pattern),
            None => Err(self.expected("a pattern")),
        }
    }

    fn inner_pattern(&mut self) -> Parsed<Box<Pattern>> {
        self.nested(Self::required_atomic_pattern).map(Box::new)
    }

    fn atomic_pattern(&mut self) -> Parsed<Option<Pattern>> {
        let start = self.span();
        let kind = if let Some(path) = self.take_variable() {
            let name = self.binder(Some(path), "a variable")?;
            if self.take(Kind::At) {
                PatternKind::As(name, self.inner_pattern()?)
            } else {
                PatternKind::Variable(name)
            }
        } else if let Some(constructor) = self.take_constructor() {
            if self.at(Kind::OpenBrace) {
                self.record_pattern(constructor)?
            } else {
                PatternKind::Constructor(constructor, Vec::new())
            }
        } else if self.take(Kind::Underscore) {
            PatternKind::Wildcard
        } else if self.take_word("~") {
            PatternKind::Lazy(self.inner_pattern()?)
        } else if self.take_word("!") {
            self.require(Extension::BangPatterns, "a strict pattern", start);
            PatternKind::Strict(self.inner_pattern()?)
        } else {
            match self.peek() {
                Kind::Literal => self.literal_pattern()?,
                Kind::OpenBracket => {
                    let elements = self.bracketed(Self::element_pattern)?;
                    self.allow_depth(elements.len())?;
                    PatternKind::List(elements)
                }
                Kind::OpenParenthesis => {
                    let mut parts = self.bracketed(Self::element_pattern)?;
                    if parts.len() == 1 {
                        return Ok(parts.pop());
                    }
                    self.check_tuple(parts.len(), start)?;
                    PatternKind::Tuple(parts)
                }
                _ => return Ok(None),
            }
        };
        Ok(Some(self.pattern_since(start, kind)))
    }

    fn literal_pattern(&mut self) -> Parsed<PatternKind> {
        let span = self.span();
        let (length, kind) = match &self.details[self.position()].value {
            Value::CodePoints(codes) => {
                let element = |&code| Pattern {
                    kind: PatternKind::Literal(Literal::Char(code)),
                    span,
                };
                let elements = codes.iter().map(element).collect();
                (codes.len(), PatternKind::List(elements))
            }
            &Value::Literal(literal @ Literal::String(text)) => {
                (text.chars().count(), PatternKind::Literal(literal))
            }
            &Value::Literal(literal) => (0, PatternKind::Literal(literal)),
            Value::None | Value::Name { .. } => unreachable!("a literal has a value"),
        };
        self.allow_depth(length)?;
        self.advance();
        Ok(kind)
    }

    /// A pattern directly within brackets, where it may have a view.
    fn element_pattern(&mut self) -> Parsed<Pattern> {
        self.nested(|parser| {
            let start = parser.span();
            if !parser.at(Kind::Backslash) && !parser.pattern_leads_to(Kind::Arrow) {
                let pattern = parser.pattern()?;
                parser.refuse_operator(&pattern)?;
                return Ok(pattern);
            }
            let view = parser.expression()?;
            let arrow = parser.expect(Kind::Arrow)?;
            parser.require(Extension::ViewPatterns, "a view in a pattern", arrow);
            let kind = PatternKind::View(Box::new(view), Box::new(parser.element_pattern()?));
            Ok(parser.pattern_since(start, kind))
        })
    }

    /// Explains an ordinary operator or an argument after `pattern`.
    fn refuse_operator(&mut self, pattern: &Pattern) -> Parsed<()> {
        let PatternKind::Variable(name) = pattern.kind else {
            return Ok(());
        };
        if self.at_word("+") && self.cursor.ahead(1) == Kind::Literal {
            let span = pattern.span.to(self.cursor.span_at(self.position() + 1));
            return Err(self.unsupported("a sum as a pattern", "NPlusKPatterns", span));
        }
        let is_applied = matches!(
            self.peek(),
            Kind::Variable | Kind::Literal | Kind::Underscore
        );
        if is_applied || self.at(Kind::VariableOperator) {
            let culprit = self.path_at(self.position()).filter(|_| !is_applied);
            let culprit = culprit.map_or(name, |operator| operator.name());
            let title = format!("`{culprit}` is not a constructor, so a pattern cannot apply it");
            let hint = "the name of a constructor starts with a capital, or its operator with `:`";
            return Err(self.fail(Diagnostic::error(title, culprit.span).hint(hint)));
        }
        Ok(())
    }

    fn record_pattern(&mut self, constructor: Path) -> Parsed<PatternKind> {
        let pun = |field: Path| Pattern {
            kind: PatternKind::Variable(field.name()),
            span: field.span,
        };
        let fields = self.fields(Self::element_pattern, pun)?;
        Ok(PatternKind::Record(constructor, fields))
    }

    /// Under the extension `Strict`, a pattern that binds a parameter or a local name is strict,
    /// and `~` only undoes that.
    pub(super) fn as_strict_says(&self, pattern: Pattern) -> Pattern {
        let span = pattern.span;
        match pattern.kind {
            _ if !self.extensions.has(Extension::Strict) => pattern,
            PatternKind::Strict(_) => pattern,
            PatternKind::Lazy(inner) => *inner,
            _ => Pattern {
                kind: PatternKind::Strict(Box::new(pattern)),
                span,
            },
        }
    }

    pub(super) fn under_strict(&self, parameters: Vec<Pattern>) -> Vec<Pattern> {
        let parameters = parameters.into_iter();
        parameters.map(|each| self.as_strict_says(each)).collect()
    }
}
