//! Runs `lazyc`, and the programs that it builds, as a user would.

use std::ffi::OsStr;
use std::io::{Seek, Write};
use std::process::Command;

pub const LAZYC: &str = env!("CARGO_BIN_EXE_lazyc");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[derive(Debug)]
pub struct Outcome {
    /// None after a signal.
    pub status: Option<i32>,
    pub output: String,
    pub errors: String,
}

/// A command that is stopped if it runs away, and that does not inherit the settings of `lazyc`.
pub fn command(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new("/bin/sh");
    command
        .args(["-c", "ulimit -t 300; exec \"$0\" \"$@\""])
        .arg(program);
    for name in [
        "LAZYC_MAX_HEAP",
        "LAZYC_MAX_STACK",
        "LAZYC_GC_STRESS",
        "LAZYC_LIBRARY",
        "NO_COLOR",
        "RUST_BACKTRACE",
    ] {
        command.env_remove(name);
    }
    command
}

pub fn finish(command: &mut Command, input: &[u8]) -> Outcome {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input).and_then(|()| file.rewind()).unwrap();
    let finished = command.stdin(file).output().unwrap();
    let [output, errors] = [finished.stdout, finished.stderr]
        .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Outcome {
        status: finished.status.code(),
        output,
        errors,
    }
}
