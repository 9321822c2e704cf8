//! The shell around the compiler: a command line in; files, messages and an exit status out.
//!
//! A panic anywhere becomes an internal error.

mod arguments;
mod build;
mod commands;
mod compare;
mod console;
mod counters;
mod destination;
mod driver;
mod error;
mod haskell;
mod native;
mod platform;
mod run;
mod session;

use clap::{CommandFactory, Parser};
use commands::{Arguments, Command};
use error::{Error, INTERNAL_ERROR, Result};
use std::process::ExitCode;

/// The compiler recurses over its input, so it gets the first of these stacks that the system can
/// map.
const STACK_SIZES: [usize; 4] = [2 << 30, 512 << 20, 128 << 20, 16 << 20];

#[global_allocator]
static ALLOCATOR: lazyc_runtime::Allocator = lazyc_runtime::Allocator {
    status: error::COMPILE_ERROR,
};

pub fn main() -> ExitCode {
    let arguments = Arguments::parse_from(haskell::respelt(std::env::args_os()));
    std::panic::set_hook(Box::new(|panic| {
        console::tell(&Error::Internal(panic.to_string()).render(console::colour()));
        let backtrace = std::backtrace::Backtrace::capture();
        if backtrace.status() == std::backtrace::BacktraceStatus::Captured {
            console::tell(&backtrace.to_string());
        }
    }));
    let outcome = on_large_stack(|stack_bytes| execute(&arguments, stack_bytes));
    ExitCode::from(outcome.unwrap_or_else(|error| {
        console::tell(&error.render(console::colour()));
        error.status()
    }))
}

fn on_large_stack(work: impl Fn(usize) -> Result<u8> + Sync) -> Result<u8> {
    let work = &work;
    std::thread::scope(|scope| {
        let start = |bytes| {
            std::thread::Builder::new()
                .stack_size(bytes)
                .spawn_scoped(scope, move || work(bytes))
                .ok()
        };
        let allowed = |bytes| lazyc_runtime::prepare_threads(1, bytes);
        let thread = STACK_SIZES.into_iter().map(allowed).find_map(start);
        thread
            .ok_or(Error::System("there is not enough memory to start".into()))?
            .join()
            .unwrap_or(Ok(INTERNAL_ERROR))
    })
}

/// Gives the exit status.
fn execute(arguments: &Arguments, stack_bytes: usize) -> Result<u8> {
    match (&arguments.command, &arguments.input) {
        (Some(Command::Run(command)), _) => return run::run(command, stack_bytes),
        (Some(Command::Compare(command)), _) => return compare::compare(command),
        (Some(Command::Report(command)), _) => return compare::render(command),
        (Some(Command::Probe(command)), _) => return compare::probe::probe(command),
        (Some(Command::Build(command)), _) => build::build_command(command)?,
        (Some(Command::Check(command)), _) => session::check(command)?,
        (Some(Command::Completions { shell }), _) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "lazyc", &mut script);
            console::print(script)?;
        }
        (None, Some(input)) => build::build(input, &arguments.build)?,
        (None, None) => return Err(build::no_file()),
    }
    Ok(0)
}
