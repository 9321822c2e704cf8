//! The state of the recursive-descent parser, its errors and its recovery.
//!
//! After an error the parser resumes at the next declaration or the next `;`. It does so only in a
//! file whose brackets all match, because anywhere else it cannot tell what a later token belongs
//! to, and would report follow-on errors.

use super::instantiation::Angles;
use super::lexer::{Kind, Literals, tokenise};
use super::{Expr, Name, Symbol};
use crate::front::cursor::{Cursor, TokenKind};
use crate::front::diagnostic::Diagnostic;
use crate::front::nesting::{Depth, Failed, MAX_NESTING, Nesting, Parsed};
use crate::front::source::{FileId, Sources, Span};

pub struct Parser<'a> {
    pub cursor: Cursor<'a, Kind>,
    pub literals: Literals,
    depth: Depth,
    errors: Vec<Diagnostic>,
    can_recover: bool,
    pub angles: Angles,
}

pub fn parse(sources: &Sources, file: FileId) -> Result<Expr, Vec<Diagnostic>> {
    let source = sources.get(file);
    if source.is_too_large() {
        return Err(vec![Diagnostic::file_too_large(Span::new(file, 0..0))]);
    }
    let (tokens, literals) = tokenise(source, file)?;
    let angles = Angles::new(source.text(), &tokens);
    let cursor = Cursor::new(source, tokens);
    let mut parser = Parser {
        can_recover: cursor.is_balanced(),
        cursor,
        literals,
        depth: Depth::default(),
        errors: Vec::new(),
        angles,
    };
    match parser.program() {
        Ok(program) if parser.errors.is_empty() => Ok(program),
        _ => Err(parser.errors),
    }
}

/// Each link of a chain such as `a + b + c` or `else if` is a level.
impl Nesting for Parser<'_> {
    fn depth(&mut self) -> &mut Depth {
        &mut self.depth
    }

    fn too_deep(&mut self) -> Failed {
        self.can_recover = false;
        let title = format!("this is nested more than {MAX_NESTING} levels deep");
        let error = Diagnostic::error(title, self.cursor.span());
        self.report(error.hint("give some of the inner parts names of their own"))
    }
}

impl Parser<'_> {
    fn program(&mut self) -> Parsed<Expr> {
        let program = self.expression()?;
        if self.cursor.peek() == Kind::Eof {
            return Ok(program);
        }
        let note = "A program is one expression. \
                    Several are written `(a; b)`, or between the `in` and `end` of a `let`.";
        self.fail(self.unexpected("the end of the program").note(note))
    }

    pub fn expect(&mut self, kind: Kind, wanted: &str) -> Parsed<Span> {
        match (kind, self.cursor.peek()) {
            (_, found) if found == kind => Ok(self.cursor.advance()),
            (Kind::Assign, Kind::Equal) => self.fail(
                self.unexpected(wanted)
                    .hint("`=` compares; `:=` gives a value"),
            ),
            _ => self.fail(self.unexpected(wanted)),
        }
    }

    /// Like [`Parser::expect`], for the token that ends what began at `open`.
    pub fn close(&mut self, kind: Kind, wanted: &str, open: Span) -> Parsed<Span> {
        if self.cursor.peek() == kind {
            return Ok(self.cursor.advance());
        }
        let opener = self.cursor.text_of(open);
        self.fail(
            self.unexpected(wanted)
                .also(open, format!("this `{opener}` is still open")),
        )
    }

    pub fn name(&mut self, wanted: &str) -> Parsed<Name> {
        let text = self.cursor.text();
        match self.cursor.peek() {
            Kind::Name => Ok(Name {
                symbol: Symbol::from(text),
                span: self.cursor.advance(),
            }),
            _ if text.starts_with(char::is_alphabetic) => self.fail(
                self.unexpected(wanted)
                    .note(format!("`{text}` is a reserved word.")),
            ),
            _ => self.fail(self.unexpected(wanted)),
        }
    }

    /// Items separated by commas, after the bracket `open` and up to its closer.
    pub fn list<T>(
        &mut self,
        open: Span,
        closer: Kind,
        item: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        if self.cursor.peek() != closer {
            items.push(item(self)?);
            while self.cursor.take(Kind::Comma) {
                items.push(item(self)?);
            }
        }
        let wanted = if closer == Kind::CloseBrace {
            "`,` or `}`"
        } else {
            "`,` or `)`"
        };
        self.close(closer, wanted, open)?;
        Ok(items)
    }

    pub fn unexpected(&self, wanted: &str) -> Diagnostic {
        let found = match self.cursor.peek() {
            Kind::Eof => "the end of the file".to_owned(),
            Kind::Literal | Kind::Int => "a literal".to_owned(),
            _ => format!("`{}`", self.cursor.text()),
        };
        Diagnostic::error(
            format!("expected {wanted}, found {found}"),
            self.cursor.span(),
        )
    }

    pub fn fail<T>(&mut self, error: Diagnostic) -> Parsed<T> {
        Err(self.report(error))
    }

    /// Records an error, unless it is no further on than the last one, which then explains it.
    fn report(&mut self, error: Diagnostic) -> Failed {
        let start = error.primary.span.start;
        if self
            .errors
            .last()
            .is_none_or(|last| last.primary.span.start < start)
        {
            self.errors.push(error);
        }
        Failed
    }

    /// Parses one item of a list. If that fails, moves on to one of `resume` in the same list, or
    /// to the list's end.
    pub fn recovering<T>(
        &mut self,
        resume: &[Kind],
        item: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        let start = self.cursor.position();
        if let Ok(item) = item(self) {
            return Ok(Some(item));
        }
        if !self.can_recover {
            return Err(Failed);
        }
        let mut next = start;
        loop {
            let kind = self.cursor.kind_at(next);
            if kind == Kind::Eof {
                return Err(Failed);
            }
            if kind.is_closer() || next > self.cursor.position() && resume.contains(&kind) {
                self.cursor.move_to(next);
                return Ok(None);
            }
            next = self.cursor.after_group(next);
        }
    }
}
