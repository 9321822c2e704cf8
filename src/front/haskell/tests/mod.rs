//! Tests of the front end as a whole, on sources held in memory.

mod deriving;
mod diagnostics;
mod elaboration;
mod inference;
mod library;
mod limits;
mod mutation;
mod type_errors;

use std::io::{self, ErrorKind};
use std::path::Path;

use super::{Checked, Options, check};
use crate::front::diagnostic::{Diagnostic, render_all};
use crate::front::source::Sources;
use crate::testing::on_large_stack;

/// The modules that test programs can import.
const MODULES: [(&str, &str); 7] = [
    (
        "Left.hs",
        "module Left (Token, Side (..), Sized (size), token, shared) where\n\
         data Token = Token\ndata Side = Port | Starboard\n\
         class Sized a where { size :: a -> Int; weight :: a -> Int }\n\
         token = Token\nshared = 'l'\nprivate = 'p'",
    ),
    ("Right.hs", "module Right where\nshared = 'r'"),
    ("Ping.hs", "module Ping where\nimport Pong"),
    ("Pong.hs", "module Pong where\nimport Ping"),
    ("Misnamed.hs", "module Other where"),
    ("Broken.hs", "module Broken where\nvalue = ("),
    ("Leaky.hs", "module Leaky (valeu) where\nvalue = 'v'"),
];

fn load(path: &Path) -> io::Result<Vec<u8>> {
    match MODULES.iter().find(|(name, _)| path == Path::new(name)) {
        Some((_, text)) => Ok(text.as_bytes().to_vec()),
        None if path == Path::new("Locked.hs") => Err(ErrorKind::PermissionDenied.into()),
        None => Err(ErrorKind::NotFound.into()),
    }
}

/// Checks `source` as `main.hs`. The caller is [`on_large_stack`].
fn checked(source: &[u8], options: &Options) -> (Sources, Vec<Diagnostic>, Option<Checked>) {
    let mut sources = Sources::default();
    let main = sources.add("main.hs", source);
    let (diagnostics, checked) = check(&mut sources, main, options, &mut load);
    (sources, diagnostics, checked)
}

/// All that building `source` would report.
fn messages_with(source: &[u8], options: &Options) -> String {
    on_large_stack(|| {
        let (sources, mut diagnostics, checked) = checked(source, options);
        if let Some(Err(error)) = checked.map(|checked| checked.main.entry) {
            diagnostics.push(*error);
        }
        render_all(&diagnostics, &sources, false)
    })
}

fn messages(source: &[u8]) -> String {
    messages_with(source, &Options::default())
}
