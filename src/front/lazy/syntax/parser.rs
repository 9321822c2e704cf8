//! The state of the recursive-descent parser, and the steps that all its rules share.
//!
//! A rule that fails has reported exactly one error. The failure travels up to the top-level declaration, where
//! parsing starts afresh.

use super::lexer::{Kind, Token};
use super::{Binder, BinderId, MAX_NESTING, Name};
use crate::front::diagnostic::Diagnostic;
use crate::front::lazy::Report;
use crate::front::source::{Source, Span};

/// An error has been reported.
pub struct Failed;

pub type Parsed<T> = Result<T, Failed>;

pub struct Parser<'a> {
    pub source: &'a Source,
    pub tokens: Vec<Token>,
    pub position: usize,
    /// The first token of the current top-level declaration.
    pub declaration: usize,
    /// For each opening bracket, the token that closes it; zero for every other token.
    pub closers: Vec<u32>,
    pub depth: usize,
    /// The greatest depth within the current chain of operators. Each further operator pushes all of it down a level.
    pub deepest: usize,
    /// Whether a signature may stand alone, to declare a primitive.
    pub primitives: bool,
    pub next_binder: &'a mut BinderId,
    pub report: &'a mut Report,
}

/// Pairs brackets by counting alone, which is exact for a well-formed file.
pub fn closers(tokens: &[Token]) -> Vec<u32> {
    let mut closers = vec![0; tokens.len()];
    let mut open = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Fixed("(" | "[" | "{") => open.push(index),
            Kind::Fixed(")" | "]" | "}") => open
                .pop()
                .into_iter()
                .for_each(|opener| closers[opener] = index as u32),
            _ => {}
        }
    }
    closers
}

impl Parser<'_> {
    pub fn kind_at(&self, index: usize) -> Kind {
        self.tokens.get(index).map_or(Kind::End, |token| token.kind)
    }

    pub fn peek(&self) -> Kind {
        self.kind_at(self.position)
    }

    pub fn span(&self) -> Span {
        self.tokens[self.position].span
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position - 1].span)
    }

    /// Takes the next token, which is not the last.
    pub fn advance(&mut self) -> Span {
        self.position += 1;
        self.tokens[self.position - 1].span
    }

    pub fn at(&self, text: &str) -> bool {
        matches!(self.peek(), Kind::Fixed(found) if found == text)
    }

    pub fn take(&mut self, text: &str) -> bool {
        let present = self.at(text);
        self.position += usize::from(present);
        present
    }

    /// Takes `text`. If it is missing, the error shows `example` of the construct.
    pub fn expect(&mut self, text: &str, example: &str) -> Parsed<Span> {
        if self.at(text) {
            Ok(self.advance())
        } else {
            Err(self.expected(&format!("`{text}`"), example))
        }
    }

    pub fn lower(&mut self) -> Option<Name> {
        let Kind::Lower(text) = self.peek() else {
            return None;
        };
        Some(Name {
            text,
            span: self.advance(),
        })
    }

    pub fn upper(&mut self) -> Option<Name> {
        let Kind::Upper(text) = self.peek() else {
            return None;
        };
        Some(Name {
            text,
            span: self.advance(),
        })
    }

    pub fn binder(&mut self, name: Name) -> Binder {
        let id = *self.next_binder;
        self.next_binder.0 += 1;
        Binder { name, id }
    }

    /// Items separated by commas, then the bracket that matches `opening`.
    pub fn separated<T>(
        &mut self,
        opening: Span,
        closer: &str,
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

    /// Runs `rule` one level deeper.
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.allow_depth(1)?;
        self.depth += 1;
        let outcome = rule(self);
        self.depth -= 1;
        outcome
    }

    pub fn allow_depth(&mut self, levels: usize) -> Parsed<()> {
        if self.depth + levels <= MAX_NESTING {
            return Ok(());
        }
        let error = Diagnostic::error("this is nested too deeply", self.span())
            .note(format!(
                "the limit is {MAX_NESTING} levels of brackets, blocks, operators and arguments"
            ))
            .hint("give some of the inner parts definitions of their own");
        Err(self.fail(error))
    }

    /// Reports `error`, unless the lexer has reported one on the spot.
    pub fn fail(&mut self, error: Diagnostic) -> Failed {
        let touching =
            |next: &Token| next.kind == Kind::Error && next.span.start == self.span().end;
        if self.peek() != Kind::Error && !self.tokens.get(self.position + 1).is_some_and(touching) {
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
        let found = match self.peek() {
            Kind::End => "the end of the file".to_owned(),
            Kind::Literal(super::Literal::String(_)) => "a string".to_owned(),
            _ => format!("`{}`", &self.source.text()[self.span().range()]),
        };
        Diagnostic::error(format!("expected {wanted}, found {found}"), self.span())
    }

    /// Takes the bracket that matches `opening`.
    pub fn close(&mut self, opening: Span, closer: &str) -> Parsed<()> {
        if self.take(closer) {
            return Ok(());
        }
        let opener = &self.source.text()[opening.range()];
        let error = if matches!(
            self.peek(),
            Kind::End | Kind::Fixed("defn" | "data" | "type" | "import")
        ) {
            let error = Diagnostic::error(format!("this `{opener}` is never closed"), opening)
                .also(self.span(), format!("expected `{closer}` before this"));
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

    /// The first `{` of this declaration to be closed by a `}` that stands left of the line which opened it.
    fn misaligned_brace(&self) -> Option<Span> {
        let pairs = (self.declaration..self.position)
            .filter(|&index| self.kind_at(index) == Kind::Fixed("{"));
        let pairs = pairs.map(|opener| (self.closers[opener] as usize, opener));
        let misaligned = pairs.filter(|&(closer, opener)| {
            (1..self.position).contains(&closer)
                && self.starts_line(closer)
                && self.indent(closer) < self.indent(opener)
        });
        misaligned.min().map(|(_, opener)| self.tokens[opener].span)
    }

    pub fn starts_line(&self, index: usize) -> bool {
        let previous = index
            .checked_sub(1)
            .map(|previous| self.tokens[previous].span.end as usize);
        previous.is_none_or(|end| {
            self.source.text()[end..self.tokens[index].span.start as usize].contains('\n')
        })
    }

    /// How much white space opens the line of a token.
    pub fn indent(&self, index: usize) -> usize {
        let line = self
            .source
            .line_range(self.source.position(self.tokens[index].span.start).line);
        self.source.text()[line]
            .bytes()
            .take_while(u8::is_ascii_whitespace)
            .count()
    }
}
