//! The tokens of the IR's text, and a cursor over them.

use super::Parsed;
use logos::Logos;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(skip r"\s+")]
#[logos(skip r"--[^\n]*")]
pub enum Sort {
    /// A variable, a label or a keyword.
    #[regex(r"[a-z_][A-Za-z0-9_']*(\.[0-9]+)?")]
    Small,
    #[regex(r"[A-Z][A-Za-z0-9_']*(\.[0-9]+)?")]
    Capital,
    #[regex(r"@[a-z][A-Za-z0-9_']*(\.[0-9]+)?")]
    Global,
    #[regex(r"#[a-z_0-9]+(\.[0-9]+)?")]
    Primitive,
    #[regex(r"\$[0-9]+")]
    NumberedType,
    #[regex(r"-?[0-9]+")]
    Integer,
    /// Of the type `Integer`.
    #[regex(r"-?[0-9]+n")]
    Unbounded,
    #[regex(r"-?[0-9]+(\.[0-9]+|(\.[0-9]+)?e-?[0-9]+)|0f[0-9a-f]+")]
    Float,
    #[regex(r"'([^'\\]|\\.)+'")]
    Character,
    #[regex(r#""([^"\\]|\\.)*""#)]
    String,
    #[regex(r"[(){}<>,:=|*\\]|->|~>|=>")]
    Punctuation,
    End,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub sort: Sort,
    pub text: &'a str,
    start: usize,
}

pub struct Tokens<'a> {
    source: &'a str,
    tokens: Vec<Token<'a>>,
    pub position: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a str) -> Parsed<Self> {
        let mut all = Self {
            source,
            tokens: Vec::new(),
            position: 0,
        };
        for (sort, range) in Sort::lexer(source).spanned() {
            let sort = sort.map_err(|()| all.error_at(range.start, "this is no token"))?;
            all.tokens.push(Token {
                sort,
                start: range.start,
                text: &source[range],
            });
        }
        all.tokens.push(Token {
            sort: Sort::End,
            text: "the end",
            start: source.len(),
        });
        Ok(all)
    }

    pub fn peek(&self) -> Token<'a> {
        self.tokens[self.position]
    }

    pub fn next(&mut self) -> Token<'a> {
        let token = self.peek();
        if token.sort != Sort::End {
            self.position += 1;
        }
        token
    }

    /// Takes the next token if it has this text, and says whether it did.
    pub fn eat(&mut self, text: &str) -> bool {
        let is_there = self.peek().text == text;
        if is_there {
            self.next();
        }
        is_there
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{text}`")))
        }
    }

    pub fn take(&mut self, sort: Sort, what: &str) -> Parsed<&'a str> {
        if self.peek().sort == sort {
            Ok(self.next().text)
        } else {
            Err(self.expected(what))
        }
    }

    pub fn number<T: std::str::FromStr>(&mut self) -> Parsed<T> {
        self.take(Sort::Integer, "a number")?
            .parse()
            .map_err(|_| self.error("the number is out of range"))
    }

    /// Whether arguments follow: a bracket that touches the token before it.
    pub fn is_applied(&self) -> bool {
        let before = self.tokens[self.position - 1];
        let next = self.peek();
        ["(", "<"].contains(&next.text) && before.start + before.text.len() == next.start
    }

    /// Passes over the next `{` and everything up to its `}`.
    pub fn skip_body(&mut self) -> Parsed<()> {
        let mut depth = 0;
        loop {
            let token = self.next();
            if token.sort == Sort::End {
                return Err(self.expected("`}`"));
            }
            match token.text {
                "{" => depth += 1,
                "}" if depth <= 1 => return Ok(()),
                "}" => depth -= 1,
                _ => {}
            }
        }
    }

    pub fn expected(&self, what: &str) -> String {
        self.error_at(
            self.peek().start,
            &format!("expected {what}, found `{}`", self.peek().text),
        )
    }

    /// About the token that was just taken.
    pub fn error(&self, message: &str) -> String {
        self.error_at(self.tokens[self.position.saturating_sub(1)].start, message)
    }

    fn error_at(&self, offset: usize, message: &str) -> String {
        let before = &self.source[..offset];
        let column = before
            .chars()
            .rev()
            .take_while(|character| *character != '\n')
            .count();
        format!(
            "{}:{}: {message}",
            before.matches('\n').count() + 1,
            column + 1
        )
    }
}

/// The code point of a quoted character. An escape may give a surrogate, which no text can hold.
pub fn code_point(literal: &str) -> Option<u32> {
    if let Some(escape) = literal.strip_prefix(r"'\u{") {
        let code = u32::from_str_radix(escape.strip_suffix("}'")?, 16).ok()?;
        return (code <= char::MAX.into()).then_some(code);
    }
    let text = String::from_utf8(unquote(literal)?).ok()?;
    text.parse::<char>().ok().map(u32::from)
}

/// The bytes of a quoted string or character.
pub fn unquote(literal: &str) -> Option<Vec<u8>> {
    let mut rest = &literal[1..literal.len() - 1];
    let mut bytes = Vec::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        rest = escape.get(1..)?;
        match escape.as_bytes()[0] {
            b'x' => {
                bytes.push(u8::from_str_radix(rest.get(..2)?, 16).ok()?);
                rest = &rest[2..];
            }
            b'u' => {
                let (digits, after) = rest.strip_prefix('{')?.split_once('}')?;
                let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
                bytes.extend(character.to_string().bytes());
                rest = after;
            }
            b'n' => bytes.push(b'\n'),
            b'r' => bytes.push(b'\r'),
            b't' => bytes.push(b'\t'),
            itself @ (b'\\' | b'\'' | b'"') => bytes.push(itself),
            _ => return None,
        }
    }
    bytes.extend(rest.bytes());
    Some(bytes)
}
