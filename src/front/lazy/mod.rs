//! The front end of the lazy language: source files in, diagnostics and System F out. It does no
//! I/O of its own.
//!
//! Each of the [`modules`] is parsed ([`syntax`]), has its variables resolved ([`resolve`]) and is
//! desugared ([`desugar`]) for the [functional core](super::functional), which does the rest. A
//! program without errors can be elaborated to the IR or written as Haskell ([`haskell`]).

mod advice;
mod desugar;
mod entry;
mod haskell;
mod modules;
mod resolve;
mod scope;
mod syntax;
#[cfg(test)]
mod tests;

use std::io;
use std::path::Path;

use crate::front::diagnostic::Diagnostic;
use crate::front::functional::tree::BinderId;
use crate::front::functional::{elaborate, typed};
use crate::front::source::{FileId, Sources};
use crate::front::types::Printer;
use crate::ir;

/// Reads the file of an imported module.
pub type Load<'a> = &'a mut dyn FnMut(&Path) -> io::Result<Vec<u8>>;

/// Checks the program whose main file is `main`. It is given back if none of the diagnostics is an
/// error.
pub fn check(
    sources: &mut Sources,
    main: FileId,
    load: Load,
) -> (Vec<Diagnostic>, Option<Checked>) {
    let mut loader = modules::Loader::new(sources, main, load);
    let (module, exports) = loader.main_module(main);
    if !loader.report.is_clean() {
        return (loader.report.finish(), None);
    }
    let entry = entry::define(&mut loader, main, &exports);
    let checked = Checked {
        program: loader.program,
        module,
        entry,
    };
    (loader.report.finish(), Some(checked))
}

/// A well-typed program.
pub struct Checked {
    program: typed::Program,
    module: syntax::Module,
    /// The action that runs or prints `main`. A file that lacks a usable `main` can be checked but
    /// not built.
    entry: Result<BinderId, Box<Diagnostic>>,
}

impl Checked {
    /// A line `name : type` for each top-level definition of the main file.
    pub fn signatures(&self) -> String {
        let mut lines = String::new();
        for syntax::Definition { binder, .. } in &self.module.definitions {
            let ty = self.program.definitions[&binder.id].ty;
            let ty = Printer::new(&self.program.types, &[ty]).print(ty);
            lines += &format!("{} : {ty}\n", binder.name);
        }
        lines
    }

    /// The main file's syntax tree.
    pub fn ast(&self) -> String {
        syntax::dump(&self.module)
    }

    /// Everything that `main` reaches, as System F.
    pub fn elaborate(&self, sources: &Sources) -> Result<ir::Program, Box<Diagnostic>> {
        let entry = self.entry.clone()?;
        let options = elaborate::Options {
            classes: elaborate::Classes::default(),
            places_failures: true,
            follows_renamings: false,
        };
        Ok(elaborate::program(&self.program, entry, sources, options))
    }

    /// Everything that `main` reaches, as a Haskell program.
    pub fn haskell(&self, sources: &Sources) -> Result<String, Box<Diagnostic>> {
        let entry = self.entry.clone()?;
        Ok(haskell::program(&self.program, entry, sources))
    }
}
