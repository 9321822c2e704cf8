//! Reading a stream: as bytes, or as text in any encoding that a source file may have.
//!
//! Text is UTF-8 unless a byte-order mark says UTF-16, and it comes out as UTF-8 without the mark.
//! A line ends in LF, CRLF or CR. Two rules let a program hold a conversation: it never waits for
//! more input than its request needs, and its output is flushed each time that it may have to wait.

use super::{append, cannot, cannot_write};
use crate::Stop;
use std::io::{ErrorKind, Read, Write};

/// Each refill costs a system call and a flush of the output; more would make neither noticeable.
const BUFFER_BYTES: usize = 1 << 15;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    Utf8,
    Utf16LittleEndian,
    Utf16BigEndian,
}

const MARKS: [(&[u8], Encoding); 3] = [
    (b"\xEF\xBB\xBF", Encoding::Utf8),
    (b"\xFF\xFE", Encoding::Utf16LittleEndian),
    (b"\xFE\xFF", Encoding::Utf16BigEndian),
];
const LINE_FEED: u16 = b'\n' as u16;
const RETURN: u16 = b'\r' as u16;

impl Encoding {
    /// The bytes in a code unit.
    fn width(self) -> usize {
        if self == Self::Utf8 { 1 } else { 2 }
    }

    /// The code unit that `bytes` start with.
    fn unit(self, bytes: &[u8]) -> u16 {
        match self {
            Self::Utf8 => bytes[0].into(),
            Self::Utf16LittleEndian => u16::from_le_bytes([bytes[0], bytes[1]]),
            Self::Utf16BigEndian => u16::from_be_bytes([bytes[0], bytes[1]]),
        }
    }

    /// The offset of the first CR or LF.
    fn find_line_end(self, bytes: &[u8]) -> Option<usize> {
        if self == Self::Utf8 {
            return bytes.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
        }
        let mut units = bytes.chunks_exact(2).map(|pair| self.unit(pair));
        Some(2 * units.position(|unit| matches!(unit, LINE_FEED | RETURN))?)
    }

    /// Turns `text` into UTF-8, or gives the offset of the first byte that is no part of a
    /// character.
    fn decode(self, text: &mut Vec<u8>) -> Result<(), usize> {
        if self == Self::Utf8 {
            return match str::from_utf8(text) {
                Ok(_) => Ok(()),
                Err(error) => Err(error.valid_up_to()),
            };
        }
        let mut decoded = String::with_capacity(text.len() / 2);
        let mut offset = 0;
        for character in char::decode_utf16(text.chunks_exact(2).map(|pair| self.unit(pair))) {
            let character = character.map_err(|_| offset)?;
            decoded.push(character);
            offset += 2 * character.len_utf16();
        }
        if offset < text.len() {
            return Err(offset);
        }
        *text = decoded.into_bytes();
        Ok(())
    }
}

/// Each method that reads takes the program's `output`, to flush it. Those that read text leave it
/// in `text`, which must be empty, and fail rather than let that grow past `limit` bytes.
pub struct Input<'a> {
    source: &'a mut dyn Read,
    /// What messages call the stream.
    name: &'a str,
    buffer: Vec<u8>,
    /// The part of the buffer that has arrived and has not been taken.
    start: usize,
    end: usize,
    /// How many bytes have been taken in all.
    position: usize,
    /// A terminal reports the end only once, so it is remembered.
    has_ended: bool,
    /// Unknown until text is first asked for.
    encoding: Option<Encoding>,
    /// The last line ended in CR. Whether an LF belongs to it is left to the next request to find
    /// out, because to look now might be to wait.
    after_return: bool,
}

impl<'a> Input<'a> {
    pub fn new(source: &'a mut dyn Read, name: &'a str) -> Self {
        Self {
            source,
            name,
            buffer: vec![0; BUFFER_BYTES],
            start: 0,
            end: 0,
            position: 0,
            has_ended: false,
            encoding: None,
            after_return: false,
        }
    }

    /// The stream itself, for a program that reads it through a handle and never through this.
    pub fn source(&mut self) -> &mut dyn Read {
        self.source
    }

    /// The next byte, whatever the encoding.
    pub fn byte(&mut self, output: &mut dyn Write) -> Result<Option<u8>, Stop> {
        if !self.wait_for(1, output)? {
            return Ok(None);
        }
        Ok(Some(self.take(1)[0]))
    }

    /// Whether no text is left.
    pub fn is_at_end(&mut self, output: &mut dyn Write) -> Result<bool, Stop> {
        self.begin_text(output)?;
        Ok(!self.wait_for(1, output)?)
    }

    /// Reads a line without its end, and says whether there was one.
    pub fn line(
        &mut self,
        text: &mut Vec<u8>,
        limit: usize,
        output: &mut dyn Write,
    ) -> Result<bool, Stop> {
        let encoding = self.begin_text(output)?;
        let (width, origin) = (encoding.width(), self.position);
        loop {
            if !self.wait_for(width, output)? {
                // Half of a code unit may be left, for decoding to complain of.
                self.take_into(text, self.waiting().len(), limit)?;
                if text.is_empty() {
                    return Ok(false);
                }
                break;
            }
            if let Some(length) = encoding.find_line_end(self.waiting()) {
                self.take_into(text, length, limit)?;
                self.after_return = encoding.unit(self.take(width)) == RETURN;
                break;
            }
            let whole_units = self.waiting().len() / width * width;
            self.take_into(text, whole_units, limit)?;
        }
        self.decode(encoding, text, origin)?;
        Ok(true)
    }

    /// Reads all of the text that is left, with its line ends as they are.
    pub fn rest(
        &mut self,
        text: &mut Vec<u8>,
        limit: usize,
        output: &mut dyn Write,
    ) -> Result<(), Stop> {
        let encoding = self.begin_text(output)?;
        let origin = self.position;
        while self.wait_for(1, output)? {
            self.take_into(text, self.waiting().len(), limit)?;
        }
        self.decode(encoding, text, origin)
    }

    /// Passes over what is no part of the text: a byte-order mark, or the second half of a CRLF.
    fn begin_text(&mut self, output: &mut dyn Write) -> Result<Encoding, Stop> {
        let encoding = match self.encoding {
            Some(known) => known,
            None => self.read_mark(output)?,
        };
        self.encoding = Some(encoding);
        if std::mem::take(&mut self.after_return)
            && self.wait_for(encoding.width(), output)?
            && encoding.unit(self.waiting()) == LINE_FEED
        {
            self.take(encoding.width());
        }
        Ok(encoding)
    }

    fn read_mark(&mut self, output: &mut dyn Write) -> Result<Encoding, Stop> {
        for (mark, encoding) in MARKS {
            // A first line may be shorter than a mark, so wait for more only after a first byte
            // that cannot stand alone.
            if self.wait_for(1, output)?
                && self.waiting()[0] == mark[0]
                && self.wait_for(mark.len(), output)?
                && self.waiting().starts_with(mark)
            {
                self.take(mark.len());
                return Ok(encoding);
            }
        }
        Ok(Encoding::Utf8)
    }

    /// `origin` is the position in the stream at which `text` began.
    fn decode(&self, encoding: Encoding, text: &mut Vec<u8>, origin: usize) -> Result<(), Stop> {
        encoding.decode(text).map_err(|offset| {
            let (name, byte) = (self.name, origin + offset + 1);
            Stop::Failure(match encoding {
                Encoding::Utf8 => format!(
                    "invalid UTF-8 in {name}, at byte {byte}; \
                     text must be UTF-8, or UTF-16 with a byte-order mark"
                ),
                _ => format!("invalid UTF-16 in {name}, at byte {byte}"),
            })
        })
    }

    fn waiting(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    fn take(&mut self, count: usize) -> &[u8] {
        self.start += count;
        self.position += count;
        &self.buffer[self.start - count..self.start]
    }

    fn take_into(&mut self, text: &mut Vec<u8>, count: usize, limit: usize) -> Result<(), Stop> {
        append(text, self.take(count), limit)
    }

    /// Reads until a few bytes are waiting, and says whether they came before the end of the
    /// stream.
    fn wait_for(&mut self, count: usize, output: &mut dyn Write) -> Result<bool, Stop> {
        while self.end - self.start < count {
            if self.has_ended {
                return Ok(false);
            }
            self.refill(output)?;
        }
        Ok(true)
    }

    /// The only place where the program waits.
    fn refill(&mut self, output: &mut dyn Write) -> Result<(), Stop> {
        output.flush().map_err(cannot_write)?;
        self.buffer.copy_within(self.start..self.end, 0);
        self.end -= self.start;
        self.start = 0;
        match self.source.read(&mut self.buffer[self.end..]) {
            Ok(0) => self.has_ended = true,
            Ok(count) => self.end += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(cannot("read", self.name, &error)),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::Input;
    use crate::Stop;
    use std::io::{self, Read};

    /// Gives its bytes one at a time, so that every mark, unit and line end is split.
    struct Trickle<'a>(&'a [u8]);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }

    fn lines(source: &mut dyn Read) -> Result<Vec<String>, Stop> {
        let mut input = Input::new(source, "it");
        let mut lines = Vec::new();
        loop {
            let mut text = Vec::new();
            if !input.line(&mut text, 1 << 20, &mut io::sink())? {
                return Ok(lines);
            }
            lines.push(String::from_utf8(text).unwrap());
        }
    }

    fn encodings(text: &str) -> [Vec<u8>; 4] {
        let marked = format!("\u{FEFF}{text}");
        [
            text.into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.into(),
        ]
    }

    #[test]
    fn lines_are_the_same_in_every_encoding_however_they_arrive() {
        // In UTF-16, the bytes of U+0A0D are those of CR and LF. U+FF21 starts as a mark does.
        let cases: [(&str, &[&str]); 5] = [
            ("", &[]),
            ("\r\n", &[""]),
            ("a\r\rb\n\r\nc", &["a", "", "b", "", "c"]),
            ("\u{A0D}𝄞\r", &["\u{A0D}𝄞"]),
            ("\u{FF21}\n\u{FEFF}\n", &["\u{FF21}", "\u{FEFF}"]),
        ];
        for (text, expected) in cases {
            for bytes in encodings(text) {
                assert_eq!(lines(&mut &bytes[..]).unwrap(), expected, "{bytes:?}");
                assert_eq!(lines(&mut Trickle(&bytes)).unwrap(), expected, "{bytes:?}");
            }
        }
    }

    #[test]
    fn the_rest_starts_after_the_whole_line_end() {
        for bytes in encodings("one\r\ntwo\r\n") {
            let (source, output) = (&mut Trickle(&bytes), &mut io::sink());
            let mut input = Input::new(source, "it");
            input.line(&mut Vec::new(), 100, output).unwrap();
            assert_eq!(input.is_at_end(output), Ok(false));
            let mut rest = Vec::new();
            input.rest(&mut rest, 100, output).unwrap();
            assert_eq!(rest, b"two\r\n");
            assert_eq!(input.is_at_end(output), Ok(true));
        }
    }

    #[test]
    fn a_line_is_given_without_asking_for_more() {
        for text in ["\n", "a\r"] {
            for bytes in encodings(text) {
                let source = &mut Trickle(&bytes);
                let mut input = Input::new(source, "it");
                assert_eq!(input.line(&mut Vec::new(), 100, &mut io::sink()), Ok(true));
                assert!(!input.has_ended, "{bytes:?}");
            }
        }
    }

    #[test]
    fn bad_text_is_located_in_the_stream() {
        let cases: [(&[u8], &str); 4] = [
            (b"ok\nd\xE9j\xE0\n", "invalid UTF-8 in it, at byte 5"),
            (b"\xEF\xBB", "invalid UTF-8 in it, at byte 1"),
            (b"\xFF\xFEa\0\n\0b", "invalid UTF-16 in it, at byte 7"),
            (b"\xFE\xFF\0a\xD8\0\0\n", "invalid UTF-16 in it, at byte 5"),
        ];
        for (mut bytes, expected) in cases {
            let result = lines(&mut bytes);
            assert!(
                matches!(&result, Err(Stop::Failure(message)) if message.starts_with(expected)),
                "{result:?}"
            );
        }
    }
}
