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
        let values = match operator {
            Operator::CheckedAdd => intrinsic("llvm.sadd.with.overflow", &[word]),
            Operator::CheckedSubtract => intrinsic("llvm.ssub.with.overflow", &[word]),
            Operator::CheckedMultiply => intrinsic("llvm.smul.with.overflow", &[word]),
            Operator::SquareRoot => intrinsic("llvm.sqrt", &[float]),
            Operator::Truncate => intrinsic("llvm.fptosi.sat", &[word, float]),
            Operator::FloatAbsolute => intrinsic("llvm.fabs", &[float]),
            Operator::Math(function, precision) => {
                let arguments: Vec<_> = operands.iter().map(|&operand| operand.into()).collect();
                let bridge = self.symbols.math(function, precision);
                self.code.call(bridge, &arguments)
            }
            _ if let [BasicValueEnum::FloatValue(only)] = operands[..] => {
                vec![self.on_one_float(operator, only)]
            }
            _ if let [BasicValueEnum::IntValue(only)] = operands[..] => {
                vec![self.on_one_integer(operator, only)]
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

    pub fn on_one_integer(&self, operator: Operator, a: IntValue<'c>) -> BasicValueEnum<'c> {
        let (context, build) = (self.code.context, &self.code.builder);
        let (single, double) = (context.f32_type(), context.f64_type());
        let widen =
            |narrow: FloatValue<'c>| build.build_float_ext(narrow, double, "").built().into();
        let counter = |name| self.symbols.intrinsic(name, &[self.code.word.into()]);
        // The second argument says that zero is a proper operand.
        let or_zero = [a.into(), context.bool_type().const_zero().into()];
        match operator {
            Operator::CountOnes => self.code.call(counter("llvm.ctpop"), &[a.into()])[0],
            Operator::LeadingZeros => self.code.call(counter("llvm.ctlz"), &or_zero)[0],
            Operator::TrailingZeros => self.code.call(counter("llvm.cttz"), &or_zero)[0],
            Operator::ToFloat => build
                .build_signed_int_to_float(a, double, "")
                .built()
                .into(),
            Operator::ToSingle => widen(build.build_signed_int_to_float(a, single, "").built()),
            Operator::UnsignedToFloat => {
                let converted = build.build_unsigned_int_to_float(a, double, "");
                converted.built().into()
            }
            Operator::FloatFromBits => build.build_bit_cast(a, double, "").built(),
            Operator::SingleFromBits => {
                let bits = build.build_int_truncate(a, context.i32_type(), "").built();
                let narrow = build.build_bit_cast(bits, single, "").built();
                widen(narrow.into_float_value())
            }
            _ => unreachable!("{operator:?} does not take one integer"),
        }
    }

    fn on_one_float(&self, operator: Operator, a: FloatValue<'c>) -> BasicValueEnum<'c> {
        let (context, build) = (self.code.context, &self.code.builder);
        let narrow = || build.build_float_trunc(a, context.f32_type(), "").built();
        match operator {
            Operator::FloatNegate => build.build_float_neg(a, "").built().into(),
            Operator::RoundToSingle => {
                let widened = build.build_float_ext(narrow(), context.f64_type(), "");
                widened.built().into()
            }
            Operator::FloatBits => self.code.as_word(a).into(),
            Operator::SingleBits => {
                let bits = build.build_bit_cast(narrow(), context.i32_type(), "");
                self.code.as_word(bits.built()).into()
            }
            _ => unreachable!("{operator:?} does not take one float"),
        }
    }

    pub fn on_two_integers(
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
            Operator::Divide | Operator::Remainder | Operator::FloorDivide | Operator::Modulo => {
                return self.divide(operator, a, b);
            }
            Operator::UnsignedDivide => build.build_int_unsigned_div(a, b, ""),
            Operator::UnsignedRemainder => build.build_int_unsigned_rem(a, b, ""),
            Operator::And => build.build_and(a, b, ""),
            Operator::Or => build.build_or(a, b, ""),
            Operator::Xor => build.build_xor(a, b, ""),
            Operator::ShiftLeft => build.build_left_shift(a, count(), ""),
            Operator::ShiftRight => build.build_right_shift(a, count(), true, ""),
            Operator::ShiftRightUnsigned => build.build_right_shift(a, count(), false, ""),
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
        let by_minus_one = match operator {
            Operator::Remainder | Operator::Modulo => code.int(0),
            _ => code.builder.build_int_neg(dividend, "").built(),
        };
        let is_usual = code.compare(IntPredicate::NE, divisor, code.int(u64::MAX));
        let start = code.here();
        let after = code.when(is_usual, Some(Odds::NEARLY_ALWAYS));
        let usual = self.divide_safely(operator, dividend, divisor);
        let incoming = [(usual.into(), code.here()), (by_minus_one.into(), start)];
        code.rejoin(after);
        code.merge(&incoming).into_int_value()
    }

    /// One of the four divisions with signs, by a divisor that is neither 0 nor -1.
    pub fn divide_safely(
        &self,
        operator: Operator,
        dividend: IntValue<'c>,
        divisor: IntValue<'c>,
    ) -> IntValue<'c> {
        let (code, build) = (&self.code, &self.code.builder);
        let operate = |operator, a, b| self.on_two_integers(operator, a, b);
        let quotient = || build.build_int_signed_div(dividend, divisor, "").built();
        let remainder = || build.build_int_signed_rem(dividend, divisor, "").built();
        // All ones if the machine's division has rounded up, and otherwise zero.
        let correction = || {
            let remainder = remainder();
            let is_inexact = code.compare(IntPredicate::NE, remainder, code.int(0));
            let signs = operate(Operator::Xor, remainder, divisor);
            let signs_differ = code.compare(IntPredicate::SLT, signs, code.int(0));
            let has_rounded_up = operate(Operator::And, is_inexact, signs_differ);
            build
                .build_int_s_extend(has_rounded_up, code.word, "")
                .built()
        };
        // LLVM does not see through the correction, so it would miss the shift and the mask.
        let power_of_two = divisor
            .get_sign_extended_constant()
            .filter(|constant| constant.count_ones() == 1 && *constant > 0);
        match (operator, power_of_two) {
            (Operator::Divide, _) => quotient(),
            (Operator::Remainder, _) => remainder(),
            (Operator::FloorDivide, Some(power)) => operate(
                Operator::ShiftRight,
                dividend,
                code.int(power.ilog2().into()),
            ),
            (Operator::FloorDivide, None) => code.add(quotient(), correction()),
            (Operator::Modulo, Some(power)) => code.mask(dividend, power as u64 - 1),
            (Operator::Modulo, None) => {
                code.add(remainder(), operate(Operator::And, divisor, correction()))
            }
            _ => unreachable!("{operator:?} is no division with signs"),
        }
    }
}
