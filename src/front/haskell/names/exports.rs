//! A module's export list and scope in, the table that its importers see out.
//!
//! Exported names have no qualifiers, so no two exported entities may have one name.

use rustc_hash::FxHashMap;

use super::entities::{EntityId, Namespace, Table};
use super::imports::{lone_constructor, no_member};
use super::scope::Scope;
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::tree::{Name, Symbol};
use crate::front::haskell::World;
use crate::front::haskell::syntax::tree::{Export, Item, Members, Path};
use crate::front::source::Span;

pub fn of_list(list: &[Export], scope: &Scope, world: &mut World) -> Table {
    let mut exporter = Exporter {
        scope,
        world,
        table: Table::default(),
        places: FxHashMap::default(),
    };
    for export in list {
        match export {
            Export::Module(name) => exporter.module(*name),
            Export::Item(Item::Type(path, members)) => exporter.parent(*path, members),
            Export::Item(Item::Value(path)) => {
                if let Some(entity) = exporter.world.find(scope, Namespace::Value, *path) {
                    exporter.export(entity, path.span);
                }
            }
        }
    }
    exporter.table
}

struct Exporter<'a> {
    scope: &'a Scope,
    world: &'a mut World,
    table: Table,
    /// The entry of the list that first exported each name.
    places: FxHashMap<(Namespace, Symbol), Span>,
}

impl Exporter<'_> {
    fn export(&mut self, entity: EntityId, place: Span) {
        let key = self.world.entities[entity].key();
        let first_place = *self.places.entry(key).or_insert(place);
        if *self.table.entry(key).or_insert(entity) == entity {
            return;
        }
        let title = format!("two different things are exported as `{}`", key.1);
        let mut error = Diagnostic::error(title, place);
        if first_place != place {
            error = error.also(first_place, "this exports the other");
        }
        let hint = "an exported name loses its qualifier, so leave one of them out";
        self.world.report.add(error.hint(hint));
    }

    /// `module M` exports whatever is in scope both as `x` and as `M.x`.
    fn module(&mut self, name: Name) {
        let scope = self.scope;
        let tables = scope.tables(Some(name.text));
        if tables.is_empty() {
            let title = format!("the module `{name}` is exported but not imported");
            let imported = scope.imports.iter().map(|import| &*import.qualifier);
            let error = Diagnostic::error(title, name.span).hint(format!("add `import {name}`"));
            self.world.report.add(error.suggest(&name.text, imported));
        }
        let unqualified = scope.tables(None);
        for table in tables {
            for (key, entity) in table {
                if unqualified.iter().any(|it| it.get(key) == Some(entity)) {
                    self.export(*entity, name.span);
                }
            }
        }
    }

    fn parent(&mut self, path: Path, members: &Members) {
        let scope = self.scope;
        if scope.candidates(Namespace::Type, path).is_empty()
            && let [value] = scope.candidates(Namespace::Value, path)[..]
            && let Some(error) = lone_constructor(value, path.name(), &self.world.entities)
        {
            return self.world.report.add(error);
        }
        let Some(parent) = self.world.find(scope, Namespace::Type, path) else {
            return;
        };
        self.export(parent, path.span);
        match members {
            Members::None => {}
            Members::All => {
                for member in self.world.entities[parent].members.clone() {
                    if scope.can_see(member, &self.world.entities) {
                        self.export(member, path.span);
                    }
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
        match entities.member(parent, name.text) {
            None => self.world.report.add(no_member(parent, name, entities)),
            Some(member) if self.scope.can_see(member, entities) => self.export(member, name.span),
            Some(_) => {
                let path = Path::from(name);
                self.world
                    .report_unknown(self.scope, Namespace::Value, path, &[]);
            }
        }
    }
}
