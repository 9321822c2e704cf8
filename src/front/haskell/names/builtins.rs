//! The module `Lazyc.Primitive`, which has no source: the table of built-ins in, its names out.
//!
//! A primitive is called `prim` and then its name in the table's enumeration, as in `primAdd`.

use super::entities::{Entities, EntityId, FieldShape, Meaning, Table, VariantShape};
use crate::front::functional::builtins::{
    self, CHAR, FLOAT, FUNCTION, INT, LIST, Primitive, TUPLE,
};
use crate::front::functional::tree::{Name, Symbol};
use crate::front::functional::typed::Program;
use crate::front::haskell::syntax::tree::Notation;
use crate::front::source::Span;

/// Declares the built-in types and the primitives. Messages place them at `span`.
pub fn declare(entities: &mut Entities, program: &Program, span: Span) -> Table {
    let mut declarer = Declarer {
        entities,
        table: Table::default(),
        span,
    };
    for builtin in &builtins::TYPES {
        let constructor = builtin.constructor;
        // These are written with brackets and arrows, and have no names.
        if matches!(constructor, FUNCTION | TUPLE | LIST) {
            continue;
        }
        let name = program.types.name(constructor);
        let ty = declarer.add(name, Meaning::Data(constructor), None);
        for (boxed, name) in [(INT, "I#"), (CHAR, "C#"), (FLOAT, "D#")] {
            if constructor == boxed {
                declarer.add(name, Meaning::Boxing(boxed), Some(ty));
            }
        }
        let mut variants = Vec::new();
        for &(id, name, fields) in builtin.variants {
            let entity = declarer.add(name, Meaning::Variant(id), Some(ty));
            variants.push(shape(name, Some(entity), fields.len()));
        }
        declarer.entities.set_variants(constructor, variants);
    }
    let list = vec![shape("[]", None, 0), shape(":", None, 2)];
    declarer.entities.set_variants(LIST, list);
    for &primitive in Primitive::ALL {
        let name = format!("prim{primitive:?}");
        declarer.add(&name, Meaning::Primitive(primitive), None);
    }
    declarer.table
}

struct Declarer<'a> {
    entities: &'a mut Entities,
    table: Table,
    span: Span,
}

impl Declarer<'_> {
    fn add(&mut self, text: &str, meaning: Meaning, parent: Option<EntityId>) -> EntityId {
        let name = Name {
            text: Symbol::from(text),
            span: self.span,
        };
        let id = self.entities.add(name, meaning, parent);
        self.table.insert(self.entities[id].key(), id);
        id
    }
}

fn shape(name: &str, entity: Option<EntityId>, arity: usize) -> VariantShape {
    let field = FieldShape {
        label: None,
        is_strict: false,
    };
    VariantShape {
        name: Symbol::from(name),
        notation: Notation::Prefix,
        entity,
        fields: vec![field; arity],
        is_existential: false,
    }
}
