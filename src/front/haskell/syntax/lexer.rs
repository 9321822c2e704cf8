//! The lexer: plain Haskell text in, [`Tokens`] out.
//!
//! A mistake is reported and becomes [`Kind::Error`], at which the parser stops without a second
//! message. Pragmas are comments, except for the few that mean something here.

use std::ops::Range;

use super::characters::{
    block_comment_length, continues_name, is_capital, is_small, is_symbol, line_length,
    pragma_parts, run_length, starts_line_comment,
};
use super::extensions::{Extension, Extensions};
use super::literals::{self, Fault, Scanned};
use super::preprocessor;
use super::text::Text;
use super::token::{Detail, Kind, Place, Tokens, Value, plain_spelling};
use super::tree::{Inlining, Literal};
use crate::front::cursor::Token;
use crate::front::diagnostic::{Diagnostic, Report};
use crate::front::source::Source;

const TAB_STOP: u32 = 8;

/// `None` means that the text is not worth parsing. That has been reported.
pub fn tokens(
    text: &Text,
    source: &Source,
    extensions: Extensions,
    report: &mut Report,
) -> Option<Tokens> {
    let mut lexer = Lexer {
        text,
        source,
        extensions,
        report,
        output: Tokens::default(),
        offset: 0,
        measured: 0,
        column: 1,
        starts_line: true,
        inherited: None,
    };
    while let Some(first) = lexer.rest().chars().next() {
        if lexer.report.is_full() {
            return None;
        }
        if let Err(error) = lexer.step(first) {
            lexer.report.add(*error);
            return None;
        }
    }
    // A message about the end of the file points just after the last token.
    let mut span = lexer
        .output
        .tokens
        .last()
        .map_or(text.span(0..0), |last| last.span);
    span.start = span.end;
    let kind = Kind::End;
    lexer.output.tokens.push(Token { kind, span });
    lexer.output.details.push(Detail {
        value: Value::None,
        place: Place {
            column: 0,
            starts_line: true,
        },
        is_prefix: false,
    });
    Some(lexer.output)
}

struct Lexer<'a> {
    text: &'a Text<'a>,
    source: &'a Source,
    extensions: Extensions,
    report: &'a mut Report,
    output: Tokens,
    offset: usize,
    /// The offset whose column is `column`. It only moves forwards.
    measured: usize,
    column: u32,
    starts_line: bool,
    /// The place of a pragma that is part of an expression, which the next token takes over.
    inherited: Option<Place>,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text.as_str()[self.offset..]
    }

    fn before(&self) -> &'a str {
        &self.text.as_str()[..self.offset]
    }

    /// Passes over one token, comment or character of white space.
    fn step(&mut self, first: char) -> Result<(), Box<Diagnostic>> {
        let rest = self.rest();
        match first {
            ' ' => self.offset += 1,
            '\n' => {
                self.offset += 1;
                self.measured = self.offset;
                self.column = 1;
                self.starts_line = true;
            }
            '-' if starts_line_comment(rest) => self.offset += line_length(rest),
            '{' if rest.starts_with("{-") => self.block_comment()?,
            '#' if self.offset == 0 || self.before().ends_with('\n') => self.hash_line()?,
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | '`' => {
                let kind = Kind::reserved(&rest[..1]).expect("it is punctuation");
                self.push(kind, 1, Value::None);
            }
            '0'..='9' => self.number(),
            '\'' => {
                let (length, literal) = literals::character(rest);
                self.quoted((length, literal.map(Value::Literal)));
            }
            '"' => self.quoted(literals::string(rest)),
            _ if is_small(first) => self.variable(),
            _ if is_capital(first) => self.qualified_name(),
            _ if is_symbol(first) => self.operator(),
            _ if first.is_whitespace() => self.offset += first.len_utf8(),
            _ => self.stray(first)?,
        }
        Ok(())
    }

    /// The place of a token that starts here.
    fn place(&mut self) -> Place {
        for character in self.before()[self.measured..].chars() {
            self.column = match character {
                '\n' => 1,
                '\t' => (self.column.next_multiple_of(TAB_STOP)).saturating_add(1),
                _ => self.column + 1,
            };
        }
        self.measured = self.offset;
        let own = Place {
            column: self.column,
            starts_line: std::mem::take(&mut self.starts_line),
        };
        self.inherited.take().unwrap_or(own)
    }

    fn push(&mut self, kind: Kind, length: usize, value: Value) {
        let is_prefix = matches!(kind, Kind::VariableOperator | Kind::At)
            && !ends_operand(self.before())
            && starts_operand(&self.rest()[length..]);
        let span = self.text.span(self.offset..self.offset + length);
        let place = self.place();
        self.output.tokens.push(Token { kind, span });
        self.output.details.push(Detail {
            value,
            place,
            is_prefix,
        });
        self.offset += length;
    }

    /// An error about a range of the rest of the text.
    fn error(&self, title: impl Into<String>, range: Range<usize>) -> Diagnostic {
        let range = self.offset + range.start..self.offset + range.end;
        Diagnostic::error(title, self.text.span(range))
    }

    fn push_fault(&mut self, length: usize, fault: Fault) {
        let mut error = self.error(fault.title, fault.range);
        error.hint = fault.hint.map(str::to_owned);
        self.report.add(error);
        self.push(Kind::Error, length, Value::None);
    }

    fn block_comment(&mut self) -> Result<(), Box<Diagnostic>> {
        let Some(length) = block_comment_length(self.rest()) else {
            let error = self.error("this comment is never closed", 0..2);
            return Err(error.note("comments nest: each `{-` needs a `-}`").into());
        };
        let (pragma, inside) = pragma_parts(&self.rest()[..length]).unwrap_or_default();
        let overlap = |is_overlapping, is_overlappable| Kind::Overlap {
            is_overlapping,
            is_overlappable,
        };
        match pragma.as_str() {
            "INLINE" => self.inlining(Inlining::Inline, inside, length),
            "NOINLINE" | "NOTINLINE" => self.inlining(Inlining::NoInline, inside, length),
            "OVERLAPPING" => self.push(overlap(true, false), length, Value::None),
            "OVERLAPPABLE" => self.push(overlap(false, true), length, Value::None),
            "OVERLAPS" | "INCOHERENT" => self.push(overlap(true, true), length, Value::None),
            // Before an expression, the pragma is where layout sees that expression start. If it
            // ends its line, the expression cannot be misplaced without it.
            "SCC"
                if !self.rest()[length..]
                    .trim_start_matches(' ')
                    .starts_with('\n') =>
            {
                self.inherited = Some(self.place());
                self.offset += length;
            }
            _ => self.offset += length,
        }
        Ok(())
    }

    /// The name comes last in the pragma, after any word about phases.
    fn inlining(&mut self, inlining: Inlining, inside: &str, length: usize) {
        let inside = inside.trim();
        let name = match inside.strip_suffix(')') {
            Some(operator) => operator.rsplit('(').next(),
            None => inside.rsplit([' ', '\t', '\n', ']']).next(),
        };
        match name.map(str::trim) {
            Some(name) if self.is_name_or_operator(name) => {
                self.push(Kind::Inlining(inlining), length, name_value("", name));
            }
            _ => self.offset += length,
        }
    }

    fn is_name_or_operator(&self, text: &str) -> bool {
        if text.starts_with(is_symbol) {
            text.chars().all(is_symbol)
        } else {
            text.starts_with(is_small) && self.name_length(text) == text.len()
        }
    }

    /// A `#` in the first column.
    fn hash_line(&mut self) -> Result<(), Box<Diagnostic>> {
        let line = &self.rest()[..line_length(self.rest())];
        let directive = preprocessor::directive(line).map(|(name, _)| name);
        // The shell's first line, and the marks that other preprocessors leave.
        let is_mark = line.starts_with("#!")
            || matches!(directive, Some("line" | "pragma"))
            || matches!(line.as_bytes(), [b'#', b' ', b'0'..=b'9', ..]);
        if is_mark {
            self.offset += line.len();
        } else if let Some(name) = directive {
            let title = format!("`#{name}` needs the extension `CPP`");
            let hint = "put `{-# LANGUAGE CPP #-}` at the top of the file, or pass `-cpp`";
            return Err(self.error(title, 0..line.len()).hint(hint).into());
        } else {
            self.operator();
        }
        Ok(())
    }

    /// How many `#` start `text` and belong to the token before them.
    fn hashes(&self, text: &str) -> usize {
        if self.extensions.has(Extension::MagicHash) {
            run_length(text, |next| next == '#')
        } else {
            0
        }
    }

    fn name_length(&self, text: &str) -> usize {
        let length = run_length(text, continues_name);
        length + self.hashes(&text[length..])
    }

    fn variable(&mut self) {
        let name = &self.rest()[..self.name_length(self.rest())];
        match Kind::reserved(name) {
            Some(keyword) => self.push(keyword, name.len(), Value::None),
            None => self.push(Kind::Variable, name.len(), name_value("", name)),
        }
    }

    /// A constructor, or any name or operator after the name of a module and a dot.
    fn qualified_name(&mut self) {
        let rest = self.rest();
        let mut start = 0;
        let (kind, end) = loop {
            let end = start + self.name_length(&rest[start..]);
            let after = match rest[end..].strip_prefix('.') {
                Some(after) if !rest[..end].ends_with('#') => after,
                _ => break (Kind::Constructor, end),
            };
            if after.starts_with(is_capital) {
                start = end + 1;
            } else if after.starts_with(is_small) {
                start = end + 1;
                break (Kind::Variable, start + self.name_length(after));
            } else if after.starts_with(is_symbol) {
                start = end + 1;
                break (operator_kind(after), start + run_length(after, is_symbol));
            } else {
                break (Kind::Constructor, end);
            }
        };
        let qualifier = &rest[..start.saturating_sub(1)];
        self.push(kind, end, name_value(qualifier, &rest[start..end]));
    }

    fn operator(&mut self) {
        let rest = self.rest();
        let length = run_length(rest, is_symbol);
        let mut text = &rest[..length];
        if text == "-" && self.negative_unboxed() {
            return;
        }
        if self.extensions.has(Extension::UnicodeSyntax) {
            text = plain_spelling(text).unwrap_or(text);
        }
        match Kind::reserved(text) {
            Some(mark) => self.push(mark, length, Value::None),
            None if text == "forall" => self.push(Kind::Variable, length, name_value("", text)),
            None => self.push(operator_kind(text), length, name_value("", text)),
        }
    }

    /// Takes `-1#` as one token, since nothing can negate an `Int#`. `x-1#` is still three.
    fn negative_unboxed(&mut self) -> bool {
        let rest = &self.rest()[1..];
        if self.extensions.has(Extension::MagicHash)
            && rest.starts_with(|first: char| first.is_ascii_digit())
            && !ends_operand(self.before())
            && let (length, Ok(number)) = literals::number(rest)
        {
            let hashes = self.hashes(&rest[length..]).min(2);
            let negative = match literals::with_hashes(number, hashes) {
                Literal::UnboxedInt(value) => Literal::UnboxedInt(value.wrapping_neg()),
                Literal::UnboxedFraction(bits) => {
                    Literal::UnboxedFraction((-f64::from_bits(bits)).to_bits())
                }
                _ => return false,
            };
            self.push(Kind::Literal, 1 + length + hashes, Value::Literal(negative));
            return true;
        }
        false
    }

    fn number(&mut self) {
        let (length, literal) = literals::number(self.rest());
        let hashes = self.hashes(&self.rest()[length..]).min(2);
        let literal = match literal {
            Err(fault) => return self.push_fault(length, fault),
            Ok(literal) => literals::with_hashes(literal, hashes),
        };
        self.push(Kind::Literal, length + hashes, Value::Literal(literal));
    }

    /// A character or a string.
    fn quoted(&mut self, (length, value): Scanned<Value>) {
        match value {
            Err(fault) => self.push_fault(length, fault),
            Ok(value) if self.hashes(&self.rest()[length..]) > 0 => match value {
                Value::Literal(Literal::String(text)) => {
                    self.push(
                        Kind::Literal,
                        length + 1,
                        Value::Literal(Literal::UnboxedString(text)),
                    );
                }
                // `Char#` is `Char`.
                Value::Literal(Literal::Char(_)) => self.push(Kind::Literal, length + 1, value),
                _ => {
                    let title = "an unboxed string cannot hold a surrogate";
                    self.push_fault(length + 1, Fault::new(0..length + 1, title));
                }
            },
            Ok(value) => match self.undecodable(length) {
                Some(fault) => self.push_fault(length, fault),
                None => self.push(Kind::Literal, length, value),
            },
        }
    }

    /// The fault, if the next `length` bytes stand for some that could not be decoded.
    fn undecodable(&self, length: usize) -> Option<Fault> {
        let start = self.rest()[..length].find(char::REPLACEMENT_CHARACTER)?;
        let span = self.text.span(self.offset..self.offset + length);
        self.source.first_undecodable(span.range())?;
        let range = start..start + char::REPLACEMENT_CHARACTER.len_utf8();
        Some(Fault::new(range, "these bytes are not valid UTF-8").hint("save the file as UTF-8"))
    }

    /// A character that no token can hold.
    fn stray(&mut self, character: char) -> Result<(), Box<Diagnostic>> {
        let mut length = character.len_utf8();
        let title = format!("unexpected character U+{:04X}", character as u32);
        let mut fault = Fault::new(0..length, title);
        match character {
            '\0' => {
                let hint = "if the file is UTF-16 without a byte order mark, save it as UTF-8";
                return Err(self.error(fault.title, fault.range).hint(hint).into());
            }
            '“' | '”' | '„' | '‘' | '’' => {
                // The closing quote is part of the same mistake.
                let line = &self.rest()[length..line_length(self.rest())];
                if let Some(closing) = line.find(['“', '”', '’']) {
                    length += closing + '”'.len_utf8();
                }
                fault = Fault::new(0..length, "these are typographic quotes")
                    .hint("write `\"` around a string, and `'` around a character");
            }
            _ => fault = self.undecodable(length).unwrap_or(fault),
        }
        self.push_fault(length, fault);
        Ok(())
    }
}

fn name_value(qualifier: &str, text: &str) -> Value {
    Value::Name {
        qualifier: (!qualifier.is_empty()).then(|| qualifier.into()),
        text: text.into(),
    }
}

fn operator_kind(text: &str) -> Kind {
    if text.starts_with(':') {
        Kind::ConstructorOperator
    } else {
        Kind::VariableOperator
    }
}

/// Whether `text` ends with a name, a literal or a closing bracket.
fn ends_operand(text: &str) -> bool {
    let closes = |last| continues_name(last) || matches!(last, ')' | ']' | '}' | '"');
    text.ends_with(closes) && !text.ends_with("-}")
}

/// Whether `text` starts with a name, a literal or an opening bracket.
fn starts_operand(text: &str) -> bool {
    text.starts_with(|first| continues_name(first) || matches!(first, '(' | '[' | '"'))
}
