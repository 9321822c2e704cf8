//! The parser: tokens in, a module's tree out.
//!
//! It is recursive descent, and never goes back. Where Haskell's grammar does not show at once
//! what is coming (a pattern or an expression, a function or a pattern binding), a rule first
//! looks along the tokens that are not within brackets: see [`Parser::outer_tokens`]. So the time
//! is linear. The [`layout`] rule is applied on the way, as tokens are read.
//!
//! A rule that fails has reported one error. The failure travels up to a declaration of the
//! module, or of a class or an instance, and parsing starts afresh at the next one.

mod bindings;
mod brackets;
mod classes;
mod data;
mod errors;
mod expressions;
mod layout;
mod modules;
mod patterns;
mod types;

use layout::Layout;

use super::extensions::{Extension, Extensions};
use super::token::{Detail, Kind, Tokens, Value};
use super::tree::{Module, Name, Path};
use crate::front::cursor::{Cursor, TokenKind};
use crate::front::diagnostic::{Diagnostic, Report};
use crate::front::nesting::{Depth, Failed, MAX_NESTING, Nesting, Parsed};
use crate::front::source::{Source, Span};

/// The most parts of a tuple. GHC allows 62.
const MAX_TUPLE: usize = 64;

/// The tree is whole only if no error is reported.
pub fn module(
    source: &Source,
    tokens: Tokens,
    extensions: Extensions,
    report: &mut Report,
) -> Option<Module> {
    let mut parser = Parser {
        cursor: Cursor::new(source, tokens.tokens),
        details: tokens.details,
        layout: Layout::default(),
        depth: Depth::default(),
        extensions,
        missing_extensions: Vec::new(),
        in_type_argument: false,
        last_failure: None,
        report,
    };
    parser.module().ok()
}

struct Parser<'a> {
    cursor: Cursor<'a, Kind>,
    details: Vec<Detail>,
    layout: Layout,
    depth: Depth,
    extensions: Extensions,
    /// Those that an error has asked for already.
    missing_extensions: Vec<Extension>,
    /// Whether `_` is a type here.
    in_type_argument: bool,
    /// The token at which a rule last failed. A second failure there says nothing new.
    last_failure: Option<usize>,
    report: &'a mut Report,
}

/// Each operator, argument, parameter and statement is a level, and so is each element of a list
/// pattern.
impl Nesting for Parser<'_> {
    fn depth(&mut self) -> &mut Depth {
        &mut self.depth
    }

    fn too_deep(&mut self) -> Failed {
        let error = Diagnostic::error("this is nested too deeply", self.span())
            .note(format!(
                "the limit is {MAX_NESTING} levels of brackets, operators, arguments and statements"
            ))
            .hint("give some of the inner parts definitions of their own");
        self.fail(error)
    }
}

impl Parser<'_> {
    fn position(&self) -> usize {
        self.cursor.position()
    }

    /// Where the next token is.
    fn span(&self) -> Span {
        self.cursor.span()
    }

    /// From `start` to the end of the last token taken.
    fn since(&self, start: Span) -> Span {
        self.cursor.since(start)
    }

    fn at(&self, kind: Kind) -> bool {
        self.peek() == kind
    }

    /// Takes the next token if it is of this kind.
    fn take(&mut self, kind: Kind) -> bool {
        let is_next = self.at(kind);
        if is_next {
            self.advance();
        }
        is_next
    }

    /// Takes a keyword or a punctuation mark, which must be next.
    fn expect(&mut self, kind: Kind) -> Parsed<Span> {
        if self.at(kind) {
            return Ok(self.advance());
        }
        Err(self.expected(&format!("`{}`", kind.spelling().unwrap_or_default())))
    }

    /// The name that the token at `index` holds.
    fn path_at(&self, index: usize) -> Option<Path> {
        let &Value::Name { qualifier, text } = &self.details.get(index)?.value else {
            return None;
        };
        Some(Path {
            qualifier,
            text,
            span: self.cursor.span_at(index),
        })
    }

    /// Whether the token at `index` is this name or operator, unqualified.
    fn is_word(&self, index: usize, word: &str) -> bool {
        self.path_at(index)
            .is_some_and(|path| path.qualifier.is_none() && &*path.text == word)
    }

    /// Whether a word such as `qualified` or `!` is next, which is special only in some places.
    fn at_word(&self, word: &str) -> bool {
        matches!(self.peek(), Kind::Variable | Kind::VariableOperator)
            && self.is_word(self.position(), word)
    }

    fn take_word(&mut self, word: &str) -> bool {
        let is_next = self.at_word(word);
        if is_next {
            self.advance();
        }
        is_next
    }

    /// Takes the next token if it is a name of this kind.
    fn take_path(&mut self, kind: Kind) -> Option<Path> {
        if !self.at(kind) {
            return None;
        }
        let path = self.path_at(self.position());
        self.advance();
        path
    }

    /// Whether an operator of this kind stands alone in brackets at `index`, as in `(+)`.
    fn is_bracketed(&self, index: usize, kind: Kind) -> bool {
        self.cursor.kind_at(index) == Kind::OpenParenthesis
            && self.cursor.kind_at(index + 1) == kind
            && self.cursor.kind_at(index + 2) == Kind::CloseParenthesis
    }

    /// Takes three tokens, and gives the name that is the middle one.
    fn take_enclosed(&mut self) -> Option<Path> {
        let path = self.path_at(self.position() + 1)?;
        let start = self.advance();
        self.advance();
        self.advance();
        let span = self.since(start);
        Some(Path { span, ..path })
    }

    /// Takes `name` or `(operator)`, if they are of these kinds.
    fn take_prefix(&mut self, name: Kind, operator: Kind) -> Option<Path> {
        if self.at(Kind::OpenParenthesis) && self.is_bracketed(self.position(), operator) {
            return self.take_enclosed();
        }
        self.take_path(name)
    }

    fn take_variable(&mut self) -> Option<Path> {
        self.take_prefix(Kind::Variable, Kind::VariableOperator)
    }

    fn take_constructor(&mut self) -> Option<Path> {
        self.take_prefix(Kind::Constructor, Kind::ConstructorOperator)
    }

    /// Takes an operator, or a name in backquotes.
    fn take_operator(&mut self) -> Parsed<Option<Path>> {
        match self.peek() {
            kind @ (Kind::VariableOperator | Kind::ConstructorOperator) => Ok(self.take_path(kind)),
            Kind::Backquote => {
                let start = self.advance();
                let name = self.take_path(Kind::Variable);
                let Some(path) = name.or_else(|| self.take_path(Kind::Constructor)) else {
                    return Err(self.expected("a name between the backquotes"));
                };
                if !self.take(Kind::Backquote) {
                    return Err(self.expected("a second backquote"));
                }
                let span = self.since(start);
                Ok(Some(Path { span, ..path }))
            }
            _ => Ok(None),
        }
    }

    /// Whether the token at `index` starts a constructor that stands between its operands.
    fn is_constructor_operator(&self, index: usize) -> bool {
        match self.cursor.kind_at(index) {
            Kind::ConstructorOperator => true,
            Kind::Backquote => {
                self.cursor.kind_at(index + 1) == Kind::Constructor
                    && self.cursor.kind_at(index + 2) == Kind::Backquote
            }
            _ => false,
        }
    }

    /// The name that is being declared or bound. If none was found, `wanted` describes it.
    fn binder(&mut self, path: Option<Path>, wanted: &str) -> Parsed<Name> {
        let Some(path) = path else {
            return Err(self.expected(wanted));
        };
        if path.qualifier.is_some() {
            let title = format!("`{path}` cannot be qualified where it is introduced");
            let hint = format!("write `{}`", path.text);
            return Err(self.fail(Diagnostic::error(title, path.span).hint(hint)));
        }
        Ok(path.name())
    }

    fn variable_binder(&mut self) -> Parsed<Name> {
        let path = self.take_variable();
        self.binder(path, "the name of a variable")
    }

    /// One or more items between commas.
    fn commas<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.take(Kind::Comma) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// An opening bracket, which is next, any number of items between commas, and its partner.
    fn bracketed<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let opener = self.open();
        let items = if self.peek().is_closer() {
            Vec::new()
        } else {
            self.commas(item)?
        };
        self.close(opener)?;
        Ok(items)
    }

    /// Items side by side, for as long as `item` finds one.
    fn juxtaposed<T>(&mut self, item: fn(&mut Self) -> Parsed<Option<T>>) -> Parsed<Vec<T>> {
        self.chain(|parser| {
            let mut items = Vec::new();
            while let Some(next) = item(parser)? {
                items.push(next);
                parser.link()?;
            }
            Ok(items)
        })
    }

    /// Takes the brackets and commas of `(,,)`, if that is next, and counts the tuple's parts.
    fn take_tuple_constructor(&mut self) -> Parsed<Option<usize>> {
        if !self.at(Kind::OpenParenthesis) {
            return Ok(None);
        }
        let mut parts = 1;
        while self.cursor.ahead(parts) == Kind::Comma {
            parts += 1;
        }
        if parts == 1 || self.cursor.ahead(parts) != Kind::CloseParenthesis {
            return Ok(None);
        }
        let start = self.span();
        for _ in 0..=parts {
            self.advance();
        }
        self.check_tuple(parts, start)?;
        Ok(Some(parts))
    }

    /// The tuple runs from `start` to the last token taken.
    fn check_tuple(&mut self, parts: usize, start: Span) -> Parsed<()> {
        if parts > MAX_TUPLE {
            let title = format!("this tuple has {parts} parts, and the limit is {MAX_TUPLE}");
            let error = Diagnostic::error(title, self.since(start));
            return Err(self.fail(error.hint("use a data type, or tuples within a tuple")));
        }
        Ok(())
    }

    /// The tokens from `start` to the end of the current item or of the enclosing brackets. Of a
    /// group in brackets, only the opening one is given.
    fn outer_tokens(&self, start: usize) -> impl Iterator<Item = (usize, Kind)> {
        let following = move |&index: &usize| {
            let next = match self.cursor.kind_at(index).closer() {
                Some(_) => self.cursor.closer_of(index)? + 1,
                None => index + 1,
            };
            (!self.ends_item(next)).then_some(next)
        };
        std::iter::successors(Some(start), following)
            .map(|index| (index, self.cursor.kind_at(index)))
            .take_while(|&(_, kind)| {
                !kind.is_closer() && !matches!(kind, Kind::Semicolon | Kind::End)
            })
    }

    /// Whether `wanted` is among the [outer tokens](Self::outer_tokens) from here on, before any
    /// keyword or reserved operator that cannot be part of a pattern.
    fn pattern_leads_to(&self, wanted: Kind) -> bool {
        let mut in_type = false;
        for (_, kind) in self.outer_tokens(self.position()) {
            match kind {
                Kind::HasType => in_type = true,
                Kind::Arrow if in_type => {}
                _ if kind == wanted => return true,
                Kind::Arrow | Kind::LeftArrow | Kind::Equals | Kind::Bar | Kind::Comma => break,
                Kind::Backslash => break,
                _ if kind.is_keyword() => break,
                _ => {}
            }
        }
        false
    }
}
