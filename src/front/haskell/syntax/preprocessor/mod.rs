//! The C preprocessor: text with directives and macros in, plain Haskell out.
//!
//! It is the traditional one, which GHC uses. A directive has its `#` in the first column, and a
//! line whose `#` starts no known directive is left for the lexer. [`macros`] expands the lines
//! between directives, and [`condition`] evaluates each `#if`. The result knows where each part of
//! it came from, so a message names the line that was written.

mod condition;
mod macros;

use std::ops::Range;
use std::path::Path;

use macros::{Macros, Piece, name_length, without_comments};

use super::Include;
use super::characters::line_length;
use super::text::Text;
use crate::front::diagnostic::{Diagnostic, Report};
use crate::front::source::{Source, Sources, Span, printable};

/// How deeply files may include one another. Only a file that includes itself comes near.
const MAX_INCLUDE_DEPTH: usize = 64;
/// How many times one module may include a file. Files that each include the next one twice would
/// otherwise take exponential time.
const MAX_INCLUDES: usize = 1000;

/// What GHC's `MachDeps.h` says, as far as programs ask.
const MACHINE_HEADER: &str = "#define WORD_SIZE_IN_BITS 64\n#define SIZEOF_HSWORD 8\n";

const DIRECTIVES: [&str; 13] = [
    "define", "undef", "include", "if", "ifdef", "ifndef", "elif", "else", "endif", "error",
    "warning", "line", "pragma",
];

/// The name of the directive that `line` starts with, and what follows that name.
pub fn directive(line: &str) -> Option<(&str, &str)> {
    let rest = line.strip_prefix('#')?.trim_start_matches([' ', '\t']);
    let (name, rest) = rest.split_at(name_length(rest));
    DIRECTIVES.contains(&name).then_some((name, rest))
}

/// `text` has the offsets of `source`. The `definitions` are those of `-D`.
pub fn run(
    text: &Text,
    source: &Source,
    definitions: &[String],
    include: Include,
    report: &mut Report,
) -> Text<'static> {
    let mut preprocessor = Preprocessor {
        macros: Macros::predefined(),
        output: Text::in_place(text.file(), String::new()),
        includes: 0,
        include,
        report,
    };
    let file = File {
        text: text.as_str(),
        source,
        included_at: None,
        depth: 0,
    };
    for definition in definitions {
        let (name, body) = definition.split_once('=').unwrap_or((definition, "1"));
        if let Err(message) = preprocessor.macros.define(&format!("{name} {body}")) {
            preprocessor.error(&file, 0..0, format!("in `-D{definition}`: {message}"));
        }
    }
    preprocessor.file(&file);
    preprocessor.output
}

struct File<'a> {
    text: &'a str,
    source: &'a Source,
    /// The `#include` of the module's own file that has led here.
    included_at: Option<Range<usize>>,
    depth: usize,
}

/// An `#if` whose `#endif` is still to come.
struct Conditional {
    opening: Range<usize>,
    is_active: bool,
    /// Whether no later branch may be taken: one has been, or the whole is being skipped.
    is_settled: bool,
    has_else: bool,
}

struct Preprocessor<'a, 'b> {
    macros: Macros,
    output: Text<'static>,
    includes: usize,
    include: Include<'b>,
    report: &'a mut Report,
}

impl Preprocessor<'_, '_> {
    fn file(&mut self, file: &File) {
        let mut open: Vec<Conditional> = Vec::new();
        let mut offset = 0;
        while offset < file.text.len() && !self.macros.is_exhausted() {
            let rest = &file.text[offset..];
            if directive(rest).is_some() {
                let range = offset..offset + directive_length(rest);
                offset = range.end;
                self.macros.set_place(file.source, range.start);
                if let Err(message) = self.obey(file, range.clone(), &mut open) {
                    self.error(file, range, message);
                }
            } else if open.last().is_none_or(|innermost| innermost.is_active) {
                offset = self.line(file, offset);
            } else {
                offset += line_length(rest) + 1;
            }
        }
        if !self.macros.is_exhausted() {
            for conditional in open {
                self.error(file, conditional.opening, "this `#if` has no `#endif`");
            }
        }
    }

    /// Expands the line at `offset`, and says where the next starts. The arguments of a macro and
    /// a C comment may each carry it on over further lines.
    fn line(&mut self, file: &File, mut offset: usize) -> usize {
        self.macros.set_place(file.source, offset);
        while offset < file.text.len() {
            let rest = &file.text[offset..];
            match self.macros.next_piece(rest) {
                Ok(Piece::Plain(length)) => {
                    match &file.included_at {
                        Some(line) => self.output.push_replacement(&rest[..length], line.clone()),
                        None => self.output.push_copy(&rest[..length], offset),
                    }
                    offset += length;
                    if rest.starts_with('\n') {
                        break;
                    }
                }
                Ok(Piece::Replaced(length, text)) => {
                    let origin = file.included_at.clone();
                    self.output
                        .push_replacement(&text, origin.unwrap_or(offset..offset + length));
                    offset += length;
                }
                Err(message) => {
                    self.error(file, offset..offset + name_length(rest), message);
                    return offset + line_length(rest);
                }
            }
        }
        offset
    }

    fn obey(
        &mut self,
        file: &File,
        range: Range<usize>,
        open: &mut Vec<Conditional>,
    ) -> Result<(), String> {
        let line = file.text[range.clone()].replace("\\\n", "");
        let (name, rest) = directive(&line).ok_or("this directive's name is split over lines")?;
        let is_active = open.last().is_none_or(|innermost| innermost.is_active);
        match name {
            "if" | "ifdef" | "ifndef" => {
                let opened = open.push_mut(Conditional {
                    opening: range,
                    is_active: false,
                    is_settled: !is_active,
                    has_else: false,
                });
                self.branch(opened, name, rest)
            }
            "elif" | "else" => match open.last_mut() {
                None => Err(format!("this `#{name}` has no `#if`")),
                Some(innermost) if innermost.has_else => {
                    Err(format!("this `#{name}` comes after the `#else`"))
                }
                Some(innermost) => self.branch(innermost, name, rest),
            },
            "endif" => match open.pop() {
                Some(_) => Ok(()),
                None => Err("this `#endif` has no `#if`".into()),
            },
            _ if !is_active => Ok(()),
            "define" => self.macros.define(rest),
            "undef" => {
                self.macros.undefine(macro_name(name, rest)?);
                Ok(())
            }
            "include" => self.include(file, range, rest),
            "error" => Err(format!("#error {}", rest.trim())),
            _ => Ok(()),
        }
    }

    /// Decides whether the lines after this directive are kept.
    fn branch(&mut self, open: &mut Conditional, name: &str, rest: &str) -> Result<(), String> {
        open.is_active = false;
        open.has_else = name == "else";
        if open.is_settled {
            return Ok(());
        }
        // After a faulty condition no branch is taken, lest it draw errors of its own.
        open.is_settled = true;
        open.is_active = match name {
            "ifdef" => self.macros.is_defined(macro_name(name, rest)?),
            "ifndef" => !self.macros.is_defined(macro_name(name, rest)?),
            "else" => true,
            _ => condition::holds(&without_comments(rest), &mut self.macros)?,
        };
        open.is_settled = open.is_active;
        Ok(())
    }

    fn include(&mut self, file: &File, range: Range<usize>, rest: &str) -> Result<(), String> {
        let mut argument = without_comments(rest).trim().to_owned();
        if !argument.starts_with(['"', '<']) {
            argument = self.macros.expand(&argument)?;
        }
        let quoted = argument.strip_prefix(['"', '<']);
        let Some((name, _)) = quoted.and_then(|inside| inside.split_once(['"', '>'])) else {
            return Err("`#include` needs the name of a file, in quotes".into());
        };
        self.includes += 1;
        if file.depth == MAX_INCLUDE_DEPTH || self.includes > MAX_INCLUDES {
            self.macros.exhaust();
            return Err(format!(
                "too many files are included: the limits are {MAX_INCLUDE_DEPTH} within one \
                 another and {MAX_INCLUDES} in all"
            ));
        }
        let folder = file.source.path().parent().unwrap_or(Path::new(""));
        let path = folder.join(name);
        let bytes = match (self.include)(&path) {
            Ok(bytes) => bytes,
            Err(_) if name == "MachDeps.h" => MACHINE_HEADER.into(),
            Err(error) => {
                let path = printable(&path.to_string_lossy());
                return Err(format!("cannot read `{path}`: {error}"));
            }
        };
        self.macros.spend(bytes.len())?;
        let mut decoded = Sources::default();
        let id = decoded.add(path, &bytes);
        let source = decoded.get(id);
        self.file(&File {
            text: source.text(),
            source,
            included_at: file.included_at.clone().or(Some(range)),
            depth: file.depth + 1,
        });
        Ok(())
    }

    fn error(&mut self, file: &File, range: Range<usize>, title: impl Into<String>) {
        let place = file.included_at.clone().unwrap_or(range.clone());
        let mut error = Diagnostic::error(title, Span::new(self.output.file(), place));
        if file.included_at.is_some() {
            let line = file.source.position(range.start as u32).line;
            error = error.label(format!("on line {line} of {}", file.source.name()));
        }
        self.report.add(error);
    }
}

/// The length of the directive that starts `text`. A backslash at the end of a line, or an open C
/// comment, carries it on to the next.
fn directive_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut offset = 0;
    let mut is_quoted = false;
    let mut may_have_comments = true;
    loop {
        match &bytes[offset..] {
            [] | [b'\n', ..] => return offset,
            [b'\\', _, ..] => offset += 2,
            [b'/', b'*', ..] if !is_quoted && may_have_comments => {
                let length = macros::comment_length(&text[offset..]);
                may_have_comments = length.is_some();
                offset += length.unwrap_or(2);
            }
            [first, ..] => {
                is_quoted ^= *first == b'"';
                offset += 1;
            }
        }
    }
}

fn macro_name<'a>(directive: &str, rest: &'a str) -> Result<&'a str, String> {
    let rest = rest.trim_start();
    match name_length(rest) {
        0 => Err(format!("`#{directive}` needs the name of a macro")),
        length => Ok(&rest[..length]),
    }
}
