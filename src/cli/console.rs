//! The compiler's own standard output and standard error. A closed one never causes a panic.

use super::error::{Error, Result};
use std::io::{self, IsTerminal, Write};

/// Whether messages are coloured.
pub fn colour() -> bool {
    let is_set = |name, holds: fn(&str) -> bool| {
        std::env::var_os(name).is_some_and(|v| holds(&v.to_string_lossy()))
    };
    io::stderr().is_terminal()
        && !is_set("NO_COLOR", |value| !value.is_empty())
        && !is_set("TERM", |t| t == "dumb")
}

/// Writes to standard output. It is no error if the reader has gone.
pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout
        .write_all(text.as_ref())
        .and_then(|()| stdout.flush())
    {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::System(format!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn tell(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
