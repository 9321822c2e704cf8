//! What one module can name at its top level: a possibly qualified name in, entities out.
//!
//! A name may lead to several entities. That is an error only where the name is used, so the tables
//! of the imports are kept apart and searched at each use.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::entities::{Entities, EntityId, Meaning, Namespace, Table};
use crate::front::functional::tree::{Name, Symbol};
use crate::front::haskell::syntax::tree::{Binding, Fields, Path, Pattern, PatternKind};
use crate::front::source::Span;

/// A module as its importers see it.
pub struct Interface {
    pub name: Symbol,
    pub exports: Rc<Table>,
    /// All that it declares, for telling a user that something is not exported.
    pub declared: Rc<Table>,
    /// Whether its declarations, and those of all that it imports, made sense. If not, type
    /// inference would only report what follows from that.
    pub is_sound: bool,
    /// Whether its export list was free of errors. If not, it may lack names for that reason.
    pub is_complete: bool,
}

/// One import declaration.
pub struct Import {
    /// `None` for the implicit import of the prelude.
    pub span: Option<Span>,
    pub module: Rc<Interface>,
    pub qualifier: Symbol,
    pub is_qualified: bool,
    /// Whether its names give way to any other of the same spelling.
    pub is_yielding: bool,
    /// The exports that it lets in.
    pub names: Rc<Table>,
}

impl Import {
    /// Whether it applies to a name with this qualifier, or with none.
    pub fn serves(&self, qualifier: Option<Symbol>) -> bool {
        match qualifier {
            Some(qualifier) => qualifier == self.qualifier,
            None => !self.is_qualified,
        }
    }
}

pub struct Scope {
    pub module: Symbol,
    pub own: Table,
    pub imports: Vec<Import>,
    /// The names in import lists that have been reported. Their uses need no further message.
    pub excused: FxHashSet<Symbol>,
    /// Whether a wrong import may have been meant to bring in names that we cannot list.
    pub excuses_all: bool,
}

pub type Candidates = SmallVec<[EntityId; 2]>;

impl Scope {
    pub fn new(module: Symbol) -> Scope {
        Scope {
            module,
            own: Table::default(),
            imports: Vec::new(),
            excused: FxHashSet::default(),
            excuses_all: false,
        }
    }

    /// Whether an error in an import accounts for the lack of this name.
    pub fn excuses(&self, text: Symbol) -> bool {
        self.excuses_all || self.excused.contains(&text)
    }

    /// The distinct entities that `path` may mean.
    pub fn candidates(&self, namespace: Namespace, path: Path) -> Candidates {
        let key = (namespace, path.text);
        let mut found = Candidates::new();
        if self.is_own_qualifier(path.qualifier) {
            found.extend(self.own.get(&key).copied());
        }
        let mut yielding = None;
        for import in &self.imports {
            if import.serves(path.qualifier)
                && let Some(&entity) = import.names.get(&key)
            {
                if import.is_yielding {
                    yielding = Some(entity);
                } else if !found.contains(&entity) {
                    found.push(entity);
                }
            }
        }
        if found.is_empty() {
            found.extend(yielding);
        }
        found
    }

    /// The tables that a name with this qualifier is looked for in.
    pub fn tables(&self, qualifier: Option<Symbol>) -> Vec<&Table> {
        let mut tables = Vec::new();
        if self.is_own_qualifier(qualifier) {
            tables.push(&self.own);
        }
        for import in &self.imports {
            if import.serves(qualifier) {
                tables.push(&*import.names);
            }
        }
        tables
    }

    fn is_own_qualifier(&self, qualifier: Option<Symbol>) -> bool {
        qualifier.is_none_or(|qualifier| qualifier == self.module)
    }

    /// Whether the module can name `entity` in any way.
    pub fn can_see(&self, entity: EntityId, entities: &Entities) -> bool {
        let key = entities[entity].key();
        let is_in = |table: &Table| table.get(&key) == Some(&entity);
        is_in(&self.own) || self.imports.iter().any(|import| is_in(&import.names))
    }

    /// The entity that the module declares at this very place. There is none if the declaration
    /// repeats an earlier one.
    pub fn declared(
        &self,
        namespace: Namespace,
        name: Name,
        entities: &Entities,
    ) -> Option<EntityId> {
        let entity = *self.own.get(&(namespace, name.text))?;
        (entities[entity].name.span == name.span).then_some(entity)
    }

    /// The fields that the `..` of a record stands for: those of its constructor that are in scope
    /// and not named.
    pub fn wildcard_fields<Value>(
        &self,
        constructor: Path,
        fields: &Fields<Value>,
        entities: &Entities,
    ) -> Vec<(EntityId, Name)> {
        let mut found = Vec::new();
        let Some(span) = fields.wildcard else {
            return found;
        };
        let [entity] = self.candidates(Namespace::Value, constructor)[..] else {
            return found;
        };
        let Meaning::Variant(variant) = entities[entity].meaning else {
            return found;
        };
        for field in &entities.variant(variant).fields {
            let Some(label) = field.label else { continue };
            let text = entities[label].name.text;
            let is_named = fields.named.iter().any(|(path, _)| path.text == text);
            if !is_named && self.can_see(label, entities) {
                found.push((label, Name { text, span }));
            }
        }
        found
    }

    /// The variables that a binding defines. A signature, a fixity or a pragma defines none.
    pub fn defined_by(&self, binding: &Binding, entities: &Entities) -> Vec<Name> {
        let mut names = Vec::new();
        match binding {
            Binding::Function(function) => names.push(function.name),
            Binding::Pattern(pattern, _) => self.variables_of(pattern, entities, &mut names),
            _ => {}
        }
        names
    }

    /// Adds the variables that a pattern binds to `found`.
    fn variables_of(&self, pattern: &Pattern, entities: &Entities, found: &mut Vec<Name>) {
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Literal(_) | PatternKind::Negative(_) => {}
            PatternKind::Variable(name) => found.push(*name),
            PatternKind::Constructor(_, parts)
            | PatternKind::Tuple(parts)
            | PatternKind::List(parts) => {
                for part in parts {
                    self.variables_of(part, entities, found);
                }
            }
            PatternKind::Operators(first, rest) => {
                self.variables_of(first, entities, found);
                for (_, operand) in rest {
                    self.variables_of(operand, entities, found);
                }
            }
            PatternKind::Record(constructor, fields) => {
                for (_, field) in &fields.named {
                    self.variables_of(field, entities, found);
                }
                for (_, name) in self.wildcard_fields(*constructor, fields, entities) {
                    found.push(name);
                }
            }
            PatternKind::As(name, inner) => {
                found.push(*name);
                self.variables_of(inner, entities, found);
            }
            PatternKind::Lazy(inner)
            | PatternKind::Strict(inner)
            | PatternKind::View(_, inner)
            | PatternKind::Annotated(inner, _) => self.variables_of(inner, entities, found),
        }
    }
}
