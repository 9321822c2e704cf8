//! Which types go in and out of a `Lazy` at next to no cost.
//!
//! A *narrow* value is at most one word: an immediate, a pointer, or a float, whose box is as small
//! as a box can be. A product is *wide*: out of its `Lazy` it is copied field by field, and going
//! back in costs a large box. A type variable is narrow if every type that reaches it is. That is a
//! fact about the program and not about the strategy, so all six get the same answer. An operator
//! is narrow if all that it gives is.

use super::flow::Flow;
use crate::ir::layout::{Form, Layouts};
use crate::ir::{Callee, Op, Program, Type, TypeKind, TypeVar};
use rustc_hash::FxHashSet;

pub struct Widths<'a> {
    layouts: &'a Layouts,
    /// The parameters of functions and data types that a wide type may reach.
    wide: FxHashSet<TypeVar>,
}

impl<'a> Widths<'a> {
    pub fn of(program: &Program, layouts: &'a Layouts) -> Self {
        let mut flow = Flow::default();
        let mut instantiate = |params: &[TypeVar], args: Option<&[Type]>| {
            for (index, param) in params.iter().enumerate() {
                let Some(arg) = args.map(|args| args[index]) else {
                    flow.mark(*param);
                    continue;
                };
                let (parameters, body) = arg.saturated();
                let body = behind_names(layouts, body);
                match body.as_application() {
                    // The operator gives its argument, which may be anything.
                    Some((head, _)) if parameters.contains(&head) => flow.mark(*param),
                    Some((head, _)) => flow.edge(head, *param),
                    None if is_wide_product(layouts, body) => flow.mark(*param),
                    None => {}
                }
            }
        };
        for lambda in program.lambdas() {
            lambda
                .body
                .each_op(&mut |var, op| match (op, var.ty.kind()) {
                    (Op::Call(Callee::Global(callee), types, _), _) => {
                        instantiate(&program.functions[callee].lambda.type_params, Some(types));
                    }
                    (Op::Construct(..), TypeKind::Data(id, types)) => {
                        instantiate(&program.datas[id.0 as usize].params, Some(types));
                    }
                    // The calls of a closure are not in sight, so they may choose any type.
                    (Op::Lambda(closure), _) => instantiate(&closure.type_params, None),
                    _ => {}
                });
        }
        let wide = flow.solve();
        Self { layouts, wide }
    }

    pub fn is_narrow(&self, ty: Type) -> bool {
        let ty = behind_names(self.layouts, ty);
        match ty.as_application() {
            Some((head, _)) => !self.wide.contains(&head),
            None => !is_wide_product(self.layouts, ty),
        }
    }
}

/// A recursive type that is laid out as its one strict field is as wide as that.
fn behind_names(layouts: &Layouts, mut ty: Type) -> Type {
    while layouts.transparent_field(ty).is_some()
        && let Some(parts) = layouts.parts(ty)
    {
        ty = parts[0];
    }
    ty
}

/// A product of one word counts, since it may widen when its field is made strict.
fn is_wide_product(layouts: &Layouts, ty: Type) -> bool {
    let is_empty = || layouts.of(ty).is_some_and(|layout| layout.slots.is_empty());
    layouts.form(ty) == Some(Form::Product) && !is_empty()
}
