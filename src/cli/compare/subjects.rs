//! Finds the programs that `lazyc compare` was pointed at, checks them, and finds each its standard
//! input.

use crate::cli::driver::{self, STANDARD_INPUT};
use crate::cli::error::{Error, Result, quoted};
use lazyc::Language;
use lazyc_compare::leftovers::Scratch;
use lazyc_compare::{Program, Subject};
use rustc_hash::FxHashSet;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// The most that is read from a stream, which may be endless.
const MAX_STREAM: u64 = 1 << 30;

/// How long a pipe that nobody asked for may stay silent before it is taken to be no input.
const PATIENCE_MILLISECONDS: i32 = 1000;

/// An input that can be read only once is copied into `scratch`.
pub fn find(paths: &[PathBuf], stdin: Option<&Path>, scratch: &Scratch) -> Result<Vec<Subject>> {
    let mut files = Vec::new();
    for path in paths {
        files.extend(programs_in(path)?);
    }
    let mut seen = FxHashSet::default();
    files.retain(|file| seen.insert(identity(file)));

    let (mut subjects, mut imported) = (Vec::new(), FxHashSet::default());
    for path in files {
        let unit = driver::load(&path);
        imported.extend(
            unit.iter()
                .flat_map(|unit| &unit.files()[1..])
                .map(|file| identity(file)),
        );
        let error = unit
            .and_then(|unit| Ok(unit.elaborate()?))
            .err()
            .map(|error| error.render(false));
        let input =
            Some(path.with_extension("in")).filter(|beside| stdin.is_none() && beside.is_file());
        let name = |path: &PathBuf| path.strip_prefix(".").unwrap_or(path).display().to_string();
        let heading = Program {
            name: name(&path),
            input: input.as_ref().map(name),
            error,
            entries: Vec::new(),
        };
        subjects.push(Subject {
            is_lazy: Language::of(&path) == Language::Lazy,
            path,
            input,
            heading,
        });
    }
    // A module that a search found, and that is no program by itself, is only a part of its
    // importer.
    subjects.retain(|one| {
        one.heading.error.is_none()
            || paths.contains(&one.path)
            || !imported.contains(&identity(&one.path))
    });

    let lacks_input = |subject: &Subject| subject.input.is_none();
    let copy = scratch.path().join("input");
    if subjects.iter().any(lacks_input)
        && let Some(name) = shared_input(stdin, &copy)?
    {
        for subject in subjects.iter_mut().filter(|subject| lacks_input(subject)) {
            subject.input = Some(copy.clone());
            subject.heading.input = Some(name.clone());
        }
    }
    Ok(subjects)
}

fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

fn programs_in(path: &Path) -> Result<Vec<PathBuf>> {
    let is_stream = path == STANDARD_INPUT;
    let kind = (!is_stream)
        .then(|| fs::metadata(path))
        .transpose()
        .map_err(|error| Error::file("read", path, &error))?;
    match kind {
        Some(kind) if kind.is_file() => return Ok(vec![path.into()]),
        Some(kind) if kind.is_dir() => {}
        _ => {
            return Err(Error::Usage(
                format!("{} can be read only once", quoted(path)),
                "save the program to a file",
            ));
        }
    }
    let is_shown = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let entries = WalkDir::new(path)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_shown);
    let files: Vec<PathBuf> = entries
        .map(|entry| entry.map(walkdir::DirEntry::into_path))
        .filter(|found| {
            found.as_ref().map_or(true, |file| {
                Language::by_extension(file).is_some() && file.is_file()
            })
        })
        .collect::<std::result::Result<_, _>>()
        .map_err(|error| Error::System(format!("cannot search {}: {error}", quoted(path))))?;
    if files.is_empty() {
        let hint =
            "a search finds the extensions .lazy, .tig and .itig; name any other file itself";
        return Err(Error::Usage(
            format!("there is no program in {}", quoted(path)),
            hint,
        ));
    }
    Ok(files)
}

/// Writes to `copy` the input that every run is to read afresh, and gives its name, if there is
/// one.
fn shared_input(stdin: Option<&Path>, copy: &Path) -> Result<Option<String>> {
    let own = Path::new("standard input");
    let (name, bytes) = match stdin {
        Some(path) if path != STANDARD_INPUT => (path, read(path)?),
        None if !is_piped() => return Ok(None),
        _ => (
            own,
            read_stream(io::stdin()).map_err(|error| Error::file("read", own, &error))?,
        ),
    };
    if bytes.is_empty() {
        return Ok(None);
    }
    fs::write(copy, bytes).map_err(|error| Error::file("copy", name, &error))?;
    Ok(Some(name.display().to_string()))
}

fn is_piped() -> bool {
    let mut request = libc::pollfd {
        fd: libc::STDIN_FILENO,
        events: libc::POLLIN,
        revents: 0,
    };
    // SAFETY: the pointer is to one live request.
    let is_ready =
        |request: &mut libc::pollfd| unsafe { libc::poll(request, 1, PATIENCE_MILLISECONDS) } > 0;
    // `nohup` leaves a standard input that is ready but cannot be read.
    !io::stdin().is_terminal()
        && is_ready(&mut request)
        && io::BufRead::fill_buf(&mut io::stdin().lock()).is_ok()
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    File::open(path)
        .and_then(read_stream)
        .map_err(|error| Error::file("read", path, &error))
}

fn read_stream(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let length = stream.take(MAX_STREAM).read_to_end(&mut bytes)?;
    if (length as u64) < MAX_STREAM {
        Ok(bytes)
    } else {
        Err(io::ErrorKind::FileTooLarge.into())
    }
}
