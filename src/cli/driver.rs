//! From a file to a checked program, and on through the compiler. Every command starts here. Nothing is printed.

use super::error::{Error, Result};
use crate::front::diagnostic::{Diagnostic, render_all};
use crate::front::source::{FileId, MAX_FILE_SIZE, Sources};
use crate::front::{lazy, tiger};
use crate::ir;
use crate::pipeline::{self, Compiled, Options};
use crate::repr::Refusal;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The file name that stands for standard input.
pub const STANDARD_INPUT: &str = "-";

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Language {
    /// The lazy language
    Lazy,
    /// Poly-Tiger
    Tig,
    /// ImplicitPoly-Tiger
    Itig,
}

impl Language {
    /// The source language that the extension names, in any letter case.
    pub fn by_extension(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "lazy" => Some(Self::Lazy),
            "tig" => Some(Self::Tig),
            "itig" => Some(Self::Itig),
            _ => None,
        }
    }

    pub fn of(path: &Path) -> Self {
        Self::by_extension(path).unwrap_or(Self::Lazy)
    }
}

/// What a front end makes of a well-typed program.
enum Checked {
    Lazy(Box<lazy::Checked>),
    Tiger(Box<tiger::Checked>),
}

/// A well-typed program, with its sources.
pub struct Unit {
    sources: Arc<Sources>,
    files: Vec<PathBuf>,
    warnings: Vec<Diagnostic>,
    checked: Checked,
    checking_time: Duration,
}

impl Unit {
    /// Reads and checks a file, in the language that its extension names.
    pub fn load(path: &Path) -> Result<Self> {
        Self::load_as(Language::of(path), path)
    }

    pub fn load_as(language: Language, path: &Path) -> Result<Self> {
        if path != STANDARD_INPUT {
            return Self::check(
                language,
                path,
                &read_file(path).map_err(|error| Error::file("read", path, &error))?,
            );
        }
        let name = Path::new("<stdin>");
        let bytes = read_source(io::stdin()).map_err(|error| Error::file("read", name, &error))?;
        let mut unit = Self::check(language, name, &bytes)?;
        unit.files[0] = "/dev/stdin".into();
        Ok(unit)
    }

    /// Checks `bytes` as if they were the file `path`.
    pub fn check(language: Language, path: &Path, bytes: &[u8]) -> Result<Self> {
        let start = Instant::now();
        let (mut sources, mut files) = (Sources::default(), vec![path.to_owned()]);
        let main = sources.add(path, bytes);
        let (diagnostics, checked) = front_end(language, &mut sources, main, &mut |import| {
            files.push(import.to_owned());
            read_file(import)
        });
        let sources = Arc::new(sources);
        match checked {
            Some(checked) => Ok(Self {
                sources,
                files,
                warnings: diagnostics,
                checked,
                checking_time: start.elapsed(),
            }),
            None => Err(Error::Rejected(diagnostics, sources)),
        }
    }

    /// The main file, and then the files that imports led to.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// How long it took to parse and check.
    pub fn checking_time(&self) -> Duration {
        self.checking_time
    }

    pub fn warnings(&self, colour: bool) -> String {
        render_all(&self.warnings, &self.sources, colour)
    }

    /// A line `name : type` for each top-level definition.
    pub fn signatures(&self) -> String {
        match &self.checked {
            Checked::Lazy(checked) => checked.signatures(),
            Checked::Tiger(checked) => checked.signatures(),
        }
    }

    pub fn ast(&self) -> Result<String> {
        match &self.checked {
            Checked::Lazy(checked) => Ok(checked.ast()),
            Checked::Tiger(checked) => Ok(checked.ast()),
        }
    }

    pub fn haskell(&self) -> Result<String> {
        match &self.checked {
            Checked::Lazy(checked) => checked
                .haskell(&self.sources)
                .map_err(|error| self.rejected(*error)),
            _ => Err(Error::Usage(
                "only a lazy program can be written as Haskell".into(),
                "give a `.lazy` file",
            )),
        }
    }

    pub fn poly_tiger(&self) -> Result<String> {
        match &self.checked {
            Checked::Tiger(checked) => Ok(checked.poly_tiger()),
            _ => Err(Error::Usage(
                "only a Tiger program can be written as Poly-Tiger".into(),
                "give a `.itig` file",
            )),
        }
    }

    /// The program as the front end gives it to the optimiser.
    pub fn elaborate(&self) -> Result<ir::Program> {
        match &self.checked {
            Checked::Lazy(checked) => checked
                .elaborate(&self.sources)
                .map_err(|error| self.rejected(*error)),
            Checked::Tiger(checked) => Ok(checked.elaborate(&self.sources)),
        }
    }

    pub fn compile(&self, options: &Options) -> Result<Compiled> {
        pipeline::compile(self.elaborate()?, options).map_err(|error| match error {
            pipeline::Error::Refused(refusal) => {
                Error::Refused(self.locate(refusal).into(), self.sources.clone())
            }
            pipeline::Error::Internal(fault) => Error::Internal(fault),
        })
    }

    fn locate(
        &self,
        Refusal {
            title,
            places,
            hint,
        }: Refusal,
    ) -> Diagnostic {
        let span = |origin: ir::Origin| self.sources.line(&origin.file(), origin.line());
        let mut labels = places
            .into_iter()
            .map(|(origin, words)| (span(origin), words));
        let (first, words) = labels
            .next()
            .unwrap_or((self.sources.line("", 0), String::new()));
        let diagnostic = Diagnostic::error(title, first).label(words).hint(hint);
        labels.fold(diagnostic, |diagnostic, (span, words)| {
            diagnostic.also(span, words)
        })
    }

    fn rejected(&self, error: Diagnostic) -> Error {
        Error::Rejected(vec![error], self.sources.clone())
    }
}

fn front_end(
    language: Language,
    sources: &mut Sources,
    main: FileId,
    load: lazy::Load,
) -> (Vec<Diagnostic>, Option<Checked>) {
    let tiger = |dialect| match tiger::check(sources, main, dialect) {
        Ok(checked) => (Vec::new(), Some(Checked::Tiger(checked.into()))),
        Err(errors) => (errors, None),
    };
    match language {
        Language::Tig => tiger(tiger::Dialect::Explicit),
        Language::Itig => tiger(tiger::Dialect::Implicit),
        _ => {
            let (diagnostics, checked) = lazy::check(sources, main, load);
            (
                diagnostics,
                checked.map(|checked| Checked::Lazy(checked.into())),
            )
        }
    }
}

fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    read_source(File::open(path)?)
}

/// Stops just past the limit on a source's size, so that an endless stream is reported as too large.
fn read_source(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream
        .take(MAX_FILE_SIZE as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}
