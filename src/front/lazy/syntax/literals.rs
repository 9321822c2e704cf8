//! The lexer's rules for numbers, characters and strings.

use super::Literal;
use super::lexer::{Kind, Lexer, undecodable};
use crate::front::diagnostic::Diagnostic;
use crate::front::source::Span;

pub fn integer_too_large(span: Span) -> Diagnostic {
    Diagnostic::error("this number does not fit in an `Int`", span)
        .note(format!(
            "an `Int` lies between {} and {}",
            i64::MIN,
            i64::MAX
        ))
        .hint("add `.0` to make it a `Float`")
}

impl Lexer<'_> {
    pub fn number(&mut self) -> Kind {
        let start = self.offset;
        let radix = if self.digits_after(&["0x", "0X"], 16) {
            16
        } else {
            10
        };
        self.take_while(|character| character.is_ascii_digit());
        let is_float = radix == 10
            && self.digits_after(&["."], 10)
                | self.digits_after(&["e", "E", "e-", "E-", "e+", "E+"], 10);
        let text = &self.source.text()[start..self.offset];
        let outcome = if !self
            .take_while(|character| character.is_alphanumeric() || character == '_')
            .is_empty()
        {
            Err(Diagnostic::error("this is neither a number nor a name", self.since(start))
                .hint("numbers look like `42`, `0xFF`, `1.5` or `2.0e-3`, and a name starts with a letter"))
        } else if is_float {
            let value = text.parse().ok().filter(|value: &f64| value.is_finite());
            value
                .map(|value| Kind::Literal(Literal::Float(value.to_bits())))
                .ok_or_else(|| {
                    Diagnostic::error("this number does not fit in a `Float`", self.since(start))
                })
        } else {
            match u64::from_str_radix(if radix == 16 { &text[2..] } else { text }, radix) {
                Ok(value) if radix == 16 || value <= i64::MAX as u64 => {
                    Ok(Kind::Literal(Literal::Int(value as i64)))
                }
                Ok(value) if value == i64::MIN.unsigned_abs() => Ok(Kind::LeastMagnitude),
                _ => Err(integer_too_large(self.since(start))),
            }
        };
        self.or_report(outcome)
    }

    fn or_report(&mut self, outcome: Result<Kind, Diagnostic>) -> Kind {
        outcome.unwrap_or_else(|error| {
            self.report.add(error);
            Kind::Error
        })
    }

    /// Takes one of `prefixes` and the digits after it, if there are any.
    fn digits_after(&mut self, prefixes: &[&str], radix: u32) -> bool {
        let is_digit = |character: char| character.is_digit(radix);
        let rest = self.rest();
        let found = prefixes.iter().find(|prefix| {
            rest.strip_prefix(**prefix)
                .is_some_and(|rest| rest.starts_with(is_digit))
        });
        found.is_some_and(|prefix| self.take(prefix) && !self.take_while(is_digit).is_empty())
    }

    /// A character or a string, opened by `quote`.
    pub fn quoted(&mut self, quote: char) -> Kind {
        let start = self.offset;
        self.offset += quote.len_utf8();
        let opening = self.since(start);
        let (plain, closers) = match quote {
            '"' => ('"', "\""),
            '\'' => ('\'', "'"),
            '‘' | '’' => ('\'', "'‘’"),
            _ => ('"', "\"“”"),
        };
        let what = if plain == '"' { "string" } else { "character" };
        let contents = self.contents(closers);
        let span = self.since(start);
        if let Some(offset) = self.source.first_undecodable(span.range()) {
            let width = char::REPLACEMENT_CHARACTER.len_utf8();
            return self.or_report(Err(undecodable(Span::new(
                self.file,
                offset..offset + width,
            ))));
        }
        if quote != plain {
            let error = Diagnostic::error(format!("a typographic quote, `{quote}`"), opening);
            self.report.add(error.hint(format!(
                "write a straight `{plain}` at both ends of the {what}"
            )));
        }
        let outcome = match contents {
            None if quote != plain => Ok(Kind::Error),
            None => Err(
                Diagnostic::error(format!("this {what} is never closed"), opening).hint(format!(
                    "end it with a straight `{plain}` on the same line; write `\\n` for a line end"
                )),
            ),
            Some(text) if plain == '"' => Ok(Kind::Literal(Literal::String(text.as_str().into()))),
            Some(text) => text
                .parse()
                .map(|only| Kind::Literal(Literal::Char(only)))
                .map_err(|_| {
                    Diagnostic::error("single quotes hold exactly one character", span)
                        .hint("write a string in double quotes")
                }),
        };
        self.or_report(outcome)
    }

    /// The text up to one of `closers`, or `None` if the line ends first.
    fn contents(&mut self, closers: &str) -> Option<String> {
        let mut text = String::new();
        loop {
            let start = self.offset;
            match self.next_on_line()? {
                '\\' => match self.escape() {
                    Some(character) => text.push(character),
                    None => {
                        let error = Diagnostic::error("unknown escape", self.since(start));
                        self.report
                            .add(error.hint(r#"the escapes are \n \t \r \0 \\ \' \" and \u{3BB}"#));
                        text.push('?');
                    }
                },
                character if closers.contains(character) => return Some(text),
                character => text.push(character),
            }
        }
    }

    fn escape(&mut self) -> Option<char> {
        match self.next_on_line()? {
            'n' => Some('\n'),
            't' => Some('\t'),
            'r' => Some('\r'),
            '0' => Some('\0'),
            quoted @ ('\\' | '\'' | '"') => Some(quoted),
            'u' if self.take("{") => {
                let digits = self.take_while(|character| character.is_ascii_hexdigit());
                if !self.take("}") {
                    return None;
                }
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)
            }
            _ => None,
        }
    }

    fn next_on_line(&mut self) -> Option<char> {
        let character = self
            .rest()
            .chars()
            .next()
            .filter(|&character| character != '\n')?;
        self.offset += character.len_utf8();
        Some(character)
    }
}
