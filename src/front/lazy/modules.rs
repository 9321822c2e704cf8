//! Finds and checks the modules of a program, each once and after those that it imports.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::desugar::{self, Desugarer};
use super::scope::{Exports, Scope};
use super::syntax::{self, Module};
use super::{Load, advice, resolve};
use crate::front::diagnostic::{Diagnostic, Report};
use crate::front::functional::infer::{self, Bodies};
use crate::front::functional::tree::{self, Binders, Name, Symbol};
use crate::front::functional::typed::Program;
use crate::front::source::{FileId, Sources, Span};

/// What messages call the prelude's module.
const PRELUDE: &str = "prelude";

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
    binders: Binders,
    /// Each module that has been looked for. `None` is one that could not be had.
    loaded: FxHashMap<Symbol, Option<Loaded>>,
    /// The modules now being checked, each imported by the one before.
    chain: Vec<Symbol>,
}

impl<'a> Loader<'a> {
    /// A loader that has checked the prelude.
    pub fn new(sources: &'a mut Sources, main: FileId, load: Load<'a>) -> Loader<'a> {
        let root = sources.get(main).path().parent().map(Path::to_owned);
        let file = sources.add("<prelude>", include_bytes!("prelude.lazy"));
        let mut loader = Loader {
            sources,
            program: Program::new(PRELUDE, advice::RULES),
            report: Report::default(),
            prelude: Rc::default(),
            load,
            root: root.unwrap_or_default(),
            binders: Binders::default(),
            loaded: FxHashMap::default(),
            chain: Vec::new(),
        };
        loader.program.library.insert(file);
        let scope = Scope {
            own: Exports::builtins(PRELUDE, Span::new(file, 0..0)),
            ..Scope::default()
        };
        let mut module = loader.parse(file, true);
        loader.prelude = Rc::new(loader.check(&mut module, scope));
        loader
    }

    pub fn main_module(&mut self, file: FileId) -> (Module, Exports) {
        let stem = self
            .sources
            .get(file)
            .path()
            .file_stem()
            .unwrap_or_default();
        let stem = stem.to_string_lossy();
        // A message must be able to tell the file's types from the prelude's.
        let name = Symbol::from(if stem == PRELUDE { "main" } else { &stem });
        self.module(file, name)
    }

    pub fn parse(&mut self, file: FileId, primitives: bool) -> Module {
        syntax::parse(
            self.sources,
            file,
            primitives,
            &mut self.binders,
            &mut self.report,
        )
    }

    /// Adds a parsed module to the program.
    pub fn check(&mut self, module: &mut Module, mut scope: Scope) -> Exports {
        scope.unsure.extend(&module.unsure);
        let Loader {
            program,
            binders,
            report,
            ..
        } = self;
        resolve::module(module, &mut scope, report);
        let types = desugar::declare_types(module, &mut scope, program, binders, report);
        infer::declare_types(&types, program, &scope, report);
        let definitions =
            Desugarer::new(&scope, program, binders, report).definitions(&module.definitions);
        let module = tree::Module {
            types,
            definitions,
            ..tree::Module::default()
        };
        infer::add_module(module, Bodies::Now, program, &scope, report);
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
            let Some(Loaded { exports, complete }) = self.import(import) else {
                scope.incomplete = true;
                continue;
            };
            scope.incomplete |= !complete;
            let is_repeated = scope
                .imports
                .iter()
                .any(|earlier| Rc::ptr_eq(earlier, &exports));
            if !is_repeated {
                scope.imports.push(exports);
            }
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
        let error = match (self.load)(&path) {
            Ok(bytes) => return Some(self.sources.add(path, &bytes)),
            Err(error) => error,
        };
        for extension in ["LAZY", "Lazy"] {
            let other = stem.with_extension(extension);
            if let Ok(bytes) = (self.load)(&other) {
                return Some(self.sources.add(other, &bytes));
            }
        }
        self.report
            .add(if error.kind() == std::io::ErrorKind::NotFound {
                let hint = "a module's path starts in the folder of the main file; \
                        the prelude needs no import";
                Diagnostic::error(format!("cannot find the module `{name}`"), name.span)
                    .note(format!("there is no file `{}`", path.display()))
                    .hint(hint)
            } else {
                Diagnostic::error(format!("cannot read the module `{name}`"), name.span)
                    .note(format!("`{}`: {error}", path.display()))
            });
        None
    }
}
