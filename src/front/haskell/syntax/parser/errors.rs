//! The parser's messages: what a rule wanted in, a diagnostic that explains the next token out.
//!
//! Most syntax errors in Haskell are errors of indentation, and show at some innocent token. So
//! every message first asks whether layout is to blame, and if so names the column that would do.

use super::Parser;
use super::layout::{Block, Sighting, Style};
use crate::front::cursor::TokenKind;
use crate::front::diagnostic::Diagnostic;
use crate::front::haskell::syntax::extensions::Extension;
use crate::front::haskell::syntax::token::{Kind, Value, plain_spelling};
use crate::front::haskell::syntax::tree::Literal;
use crate::front::nesting::Failed;
use crate::front::source::Span;

/// How many tokens after a failure are searched for one that the lexer could not read. Without a
/// limit, many failures on one line would take quadratic time.
const LONG_LINE: usize = 200;

impl Parser<'_> {
    /// Reports `error`, unless it follows from one that has been reported.
    pub(super) fn fail(&mut self, error: Diagnostic) -> Failed {
        let position = self.position();
        let is_repeat = self.last_failure.replace(position) == Some(position);
        // What the lexer could not read may have been the token that decides how to read the rest.
        let mut rest_of_line = (position + 1..self.details.len())
            .take(LONG_LINE)
            .take_while(|&index| !self.place(index).starts_line);
        let is_garbled = self.peek() == Kind::Error
            || rest_of_line.any(|index| self.cursor.kind_at(index) == Kind::Error);
        if !is_repeat && !is_garbled {
            self.report.add(error);
        }
        Failed
    }

    /// Fails because the next token is not `wanted`.
    pub(super) fn expected(&mut self, wanted: &str) -> Failed {
        let error = self.unexpected(wanted);
        self.fail(error)
    }

    /// The same, with a hint for when no better one is found.
    pub(super) fn expected_with(&mut self, wanted: &str, hint: &str) -> Failed {
        let mut error = self.unexpected(wanted);
        error.hint.get_or_insert_with(|| hint.to_owned());
        self.fail(error)
    }

    /// Fails because the next token follows a whole declaration.
    pub(super) fn stray(&mut self) -> Failed {
        let error = self.misaligned().unwrap_or_else(|| {
            let title = if self.peek().is_closer() {
                format!("this {} closes nothing", self.found())
            } else {
                format!("unexpected {}", self.found())
            };
            let error = Diagnostic::error(title, self.span());
            self.with_advice(match self.peek() {
                Kind::Equals => {
                    error.hint("`==` compares two values, and `let` defines one in `do`")
                }
                _ => error,
            })
        });
        self.fail(error)
    }

    /// Fails because the bracket at `opener` should be closed here.
    pub(super) fn unclosed(&mut self, opener: usize) -> Failed {
        let kind = self.cursor.kind_at(opener);
        let opening = self.cursor.span_at(opener);
        let mark = kind.spelling().unwrap_or_default();
        let closer = kind.closer().and_then(Kind::spelling).unwrap_or_default();
        let is_over = matches!(self.peek(), Kind::NextItem | Kind::BlockEnd | Kind::End);
        let error = if is_over && !self.cursor.is_balanced() {
            Diagnostic::error(format!("this `{mark}` is never closed"), opening)
                .also(self.just_before(), format!("expected `{closer}` by here"))
        } else {
            self.unexpected(&format!("`{closer}`"))
                .also(opening, format!("to close this `{mark}`"))
        };
        self.fail(error)
    }

    /// Fails because what is at `span` belongs to an extension that we lack.
    pub(super) fn unsupported(&mut self, what: &str, extension: &str, span: Span) -> Failed {
        let title = format!("{what} needs the extension `{extension}`, which is not supported");
        self.fail(Diagnostic::error(title, span))
    }

    /// Reports that what is at `span` needs `extension`, unless that is on. Parsing goes on.
    pub(super) fn require(&mut self, extension: Extension, what: &str, span: Span) {
        if self.extensions.has(extension) || self.missing_extensions.contains(&extension) {
            return;
        }
        self.missing_extensions.push(extension);
        let title = format!("{what} needs the extension `{}`", extension.name());
        let error = Diagnostic::error(title, span).hint(pragma_hint(extension));
        self.report.add(error);
    }

    /// The next token, in the words of a message.
    fn found(&self) -> String {
        let kind = self.cursor.peek();
        let words = match (kind, &self.details[self.position()].value) {
            (Kind::End, _) => "the end of the file",
            (Kind::Inlining(_) | Kind::Overlap { .. }, _) => "pragma",
            (_, Value::CodePoints(_) | Value::Literal(Literal::String(_))) => "string",
            _ => {
                return match (self.path_at(self.position()), kind.spelling()) {
                    (Some(path), _) => format!("`{path}`"),
                    (None, Some(spelling)) => format!("`{spelling}`"),
                    (None, None) => format!("`{}`", self.cursor.text()),
                };
            }
        };
        words.to_owned()
    }

    /// The end of the last token taken.
    fn just_before(&self) -> Span {
        let last = self.cursor.span_at(self.position().saturating_sub(1));
        Span {
            start: last.end,
            ..last
        }
    }

    fn unexpected(&self, wanted: &str) -> Diagnostic {
        if let Some(block) = self.layout.innermost()
            && matches!(self.peek(), Kind::NextItem | Kind::BlockEnd)
            && self.cursor.peek() != Kind::End
        {
            let column = block.column;
            let title = format!("expected {wanted} before the end of this line");
            let error = Diagnostic::error(title, self.just_before()).also(
                self.span(),
                "this is not indented, so it is no part of that",
            );
            let hint = format!("if it is meant to be, indent it beyond column {column}");
            return error.hint(self.advice().unwrap_or(hint));
        }
        self.misaligned().unwrap_or_else(|| {
            let found = self.found();
            let article = if found.starts_with(['`', 't']) {
                ""
            } else {
                "a "
            };
            let title = format!("expected {wanted}, found {article}{found}");
            self.with_advice(Diagnostic::error(title, self.span()))
        })
    }

    /// The error for a line that has ended a block by starting left of it, and fits no other.
    pub(super) fn misaligned(&self) -> Option<Diagnostic> {
        let Sighting { token, block } = self.layout.last_ended?;
        let place = self.place(token);
        let could_be_item = !matches!(
            self.cursor.peek(),
            Kind::End | Kind::In | Kind::Then | Kind::Else | Kind::Of | Kind::Where | Kind::Comma
        ) && !self.cursor.peek().is_closer();
        let is_left = place.starts_line && place.column < block.column;
        if token != self.position() || !is_left || !could_be_item {
            return None;
        }
        Some(self.misplaced_line(token, block, "is not aligned with its block"))
    }

    /// The error for a line that reads as an item of its own, but starts right of its block.
    fn overindented(&self) -> Option<Diagnostic> {
        let position = self.position();
        let Sighting { token, block } = if self.place(position).starts_line {
            match self.layout.last_ended {
                Some(ended) if ended.token == position => ended,
                _ => Sighting {
                    token: position,
                    block: self.layout.innermost()?,
                },
            }
        } else {
            self.layout.last_continuation?
        };
        let starts_item = matches!(
            self.cursor.kind_at(token),
            Kind::Variable
                | Kind::Constructor
                | Kind::Literal
                | Kind::Underscore
                | Kind::OpenParenthesis
                | Kind::OpenBracket
        );
        // The line before could have been whole, and this one has the mark of a new item.
        let follows_item = self.ends_operand(token.checked_sub(1)?);
        let mut marks = self.outer_tokens(token).filter(|&(_, kind)| {
            kind.is_keyword()
                || matches!(kind, Kind::Equals | Kind::LeftArrow | Kind::Arrow)
                || matches!(kind, Kind::Bar | Kind::HasType | Kind::Backslash)
        });
        let (mark, kind) = marks.next()?;
        let is_item = mark >= position && !kind.is_keyword() && kind != Kind::Backslash;
        let is_right = block.style == Style::Items && self.place(token).column > block.column;
        if !is_right || !starts_item || !follows_item || !is_item {
            return None;
        }
        Some(self.misplaced_line(token, block, "is indented, so it continues the one before"))
    }

    fn ends_operand(&self, index: usize) -> bool {
        let kind = self.cursor.kind_at(index);
        kind.is_closer() || matches!(kind, Kind::Variable | Kind::Constructor | Kind::Literal)
    }

    fn misplaced_line(&self, token: usize, block: Block, fault: &str) -> Diagnostic {
        let (found, wanted) = (self.place(token).column, block.column);
        let error = Diagnostic::error(format!("this line {fault}"), self.cursor.span_at(token))
            .label(format!("it starts in column {found}"))
            .also(
                self.cursor.span_at(block.item),
                format!("the block's items start in column {wanted}"),
            );
        let has_tab = |index| {
            let gap = Span {
                start: self.cursor.span_at(index - 1).end,
                ..self.cursor.span_at(index)
            };
            gap.start < gap.end && self.cursor.text_of(gap).contains('\t')
        };
        let error = if has_tab(token) || (block.item > 0 && has_tab(block.item)) {
            error.note("a tab moves to the next of the columns 9, 17, 25 and so on")
        } else {
            error
        };
        error.hint(format!("start it in column {wanted}"))
    }

    fn with_advice(&self, error: Diagnostic) -> Diagnostic {
        self.overindented().unwrap_or_else(|| Diagnostic {
            hint: self.advice().or(error.hint),
            ..error
        })
    }

    /// What was probably meant, judging by the tokens around the next.
    fn advice(&self) -> Option<String> {
        let position = self.position();
        let line_start = (0..position).rfind(|&index| self.place(index).starts_line);
        let line = line_start.unwrap_or(0)..position + 1;
        if let Some(extension) = line.into_iter().find_map(|index| self.betrays(index)) {
            return Some(pragma_hint(extension));
        }
        let is_word = |index: Option<usize>, word| index.is_some_and(|at| self.is_word(at, word));
        let previous = position.checked_sub(1);
        let advice = match self.cursor.peek() {
            _ if self.is_word(position, "#")
                && self.cursor.previous() == Some(Kind::OpenParenthesis) =>
            {
                "`(#` belongs to the extension `UnboxedTuples`, which is not supported"
            }
            Kind::CloseParenthesis if is_word(previous, "#") => {
                "`#)` belongs to the extension `UnboxedTuples`, which is not supported"
            }
            _ if self.is_qualified_dot(previous) || self.is_qualified_dot(Some(position)) => {
                "put a space before `..`, or it reads as the operator `.` of a module"
            }
            Kind::Bar if self.cursor.previous() == Some(Kind::OpenBracket) => {
                "`[|` belongs to the extension `TemplateHaskell`, which is not supported"
            }
            Kind::At => {
                "`name@pattern` can stand only in a pattern, and `@Type` only after a space"
            }
            Kind::In => "in a `do` block, `in` must be indented beyond its `let`, or be left out",
            Kind::LeftArrow => "`<-` can stand only in a `do` block, a comprehension or a guard",
            _ => return None,
        };
        Some(advice.to_owned())
    }

    fn is_qualified_dot(&self, index: Option<usize>) -> bool {
        let path = index.and_then(|index| self.path_at(index));
        path.is_some_and(|path| path.qualifier.is_some() && &*path.text == ".")
    }

    /// The extension that is off, and under which the token at `index` would be read otherwise.
    fn betrays(&self, index: usize) -> Option<Extension> {
        let path = self.path_at(index)?;
        if plain_spelling(&path.text).is_some() {
            return Some(Extension::UnicodeSyntax);
        }
        let before = index.checked_sub(1)?;
        let is_suffix = path.text.starts_with('#')
            && self.cursor.span_at(before).end == path.span.start
            && !self.cursor.kind_at(before).is_closer()
            && self.ends_operand(before);
        (is_suffix && !self.extensions.has(Extension::MagicHash)).then_some(Extension::MagicHash)
    }
}

pub fn pragma_hint(extension: Extension) -> String {
    let name = extension.name();
    format!("put `{{-# LANGUAGE {name} #-}}` at the top of the file")
}
