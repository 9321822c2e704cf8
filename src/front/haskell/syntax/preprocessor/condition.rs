//! The condition of an `#if`: its text in, whether it holds out.
//!
//! It is a C expression over 64-bit integers, in which a name that is no macro counts as 0.

use super::macros::{Macros, name_length};
use crate::front::haskell::syntax::characters::run_length;

/// How deeply a condition may nest. It bounds this module's recursion.
const MAX_DEPTH: usize = 200;

/// With their precedences. An operator comes before any that it starts with.
const OPERATORS: [(&str, u8); 18] = [
    ("||", 1),
    ("&&", 2),
    ("|", 3),
    ("^", 4),
    ("&", 5),
    ("==", 6),
    ("!=", 6),
    ("<<", 8),
    (">>", 8),
    ("<=", 7),
    (">=", 7),
    ("<", 7),
    (">", 7),
    ("+", 9),
    ("-", 9),
    ("*", 10),
    ("/", 10),
    ("%", 10),
];

/// `None` after a division by zero, which matters only if the value is used.
type Value = Option<i64>;

pub fn holds(text: &str, macros: &mut Macros) -> Result<bool, String> {
    let text = answer_defined(text, macros)?;
    // A macro may itself expand to a use of `defined`.
    let text = macros.expand(&text)?;
    let text = answer_defined(&text, macros)?;
    let mut reader = Reader {
        rest: &text,
        depth: 0,
    };
    let value = reader.conditional()?;
    if !reader.rest.trim().is_empty() {
        return Err(reader.expected("an operator"));
    }
    Ok(value.ok_or("this condition divides by zero")? != 0)
}

/// Replaces each `defined X` and `defined(X)` by 1 or 0.
fn answer_defined(text: &str, macros: &Macros) -> Result<String, String> {
    let mut reader = Reader {
        rest: text,
        depth: 0,
    };
    let mut answered = String::new();
    while let Some(first) = reader.rest.chars().next() {
        let word = reader.advance(name_length(reader.rest).max(first.len_utf8()));
        if word != "defined" {
            answered += word;
            continue;
        }
        let has_brackets = reader.take("(");
        let name = reader.advance(name_length(reader.rest));
        if name.is_empty() || (has_brackets && !reader.take(")")) {
            return Err("`defined` needs the name of a macro".into());
        }
        answered += if macros.is_defined(name) {
            " 1 "
        } else {
            " 0 "
        };
    }
    Ok(answered)
}

struct Reader<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> Reader<'a> {
    fn advance(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// Passes over white space, and takes `mark` and the space after it if that is next.
    fn take(&mut self, mark: &str) -> bool {
        self.rest = self.rest.trim_start();
        let Some(rest) = self.rest.strip_prefix(mark) else {
            return false;
        };
        self.rest = rest.trim_start();
        true
    }

    fn expected(&self, wanted: &str) -> String {
        match self.rest.split_whitespace().next() {
            Some(found) => format!("expected {wanted} in this condition, found `{found}`"),
            None => format!("expected {wanted} at the end of this condition"),
        }
    }

    fn nested(&mut self, rule: fn(&mut Self) -> Result<Value, String>) -> Result<Value, String> {
        if self.depth == MAX_DEPTH {
            return Err(format!("a condition may nest at most {MAX_DEPTH} levels"));
        }
        self.depth += 1;
        let value = rule(self);
        self.depth -= 1;
        value
    }

    fn conditional(&mut self) -> Result<Value, String> {
        let test = self.binary(1)?;
        if !self.take("?") {
            return Ok(test);
        }
        let yes = self.nested(Self::conditional)?;
        if !self.take(":") {
            return Err(self.expected("`:`"));
        }
        let no = self.nested(Self::conditional)?;
        Ok(test.and_then(|test| if test != 0 { yes } else { no }))
    }

    /// Operands joined by operators of at least the precedence `lowest`.
    fn binary(&mut self, lowest: u8) -> Result<Value, String> {
        let mut left = self.unary()?;
        loop {
            let rest = self.rest.trim_start();
            match OPERATORS.iter().find(|(mark, _)| rest.starts_with(mark)) {
                Some(&(mark, precedence)) if precedence >= lowest => {
                    self.take(mark);
                    left = apply(mark, left, self.binary(precedence + 1)?);
                }
                _ => return Ok(left),
            }
        }
    }

    fn unary(&mut self) -> Result<Value, String> {
        if self.take("!") {
            Ok(self.nested(Self::unary)?.map(|value| i64::from(value == 0)))
        } else if self.take("-") {
            Ok(self.nested(Self::unary)?.map(i64::wrapping_neg))
        } else if self.take("~") {
            Ok(self.nested(Self::unary)?.map(|value| !value))
        } else if self.take("+") {
            self.nested(Self::unary)
        } else if self.take("(") {
            let value = self.nested(Self::conditional)?;
            if !self.take(")") {
                return Err(self.expected("`)`"));
            }
            Ok(value)
        } else if name_length(self.rest) > 0 {
            let name = self.advance(name_length(self.rest));
            if self.take("(") {
                return Err(format!("there is no macro `{name}`"));
            }
            Ok(Some(0))
        } else {
            self.number().map(Some)
        }
    }

    fn number(&mut self) -> Result<i64, String> {
        let length = run_length(self.rest, |next| next.is_ascii_alphanumeric());
        let word = self.rest[..length].to_ascii_lowercase();
        let digits = word.trim_end_matches(['u', 'l']);
        let value = match digits.strip_prefix("0x") {
            Some(digits) => u64::from_str_radix(digits, 16),
            None if digits.starts_with('0') => u64::from_str_radix(digits, 8),
            None => digits.parse(),
        };
        let value = value.map_err(|_| self.expected("a number"))?;
        self.advance(length);
        Ok(value as i64)
    }
}

fn apply(operator: &str, left: Value, right: Value) -> Value {
    let left = left?;
    Some(match operator {
        "||" => i64::from(left != 0 || right? != 0),
        "&&" => i64::from(left != 0 && right? != 0),
        "|" => left | right?,
        "^" => left ^ right?,
        "&" => left & right?,
        "==" => i64::from(left == right?),
        "!=" => i64::from(left != right?),
        "<=" => i64::from(left <= right?),
        ">=" => i64::from(left >= right?),
        "<" => i64::from(left < right?),
        ">" => i64::from(left > right?),
        "<<" => left.wrapping_shl(right? as u32),
        ">>" => left.wrapping_shr(right? as u32),
        "+" => left.wrapping_add(right?),
        "-" => left.wrapping_sub(right?),
        "*" => left.wrapping_mul(right?),
        "/" => left.checked_div(right?)?,
        _ => left.checked_rem(right?)?,
    })
}
