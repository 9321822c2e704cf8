//! The operators on raw values. Each gives just what [`Operator::apply`] does, for every operand.

use super::Translator;
use crate::code::{Built, Odds};
use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValueEnum, FloatValue, IntValue};
use inkwell::{FloatPredicate, IntPredicate};
use lazyc_gcode::ssa::Value;
use lazyc_gcode::{Comparison, Kind, Operator};

const fn predicates(comparison: Comparison) -> (IntPredicate, FloatPredicate) {
    match comparison {
        Comparison::Equal => (IntPredicate::EQ, FloatPredicate::OEQ),
        Comparison::NotEqual => (IntPredicate::NE, FloatPredicate::UNE),
        Comparison::Less => (IntPredicate::SLT, FloatPredicate::OLT),
        Comparison::LessOrEqual => (IntPredicate::SLE, FloatPredicate::OLE),
        Comparison::Greater => (IntPredicate::SGT, FloatPredicate::OGT),
        Comparison::GreaterOrEqual => (IntPredicate::SGE, FloatPredicate::OGE),
    }
}

impl<'c> Translator<'_, 'c> {
    pub fn operate(&mut self, operator: Operator, operands: &[Value], results: &[Value]) {
        let operands = self.values(operands);
        let word = self.type_of(Kind::Int);
        let float = self.type_of(Kind::Float);
        let intrinsic = |name, types: &[BasicTypeEnum<'c>]| {
            let arguments: Vec<_> = operands.iter().map(|&operand| operand.into()).collect();
            self.code
                .call(self.symbols.intrinsic(name, types), &arguments)
        };
        let build = &self.code.builder;
        let values = match operator {
            Operator::CheckedAdd => intrinsic("llvm.sadd.with.overflow", &[word]),
            Operator::CheckedSubtract => intrinsic("llvm.ssub.with.overflow", &[word]),
            Operator::CheckedMultiply => intrinsic("llvm.smul.with.overflow", &[word]),
            Operator::SquareRoot => intrinsic("llvm.sqrt", &[float]),
            Operator::Truncate => intrinsic("llvm.fptosi.sat", &[word, float]),
            Operator::FloatNegate => vec![
                build
                    .build_float_neg(operands[0].into_float_value(), "")
                    .built()
                    .into(),
            ],
            Operator::ToFloat => {
                let integer = operands[0].into_int_value();
                let converted =
                    build.build_signed_int_to_float(integer, float.into_float_type(), "");
                vec![converted.built().into()]
            }
            _ if operands[0].is_float_value() => {
                let [a, b] = [0, 1].map(|index| operands[index].into_float_value());
                vec![self.on_two_floats(operator, a, b)]
            }
            _ => {
                let [a, b] = [0, 1].map(|index| operands[index].into_int_value());
                vec![self.on_two_integers(operator, a, b).into()]
            }
        };
        for (&result, value) in results.iter().zip(values) {
            self.define(result, value);
        }
    }

    fn on_two_integers(
        &self,
        operator: Operator,
        a: IntValue<'c>,
        b: IntValue<'c>,
    ) -> IntValue<'c> {
        let build = &self.code.builder;
        // In LLVM, a shift by the width of a word or more has no defined result.
        let count = || self.code.mask(b, u64::from(u64::BITS - 1));
        let result = match operator {
            Operator::Add => build.build_int_add(a, b, ""),
            Operator::Subtract => build.build_int_sub(a, b, ""),
            Operator::Multiply => build.build_int_mul(a, b, ""),
            Operator::Divide | Operator::Remainder => return self.divide(operator, a, b),
            Operator::And => build.build_and(a, b, ""),
            Operator::Or => build.build_or(a, b, ""),
            Operator::Xor => build.build_xor(a, b, ""),
            Operator::ShiftLeft => build.build_left_shift(a, count(), ""),
            Operator::ShiftRight => build.build_right_shift(a, count(), true, ""),
            Operator::Compare(comparison) => {
                build.build_int_compare(predicates(comparison).0, a, b, "")
            }
            Operator::Below => build.build_int_compare(IntPredicate::ULT, a, b, ""),
            _ => unreachable!("{operator:?} does not make one result of two integers"),
        };
        result.built()
    }

    fn on_two_floats(
        &self,
        operator: Operator,
        a: FloatValue<'c>,
        b: FloatValue<'c>,
    ) -> BasicValueEnum<'c> {
        let build = &self.code.builder;
        let result = match operator {
            Operator::FloatAdd => build.build_float_add(a, b, ""),
            Operator::FloatSubtract => build.build_float_sub(a, b, ""),
            Operator::FloatMultiply => build.build_float_mul(a, b, ""),
            Operator::FloatDivide => build.build_float_div(a, b, ""),
            Operator::FloatCompare(comparison) => {
                let (_, predicate) = predicates(comparison);
                return build
                    .build_float_compare(predicate, a, b, "")
                    .built()
                    .into();
            }
            _ => unreachable!("{operator:?} does not take two floats"),
        };
        result.built().into()
    }

    /// The machine's division traps when the least integer is divided by -1, so that divisor is
    /// dealt with apart.
    fn divide(
        &self,
        operator: Operator,
        dividend: IntValue<'c>,
        divisor: IntValue<'c>,
    ) -> IntValue<'c> {
        let code = &self.code;
        let build = &code.builder;
        let is_remainder = operator == Operator::Remainder;
        let by_minus_one = if is_remainder {
            code.int(0)
        } else {
            build.build_int_neg(dividend, "").built()
        };
        let is_usual = code.compare(IntPredicate::NE, divisor, code.int(u64::MAX));
        let start = code.here();
        let after = code.when(is_usual, Some(Odds::NEARLY_ALWAYS));
        let usual = if is_remainder {
            build.build_int_signed_rem(dividend, divisor, "")
        } else {
            build.build_int_signed_div(dividend, divisor, "")
        };
        let incoming = [
            (usual.built().into(), code.here()),
            (by_minus_one.into(), start),
        ];
        code.rejoin(after);
        code.merge(&incoming).into_int_value()
    }
}
