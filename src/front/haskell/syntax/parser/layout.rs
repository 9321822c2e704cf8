//! The layout rule: the columns of tokens in, the ends of items and of blocks out.
//!
//! A block without braces takes the column of its first token. A line that starts in that column
//! starts a new item, and one further left ends the block. [`Parser::peek`] shows those as the
//! tokens [`Kind::NextItem`] and [`Kind::BlockEnd`].
//!
//! A block also ends at any token that it cannot use, as the `in` of `let a = 1 in a` or the `)` of
//! `(do x; y)`. That needs no search here: the block's rule returns, and its caller sees the token.

use super::Parser;
use crate::front::cursor::TokenKind;
use crate::front::haskell::syntax::extensions::Extension;
use crate::front::haskell::syntax::token::{Kind, Place};
use crate::front::nesting::{Failed, Parsed};
use crate::front::source::Span;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Between braces, where columns mean nothing.
    Braces,
    Items,
    /// The guards of a multi-way `if`. A line further left ends them, but none starts an item.
    Guards,
}

#[derive(Clone, Copy)]
pub struct Block {
    pub style: Style,
    /// It is 0 between braces, so that any block may open within them.
    pub column: u32,
    /// The first token of the latest item.
    pub item: usize,
}

/// A token, and a block that was the innermost when it came. Messages explain layout from these.
#[derive(Clone, Copy)]
pub struct Sighting {
    pub token: usize,
    pub block: Block,
}

#[derive(Default)]
pub struct Layout {
    /// Outermost first.
    blocks: Vec<Block>,
    /// The token whose column has been dealt with, so that it is now an ordinary token.
    settled: Option<usize>,
    /// The innermost of the blocks that ended before one token, for the latest such token.
    pub last_ended: Option<Sighting>,
    /// The latest token to start a line without starting an item.
    pub last_continuation: Option<Sighting>,
}

impl Layout {
    pub fn innermost(&self) -> Option<Block> {
        self.blocks.last().copied()
    }
}

/// What a block holds, as far as layout cares.
#[derive(Clone, Copy, PartialEq)]
enum Contents {
    Statements,
    /// Bindings or the arms of a `case`.
    Bindings,
    /// Those of a module, a class or an instance. Parsing goes on after one that fails.
    Declarations,
}

impl Parser<'_> {
    pub(super) fn place(&self, index: usize) -> Place {
        self.details[index.min(self.details.len() - 1)].place
    }

    /// What layout puts before the token at `index`.
    fn implied_before(&self, index: usize) -> Option<Kind> {
        let place = self.place(index);
        if !place.starts_line {
            return None;
        }
        let block = self.layout.blocks.last()?;
        if place.column < block.column {
            Some(Kind::BlockEnd)
        } else if place.column == block.column && block.style == Style::Items {
            Some(Kind::NextItem)
        } else {
            None
        }
    }

    /// Whether layout ends the current item before the token at `index`.
    pub(super) fn ends_item(&self, index: usize) -> bool {
        self.implied_before(index).is_some()
    }

    /// The kind of the next token, counting those that layout implies.
    pub(super) fn peek(&self) -> Kind {
        match self.implied_before(self.position()) {
            Some(implied) if self.layout.settled != Some(self.position()) => implied,
            _ => self.cursor.peek(),
        }
    }

    /// Takes the next token that is written, and says where it was.
    pub(super) fn advance(&mut self) -> Span {
        let token = self.position();
        if self.place(token).starts_line {
            let is_continuation = self.layout.settled != Some(token);
            let block = self.layout.innermost().filter(|_| is_continuation);
            self.layout.last_continuation = block.map(|block| Sighting { token, block });
        }
        self.cursor.advance()
    }

    /// Takes a semicolon, written or implied.
    fn take_separator(&mut self) -> bool {
        if self.at(Kind::NextItem) {
            self.layout.settled = Some(self.position());
            return true;
        }
        self.take(Kind::Semicolon)
    }

    /// Takes `then` or `else`. A semicolon may come first, so that they can align with their `if`.
    pub(super) fn expect_branch(&mut self, keyword: Kind) -> Parsed<Span> {
        let distance = usize::from(self.at(Kind::Semicolon));
        if self.cursor.ahead(distance) == keyword {
            self.take_separator();
        }
        self.expect(keyword)
    }

    fn push_block(&mut self, style: Style, column: u32) {
        let item = self.position();
        self.layout.blocks.push(Block {
            style,
            column,
            item,
        });
    }

    fn pop_block(&mut self) {
        let token = self.position();
        if let Some(block) = self.layout.blocks.pop()
            && block.style != Style::Braces
            && self
                .layout
                .last_ended
                .is_none_or(|last| last.token != token)
        {
            self.layout.last_ended = Some(Sighting { token, block });
        }
    }

    /// Takes the opening bracket that is next, and gives its index for [`Parser::close`].
    pub(super) fn open(&mut self) -> usize {
        let opener = self.position();
        if self.cursor.peek() == Kind::OpenBrace {
            self.push_block(Style::Braces, 0);
        }
        self.advance();
        opener
    }

    /// Takes the partner of the bracket at `opener`.
    pub(super) fn close(&mut self, opener: usize) -> Parsed<()> {
        let closer = self.cursor.kind_at(opener).closer();
        if Some(self.peek()) != closer {
            return Err(self.unclosed(opener));
        }
        self.advance();
        if closer == Some(Kind::CloseBrace) {
            self.pop_block();
        }
        Ok(())
    }

    /// Runs `rule` on the guards of a multi-way `if`, whose first `|` is next.
    pub(super) fn guard_block<T>(&mut self, rule: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.push_block(Style::Guards, self.place(self.position()).column);
        let guards = rule(self)?;
        self.pop_block();
        Ok(guards)
    }

    /// The block after `let`, `where` or `of`.
    pub(super) fn block(&mut self, item: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        self.items(Contents::Bindings, item)
    }

    /// The block after `do`.
    pub(super) fn statement_block(
        &mut self,
        item: impl FnMut(&mut Self) -> Parsed<()>,
    ) -> Parsed<()> {
        self.items(Contents::Statements, item)
    }

    /// The block of a module, a class or an instance.
    pub(super) fn declaration_block(
        &mut self,
        item: impl FnMut(&mut Self) -> Parsed<()>,
    ) -> Parsed<()> {
        self.items(Contents::Declarations, item)
    }

    fn items(
        &mut self,
        contents: Contents,
        mut item: impl FnMut(&mut Self) -> Parsed<()>,
    ) -> Parsed<()> {
        let mut brace = None;
        if self.cursor.peek() == Kind::OpenBrace {
            brace = Some(self.open());
        } else if !self.open_by_column(contents) {
            return Ok(());
        }
        let level = self.layout.blocks.len();
        loop {
            while self.take_separator() {}
            if self.is_block_over(contents) {
                break;
            }
            let start = self.position();
            self.layout.blocks[level - 1].item = start;
            let outcome = item(self);
            if contents != Contents::Declarations {
                outcome?;
                if !self.at_separator() {
                    break;
                }
            } else if outcome.and_then(|()| self.end_declaration()).is_err() {
                self.layout.blocks.truncate(level);
                self.recover(start)?;
            }
        }
        match brace {
            Some(opener) => self.close(opener),
            None => {
                self.pop_block();
                Ok(())
            }
        }
    }

    /// Opens a block at the column of the next token, unless that is too far left, which makes
    /// the block empty.
    fn open_by_column(&mut self, contents: Contents) -> bool {
        let column = self.place(self.position()).column;
        let enclosing = self.layout.innermost().map_or(0, |block| block.column);
        let may_align = contents == Contents::Statements
            && self.extensions.has(Extension::NondecreasingIndentation)
            && enclosing > 0;
        if column < enclosing || (column == enclosing && !may_align) {
            return false;
        }
        self.push_block(Style::Items, column);
        self.layout.settled = Some(self.position());
        true
    }

    fn at_separator(&self) -> bool {
        matches!(self.peek(), Kind::NextItem | Kind::Semicolon)
    }

    /// Whether the next token, where an item could start, ends the block instead.
    fn is_block_over(&self, contents: Contents) -> bool {
        let next = self.peek();
        if contents == Contents::Declarations {
            // Nothing can follow such a block, so any other token is an error within it.
            let is_braced = self.layout.blocks.iter().any(|block| block.column == 0);
            return matches!(next, Kind::BlockEnd | Kind::End)
                || (next == Kind::CloseBrace && is_braced);
        }
        match next {
            Kind::VariableOperator => !["-", "!", "~"].iter().any(|sign| self.at_word(sign)),
            Kind::BlockEnd | Kind::End | Kind::In | Kind::Where => true,
            Kind::Then | Kind::Else | Kind::Of | Kind::Comma | Kind::DotDot => true,
            Kind::ConstructorOperator | Kind::Backquote | Kind::HasType => true,
            Kind::Bar | Kind::Equals | Kind::Arrow => true,
            _ => next.is_closer(),
        }
    }

    fn end_declaration(&mut self) -> Parsed<()> {
        if self.at_separator() || self.is_block_over(Contents::Declarations) {
            return Ok(());
        }
        Err(self.stray())
    }

    /// Moves on from a failure in the declaration at `start` to the next declaration.
    fn recover(&mut self, start: usize) -> Parsed<()> {
        if self.report.is_full() {
            return Err(Failed);
        }
        self.in_type_argument = false;
        let failed_at = self.position().max(start + 1);
        let is_braced = self
            .layout
            .innermost()
            .is_some_and(|block| block.column == 0);
        // After a line that has ended too soon, or brackets that are never closed, the next lines
        // may lack only their indentation. Then they are more of the same mistake.
        let is_wary =
            (self.position() > start && self.ends_item(failed_at)) || !self.cursor.is_balanced();
        let mut index = start;
        loop {
            let kind = self.cursor.kind_at(index);
            let is_boundary = match self.implied_before(index) {
                _ if is_braced => matches!(kind, Kind::Semicolon | Kind::CloseBrace),
                Some(Kind::NextItem) if is_wary => self.looks_like_declaration(index),
                implied => implied.is_some(),
            };
            if kind == Kind::End || (is_boundary && index >= failed_at) {
                break;
            }
            // Brackets can be trusted only if they all have partners.
            index = if self.cursor.is_balanced() {
                self.cursor.after_group(index)
            } else {
                index + 1
            };
        }
        self.cursor.move_to(index);
        if is_braced && !self.cursor.is_balanced() {
            // Which `;` and `}` belong to this block is anyone's guess.
            return Err(Failed);
        }
        Ok(())
    }

    fn looks_like_declaration(&self, start: usize) -> bool {
        match self.cursor.kind_at(start) {
            Kind::Class | Kind::Data | Kind::Default | Kind::Import | Kind::Instance => true,
            Kind::Newtype | Kind::Type | Kind::Infix | Kind::InfixLeft | Kind::InfixRight => true,
            Kind::Variable | Kind::OpenParenthesis => {
                let mut head = self.outer_tokens(start).map(|(_, kind)| kind);
                let mark = head.find(|&kind| {
                    kind.is_keyword() || matches!(kind, Kind::Equals | Kind::HasType | Kind::Bar)
                });
                mark.is_some_and(|kind| !kind.is_keyword())
            }
            _ => false,
        }
    }
}
