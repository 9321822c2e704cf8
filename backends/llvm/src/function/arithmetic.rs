//! The operators on raw values. Each gives just what [`Operator::apply`] does, for every operand.

use super::Translator;
use crate::code::Built;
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
        use Operator::*;
        let operands = self.values(operands);
        let (code, build) = (&self.code, &self.code.builder);
        let int = |index: usize| -> IntValue { operands[index].into_int_value() };
        let float = |index: usize| -> FloatValue { operands[index].into_float_value() };
        let count = || code.mask(int(1), u64::from(u64::BITS - 1));
        let (word, double) = (self.type_of(Kind::Int), self.type_of(Kind::Float));
        let intrinsic = |name, types: &[_]| {
            let arguments: Vec<_> = operands.iter().map(|&operand| operand.into()).collect();
            code.call(self.symbols.intrinsic(name, types), &arguments)
        };
        let values: Vec<BasicValueEnum> = match operator {
            Add => vec![code.add(int(0), int(1)).into()],
            Subtract => vec![build.build_int_sub(int(0), int(1), "").built().into()],
            Multiply => vec![build.build_int_mul(int(0), int(1), "").built().into()],
            Divide | Remainder => vec![self.divide(int(0), int(1), operator == Remainder)],
            And => vec![build.build_and(int(0), int(1), "").built().into()],
            Or => vec![build.build_or(int(0), int(1), "").built().into()],
            Xor => vec![build.build_xor(int(0), int(1), "").built().into()],
            ShiftLeft => vec![build.build_left_shift(int(0), count(), "").built().into()],
            ShiftRight => vec![
                build
                    .build_right_shift(int(0), count(), true, "")
                    .built()
                    .into(),
            ],
            Compare(comparison) => vec![
                code.compare(predicates(comparison).0, int(0), int(1))
                    .into(),
            ],
            Below => vec![code.compare(IntPredicate::ULT, int(0), int(1)).into()],
            CheckedAdd => intrinsic("llvm.sadd.with.overflow", &[word]),
            CheckedSubtract => intrinsic("llvm.ssub.with.overflow", &[word]),
            CheckedMultiply => intrinsic("llvm.smul.with.overflow", &[word]),
            FloatAdd => vec![build.build_float_add(float(0), float(1), "").built().into()],
            FloatSubtract => vec![build.build_float_sub(float(0), float(1), "").built().into()],
            FloatMultiply => vec![build.build_float_mul(float(0), float(1), "").built().into()],
            FloatDivide => vec![build.build_float_div(float(0), float(1), "").built().into()],
            FloatNegate => vec![build.build_float_neg(float(0), "").built().into()],
            SquareRoot => intrinsic("llvm.sqrt", &[double]),
            FloatCompare(comparison) => {
                vec![
                    build
                        .build_float_compare(predicates(comparison).1, float(0), float(1), "")
                        .built()
                        .into(),
                ]
            }
            ToFloat => vec![
                build
                    .build_signed_int_to_float(int(0), code.context.f64_type(), "")
                    .built()
                    .into(),
            ],
            Truncate => intrinsic("llvm.fptosi.sat", &[word, double]),
        };
        results
            .iter()
            .zip(values)
            .for_each(|(&result, value)| self.define(result, value));
    }

    /// The machine's division traps when the least integer is divided by -1, so that divisor is dealt with apart.
    fn divide(
        &self,
        dividend: IntValue<'c>,
        divisor: IntValue<'c>,
        remainder: bool,
    ) -> BasicValueEnum<'c> {
        let (code, build) = (&self.code, &self.code.builder);
        let by_minus_one = if remainder {
            code.int(0)
        } else {
            build.build_int_neg(dividend, "").built()
        };
        let is_usual = code.compare(IntPredicate::NE, divisor, code.int(u64::MAX));
        let (start, after) = (
            code.here(),
            code.when(is_usual, Some(crate::code::Odds::NEARLY_ALWAYS)),
        );
        let usual = match remainder {
            true => build.build_int_signed_rem(dividend, divisor, ""),
            false => build.build_int_signed_div(dividend, divisor, ""),
        };
        let incoming = [
            (usual.built().into(), code.here()),
            (by_minus_one.into(), start),
        ];
        code.rejoin(after);
        code.merge(&incoming)
    }
}
