//! Numbers, characters and strings: the text that starts with one in, its length and value out.
//!
//! A faulty literal has a length too, so that the lexer can go on after it.

use std::ops::Range;

use super::characters::{continues_name, line_length, run_length};
use super::token::Value;
use super::tree::{Literal, Symbol};

/// The most digits of a number that is not decimal. Converting one takes quadratic time.
const MAX_DIGITS: usize = 10_000;
/// The largest power of ten in a literal. As a `Rational`, such a number takes 400 kB.
const MAX_EXPONENT: i64 = 1_000_000;

/// The names of the characters 0 to 32.
const CONTROL_NAMES: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR",
    "SO", "SI", "DLE", "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC",
    "FS", "GS", "RS", "US", "SP",
];

/// What is wrong, and where within the text that was given.
pub struct Fault {
    pub range: Range<usize>,
    pub title: String,
    pub hint: Option<&'static str>,
}

impl Fault {
    pub fn new(range: Range<usize>, title: impl Into<String>) -> Fault {
        Fault {
            range,
            title: title.into(),
            hint: None,
        }
    }

    pub fn hint(self, hint: &'static str) -> Fault {
        Fault {
            hint: Some(hint),
            ..self
        }
    }
}

/// A length in bytes, and what that much of the text means.
pub type Scanned<T> = (usize, Result<T, Fault>);

pub fn number(text: &str) -> Scanned<Literal> {
    let radix = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => 16,
        [b'0', b'o' | b'O', ..] => 8,
        [b'0', b'b' | b'B', ..] => 2,
        _ => return decimal(text),
    };
    let length = 2 + digits_length(&text[2..], radix);
    if length == 2 {
        // `0x` with no digits is a zero and then a name.
        return decimal(text);
    }
    if length > MAX_DIGITS {
        let title = format!("a number in base {radix} may have at most {MAX_DIGITS} digits");
        return (length, Err(Fault::new(0..length, title)));
    }
    let digits = in_decimal(&text[2..length], radix);
    (length, Ok(Literal::Integer(canonical(&digits))))
}

/// The length of the digits that start `text`. Underscores may stand before any of them.
fn digits_length(text: &str, radix: u32) -> usize {
    let run = run_length(text, |next| next.is_digit(radix) || next == '_');
    text[..run].trim_end_matches('_').len()
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit())
}

fn decimal(text: &str) -> Scanned<Literal> {
    let whole = digits_length(text, 10);
    let mut length = whole;
    let mut fraction = "";
    if let Some(rest) = text[whole..].strip_prefix('.')
        && starts_with_digit(rest)
    {
        fraction = &rest[..digits_length(rest, 10)];
        length += 1 + fraction.len();
    }
    let mantissa = canonical(&text[..length]);

    let mut exponent = 0;
    let after = text[length..].trim_start_matches('_');
    if let Some(signed) = after.strip_prefix(['e', 'E']) {
        let unsigned = signed.strip_prefix(['+', '-']).unwrap_or(signed);
        if starts_with_digit(unsigned) {
            let digits = &unsigned[..digits_length(unsigned, 10)];
            length = text.len() - unsigned.len() + digits.len();
            exponent = digits.replace('_', "").parse().unwrap_or(i64::MAX);
            if exponent > MAX_EXPONENT {
                let title = format!("an exponent may be at most {MAX_EXPONENT}");
                return (length, Err(Fault::new(0..length, title)));
            }
            if signed.starts_with('-') {
                exponent = -exponent;
            }
        }
    }
    if length == whole {
        return (length, Ok(Literal::Integer(mantissa)));
    }
    let places = fraction.bytes().filter(u8::is_ascii_digit).count();
    let exponent = exponent as i32 - places as i32;
    (length, Ok(Literal::Fraction { mantissa, exponent }))
}

/// The decimal digits of `text`, without leading zeros.
fn canonical(text: &str) -> Symbol {
    let digits: String = text.chars().filter(char::is_ascii_digit).collect();
    match digits.trim_start_matches('0') {
        "" => "0".into(),
        significant => significant.into(),
    }
}

fn in_decimal(text: &str, radix: u32) -> String {
    const BILLION: u64 = 1_000_000_000;
    // Groups of nine decimal digits, the least significant first.
    let mut groups = vec![0];
    for digit in text.chars().filter_map(|digit| digit.to_digit(radix)) {
        let mut carry = u64::from(digit);
        for group in &mut groups {
            let value = *group * u64::from(radix) + carry;
            *group = value % BILLION;
            carry = value / BILLION;
        }
        if carry > 0 {
            groups.push(carry);
        }
    }
    let padded = groups.iter().rev().map(|group| format!("{group:09}"));
    padded.collect()
}

/// The lowest 64 bits of a number, from its decimal digits.
pub fn wrapped(digits: &str) -> u64 {
    let mut value = 0_u64;
    for digit in digits.bytes() {
        value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
    }
    value
}

/// `text` starts with a single quote.
pub fn character(text: &str) -> Scanned<Literal> {
    let (length, code) = match text[1..].chars().next() {
        Some('\\') => escape(text, 1),
        Some(only) if only != '\n' && only != '\'' => (1 + only.len_utf8(), Ok(only as u32)),
        _ => return faulty_character(text),
    };
    match code {
        _ if text[length..].starts_with('\'') => (length + 1, code.map(Literal::Char)),
        Ok(_) => faulty_character(text),
        Err(fault) => (faulty_character(text).0, Err(fault)),
    }
}

fn faulty_character(text: &str) -> Scanned<Literal> {
    if text.starts_with("'''") {
        let fault = Fault::new(0..3, "this quote needs a backslash").hint("write `'\\''`");
        return (3, Err(fault));
    }
    let inside = run_length(&text[1..], |next| next != '\'' && next != '\n');
    if text[1 + inside..].starts_with('\'') {
        let length = inside + 2;
        let fault = Fault::new(0..length, "single quotes hold exactly one character");
        return (length, Err(fault.hint("a string has double quotes")));
    }
    let length = 1 + run_length(&text[1..], continues_name);
    let fault = Fault::new(0..length, "this single quote is never closed")
        .hint("a quoted name needs `DataKinds` or `TemplateHaskell`, which are not supported");
    (length, Err(fault))
}

/// `text` starts with a double quote.
pub fn string(text: &str) -> Scanned<Value> {
    let plain = 1 + run_length(&text[1..], |next| !matches!(next, '"' | '\\' | '\n'));
    if text[plain..].starts_with('"') {
        let literal = Literal::String(text[1..plain].into());
        return (plain + 1, Ok(Value::Literal(literal)));
    }

    let mut codes = Vec::new();
    let mut first_fault = None;
    let mut offset = 1;
    loop {
        let rest = &text[offset..];
        match rest.chars().next() {
            Some('"') => break,
            None | Some('\n') => {
                let fault = Fault::new(0..line_length(text), "this string is never closed").hint(
                    "to go on over lines, end this one with `\\` and start the next with `\\`",
                );
                return (offset, Err(first_fault.unwrap_or(fault)));
            }
            Some('\\') if rest.starts_with("\\&") => offset += 2,
            Some('\\') if rest[1..].starts_with(char::is_whitespace) => {
                let gap = 1 + run_length(&rest[1..], char::is_whitespace);
                if rest[gap..].starts_with('\\') {
                    offset += gap + 1;
                } else {
                    let title = "this gap in a string does not end with a backslash";
                    let fault = Fault::new(offset..offset + 1, title)
                        .hint("write `\\\\` for a backslash itself");
                    first_fault.get_or_insert(fault);
                    offset += gap;
                }
            }
            Some('\\') => {
                let (end, code) = escape(text, offset);
                match code {
                    Ok(code) => codes.push(code),
                    Err(fault) => first_fault = first_fault.or(Some(fault)),
                }
                offset = end;
            }
            Some(plain) => {
                codes.push(plain as u32);
                offset += plain.len_utf8();
            }
        }
    }
    if let Some(fault) = first_fault {
        return (offset + 1, Err(fault));
    }
    let characters: Option<String> = codes.iter().map(|&code| char::from_u32(code)).collect();
    let value = match characters {
        Some(characters) => Value::Literal(Literal::String(characters.as_str().into())),
        None => Value::CodePoints(codes),
    };
    (offset + 1, Ok(value))
}

/// The escape whose backslash is at `start`. The length is counted from the start of `text`.
fn escape(text: &str, start: usize) -> Scanned<u32> {
    let rest = &text[start + 1..];
    let short = |code: u8| (start + 2, Ok(u32::from(code)));
    let (prefix, radix) = match rest.as_bytes() {
        [b'a', ..] => return short(7),
        [b'b', ..] => return short(8),
        [b't', ..] => return short(9),
        [b'n', ..] => return short(10),
        [b'v', ..] => return short(11),
        [b'f', ..] => return short(12),
        [b'r', ..] => return short(13),
        [itself @ (b'\\' | b'"' | b'\''), ..] => return short(*itself),
        [b'^', control @ b'@'..=b'_', ..] => return (start + 3, Ok(u32::from(control - b'@'))),
        [b'D', b'E', b'L', ..] => return (start + 4, Ok(127)),
        [b'x' | b'X', ..] => (1, 16),
        [b'o' | b'O', ..] => (1, 8),
        _ => (0, 10),
    };
    // `SOH` is earlier in the table than `SO`, so the longer name wins.
    if let Some(code) = CONTROL_NAMES.iter().position(|name| rest.starts_with(name)) {
        return (start + 1 + CONTROL_NAMES[code].len(), Ok(code as u32));
    }
    let digits = run_length(&rest[prefix..], |next| next.is_digit(radix));
    if digits == 0 {
        let next = rest.chars().next().filter(|&next| next != '\n');
        let end = start + 1 + next.map_or(0, char::len_utf8);
        let title = format!("there is no escape `{}`", &text[start..end]);
        let hint = "write `\\\\` for a backslash itself, and `\\955` or `\\x3BB` for a code point";
        return (end, Err(Fault::new(start..end, title).hint(hint)));
    }
    let end = start + 1 + prefix + digits;
    match u32::from_str_radix(&rest[prefix..prefix + digits], radix) {
        Ok(code) if code <= char::MAX as u32 => (end, Ok(code)),
        _ => {
            let fault = Fault::new(start..end, "no character is greater than `\\1114111`")
                .hint("`\\&` separates an escape from digits that follow it");
            (end, Err(fault))
        }
    }
}

/// What a number means when none, one or two `#` follow it.
pub fn with_hashes(number: Literal, hashes: usize) -> Literal {
    match (number, hashes) {
        (Literal::Integer(digits), 1) => Literal::UnboxedInt(wrapped(&digits).cast_signed()),
        (Literal::Integer(digits), 2) => Literal::UnboxedWord(wrapped(&digits)),
        (Literal::Fraction { mantissa, exponent }, 1 | 2) => {
            let text = format!("{mantissa}e{exponent}");
            // A `Float#` is read as such, since going by way of a `Double#` would round twice.
            let value = if hashes == 1 {
                text.parse::<f32>().map(f64::from)
            } else {
                text.parse::<f64>()
            };
            Literal::UnboxedFraction(value.expect("it is digits and an exponent").to_bits())
        }
        _ => number,
    }
}
