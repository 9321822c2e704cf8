//! Finds the programs that `lazyc compare` was pointed at, checks them, and finds each its standard
//! input and its arguments.

use super::Compare;
use crate::cli::driver::{self, STANDARD_INPUT};
use crate::cli::error::{Error, Result, quoted};
use lazyc::{Language, Reading, Unit};
use lazyc_compare::leftovers::Scratch;
use lazyc_compare::{ForGhc, Program, SourceFile, Subject};
use rustc_hash::FxHashSet;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Read};
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// The most that is read from a stream, which may be endless.
const MAX_STREAM: u64 = 1 << 30;

/// How long a pipe that nobody asked for may stay silent before it is taken to be no input.
const PATIENCE_MILLISECONDS: i32 = 1000;

/// An input that can be read only once is copied into `scratch`.
pub fn find(command: &Compare, scratch: &Scratch) -> Result<Vec<Subject>> {
    let (paths, stdin) = (&command.paths, command.stdin.as_deref());
    let reading = Reading {
        language: None,
        haskell: command.haskell.options()?,
    };
    let mut files = Vec::new();
    for path in paths {
        files.extend(programs_in(path)?);
    }
    let mut seen = FxHashSet::default();
    files.retain(|file| seen.insert(identity(file)));

    let (mut subjects, mut imported) = (Vec::new(), FxHashSet::default());
    for path in files {
        let unit = driver::load(&path, &reading);
        if let Ok(unit) = &unit {
            if unit.lacks_haskell_main() && !paths.contains(&path) {
                continue;
            }
            imported.extend(unit.files()[1..].iter().map(|file| identity(file)));
        }
        subjects.push(subject(path, unit, command)?);
    }
    // A module that a search found, and that is no program by itself, is only a part of its
    // importer.
    subjects.retain(|one| {
        one.heading.error.is_none()
            || paths.contains(&one.path)
            || !imported.contains(&identity(&one.path))
    });
    if subjects.is_empty() {
        return Err(Error::Usage(
            "none of the Haskell files that were found defines `main`".into(),
            "name a program, or a folder that holds one",
        ));
    }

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

fn subject(path: PathBuf, unit: Result<Unit>, command: &Compare) -> Result<Subject> {
    let for_ghc = match &unit {
        Ok(unit) if unit.is_lazy() => ForGhc::Translation,
        Ok(unit) => match unit.haskell_module() {
            Some(module) => ForGhc::Original(module.to_owned()),
            None => ForGhc::Nothing,
        },
        Err(_) => ForGhc::Nothing,
    };
    let sources = match &unit {
        Ok(unit) if command.keeps_code() => sources(unit),
        _ => Vec::new(),
    };
    let elaborated = unit.and_then(|unit| Ok(unit.elaborate()?));
    let beside = |ending| Some(path.with_extension(ending)).filter(|file| file.is_file());
    let input = beside("in").filter(|_| command.stdin.is_none());
    let own_arguments = match beside("args") {
        Some(file) if command.arguments.is_empty() => Some(words_of(&read(&file)?)),
        _ => None,
    };
    let name = |path: &PathBuf| path.strip_prefix(".").unwrap_or(path).display().to_string();
    let shown = |words: &Vec<OsString>| words.iter().map(|it| it.display().to_string()).collect();
    let heading = Program {
        name: name(&path),
        input: input.as_ref().map(name),
        arguments: own_arguments.as_ref().map(shown),
        error: elaborated.err().map(|error| error.render(false)),
        entries: Vec::new(),
        sources,
    };
    Ok(Subject {
        path,
        for_ghc,
        input,
        arguments: own_arguments.unwrap_or_else(|| command.arguments.clone()),
        heading,
    })
}

fn sources(unit: &Unit) -> Vec<SourceFile> {
    let file = |(name, text): (String, &str)| SourceFile {
        name,
        text: text.into(),
    };
    unit.texts().map(file).collect()
}

/// The words of a file of arguments, which white space separates.
fn words_of(bytes: &[u8]) -> Vec<OsString> {
    let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    let words = bytes.split(u8::is_ascii_whitespace);
    let words = words.filter(|word| !word.is_empty());
    words
        .map(|word| OsString::from_vec(word.to_vec()))
        .collect()
}

/// Whether a search should take a file. A Haskell file that never says `main` is only a module, and
/// may not even compile by itself.
fn may_be_program(file: &Path) -> bool {
    let says_main = |bytes: Vec<u8>| {
        // Without its zero bytes, the ASCII of UTF-16 reads as ASCII.
        let text = String::from_utf8_lossy(&bytes).replace('\0', "");
        let mut words = text.split(|it: char| !it.is_alphanumeric());
        words.any(|word| word == "main")
    };
    match Language::by_extension(file) {
        Some(_) if !file.is_file() => false,
        Some(Language::Haskell) => driver::read_file(file).map_or(true, says_main),
        language => language.is_some(),
    }
}

fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

fn programs_in(path: &Path) -> Result<Vec<PathBuf>> {
    let read_only_once = || {
        Error::Usage(
            format!("{} can be read only once", quoted(path)),
            "save the program to a file",
        )
    };
    if path == STANDARD_INPUT {
        return Err(read_only_once());
    }
    let kind = fs::metadata(path).map_err(|error| Error::file("read", path, &error))?;
    if kind.is_file() {
        return Ok(vec![path.into()]);
    }
    if !kind.is_dir() {
        return Err(read_only_once());
    }
    let is_shown = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let entries = WalkDir::new(path)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_shown);
    let mut files = Vec::new();
    for entry in entries {
        let entry = entry
            .map_err(|error| Error::System(format!("cannot search {}: {error}", quoted(path))))?;
        if may_be_program(entry.path()) {
            files.push(entry.into_path());
        }
    }
    if files.is_empty() {
        let hint = "a search finds .lazy, .tig and .itig files, and .hs and .lhs files with a `main`; \
            name any other file itself";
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
