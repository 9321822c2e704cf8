//! The G-code interpreter. This crate is internal to lazyc and has no stable interface.
//!
//! A program is first translated to a register form, in which `Push` and `Slide` cost nothing, and
//! then executed on the same heap as native code. It runs in the caller's process, and never ends
//! that process.

mod control;
mod dispatch;
mod execute;
mod frames;
mod machine;
mod op;
mod registers;
mod statics;
#[cfg(test)]
mod tests;
mod trace;
mod translate;

use lazyc_gcode::{Program, Reach};
use lazyc_runtime::{Console, Settings, Statistics, Stop};
use machine::Machine;
use statics::Statics;
use std::io::Write;

/// How a run ended, and what it cost.
#[derive(Debug)]
pub struct Outcome {
    pub result: Result<(), Stop>,
    pub statistics: Statistics,
}

/// Runs a program that the compiler made. Before each instruction, a line with it and the stack is
/// written to `trace`.
pub fn run(
    program: &Program,
    settings: Settings,
    console: Console,
    trace: Option<&mut dyn Write>,
) -> Outcome {
    let attempt = || {
        let statics = Statics::new(program);
        let invalid = |fault| Stop::Failure(format!("internal error: invalid G-code: {fault}"));
        let reach = Reach::of(program).map_err(invalid)?;
        let code =
            translate::translate(program, &statics, &reach, trace.is_some()).map_err(invalid)?;
        let trace = trace.map(|output| output as &mut dyn Write);
        let console = Console {
            input: &mut *console.input,
            output: &mut *console.output,
            ..console
        };
        let address = |&id| statics.word(id, 0) as usize;
        let addresses: Vec<usize> = reach.statics.iter().map(address).collect();
        let mut machine = Machine::new(&code, &settings, console, trace)?;
        // SAFETY: the compiler's G-code uses each object as its layout allows, and the statics
        // outlive the run.
        let result = unsafe {
            machine.heap.track_constants(reach.sets, &addresses);
            machine.run()
        };
        Ok(machine.finish(result))
    };
    attempt().unwrap_or_else(|stop| Outcome {
        result: Err(stop),
        statistics: Statistics::default(),
    })
}
