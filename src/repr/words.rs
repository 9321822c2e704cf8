//! The type that a value has when it must be one self-describing word.
//!
//! ```text
//! Int                 Tagged Int, or Boxed Int
//! (Float, a)          Boxed (Boxed Float, a)
//! List<Float>         List<Boxed Float>
//! fun(Float) -> a     fun(Boxed Float) -> a
//! m<Float>            m<Boxed Float>
//! \<t> (t, Float)     \<t: word> Boxed (t, Boxed Float)
//! ```
//!
//! The translation commutes with substitution, so generic code and its callers agree on every type
//! without copying data. An operator gives words, so `m<a>` is one whatever `m` turns out to be.

use crate::ir::layout::{Form, Layouts};
use crate::ir::{Data, Elements, Kind, Signature, Type, TypeKind, TypeVar};
use rustc_hash::FxHashMap;

pub struct WordTypes {
    layouts: Layouts,
    /// Makes the word type of an integer, a character or an enumeration.
    discrete: fn(Type) -> TypeKind,
    /// Whether the elements of a plain array are left natural, and so are the fields whose declared
    /// type is no variable.
    keeps_natural: bool,
    variables: FxHashMap<TypeVar, TypeVar>,
    known: FxHashMap<Type, Type>,
    flattened: FxHashMap<Type, Type>,
}

impl WordTypes {
    pub fn new(datas: &[Data], discrete: fn(Type) -> TypeKind) -> Self {
        Self {
            layouts: Layouts::new(datas),
            discrete,
            keeps_natural: false,
            variables: FxHashMap::default(),
            known: FxHashMap::default(),
            flattened: FxHashMap::default(),
        }
    }

    pub fn keeping_natural(self) -> Self {
        Self {
            keeps_natural: true,
            ..self
        }
    }

    /// The variable that takes this one's place, and ranges over words.
    pub fn variable(&mut self, var: TypeVar) -> TypeVar {
        let kind = over_words(var.kind);
        if var.kind == kind {
            return var;
        }
        *self.variables.entry(var).or_insert_with(|| var.fresh(kind))
    }

    /// A type that has been translated already, wholly or in part, may be given too.
    pub fn word(&mut self, ty: Type) -> Type {
        if let Some(known) = self.known.get(&ty) {
            return *known;
        }
        let word = match ty.kind() {
            TypeKind::Boxed(_) | TypeKind::Tagged(_) => ty,
            TypeKind::Variable(var) => self.variable(*var).ty(),
            TypeKind::Operator(parameter, body) => {
                Type::new(TypeKind::Operator(over_words(*parameter), self.word(*body)))
            }
            TypeKind::Int | TypeKind::Char => Type::new((self.discrete)(ty)),
            TypeKind::Float => Type::new(TypeKind::Boxed(ty)),
            TypeKind::Array(element, Elements::Plain) if self.keeps_natural => {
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
                    Some(Form::Product) if self.only_names_word(ty) => inside,
                    Some(Form::Product) => Type::new(TypeKind::Boxed(inside)),
                    Some(Form::Objects) | None => inside,
                }
            }
        };
        self.known.insert(ty, word);
        word
    }

    /// Whether the type is a transparent one whose field will be a word. It then needs no box.
    fn only_names_word(&self, ty: Type) -> bool {
        let Some(field) = self.layouts.transparent_field(ty) else {
            return false;
        };
        let stays_flat = self.keeps_natural && self.layouts.form(field) == Some(Form::Product);
        !stays_flat || self.only_names_word(field)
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

/// The kind with `word` in place of each `*`.
fn over_words(kind: Kind) -> Kind {
    match kind {
        Kind::Operator(arrow) => Kind::operator(over_words(arrow.0), over_words(arrow.1)),
        Kind::Type | Kind::Laid(_) => Kind::WORD,
    }
}

/// A function type with these parameters and result, whose quantifiers range over words.
pub fn function_like(signature: &Signature, params: Vec<Type>, result: Type) -> Type {
    let quantifiers = signature
        .quantifiers
        .iter()
        .copied()
        .map(over_words)
        .collect();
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
