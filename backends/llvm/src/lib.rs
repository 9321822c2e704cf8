//! The LLVM back end of lazyc: G-code in, an executable out. This crate has no stable interface.
//!
//! A program is cut into units, each an LLVM module, which are compiled side by side and linked
//! with the runtime.

mod assembly;
mod bridges;
mod catching;
mod code;
mod convention;
mod debug;
mod description;
mod effort;
mod function;
mod glue;
mod helpers;
mod link;
mod symbols;
mod target;
#[cfg(test)]
mod tests;
mod unit;
mod wide_integers;

pub use assembly::Row;

use convention::Conventions;
use debug::Numbering;
use inkwell::context::Context;
use inkwell::targets::FileType;
use lazyc_gcode::{Program, Reach};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};
use std::{fmt, thread};
use target::Target;
use unit::Unit;

/// The stack of a thread that runs LLVM, which recurses over long chains of blocks and values.
const STACK_BYTES: usize = 1 << 28;

#[derive(Debug)]
pub enum Error {
    /// The executable could not be linked or written. The message says what to do about it.
    Linker(String),
    /// The G-code, or what was made of it, is malformed.
    Internal(String),
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (Self::Linker(message) | Self::Internal(message)) = self;
        out.write_str(message)
    }
}

impl std::error::Error for Error {}

#[derive(Debug)]
pub struct Built {
    /// The size of the program's machine code, without the runtime.
    pub code_bytes: u64,
    pub timings: Vec<(&'static str, Duration)>,
}

/// Writes an executable. The level is 0, 1 or 2.
pub fn build(program: &Program, level: u8, output: &Path) -> Result<Built, Error> {
    let start = Instant::now();
    let conventions = Conventions::of(program);
    let reach = Reach::of(program).map_err(Error::Internal)?;
    let objects = in_parallel(&Unit::whole(program, level).divide(program), |unit| {
        let (context, target) = (Context::create(), Target::new(unit.is_optimised())?);
        let numbering = Numbering::SourceLines;
        let module = unit.translate(&context, &target, program, &conventions, &reach, numbering)?;
        target.object(&module)
    })?;
    let compiled = start.elapsed();
    let bytes = objects.iter().map(|object| &object.bytes[..]);
    link::link(bytes, program.lines.is_some(), output)?;
    Ok(Built {
        code_bytes: objects.iter().map(|object| object.code_bytes).sum(),
        timings: vec![("llvm", compiled), ("link", start.elapsed() - compiled)],
    })
}

/// The whole program as one module of LLVM IR, after LLVM's passes.
pub fn llvm_ir(program: &Program, level: u8) -> Result<String, Error> {
    with_whole_module(program, level, Numbering::SourceLines, |_, module| {
        Ok(module.to_string())
    })
}

pub fn assembly(program: &Program, level: u8) -> Result<String, Error> {
    assembly_text(program, level, Numbering::SourceLines)
}

/// The labels and instructions of each G-code function, in the program's order.
pub fn assembly_rows(program: &Program, level: u8) -> Result<Vec<Vec<Row>>, Error> {
    let text = assembly_text(program, level, Numbering::SourceIds)?;
    Ok(assembly::rows(program, &text))
}

fn assembly_text(program: &Program, level: u8, numbering: Numbering) -> Result<String, Error> {
    with_whole_module(program, level, numbering, |target, module| {
        Ok(
            String::from_utf8_lossy(target.emit(module, FileType::Assembly)?.as_slice())
                .replace('\0', ""),
        )
    })
}

/// The version of the LLVM library in use.
pub fn version() -> String {
    let (major, minor, patch) = inkwell::support::get_llvm_version();
    format!("{major}.{minor}.{patch}")
}

fn with_whole_module(
    program: &Program,
    level: u8,
    numbering: Numbering,
    print: impl Fn(&Target, &inkwell::module::Module) -> Result<String, Error> + Sync,
) -> Result<String, Error> {
    let conventions = Conventions::of(program);
    let reach = Reach::of(program).map_err(Error::Internal)?;
    let texts = in_parallel(&[Unit::whole(program, level)], |unit| {
        let (context, target) = (Context::create(), Target::new(unit.is_optimised())?);
        print(
            &target,
            &unit.translate(&context, &target, program, &conventions, &reach, numbering)?,
        )
    })?;
    Ok(texts.concat())
}

/// Does a job for each unit, on as many threads as there are cores. The results are in the order of
/// the units.
fn in_parallel<T: Send>(
    units: &[Unit],
    job: impl Fn(&Unit) -> Result<T, Error> + Sync,
) -> Result<Vec<T>, Error> {
    let next = AtomicUsize::new(0);
    let work = || -> Vec<_> {
        let claimed = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        claimed
            .map_while(|index| Some((index, job(units.get(index)?))))
            .collect()
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let threads = cores.min(units.len());
    let stack_bytes = lazyc_runtime::prepare_threads(threads, STACK_BYTES);
    let mut results: Vec<_> = thread::scope(|scope| {
        let spawn = |_| {
            thread::Builder::new()
                .stack_size(stack_bytes)
                .spawn_scoped(scope, work)
                .ok()
        };
        let workers: Vec<_> = (0..threads).map_while(spawn).collect();
        let join = |worker: thread::ScopedJoinHandle<_>| {
            worker
                .join()
                .unwrap_or_else(|p| std::panic::resume_unwind(p))
        };
        if workers.is_empty() {
            work()
        } else {
            workers.into_iter().flat_map(join).collect()
        }
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
