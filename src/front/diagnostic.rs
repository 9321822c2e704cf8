//! Errors and warnings about source files: built as data by the front ends, rendered as text for
//! people.
//!
//! A rendered diagnostic always holds `file:line:column`, is of bounded size whatever the source
//! looks like, and holds no control character that came from a source file or its name.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::front::source::{MAX_FILE_SIZE, Source, Sources, Span, printable, printable_character};

/// Lines longer than this many bytes are shown only around their labels.
const LONG_LINE: usize = 400;
/// How many bytes of a long line are shown on each side of a label's start.
const CONTEXT: usize = 48;
/// A label over more lines than this marks only its first.
const TALL_LABEL: u32 = 6;
/// Words of a message are cut to this many characters.
const LONG_WORD: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// A marked piece of source. The message may be empty.
#[derive(Clone, Debug)]
pub struct Label {
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub title: String,
    /// Where the fault is.
    pub primary: Label,
    /// Other places that explain it.
    pub secondary: Vec<Label>,
    pub notes: Vec<String>,
    /// What to write instead.
    pub hint: Option<String>,
}

impl Diagnostic {
    pub fn error(title: impl Into<String>, span: Span) -> Diagnostic {
        let primary = Label {
            span,
            message: String::new(),
        };
        Diagnostic {
            severity: Severity::Error,
            title: title.into(),
            primary,
            secondary: vec![],
            notes: vec![],
            hint: None,
        }
    }

    pub fn warning(title: impl Into<String>, span: Span) -> Diagnostic {
        Diagnostic {
            severity: Severity::Warning,
            ..Diagnostic::error(title, span)
        }
    }

    /// The error for a file whose [`Source::is_too_large`].
    pub fn file_too_large(span: Span) -> Diagnostic {
        Diagnostic::error(
            format!("this file is larger than {} MB", MAX_FILE_SIZE >> 20),
            span,
        )
    }

    /// Sets the words beside the primary span.
    pub fn label(mut self, message: impl Into<String>) -> Diagnostic {
        self.primary.message = message.into();
        self
    }

    /// Marks another place.
    pub fn also(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.secondary.push(Label {
            span,
            message: message.into(),
        });
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Diagnostic {
        self.hint = Some(hint.into());
        self
    }

    /// Adds a "did you mean" hint if one of `candidates` is spelt nearly like `name`.
    pub fn suggest<'a>(
        self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Diagnostic {
        match closest(name, candidates) {
            Some(candidate) => self.hint(format!("did you mean `{candidate}`?")),
            None => self,
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The text to show, ending in a line end.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let level = if self.is_error() {
            Level::ERROR
        } else {
            Level::WARNING
        };
        let mut group = Group::with_title(level.primary_title(prose(&self.title)));
        let mut labels = vec![(AnnotationKind::Primary, &self.primary)];
        labels.extend(
            self.secondary
                .iter()
                .map(|label| (AnnotationKind::Context, label)),
        );
        while let Some(&(_, first)) = labels.first() {
            let source = sources.get(first.span.file);
            if is_on_long_line(source, first) {
                let position = source.position(first.span.start);
                let origin = Origin::path(source.name()).line(position.line as usize);
                group = group.element(origin.char_column(position.column as usize));
                group = group.element(window(source, labels.remove(0)));
            } else {
                let together = |(_, label): &mut Marked| {
                    label.span.file == first.span.file && !is_on_long_line(source, label)
                };
                group = group.element(excerpt(
                    source,
                    &labels.extract_if(.., together).collect::<Vec<_>>(),
                ));
            }
        }
        group = group.elements(
            self.notes
                .iter()
                .map(|note| Level::NOTE.message(prose(note))),
        );
        group = group.elements(
            self.hint
                .iter()
                .map(|hint| Level::HELP.with_name("hint").message(prose(hint))),
        );
        let renderer = if colour {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        renderer.render(&[group]) + "\n"
    }
}

/// One run reports at most this many errors, and as many warnings.
const MAX_REPORTED: usize = 50;

/// The diagnostics of one run.
#[derive(Default)]
pub struct Report {
    pub errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl Report {
    pub fn add(&mut self, diagnostic: Diagnostic) {
        let list = if diagnostic.is_error() {
            &mut self.errors
        } else {
            &mut self.warnings
        };
        if list.len() < MAX_REPORTED {
            list.push(diagnostic);
        }
    }

    pub fn is_clean(&self) -> bool {
        self.errors.is_empty()
    }

    /// Whether further errors are dropped, so that no time need go into finding or wording them.
    pub fn is_full(&self) -> bool {
        self.errors.len() == MAX_REPORTED
    }

    /// The diagnostics in source order. Warnings wait until there are no errors.
    pub fn finish(self) -> Vec<Diagnostic> {
        let mut diagnostics = if self.is_clean() {
            self.warnings
        } else {
            self.errors
        };
        diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span);
        if let Some(last) = diagnostics.get_mut(MAX_REPORTED - 1) {
            last.notes.push(format!(
                "one run shows at most {MAX_REPORTED} messages, so there may be more"
            ));
        }
        diagnostics
    }
}

/// Renders diagnostics one after another, with a blank line after each.
pub fn render_all(diagnostics: &[Diagnostic], sources: &Sources, colour: bool) -> String {
    diagnostics
        .iter()
        .map(|diagnostic| diagnostic.render(sources, colour) + "\n")
        .collect()
}

/// The candidate that `name` is most likely a misspelling of. Ties go to the first in alphabetical
/// order.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > LONG_WORD {
        return None;
    }
    let allowed = (name.chars().count() / 3).min(3);
    let folded = name.to_lowercase();
    let near = candidates
        .into_iter()
        .filter(|other| *other != name && other.len().abs_diff(name.len()) <= allowed);
    let scored = near.map(|other| (strsim::osa_distance(&folded, &other.to_lowercase()), other));
    scored
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, other)| other)
}

type Marked<'a> = (AnnotationKind, &'a Label);
type Excerpt = Snippet<'static, annotate_snippets::Annotation<'static>>;

/// A message made safe to print. Line ends survive, so that notes can have several lines.
fn prose(text: &str) -> String {
    let shorten = |word: &str| match word.char_indices().nth(LONG_WORD) {
        Some((end, _)) => printable(&word[..end]) + "...",
        None => printable(word),
    };
    let lines = text
        .split('\n')
        .map(|line| line.split(' ').map(shorten).collect::<Vec<_>>().join(" "));
    lines.collect::<Vec<_>>().join("\n")
}

fn is_on_long_line(source: &Source, label: &Label) -> bool {
    source
        .line_range(source.position(label.span.start).line)
        .len()
        > LONG_LINE
}

/// The part of a span that gets marked: all of it, or its first line if the rest is tall or wide.
fn marked_range(source: &Source, span: Span) -> Range<usize> {
    let (first, last) = (
        source.position(span.start).line,
        source.position(span.end).line,
    );
    if last - first < TALL_LABEL
        && (first..=last).all(|line| source.line_range(line).len() <= LONG_LINE)
    {
        span.range()
    } else {
        span.start as usize..source.line_range(first).end.min(span.end as usize)
    }
}

/// The lines that hold `labels`, none of which starts on a long line.
fn excerpt(source: &Source, labels: &[Marked]) -> Excerpt {
    let ranges: Vec<_> = labels
        .iter()
        .map(|(_, label)| marked_range(source, label.span))
        .collect();
    let line_of = |offset: usize| source.position(offset as u32).line;
    let first = ranges
        .iter()
        .map(|range| line_of(range.start))
        .min()
        .unwrap_or(1);
    let last = ranges
        .iter()
        .map(|range| line_of(range.end))
        .max()
        .unwrap_or(1);
    let mut text = String::new();
    let mut line_offsets = Vec::new();
    for line in first..=last {
        line_offsets.push(text.len());
        let range = source.line_range(line);
        text += &if range.len() > LONG_LINE {
            "...".into()
        } else {
            shown(&source.text()[range])
        };
        text.push('\n');
    }
    let place = |offset: usize| {
        let line = line_of(offset);
        line_offsets[(line - first) as usize]
            + shown(&source.text()[source.line_range(line).start..offset]).len()
    };
    let marks = labels
        .iter()
        .zip(ranges)
        .map(|(&marked, range)| mark(marked, place(range.start)..place(range.end)));
    Snippet::source(text)
        .path(source.name())
        .line_start(first as usize)
        .annotations(marks)
}

/// The neighbourhood of a label on a long line.
fn window(source: &Source, marked: Marked) -> Excerpt {
    let (text, span) = (source.text(), marked.1.span.range());
    let number = source.position(span.start as u32).line;
    let line = source.line_range(number);
    let from = text.floor_char_boundary(span.start.saturating_sub(CONTEXT).max(line.start));
    let to = text.floor_char_boundary((span.start + CONTEXT).min(line.end));
    let before =
        if from > line.start { "..." } else { "" }.to_owned() + &shown(&text[from..span.start]);
    let range = before.len()..before.len() + shown(&text[span.start..span.end.min(to)]).len();
    let visible =
        before + &shown(&text[span.start..to]) + if to < line.end { "...\n" } else { "\n" };
    Snippet::source(visible)
        .line_start(number as usize)
        .annotation(mark(marked, range))
}

fn mark((kind, label): Marked, range: Range<usize>) -> annotate_snippets::Annotation<'static> {
    kind.span(range)
        .label((!label.message.is_empty()).then(|| prose(&label.message)))
}

/// Source text made safe to print, character for character. The renderer expands tabs.
fn shown(text: &str) -> String {
    text.chars()
        .map(|character| {
            if character == '\t' {
                '\t'
            } else {
                printable_character(character)
            }
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn render(name: &str, text: &str, range: Range<usize>) -> String {
        let mut sources = Sources::default();
        let file = sources.add(name, text.as_bytes());
        Diagnostic::error("wrong", Span::new(file, range))
            .label("here")
            .render(&sources, false)
    }

    #[test]
    fn control_characters_never_reach_the_terminal() {
        let rendered = render("a\x1B[2J.lazy", "\x1B[31m\u{9B} x\u{202E}", 8..9);
        assert!(
            rendered
                .chars()
                .all(|character| character == '\n' || !character.is_control()),
            "{rendered:?}"
        );
        assert!(rendered.contains(".lazy:1:8"), "{rendered}");
    }

    #[test]
    fn a_long_line_is_shown_around_its_label_with_the_true_column() {
        let rendered = render("long", &"é".repeat(100_000), 100_000..150_000);
        assert!(
            rendered.contains("long:1:50001") && rendered.len() < 500,
            "{rendered}"
        );
    }

    #[test]
    fn the_end_of_a_file_has_a_location() {
        assert!(render("empty", "", 0..0).contains("empty:1:1"));
        assert!(render("short", "ab\n", 3..3).contains("short:2:1"));
    }

    #[test]
    fn suggestions_are_near_misses_only() {
        assert_eq!(closest("revrese", ["reverse", "repeat"]), Some("reverse"));
        assert_eq!(closest("x", ["y"]), None);
    }
}
