//! Constant folding: the value of a primitive that its operands decide at compile time.
//!
//! Arithmetic is done by the function that the interpreter uses, so it wraps and rounds alike.
//! There is no algebra on floats, where even `x + 0.0` is not always `x`.

use super::calculations;
use crate::ir::{Atom, Operator, Prim, Type, TypeKind};

/// `ty` is the type of the result.
pub fn fold(prim: Prim, args: &[Atom], ty: Type) -> Option<Atom> {
    match (prim, args) {
        (Prim::Operate(operator), _) => {
            identity(operator, args).or_else(|| compute(operator, args, ty))
        }
        (Prim::Cast, [lazy]) if lazy.ty() == ty => Some(*lazy),
        (Prim::Calculate(calculation), _) => calculations::fold(calculation, args),
        (Prim::Ord, [Atom::Char(value)]) => Some(Atom::Int((*value).into())),
        (Prim::Chr, [Atom::Int(value)]) => {
            let code = u32::try_from(*value).ok()?;
            (code <= char::MAX.into()).then_some(Atom::Char(code))
        }
        (Prim::StringLength, [Atom::String(bytes)]) => Some(Atom::Int(bytes.len() as i64)),
        (Prim::StringByte, [Atom::String(bytes), Atom::Int(index)]) => {
            let byte = bytes.get(*index as usize)?;
            Some(Atom::Int((*byte).into()))
        }
        _ => None,
    }
}

/// The operand that the operation leaves as it is.
fn identity(operator: Operator, args: &[Atom]) -> Option<Atom> {
    match (operator, args) {
        (Operator::Add | Operator::Subtract, [same, Atom::Int(0)])
        | (Operator::Multiply | Operator::Divide, [same, Atom::Int(1)])
        | (Operator::Add, [Atom::Int(0), same])
        | (Operator::Multiply, [Atom::Int(1), same]) => Some(*same),
        _ => None,
    }
}

fn compute(operator: Operator, args: &[Atom], ty: Type) -> Option<Atom> {
    let first = literal_bits(args[0])?;
    let second = match args.get(1) {
        Some(arg) => literal_bits(*arg)?,
        None => 0,
    };
    // Such a division stands behind a test of the divisor, and is never reached.
    if operator.divides() && second == 0 {
        return None;
    }
    let result = operator.apply(first, second);
    Some(match ty.kind() {
        TypeKind::Int => Atom::Int(result as i64),
        TypeKind::Float => Atom::Float(result),
        _ => Atom::bool(result != 0),
    })
}

fn literal_bits(atom: Atom) -> Option<u64> {
    match atom {
        Atom::Int(value) => Some(value as u64),
        Atom::Float(bits) => Some(bits),
        _ => None,
    }
}
