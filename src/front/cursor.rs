//! A parser's place in its tokens: a lexer's output in, one token at a time out.
//!
//! The last token marks the end of the file, and the cursor never moves past it. Brackets are
//! paired beforehand, so that a parser can look or skip beyond a bracketed group in one step.

use crate::front::source::{Source, Span};

/// What a cursor must know of a language's tokens.
pub trait TokenKind: Copy + PartialEq {
    /// The end of the file.
    const END: Self;

    /// If this opens a group, the token that closes it.
    fn closer(self) -> Option<Self>;

    fn is_closer(self) -> bool;
}

#[derive(Clone, Copy, Debug)]
pub struct Token<Kind> {
    pub kind: Kind,
    pub span: Span,
}

pub struct Cursor<'a, Kind> {
    source: &'a Source,
    tokens: Vec<Token<Kind>>,
    position: usize,
    /// For each opening bracket that is closed, the token that closes it.
    closers: Vec<Option<u32>>,
    is_balanced: bool,
}

impl<'a, Kind: TokenKind> Cursor<'a, Kind> {
    /// A cursor at the first of `tokens`, of which the last is [`TokenKind::END`].
    pub fn new(source: &'a Source, tokens: Vec<Token<Kind>>) -> Self {
        // Any closer ends the innermost open group. That is exact for a well-formed file, and in
        // another it keeps one wrong bracket from upsetting the pairs around it.
        let mut closers = vec![None; tokens.len()];
        let mut is_balanced = true;
        let mut open = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            if let Some(wanted) = token.kind.closer() {
                open.push((index, wanted));
            } else if token.kind.is_closer() {
                match open.pop() {
                    Some((opener, wanted)) => {
                        closers[opener] = Some(index as u32);
                        is_balanced &= token.kind == wanted;
                    }
                    None => is_balanced = false,
                }
            }
        }
        Cursor {
            source,
            tokens,
            position: 0,
            closers,
            is_balanced: is_balanced && open.is_empty(),
        }
    }

    /// The index of the next token.
    pub fn position(&self) -> usize {
        self.position
    }

    pub fn move_to(&mut self, index: usize) {
        self.position = index.min(self.tokens.len() - 1);
    }

    pub fn kind_at(&self, index: usize) -> Kind {
        self.tokens.get(index).map_or(Kind::END, |token| token.kind)
    }

    pub fn span_at(&self, index: usize) -> Span {
        self.tokens[index].span
    }

    pub fn text_at(&self, index: usize) -> &'a str {
        self.text_of(self.span_at(index))
    }

    pub fn text_of(&self, span: Span) -> &'a str {
        &self.source.text()[span.range()]
    }

    /// The kind of the next token.
    pub fn peek(&self) -> Kind {
        self.kind_at(self.position)
    }

    /// The kind of the token that is `distance` after the next.
    pub fn ahead(&self, distance: usize) -> Kind {
        self.kind_at(self.position + distance)
    }

    /// The kind of the last token taken, if one has been.
    pub fn previous(&self) -> Option<Kind> {
        Some(self.kind_at(self.position.checked_sub(1)?))
    }

    /// Where the next token is.
    pub fn span(&self) -> Span {
        self.span_at(self.position)
    }

    /// The next token as it is written.
    pub fn text(&self) -> &'a str {
        self.text_at(self.position)
    }

    /// From `start` to the end of the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.span_at(self.position.saturating_sub(1)))
    }

    /// Takes the next token, and says where it was.
    pub fn advance(&mut self) -> Span {
        let span = self.span();
        self.move_to(self.position + 1);
        span
    }

    /// Takes the next token if it is of this kind.
    pub fn take(&mut self, kind: Kind) -> bool {
        let is_next = self.peek() == kind;
        if is_next {
            self.advance();
        }
        is_next
    }

    /// Takes only the first byte of the next token, where the lexer has joined two tokens in one.
    /// What remains is a token of the kind `rest`.
    pub fn split(&mut self, rest: Kind) {
        let token = &mut self.tokens[self.position];
        token.kind = rest;
        token.span.start += 1;
    }

    /// The token that closes the bracket at `index`.
    pub fn closer_of(&self, index: usize) -> Option<usize> {
        let closer = (*self.closers.get(index)?)?;
        Some(closer as usize)
    }

    /// The token after the one at `index`, or after the whole group if that one opens a group.
    pub fn after_group(&self, index: usize) -> usize {
        self.closer_of(index).unwrap_or(index) + 1
    }

    /// Whether every bracket of the file has a partner of the right kind.
    pub fn is_balanced(&self) -> bool {
        self.is_balanced
    }

    pub fn starts_line(&self, index: usize) -> bool {
        if index == 0 {
            return true;
        }
        let gap = self.span_at(index - 1).end as usize..self.span_at(index).start as usize;
        self.source.text()[gap].contains('\n')
    }

    /// How many characters of white space open the line of a token.
    pub fn indent(&self, index: usize) -> usize {
        let line = self.source.position(self.span_at(index).start).line;
        let text = &self.source.text()[self.source.line_range(line)];
        text.bytes().take_while(u8::is_ascii_whitespace).count()
    }
}

#[cfg(test)]
mod tests {
    use super::{Cursor, Token, TokenKind};
    use crate::front::source::{Sources, Span};

    impl TokenKind for char {
        const END: char = '$';

        fn closer(self) -> Option<char> {
            match self {
                '(' => Some(')'),
                '[' => Some(']'),
                _ => None,
            }
        }

        fn is_closer(self) -> bool {
            matches!(self, ')' | ']')
        }
    }

    /// Gives `test` a cursor with one token for each character of `text`.
    fn with_cursor(text: &str, test: impl FnOnce(Cursor<char>)) {
        let mut sources = Sources::default();
        let file = sources.add("text", text.as_bytes());
        let token = |(start, kind)| Token {
            kind,
            span: Span::new(file, start..start + 1),
        };
        test(Cursor::new(
            sources.get(file),
            text.char_indices().map(token).collect(),
        ));
    }

    #[test]
    fn the_cursor_stops_at_the_end() {
        with_cursor("a$", |mut cursor| {
            assert_eq!((cursor.previous(), cursor.ahead(9)), (None, '$'));
            assert!(!cursor.take('b') && cursor.take('a'));
            cursor.advance();
            assert_eq!((cursor.position(), cursor.previous()), (1, Some('a')));
        });
    }

    #[test]
    fn a_wrong_bracket_upsets_no_other_pair() {
        with_cursor("([a)b)c$", |cursor| {
            assert!(!cursor.is_balanced());
            assert_eq!([0, 1, 2].map(|index| cursor.after_group(index)), [6, 4, 3]);
        });
        with_cursor("([])$", |cursor| assert!(cursor.is_balanced()));
        with_cursor("(()$", |cursor| assert!(!cursor.is_balanced()));
        with_cursor("())$", |cursor| assert!(!cursor.is_balanced()));
    }
}
