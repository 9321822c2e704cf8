//! Finds a polymorphic value that is only handed on: an expression in, that value out.
//!
//! ```text
//! go :: (forall a. a -> a) -> Int -> Int
//! go f n = ... go f (n - 1)              is checked as      go (fun<b>() { f<b>() }) (n - 1)
//! ```
//!
//! Inference opens the value and closes it again. Written out like that, each turn would wrap the
//! last turn's closure in another, and a loop would take quadratic time and linear space.
//!
//! **Why it is sound.** A type argument decides nothing that a program does, so it is enough that
//! the two values have one type. Dictionaries do decide, and must be handed on in their order.

use super::{Elaborator, Local};
use crate::front::functional::typed::{Evidence, EvidenceId, Expr, ExprKind, Given};

impl<'a> Elaborator<'a> {
    /// The value that `expr` only gives its own types and dictionaries to, if that is all it does.
    pub fn forwarded(&mut self, expr: &'a Expr) -> Option<&'a Expr> {
        let mut inner = match &expr.kind {
            ExprKind::Generalise(_, body) => body,
            ExprKind::Assume(..) => expr,
            _ => return None,
        };
        let mut has_givens = false;
        if let ExprKind::Assume(givens, body) = &inner.kind {
            let ExprKind::Supply(supplied, evidence) = &body.kind else {
                return None;
            };
            let mut pairs = evidence.iter().zip(givens);
            if evidence.len() != givens.len() || !pairs.all(|(id, given)| self.is_given(*id, given))
            {
                return None;
            }
            inner = supplied;
            has_givens = true;
        }
        if let ExprKind::Generalise(..) = expr.kind {
            let ExprKind::Instantiate(polymorphic, _) = &inner.kind else {
                return None;
            };
            inner = polymorphic;
        }
        // An overloaded definition or a method is no value until it has its dictionaries, and a
        // larger expression might use them itself.
        if has_givens && !self.is_local_value(inner) {
            return None;
        }
        (self.types.translate(inner.ty) == self.types.translate(expr.ty)).then_some(inner)
    }

    fn is_local_value(&self, expr: &Expr) -> bool {
        let ExprKind::Variable(binder, _) = &expr.kind else {
            return false;
        };
        matches!(self.locals.get(binder), Some(Local::Value(_)))
    }

    fn is_given(&self, evidence: EvidenceId, given: &Given) -> bool {
        match self.program.evidence(evidence) {
            Evidence::Same(other) => self.is_given(*other, given),
            found => matches!(found, Evidence::Given(id) if *id == given.id),
        }
    }
}
