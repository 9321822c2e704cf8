//! `lazyc run`: runs a program on one of the back ends. The streams and the exit status are the program's.

use super::arguments::Run;
use super::error::{PROGRAM_FAILED, Result};
use super::{console, elaborate, load};
use crate::ir::{self, eval};
use std::io::{self, Write};

pub fn run(command: &Run, stack_bytes: usize) -> Result<u8> {
    let unit = load(&command.input)?;
    Ok(evaluate(&elaborate(&unit, command.compilation.lint)?, command, stack_bytes))
}

fn evaluate(program: &ir::Program, command: &Run, stack_bytes: usize) -> u8 {
    let arguments: Vec<String> = command.arguments.iter().map(|text| text.to_string_lossy().into_owned()).collect();
    let (input, output) = (&mut io::stdin().lock(), &mut io::stdout().lock());
    let world = eval::World { input, output, arguments: &arguments, stack_bytes: stack_bytes / 8 * 7, steps: u64::MAX };
    let outcome = eval::evaluate(program, world);
    let _ = output.flush();
    let message = match outcome {
        Ok(()) => return 0,
        Err(eval::Stop::Exit(status)) => return status,
        Err(eval::Stop::Failure(message)) => message,
        Err(eval::Stop::OutOfSteps) => "too many steps".into(),
    };
    console::tell(&format!("error: {message}\n"));
    PROGRAM_FAILED
}
