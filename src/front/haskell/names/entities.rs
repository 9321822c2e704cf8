//! Everything that the modules of a program declare, and tables that give names to some of it.
//!
//! Two names mean the same thing exactly if they lead to the same [`EntityId`].

use std::ops::{Index, IndexMut};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::front::functional::builtins::Primitive;
use crate::front::functional::tree::{AliasId, BinderId, Name, Symbol, VariantId};
use crate::front::haskell::syntax::tree::{Associativity, Notation};
use crate::front::types::Constructor;

/// Variables and data constructors are told apart by their spelling, so they share a namespace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Value,
    /// Types and classes.
    Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct EntityId(u32);

/// Names without qualifiers, in the order in which they were added.
pub type Table = IndexMap<(Namespace, Symbol), EntityId, FxBuildHasher>;

#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    /// A top-level definition or a method.
    Variable(BinderId),
    Primitive(Primitive),
    /// A field whose type mentions an existential variable has no selector.
    Field {
        data: Constructor,
        selector: Option<BinderId>,
    },
    Variant(VariantId),
    /// A constructor such as `I#`, which makes an `Int` of an `Int#`. They are one type here.
    Boxing(Constructor),
    /// One of the library's [synonyms](super::synonyms).
    Synonym {
        arity: usize,
        matcher: EntityId,
        builder: EntityId,
    },
    Data(Constructor),
    Alias(AliasId),
    Class(Constructor),
}

impl Meaning {
    pub fn namespace(self) -> Namespace {
        match self {
            Meaning::Data(_) | Meaning::Alias(_) | Meaning::Class(_) => Namespace::Type,
            _ => Namespace::Value,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fixity {
    pub associativity: Associativity,
    pub precedence: u8,
}

impl Fixity {
    /// That of an operator without a fixity declaration.
    pub const DEFAULT: Fixity = Fixity::new(Associativity::Left, 9);
    pub const NEGATION: Fixity = Fixity::new(Associativity::Left, 6);
    pub const CONS: Fixity = Fixity::new(Associativity::Right, 5);

    pub const fn new(associativity: Associativity, precedence: u8) -> Fixity {
        Fixity {
            associativity,
            precedence,
        }
    }
}

impl std::fmt::Display for Fixity {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let keyword = match self.associativity {
            Associativity::Left => "infixl",
            Associativity::Right => "infixr",
            Associativity::None => "infix",
        };
        write!(formatter, "{keyword} {}", self.precedence)
    }
}

pub struct Entity {
    /// As it stands in its declaration.
    pub name: Name,
    pub meaning: Meaning,
    pub fixity: Fixity,
    /// The type of a constructor or a field, or the class of a method.
    pub parent: Option<EntityId>,
    /// The entities whose parent this is.
    pub members: Vec<EntityId>,
}

impl Entity {
    pub fn key(&self) -> (Namespace, Symbol) {
        (self.meaning.namespace(), self.name.text)
    }
}

/// What patterns and records need to know of a data constructor.
pub struct VariantShape {
    pub name: Symbol,
    pub notation: Notation,
    /// `None` for `[]` and `:`, which are always in scope.
    pub entity: Option<EntityId>,
    pub fields: Vec<FieldShape>,
    /// Whether it hides a type or holds a dictionary.
    pub is_existential: bool,
}

impl VariantShape {
    pub fn position_of(&self, field: EntityId) -> Option<usize> {
        self.fields.iter().position(|it| it.label == Some(field))
    }
}

#[derive(Clone, Copy)]
pub struct FieldShape {
    pub label: Option<EntityId>,
    pub is_strict: bool,
}

#[derive(Default)]
pub struct Entities {
    entities: Vec<Entity>,
    variants: FxHashMap<Constructor, Vec<VariantShape>>,
}

impl Entities {
    pub fn add(&mut self, name: Name, meaning: Meaning, parent: Option<EntityId>) -> EntityId {
        let id = EntityId(self.entities.len() as u32);
        self.entities.push(Entity {
            name,
            meaning,
            fixity: Fixity::DEFAULT,
            parent,
            members: Vec::new(),
        });
        if let Some(parent) = parent {
            self[parent].members.push(id);
        }
        id
    }

    pub fn set_variants(&mut self, data: Constructor, variants: Vec<VariantShape>) {
        self.variants.insert(data, variants);
    }

    /// The constructors of a type. Tuples and the types without constructors have none here.
    pub fn variants(&self, data: Constructor) -> &[VariantShape] {
        self.variants.get(&data).map_or(&[], Vec::as_slice)
    }

    pub fn variant(&self, id: VariantId) -> &VariantShape {
        &self.variants(id.data)[id.index as usize]
    }

    /// The constructor, field or method of `parent` that has this name.
    pub fn member(&self, parent: EntityId, text: Symbol) -> Option<EntityId> {
        let mut members = self[parent].members.iter().copied();
        members.find(|&member| self[member].name.text == text)
    }

    pub fn member_names(&self, parent: EntityId) -> impl Iterator<Item = &str> {
        let members = self[parent].members.iter();
        members.map(|&member| &*self[member].name.text)
    }
}

impl Index<EntityId> for Entities {
    type Output = Entity;

    fn index(&self, id: EntityId) -> &Entity {
        &self.entities[id.0 as usize]
    }
}

impl IndexMut<EntityId> for Entities {
    fn index_mut(&mut self, id: EntityId) -> &mut Entity {
        &mut self.entities[id.0 as usize]
    }
}

/// The names that a table has in one namespace.
pub fn names_in(table: &Table, namespace: Namespace) -> impl Iterator<Item = &str> {
    let keys = table.keys().filter(move |(other, _)| *other == namespace);
    keys.map(|(_, text)| &**text)
}
