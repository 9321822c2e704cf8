//! What each primitive means.

use super::value::Value;
use super::{Environment, Machine, Outcome};
use crate::ir::Prim;

impl<'a> Machine<'a, '_> {
    pub(super) fn prim(&mut self, prim: Prim, args: &[Value<'a>]) -> Outcome<Value<'a>> {
        Ok(match prim {
            Prim::Operate(operator) => {
                let second = args.get(1).map_or(0, |second| second.word());
                Value::Word(operator.apply(args[0].word(), second))
            }
            Prim::Calculate(calculation) => return self.calculate(calculation, args),
            Prim::Service(service) => return self.service(service, args),
            Prim::Ord | Prim::Chr | Prim::Ready | Prim::Wrap { .. } | Prim::Unwrap { .. } => {
                args[0]
            }
            // The top bit is lost, as it is in compiled code.
            Prim::WrapSmall | Prim::UnwrapSmall => Value::int(args[0].key() << 1 >> 1),
            Prim::StringLength => Value::int(args[0].bytes().len() as i64),
            Prim::StringByte => Value::int(args[0].bytes()[args[1].index()].into()),
            Prim::Cast => args[0],
            Prim::Recall => args[1],
            Prim::Catch => return self.catch(args[0], args[1], args[2]),
            Prim::Fence | Prim::Perform => Value::UNIT,
            Prim::IsReady => Value::bool(args[0].ready().is_some()),
            Prim::TakeReady => args[0].ready().expect("the value is ready"),
            Prim::NewArray => {
                self.make_room(args[0].index().saturating_mul(size_of::<Value>()))?;
                self.object(0, std::iter::repeat_n(Value::UNIT, args[0].index()))
            }
            Prim::ArrayLength => Value::int(args[0].fields().len() as i64),
            Prim::GetElement => args[0].fields()[args[1].index()].get(),
            Prim::GetField(index) => args[0].fields()[index as usize].get(),
            Prim::SetElement => write(args[0], args[1].index(), args[2]),
            Prim::SetField(index) => write(args[0], index as usize, args[1]),
            Prim::Same => Value::bool(match (args[0], args[1]) {
                (Value::Object(a), Value::Object(b)) => std::ptr::eq(a, b),
                (Value::Word(a), Value::Word(b)) => a == b,
                _ => false,
            }),
            Prim::Wraps(key) => {
                let mark = args[0].closure().lambda.wraps;
                Value::bool(mark.is_some_and(|(own, _)| own == key))
            }
            Prim::Original => {
                let closure = args[0].closure();
                let (_, original) = closure.lambda.wraps.expect("the closure is a wrapper");
                let env: Environment = closure.captured.get().iter().copied().collect();
                self.atom(original, &env)
            }
            Prim::Describe => Value::UNIT,
        })
    }
}

fn write<'a>(object: Value<'a>, index: usize, value: Value<'a>) -> Value<'a> {
    object.fields()[index].set(value);
    Value::UNIT
}
