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

use crate::front::diagnostic::{Diagnostic, Report};
use crate::front::source::{FileId, Sources};
use crate::front::types::Printer;
use crate::ir;

/// Reads the file of an imported module.
pub type Load<'a> = &'a mut dyn FnMut(&Path) -> io::Result<Vec<u8>>;

/// Checks the program whose main file is `main`. It is given back if none of the diagnostics is an error.
pub fn check(
    sources: &mut Sources,
    main: FileId,
    load: Load,
) -> (Vec<Diagnostic>, Option<Checked>) {
    let mut loader = modules::Loader::new(sources, main, load);
    let (module, exports) = loader.main_module(main);
    let entry = loader
        .report
        .is_clean()
        .then(|| entry::define(&mut loader, main, &exports));
    let checked = entry.map(|entry| Checked {
        program: loader.program,
        module,
        entry,
    });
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
            format!(
                "{} : {}\n",
                definition.binder.name,
                Printer::new(&self.program.types, &[ty]).print(ty)
            )
        });
        lines.collect()
    }

    /// The main file's syntax tree.
    pub fn ast(&self) -> String {
        syntax::dump(&self.module)
    }

    /// Everything that `main` reaches, as System F.
    pub fn elaborate(&self, sources: &Sources) -> Result<ir::Program, Box<Diagnostic>> {
        Ok(elaborate::program(
            &self.program,
            self.entry.clone()?,
            sources,
        ))
    }

    /// Everything that `main` reaches, as a Haskell program.
    pub fn haskell(&self, sources: &Sources) -> Result<String, Box<Diagnostic>> {
        Ok(haskell::program(
            &self.program,
            self.entry.clone()?,
            sources,
        ))
    }
}
