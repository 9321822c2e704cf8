//! Haskell's syntax: the text of one file in, its [`tree`] out.
//!
//! The text passes through [`literate`] and the [`preprocessor`] if it needs them, and [`pragmas`]
//! reads the [`extensions`] at its head. The [`lexer`] makes tokens that know their columns, and
//! the [`parser`] applies the layout rule as it reads them. Every span is a place in the file as
//! it was written.

mod characters;
mod dump;
pub mod extensions;
mod lexer;
mod literals;
mod literate;
mod parser;
mod pragmas;
mod preprocessor;
#[cfg(test)]
mod tests;
mod text;
mod token;
pub mod tree;

use std::io;
use std::path::Path;

pub use dump::dump;
use extensions::{Extension, Extensions};
use literate::Directives;
use text::Text;

use crate::front::diagnostic::{Diagnostic, Report};
use crate::front::source::{FileId, Source, Sources, Span};

/// What the command line says about a file. The default is right for no flags.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Those of `-X` and `-cpp`: see [`Extensions::set`].
    pub extensions: Extensions,
    /// Each `-D`, as `NAME` or `NAME=text`.
    pub definitions: Vec<String>,
}

impl Options {
    /// For a file of our library, which the command line does not affect. `MagicHash` is on.
    pub fn library() -> Options {
        Options {
            extensions: Extensions::default()
                .with(Extension::MagicHash)
                .with(Extension::UndecidableInstances),
            definitions: Vec::new(),
        }
    }
}

/// Reads a file that an `#include` names. The path starts with the including file's folder.
pub type Include<'a> = &'a mut dyn FnMut(&Path) -> io::Result<Vec<u8>>;

/// Parses a file, which is literate if its name ends in `.lhs`. `None` means that it has errors,
/// which are in `report`.
pub fn parse(
    sources: &Sources,
    file: FileId,
    options: &Options,
    include: Include,
    report: &mut Report,
) -> Option<tree::Module> {
    let source = sources.get(file);
    if source.is_too_large() {
        report.add(Diagnostic::file_too_large(Span::new(file, 0..0)));
        return None;
    }
    // The report may hold the errors of other files, and may be too full to take more.
    let mut own = Report::default();
    let module = parse_source(source, file, options, include, &mut own);
    let module = module.filter(|_| own.is_clean());
    for error in own.errors {
        report.add(error);
    }
    module
}

/// An error before the lexer stops the later stages, since they would only repeat it.
fn parse_source(
    source: &Source,
    file: FileId,
    options: &Options,
    include: Include,
    report: &mut Report,
) -> Option<tree::Module> {
    let is_literate = literate::is_literate(source.path());
    let mut text = Text::of(source, file);
    if is_literate {
        text = literate::code(source, file, Directives::Dropped, report);
    }

    // The preprocessor may add pragmas or take them away, so this first reading reports nothing.
    let first_reading = pragmas::read(&text, options, &mut Report::default());
    if first_reading.extensions.has(Extension::Cpp) && report.is_clean() {
        if is_literate {
            text = literate::code(source, file, Directives::Kept, report);
        }
        let definitions = &first_reading.definitions;
        text = preprocessor::run(&text, source, definitions, include, report);
    }
    if !report.is_clean() {
        return None;
    }
    let extensions = pragmas::read(&text, options, report).extensions;
    if !report.is_clean() {
        return None;
    }

    let tokens = lexer::tokens(&text, source, extensions, report)?;
    parser::module(source, tokens, extensions, report)
}
