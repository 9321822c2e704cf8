//! Recognises code that only selects a lazy field of a lazy product:
//!
//! ```text
//! let pair = force p
//! let (_, second) = pair
//! return force second
//! ```
//!
//! The collector replaces such a thunk by the field once the product is evaluated, so that it does
//! not keep the other fields alive. Passes take care not to hide one from it.

use crate::ir::{Atom, Block, Callee, End, Op, Statement, Type, TypeKind, Uses, Var};

/// Whether the operation is a thunk that selects, or that may turn out to once a call is inlined.
pub fn is_selection(op: &Op) -> bool {
    let Op::Delay(body) = op else { return false };
    match (&body.statements[..], &body.end) {
        ([Statement::Let(_, Op::Call(Callee::Global(_), _, args))], End::Return(_)) => {
            matches!(args[..], [arg] if is_lazy_tuple(arg.ty()))
        }
        // A strategy may have put an unwrapping between the force and the case.
        ([Statement::Let(_, Op::Force(_)), unwrapping @ ..], End::Case(case)) => {
            match (&case.arms[..], &case.default) {
                ([arm], None) => {
                    unwrapping.len() <= 1
                        && arm.body.statements.len() == 1
                        && matches!(arm.body.tail(), Some(Op::Force(_)))
                }
                _ => false,
            }
        }
        _ => false,
    }
}

fn is_lazy_tuple(ty: Type) -> bool {
    matches!(ty.forced().map(Type::kind), Some(TypeKind::Tuple(_)))
}

/// The end of a block that forces a product, takes it apart, and at once forces one field.
pub struct Selection<'a> {
    pub lazy: Var,
    product: Var,
    fields: &'a [Var],
    /// Of the field that is forced.
    pub index: usize,
    /// It starts by forcing that field.
    pub rest: &'a Block,
}

impl<'a> Selection<'a> {
    pub fn ending(block: &'a Block) -> Option<Self> {
        let Statement::Let(product, Op::Force(Atom::Var(lazy))) = block.statements.last()? else {
            return None;
        };
        let End::Case(case) = &block.end else {
            return None;
        };
        let ([arm], None) = (&case.arms[..], &case.default) else {
            return None;
        };
        let Statement::Let(_, Op::Force(Atom::Var(field))) = arm.body.statements.first()? else {
            return None;
        };
        if case.scrutinee != Atom::Var(*product) {
            return None;
        }
        Some(Self {
            lazy: *lazy,
            product: *product,
            fields: &arm.fields,
            index: arm.fields.iter().position(|found| found == field)?,
            rest: &arm.body,
        })
    }

    /// Whether that force is the only use of the product and its fields.
    pub fn reads_nothing_else(&self, uses: &Uses) -> bool {
        let field_uses: u32 = self.fields.iter().map(|field| uses.of(*field)).sum();
        uses.of(self.product) == 1 && field_uses == 1
    }

    /// The selection, if the block does nothing else.
    pub fn whole(block: &'a Block) -> Option<Self> {
        let selection = Self::ending(block)?;
        let only_selects = block.statements.len() == 1
            && selection.rest.statements.len() == 1
            && selection.rest.tail().is_some();
        only_selects.then_some(selection)
    }
}
