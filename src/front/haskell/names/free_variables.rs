//! Written types in, the type variables that no `forall` in them binds out.
//!
//! They come in the order of their first mention, which is the order that type applications follow.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::front::functional::tree::{Name, Symbol};
use crate::front::haskell::syntax::tree::{Type, TypeKind};
use crate::ir::ScopedMap;

#[derive(Default)]
pub struct FreeVariables {
    found: IndexMap<Symbol, Name, FxBuildHasher>,
    bound: ScopedMap<Symbol, ()>,
}

impl FreeVariables {
    pub fn add(&mut self, ty: &Type) {
        match &ty.kind {
            TypeKind::Variable(name) => {
                if self.bound.get(&name.text).is_none() {
                    self.found.entry(name.text).or_insert(*name);
                }
            }
            TypeKind::Named(_)
            | TypeKind::ListConstructor
            | TypeKind::FunctionConstructor
            | TypeKind::TupleConstructor(_)
            | TypeKind::Wildcard => {}
            TypeKind::Apply(head, arguments) => {
                self.add(head);
                self.add_all(arguments);
            }
            TypeKind::Operators(first, rest) => {
                self.add(first);
                for (operator, operand) in rest {
                    self.add(operator);
                    self.add(operand);
                }
            }
            TypeKind::Function(parts) => self.add_all(&parts[..]),
            TypeKind::List(inner) | TypeKind::Kinded(inner, _) => self.add(inner),
            TypeKind::Tuple(parts) => self.add_all(parts),
            TypeKind::Forall(binders, body) => {
                let mark = self.bound.mark();
                for binder in binders {
                    self.bound.insert(binder.name.text, ());
                }
                self.add(body);
                self.bound.restore(mark);
            }
            TypeKind::Qualified(context, body) => {
                self.add_all(context);
                self.add(body);
            }
        }
    }

    pub fn add_all(&mut self, types: &[Type]) {
        for ty in types {
            self.add(ty);
        }
    }

    pub fn contains(&self, text: Symbol) -> bool {
        self.found.contains_key(&text)
    }

    pub fn into_names(self) -> impl Iterator<Item = Name> {
        self.found.into_values()
    }
}
