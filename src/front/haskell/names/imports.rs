//! An import declaration and its module's interface in, the names that it lets in out.

use std::rc::Rc;

use super::entities::{Entities, EntityId, Meaning, Namespace, Table, names_in};
use super::prefix_form;
use super::scope::{Import, Interface, Scope};
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::tree::Name;
use crate::front::haskell::World;
use crate::front::haskell::library::CORE;
use crate::front::haskell::syntax::tree::{self as syntax, Item, Members, Selection};

/// Adds an import to `scope`.
pub fn add(written: &syntax::Import, module: Rc<Interface>, scope: &mut Scope, world: &mut World) {
    scope.excuses_all |= !module.is_complete;
    let names = match &written.selection {
        Selection::All => module.exports.clone(),
        Selection::Hiding(items) => Rc::new(all_but(items, &module, &world.entities)),
        Selection::Only(items) => {
            let mut selector = Selector {
                module: &module,
                chosen: Table::default(),
                scope,
                world,
            };
            for item in items {
                selector.item(item);
            }
            Rc::new(selector.chosen)
        }
    };
    scope.imports.push(Import {
        span: Some(written.span),
        qualifier: written.alias.unwrap_or(written.module).text,
        is_qualified: written.is_qualified,
        // The core has many private names, and a new one should break no module that imports it.
        is_yielding: &*module.name == CORE,
        module,
        names,
    });
}

/// Adds the import that a module has without saying so.
pub fn add_prelude(module: Rc<Interface>, scope: &mut Scope) {
    scope.imports.push(Import {
        span: None,
        qualifier: module.name,
        is_qualified: false,
        is_yielding: false,
        names: module.exports.clone(),
        module,
    });
}

/// To hide what the module does not export is no error.
fn all_but(items: &[Item], module: &Interface, entities: &Entities) -> Table {
    let mut names = Table::clone(&module.exports);
    for item in items {
        let (path, members) = match item {
            Item::Value(path) => {
                names.swap_remove(&(Namespace::Value, path.text));
                continue;
            }
            Item::Type(path, members) => (path, members),
        };
        names.swap_remove(&(Namespace::Type, path.text));
        match members {
            // Here, unlike in other lists, a constructor may stand by itself.
            Members::None => {
                names.swap_remove(&(Namespace::Value, path.text));
            }
            Members::Listed(listed) => {
                for name in listed {
                    names.swap_remove(&(Namespace::Value, name.text));
                }
            }
            Members::All => {
                if let Some(&parent) = module.exports.get(&(Namespace::Type, path.text)) {
                    for member in exported_members(parent, module, entities) {
                        names.swap_remove(&entities[member].key());
                    }
                }
            }
        }
    }
    names
}

fn exported_members(parent: EntityId, module: &Interface, entities: &Entities) -> Vec<EntityId> {
    let mut members = entities[parent].members.clone();
    members.retain(|member| module.exports.get(&entities[*member].key()) == Some(member));
    members
}

struct Selector<'a> {
    module: &'a Interface,
    chosen: Table,
    scope: &'a mut Scope,
    world: &'a mut World,
}

impl Selector<'_> {
    fn item(&mut self, item: &Item) {
        let (path, members) = match item {
            Item::Value(path) => {
                self.choose(Namespace::Value, path.name());
                return;
            }
            Item::Type(path, members) => (path, members),
        };
        let Some(parent) = self.choose(Namespace::Type, path.name()) else {
            self.scope.excuses_all |= !matches!(members, Members::None);
            return;
        };
        match members {
            Members::None => {}
            Members::All => {
                for member in exported_members(parent, self.module, &self.world.entities) {
                    self.chosen
                        .insert(self.world.entities[member].key(), member);
                }
            }
            Members::Listed(listed) => {
                for &name in listed {
                    self.member(parent, name);
                }
            }
        }
    }

    fn member(&mut self, parent: EntityId, name: Name) {
        let entities = &self.world.entities;
        let exported = self.module.exports.get(&(Namespace::Value, name.text));
        if exported.is_some_and(|&entity| entities[entity].parent != Some(parent)) {
            self.world.report.add(no_member(parent, name, entities));
        }
        self.choose(Namespace::Value, name);
    }

    fn choose(&mut self, namespace: Namespace, name: Name) -> Option<EntityId> {
        let key = (namespace, name.text);
        let Some(&entity) = self.module.exports.get(&key) else {
            self.scope.excused.insert(name.text);
            if self.module.is_complete && !self.world.report.is_full() {
                let error = self.not_exported(namespace, name);
                self.world.report.add(error);
            }
            return None;
        };
        self.chosen.insert(key, entity);
        Some(entity)
    }

    fn not_exported(&self, namespace: Namespace, name: Name) -> Diagnostic {
        let (module, entities) = (self.module, &self.world.entities);
        let title = format!("the module `{}` does not export `{name}`", module.name);
        let error = Diagnostic::error(title, name.span);
        if namespace == Namespace::Type
            && let Some(&value) = module.exports.get(&(Namespace::Value, name.text))
            && let Some(error) = lone_constructor(value, name, entities)
        {
            return error;
        }
        if let Some(&private) = module.declared.get(&(namespace, name.text))
            && !self.world.program.is_library(entities[private].name.span)
        {
            return error
                .also(entities[private].name.span, "it is declared here")
                .hint(format!("add it to the export list of `{}`", module.name));
        }
        error.suggest(&name.text, names_in(&module.exports, namespace))
    }
}

/// The error for `name` in the brackets after a type or a class that it does not belong to.
pub fn no_member(parent: EntityId, name: Name, entities: &Entities) -> Diagnostic {
    let what = match entities[parent].meaning {
        Meaning::Class(_) => "method",
        _ => "constructor or field",
    };
    let title = format!("`{name}` is not a {what} of `{}`", entities[parent].name);
    Diagnostic::error(title, name.span).suggest(&name.text, entities.member_names(parent))
}

/// The error for a data constructor that stands in a list without its type.
pub fn lone_constructor(entity: EntityId, name: Name, entities: &Entities) -> Option<Diagnostic> {
    let ty = entities[entities[entity].parent?].name;
    let title = format!("the constructor `{name}` is listed without its type");
    let (ty, constructor) = (prefix_form(&ty.text), prefix_form(&name.text));
    let hint = format!("write `{ty} ({constructor})`, or `{ty} (..)` for all its constructors");
    Some(Diagnostic::error(title, name.span).hint(hint))
}
