//! The recursive-descent parser's state: the cursor, the nesting limit, errors and recovery.
//!
//! After an error the parser resumes at the next declaration or the next `;`. It does so only in a file whose brackets
//! all match, because anywhere else it cannot tell what a later token belongs to, and would report follow-on errors.

use super::instantiation::Angles;
use super::lexer::{Kind, Token, tokenise};
use super::{Expr, MAX_NESTING, Name, Symbol};
use crate::front::diagnostic::Diagnostic;
use crate::front::source::{FileId, Sources, Span};

/// The error has been recorded in [`Parser::errors`].
pub struct Reported;

pub type Parsed<T> = Result<T, Reported>;

pub struct Parser<'a> {
    text: &'a str,
    pub tokens: Vec<Token>,
    pub position: usize,
    depth: usize,
    /// The greatest depth of the tree built since the current chain began; see [`Parser::chain`].
    deepest: usize,
    pub errors: Vec<Diagnostic>,
    /// For each token, the end of the bracketed group that it opens, or else the token itself. `None` stops recovery.
    group_ends: Option<Vec<usize>>,
    pub angles: Angles,
}

pub fn parse(sources: &Sources, file: FileId) -> Result<Expr, Vec<Diagnostic>> {
    let source = sources.get(file);
    if source.is_too_large() {
        return Err(vec![Diagnostic::file_too_large(Span::new(file, 0..0))]);
    }
    let (text, tokens) = (source.text(), tokenise(source, file)?);
    let (group_ends, angles) = (group_ends(&tokens), Angles::new(text, &tokens));
    let mut parser = Parser {
        text,
        tokens,
        position: 0,
        depth: 0,
        deepest: 0,
        errors: Vec::new(),
        group_ends,
        angles,
    };
    match parser.program() {
        Ok(program) if parser.errors.is_empty() => Ok(program),
        _ => Err(parser.errors),
    }
}

fn group_ends(tokens: &[Token]) -> Option<Vec<usize>> {
    let mut ends: Vec<usize> = (0..tokens.len()).collect();
    let mut open = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::OpenParen => open.push((index, Kind::CloseParen)),
            Kind::OpenBracket => open.push((index, Kind::CloseBracket)),
            Kind::OpenBrace => open.push((index, Kind::CloseBrace)),
            Kind::Let => open.push((index, Kind::End)),
            kind if closes(kind) => {
                ends[open.pop().filter(|&(_, closer)| closer == kind)?.0] = index
            }
            _ => {}
        }
    }
    open.is_empty().then_some(ends)
}

fn closes(kind: Kind) -> bool {
    matches!(
        kind,
        Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace | Kind::End
    )
}

impl<'a> Parser<'a> {
    fn program(&mut self) -> Parsed<Expr> {
        let program = self.expression()?;
        match self.peek() {
            Kind::Eof => Ok(program),
            _ => self.fail(self.unexpected("the end of the program").note(
                "A program is one expression. Several are written `(a; b)`, or between the `in` and `end` of a `let`.",
            )),
        }
    }

    pub fn peek(&self) -> Kind {
        self.kind_at(self.position)
    }

    pub fn kind_at(&self, position: usize) -> Kind {
        self.tokens
            .get(position)
            .map_or(Kind::Eof, |token| token.kind)
    }

    pub fn span(&self) -> Span {
        self.tokens[self.position].span
    }

    pub fn text_at(&self, position: usize) -> &'a str {
        &self.text[self.tokens[position].span.range()]
    }

    /// From `start` to the end of the last token read.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position.saturating_sub(1)].span)
    }

    pub fn advance(&mut self) -> Span {
        let span = self.span();
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        span
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        let found = self.peek() == kind;
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, kind: Kind, wanted: &str) -> Parsed<Span> {
        match (kind, self.peek()) {
            (_, found) if found == kind => Ok(self.advance()),
            (Kind::Assign, Kind::Equal) => self.fail(
                self.unexpected(wanted)
                    .hint("`=` compares; `:=` gives a value"),
            ),
            _ => self.fail(self.unexpected(wanted)),
        }
    }

    /// Like [`Parser::expect`], for the token that ends what began at `open`.
    pub fn close(&mut self, kind: Kind, wanted: &str, open: Span) -> Parsed<Span> {
        if self.peek() == kind {
            return Ok(self.advance());
        }
        let opener = &self.text[open.range()];
        self.fail(
            self.unexpected(wanted)
                .also(open, format!("this `{opener}` is still open")),
        )
    }

    pub fn name(&mut self, wanted: &str) -> Parsed<Name> {
        let text = self.text_at(self.position);
        match self.peek() {
            Kind::Name => Ok(Name {
                symbol: Symbol::from(text),
                span: self.advance(),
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
        while self.peek() != closer && items.is_empty()
            || !items.is_empty() && self.eat(Kind::Comma)
        {
            items.push(item(self)?);
        }
        self.close(
            closer,
            if closer == Kind::CloseBrace {
                "`,` or `}`"
            } else {
                "`,` or `)`"
            },
            open,
        )?;
        Ok(items)
    }

    pub fn unexpected(&self, wanted: &str) -> Diagnostic {
        let found = match self.peek() {
            Kind::Eof => "the end of the file".to_owned(),
            Kind::Literal | Kind::Int => "a literal".to_owned(),
            _ => format!("`{}`", self.text_at(self.position)),
        };
        Diagnostic::error(format!("expected {wanted}, found {found}"), self.span())
    }

    pub fn fail<T>(&mut self, error: Diagnostic) -> Parsed<T> {
        if self
            .errors
            .last()
            .is_none_or(|last| last.primary.span.start < error.primary.span.start)
        {
            self.errors.push(error);
        }
        Err(Reported)
    }

    /// Parses something one level deeper.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.depth += 1;
        let parsed = self.reach(self.depth).and_then(|()| parse(self));
        self.depth -= 1;
        parsed
    }

    /// Parses a chain such as `a + b + c`, which grows at the root: each [`Parser::link`] pushes all of it down a level.
    pub fn chain<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        let parsed = parse(self);
        self.deepest = self.deepest.max(outer);
        parsed
    }

    pub fn link(&mut self) -> Parsed<()> {
        self.reach(self.deepest + 1)
    }

    fn reach(&mut self, depth: usize) -> Parsed<()> {
        self.deepest = self.deepest.max(depth);
        if depth <= MAX_NESTING {
            return Ok(());
        }
        self.group_ends = None;
        let error = Diagnostic::error(
            format!("this is nested more than {MAX_NESTING} levels deep"),
            self.span(),
        );
        self.fail(error.hint("give some of the inner parts names of their own"))
    }

    /// Parses one item of a list. If that fails, moves on to one of `resume` in the same list, or to the list's end.
    pub fn recovering<T>(
        &mut self,
        resume: &[Kind],
        item: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        let start = self.position;
        if let Ok(item) = item(self) {
            return Ok(Some(item));
        }
        let ends = self.group_ends.as_ref().ok_or(Reported)?;
        let mut next = start;
        while !(closes(self.kind_at(next))
            || next > self.position && resume.contains(&self.kind_at(next)))
        {
            next = ends.get(next).ok_or(Reported)? + 1;
        }
        self.position = next;
        Ok(None)
    }
}
