//! Calculations. The common ones on integers are done in line while those are immediates, and by
//! the runtime otherwise:
//!
//! ```text
//! if a & b & 1 == 0 goto large        the word of n is 2n + 1
//! sum = a + (b - 1)
//! if it overflowed goto large
//! ```
//!
//! The path to the runtime saves and reloads the roots itself, so the usual one pays nothing for it.

use super::roots::{REGISTERS, WaitingFor};
use super::{Style, Translator};
use crate::bridges::Frequency;
use crate::code::{Built, Odds};
use inkwell::IntPredicate;
use inkwell::basic_block::BasicBlock;
use inkwell::values::{BasicValueEnum, IntValue, PointerValue};
use lazyc_gcode::ssa::Value;
use lazyc_gcode::{Calculation, Comparison, Operator};
use lazyc_runtime::calculation::Sort;

/// What is written in line for a calculation.
#[derive(Clone, Copy)]
enum ShortCut {
    Compare(Comparison),
    /// On two integers.
    Operate(Operator),
    ToInt,
    /// By this operator on an `Int`.
    ToFloat(Operator),
    FromUnsigned,
    ShiftRight,
}

impl ShortCut {
    fn of(calculation: Calculation) -> Option<Self> {
        Some(match calculation {
            Calculation::IntegerAdd => Self::Operate(Operator::Add),
            Calculation::IntegerSubtract => Self::Operate(Operator::Subtract),
            Calculation::IntegerMultiply => Self::Operate(Operator::Multiply),
            Calculation::IntegerDivide => Self::Operate(Operator::Divide),
            Calculation::IntegerRemainder => Self::Operate(Operator::Remainder),
            Calculation::IntegerFloorDivide => Self::Operate(Operator::FloorDivide),
            Calculation::IntegerModulo => Self::Operate(Operator::Modulo),
            Calculation::IntegerAnd => Self::Operate(Operator::And),
            Calculation::IntegerOr => Self::Operate(Operator::Or),
            Calculation::IntegerXor => Self::Operate(Operator::Xor),
            Calculation::IntegerToInt => Self::ToInt,
            Calculation::IntegerToFloat => Self::ToFloat(Operator::ToFloat),
            Calculation::IntegerToSingle => Self::ToFloat(Operator::ToSingle),
            Calculation::IntegerFromUnsigned => Self::FromUnsigned,
            Calculation::IntegerShiftRight => Self::ShiftRight,
            _ => Self::Compare(calculation.comparison()?),
        })
    }
}

fn is_constant_immediate(word: IntValue) -> bool {
    let constant = word.get_zero_extended_constant();
    constant.is_some_and(|bits| bits & 1 == 1)
}

impl<'c> Translator<'_, 'c> {
    pub fn calculate(&mut self, calculation: Calculation, operands: &[Value], result: Value) {
        let mut words = [self.code.word.get_undef(); 2];
        for (word, &operand) in words.iter_mut().zip(operands) {
            *word = self.word(operand);
        }
        let value = match ShortCut::of(calculation) {
            // An integer that can be an immediate always is one, so no object equals this.
            Some(ShortCut::Compare(test @ (Comparison::Equal | Comparison::NotEqual)))
                if words.into_iter().any(is_constant_immediate) =>
            {
                self.on_two_integers(Operator::Compare(test), words[0], words[1])
                    .into()
            }
            Some(short_cut) if self.style == Style::InLine => {
                self.try_short_cut(calculation, short_cut, words)
            }
            _ if calculation.collects() => {
                let top = self.save(&self.live_across(), WaitingFor::Runtime);
                self.ask_with_heap(calculation, Frequency::Always, words, top)
            }
            _ => self.ask(calculation, Frequency::Always, words),
        };
        self.define(result, value);
    }

    /// Calls a calculation that never collects.
    fn ask(
        &self,
        calculation: Calculation,
        frequency: Frequency,
        words: [IntValue<'c>; 2],
    ) -> BasicValueEnum<'c> {
        let bridge = self.symbols.calculation(calculation, frequency);
        let result = self.code.call(bridge, &words.map(Into::into))[0];
        if calculation.result() != Sort::Bool {
            return result;
        }
        self.code.equals(result.into_int_value(), 1).into()
    }

    /// Calls one that may collect, once the roots have been saved under `top`.
    fn ask_with_heap(
        &mut self,
        calculation: Calculation,
        frequency: Frequency,
        [a, b]: [IntValue<'c>; 2],
        top: PointerValue<'c>,
    ) -> BasicValueEnum<'c> {
        let bridge = self.symbols.calculation(calculation, frequency);
        let arguments = [a.into(), b.into(), self.state.heap.into(), top.into()];
        let reply = self.code.call(bridge, &arguments);
        self.state.heap = reply[1].into_pointer_value();
        reply[0]
    }

    fn try_short_cut(
        &mut self,
        calculation: Calculation,
        short_cut: ShortCut,
        words: [IntValue<'c>; 2],
    ) -> BasicValueEnum<'c> {
        let live = self.live_across();
        self.spill(&live, REGISTERS);
        let large = self.code.block();
        let in_line = self.short_cut(short_cut, words, large);
        let usual = self.edge(vec![in_line.into()]);

        self.code.enter(large);
        let asked = if calculation.collects() {
            self.detour(&live, WaitingFor::Runtime, |this, top| {
                this.ask_with_heap(calculation, Frequency::Rarely, words, top)
            })
        } else {
            self.ask(calculation, Frequency::Rarely, words)
        };
        self.meet(vec![usual, self.edge(vec![asked])])[0]
    }

    /// The bits of the result. The code leaves for `large` if it cannot tell them.
    fn short_cut(
        &self,
        short_cut: ShortCut,
        [a, b]: [IntValue<'c>; 2],
        large: BasicBlock<'c>,
    ) -> IntValue<'c> {
        let code = &self.code;
        let operate = |operator, a, b| self.on_two_integers(operator, a, b);
        let is_immediate = |word| code.equals(code.mask(word, 1), 1);
        match short_cut {
            // Immediates are in the order of their integers.
            ShortCut::Compare(comparison) => {
                self.require(is_immediate(operate(Operator::And, a, b)), large);
                operate(Operator::Compare(comparison), a, b)
            }
            ShortCut::Operate(operator) => {
                self.require(is_immediate(operate(Operator::And, a, b)), large);
                self.on_two_immediates(operator, a, b, large)
            }
            ShortCut::ToInt => {
                self.require(is_immediate(a), large);
                self.integer_in(a)
            }
            ShortCut::ToFloat(operator) => {
                self.require(is_immediate(a), large);
                code.as_word(self.on_one_integer(operator, self.integer_in(a)))
            }
            ShortCut::FromUnsigned => {
                self.require(operate(Operator::Below, a, code.int(1 << 62)), large);
                self.immediate_of(a)
            }
            ShortCut::ShiftRight => {
                let is_count = operate(Operator::Below, b, code.int(u64::BITS.into()));
                self.require(operate(Operator::And, is_immediate(a), is_count), large);
                self.with_tag(operate(Operator::ShiftRight, a, b))
            }
        }
    }

    fn on_two_immediates(
        &self,
        operator: Operator,
        a: IntValue<'c>,
        b: IntValue<'c>,
        large: BasicBlock<'c>,
    ) -> IntValue<'c> {
        let operate = |operator, a, b| self.on_two_integers(operator, a, b);
        let doubled = |word| operate(Operator::Subtract, word, self.code.int(1));
        let checked = |intrinsic, a: IntValue<'c>, b: IntValue<'c>| {
            let intrinsic = self.symbols.intrinsic(intrinsic, &[self.code.word.into()]);
            let results = self.code.call(intrinsic, &[a.into(), b.into()]);
            let fits = self.code.builder.build_not(results[1].into_int_value(), "");
            self.require(fits.built(), large);
            results[0].into_int_value()
        };
        match operator {
            // If either operand is a constant, it is the one to lose its tag.
            Operator::Add if a.is_const() => checked("llvm.sadd.with.overflow", b, doubled(a)),
            Operator::Add => checked("llvm.sadd.with.overflow", a, doubled(b)),
            Operator::Subtract => checked("llvm.ssub.with.overflow", a, doubled(b)),
            Operator::Multiply => {
                let product = checked("llvm.smul.with.overflow", self.integer_in(a), doubled(b));
                self.with_tag(product)
            }
            Operator::And | Operator::Or => operate(operator, a, b),
            Operator::Xor => self.with_tag(operate(operator, a, b)),
            // A division. Only one by -1 can give what is no immediate.
            _ => {
                let divisor = self.integer_in(b);
                let minus_one = self.code.int(u64::MAX);
                let is_usual = self.code.compare(IntPredicate::NE, divisor, minus_one);
                self.require(is_usual, large);
                self.immediate_of(self.divide_safely(operator, self.integer_in(a), divisor))
            }
        }
    }

    /// Goes on if the condition holds, as it nearly always does.
    fn require(&self, condition: IntValue<'c>, otherwise: BasicBlock<'c>) {
        let next = self.code.block();
        let odds = Some(Odds::NEARLY_ALWAYS);
        self.code.branch(condition, next, otherwise, odds);
        self.code.enter(next);
    }

    fn integer_in(&self, immediate: IntValue<'c>) -> IntValue<'c> {
        self.on_two_integers(Operator::ShiftRight, immediate, self.code.int(1))
    }

    /// For an integer that fits.
    fn immediate_of(&self, integer: IntValue<'c>) -> IntValue<'c> {
        self.with_tag(self.code.add(integer, integer))
    }

    fn with_tag(&self, word: IntValue<'c>) -> IntValue<'c> {
        self.on_two_integers(Operator::Or, word, self.code.int(1))
    }
}
