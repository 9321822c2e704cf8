//! Tests of the syntax alone, on sources held in memory.

mod diagnostics;
mod grammar;
mod limits;
mod mutation;
mod preprocessing;

use std::io::{self, ErrorKind};
use std::path::Path;

use super::tree::Module;
use super::{Options, dump, parse};
use crate::front::diagnostic::{Diagnostic, Report, render_all};
use crate::front::source::Sources;

/// The files that test sources can include.
const HEADERS: [(&str, &str); 5] = [
    ("sizes.h", "#include \"inner/small.h\"\r\nlarge = SMALL * 2"),
    (
        "inner/small.h",
        "#include \"one.h\"\n#define SMALL ONE + 1\n",
    ),
    ("inner/one.h", "#ifndef ONE\n#define ONE 1\n#endif\n"),
    ("faulty.h", "\n#endif\n"),
    ("loop.h", "#include \"loop.h\"\n#include \"loop.h\"\n"),
];

fn include(path: &Path) -> io::Result<Vec<u8>> {
    match HEADERS.iter().find(|(name, _)| path == Path::new(name)) {
        Some((_, text)) => Ok(text.as_bytes().to_vec()),
        None => Err(ErrorKind::NotFound.into()),
    }
}

fn parsed(
    name: &str,
    source: &[u8],
    options: &Options,
) -> (Sources, Vec<Diagnostic>, Option<Module>) {
    let mut sources = Sources::default();
    let file = sources.add(name, source);
    let mut report = Report::default();
    let module = parse(&sources, file, options, &mut include, &mut report);
    (sources, report.finish(), module)
}

fn messages_of(name: &str, source: &[u8]) -> String {
    let (sources, diagnostics, _) = parsed(name, source, &Options::default());
    render_all(&diagnostics, &sources, false)
}

fn messages(source: &[u8]) -> String {
    messages_of("Main.hs", source)
}

/// The dump of a file that must parse, without the last line end.
#[track_caller]
fn read_as(name: &str, source: &str, options: &Options) -> String {
    let (sources, diagnostics, module) = parsed(name, source.as_bytes(), options);
    let Some(module) = module else {
        panic!("{}", render_all(&diagnostics, &sources, false))
    };
    dump(&module).trim_end().to_owned()
}

/// With every extension that only adds syntax.
fn extended() -> Options {
    let mut options = Options::default();
    let names = "BlockArguments DefaultSignatures DerivingStrategies FunctionalDependencies \
        LambdaCase MagicHash MultiWayIf RecordWildCards UnicodeSyntax ViewPatterns";
    for name in names.split(' ') {
        assert_eq!(options.extensions.set(name), Ok(()));
    }
    options
}
