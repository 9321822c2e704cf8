//! The spelling of string, character and float literals, in both directions.

/// What an escape sequence stands for.
pub enum Escape {
    Byte(u8),
    /// White space between two backslashes.
    Gap,
}

/// Reads the escape sequence that follows a backslash: its meaning or what is wrong with it, and
/// its length.
pub fn escape(text: &str) -> (Result<Escape, &'static str>, usize) {
    let byte = |value, length| (Ok(Escape::Byte(value)), length);
    match text.as_bytes() {
        [b'n', ..] => byte(b'\n', 1),
        [b't', ..] => byte(b'\t', 1),
        [quoted @ (b'"' | b'\'' | b'\\'), ..] => byte(*quoted, 1),
        [b'^', b'?', ..] => byte(127, 2),
        [b'^', control @ (b'@'..=b'_' | b'a'..=b'z'), ..] => byte(control & 31, 2),
        [b'^', ..] => (
            Err("A control character is `\\^` and then a letter or one of `@ [ \\ ] ^ _ ?`."),
            1,
        ),
        [b'0'..=b'9', ..] => {
            let digits = text.bytes().take(3).take_while(u8::is_ascii_digit).count();
            match text[..digits].parse() {
                Ok(value) if digits == 3 => byte(value, 3),
                _ => (
                    Err(
                        "A byte is written with exactly three decimal digits, from `\\000` to `\\255`.",
                    ),
                    digits,
                ),
            }
        }
        [first, ..] if first.is_ascii_whitespace() => {
            let blank = text.bytes().take_while(u8::is_ascii_whitespace).count();
            if text[blank..].starts_with('\\') {
                (Ok(Escape::Gap), blank + 1)
            } else {
                (
                    Err("White space after a backslash must end with a second backslash."),
                    blank,
                )
            }
        }
        _ => {
            let known = "The escapes are `\\n`, `\\t`, `\\\"`, `\\'`, `\\\\`, `\\^c` and `\\ddd`.";
            (Err(known), text.chars().next().map_or(0, char::len_utf8))
        }
    }
}

fn push_byte(text: &mut String, byte: u8, quote: u8) {
    match byte {
        b'\n' => text.push_str("\\n"),
        b'\t' => text.push_str("\\t"),
        _ if byte == quote || byte == b'\\' => text.extend(['\\', byte.into()]),
        b' '..=b'~' => text.push(byte.into()),
        _ => text.push_str(&format!("\\{byte:03}")),
    }
}

pub fn quote_string(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for &byte in bytes {
        push_byte(&mut text, byte, b'"');
    }
    text + "\""
}

pub fn quote_char(value: char) -> String {
    let mut text = String::from('\'');
    match u8::try_from(value) {
        Ok(byte) => push_byte(&mut text, byte, b'\''),
        Err(_) => text.push(value),
    }
    text + "'"
}

/// The shortest text that reads back as `value`; it always has a point or an exponent.
pub fn quote_float(value: f64) -> String {
    format!("{value:?}")
}
