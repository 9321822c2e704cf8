//! The compiler's own standard output and standard error. A closed one never causes a panic.

use super::error::{Error, Result, render};
use annotate_snippets::{Group, Level};
use std::env;
use std::io::{self, IsTerminal, Write};

/// Whether messages are coloured.
pub fn colour() -> bool {
    let is_declined = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let is_dumb = env::var_os("TERM").is_some_and(|name| name == "dumb");
    io::stderr().is_terminal() && !is_declined && !is_dumb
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

pub fn warn(title: &str) {
    let message = Group::with_title(Level::WARNING.primary_title(title));
    tell(&render(message, colour()));
}
