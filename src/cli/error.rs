//! Why a command did not succeed, as a message and an exit status.

use annotate_snippets::{Group, Level, Renderer};
use lazyc::{CompileError, Diagnostics, printable};
use std::path::Path;
use std::{fmt, io};

pub const COMPILE_ERROR: u8 = 1;
pub const USAGE_ERROR: u8 = 2;
pub const PROGRAM_FAILED: u8 = 3;
pub const INTERNAL_ERROR: u8 = 70;

pub type Result<T> = std::result::Result<T, Error>;

pub enum Error {
    /// The program is wrong.
    Rejected(Diagnostics),
    /// The program is right, but the strategy cannot compile it.
    Refused(Diagnostics),
    /// The command line asks for what cannot be done. The second text says what to do instead.
    Usage(String, &'static str),
    /// A file or a tool could not be used.
    System(String),
    /// The compiler is wrong.
    Internal(String),
}

impl Error {
    /// "cannot `action` `path`", and why.
    pub fn file(action: &str, path: &Path, error: &io::Error) -> Self {
        Self::System(format!(
            "cannot {action} {}: {}",
            quoted(path),
            reason(error)
        ))
    }

    pub fn status(&self) -> u8 {
        match self {
            Self::Rejected(..) | Self::Refused(..) | Self::System(_) => COMPILE_ERROR,
            Self::Usage(..) => USAGE_ERROR,
            Self::Internal(_) => INTERNAL_ERROR,
        }
    }

    /// The text to show, ending in a line end.
    pub fn render(&self, colour: bool) -> String {
        let (title, hint) = match self {
            Self::Rejected(diagnostics) | Self::Refused(diagnostics) => {
                return diagnostics.render(colour);
            }
            Self::Usage(title, hint) => (title.clone(), Some(*hint)),
            Self::System(title) => (title.clone(), None),
            Self::Internal(title) => (
                format!("internal error: {title}"),
                Some("this is a fault in lazyc, not in your program"),
            ),
        };
        let title = title.lines().map(printable).collect::<Vec<_>>().join("\n");
        let hint = hint.map(|hint| Level::HELP.with_name("hint").message(hint));
        render(
            Group::with_title(Level::ERROR.primary_title(title)).elements(hint),
            colour,
        )
    }
}

/// A message that has no place in a source, ending in a line end.
pub fn render(message: Group, colour: bool) -> String {
    let renderer = if colour {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    renderer.render(&[message]) + "\n"
}

impl From<Diagnostics> for Error {
    fn from(diagnostics: Diagnostics) -> Self {
        Self::Rejected(diagnostics)
    }
}

impl From<CompileError> for Error {
    fn from(error: CompileError) -> Self {
        match error {
            CompileError::Rejected(diagnostics) => Self::Rejected(diagnostics),
            CompileError::Refused(diagnostics) => Self::Refused(diagnostics),
            CompileError::Internal(fault) => Self::Internal(fault),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

/// What the system said, without its number.
fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    let words = text.split(" (os error").next().unwrap_or_default();
    words.to_lowercase()
}

/// A path for a message, free of control characters.
pub fn quoted(path: &Path) -> String {
    format!("`{}`", printable(&path.to_string_lossy()))
}
