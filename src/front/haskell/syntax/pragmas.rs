//! The pragmas at the head of a file: its text and the command line's options in, the options
//! for that file out.
//!
//! The head ends at the first thing that is neither a comment nor a pragma.

use std::ops::Range;

use super::Options;
use super::characters::{
    block_comment_length, line_length, pragma_parts, run_length, starts_line_comment,
};
use super::extensions::{Extension, Refusal};
use super::text::Text;
use crate::front::diagnostic::{Diagnostic, Report};

pub fn read(text: &Text, options: &Options, report: &mut Report) -> Options {
    let mut reader = Reader {
        text,
        options: options.clone(),
        report,
    };
    let mut offset = 0;
    loop {
        offset += run_length(&text.as_str()[offset..], char::is_whitespace);
        let rest = &text.as_str()[offset..];
        // A line that starts with `#` is for the shell or for the preprocessor.
        if starts_line_comment(rest) || rest.starts_with('#') {
            offset += line_length(rest);
        } else if rest.starts_with("{-")
            && let Some(length) = block_comment_length(rest)
        {
            reader.comment(offset..offset + length);
            offset += length;
        } else {
            return reader.options;
        }
    }
}

struct Reader<'a> {
    text: &'a Text<'a>,
    options: Options,
    report: &'a mut Report,
}

impl Reader<'_> {
    fn comment(&mut self, range: Range<usize>) {
        let text = self.text.as_str();
        let Some((pragma, rest)) = pragma_parts(&text[range.clone()]) else {
            return;
        };
        let end = range.end - "#-}".len();
        for word in words(text, end - rest.len()..end) {
            match pragma.as_str() {
                "LANGUAGE" => self.extension(word),
                "OPTIONS" | "OPTIONS_GHC" => self.flag(word),
                _ => return,
            }
        }
    }

    fn extension(&mut self, word: Range<usize>) {
        let name = &self.text.as_str()[word.clone()];
        let Err(refusal) = self.options.extensions.set(name) else {
            return;
        };
        let mut error = Diagnostic::error(refusal.message(name), self.text.span(word));
        if let Refusal::Unknown(Some(meant)) = refusal {
            error = error.hint(format!("did you mean `{meant}`?"));
        }
        self.report.add(error);
    }

    /// Any flag that is not named here is about warnings or GHC's optimiser.
    fn flag(&mut self, word: Range<usize>) {
        let flag = &self.text.as_str()[word.clone()];
        let extensions = self.options.extensions;
        if flag == "-cpp" {
            self.options.extensions = extensions.with(Extension::Cpp);
        } else if flag == "-fglasgow-exts" {
            self.options.extensions = extensions.with_glasgow_extensions();
        } else if flag.starts_with("-X") {
            self.extension(word.start + 2..word.end);
        } else if let Some(definition) = flag.strip_prefix("-D") {
            self.options.definitions.push(definition.to_owned());
        }
    }
}

/// The words within `range`, between white space, commas and comments.
fn words(text: &str, range: Range<usize>) -> Vec<Range<usize>> {
    let separates = |character: char| character.is_whitespace() || character == ',';
    let mut words = Vec::new();
    let mut offset = range.start;
    loop {
        offset += run_length(&text[offset..range.end], separates);
        let rest = &text[offset..range.end];
        if rest.is_empty() {
            return words;
        } else if starts_line_comment(rest) {
            offset += line_length(rest);
        } else if rest.starts_with("{-") {
            offset += block_comment_length(rest).unwrap_or(rest.len());
        } else {
            let length = run_length(rest, |character| !separates(character));
            words.push(offset..offset + length);
            offset += length;
        }
    }
}
