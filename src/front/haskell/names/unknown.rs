//! A name that means nothing, or too much, in; a message that says what to do about it out.
//!
//! The likeliest causes are tried in turn: an import that has the name but does not let it in so,
//! a module that declares it but keeps it private, and a misspelling. A module of the library that
//! is not imported at all is looked for last, when everything has been checked, because that means
//! reading the whole library.

use super::entities::{Entities, EntityId, Namespace, names_in};
use super::prefix_form;
use super::scope::{Import, Scope};
use crate::front::diagnostic::{Diagnostic, closest};
use crate::front::functional::tree::{Name, Symbol};
use crate::front::haskell::World;
use crate::front::haskell::syntax::tree::Path;

/// How many other modules a message lists as exporting a name.
const SHOWN_MODULES: usize = 3;

/// A reported name that some module of the library may export.
pub struct Unknown {
    pub namespace: Namespace,
    pub path: Path,
    /// The place of its message among the report's errors.
    pub error: usize,
}

impl World {
    /// The one entity that `path` means. Otherwise an error, now or earlier, says why there is none.
    pub fn find(&mut self, scope: &Scope, namespace: Namespace, path: Path) -> Option<EntityId> {
        self.find_or_suggest(scope, namespace, path, Vec::new)
    }

    /// As [`World::find`], where `locals` gives further names that may have been meant.
    pub fn find_or_suggest(
        &mut self,
        scope: &Scope,
        namespace: Namespace,
        path: Path,
        locals: impl FnOnce() -> Vec<Symbol>,
    ) -> Option<EntityId> {
        match scope.candidates(namespace, path)[..] {
            [entity] => return Some(entity),
            _ if !self.is_news(scope, namespace, path) => {}
            [] => self.report_unknown(scope, namespace, path, &locals()),
            [first, second, ..] => {
                let error = self.ambiguous(scope, path, [first, second]);
                self.report.add(error);
            }
        }
        None
    }

    /// One mistake spoils every use of a name, so only the first use in a module is reported.
    fn is_news(&mut self, scope: &Scope, namespace: Namespace, path: Path) -> bool {
        let key = (scope.module, namespace, path.qualifier, path.text);
        !self.report.is_full() && self.reported.insert(key)
    }

    /// Keeps quiet about the variable `name` if it proves unknown in this module.
    pub fn excuse(&mut self, scope: &Scope, name: Name) {
        let key = (scope.module, Namespace::Value, None, name.text);
        self.reported.insert(key);
    }

    pub fn report_unknown(
        &mut self,
        scope: &Scope,
        namespace: Namespace,
        path: Path,
        locals: &[Symbol],
    ) {
        if scope.excuses(path.text) || self.report.is_full() {
            return;
        }
        let what = match namespace {
            Namespace::Type => "type or class",
            Namespace::Value if path.is_constructor() => "constructor",
            Namespace::Value => "name",
        };
        let mut error = Diagnostic::error(format!("unknown {what} `{path}`"), path.span);
        if let Some(explained) = self.explain_by_imports(&error, scope, namespace, path) {
            return self.report.add(explained);
        }

        let tables = scope.tables(path.qualifier);
        if let Some(qualifier) = path.qualifier
            && tables.is_empty()
        {
            error = error.note(format!("no module is imported as `{qualifier}`"));
        }
        let mut names: Vec<&str> = locals.iter().map(|name| &**name).collect();
        for table in tables {
            names.extend(names_in(table, namespace));
        }
        let (other, other_sort) = match namespace {
            Namespace::Value => (Namespace::Type, "a type or a class, not a value"),
            Namespace::Type => (Namespace::Value, "a data constructor, not a type"),
        };
        if path.is_constructor() && !scope.candidates(other, path).is_empty() {
            error = error.note(format!("`{path}` is {other_sort}"));
        } else if let Some(near) = closest(&path.text, names) {
            let near = Path {
                text: Symbol::from(near),
                ..path
            };
            error = error.hint(format!("did you mean `{near}`?"));
        }
        self.unknown.push(Unknown {
            namespace,
            path,
            error: self.report.errors.len(),
        });
        self.report.add(error);
    }

    /// Adds to `error` what is wrong, if a module that is imported has the name.
    fn explain_by_imports(
        &self,
        error: &Diagnostic,
        scope: &Scope,
        namespace: Namespace,
        path: Path,
    ) -> Option<Diagnostic> {
        let (key, error) = ((namespace, path.text), error.clone());
        let serving = || scope.imports.iter().filter(|it| it.serves(path.qualifier));
        for import in serving() {
            if let Some(&entity) = import.module.exports.get(&key) {
                let note = format!(
                    "`{}` exports it, but this leaves it out",
                    import.module.name
                );
                let item = import_item(entity, &self.entities);
                let hint = format!("import `{item}` too");
                return Some(error.also(import.span?, note).hint(hint));
            }
        }
        for import in serving() {
            if let Some(&entity) = import.module.declared.get(&key)
                && !self.program.is_library(self.entities[entity].name.span)
            {
                let module = import.module.name;
                let label = format!("`{module}` declares it here, but does not export it");
                let item = import_item(entity, &self.entities);
                let hint = format!("add `{item}` to the export list of `{module}`");
                return Some(
                    error
                        .also(self.entities[entity].name.span, label)
                        .hint(hint),
                );
            }
        }
        // Under a qualifier that is in use, the same name from elsewhere is hardly what was meant.
        if path.qualifier.is_some() && serving().next().is_some() {
            return None;
        }
        let is_related = |import: &&Import| match path.qualifier {
            Some(qualifier) => resembles(&import.module.name, &qualifier),
            None => true,
        };
        let mut related = scope.imports.iter().filter(is_related);
        let import = related.find(|import| import.names.contains_key(&key))?;
        let qualified = Path {
            qualifier: Some(import.qualifier),
            ..path
        };
        let error = error.also(import.span?, "this import has it");
        Some(error.hint(format!("write `{qualified}`")))
    }

    fn ambiguous(&self, scope: &Scope, path: Path, entities: [EntityId; 2]) -> Diagnostic {
        let mut error = Diagnostic::error(format!("`{path}` is ambiguous"), path.span);
        let mut spellings = Vec::new();
        let mut to_hide = None;
        for entity in entities {
            let key = self.entities[entity].key();
            let brings = |import: &&Import| {
                import.serves(path.qualifier) && import.names.get(&key) == Some(&entity)
            };
            let Some(import) = scope.imports.iter().find(brings) else {
                error = error.also(self.entities[entity].name.span, "it may mean this one");
                spellings.push(format!("`{}.{}`", scope.module, path.text));
                continue;
            };
            let words = format!("it may mean the one from `{}`", import.module.name);
            error = match import.span {
                Some(span) => error.also(span, words),
                None => error.note(words),
            };
            spellings.push(format!("`{}.{}`", import.qualifier, path.text));
            to_hide = to_hide.or(Some(import.module.name));
        }
        let Some(module) = to_hide else {
            return error;
        };
        let hiding = format!("`import {module} hiding ({})`", prefix_form(&path.text));
        if spellings[0] == spellings[1] {
            return error.hint(format!("hide one, as in {hiding}"));
        }
        let spellings = spellings.join(" or ");
        error.hint(format!("write {spellings}, or hide one, as in {hiding}"))
    }
}

/// How an import or export list names an entity.
fn import_item(entity: EntityId, entities: &Entities) -> String {
    let name = entities[entity].name;
    match entities[entity].parent {
        Some(parent) if Path::from(name).is_constructor() => {
            format!("{} (..)", prefix_form(&entities[parent].name.text))
        }
        _ => prefix_form(&name.text),
    }
}

/// Whether `qualifier` is a likely alias of `module`, as `M` and `Map` are of `Data.Map.Strict`.
fn resembles(module: &str, qualifier: &str) -> bool {
    module == qualifier || module.split('.').any(|part| part.starts_with(qualifier))
}

/// Adds to an unknown name's message that `exporters`, modules of the library, have the name.
pub fn suggest_import(
    error: &mut Diagnostic,
    path: Path,
    mut exporters: Vec<(Symbol, EntityId)>,
    entities: &Entities,
) {
    // The best module is one that the qualifier suggests. Then comes one that exports the name
    // under its own, as `Data.Map` does `Map`, and then the shortest.
    exporters.sort_by_key(|(module, _)| {
        let is_suggested = path.qualifier.is_some_and(|it| resembles(module, &it));
        let is_namesake = module.rsplit('.').next() == Some(&path.text);
        (!is_suggested, !is_namesake, module.len())
    });
    let Some(&(module, entity)) = exporters.first() else {
        return;
    };
    let import = match path.qualifier {
        None => format!("import {module} ({})", import_item(entity, entities)),
        Some(qualifier) if qualifier == module => format!("import qualified {module}"),
        Some(qualifier) => format!("import qualified {module} as {qualifier}"),
    };
    let mut others = Vec::new();
    for &(other, other_entity) in &exporters {
        if other_entity != entity && others.len() < SHOWN_MODULES {
            others.push(format!("`{other}`"));
        }
    }
    if !others.is_empty() {
        let others = others.join(", ");
        let note = format!("the same name means something else in {others}");
        error.notes.push(note);
    }
    let advice = format!("`{module}` exports it: add `{import}`");
    error.hint = Some(match error.hint.take() {
        Some(misspelling) => format!("{advice}\nor {misspelling}"),
        None => advice,
    });
}
