//! The lexer: decoded text in, tokens out, ending in [`Kind::End`].
//!
//! Where a mistake has one plain meaning, such as a typographic quote or `/=`, it is reported and
//! the token that was meant is produced. Anything else becomes [`Kind::Error`], at which the parser
//! stops without a second message.

use super::{Literal, Operator, Symbol};
use crate::front::cursor::{Token, TokenKind};
use crate::front::diagnostic::{Diagnostic, Report};
use crate::front::source::{FileId, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Lower(Symbol),
    Upper(Symbol),
    Literal(Literal),
    /// 2 to the 63rd, which is an `Int` only after a minus sign.
    LeastMagnitude,
    Operator(Operator),
    /// A keyword or a punctuation mark.
    Fixed(&'static str),
    Error,
    End,
}

impl TokenKind for Kind {
    const END: Kind = Kind::End;

    fn closer(self) -> Option<Kind> {
        match self {
            Kind::Fixed("(") => Some(Kind::Fixed(")")),
            Kind::Fixed("[") => Some(Kind::Fixed("]")),
            Kind::Fixed("{") => Some(Kind::Fixed("}")),
            _ => None,
        }
    }

    fn is_closer(self) -> bool {
        matches!(self, Kind::Fixed(")" | "]" | "}"))
    }
}

pub const KEYWORDS: [&str; 13] = [
    "defn", "data", "type", "case", "of", "let", "in", "do", "forall", "import", "class",
    "instance", "deriving",
];

/// Punctuation, including marks of other languages that the parser has advice about.
const PUNCTUATION: [&str; 20] = [
    "(", ")", "{", "}", ",", "->", "<-", "..", "=>", "[", "]", "=", ";", ":", "\\", "!", ".", "|",
    "$", "@",
];

/// How far to look for the end of what may be another language's block comment.
const COMMENT_LOOKAHEAD: usize = 4096;

pub struct Lexer<'a> {
    pub source: &'a Source,
    pub file: FileId,
    pub offset: usize,
    pub report: &'a mut Report,
}

pub fn tokens(source: &Source, file: FileId, report: &mut Report) -> Vec<Token<Kind>> {
    let mut lexer = Lexer {
        source,
        file,
        offset: 0,
        report,
    };
    let mut tokens: Vec<Token<Kind>> = Vec::new();
    while !lexer.report.is_full()
        && let Some(first) = lexer.rest().chars().next()
    {
        let start = lexer.offset;
        if let Some(kind) = lexer.token(first) {
            tokens.push(Token {
                kind,
                span: lexer.since(start),
            });
        }
    }
    let end = tokens.last().map_or(0, |last| last.span.end as usize);
    tokens.push(Token {
        kind: Kind::End,
        span: Span::new(file, end..end),
    });
    tokens
}

impl<'a> Lexer<'a> {
    pub fn rest(&self) -> &'a str {
        &self.source.text()[self.offset..]
    }

    pub fn since(&self, start: usize) -> Span {
        Span::new(self.file, start..self.offset)
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest
            .find(|character| !wanted(character))
            .unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    pub fn take(&mut self, text: &str) -> bool {
        let present = self.rest().starts_with(text);
        self.offset += if present { text.len() } else { 0 };
        present
    }

    /// Reads what starts with `first`. White space and comments give no token.
    fn token(&mut self, first: char) -> Option<Kind> {
        match first {
            ' ' | '\t' | '\n' | '\x0C' => self.offset += 1,
            '-' if self.take("--") => {
                self.take_while(|character| character != '\n');
            }
            '{' | '/' if self.foreign_comment() => {}
            '0'..='9' => return Some(self.number()),
            '"' | '\'' | '“' | '”' | '„' | '‘' | '’' => return Some(self.quoted(first)),
            _ if first == '_' || first.is_alphabetic() => return Some(self.word(first)),
            _ => return self.symbol().or_else(|| self.stray(first)),
        }
        None
    }

    fn word(&mut self, first: char) -> Kind {
        let word = self
            .take_while(|character| character.is_alphanumeric() || matches!(character, '_' | '\''));
        match KEYWORDS.iter().find(|&&keyword| keyword == word) {
            Some(keyword) => Kind::Fixed(keyword),
            None if word == "_" => Kind::Fixed("_"),
            None if first.is_uppercase() => Kind::Upper(word.into()),
            None => Kind::Lower(word.into()),
        }
    }

    fn symbol(&mut self) -> Option<Kind> {
        let (length, operator) = match self.rest().as_bytes() {
            [b'>', b'>', b'=', ..] => (3, Operator::Bind),
            [b'>', b'>', ..] => (2, Operator::Then),
            [b'|', b'|', ..] => (2, Operator::Or),
            [b'&', b'&', ..] => (2, Operator::And),
            [b'=', b'=', ..] => (2, Operator::Equal),
            [b'!', b'=', ..] => (2, Operator::NotEqual),
            [b'<', b'=', ..] => (2, Operator::LessOrEqual),
            [b'>', b'=', ..] => (2, Operator::GreaterOrEqual),
            [b':', b':', ..] => (2, Operator::Cons),
            [b'+', b'+', ..] => (2, Operator::Append),
            [b'<', b'>', ..] => (2, Operator::Join),
            [b'/', b'=', ..] => return None,
            [b'-', b'>', ..] | [b'<', b'-', ..] => return self.punctuation(),
            [b'<', ..] => (1, Operator::Less),
            [b'>', ..] => (1, Operator::Greater),
            [b'+', ..] => (1, Operator::Add),
            [b'-', ..] => (1, Operator::Subtract),
            [b'*', ..] => (1, Operator::Multiply),
            [b'/', ..] => (1, Operator::Divide),
            [b'%', ..] => (1, Operator::Remainder),
            _ => return self.punctuation(),
        };
        self.offset += length;
        Some(Kind::Operator(operator))
    }

    fn punctuation(&mut self) -> Option<Kind> {
        PUNCTUATION
            .into_iter()
            .find(|mark| self.take(mark))
            .map(Kind::Fixed)
    }

    /// Reports and skips a comment in the style of Haskell or C. `{- x }` is a block holding a
    /// negation.
    fn foreign_comment(&mut self) -> bool {
        let rest = self.rest();
        let near = &rest[..rest.floor_char_boundary(COMMENT_LOOKAHEAD)];
        let length = match near.as_bytes() {
            [b'{', b'-', b' ' | b'\n' | b'|' | b'#', ..] => near
                .find('}')
                .filter(|&end| near[..end].ends_with('-') && !near[..end].contains("--"))
                .map(|end| end + 1),
            [b'/', b'*', ..] => near[2..].find("*/").map(|end| end + 4),
            [b'/', b'/', ..] => rest.find('\n').or(Some(rest.len())),
            _ => None,
        };
        let Some(length) = length else { return false };
        let error = Diagnostic::error(
            "comments start with `--`",
            Span::new(self.file, self.offset..self.offset + 2),
        );
        self.report
            .add(error.hint("put `--` at the start of each line of the comment"));
        self.offset += length;
        true
    }

    /// Reports a character that starts no token, and gives the token that it most likely stands
    /// for.
    fn stray(&mut self, first: char) -> Option<Kind> {
        let start = self.offset;
        if self.source.first_undecodable(start..start + 1).is_some() {
            self.take_while(|character| !character.is_ascii());
            self.report.add(undecodable(self.since(start)));
            return Some(Kind::Error);
        }
        if is_invisible(first) {
            self.take_while(is_invisible);
            let what = if first == '\u{A0}' {
                "a non-breaking space"
            } else {
                "an invisible character"
            };
            let error = Diagnostic::error(
                format!("{what} (U+{:04X})", first as u32),
                self.since(start),
            );
            self.report.add(
                error.hint("replace it with an ordinary space; it often comes with pasted text"),
            );
            return None;
        }
        self.offset += if first == '/' {
            "/=".len()
        } else {
            first.len_utf8()
        };
        let written = &self.source.text()[start..self.offset];
        let (kind, hint) = match first {
            '/' | '≠' => (
                Kind::Operator(Operator::NotEqual),
                "write `!=` for \"not equal\"",
            ),
            '≤' => (Kind::Operator(Operator::LessOrEqual), "write `<=`"),
            '≥' => (Kind::Operator(Operator::GreaterOrEqual), "write `>=`"),
            '−' | '–' => (
                Kind::Operator(Operator::Subtract),
                "write a plain hyphen, `-`",
            ),
            '×' => (Kind::Operator(Operator::Multiply), "write `*`"),
            '→' => (Kind::Fixed("->"), "write `->`"),
            '←' => (Kind::Fixed("<-"), "write `<-`"),
            '—' => (
                Kind::Error,
                "write `--` to start a comment, or `-` to subtract",
            ),
            '`' => {
                self.take_while(char::is_alphanumeric);
                self.take("`");
                (
                    Kind::Error,
                    "write the function before its arguments, as in `max a b`; `/` and `%` divide",
                )
            }
            '^' => (Kind::Error, "write `power x n`, or `bitXor a b`"),
            '&' => (Kind::Error, "write `&&`, or `bitAnd a b`"),
            '\0' => (
                Kind::Error,
                "save the file as UTF-8; UTF-16 needs a byte-order mark",
            ),
            _ => (Kind::Error, "remove it, or put it in a string or a comment"),
        };
        let title = match first {
            '`' => "backquotes do not make an operator".to_owned(),
            _ if first.is_control() => {
                format!("unexpected control character U+{:04X}", first as u32)
            }
            _ => format!("unexpected `{written}`"),
        };
        self.report
            .add(Diagnostic::error(title, self.since(start)).hint(hint));
        if first == '\0' {
            self.offset = self.source.text().len();
        }
        Some(kind)
    }
}

fn is_invisible(character: char) -> bool {
    !character.is_ascii() && character.is_whitespace()
        || matches!(
            character,
            '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}'
        )
}

pub fn undecodable(span: Span) -> Diagnostic {
    Diagnostic::error("these bytes are not valid text", span).hint("save the file as UTF-8")
}
