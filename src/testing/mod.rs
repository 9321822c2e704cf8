//! What the unit tests and the property tests share: a source in, the verdict of the reference
//! evaluator or the interpreter out. Under the reference evaluator a program can reach no file.

#[cfg(test)]
pub mod mutation;

use std::io::{self, ErrorKind};
use std::path::Path;

use lazyc_gmachine::Outcome;
use lazyc_runtime::{Console, Settings};

use crate::ir::{self, eval};
use crate::pipeline::{self, Compiled, Options};
use crate::{Reading, Unit};

const STACK_BYTES: usize = 2 << 30;

/// Runs `task` with as much stack as the compiler has.
pub fn on_large_stack<T: Send>(task: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, task);
        thread
            .expect("a thread starts")
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Checks `source` in the language that the name `file` implies. An error is rendered.
pub fn check(file: &str, source: impl AsRef<[u8]>) -> Result<Unit, String> {
    let path = Path::new(file);
    let no_imports = |_: &Path| Err(ErrorKind::NotFound.into());
    Unit::check(path, source.as_ref(), &Reading::default(), no_imports)
        .map_err(|error| error.render(false))
}

pub fn elaborate(file: &str, source: &str) -> Result<ir::Program, String> {
    check(file, source)?
        .elaborate()
        .map_err(|error| error.render(false))
}

/// Takes a program from the IR to G-code. An error is a refusal's words, or the fault that the lint
/// found.
pub fn compile(program: ir::Program, options: &Options) -> Result<Compiled, String> {
    pipeline::compile(program, options).map_err(|error| match error {
        pipeline::Error::Internal(fault) => fault,
        pipeline::Error::Refused(refusal) => {
            let labels = refusal.places.into_iter().map(|(_, label)| label);
            format!(
                "{}\n{}",
                refusal.title,
                labels.collect::<Vec<_>>().join("\n")
            )
        }
    })
}

/// What the program prints when it has no input, and how it ends. The caller is [`on_large_stack`].
pub fn evaluate(program: &ir::Program, steps: u64) -> (String, Result<(), eval::Stop>) {
    let (input, mut output) = (&mut io::empty(), Vec::new());
    let world = eval::World {
        outside: lazyc_runtime::Outside::default(),
        input,
        output: &mut output,
        arguments: &[],
        read_file: |_| Err(ErrorKind::NotFound.into()),
        write_file: |_, _| Err(ErrorKind::PermissionDenied.into()),
        stack_bytes: STACK_BYTES / 2,
        steps,
    };
    let result = eval::evaluate(program, world);
    (String::from_utf8_lossy(&output).into_owned(), result)
}

/// What the interpreter prints for a program that has no input, and how the run went.
pub fn interpret(program: &lazyc_gcode::Program, settings: Settings) -> (String, Outcome) {
    let mut output = Vec::new();
    let console = Console {
        input: &mut io::empty(),
        output: &mut output,
        name: Vec::new(),
        arguments: Vec::new(),
    };
    let outcome = lazyc_gmachine::run(program, settings, console, None);
    (String::from_utf8_lossy(&output).into_owned(), outcome)
}

/// The programs of a manual whose blocks open with `fence`, each with what it prints.
#[cfg(test)]
pub fn examples(
    manual: &'static str,
    fence: &'static str,
) -> impl Iterator<Item = (&'static str, &'static str)> {
    manual.split(fence).skip(1).map(|rest| {
        let (source, rest) = rest
            .split_once("```\n```output\n")
            .expect("an example is followed by its output");
        (
            source,
            rest.split_once("```")
                .expect("the output block is closed")
                .0,
        )
    })
}

/// One test for each source, which compares what `$messages` makes of it with a snapshot.
#[cfg(test)]
macro_rules! snapshots {
    ($messages:expr; $($name:ident: $source:expr;)*) => {$(
        #[test]
        fn $name() {
            let source: &[u8] = $source.as_ref();
            let rendered = $messages(source);
            assert!(!rendered.is_empty(), "the source draws no message");
            let snapshot = format!("{}\n\n{rendered}", String::from_utf8_lossy(source).replace(['\0', '\x1B'], "?"));
            insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
                insta::assert_snapshot!(stringify!($name), snapshot);
            });
        }
    )*};
}
#[cfg(test)]
pub(crate) use snapshots;
