//! Recognises the thunks that only select a lazy field of a lazy product.
//!
//! ```text
//! delay a {
//!   let pair = force lazy
//!   let (x, y) = pair           =>      a selector of pointer word 1 of `lazy`
//!   return force y
//! }
//! ```
//!
//! The collector does such a selection itself once the product is evaluated, so that the thunk does
//! not keep the other fields alive. It has no descriptors and does not test constructors, so the
//! evaluated product must be one object, of one known layout.

use crate::ir::layout::{Form, Layouts};
use crate::ir::{Atom, Block, End, Op, Prim, Statement, Type, TypeKind, Var};

pub struct Selection {
    /// The lazy product.
    pub product: Atom,
    /// The field's place among the product's pointers.
    pub index: u16,
}

/// What a thunk with this body selects, if that is all that it does.
pub fn selection(layouts: &Layouts, body: &Block) -> Option<Selection> {
    let (lazy, product, is_boxed) = forced_product(&body.statements)?;
    let End::Case(case) = &body.end else {
        return None;
    };
    let [arm] = &case.arms[..] else {
        return None;
    };
    if case.default.is_some() || case.scrutinee != product.into() {
        return None;
    }
    let Some(Op::Force(selected)) = arm.body.tail() else {
        return None;
    };
    if arm.body.statements.len() != 1 {
        return None;
    }

    let mut index = None;
    let mut pointers = 0;
    let mut words = 0;
    for field in &arm.fields {
        let layout = layouts.of(field.ty)?;
        if *selected == (*field).into() {
            index = Some(pointers as u16);
        }
        pointers += layout.pointers();
        words += layout.slots.len();
    }
    if !is_one_object(layouts, product.ty, words, is_boxed) {
        return None;
    }
    Some(Selection {
        product: lazy,
        index: index?,
    })
}

/// If the statements only force a value, and perhaps take it out of a `Boxed`: the lazy value, the
/// result, and whether there was a `Boxed`.
fn forced_product(statements: &[Statement]) -> Option<(Atom, Var, bool)> {
    let [Statement::Let(forced, Op::Force(lazy)), rest @ ..] = statements else {
        return None;
    };
    match rest {
        [] => Some((*lazy, *forced, false)),
        [Statement::Let(product, Op::Prim(Prim::Unwrap { .. }, args))]
            if args[..] == [(*forced).into()] && matches!(forced.ty.kind(), TypeKind::Boxed(_)) =>
        {
            Some((*lazy, *product, true))
        }
        _ => None,
    }
}

/// Whether the evaluated word always points straight to the fields, which take so many words.
fn is_one_object(layouts: &Layouts, ty: Type, words: usize, is_boxed: bool) -> bool {
    match layouts.form(ty) {
        Some(Form::Objects) => {
            let family = layouts.family(ty);
            family.with_fields == 1 && family.nullary == 0
        }
        // A product that is too large to flatten is an object already, and a `Boxed` of it is a
        // second one around that.
        Some(_) if is_boxed => layouts
            .of(ty)
            .is_some_and(|layout| layout.slots.len() == words),
        Some(_) => true,
        None => false,
    }
}
