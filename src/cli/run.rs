//! `lazyc run`: runs a program on one of the back ends. The streams and the exit status are the
//! program's.

use super::arguments::{Backend, Run};
use super::counters::counters;
use super::destination::Destination;
use super::driver::STANDARD_INPUT;
use super::error::{Error, PROGRAM_FAILED, Result};
use super::session::{Executable, compile, elaborate, load};
use super::{console, platform};
use lazyc::Compiled;
use lazyc::ir::{self, eval};
use lazyc_runtime::{Console, Outside, STATISTICS_VARIABLE, Settings, Statistics, interruption};
use std::ffi::OsStr;
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Command;

/// How a run ended.
struct Finished {
    status: u8,
    /// Absent if the program was not asked for them, or was killed.
    statistics: Option<Statistics>,
    code_bytes: Option<u64>,
}

pub fn run(command: &Run, stack_bytes: usize) -> Result<u8> {
    let compilation = &command.compilation;
    let backend = platform::backend(compilation.backend)?;
    if command.trace && backend != Backend::Gmachine {
        return Err(Error::Usage(
            "only the interpreter can trace".into(),
            "add `--backend=gmachine`",
        ));
    }
    if command.stats.is_some() && backend == Backend::Reference {
        return Err(Error::Usage(
            "the reference evaluator counts nothing".into(),
            "choose another back end",
        ));
    }
    let settings = Settings::from_environment()
        .map_err(|fault| Error::Usage(fault, "correct it, or unset it"))?;
    let unit = load(&command.input, compilation)?;
    if backend == Backend::Reference {
        let program = elaborate(&unit, compilation.lint)?;
        return Ok(evaluate(&program, command, stack_bytes));
    }
    let destination = match &command.stats {
        Some(path) if path != STANDARD_INPUT => {
            Some(Destination::new(path, &unit)?.sparing_other_sources()?)
        }
        _ => None,
    };
    if let Some(destination) = &destination {
        destination.rehearse()?;
    }
    let compiled = compile(&unit, compilation, command.stats.is_some())?;
    let finished = match backend {
        Backend::Llvm => run_natively(Executable::link(&compiled, compilation)?, command)?,
        _ => interpret(&compiled, settings, command),
    };
    if command.stats.is_some()
        && let Some(statistics) = &finished.statistics
    {
        let counters = counters(&compiled, statistics, finished.code_bytes).into_iter();
        let object: serde_json::Value = counters.collect();
        let text = format!("{object:#}\n");
        match destination {
            Some(destination) => destination.write(text)?,
            None => console::print(text)?,
        }
    }
    Ok(finished.status)
}

fn program_name(command: &Run) -> Vec<u8> {
    OsStr::new(&command.input.file).as_bytes().to_vec()
}

fn interpret(compiled: &Compiled, settings: Settings, command: &Run) -> Finished {
    let arguments = command
        .arguments
        .iter()
        .map(|argument| argument.as_bytes().to_vec())
        .collect();
    let console = Console {
        input: &mut io::stdin().lock(),
        output: &mut lazyc_runtime::standard_output(),
        name: program_name(command),
        arguments,
    };
    let mut errors = io::BufWriter::new(io::stderr());
    let outcome = lazyc_gmachine::run(
        &compiled.gcode,
        settings,
        console,
        command.trace.then_some(&mut errors),
    );
    let status = match outcome.result {
        Ok(()) => 0,
        Err(stop) => stop.report(&mut errors),
    };
    Finished {
        status,
        statistics: Some(outcome.statistics),
        code_bytes: None,
    }
}

fn run_natively(executable: Executable, command: &Run) -> Result<Finished> {
    let path = executable.path();
    let figures = executable.folder.path().join("statistics");
    let cannot_start = |error: io::Error| Error::file("start", &path, &error);
    // Where an open file has a name, the program takes over this process, so that signals reach it
    // and nothing is left.
    let file = std::fs::File::open(&path).map_err(cannot_start)?;
    let open_name = format!("/proc/self/fd/{}", file.as_raw_fd());
    if command.stats.is_none() && std::fs::exists(&open_name).unwrap_or(false) {
        drop(executable);
        let mut program = Command::new(open_name);
        program.arg0(&command.input.file).args(&command.arguments);
        return Err(cannot_start(program.exec()));
    }
    let mut program = Command::new(&path);
    program
        .arg0(&command.input.file)
        .args(&command.arguments)
        .env(STATISTICS_VARIABLE, &figures);
    let ending = interruption::run_in_our_place(&mut program).map_err(cannot_start)?;
    let statistics = std::fs::read_to_string(figures).ok();
    let code_bytes = executable.code_bytes;
    // A process that ends by a signal removes nothing, so the folder goes first.
    drop(executable);
    interruption::end_if_interrupted(ending);
    let status = match (ending.code(), ending.signal()) {
        (Some(code), _) => code as u8,
        (None, Some(signal)) => 128 + signal as u8,
        (None, None) => PROGRAM_FAILED,
    };
    Ok(Finished {
        status,
        statistics: statistics.and_then(|text| text.parse().ok()),
        code_bytes: Some(code_bytes),
    })
}

fn evaluate(program: &ir::Program, command: &Run, stack_bytes: usize) -> u8 {
    let arguments: Vec<String> = command
        .arguments
        .iter()
        .map(|text| text.to_string_lossy().into_owned())
        .collect();
    let input = &mut io::stdin().lock();
    let output = &mut lazyc_runtime::standard_output();
    let world = eval::World {
        input,
        output,
        arguments: &arguments,
        read_file: |path| std::fs::read(path),
        write_file: |path, bytes| std::fs::write(path, bytes),
        outside: Outside::new(program_name(command)),
        // The rest is for the frames below the evaluator, and those between two of its checks.
        stack_bytes: stack_bytes / 8 * 7,
        steps: u64::MAX,
    };
    let outcome = eval::evaluate(program, world);
    let message = match (outcome, output.flush()) {
        (Err(eval::Stop::Failure(message)), _) => message,
        (Err(eval::Stop::OutOfSteps), _) => "too many steps".into(),
        (_, Err(error)) if error.kind() != io::ErrorKind::BrokenPipe => {
            format!("cannot write to standard output: {error}")
        }
        (Err(eval::Stop::Exit(status)), _) => return status,
        (Ok(()), _) => return 0,
    };
    console::tell(&format!("error: {message}\n"));
    PROGRAM_FAILED
}
