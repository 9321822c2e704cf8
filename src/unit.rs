//! The way into the compiler: the bytes of a source in; a checked program, and then each later
//! stage of it, out. This is the only module that knows every front end. Nothing is printed.

use crate::front::diagnostic::{Diagnostic, render_all};
use crate::front::source::{FileId, Sources};
use crate::front::{haskell, lazy, tiger};
use crate::ir;
use crate::pipeline::{self, Compiled, Options};
use crate::repr::Refusal;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{fmt, io};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Lazy,
    Haskell,
    Tig,
    Itig,
}

impl Language {
    pub const ALL: [Self; 4] = [Self::Lazy, Self::Haskell, Self::Tig, Self::Itig];

    /// What `--language` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Haskell => "haskell",
            _ => self.extensions()[0],
        }
    }

    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Lazy => &["lazy"],
            Self::Haskell => &["hs", "lhs"],
            Self::Tig => &["tig"],
            Self::Itig => &["itig"],
        }
    }

    pub fn summary(self) -> &'static str {
        match self {
            Self::Lazy => "The lazy language",
            Self::Haskell => "Haskell",
            Self::Tig => "Poly-Tiger",
            Self::Itig => "ImplicitPoly-Tiger",
        }
    }

    /// The source language that the extension names, in any letter case.
    pub fn by_extension(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::ALL.into_iter().find(|language| {
            let mut known = language.extensions().iter();
            known.any(|known| extension.eq_ignore_ascii_case(known))
        })
    }

    pub fn of(path: &Path) -> Self {
        Self::by_extension(path).unwrap_or(Self::Lazy)
    }
}

/// How to read a program. The default is right for a command line without flags.
#[derive(Clone, Default)]
pub struct Reading {
    /// Without one, the file's extension decides.
    pub language: Option<Language>,
    pub haskell: haskell::Options,
}

/// Messages about a program, with the sources that they point into.
pub struct Diagnostics {
    messages: Vec<Diagnostic>,
    sources: Arc<Sources>,
}

impl Diagnostics {
    pub fn render(&self, colour: bool) -> String {
        render_all(&self.messages, &self.sources, colour)
    }
}

impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

/// Why a well-typed program gave no G-code.
#[derive(Debug)]
pub enum CompileError {
    /// It has no usable `main`.
    Rejected(Diagnostics),
    /// The program is right, but the strategy cannot compile it.
    Refused(Diagnostics),
    /// A step broke an invariant.
    Internal(String),
}

/// What a front end makes of a well-typed program.
enum Checked {
    Lazy(Box<lazy::Checked>),
    Haskell(Box<haskell::Checked>),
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
    /// Checks `bytes` as if they were the file `path`. `read` gives the bytes of an imported file.
    pub fn check(
        path: &Path,
        bytes: &[u8],
        reading: &Reading,
        mut read: impl FnMut(&Path) -> io::Result<Vec<u8>>,
    ) -> Result<Self, Diagnostics> {
        let language = reading.language.unwrap_or(Language::of(path));
        let mut check_as = |language| Self::check_as(language, path, bytes, reading, &mut read);
        let outcome = check_as(language);
        let is_program = outcome.as_ref().is_ok_and(|it| !it.lacks_haskell_main());
        if language != Language::Haskell || reading.language.is_some() || is_program {
            return outcome;
        }

        // A program of the lazy language may have any extension, and has a `defn` if it has a `main`.
        let mut sources = Sources::default();
        let file = sources.add(path, bytes);
        let text = sources.get(file).text();
        if !text.contains("defn") {
            return outcome;
        }
        match check_as(Language::Lazy) {
            Ok(mut unit) => {
                let start = unit.sources.line("", 0);
                let title = "this is a program of the lazy language, though its name says Haskell";
                let hint = "give it the extension `.lazy`, or pass `--language=lazy`";
                unit.warnings
                    .insert(0, Diagnostic::warning(title, start).hint(hint));
                Ok(unit)
            }
            // It is wrong in both languages, and was plainly meant for this one.
            Err(errors) if outcome.is_err() && text.lines().any(|it| it.starts_with("defn ")) => {
                Err(errors)
            }
            Err(_) => outcome,
        }
    }

    fn check_as(
        language: Language,
        path: &Path,
        bytes: &[u8],
        reading: &Reading,
        read: lazy::Load,
    ) -> Result<Self, Diagnostics> {
        let start = Instant::now();
        let (mut sources, mut files) = (Sources::default(), vec![path.to_owned()]);
        let main = sources.add(path, bytes);
        let load = &mut |import: &Path| {
            let bytes = read(import)?;
            files.push(import.to_owned());
            Ok(bytes)
        };
        let (diagnostics, checked) = front_end(language, &mut sources, main, reading, load);
        let sources = Arc::new(sources);
        match checked {
            Some(checked) => Ok(Self {
                sources,
                files,
                warnings: diagnostics,
                checked,
                checking_time: start.elapsed(),
            }),
            None => Err(Diagnostics {
                messages: diagnostics,
                sources,
            }),
        }
    }

    /// The main file, and then the files that imports led to.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// The name and the decoded text of each of [`Self::files`].
    pub fn texts(&self) -> impl Iterator<Item = (String, &str)> {
        let sources = self.files.iter().filter_map(|path| self.sources.at(path));
        sources.map(|source| (source.name(), source.text()))
    }

    /// Whether it is a program of the lazy language.
    pub fn is_lazy(&self) -> bool {
        matches!(self.checked, Checked::Lazy(_))
    }

    /// The name of its module, if it is in Haskell.
    pub fn haskell_module(&self) -> Option<&str> {
        match &self.checked {
            Checked::Haskell(checked) => Some(checked.module_name()),
            _ => None,
        }
    }

    /// Whether it is a Haskell module that is no program by itself.
    pub fn lacks_haskell_main(&self) -> bool {
        matches!(&self.checked, Checked::Haskell(checked) if !checked.has_main())
    }

    /// The text of a line, which the IR and G-code refer to by the file's name and a number.
    pub fn source_line(&self, file: &str, line: u32) -> &str {
        self.sources.text(self.sources.line(file, line))
    }

    /// How long it took to parse and check.
    pub fn checking_time(&self) -> Duration {
        self.checking_time
    }

    pub fn warnings(&self, colour: bool) -> String {
        render_all(&self.warnings, &self.sources, colour)
    }

    /// A line with the name and the type of each top-level definition.
    pub fn signatures(&self) -> String {
        match &self.checked {
            Checked::Lazy(checked) => checked.signatures(),
            Checked::Haskell(checked) => checked.signatures(),
            Checked::Tiger(checked) => checked.signatures(),
        }
    }

    pub fn ast(&self) -> String {
        match &self.checked {
            Checked::Lazy(checked) => checked.ast(),
            Checked::Haskell(checked) => checked.ast(),
            Checked::Tiger(checked) => checked.ast(),
        }
    }

    /// The program as Haskell, if it is in the lazy language.
    pub fn haskell(&self) -> Option<Result<String, Diagnostics>> {
        let Checked::Lazy(checked) = &self.checked else {
            return None;
        };
        let text = checked.haskell(&self.sources);
        Some(text.map_err(|error| self.reported(*error)))
    }

    /// The program with every type written out, if it is in Tiger.
    pub fn poly_tiger(&self) -> Option<String> {
        let Checked::Tiger(checked) = &self.checked else {
            return None;
        };
        Some(checked.poly_tiger())
    }

    /// Changes how later compilations treat classes, which only Haskell has.
    pub fn choose_classes(&mut self, classes: crate::Classes) {
        if let Checked::Haskell(checked) = &mut self.checked {
            checked.choose_classes(classes);
        }
    }

    /// The program as the front end gives it to the optimiser.
    pub fn elaborate(&self) -> Result<ir::Program, Diagnostics> {
        match &self.checked {
            Checked::Lazy(checked) => checked
                .elaborate(&self.sources)
                .map_err(|error| self.reported(*error)),
            Checked::Haskell(checked) => checked
                .elaborate(&self.sources)
                .map_err(|error| self.reported(*error)),
            Checked::Tiger(checked) => Ok(checked.elaborate(&self.sources)),
        }
    }

    pub fn compile(&self, options: &Options) -> Result<Compiled, CompileError> {
        let program = self.elaborate().map_err(CompileError::Rejected)?;
        pipeline::compile(program, options).map_err(|error| match error {
            pipeline::Error::Refused(refusal) => {
                CompileError::Refused(self.reported(self.locate(refusal)))
            }
            pipeline::Error::Internal(fault) => CompileError::Internal(fault),
        })
    }

    /// A strategy knows places only as origins in the IR. Here they become lines of the sources.
    fn locate(&self, refusal: Refusal) -> Diagnostic {
        let span = |origin: ir::Origin| self.sources.line(&origin.file(), origin.line());
        let hint = refusal.hint();
        let mut places = refusal.places.into_iter();
        let (first, words) = match places.next() {
            Some((origin, words)) => (span(origin), words),
            None => (self.sources.line("", 0), String::new()),
        };
        let mut diagnostic = Diagnostic::error(refusal.title, first)
            .label(words)
            .hint(hint);
        for (origin, words) in places {
            diagnostic = diagnostic.also(span(origin), words);
        }
        diagnostic
    }

    fn reported(&self, error: Diagnostic) -> Diagnostics {
        Diagnostics {
            messages: vec![error],
            sources: self.sources.clone(),
        }
    }
}

fn front_end(
    language: Language,
    sources: &mut Sources,
    main: FileId,
    reading: &Reading,
    load: lazy::Load,
) -> (Vec<Diagnostic>, Option<Checked>) {
    let tiger = |dialect| {
        let (diagnostics, checked) = tiger::check(sources, main, dialect);
        (
            diagnostics,
            checked.map(|checked| Checked::Tiger(checked.into())),
        )
    };
    match language {
        Language::Tig => tiger(tiger::Dialect::Explicit),
        Language::Itig => tiger(tiger::Dialect::Implicit),
        Language::Haskell => {
            let (diagnostics, checked) = haskell::check(sources, main, &reading.haskell, load);
            (
                diagnostics,
                checked.map(|checked| Checked::Haskell(checked.into())),
            )
        }
        Language::Lazy => {
            let (diagnostics, checked) = lazy::check(sources, main, load);
            (
                diagnostics,
                checked.map(|checked| Checked::Lazy(checked.into())),
            )
        }
    }
}
