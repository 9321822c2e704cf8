//! Source files: bytes in, decoded text and positions out.
//!
//! Whatever the file's encoding and line ends, its text is UTF-8 with `\n` alone ending lines, and
//! every [`Span`] counts bytes of that text. Bytes that cannot be decoded become U+FFFD and are
//! remembered, so that a lexer can pass over them in a comment and report them anywhere else.

use std::ops::Range;
use std::path::{Path, PathBuf};

/// The largest source file a front end accepts, in bytes. Text past it is not kept.
pub const MAX_FILE_SIZE: usize = 256 << 20;

/// Names one file of a [`Sources`] table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, range: Range<usize>) -> Span {
        Span {
            file,
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    /// The smallest span that covers both.
    pub fn to(self, other: Span) -> Span {
        Span {
            file: self.file,
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A place as people count it: both numbers start at 1, and a column is one character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// One decoded file.
pub struct Source {
    path: PathBuf,
    text: String,
    line_starts: Vec<u32>,
    /// The offset of each character of several bytes, with the number of extra bytes up to and
    /// including it.
    wide: Vec<(u32, u32)>,
    undecodable: Vec<u32>,
    truncated: bool,
}

impl Source {
    fn decode(path: PathBuf, bytes: &[u8]) -> Source {
        let truncated = bytes.len() > MAX_FILE_SIZE;
        let bytes = if truncated { &[] } else { bytes };
        let text = String::with_capacity(bytes.len());
        let mut source = Source {
            path,
            text,
            line_starts: vec![0],
            wide: vec![],
            undecodable: vec![],
            truncated,
        };
        match bytes {
            [0xFF, 0xFE, rest @ ..] => source.extend(utf16(rest, u16::from_le_bytes)),
            [0xFE, 0xFF, rest @ ..] => source.extend(utf16(rest, u16::from_be_bytes)),
            [0xEF, 0xBB, 0xBF, rest @ ..] | rest => source.extend(utf8(rest)),
        }
        source
    }

    fn extend(&mut self, characters: impl Iterator<Item = Option<char>>) {
        let mut after_return = false;
        for decoded in characters {
            match decoded {
                Some('\n') if after_return => {}
                Some('\n' | '\r') => {
                    self.text.push('\n');
                    self.line_starts.push(self.text.len() as u32);
                }
                Some(character) => self.push(character),
                None => {
                    self.undecodable.push(self.text.len() as u32);
                    self.push(char::REPLACEMENT_CHARACTER);
                }
            }
            after_return = decoded == Some('\r');
        }
    }

    fn push(&mut self, character: char) {
        if !character.is_ascii() {
            let earlier = self.wide.last().map_or(0, |&(_, extra)| extra);
            self.wide.push((
                self.text.len() as u32,
                earlier + character.len_utf8() as u32 - 1,
            ));
        }
        self.text.push(character);
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The path as messages show it, free of control characters.
    pub fn name(&self) -> String {
        printable(&self.path.to_string_lossy())
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether the file was larger than [`MAX_FILE_SIZE`], in which case its text is empty.
    pub fn is_too_large(&self) -> bool {
        self.truncated
    }

    /// The offset of the first character in `range` that stands for bytes which could not be
    /// decoded.
    pub fn first_undecodable(&self, range: Range<usize>) -> Option<usize> {
        let index = self
            .undecodable
            .partition_point(|&offset| (offset as usize) < range.start);
        self.undecodable
            .get(index)
            .map(|&offset| offset as usize)
            .filter(|&offset| offset < range.end)
    }

    pub fn position(&self, offset: u32) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let column =
            self.characters_before(offset) - self.characters_before(self.line_starts[line - 1]);
        Position {
            line: line as u32,
            column: column + 1,
        }
    }

    fn characters_before(&self, offset: u32) -> u32 {
        let count = self.wide.partition_point(|&(start, _)| start < offset);
        offset - self.wide[..count].last().map_or(0, |&(_, extra)| extra)
    }

    /// The bytes of a line, counted from 1, without its line end.
    pub fn line_range(&self, line: u32) -> Range<usize> {
        let end = self
            .line_starts
            .get(line as usize)
            .map_or(self.text.len(), |&next| next as usize - 1);
        self.line_starts[line as usize - 1] as usize..end
    }
}

fn utf8(bytes: &[u8]) -> impl Iterator<Item = Option<char>> {
    bytes.utf8_chunks().flat_map(|chunk| {
        chunk
            .valid()
            .chars()
            .map(Some)
            .chain(chunk.invalid().first().map(|_| None))
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> impl Iterator<Item = Option<char>> {
    let (pairs, odd_byte) = bytes.as_chunks();
    char::decode_utf16(pairs.iter().map(move |&pair| unit(pair)))
        .map(Result::ok)
        .chain(odd_byte.iter().map(|_| None))
}

/// Every file of one compilation.
#[derive(Default)]
pub struct Sources {
    files: Vec<Source>,
}

impl Sources {
    /// Decodes `bytes` and adds them as the file `path`.
    pub fn add(&mut self, path: impl Into<PathBuf>, bytes: &[u8]) -> FileId {
        self.files.push(Source::decode(path.into(), bytes));
        FileId(self.files.len() as u32 - 1)
    }

    pub fn get(&self, file: FileId) -> &Source {
        &self.files[file.0 as usize]
    }

    pub fn at(&self, path: &Path) -> Option<&Source> {
        self.files.iter().find(|source| source.path == path)
    }

    /// The text on a line of the file with this name, without its indentation. Failing that, the
    /// start of the first file.
    pub fn line(&self, name: &str, line: u32) -> Span {
        let has_line = |source: &Source| {
            source.name() == name && (1..=source.line_starts.len()).contains(&(line as usize))
        };
        let Some(index) = self.files.iter().position(has_line) else {
            return Span::new(FileId(0), 0..0);
        };
        let range = self.files[index].line_range(line);
        let text = self.files[index].text[range.clone()].trim_start();
        let start = range.end - text.len();
        Span::new(FileId(index as u32), start..start + text.trim_end().len())
    }

    pub fn text(&self, span: Span) -> &str {
        &self.get(span.file).text[span.range()]
    }

    /// Where `span` starts.
    pub fn position(&self, span: Span) -> Position {
        self.get(span.file).position(span.start)
    }

    /// Where `span` starts, as `file:line:column`.
    pub fn location(&self, span: Span) -> String {
        let Position { line, column } = self.position(span);
        format!("{}:{line}:{column}", self.get(span.file).name())
    }

    /// The file, and the first and last characters of `span`, as GHC writes them in the message of
    /// a failure.
    pub fn extent(&self, span: Span) -> String {
        let file = self.get(span.file);
        let Position { line, column } = file.position(span.start);
        let end = file.position(span.end);
        let (name, last) = (file.name(), end.column - 1);
        if end.line != line {
            format!("{name}:({line},{column})-({},{last})", end.line)
        } else if last > column {
            format!("{name}:{line}:{column}-{last}")
        } else {
            format!("{name}:{line}:{column}")
        }
    }
}

/// `text` with a visible stand-in for each character that could steer a terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(printable_character).collect()
}

/// The character itself, or a visible stand-in if it could steer a terminal.
pub fn printable_character(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\0'..='\x1F' => char::from_u32(CONTROL_PICTURES + character as u32)
            .unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7F'..='\u{9F}'
        | '\u{200E}'
        | '\u{200F}'
        | '\u{2028}'..='\u{202E}'
        | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(bytes: &[u8]) -> Source {
        Source::decode("test".into(), bytes)
    }

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let saved = "\u{FEFF}a\r\nλ\rb\n";
        let little: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = saved.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [saved.as_bytes(), &little, &big] {
            assert_eq!(decode(bytes).text(), "a\nλ\nb\n");
        }
    }

    #[test]
    fn undecodable_bytes_differ_from_a_written_replacement_character() {
        let source = decode(b"\xEF\xBF\xBD \xE9 ");
        assert_eq!(source.first_undecodable(0..4), None);
        assert_eq!(source.first_undecodable(0..8), Some(4));
        assert_eq!(decode(b"\xFF\xFEa\0b").first_undecodable(0..9), Some(1));
    }

    #[test]
    fn columns_count_characters() {
        let source = decode("é\nλ→x".as_bytes());
        assert_eq!(source.position(8), Position { line: 2, column: 3 });
        assert_eq!(source.line_range(1), 0..2);
    }
}
