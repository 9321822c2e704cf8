//! The type of each primitive.

use super::Linter;
use super::fault::{Checked, ensure, reject};
use crate::ir::prim::type_of_sort;
use crate::ir::{Atom, Effect, Operator, Prim, Service, Type, TypeKind, data_of, record_fields};
use lazyc_runtime::service::{Behaviour, Value};
use lazyc_runtime::slot::Kind as Slot;

impl Linter<'_> {
    /// Checks all but the type that the operands imply for the result.
    pub(super) fn prim(&mut self, prim: Prim, args: &[Atom], result: Type) -> Checked {
        if matches!(prim, Prim::Service(service) if service.behaviour() == Behaviour::Acts) {
            self.has_effect()?;
        }
        if prim == Prim::Catch {
            self.has_effect()?;
            return self.arguments(&catch_parameters(args, result)?, args);
        }
        let first = args.first().map_or(Type::unit(), |arg| arg.ty());
        let params = self.prim_parameters(prim, first, result)?;
        self.arguments(&params, args)
    }

    /// The parameters, as settled by the first operand and the result.
    fn prim_parameters(&self, prim: Prim, first: Type, result: Type) -> Checked<Vec<Type>> {
        use Operator::{CheckedAdd, CheckedMultiply, CheckedSubtract};
        let int = Type::int();
        let is_record = data_of(&self.program.datas, first).is_some_and(|data| data.mutable);
        Ok(match (prim, first.kind(), result.kind()) {
            (Prim::Operate(CheckedAdd | CheckedSubtract | CheckedMultiply), ..) => {
                reject!("a checked operator belongs to G-code")
            }
            (Prim::Operate(operator), ..) => operator_parameters(operator),
            (Prim::Calculate(calculation), ..) => {
                let sorts = calculation.params().iter().copied();
                sorts.map(type_of_sort).collect()
            }
            (Prim::Service(Service::FillCell), ..) => reject!("filling a cell belongs to G-code"),
            (Prim::Service(service), ..) => service_parameters(service, first),
            (Prim::Ord, ..) => vec![Type::char()],
            (Prim::UnwrapSmall, ..) => vec![Type::new(TypeKind::Tagged(int))],
            (Prim::Chr | Prim::WrapSmall, ..) | (Prim::NewArray, _, TypeKind::Array(..)) => {
                vec![int]
            }
            (Prim::Fence | Prim::Perform, ..) => Vec::new(),
            (Prim::Cast, TypeKind::Lazy(_), TypeKind::Lazy(_)) => vec![first],
            (Prim::Recall, _, TypeKind::Lazy(_)) if is_record => vec![first, result],
            (Prim::StringLength, ..) => vec![Type::string()],
            (Prim::StringByte, ..) => vec![Type::string(), int],
            (Prim::Ready, ..)
            | (Prim::IsReady | Prim::TakeReady, TypeKind::Lazy(_), _)
            | (Prim::ArrayLength, TypeKind::Array(..), _)
            | (Prim::Unwrap { .. }, TypeKind::Boxed(_) | TypeKind::Tagged(_), _)
            | (Prim::Wraps(_), TypeKind::Function(_), _)
            | (Prim::Original, TypeKind::Function(_), TypeKind::Function(_)) => vec![first],
            (Prim::GetElement, TypeKind::Array(..), _) => vec![first, int],
            (Prim::SetElement, TypeKind::Array(element, _), _) => vec![first, int, *element],
            (Prim::GetField(index) | Prim::SetField(index), ..) => {
                ensure!(is_record, "{} is not a mutable record", first);
                let fields = record_fields(&self.program.datas, first);
                let Some(&field) = fields.get(index as usize) else {
                    reject!("{} has no field {}", first, index as usize)
                };
                if prim == Prim::GetField(index) {
                    vec![first]
                } else {
                    vec![first, field]
                }
            }
            (Prim::Same, kind, _) if is_record || matches!(kind, TypeKind::Array(..)) => {
                vec![first, first]
            }
            (Prim::Wrap { .. }, _, TypeKind::Boxed(inner) | TypeKind::Tagged(inner)) => {
                vec![*inner]
            }
            (Prim::Describe, _, TypeKind::Descriptor(ty)) => self
                .layouts
                .dependencies(*ty)
                .iter()
                .map(|unknown| Type::new(TypeKind::Descriptor(*unknown)))
                .collect(),
            _ => reject!("this primitive cannot make {} from {}", result, first),
        })
    }
}

/// The last handler settles the type of what is thrown.
fn catch_parameters(args: &[Atom], result: Type) -> Checked<Vec<Type>> {
    ensure!(result.forced().is_some(), "a catch gives {}", result);
    let handler = args.last().and_then(|handler| handler.ty().signature());
    let thrown = handler.and_then(|handler| handler.params.first()?.forced());
    let action = |params| Type::function(&[], params, result, Effect::Effectful);
    Ok(vec![
        action(Vec::new()),
        action(vec![Type::string().lazy()]),
        action(vec![thrown.unwrap_or(Type::unit()).lazy()]),
    ])
}

fn operator_parameters(operator: Operator) -> Vec<Type> {
    let (operands, _) = operator.signature();
    let ty = |slot: &Slot| match slot {
        Slot::Float => Type::float(),
        _ => Type::int(),
    };
    operands.iter().map(ty).collect()
}

/// An array of characters is taken in any of their representations, so `first` chooses among those.
fn service_parameters(service: Service, first: Type) -> Vec<Type> {
    let char = Type::char();
    let characters = [
        char,
        Type::new(TypeKind::Boxed(char)),
        Type::new(TypeKind::Tagged(char)),
    ]
    .map(Type::array);
    let ty = |value: &Value| match value {
        Value::Int => Type::int(),
        Value::Float => Type::float(),
        Value::Char => char,
        Value::String => Type::string(),
        Value::Array if service == Service::JoinStrings => Type::string().array(),
        Value::Array if characters.contains(&first) => first,
        Value::Array => char.array(),
        Value::Object => first,
    };
    service.params().iter().map(ty).collect()
}
