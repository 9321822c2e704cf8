//! The parser's rules for patterns.

use super::lexer::Kind;
use super::literals::integer_too_large;
use super::parser::Parser;
use super::{Operator, Pattern, PatternKind};
use crate::front::nesting::{Nesting, Parsed};

impl Parser<'_> {
    pub fn at_pattern(&self) -> bool {
        matches!(
            self.cursor.peek(),
            Kind::Lower(_)
                | Kind::Upper(_)
                | Kind::Literal(_)
                | Kind::LeastMagnitude
                | Kind::Operator(Operator::Subtract)
                | Kind::Fixed("_" | "!" | "(" | "[")
        )
    }

    pub fn pattern(&mut self) -> Parsed<Pattern> {
        self.nested(|parser| {
            let start = parser.cursor.span();
            let kind = if let Some(name) = parser.upper() {
                PatternKind::Constructor(name, parser.juxtaposed(Self::atomic_pattern)?)
            } else if let Some(literal) = parser.negative_literal() {
                PatternKind::Literal(literal)
            } else {
                parser.required_atomic_pattern()?.kind
            };
            let head = Pattern {
                kind,
                span: parser.cursor.since(start),
            };
            if parser.cursor.peek() != Kind::Operator(Operator::Cons) {
                return Ok(head);
            }
            parser.cursor.advance();
            let parts = Box::new([head, parser.pattern()?]);
            Ok(Pattern {
                kind: PatternKind::Cons(parts),
                span: parser.cursor.since(start),
            })
        })
    }

    fn required_atomic_pattern(&mut self) -> Parsed<Pattern> {
        self.atomic_pattern()?
            .ok_or_else(|| self.expected("a pattern", ""))
    }

    pub fn atomic_pattern(&mut self) -> Parsed<Option<Pattern>> {
        let start = self.cursor.span();
        let kind = if let Some(name) = self.lower() {
            PatternKind::Variable(self.binders.fresh(name))
        } else if let Some(name) = self.upper() {
            PatternKind::Constructor(name, Vec::new())
        } else if let Kind::Literal(literal) = self.cursor.peek() {
            self.cursor.advance();
            PatternKind::Literal(literal)
        } else if self.cursor.peek() == Kind::LeastMagnitude {
            return Err(self.fail(integer_too_large(start)));
        } else if self.take("_") {
            PatternKind::Wildcard
        } else if self.take("!") {
            PatternKind::Strict(Box::new(self.nested(Self::required_atomic_pattern)?))
        } else if self.take("(") {
            match <[Pattern; 1]>::try_from(self.separated(start, ")", Self::pattern)?) {
                Ok([only]) => only.kind,
                Err(parts) => PatternKind::Tuple(parts),
            }
        } else if self.take("[") {
            let elements = self.separated(start, "]", Self::pattern)?;
            self.allow_depth(elements.len())?;
            PatternKind::List(elements)
        } else {
            return Ok(None);
        };
        Ok(Some(Pattern {
            kind,
            span: self.cursor.since(start),
        }))
    }
}
