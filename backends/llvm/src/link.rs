//! Links object files and the embedded runtime into an executable, with the system's C compiler.
//!
//! The linker sees only names of our own, in a temporary folder. The result is then moved to where
//! it was asked for.

use crate::Error;
use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{fs, io};

const RUNTIME: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime.o"));
const LINKER: &str = "cc";
const EXECUTABLE: &str = "program";

pub fn link<'a>(
    objects: impl Iterator<Item = &'a [u8]>,
    keeps_debug_information: bool,
    output: &Path,
) -> Result<(), Error> {
    let no_room = |error: io::Error| {
        Error::Linker(format!(
            "cannot write temporary files for the linker: {error}"
        ))
    };
    let folder = tempfile::Builder::new()
        .prefix("lazyc")
        .tempdir()
        .map_err(no_room)?;
    let mut command = Command::new(LINKER);
    command.current_dir(&folder).stdin(Stdio::null()).args([
        "-no-pie",
        "-Wl,--gc-sections",
        "-o",
        EXECUTABLE,
    ]);
    if !keeps_debug_information {
        command.arg("-Wl,-S");
    }
    for (index, bytes) in objects.chain([RUNTIME]).enumerate() {
        let name = format!("{index}.o");
        fs::write(folder.path().join(&name), bytes).map_err(no_room)?;
        command.arg(name);
    }
    let outcome = command
        .args(["-lm", "-lpthread", "-ldl"])
        .output()
        .map_err(cannot_start)?;
    if !outcome.status.success() {
        let complaint = String::from_utf8_lossy(&outcome.stderr);
        return Err(Error::Linker(format!(
            "the linker `{LINKER}` failed ({})\n{}",
            outcome.status,
            complaint.trim()
        )));
    }
    install(&folder.path().join(EXECUTABLE), output)
        .map_err(|error| Error::Linker(format!("cannot write {output:?}: {error}")))
}

fn cannot_start(error: io::Error) -> Error {
    Error::Linker(match error.kind() {
        ErrorKind::NotFound => format!(
            "cannot link the program, because there is no C compiler `{LINKER}` on the PATH\n\
             Install one (on Debian or Ubuntu: `apt install gcc`), or use `lazyc run --backend=gmachine`."
        ),
        _ => format!("cannot start the linker `{LINKER}`: {error}"),
    })
}

/// An older executable is removed rather than overwritten, since it may be running. A device is
/// only written to.
fn install(executable: &Path, output: &Path) -> io::Result<()> {
    match fs::metadata(output) {
        Ok(existing) if !existing.is_file() => return fs::write(output, fs::read(executable)?),
        Ok(_) => fs::remove_file(output)?,
        Err(_) => {}
    }
    fs::rename(executable, output).or_else(|_| fs::copy(executable, output).map(drop))
}
