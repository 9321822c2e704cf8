//! From a file's name to a checked program: the reading that the compiler itself does not do.

use super::error::{Error, Result};
use lazyc::{MAX_FILE_SIZE, Reading, Unit};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// The file name that stands for standard input.
pub const STANDARD_INPUT: &str = "-";

/// What messages call a program that came from standard input.
const PIPED_PROGRAM: &str = "<stdin>";

/// Reads and checks a file.
pub fn load(path: &Path, reading: &Reading) -> Result<Unit> {
    let (name, bytes) = if path == STANDARD_INPUT {
        (Path::new(PIPED_PROGRAM), read_source(io::stdin()))
    } else {
        (path, read_file(path))
    };
    let bytes = bytes.map_err(|error| Error::file("read", name, &error))?;
    Ok(Unit::check(name, &bytes, reading, read_file)?)
}

/// The files that were read for a program, under names that the system knows.
pub fn files_of(unit: &Unit) -> Vec<PathBuf> {
    let mut files = unit.files().to_vec();
    if files[0] == Path::new(PIPED_PROGRAM) {
        files.push("/dev/stdin".into());
    }
    files
}

pub fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    read_source(File::open(path)?)
}

/// Stops just past the limit on a source's size, so that an endless stream is reported as too
/// large.
fn read_source(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream
        .take(MAX_FILE_SIZE as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}
