//! The type that an operation's operands imply. The text form leaves such a type out, and the lint
//! insists on it.

use super::{Atom, Callee, Data, Global, Op, Prim, Program, Type, TypeKind, record_fields};
use rustc_hash::FxHashMap;

/// The type of each top-level function, as if it were a closure.
pub type GlobalTypes = FxHashMap<Global, Type>;

pub fn global_types(program: &Program) -> GlobalTypes {
    program
        .functions
        .iter()
        .map(|(global, function)| (*global, function.lambda.ty()))
        .collect()
}

/// `None` where only the bound variable says what is made, and for some ill-typed operations.
pub fn implied_type(op: &Op, datas: &[Data], globals: &GlobalTypes) -> Option<Type> {
    match op {
        Op::Prim(prim, args) => match prim.fixed_result() {
            Some(ty) => Some(ty),
            None => implied_by_operand(*prim, *args.first()?, datas),
        },
        Op::Call(Callee::Global(global), types, _) => {
            Some(globals.get(global)?.signature()?.open(types).1)
        }
        Op::Call(Callee::Closure(closure), types, _) => {
            Some(closure.ty().signature()?.open(types).1)
        }
        Op::Lambda(lambda) => Some(lambda.ty()),
        Op::Force(lazy) => lazy.ty().forced(),
        Op::Construct(..) | Op::Delay(_) => None,
    }
}

fn implied_by_operand(prim: Prim, operand: Atom, datas: &[Data]) -> Option<Type> {
    let ty = operand.ty();
    match (prim, ty.kind()) {
        (Prim::Ready, _) => Some(ty.lazy()),
        (Prim::Catch, TypeKind::Function(action)) => Some(action.result),
        (Prim::GetField(index), _) => record_fields(datas, ty).get(index as usize).copied(),
        (Prim::TakeReady, TypeKind::Lazy(inner))
        | (Prim::GetElement, TypeKind::Array(inner, _))
        | (Prim::Unwrap { .. }, TypeKind::Boxed(inner) | TypeKind::Tagged(inner)) => Some(*inner),
        _ => None,
    }
}
