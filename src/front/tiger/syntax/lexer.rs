//! Text in, tokens out. Comments and white space are dropped, literals are decoded, and the last
//! token is `Eof`.

use std::ops::Range;

use logos::Logos;
use rustc_hash::FxHashMap;

use super::Literal;
use super::literal::{Escape, escape};
use crate::front::cursor::{Token, TokenKind};
use crate::front::diagnostic::Diagnostic;
use crate::front::source::{FileId, Source, Span};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\x0B\x0C]+")]
#[rustfmt::skip]
pub enum Kind {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")] Name,
    #[regex("[0-9]+")] Int,
    #[token("\"")] String,
    #[token("'")] Char,
    #[token("/*")] Comment,
    #[token("array")] Array,
    #[token("break")] Break,
    #[token("do")] Do,
    #[token("else")] Else,
    #[token("end")] End,
    #[token("for")] For,
    #[token("function")] Function,
    #[token("if")] If,
    #[token("in")] In,
    #[token("let")] Let,
    #[token("nil")] Nil,
    #[token("of")] Of,
    #[token("then")] Then,
    #[token("to")] To,
    #[token("type")] Type,
    #[token("var")] Var,
    #[token("while")] While,
    #[token(",")] Comma,
    #[token(":")] Colon,
    #[token(";")] Semicolon,
    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token(".")] Dot,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("=")] Equal,
    #[token("<>")] NotEqual,
    #[token("<")] Less,
    #[token("<=")] LessEqual,
    #[token(">")] Greater,
    #[token(">=")] GreaterEqual,
    #[token("&")] And,
    #[token("|")] Or,
    #[token(":=")] Assign,
    #[token("->")] Arrow,
    /// Punctuation of other languages, which gets a hint.
    #[regex(r"==|!=|&&|\|\||//|%|!")] Foreign,
    /// A float, a character or a string, whose value is among the [`Literals`].
    Literal,
    Eof,
}

impl TokenKind for Kind {
    const END: Kind = Kind::Eof;

    fn closer(self) -> Option<Kind> {
        match self {
            Kind::OpenParen => Some(Kind::CloseParen),
            Kind::OpenBracket => Some(Kind::CloseBracket),
            Kind::OpenBrace => Some(Kind::CloseBrace),
            Kind::Let => Some(Kind::End),
            _ => None,
        }
    }

    fn is_closer(self) -> bool {
        matches!(
            self,
            Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace | Kind::End
        )
    }
}

/// The value of each [`Kind::Literal`], by the index of its token.
pub type Literals = FxHashMap<usize, Literal>;

/// After this many errors a file is taken not to be Tiger at all.
const MAX_ERRORS: usize = 20;

pub fn tokenise(
    source: &Source,
    file: FileId,
) -> Result<(Vec<Token<Kind>>, Literals), Vec<Diagnostic>> {
    let mut lexer = Lexer {
        source,
        file,
        logos: Kind::lexer(source.text()),
        tokens: Vec::new(),
        literals: Literals::default(),
        errors: Vec::new(),
    };
    while lexer.errors.len() < MAX_ERRORS
        && let Some(kind) = lexer.logos.next()
    {
        lexer.token(kind);
    }
    let end = source.text().trim_end().len();
    lexer.tokens.push(Token {
        kind: Kind::Eof,
        span: Span::new(file, end..end),
    });
    if lexer.errors.is_empty() {
        Ok((lexer.tokens, lexer.literals))
    } else {
        Err(lexer.errors)
    }
}

struct Lexer<'a> {
    source: &'a Source,
    file: FileId,
    logos: logos::Lexer<'a, Kind>,
    tokens: Vec<Token<Kind>>,
    literals: Literals,
    errors: Vec<Diagnostic>,
}

impl Lexer<'_> {
    fn token(&mut self, kind: Result<Kind, ()>) {
        match kind {
            Ok(Kind::Comment) => self.comment(),
            Ok(Kind::String) => self.string(),
            Ok(Kind::Char) => self.character(),
            Ok(Kind::Int) => self.number(),
            Ok(Kind::Foreign) => self.foreign(),
            Ok(kind) => self.tokens.push(Token {
                kind,
                span: self.span(),
            }),
            Err(()) => self.stray(),
        }
    }

    fn span(&self) -> Span {
        Span::new(self.file, self.logos.span())
    }

    fn error(&self, title: impl Into<String>, range: Range<usize>) -> Diagnostic {
        Diagnostic::error(title, Span::new(self.file, range))
    }

    fn literal(&mut self, literal: Literal) {
        self.literals.insert(self.tokens.len(), literal);
        self.tokens.push(Token {
            kind: Kind::Literal,
            span: self.span(),
        });
    }

    fn skip_line(&mut self) {
        let rest = self.logos.remainder();
        self.logos.bump(rest.find('\n').unwrap_or(rest.len()));
    }

    fn comment(&mut self) {
        let rest = self.logos.remainder().as_bytes();
        let (mut depth, mut length) = (1usize, 0);
        while depth > 0 && length < rest.len() {
            (depth, length) = match rest[length..] {
                [b'/', b'*', ..] => (depth + 1, length + 2),
                [b'*', b'/', ..] => (depth - 1, length + 2),
                _ => (depth, length + 1),
            };
        }
        if depth > 0 {
            let error = self
                .error("this comment is never closed", self.logos.span())
                .label("it opens here");
            self.errors.push(
                error.note("Comments nest, so every `/*` inside one needs a `*/` of its own."),
            );
        }
        self.logos.bump(length);
    }

    /// Digits after a dot select from a tuple, so `pair.1.2` holds no float.
    fn number(&mut self) {
        let selects = self
            .tokens
            .last()
            .is_some_and(|token| token.kind == Kind::Dot);
        let length = if selects {
            0
        } else {
            float_suffix(self.logos.remainder().as_bytes())
        };
        if length == 0 {
            return self.tokens.push(Token {
                kind: Kind::Int,
                span: self.span(),
            });
        }
        self.logos.bump(length);
        match self.logos.slice().parse::<f64>() {
            Ok(value) if value.is_finite() => self.literal(Literal::Float(value)),
            _ => self
                .errors
                .push(self.error("this number is too large for a `float`", self.logos.span())),
        }
    }

    fn string(&mut self) {
        let mut bytes = Vec::new();
        let closed = self.quoted('"', |character, escaped| match escaped {
            true => bytes.push(character as u8),
            false => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
        });
        if closed {
            self.literal(Literal::String(bytes));
        }
    }

    fn character(&mut self) {
        let (mut characters, errors) = (Vec::new(), self.errors.len());
        self.quoted('\'', |character, _| characters.push(character));
        match characters[..] {
            _ if self.errors.len() > errors => {}
            [character] => self.literal(Literal::Char(character)),
            _ => self.errors.push(
                self.error(
                    "a character literal holds exactly one character",
                    self.logos.span(),
                )
                .hint("a string is written between double quotes"),
            ),
        }
    }

    /// Reads up to the closing `quote`, passing on each character and whether it was written as an
    /// escape.
    fn quoted(&mut self, quote: char, mut take: impl FnMut(char, bool)) -> bool {
        let start = self.logos.span().start;
        let closed = loop {
            let Some(next) = self
                .logos
                .remainder()
                .chars()
                .next()
                .filter(|&next| next != '\n')
            else {
                break false;
            };
            self.logos.bump(next.len_utf8());
            match next {
                _ if next == quote => break true,
                '\\' => {
                    if let Some(byte) = self.escape() {
                        take(byte.into(), true);
                    }
                }
                _ => take(next, false),
            }
        };
        if !closed {
            let what = if quote == '"' {
                "string"
            } else {
                "character literal"
            };
            let error = self.error(
                format!("this {what} is not closed on its line"),
                start..start + 1,
            );
            self.errors.push(error.hint(format!(
                "end it with {quote}; a line end inside it is written `\\n`"
            )));
        } else if let Some(offset) = self.source.first_undecodable(self.logos.span()) {
            self.undecodable(offset);
        }
        closed
    }

    fn escape(&mut self) -> Option<u8> {
        let start = self.logos.span().end - 1;
        let (meaning, length) = escape(self.logos.remainder());
        self.logos.bump(length);
        match meaning {
            Ok(Escape::Byte(byte)) => return Some(byte),
            Ok(Escape::Gap) => {}
            Err(_) if self.errors.len() >= MAX_ERRORS => {}
            Err(note) => self.errors.push(
                self.error("invalid escape", start..start + 1 + length)
                    .note(note),
            ),
        }
        None
    }

    fn foreign(&mut self) {
        let text = self.logos.slice();
        let hint = match text {
            "==" => "equality is written `=`",
            "!=" => "inequality is written `<>`",
            "&&" => "write `&`, which already short-circuits",
            "||" => "write `|`, which already short-circuits",
            "%" => "the remainder of `a` by `b` is `a - a / b * b`",
            "!" => "negation is written `not(condition)`",
            _ => "a comment is written `/* like this */`",
        };
        self.errors.push(
            self.error(format!("Tiger has no `{text}`"), self.logos.span())
                .hint(hint),
        );
        if text == "//" {
            self.skip_line();
        }
    }

    fn undecodable(&mut self, offset: usize) {
        let error = self.error(
            "these bytes are not valid text",
            offset..offset + '\u{FFFD}'.len_utf8(),
        );
        self.errors.push(error.hint("save the file as UTF-8"));
    }

    /// Reports a character that starts no token. The rest of its line is skipped, as it would only
    /// repeat the fault.
    fn stray(&mut self) {
        let start = self.logos.span().start;
        let character = self.source.text()[start..]
            .chars()
            .next()
            .unwrap_or_default();
        let range = start..start + character.len_utf8();
        if self.source.first_undecodable(range.clone()).is_some() {
            self.undecodable(start);
        } else {
            let error = self.error(
                format!(
                    "unexpected character `{character}` (U+{:04X})",
                    character as u32
                ),
                range,
            );
            self.errors.push(match character {
                '“' | '”' => error.hint("this is a typographic quote; write a plain \""),
                '‘' | '’' => error.hint("this is a typographic quote; write a plain '"),
                '−' | '–' | '—' => {
                    error.hint("this is a typographic dash; write a plain `-`")
                }
                _ if character.is_whitespace() => {
                    error.hint("this only looks like a space; write a plain one")
                }
                _ => error,
            });
        }
        let rest = self.logos.remainder();
        let line = &rest[..rest.find('\n').unwrap_or(rest.len())];
        self.logos.bump(line.find("/*").unwrap_or(line.len()));
    }
}

/// The length of the fraction and exponent at the start of `text`.
fn float_suffix(text: &[u8]) -> usize {
    let digits_end = |from: usize| {
        let count = text[from..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count();
        (count > 0).then_some(from + count)
    };
    let fraction = if text.first() == Some(&b'.') {
        digits_end(1).unwrap_or(0)
    } else {
        0
    };
    match text[fraction..] {
        [b'e' | b'E', b'+' | b'-', ..] => digits_end(fraction + 2),
        [b'e' | b'E', ..] => digits_end(fraction + 1),
        _ => None,
    }
    .unwrap_or(fraction)
}
