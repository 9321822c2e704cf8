//! The front end of Haskell: source files in, diagnostics and System F out. It does no I/O of its
//! own.
//!
//! Each of the [`modules`] is parsed ([`syntax`]), gets its scope and exports ([`names`]) and is
//! desugared ([`desugar`], [`derive`]) for the [functional core](super::functional), which does the
//! rest. The [`library`] is Haskell like any other, except that a body in it is type-checked only
//! if the program's [`entry`] reaches it.

mod advice;
mod derive;
mod desugar;
mod entry;
mod library;
mod modules;
mod names;
mod syntax;
#[cfg(test)]
mod tests;

use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

pub use library::Library;

use self::advice::HaskellAdvice;
use self::modules::{Loader, MainModule, PRELUDE};
use self::names::entities::{Entities, Namespace};
use self::names::unknown::Unknown;
use self::syntax::extensions::Refusal;
use crate::front::diagnostic::{Diagnostic, Report};
use crate::front::functional::tree::{Binders, Symbol};
use crate::front::functional::{elaborate, infer, typed};
use crate::front::source::{FileId, Sources};
use crate::ir;

/// Reads the file of an imported module, or one that the preprocessor includes.
pub type Load<'a> = &'a mut dyn FnMut(&Path) -> io::Result<Vec<u8>>;

/// How to read a program. The default is right for a command line without flags.
#[derive(Clone, Default)]
pub struct Options {
    /// The folders in which a module is looked for, after that of the main file.
    pub search_path: Vec<PathBuf>,
    pub library: Library,
    /// Whether every body in the imported modules of the library is checked, reached or not.
    pub checks_library: bool,
    pub classes: elaborate::Classes,
    syntax: syntax::Options,
}

impl Options {
    /// Obeys `-XNAME`. The error says why it cannot.
    pub fn set_extension(&mut self, name: &str) -> Result<(), String> {
        let outcome = self.syntax.extensions.set(name);
        outcome.map_err(|refusal| match refusal {
            Refusal::Unknown(Some(near)) => {
                format!("{}; did you mean `{near}`?", refusal.message(name))
            }
            _ => refusal.message(name),
        })
    }

    /// Obeys `-DNAME` or `-DNAME=text`.
    pub fn define(&mut self, definition: &str) {
        self.syntax.definitions.push(definition.to_owned());
    }
}

/// All that the modules of one program add to.
struct World {
    program: typed::Program,
    entities: Entities,
    binders: Binders,
    report: Report,
    /// The names that have been reported, by module, namespace, qualifier and text.
    reported: FxHashSet<(Symbol, Namespace, Option<Symbol>, Symbol)>,
    unknown: Vec<Unknown>,
}

/// Checks the program whose main file is `file`. It is given back if none of the diagnostics is an
/// error.
pub fn check(
    sources: &mut Sources,
    file: FileId,
    options: &Options,
    load: Load,
) -> (Vec<Diagnostic>, Option<Checked>) {
    let mut world = World {
        program: typed::Program::new(PRELUDE, advice::RULES),
        entities: Entities::default(),
        binders: Binders::default(),
        report: Report::default(),
        reported: FxHashSet::default(),
        unknown: Vec::new(),
    };
    let mut loader = Loader::new(&mut world, sources, options, load);
    let module = loader.parse(file);
    let main = module.as_ref().and_then(|it| loader.main_module(it, file));
    loader.suggest_imports();

    let (mut program, mut report) = (world.program, world.report);
    if let Some(main) = &main {
        if options.checks_library {
            infer::check_all(&mut program, &HaskellAdvice, &mut report);
        }
        if let Ok(entry) = main.entry {
            infer::check_reached(entry, &mut program, &HaskellAdvice, &mut report);
        }
    }
    let checked = match (module, main) {
        (Some(module), Some(main)) if report.is_clean() => Some(Checked {
            program,
            module,
            main,
            classes: options.classes,
        }),
        _ => None,
    };
    // Desugaring repeats some of the source, such as the type in `f, g :: type`.
    let mut diagnostics = report.finish();
    diagnostics.dedup_by(|a, b| a.primary.span == b.primary.span && a.title == b.title);
    (diagnostics, checked)
}

/// A well-typed program.
pub struct Checked {
    program: typed::Program,
    module: syntax::tree::Module,
    main: MainModule,
    classes: elaborate::Classes,
}

impl Checked {
    /// A line `name :: type` for each top-level definition of the main file.
    pub fn signatures(&self) -> String {
        let mut lines = String::new();
        for &(name, id) in &self.main.variables {
            let ty = infer::show_type(&self.program, id);
            lines += &format!("{} :: {ty}\n", names::prefix_form(&name.text));
        }
        lines
    }

    /// The main file's syntax tree.
    pub fn ast(&self) -> String {
        syntax::dump(&self.module)
    }

    /// The name of the main file's module.
    pub fn module_name(&self) -> &str {
        let name = self.module.name.as_ref();
        name.map_or(entry::MAIN, |name| &name.text)
    }

    /// Whether it has a `main` that can be run.
    pub fn has_main(&self) -> bool {
        self.main.entry.is_ok()
    }

    pub fn choose_classes(&mut self, classes: elaborate::Classes) {
        self.classes = classes;
    }

    /// Everything that `main` reaches, as System F.
    pub fn elaborate(&self, sources: &Sources) -> Result<ir::Program, Box<Diagnostic>> {
        let entry = self.main.entry.clone()?;
        let options = elaborate::Options {
            classes: self.classes,
            places_failures: false,
            follows_renamings: true,
        };
        Ok(elaborate::program(&self.program, entry, sources, options))
    }
}
