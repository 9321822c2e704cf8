//! Finds and checks the modules of a program, each once and after those that it imports.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::scope::{Exports, NamedType, Scope};
use super::syntax::{self, BinderId, Module, Name, Symbol};
use super::typed::{PRELUDE, PRIMITIVE_TYPES, Program};
use super::{Load, Report, infer, resolve};
use crate::front::diagnostic::Diagnostic;
use crate::front::source::{FileId, Sources, Span};

/// A module that others can import, with whether all of it could be read.
#[derive(Clone)]
struct Loaded {
    exports: Rc<Exports>,
    complete: bool,
}

pub struct Loader<'a> {
    pub sources: &'a mut Sources,
    pub program: Program,
    pub report: Report,
    pub prelude: Rc<Exports>,
    load: Load<'a>,
    /// The folder of the main file, which module names are relative to.
    root: PathBuf,
    next_binder: BinderId,
    /// Each module that has been looked for. `None` is one that could not be had.
    loaded: FxHashMap<Symbol, Option<Loaded>>,
    /// The modules now being checked, each imported by the one before.
    chain: Vec<Symbol>,
}

impl<'a> Loader<'a> {
    /// A loader that has checked the prelude.
    pub fn new(sources: &'a mut Sources, main: FileId, load: Load<'a>) -> Loader<'a> {
        let root = sources
            .get(main)
            .path()
            .parent()
            .map(Path::to_owned)
            .unwrap_or_default();
        let file = sources.add("<prelude>", include_bytes!("prelude.lazy"));
        let (report, prelude, next_binder, loaded, chain) = Default::default();
        let mut loader = Loader {
            sources,
            program: Program::new(),
            report,
            prelude,
            load,
            root,
            next_binder,
            loaded,
            chain,
        };
        let mut scope = Scope {
            own: Exports {
                module: PRELUDE.to_owned(),
                ..Exports::default()
            },
            ..Scope::default()
        };
        for (constructor, name, arity) in PRIMITIVE_TYPES {
            scope.own.types.insert(
                name.into(),
                (
                    NamedType::Constructor { constructor, arity },
                    Span::new(file, 0..0),
                ),
            );
        }
        let mut module = loader.parse(file, true);
        loader.program.prelude = module
            .bindings
            .definitions
            .iter()
            .map(|item| (item.binder.name.text, item.binder.id))
            .collect();
        loader.prelude = Rc::new(loader.check(&mut module, scope));
        loader
    }

    pub fn main_module(&mut self, file: FileId) -> (Module, Exports) {
        let stem = self
            .sources
            .get(file)
            .path()
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        self.module(file, if stem == PRELUDE { "main" } else { &stem }.into())
    }

    pub fn parse(&mut self, file: FileId, primitives: bool) -> Module {
        syntax::parse(
            self.sources,
            file,
            primitives,
            &mut self.next_binder,
            &mut self.report,
        )
    }

    /// Adds a parsed module to the program.
    pub fn check(&mut self, module: &mut Module, mut scope: Scope) -> Exports {
        scope.unsure.extend(&module.unsure);
        resolve::module(module, &mut scope, &mut self.report);
        infer::module(module, &mut scope, &mut self.program, &mut self.report);
        scope.own
    }

    fn module(&mut self, file: FileId, name: Symbol) -> (Module, Exports) {
        let mut module = self.parse(file, false);
        let own = Exports {
            module: name.to_string(),
            ..Exports::default()
        };
        let mut scope = Scope {
            own,
            prelude: self.prelude.clone(),
            ..Scope::default()
        };
        self.chain.push(name);
        for &import in &module.imports {
            let loaded = self.import(import);
            scope.incomplete |= !loaded.as_ref().is_some_and(|loaded| loaded.complete);
            let is_new = |exports: &Rc<Exports>| {
                !scope
                    .imports
                    .iter()
                    .any(|earlier| Rc::ptr_eq(earlier, exports))
            };
            let exports = loaded.map(|loaded| loaded.exports).filter(is_new);
            scope.imports.extend(exports);
        }
        self.chain.pop();
        let exports = self.check(&mut module, scope);
        (module, exports)
    }

    fn import(&mut self, name: Name) -> Option<Loaded> {
        if let Some(loaded) = self.loaded.get(&name.text) {
            return loaded.clone();
        }
        if let Some(start) = self.chain.iter().position(|&module| module == name.text) {
            let cycle: Vec<&str> = self.chain[start..]
                .iter()
                .chain([&name.text])
                .map(|module| &**module)
                .collect();
            let error = Diagnostic::error("these imports form a cycle", name.span)
                .note(cycle.join(" imports "));
            self.report
                .add(error.hint("move what the modules share into one that imports none of them"));
            return None;
        }
        let loaded = self.read(name).map(|file| {
            let (module, exports) = self.module(file, name.text);
            Loaded {
                exports: Rc::new(exports),
                complete: module.unsure.is_empty(),
            }
        });
        self.loaded.insert(name.text, loaded.clone());
        loaded
    }

    fn read(&mut self, name: Name) -> Option<FileId> {
        let stem = self.root.join(name.text.split('.').collect::<PathBuf>());
        let path = stem.with_extension("lazy");
        let outcome = (self.load)(&path)
            .map(|bytes| (path.clone(), bytes))
            .or_else(|error| {
                let mut others = ["LAZY", "Lazy"]
                    .into_iter()
                    .map(|extension| stem.with_extension(extension));
                others
                    .find_map(|other| (self.load)(&other).ok().map(|bytes| (other, bytes)))
                    .ok_or(error)
            });
        let error = match outcome {
            Ok((path, bytes)) => return Some(self.sources.add(path, &bytes)),
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
                Diagnostic::error(format!("cannot find the module `{name}`"), name.span)
                    .note(format!("there is no file `{}`", path.display()))
                    .hint("a module's path starts in the folder of the main file; the prelude needs no import")
            }
            Err(error) => Diagnostic::error(format!("cannot read the module `{name}`"), name.span)
                .note(format!("`{}`: {error}", path.display())),
        };
        self.report.add(error);
        None
    }
}
