//! Finds and checks the modules of a program, each once and after those that it imports.
//!
//! A program's own module is looked for beside the main file, then in each folder of the search
//! path, and then in the library. The library looks only in itself, so no file of a user's can
//! change what it means.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::advice::HaskellAdvice;
use super::desugar::{Desugared, Desugarer};
use super::entry::{self, MAIN};
use super::library::CORE;
use super::names::entities::Table;
use super::names::scope::{Interface, Scope};
use super::names::{builtins, declare, exports, imports, synonyms, unknown};
use super::syntax::extensions::{Extension, Extensions};
use super::syntax::{self, tree::Module};
use super::{Load, Options, World};
use crate::front::diagnostic::{Diagnostic, closest};
use crate::front::functional::infer::{self, Bodies};
use crate::front::functional::tree::{BinderId, Name, Symbol};
use crate::front::source::{FileId, Sources, Span};

pub const PRELUDE: &str = "Prelude";
const PRIMITIVE: &str = "Lazyc.Primitive";

/// The endings of a module's file, in the order in which they are tried.
const ENDINGS: [&str; 6] = ["hs", "lhs", "HS", "LHS", "Hs", "Lhs"];

/// A missing module whose name starts with one of these was most likely meant to be installed.
const LIBRARY_ROOTS: [&str; 14] = [
    "Codec", "Control", "Data", "Database", "Debug", "Foreign", "GHC", "Language", "Network",
    "Numeric", "System", "Test", "Text", "Unsafe",
];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    User,
    Library,
}

/// A module's interface, or `None` if an error says why it has none.
type Loaded = Option<Rc<Interface>>;

/// What the main module gives besides an interface.
pub struct MainModule {
    /// The variables that it defines, in the order of the file.
    pub variables: Vec<(Name, BinderId)>,
    pub entry: Result<BinderId, Box<Diagnostic>>,
}

pub struct Loader<'a> {
    pub world: &'a mut World,
    sources: &'a mut Sources,
    options: &'a Options,
    load: Load<'a>,
    /// The folders that hold the program's own modules.
    roots: Vec<PathBuf>,
    core: Rc<Table>,
    loaded: FxHashMap<(Owner, Symbol), Loaded>,
    /// The modules now being read, each imported by the one before.
    chain: Vec<(Owner, Symbol)>,
    /// Whether modules are only asked what they export, and not checked.
    is_browsing: bool,
}

impl<'a> Loader<'a> {
    pub fn new(
        world: &'a mut World,
        sources: &'a mut Sources,
        options: &'a Options,
        load: Load<'a>,
    ) -> Loader<'a> {
        Loader {
            world,
            sources,
            options,
            load,
            roots: Vec::new(),
            core: Rc::default(),
            loaded: FxHashMap::default(),
            chain: Vec::new(),
            is_browsing: false,
        }
    }

    /// Parses one of the program's own files.
    pub fn parse(&mut self, file: FileId) -> Option<Module> {
        let (options, report) = (&self.options.syntax, &mut self.world.report);
        syntax::parse(self.sources, file, options, self.load, report)
    }

    fn parse_library(&mut self, path: &str, bytes: &[u8]) -> Option<Module> {
        let file = self.sources.add(format!("<library>/{path}"), bytes);
        self.world.program.library.insert(file);
        let (options, report) = (&syntax::Options::library(), &mut self.world.report);
        let no_includes = &mut |_: &Path| Err(ErrorKind::NotFound.into());
        syntax::parse(self.sources, file, options, no_includes, report)
    }

    /// Checks the main module, after the core and all that it imports.
    pub fn main_module(&mut self, module: &Module, file: FileId) -> Option<MainModule> {
        self.find_roots(module, file);
        let is_core_sound = self.read_core()?;
        let start = Span::new(file, 0..0);
        let name = module.name.map_or(Symbol::from(MAIN), |name| name.text);
        let (scope, interface) = self.declare(module, Owner::User, name, start)?;
        let main = entry::find_main(module, &scope, &interface, start, self.world);
        let main_span = main.as_ref().ok().map(|main| main.span);
        let mut desugarer = self.desugarer(&scope, module.extensions);
        let definition = main.map(|main| entry::definition(main, &mut desugarer));
        let mut desugared = desugarer.module(&module.declarations);
        desugared.is_sound &= interface.is_sound && is_core_sound;
        let (entry, apart) = match definition {
            Err(error) => (Err(error), None),
            // Only `Main` promises that its `main` is an action, which may settle the type of `main`.
            Ok(definition) if &*name == MAIN => {
                let id = definition.binder.id;
                desugared.module.definitions.push(definition);
                (Ok(id), None)
            }
            Ok(definition) => (Ok(definition.binder.id), Some(definition)),
        };
        self.infer(desugared, name, Bodies::Now);
        if let Some(span) = main_span {
            entry::reword(&mut self.world.report.errors, span);
        }
        if !self.world.report.is_clean() {
            return None;
        }
        let entry = match apart {
            Some(definition) => entry::add_apart(definition, &mut self.world.program),
            None => entry,
        };
        let variables = entry::variables(&scope, &self.world.entities);
        Some(MainModule { variables, entry })
    }

    fn find_roots(&mut self, module: &Module, file: FileId) {
        let path = self.sources.get(file).path();
        let folder = path.parent().unwrap_or(Path::new(""));
        self.roots.push(folder.to_owned());
        self.roots.extend(self.options.search_path.iter().cloned());
        // When `A/B.hs` is checked by itself, its imports start in the folder that holds `A`.
        if let Some((parents, _)) = module.name.as_ref().and_then(|it| it.text.rsplit_once('.')) {
            let parents: PathBuf = parents.split('.').collect();
            if folder.ends_with(&parents) {
                let root = folder.ancestors().nth(parents.components().count());
                self.roots.extend(root.map(Path::to_owned));
            }
        }
    }

    /// Checks the files of the core as one module, which also holds the built-ins. Says whether it
    /// is sound.
    fn read_core(&mut self) -> Option<bool> {
        let file = self.sources.add("<built in>", b"");
        let world = &mut *self.world;
        world.program.library.insert(file);
        let primitives =
            builtins::declare(&mut world.entities, &world.program, Span::new(file, 0..0));
        let mut scope = Scope::new(Symbol::from(CORE));
        scope.own = primitives.clone();
        self.provide(PRIMITIVE, Rc::new(primitives), true);

        let mut core = Module {
            name: None,
            exports: None,
            imports: Vec::new(),
            declarations: Vec::new(),
            extensions: syntax::Options::library().extensions,
        };
        let options = self.options;
        for (path, bytes) in options.library.core() {
            if let Some(part) = self.parse_library(path, bytes) {
                core.declarations.extend(part.declarations);
            }
        }
        if !self.world.report.is_clean() {
            return None;
        }
        declare::module(&core.declarations, PRELUDE, &mut scope, self.world);
        self.core = Rc::new(scope.own.clone());
        let is_sound = self.world.report.is_clean();
        let is_sound = self.check(&core, &scope, Owner::Library, is_sound);
        self.provide(CORE, self.core.clone(), is_sound);
        Some(is_sound)
    }

    /// Adds a module that has no file of its own.
    fn provide(&mut self, name: &str, exports: Rc<Table>, is_sound: bool) {
        let name = Symbol::from(name);
        let interface = Interface {
            name,
            declared: exports.clone(),
            exports,
            is_sound,
            is_complete: true,
        };
        self.loaded
            .insert((Owner::Library, name), Some(Rc::new(interface)));
    }

    fn imported_module(&mut self, module: &Module, owner: Owner, name: Name) -> Loaded {
        let (scope, mut interface) = self.declare(module, owner, name.text, name.span)?;
        if !self.is_browsing {
            interface.is_sound = self.check(module, &scope, owner, interface.is_sound);
        }
        Some(Rc::new(interface))
    }

    /// Reads a module's imports, and finds its scope and its exports. A prelude that is missing is
    /// reported at `place`.
    fn declare(
        &mut self,
        module: &Module,
        owner: Owner,
        name: Symbol,
        place: Span,
    ) -> Option<(Scope, Interface)> {
        let prelude = Name {
            text: Symbol::from(PRELUDE),
            span: place,
        };
        let names_prelude = |import: &syntax::tree::Import| import.module.text == prelude.text;
        let needs_prelude = module.extensions.has(Extension::ImplicitPrelude)
            && !module.imports.iter().any(names_prelude)
            && name != prelude.text;

        // All imports are read, even after one has failed, so that each one's errors are shown.
        self.chain.push((owner, name));
        let implicit = needs_prelude.then(|| self.import(prelude, owner));
        let mut written = Vec::with_capacity(module.imports.len());
        for import in &module.imports {
            written.push(self.import(import.module, owner));
        }
        self.chain.pop();
        // Without all its imports, hardly a name in the module could be judged.
        let written: Vec<Rc<Interface>> = written.into_iter().collect::<Option<_>>()?;

        let mut scope = Scope::new(name);
        if let Some(prelude) = implicit {
            imports::add_prelude(prelude?, &mut scope);
        }
        for (import, interface) in module.imports.iter().zip(written) {
            imports::add(import, interface, &mut scope, self.world);
        }
        let errors = self.world.report.errors.len();
        declare::module(&module.declarations, &name, &mut scope, self.world);
        if owner == Owner::Library {
            synonyms::declare(&mut scope, &mut self.world.entities, place);
        }
        let is_sound = self.world.report.errors.len() == errors
            && scope.imports.iter().all(|import| import.module.is_sound);
        let declared = Rc::new(scope.own.clone());
        let errors = self.world.report.errors.len();
        let exports = match &module.exports {
            Some(list) => Rc::new(exports::of_list(list, &scope, self.world)),
            None => declared.clone(),
        };
        let interface = Interface {
            name,
            exports,
            declared,
            is_sound,
            is_complete: self.world.report.errors.len() == errors,
        };
        Some((scope, interface))
    }

    fn desugarer<'b>(&'b mut self, scope: &'b Scope, extensions: Extensions) -> Desugarer<'b> {
        Desugarer::new(scope, &self.core, extensions, self.sources, self.world)
    }

    /// Desugars a module and infers its types. Says whether it is still sound.
    fn check(&mut self, module: &Module, scope: &Scope, owner: Owner, is_sound: bool) -> bool {
        let desugarer = self.desugarer(scope, module.extensions);
        let mut desugared = desugarer.module(&module.declarations);
        desugared.is_sound &= is_sound;
        let bodies = match owner {
            Owner::User => Bodies::Now,
            Owner::Library => Bodies::OnDemand,
        };
        self.infer(desugared, scope.module, bodies)
    }

    /// Adds a module to the typed program, unless it proves unsound. Says whether it did.
    fn infer(&mut self, mut desugared: Desugared, name: Symbol, bodies: Bodies) -> bool {
        let world = &mut *self.world;
        let errors = world.report.errors.len();
        // A full report drops errors, so it cannot tell what is sound.
        if !desugared.is_sound || world.report.is_full() {
            return false;
        }
        let types = &desugared.module.types;
        infer::declare_types(types, &mut world.program, &HaskellAdvice, &mut world.report);
        // Derived methods would only repeat what is wrong with the types.
        if world.report.errors.len() > errors {
            return false;
        }
        desugared.derive_instances(name, &self.core, world);
        let (program, report) = (&mut world.program, &mut world.report);
        infer::add_module(desugared.module, bodies, program, &HaskellAdvice, report);
        true
    }

    fn import(&mut self, name: Name, importer: Owner) -> Loaded {
        let key = (importer, name.text);
        if let Some(loaded) = self.loaded.get(&key) {
            return loaded.clone();
        }
        if let Some(start) = self.chain.iter().position(|&link| link == key) {
            let error = cycle(&self.chain[start..], name);
            self.world.report.add(error);
            return None;
        }
        let loaded = match importer {
            Owner::User => self.user_module(name),
            Owner::Library => self.library_module(name),
        };
        self.loaded.insert(key, loaded.clone());
        loaded
    }

    fn user_module(&mut self, name: Name) -> Loaded {
        let relative: PathBuf = name.text.split('.').collect();
        for root in self.roots.clone() {
            for ending in ENDINGS {
                let path = root.join(&relative).with_extension(ending);
                match (self.load)(&path) {
                    Ok(bytes) => return self.user_file(path, &bytes, name),
                    Err(error) if is_absent(error.kind()) => {}
                    Err(error) => {
                        let title = format!("cannot read the module `{name}`");
                        let note = format!("`{}`: {error}", path.display());
                        let error = Diagnostic::error(title, name.span).note(note);
                        self.world.report.add(error);
                        return None;
                    }
                }
            }
        }
        self.import(name, Owner::Library)
    }

    fn user_file(&mut self, path: PathBuf, bytes: &[u8], name: Name) -> Loaded {
        let file = self.sources.add(path, bytes);
        let module = self.parse(file)?;
        if module.name.map(|declared| declared.text) != Some(name.text) {
            let title = format!("the file for the module `{name}` holds another module");
            let error = match module.name {
                Some(declared) => Diagnostic::error(title, declared.span),
                None => Diagnostic::error(title, Span::new(file, 0..0))
                    .label("a file without a header is the module `Main`"),
            };
            let error = error.also(name.span, "it is imported here");
            let hint = format!("start the file with `module {name} where`");
            self.world.report.add(error.hint(hint));
            return None;
        }
        self.imported_module(&module, Owner::User, name)
    }

    fn library_module(&mut self, name: Name) -> Loaded {
        let options = self.options;
        let Some((path, bytes)) = options.library.module(&name.text) else {
            let error = self.missing(name);
            self.world.report.add(error);
            return None;
        };
        let module = self.parse_library(path, bytes)?;
        self.imported_module(&module, Owner::Library, name)
    }

    fn missing(&self, name: Name) -> Diagnostic {
        let relative = name.text.replace('.', "/") + ".hs";
        let mut paths = Vec::new();
        for root in &self.roots {
            paths.push(format!("`{}`", root.join(&relative).display()));
        }
        let paths = paths.join(" or ");
        let root = name.text.split('.').next().unwrap_or_default();
        let error = if LIBRARY_ROOTS.contains(&root) {
            let title = format!("lazyc's library has no module `{name}`");
            Diagnostic::error(title, name.span).note(format!("nor is there a file {paths}"))
        } else {
            Diagnostic::error(format!("cannot find the module `{name}`"), name.span)
                .note(format!("there is no file {paths}"))
                .hint("`-i FOLDER` adds a folder to search")
        };
        match similar_module(&name.text, &self.options.library.public_modules()) {
            Some(other) => error.hint(format!("did you mean `{other}`?")),
            None => error,
        }
    }

    /// Tells the message of each unknown name which module of the library exports it.
    pub fn suggest_imports(&mut self) {
        let library = &self.options.library;
        let mut unknown = std::mem::take(&mut self.world.unknown);
        unknown.retain(|it| library.mentions(&it.path.text));
        let Some(first) = unknown.first() else {
            return;
        };
        let span = first.path.span;
        let mut interfaces = Vec::new();
        self.is_browsing = true;
        let mut report = std::mem::take(&mut self.world.report);
        for module in library.public_modules() {
            let text = Symbol::from(module.as_str());
            interfaces.extend(self.import(Name { text, span }, Owner::Library));
        }
        for name in unknown {
            let mut exporters = Vec::new();
            for interface in &interfaces {
                if let Some(&entity) = interface.exports.get(&(name.namespace, name.path.text)) {
                    exporters.push((interface.name, entity));
                }
            }
            let error = &mut report.errors[name.error];
            unknown::suggest_import(error, name.path, exporters, &self.world.entities);
        }
        self.world.report = report;
    }
}

/// The one of `modules` that may be meant by `name`.
fn similar_module<'m>(name: &str, modules: &'m [String]) -> Option<&'m str> {
    let modules = || modules.iter().map(String::as_str);
    // Haskell 98 had `List` for `Data.List`.
    let longer = modules().filter(|it| it.ends_with(&format!(".{name}")));
    if let Some(shortest) = longer.min_by_key(|it| it.len()) {
        return Some(shortest);
    }
    // A long common prefix would make almost any two names look alike, so each part must be close.
    let is_alike = |other: &&str| {
        let mut parts = name.split('.').zip(other.split('.'));
        parts.all(|(ours, theirs)| ours == theirs || closest(ours, [theirs]).is_some())
    };
    closest(name, modules().filter(is_alike))
}

/// Whether an error only says that a path leads to no file.
fn is_absent(kind: ErrorKind) -> bool {
    matches!(
        kind,
        ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::InvalidFilename
    )
}

/// The error for an import of the first module of `chain` by its last.
fn cycle(chain: &[(Owner, Symbol)], import: Name) -> Diagnostic {
    let mut names: Vec<&str> = chain.iter().map(|(_, name)| &**name).collect();
    names.push(&import.text);
    Diagnostic::error("these imports form a cycle", import.span)
        .note(names.join(" imports "))
        .hint("move what the modules share into one that imports none of them")
}
