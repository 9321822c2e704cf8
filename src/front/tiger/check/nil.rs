//! Where `nil` gets its type.
//!
//! In Poly-Tiger it has a type of its own until it meets a record type, which is then written into
//! the term. In ImplicitPoly-Tiger it has a variable that must become a record, and all of this
//! comes down to unification.

use super::Checker;
use crate::front::diagnostic::Diagnostic;
use crate::front::source::Span;
use crate::front::tiger::library::{NIL, OPEN_TUPLE, TUPLE};
use crate::front::tiger::typed::{Kind, Term};
use crate::front::types::{Mismatch, Shape, Type};

pub fn untyped_nil(span: Span) -> Diagnostic {
    Diagnostic::error("`nil` needs a known record type", span)
        .label("nothing says which record this stands for")
}

impl Checker<'_> {
    /// Whether the type is that of `nil`, or of a tuple that holds it.
    fn is_open(&self, ty: Type) -> bool {
        matches!(self.types.shape(ty), Shape::Apply(NIL | OPEN_TUPLE, _))
    }

    pub(super) fn tuple(&mut self, components: &[Type]) -> Type {
        let is_open = components.iter().any(|&component| self.is_open(component));
        self.types
            .apply(if is_open { OPEN_TUPLE } else { TUPLE }, components)
    }

    /// The type that values of both types have.
    pub(super) fn common(&mut self, expected: Type, found: Type) -> Result<Type, Mismatch> {
        match (self.types.shape(expected), self.types.shape(found)) {
            (Shape::Apply(NIL, _), _) if self.is_record(found) => Ok(found),
            (_, Shape::Apply(NIL, _)) if self.is_record(expected) => Ok(expected),
            (Shape::Apply(TUPLE | OPEN_TUPLE, lefts), Shape::Apply(TUPLE | OPEN_TUPLE, rights))
                if lefts.len() == rights.len()
                    && (self.is_open(expected) || self.is_open(found)) =>
            {
                let pairs = lefts.clone().into_iter().zip(rights.clone());
                let components = pairs
                    .map(|(left, right)| self.common(left, right))
                    .collect::<Result<Vec<_>, _>>()?;
                Ok(self.tuple(&components))
            }
            (_, Shape::Error) => Ok(found),
            _ => self.types.unify(expected, found).map(|()| expected),
        }
    }

    /// Hands `ty` down to each `nil` that the term may yield.
    pub(super) fn give_type(&self, term: &mut Term, ty: Type) {
        if !self.is_open(term.ty) || self.types.arguments_of(ty, NIL).is_some() {
            return;
        }
        term.ty = ty;
        match &mut term.kind {
            Kind::Let(_, body) => self.give_type(body, ty),
            Kind::Sequence(items) => {
                if let Some(last) = items.last_mut() {
                    self.give_type(last, ty);
                }
            }
            Kind::If {
                then,
                otherwise: Some(otherwise),
                ..
            } => {
                self.give_type(then, ty);
                self.give_type(otherwise, ty);
            }
            Kind::Tuple(components) => {
                for (term, ty) in components.iter_mut().zip(self.types.children(ty)) {
                    self.give_type(term, ty);
                }
            }
            _ => {}
        }
    }

    /// The type of a term that stands where no type is expected.
    pub(super) fn known(&mut self, term: &Term, hint: Option<&str>) -> Type {
        let is_bare = self.is_implicit && matches!(term.last().kind, Kind::Nil);
        if !is_bare && !self.is_open(term.ty) {
            return term.ty;
        }
        if is_bare {
            _ = self.types.unify(term.ty, Type::ERROR);
        }
        self.fail(
            hint.into_iter()
                .fold(untyped_nil(term.last().span), Diagnostic::hint),
        )
    }
}
