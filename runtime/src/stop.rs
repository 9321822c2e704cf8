//! The ways in which a program ends before its `main` returns.

use crate::nesting::MAX_CALLS;
use crate::system::limiting_commands;
use std::fmt::{self, Display, Formatter};
use std::io::Write;

/// The exit status of a program that failed.
pub const FAILURE_STATUS: u8 = 3;

pub const INFINITE_LOOP: &str = "infinite loop: a value depends on itself";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It asked to end with this status, or nobody reads its output any more.
    Exit(u8),
    Failure(String),
}

impl Stop {
    pub fn infinite_loop() -> Self {
        Self::Failure(INFINITE_LOOP.into())
    }

    /// `culprits` are the source functions whose calls fill the stack, as far as they are known.
    pub fn stack_exhausted(limit: usize, culprits: &[&str]) -> Self {
        Self::stack_overflow(&format!("at {}", size(limit)), culprits)
    }

    pub fn nested_too_deeply(culprits: &[&str]) -> Self {
        let extent = format!("at {} million nested calls", MAX_CALLS / 1_000_000);
        Self::stack_overflow(&extent, culprits)
    }

    fn stack_overflow(extent: &str, culprits: &[&str]) -> Self {
        let place = match culprits {
            [] => String::new(),
            [only] => format!(" in `{only}`"),
            [others @ .., last] => format!(" in `{}` and `{last}`", others.join("`, `")),
        };
        let advice = advice("LAZYC_MAX_STACK");
        Self::Failure(format!(
            "stack overflow{place}: the stack is exhausted {extent}; {advice}"
        ))
    }

    pub(crate) fn heap_exhausted(limit: usize) -> Self {
        Self::Failure(format!(
            "out of memory: the heap is exhausted at {}; {}",
            size(limit),
            advice("LAZYC_MAX_HEAP")
        ))
    }

    pub(crate) fn refused(bytes: usize) -> Self {
        Self::Failure(Refusal(bytes).to_string())
    }

    /// Prints the message, if there is one, and gives the exit status.
    pub fn report(&self, errors: &mut dyn Write) -> u8 {
        match self {
            Self::Exit(status) => *status,
            Self::Failure(message) => {
                // If the message cannot be written, the status is all that is left to report with.
                let _ = errors.write_all(format!("error: {message}\n").as_bytes());
                FAILURE_STATUS
            }
        }
    }
}

/// The message for when the system refuses so many bytes. Printing it allocates nothing.
pub struct Refusal(pub usize);

impl Display for Refusal {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "out of memory: the system refused {}", size(self.0))?;
        match limiting_commands() {
            Some(commands) => write!(out, "; raise {commands} for more"),
            None => Ok(()),
        }
    }
}

fn advice(variable: &str) -> String {
    match limiting_commands() {
        Some(commands) => format!("raise {commands} and set {variable} for more"),
        None => format!("set {variable} for more"),
    }
}

fn size(bytes: usize) -> impl Display {
    fmt::from_fn(move |out| match bytes {
        1 => write!(out, "1 byte"),
        ..0x400 => write!(out, "{bytes} bytes"),
        0x400..0x10_0000 => write!(out, "{} KB", bytes >> 10),
        _ => write!(out, "{} MB", bytes >> 20),
    })
}
