//! Atomic expressions: names, literals, and everything in brackets or braces.

use super::Parser;
use crate::front::diagnostic::Diagnostic;
use crate::front::haskell::syntax::extensions::Extension;
use crate::front::haskell::syntax::token::{Kind, Value};
use crate::front::haskell::syntax::tree::{Expr, ExprKind, Fields, Literal, Path, Range};
use crate::front::nesting::{Nesting, Parsed};
use crate::front::source::Span;

impl Parser<'_> {
    /// An expression that can be an argument as it stands, if one is next.
    pub(super) fn atom(&mut self) -> Parsed<Option<Expr>> {
        let start = self.span();
        let kind = if let Some(path) = self.take_variable() {
            ExprKind::Variable(path)
        } else if let Some(path) = self.take_constructor() {
            ExprKind::Constructor(path)
        } else {
            match self.peek() {
                Kind::Literal => self.literal(),
                Kind::OpenParenthesis => self.parenthesised()?,
                Kind::OpenBracket => self.list()?,
                Kind::Underscore => {
                    let hint = "`_` can stand only in a pattern";
                    return Err(self.expected_with("an expression", hint));
                }
                _ => return Ok(None),
            }
        };
        let mut atom = self.expr_since(start, kind);
        while self.at(Kind::OpenBrace) {
            let kind = self.record(atom)?;
            atom = self.expr_since(start, kind);
            self.link()?;
        }
        Ok(Some(atom))
    }

    fn literal(&mut self) -> ExprKind {
        let position = self.position();
        let span = self.advance();
        match &self.details[position].value {
            Value::CodePoints(codes) => {
                let element = |&code| Expr {
                    kind: ExprKind::Literal(Literal::Char(code)),
                    span,
                };
                ExprKind::List(codes.iter().map(element).collect())
            }
            Value::Literal(literal) => ExprKind::Literal(*literal),
            Value::None | Value::Name { .. } => unreachable!("a literal has a value"),
        }
    }

    /// Unit, a tuple, a section, or just an expression.
    fn parenthesised(&mut self) -> Parsed<ExprKind> {
        let start = self.span();
        let opener = self.open();
        let kind = if self.at(Kind::CloseParenthesis) {
            ExprKind::Tuple(Vec::new())
        } else if self.at(Kind::Comma) {
            self.tuple(None, start)?
        } else {
            self.nested(|parser| parser.section_or_tuple(start))?
        };
        self.close(opener)?;
        Ok(kind)
    }

    fn section_or_tuple(&mut self, opening: Span) -> Parsed<ExprKind> {
        let start = self.span();
        // `(- 1)` is a negative number.
        let leading = if self.at_word("-") {
            None
        } else {
            self.take_operator()?
        };
        let (chain, trailing) = self.operators()?;
        match (leading, trailing) {
            (None, None) => {}
            (Some(operator), None) if &*operator.text == "#" && self.at(Kind::Comma) => {
                return Err(self.unsupported("`(#`", "UnboxedTuples", opening.to(start)));
            }
            (Some(operator), None) => return Ok(ExprKind::RightSection(operator, Box::new(chain))),
            (None, Some(operator)) => return Ok(ExprKind::LeftSection(Box::new(chain), operator)),
            (Some(_), Some(_)) => return Err(self.expected("an expression")),
        }
        let first = self.finish_expression(start, chain)?;
        if self.at(Kind::Comma) {
            self.tuple(Some(first), opening)
        } else {
            Ok(first.kind)
        }
    }

    /// The rest of a tuple, from its first comma. Any part may be missing.
    fn tuple(&mut self, first: Option<Expr>, opening: Span) -> Parsed<ExprKind> {
        let mut parts = vec![first];
        while self.take(Kind::Comma) {
            parts.push(match self.peek() {
                Kind::Comma | Kind::CloseParenthesis => None,
                _ => Some(self.expression()?),
            });
        }
        self.check_tuple(parts.len(), opening)?;
        if parts.iter().any(Option::is_none) {
            return Ok(ExprKind::TupleSection(parts));
        }
        Ok(ExprKind::Tuple(parts.into_iter().flatten().collect()))
    }

    /// A list, a range or a comprehension.
    fn list(&mut self) -> Parsed<ExprKind> {
        let opener = self.open();
        let mut elements = if self.at(Kind::CloseBracket) {
            Vec::new()
        } else {
            self.commas(Self::expression)?
        };
        let kind = if elements.len() == 1 && self.take(Kind::Bar) {
            let qualifiers = self.qualifiers()?;
            if self.at(Kind::Bar) {
                return Err(self.unsupported("a second `|`", "ParallelListComp", self.span()));
            }
            ExprKind::Comprehension(Box::new(elements.remove(0)), qualifiers)
        } else if matches!(elements.len(), 1 | 2) && self.take(Kind::DotDot) {
            let to = if self.at(Kind::CloseBracket) {
                None
            } else {
                Some(self.expression()?)
            };
            let from = elements.remove(0);
            let then = elements.pop();
            ExprKind::Range(Box::new(Range { from, then, to }))
        } else {
            ExprKind::List(elements)
        };
        self.close(opener)?;
        Ok(kind)
    }

    /// The braces after `subject`, which build a record or update one.
    fn record(&mut self, subject: Expr) -> Parsed<ExprKind> {
        let start = self.span();
        let pun = |field: Path| Expr {
            kind: ExprKind::Variable(field.name().into()),
            span: field.span,
        };
        let fields = self.fields(Self::expression, pun)?;
        if let ExprKind::Constructor(constructor) = subject.kind {
            return Ok(ExprKind::Construct(constructor, fields));
        }
        let error = match fields.wildcard {
            Some(dots) => Diagnostic::error("an update of a record cannot have `..`", dots),
            None if fields.named.is_empty() => {
                Diagnostic::error("an update of a record needs a field", self.since(start))
            }
            None => return Ok(ExprKind::Update(Box::new(subject), fields)),
        };
        Err(self.fail(error))
    }

    /// The braces of a record and what is in them. `pun` makes the value of a field that has none.
    pub(super) fn fields<T>(
        &mut self,
        value: fn(&mut Self) -> Parsed<T>,
        pun: fn(Path) -> T,
    ) -> Parsed<Fields<T>> {
        let opener = self.open();
        let mut named = Vec::new();
        let mut wildcard = None;
        let mut has_more = !self.at(Kind::CloseBrace);
        while has_more {
            if self.at(Kind::DotDot) {
                let dots = self.advance();
                self.require(Extension::RecordWildCards, "`..` in a record", dots);
                wildcard = Some(dots);
                break;
            }
            let Some(field) = self.take_variable() else {
                return Err(self.expected("the name of a field"));
            };
            if self.take(Kind::Equals) {
                named.push((field, value(self)?))
            } else {
                named.push((field, pun(field)))
            }
            has_more = self.take(Kind::Comma);
        }
        self.close(opener)?;
        Ok(Fields { named, wildcard })
    }
}
