//! The ways in which a program ends before its `main` returns.

use std::io::Write;

/// The exit status of a program that failed.
const FAILURE_STATUS: u8 = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It asked to end with this status, or nobody reads its output any more.
    Exit(u8),
    Failure(String),
}

impl Stop {
    pub fn infinite_loop() -> Self {
        Self::Failure("infinite loop: a value depends on itself".into())
    }

    pub fn stack_exhausted(limit: usize) -> Self {
        Self::Failure(format!(
            "stack overflow: the stack is exhausted at {}; set LAZYC_MAX_STACK for more",
            size(limit)
        ))
    }

    pub(crate) fn heap_exhausted(limit: usize) -> Self {
        Self::Failure(format!(
            "out of memory: the heap is exhausted at {}; set LAZYC_MAX_HEAP for more",
            size(limit)
        ))
    }

    pub(crate) fn refused(bytes: usize) -> Self {
        Self::Failure(format!(
            "out of memory: the system refused {} for the heap or stack",
            size(bytes)
        ))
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

fn size(bytes: usize) -> String {
    match bytes {
        1 => "1 byte".into(),
        ..0x400 => format!("{bytes} bytes"),
        0x400..0x10_0000 => format!("{} KB", bytes >> 10),
        _ => format!("{} MB", bytes >> 20),
    }
}
