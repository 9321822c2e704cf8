//! Bytes in, text out: what the reference evaluator reads, decoded a character at a time.
//!
//! Text is UTF-8, or UTF-16 after a byte-order mark. The mark is no part of it. A line ends in LF,
//! CRLF or CR.

use std::io::{self, Read};

#[derive(Clone, Copy, Default)]
enum Encoding {
    #[default]
    Undecided,
    Utf8,
    /// With the function that makes a code unit of two bytes.
    Utf16(fn([u8; 2]) -> u16),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Item {
    Character(char),
    Invalid,
    End,
}

/// How far one stream has been read. Each method is given that stream.
#[derive(Default)]
pub struct Text {
    encoding: Encoding,
    /// Read, but not yet taken.
    ahead: Option<Item>,
    /// The last line ended in CR, so an LF that comes next belongs to it.
    after_return: bool,
}

impl Text {
    pub fn is_at_end(&mut self, input: &mut dyn Read) -> io::Result<bool> {
        Ok(self.peek(input)? == Item::End)
    }

    /// The next line without its end, if there is one.
    pub fn line(&mut self, input: &mut dyn Read) -> io::Result<Option<String>> {
        if self.is_at_end(input)? {
            return Ok(None);
        }
        let mut line = String::new();
        while let Some(character) = self.take(input)? {
            if character == '\n' || character == '\r' {
                self.after_return = character == '\r';
                break;
            }
            line.push(character);
        }
        Ok(Some(line))
    }

    pub fn rest(&mut self, input: &mut dyn Read) -> io::Result<String> {
        let mut text = String::new();
        while let Some(character) = self.take(input)? {
            text.push(character);
        }
        Ok(text)
    }

    fn take(&mut self, input: &mut dyn Read) -> io::Result<Option<char>> {
        match self.peek(input)? {
            Item::Character(character) => {
                self.ahead = None;
                Ok(Some(character))
            }
            Item::End => Ok(None),
            Item::Invalid => Err(io::Error::other(match self.encoding {
                Encoding::Utf16(_) => "invalid UTF-16",
                _ => "invalid UTF-8",
            })),
        }
    }

    fn peek(&mut self, input: &mut dyn Read) -> io::Result<Item> {
        if let Some(item) = self.ahead {
            return Ok(item);
        }
        let mut item = self.decode(input)?;
        if std::mem::take(&mut self.after_return) && item == Item::Character('\n') {
            item = self.decode(input)?;
        }
        self.ahead = Some(item);
        Ok(item)
    }

    fn decode(&mut self, input: &mut dyn Read) -> io::Result<Item> {
        let is_first = matches!(self.encoding, Encoding::Undecided);
        let mut bytes = Vec::new();
        // A character has at most four bytes in either encoding.
        while bytes.len() < 4 && input.take(1).read_to_end(&mut bytes)? == 1 {
            if is_first {
                self.encoding = match bytes[..] {
                    [0xFF, 0xFE] => Encoding::Utf16(u16::from_le_bytes),
                    [0xFE, 0xFF] => Encoding::Utf16(u16::from_be_bytes),
                    _ => Encoding::Utf8,
                };
            }
            match self.character(&bytes) {
                Some('\u{FEFF}') if is_first => return self.decode(input),
                Some(character) => return Ok(Item::Character(character)),
                None => {}
            }
        }
        Ok(if bytes.is_empty() {
            Item::End
        } else {
            Item::Invalid
        })
    }

    /// The character that `bytes` start with, if they hold all of it.
    fn character(&self, bytes: &[u8]) -> Option<char> {
        match self.encoding {
            Encoding::Utf16(unit) => {
                let units = bytes.as_chunks().0.iter().map(|pair| unit(*pair));
                char::decode_utf16(units).next()?.ok()
            }
            _ => str::from_utf8(bytes).ok()?.chars().next(),
        }
    }
}
