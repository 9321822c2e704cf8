//! Primitive operations. None can fail, but for a `Catch` whose handler does: whoever emits one
//! has checked its divisor, index or record first.

use super::{Type, TypeKind};
pub use lazyc_runtime::calculation::Calculation;
use lazyc_runtime::calculation::Sort;
pub use lazyc_runtime::service::Service;
use lazyc_runtime::service::{Behaviour, Value};
use lazyc_runtime::slot::Kind as Slot;
pub use lazyc_runtime::slot::{Comparison, Operator};

/// Each is listed with its type. Type variables are settled by the operands and the bound variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Prim {
    /// On `Int` and `Float` as the operator says; comparisons give `Bool`. Never a `Checked` one.
    Operate(Operator),
    /// With the types that its sorts name.
    Calculate(Calculation),
    /// A function of the runtime. One with no result gives `()`. `PackChars` takes an array of
    /// `Char`, `Boxed Char` or `Tagged Char`, and `JoinStrings` an array of `String`.
    Service(Service),
    /// `Char -> Int`
    Ord,
    /// `Int -> Char`, for a code point.
    Chr,
    /// `String -> Int`, in bytes.
    StringLength,
    /// `(String, Int) -> Int`
    StringByte,

    /// `a -> Lazy a`
    Ready,
    /// `Lazy a -> Bool`. True only if forcing would do no work; it may always say false.
    IsReady,
    /// `Lazy a -> a`, after `IsReady` said true.
    TakeReady,
    /// `Lazy a -> Lazy b`, where the two types will turn out to be the same.
    Cast,
    /// `(cell, Lazy a) -> Lazy a`. It gives the second, or one that it was given before with the same
    /// cell. A cell is a mutable record of two fields, which start as constructors without fields.
    Recall,

    /// `(fun() ~> r, fun(Lazy String) ~> r, fun(Lazy e) ~> r) -> r`, for a lazy `r`. It calls the
    /// first. If that fails, it calls the second with the message or the third with the value. All
    /// the values that a program throws have the one type `Lazy e`.
    Catch,
    /// `() -> ()`. It does nothing but count as an effect, so no evaluation is moved across it.
    Fence,
    /// `() -> ()`. It lets the pure function or thunk that holds it have effects, and keeps that
    /// from being run ahead of need or copied as a value.
    Perform,

    /// `Int -> Array a`, for a length that is not negative. An element is written before it is
    /// read.
    NewArray,
    /// `Array a -> Int`
    ArrayLength,
    /// `(Array a, Int) -> a`
    GetElement,
    /// `(Array a, Int, a) -> ()`
    SetElement,
    /// `record -> field`, for a mutable record that has fields.
    GetField(u32),
    /// `(record, field) -> ()`
    SetField(u32),
    /// `(a, a) -> Bool`, for arrays and mutable records.
    Same,

    /// `a -> Boxed a` or `a -> Tagged a`. If `coercion`, it is counted as one.
    Wrap { coercion: bool },
    /// Undoes `Wrap`.
    Unwrap { coercion: bool },
    /// `Int -> Tagged Int`, for an integer that is known to fit in 63 bits. It tests nothing.
    WrapSmall,
    /// `Tagged Int -> Int`, for such an integer.
    UnwrapSmall,
    /// `function -> Bool`: whether it is a lambda whose `wraps` has this key. It may always say
    /// false.
    Wraps(u32),
    /// `function -> function`: the closure that it adapts, after `Wraps` said true.
    Original,
    /// Makes `Descriptor t` from the descriptors of the unknowns that the layout of `t`
    /// depends on, in the order of [`Layouts::dependencies`](super::layout::Layouts::dependencies).
    /// With none, it is static.
    Describe,
}

/// The type of an operand or result of a [`Calculation`].
pub(super) fn type_of_sort(sort: Sort) -> Type {
    match sort {
        Sort::Int => Type::int(),
        Sort::Float => Type::float(),
        Sort::Char => Type::char(),
        Sort::Bool => Type::bool(),
        Sort::Integer => Type::integer(),
        Sort::String => Type::string(),
    }
}

/// What the optimiser may do with an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purity {
    /// Move it, share it, or drop it.
    Total,
    /// Drop it, but keep its place among effects.
    Reads,
    /// Keep it, and its place among effects.
    Acts,
}

impl Prim {
    pub fn purity(self) -> Purity {
        match self {
            Self::Service(service)
                if matches!(service.behaviour(), Behaviour::Acts | Behaviour::Streams) =>
            {
                Purity::Acts
            }
            Self::SetElement | Self::SetField(_) => Purity::Acts,
            Self::Catch | Self::Fence | Self::Perform => Purity::Acts,
            // These two read an array, which may be written later.
            Self::Service(Service::PackChars | Service::JoinStrings) => Purity::Reads,
            Self::NewArray | Self::GetElement | Self::GetField(_) | Self::IsReady => Purity::Reads,
            _ => Purity::Total,
        }
    }

    /// The result type, where it does not depend on the operands.
    pub fn fixed_result(self) -> Option<Type> {
        Some(match self {
            Self::Operate(Operator::Compare(_) | Operator::FloatCompare(_) | Operator::Below)
            | Self::IsReady
            | Self::Same
            | Self::Wraps(_) => Type::bool(),
            Self::Calculate(calculation) => type_of_sort(calculation.result()),
            Self::Operate(operator) if operator.signature().1 == [Slot::Float] => Type::float(),
            Self::Operate(_)
            | Self::Ord
            | Self::UnwrapSmall
            | Self::StringLength
            | Self::StringByte
            | Self::ArrayLength => Type::int(),
            Self::WrapSmall => Type::new(TypeKind::Tagged(Type::int())),
            Self::Chr => Type::char(),
            Self::SetElement | Self::SetField(_) | Self::Fence | Self::Perform => Type::unit(),
            Self::Service(service) => match service.results() {
                [] => Type::unit(),
                [Value::Int] => Type::int(),
                [Value::Float] => Type::float(),
                _ => Type::string(),
            },
            _ => return None,
        })
    }
}
