//! Literate files: prose and code in, the code alone out.
//!
//! Code is each line that starts with `>`, and all between `\begin{code}` and `\end{code}`. Every
//! other byte of a line becomes a space, so the code keeps its offsets and its columns.

use std::path::Path;

use super::text::Text;
use crate::front::diagnostic::{Diagnostic, Report};
use crate::front::source::{FileId, Source, Span};

const BEGIN: &str = "\\begin{code}";
const END: &str = "\\end{code}";

/// What becomes of a line that starts with `#` and is outside the code.
#[derive(Clone, Copy, PartialEq)]
pub enum Directives {
    Kept,
    Dropped,
}

#[derive(Clone, Copy, PartialEq)]
enum Line {
    Prose,
    /// Code after a `>`.
    Marked,
    /// Code within `\begin{code}`.
    Enclosed,
    Directive,
    /// A blank line or a delimiter.
    Neutral,
}

pub fn is_literate(path: &Path) -> bool {
    path.extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("lhs"))
}

pub fn code(
    source: &Source,
    file: FileId,
    directives: Directives,
    report: &mut Report,
) -> Text<'static> {
    let mut code = String::with_capacity(source.text().len());
    let mut open: Option<Span> = None;
    let mut previous = (Line::Neutral, Span::new(file, 0..0));
    let mut last_blamed = None;
    let mut has_code = false;
    for whole in source.text().split_inclusive('\n') {
        let text = whole.trim_end_matches('\n');
        let span = Span::new(file, code.len()..code.len() + text.len());
        let line = classify(text, span, &mut open, report);
        has_code |= matches!(line, Line::Marked | Line::Enclosed);

        // Prose that touches marked code is most likely code that has lost its mark.
        let blamed = match (previous, line) {
            ((Line::Marked, _), Line::Prose) => Some(span),
            ((Line::Prose, prose), Line::Marked) => Some(prose),
            _ => None,
        };
        if let Some(prose) = blamed
            && last_blamed != blamed
        {
            report.add(
                Diagnostic::error("this line of prose touches a line of code", prose)
                    .hint("start it with `>` if it is code, or else put a blank line between them"),
            );
            last_blamed = blamed;
        }
        previous = (line, span);

        let blanked = match line {
            Line::Enclosed => 0,
            Line::Directive if directives == Directives::Kept => 0,
            Line::Marked => 1,
            Line::Prose | Line::Directive | Line::Neutral => text.len(),
        };
        code.extend(std::iter::repeat_n(' ', blanked));
        code.push_str(&whole[blanked..]);
    }
    if let Some(begin) = open {
        let error = Diagnostic::error(format!("this `{BEGIN}` is never closed"), begin);
        report.add(error.hint(format!("end the code with a line `{END}`")));
    } else if !has_code && report.is_clean() {
        let start = Span::new(file, 0..0);
        let error = Diagnostic::error("this literate file holds no code", start).note(format!(
            "in an `.lhs` file, code follows `>` or stands between `{BEGIN}` and `{END}`"
        ));
        report.add(error.hint("if it is all code, let the file's name end in `.hs`"));
    }
    Text::in_place(file, code)
}

/// `open` is the `\begin{code}` that has not yet been closed.
fn classify(text: &str, span: Span, open: &mut Option<Span>, report: &mut Report) -> Line {
    let trimmed = text.trim();
    if open.is_some() {
        if !trimmed.starts_with(END) {
            return Line::Enclosed;
        }
        *open = None;
        Line::Neutral
    } else if text.starts_with(BEGIN) || trimmed == BEGIN {
        *open = Some(span);
        Line::Neutral
    } else if trimmed == END {
        let title = format!("this `{END}` has no `{BEGIN}`");
        report.add(Diagnostic::error(title, span));
        Line::Neutral
    } else if text.starts_with('>') {
        Line::Marked
    } else if trimmed.is_empty() || text.starts_with("#!") {
        Line::Neutral
    } else if text.starts_with('#') {
        Line::Directive
    } else {
        Line::Prose
    }
}
