//! Tests of the front end as a whole, on sources held in memory.

mod diagnostics;
mod inference;
mod limits;
mod mutation;
mod running;
mod sharing;

use std::io::{self, Error, ErrorKind};
use std::path::Path;

use super::{Checked, check};
use crate::front::diagnostic::{Diagnostic, render_all};
use crate::front::source::Sources;
use crate::ir;
use crate::testing::{evaluate, on_large_stack};

/// The modules that test programs can import.
const MODULES: [(&str, &str); 4] = [
    (
        "Left.lazy",
        "data Token = { Token }\ndefn token = { Token }\ndefn shared = { 1 }\ndefn onlyLeft = { 2 }",
    ),
    ("Right.lazy", "defn shared = { 3 }\ndefn length _ = { 4 }"),
    ("Ping.lazy", "import Pong\ndefn ping = { pong }"),
    ("Pong.lazy", "import Ping\ndefn pong = { ping }"),
];

fn load(path: &Path) -> io::Result<Vec<u8>> {
    let found = MODULES.iter().find(|(name, _)| path == Path::new(name));
    let failure = if path == Path::new("Locked.lazy") {
        ErrorKind::PermissionDenied
    } else {
        ErrorKind::NotFound
    };
    found
        .map(|(_, text)| text.as_bytes().to_vec())
        .ok_or(Error::from(failure))
}

/// Checks `source` as `main.lazy`.
fn checked(source: &[u8]) -> (Sources, Vec<Diagnostic>, Option<Checked>) {
    let mut sources = Sources::default();
    let main = sources.add("main.lazy", source);
    let (diagnostics, checked) = check(&mut sources, main, &mut load);
    (sources, diagnostics, checked)
}

/// All that building `source` would report.
fn messages(source: &[u8]) -> String {
    let (sources, mut diagnostics, checked) = checked(source);
    diagnostics.extend(
        checked
            .and_then(|checked| checked.entry.err())
            .map(|error| *error),
    );
    render_all(&diagnostics, &sources, false)
}

#[track_caller]
fn accepted(source: impl AsRef<[u8]>) -> (Sources, Checked) {
    let (sources, diagnostics, checked) = checked(source.as_ref());
    let Some(checked) = checked else {
        panic!("{}", render_all(&diagnostics, &sources, false))
    };
    (sources, checked)
}

/// What a program prints. It must pass the lint, and not fail.
fn output(source: &str) -> String {
    on_large_stack(|| {
        let (sources, checked) = accepted(source);
        let program = checked
            .elaborate(&sources)
            .unwrap_or_else(|error| panic!("{}", error.render(&sources, false)));
        assert_eq!(ir::lint(&program), Ok(()));
        let (output, result) = evaluate(&program, u64::MAX);
        assert_eq!(result, Ok(()));
        output
    })
}
