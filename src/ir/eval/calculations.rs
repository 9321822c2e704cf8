//! Calculations on the evaluator's values. An integer is held as its bytes in two's complement,
//! whatever its size, so nothing here depends on how the back ends hold one.

use super::value::Value;
use super::{HEAP_BYTES, Machine, Outcome, fail};
use crate::ir::Calculation;
use lazyc_runtime::calculation::{Answer, Integer, Operand, Refusal, Sort};

impl<'a> Machine<'a, '_> {
    pub(super) fn calculate(
        &self,
        calculation: Calculation,
        args: &[Value<'a>],
    ) -> Outcome<Value<'a>> {
        let mut integers = [Integer::ZERO, Integer::ZERO];
        let mut operands = [Operand::Bits(0); 2];
        for (index, (sort, integer)) in calculation.params().iter().zip(&mut integers).enumerate() {
            operands[index] = match sort {
                Sort::Integer => {
                    *integer = Integer::from_le_bytes(args[index].bytes());
                    Operand::Integer(integer)
                }
                Sort::String => Operand::String(args[index].bytes()),
                _ => Operand::Bits(args[index].word()),
            };
        }
        let bytes = match calculation.apply(operands[0], operands[1], HEAP_BYTES) {
            Ok(Answer::Bits(bits)) => return Ok(Value::Word(bits)),
            Ok(Answer::Integer(integer)) => bytes_of(&integer),
            Ok(Answer::String(text)) => text.into_bytes(),
            Err(Refusal::TooLarge) => return fail("the heap is exhausted by a huge integer"),
            Err(Refusal::ZeroDivisor) => panic!("a divisor is checked before it is used"),
        };
        self.make_room(bytes.len())?;
        Ok(Value::String(self.heap.alloc_slice_copy(&bytes)))
    }

    pub(super) fn integer(&self, integer: &Integer) -> Value<'a> {
        Value::String(self.heap.alloc_slice_copy(&bytes_of(integer)))
    }
}

/// A last byte that holds only the sign says what it is, however many bytes come before.
fn bytes_of(integer: &Integer) -> Vec<u8> {
    let mut bytes = integer.to_le_bytes().into_vec();
    bytes.push(if *integer < Integer::ZERO { 0xFF } else { 0 });
    bytes
}
