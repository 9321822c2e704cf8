//! The text that the lexer reads: offsets in that text in, spans of the file as written out.
//!
//! What a macro or an `#include` has put in belongs to the place that asked for it.

use std::borrow::Cow;
use std::ops::Range;

use crate::front::source::{FileId, Source, Span};

pub struct Text<'a> {
    file: FileId,
    text: Cow<'a, str>,
    /// In order. There are none if every offset is the same as in the file.
    pieces: Vec<Piece>,
}

/// A stretch of the text, which lasts until the next one starts.
struct Piece {
    start: usize,
    origin: Range<usize>,
    /// Whether it is its origin byte for byte, rather than something that stands for it.
    is_copy: bool,
}

impl<'a> Text<'a> {
    pub fn of(source: &'a Source, file: FileId) -> Text<'a> {
        Text::in_place(file, source.text())
    }

    /// A text in which everything has the offset that it has in the file.
    pub fn in_place(file: FileId, text: impl Into<Cow<'a, str>>) -> Text<'a> {
        Text {
            file,
            text: text.into(),
            pieces: Vec::new(),
        }
    }

    pub fn file(&self) -> FileId {
        self.file
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Appends `text`, which is at `offset` in the file.
    pub fn push_copy(&mut self, text: &str, offset: usize) {
        match self.pieces.last_mut() {
            Some(last) if last.is_copy && last.origin.end == offset => {
                last.origin.end += text.len();
            }
            _ => self.start_piece(offset..offset + text.len(), true),
        }
        self.text.to_mut().push_str(text);
    }

    /// Appends `text`, which stands for `origin` in the file.
    pub fn push_replacement(&mut self, text: &str, origin: Range<usize>) {
        let last = self.pieces.last();
        if !last.is_some_and(|last| !last.is_copy && last.origin == origin) {
            self.start_piece(origin, false);
        }
        self.text.to_mut().push_str(text);
    }

    fn start_piece(&mut self, origin: Range<usize>, is_copy: bool) {
        self.pieces.push(Piece {
            start: self.text.len(),
            origin,
            is_copy,
        });
    }

    /// The place in the file that a range of this text came from.
    pub fn span(&self, range: Range<usize>) -> Span {
        if self.pieces.is_empty() {
            return Span::new(self.file, range);
        }
        let first = self.piece_at(range.start);
        let start = if first.is_copy {
            first.origin.start + (range.start - first.start)
        } else {
            first.origin.start
        };
        if range.is_empty() {
            return Span::new(self.file, start..start);
        }
        let last = self.piece_at(range.end - 1);
        let end = if last.is_copy {
            last.origin.start + (range.end - last.start)
        } else {
            last.origin.end
        };
        Span::new(self.file, start..end)
    }

    fn piece_at(&self, offset: usize) -> &Piece {
        &self.pieces[self.pieces.partition_point(|piece| piece.start <= offset) - 1]
    }
}
