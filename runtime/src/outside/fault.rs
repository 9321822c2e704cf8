//! Why a service of a handle did not succeed, in the words that the program is given.

use crate::Stop;
use crate::host::reason;
use std::io::{self, ErrorKind};

pub type Attempt<T> = Result<T, Fault>;

pub enum Fault {
    /// The program is told, and goes on.
    Error {
        kind: &'static str,
        description: String,
    },
    Stop(Stop),
}

pub const BUSY: &str = "resource busy";
pub const END_OF_FILE: &str = "end of file";
pub const ILLEGAL: &str = "illegal operation";
pub const INAPPROPRIATE: &str = "inappropriate type";
pub const INVALID: &str = "invalid argument";

pub fn refuse<T>(kind: &'static str, description: &str) -> Attempt<T> {
    Err(Fault::Error {
        kind,
        description: description.into(),
    })
}

/// Whether the process or the system has too many files open: `ENFILE` or `EMFILE`.
pub fn is_out_of_files(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(23 | 24))
}

impl Fault {
    /// When the reader of standard output has gone, the program ends quietly.
    pub fn of_output(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::BrokenPipe => Self::Stop(Stop::Exit(0)),
            _ => error.into(),
        }
    }
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        let kind = match error.kind() {
            ErrorKind::NotFound => "does not exist",
            ErrorKind::AlreadyExists => "already exists",
            ErrorKind::PermissionDenied
            | ErrorKind::ReadOnlyFilesystem
            | ErrorKind::FileTooLarge
            | ErrorKind::QuotaExceeded => "permission denied",
            ErrorKind::IsADirectory | ErrorKind::NotADirectory => INAPPROPRIATE,
            ErrorKind::InvalidInput | ErrorKind::InvalidFilename => INVALID,
            ErrorKind::ResourceBusy | ErrorKind::ExecutableFileBusy => BUSY,
            ErrorKind::BrokenPipe | ErrorKind::ConnectionReset => "resource vanished",
            ErrorKind::NotSeekable | ErrorKind::Unsupported => "unsupported operation",
            ErrorKind::StorageFull | ErrorKind::OutOfMemory => "resource exhausted",
            _ if is_out_of_files(&error) => "resource exhausted",
            _ => "failed",
        };
        Self::Error {
            kind,
            description: reason(&error),
        }
    }
}
