//! The type that a value has when it must be one self-describing word.
//!
//! ```text
//! Int                 Tagged Int, or Boxed Int
//! (Float, a)          Boxed (Boxed Float, a)
//! List<Float>         List<Boxed Float>
//! fun(Float) -> a     fun(Boxed Float) -> a
//! ```
//!
//! The translation commutes with substitution, so generic code and its callers agree on every type
//! without copying data.

use crate::ir::layout::{Form, Layouts};
use crate::ir::{Data, Elements, Kind, Signature, Type, TypeKind, TypeVar};
use rustc_hash::FxHashMap;

pub struct WordTypes {
    layouts: Layouts,
    /// Makes the word type of an integer, a character or an enumeration.
    discrete: fn(Type) -> TypeKind,
    /// Whether the elements of a plain array are left natural.
    spares_plain_arrays: bool,
    variables: FxHashMap<TypeVar, TypeVar>,
    known: FxHashMap<Type, Type>,
    flattened: FxHashMap<Type, Type>,
}

impl WordTypes {
    pub fn new(datas: &[Data], discrete: fn(Type) -> TypeKind) -> Self {
        Self {
            layouts: Layouts::new(datas),
            discrete,
            spares_plain_arrays: false,
            variables: FxHashMap::default(),
            known: FxHashMap::default(),
            flattened: FxHashMap::default(),
        }
    }

    pub fn sparing_plain_arrays(self) -> Self {
        Self {
            spares_plain_arrays: true,
            ..self
        }
    }

    /// The variable that takes this one's place, and ranges over words.
    pub fn variable(&mut self, var: TypeVar) -> TypeVar {
        if var.kind == Kind::WORD {
            return var;
        }
        *self
            .variables
            .entry(var)
            .or_insert_with(|| var.fresh(Kind::WORD))
    }

    /// A type that has been translated already, wholly or in part, may be given too.
    pub fn word(&mut self, ty: Type) -> Type {
        if let Some(known) = self.known.get(&ty) {
            return *known;
        }
        let word = match ty.kind() {
            TypeKind::Boxed(_) | TypeKind::Tagged(_) => ty,
            TypeKind::Variable(var) => self.variable(*var).ty(),
            TypeKind::Int | TypeKind::Char => Type::new((self.discrete)(ty)),
            TypeKind::Float => Type::new(TypeKind::Boxed(ty)),
            TypeKind::Array(element, Elements::Plain) if self.spares_plain_arrays => {
                self.flat(*element).plain_array()
            }
            TypeKind::Function(signature) => {
                let params = signature
                    .params
                    .iter()
                    .map(|param| self.word(*param))
                    .collect();
                function_like(signature, params, self.word(signature.result))
            }
            _ => {
                let inside = ty.map(|child| self.word(child));
                match self.layouts.form(ty) {
                    Some(Form::Enumeration) => Type::new((self.discrete)(inside)),
                    Some(Form::Product) => Type::new(TypeKind::Boxed(inside)),
                    Some(Form::Objects) | None => inside,
                }
            }
        };
        self.known.insert(ty, word);
        word
    }

    /// The word type without the wrapping around it, or around the components of a tuple.
    pub fn flat(&mut self, ty: Type) -> Type {
        if let Some(known) = self.flattened.get(&ty) {
            return *known;
        }
        let flat = if let TypeKind::Tuple(_) = ty.kind() {
            ty.map(|component| self.flat(component))
        } else {
            let word = self.word(ty);
            wrapped(word).unwrap_or(word)
        };
        self.flattened.insert(ty, flat);
        flat
    }
}

/// A function type with these parameters and result, whose quantifiers range over words.
pub fn function_like(signature: &Signature, params: Vec<Type>, result: Type) -> Type {
    let quantifiers = vec![Kind::WORD; signature.quantifiers.len()];
    Type::new(TypeKind::Function(Signature {
        quantifiers,
        params,
        result,
        effect: signature.effect,
    }))
}

/// What is in a box or under a tag.
pub fn wrapped(ty: Type) -> Option<Type> {
    if let TypeKind::Boxed(inner) | TypeKind::Tagged(inner) = ty.kind() {
        Some(*inner)
    } else {
        None
    }
}
