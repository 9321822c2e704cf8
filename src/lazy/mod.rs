//! The front end of the lazy language: source files in, diagnostics and System F out. It does no I/O of its own.
//!
//! Each module is parsed ([`syntax`]), has its names resolved and its definitions grouped ([`resolve`]), and is then
//! inferred ([`infer`]) into one [`typed::Program`]. A program without errors can be elaborated to the IR
//! ([`elaborate`]) or written as Haskell ([`haskell`]). Nothing after inference reports an error.

mod coverage;
mod elaborate;
mod entry;
mod haskell;
mod infer;
mod matching;
mod modules;
mod resolve;
mod scope;
mod syntax;
#[cfg(test)]
mod tests;
mod typed;

use std::io;
use std::path::Path;

use crate::diagnostic::Diagnostic;
use crate::ir;
use crate::source::{FileId, Sources};
use crate::types::Printer;

/// Reads the file of an imported module.
pub type Load<'a> = &'a mut dyn FnMut(&Path) -> io::Result<Vec<u8>>;

/// Checks the program whose main file is `main`. It is given back if none of the diagnostics is an error.
pub fn check(sources: &mut Sources, main: FileId, load: Load) -> (Vec<Diagnostic>, Option<Checked>) {
    let mut loader = modules::Loader::new(sources, main, load);
    let (module, exports) = loader.main_module(main);
    let entry = loader.report.is_clean().then(|| entry::define(&mut loader, main, &exports));
    let checked = entry.map(|entry| Checked { program: loader.program, module, entry });
    (loader.report.finish(), checked)
}

/// A well-typed program.
pub struct Checked {
    program: typed::Program,
    module: syntax::Module,
    /// The action that runs or prints `main`. A file that lacks a usable `main` can be checked but not built.
    entry: Result<syntax::BinderId, Box<Diagnostic>>,
}

impl Checked {
    /// A line `name : type` for each top-level definition of the main file.
    pub fn signatures(&self) -> String {
        let lines = self.module.bindings.definitions.iter().map(|definition| {
            let ty = self.program.definitions[&definition.binder.id].ty;
            format!("{} : {}\n", definition.binder.name, Printer::new(&self.program.types, &[ty]).print(ty))
        });
        lines.collect()
    }

    /// The main file's syntax tree.
    pub fn ast(&self) -> String {
        syntax::dump(&self.module)
    }

    /// Everything that `main` reaches, as System F.
    pub fn elaborate(&self, sources: &Sources) -> Result<ir::Program, Box<Diagnostic>> {
        Ok(elaborate::program(&self.program, self.entry.clone()?, sources))
    }

    /// Everything that `main` reaches, as a Haskell program.
    pub fn haskell(&self, sources: &Sources) -> Result<String, Box<Diagnostic>> {
        Ok(haskell::program(&self.program, self.entry.clone()?, sources))
    }
}

/// One run reports at most this many errors, and as many warnings.
const MAX_REPORTED: usize = 50;

/// The diagnostics of one run.
#[derive(Default)]
struct Report {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl Report {
    fn add(&mut self, diagnostic: Diagnostic) {
        let list = if diagnostic.is_error() { &mut self.errors } else { &mut self.warnings };
        if list.len() < MAX_REPORTED {
            list.push(diagnostic);
        }
    }

    fn is_clean(&self) -> bool {
        self.errors.is_empty()
    }

    /// Whether further errors are dropped, so that no time need go into finding or wording them.
    fn is_full(&self) -> bool {
        self.errors.len() == MAX_REPORTED
    }

    /// The diagnostics in source order. Warnings wait until there are no errors.
    fn finish(self) -> Vec<Diagnostic> {
        let mut diagnostics = if self.is_clean() { self.warnings } else { self.errors };
        diagnostics.sort_by_key(|diagnostic| diagnostic.primary.span);
        if let Some(last) = diagnostics.get_mut(MAX_REPORTED - 1) {
            last.notes.push(format!("one run shows at most {MAX_REPORTED} messages, so there may be more"));
        }
        diagnostics
    }
}
