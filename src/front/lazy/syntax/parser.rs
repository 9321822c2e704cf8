//! The state of the recursive-descent parser, and the steps that all its rules share.
//!
//! A rule that fails has reported exactly one error. The failure travels up to the top-level
//! declaration, where parsing starts afresh.

use super::lexer::Kind;
use super::{Literal, Name};
use crate::front::cursor::Cursor;
use crate::front::diagnostic::{Diagnostic, Report};
use crate::front::functional::tree::Binders;
use crate::front::nesting::{Depth, Failed, MAX_NESTING, Nesting, Parsed};
use crate::front::source::Span;

pub struct Parser<'a> {
    pub cursor: Cursor<'a, Kind>,
    /// The first token of the current top-level declaration.
    pub declaration: usize,
    pub depth: Depth,
    /// Whether a signature may stand alone, to declare a primitive.
    pub primitives: bool,
    pub binders: &'a mut Binders,
    pub report: &'a mut Report,
}

/// Each operator of a chain, each argument or parameter, and each element of a list pattern is a
/// level.
impl Nesting for Parser<'_> {
    fn depth(&mut self) -> &mut Depth {
        &mut self.depth
    }

    fn too_deep(&mut self) -> Failed {
        let error = Diagnostic::error("this is nested too deeply", self.cursor.span())
            .note(format!(
                "the limit is {MAX_NESTING} levels of brackets, blocks, operators and arguments"
            ))
            .hint("give some of the inner parts definitions of their own");
        self.fail(error)
    }
}

impl Parser<'_> {
    pub fn at(&self, text: &'static str) -> bool {
        self.cursor.peek() == Kind::Fixed(text)
    }

    pub fn take(&mut self, text: &'static str) -> bool {
        self.cursor.take(Kind::Fixed(text))
    }

    /// Takes `text`. If it is missing, the error shows `example` of the construct.
    pub fn expect(&mut self, text: &'static str, example: &str) -> Parsed<Span> {
        if self.at(text) {
            Ok(self.cursor.advance())
        } else {
            Err(self.expected(&format!("`{text}`"), example))
        }
    }

    pub fn lower(&mut self) -> Option<Name> {
        let Kind::Lower(text) = self.cursor.peek() else {
            return None;
        };
        Some(Name {
            text,
            span: self.cursor.advance(),
        })
    }

    pub fn upper(&mut self) -> Option<Name> {
        let Kind::Upper(text) = self.cursor.peek() else {
            return None;
        };
        Some(Name {
            text,
            span: self.cursor.advance(),
        })
    }

    /// Items separated by commas, then the bracket that matches `opening`.
    pub fn separated<T>(
        &mut self,
        opening: Span,
        closer: &'static str,
        item: fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        if !self.at(closer) {
            items.push(item(self)?);
            while self.take(",") {
                items.push(item(self)?);
            }
        }
        self.close(opening, closer)?;
        Ok(items)
    }

    /// Items side by side, for as long as `item` finds one. Each counts as a level of nesting.
    pub fn juxtaposed<T>(&mut self, item: fn(&mut Self) -> Parsed<Option<T>>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while let Some(next) = item(self)? {
            items.push(next);
            self.allow_depth(items.len())?;
        }
        Ok(items)
    }

    /// Reports `error`, unless the lexer has reported one on the spot.
    pub fn fail(&mut self, error: Diagnostic) -> Failed {
        let after = self.cursor.position() + 1;
        let touches_error = self.cursor.ahead(1) == Kind::Error
            && self.cursor.span_at(after).start == self.cursor.span().end;
        if self.cursor.peek() != Kind::Error && !touches_error {
            self.report.add(error);
        }
        Failed
    }

    /// Fails because the next token is not `wanted`.
    pub fn expected(&mut self, wanted: &str, example: &str) -> Failed {
        let error = self.unexpected(wanted);
        let advice = self.advice().unwrap_or_else(|| example.to_owned());
        self.fail(if advice.is_empty() {
            error
        } else {
            error.hint(advice)
        })
    }

    pub fn unexpected(&self, wanted: &str) -> Diagnostic {
        let found = match self.cursor.peek() {
            Kind::End => "the end of the file".to_owned(),
            Kind::Literal(Literal::String(_)) => "a string".to_owned(),
            _ => format!("`{}`", self.cursor.text()),
        };
        Diagnostic::error(
            format!("expected {wanted}, found {found}"),
            self.cursor.span(),
        )
    }

    /// Takes the bracket that matches `opening`.
    pub fn close(&mut self, opening: Span, closer: &'static str) -> Parsed<()> {
        if self.take(closer) {
            return Ok(());
        }
        let opener = self.cursor.text_of(opening);
        let error = if matches!(
            self.cursor.peek(),
            Kind::End | Kind::Fixed("defn" | "data" | "type" | "import")
        ) {
            let error = Diagnostic::error(format!("this `{opener}` is never closed"), opening)
                .also(
                    self.cursor.span(),
                    format!("expected `{closer}` before this"),
                );
            match self.misaligned_brace() {
                Some(suspect) => error.also(
                    suspect,
                    "by the indentation, it is this block that lacks its `}`",
                ),
                None => error,
            }
        } else {
            let error = self
                .unexpected(&format!("`{closer}`"))
                .also(opening, format!("to close this `{opener}`"));
            Diagnostic {
                hint: self.advice(),
                ..error
            }
        };
        Err(self.fail(error))
    }

    /// The `{` of this declaration whose `}` is the first to stand left of the line that opened it.
    fn misaligned_brace(&self) -> Option<Span> {
        let cursor = &self.cursor;
        let mut misaligned = Vec::new();
        for opener in self.declaration..cursor.position() {
            if cursor.kind_at(opener) == Kind::Fixed("{")
                && let Some(closer) = cursor.closer_of(opener)
                && closer < cursor.position()
                && cursor.starts_line(closer)
                && cursor.indent(closer) < cursor.indent(opener)
            {
                misaligned.push((closer, opener));
            }
        }
        let (_, opener) = misaligned.into_iter().min()?;
        Some(cursor.span_at(opener))
    }
}
