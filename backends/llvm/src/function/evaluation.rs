//! Evaluation of a lazy value: a test of its tag, and on a detour, a call of the thunk's code.

use super::Translator;
use super::roots::{Edge, REGISTERS, WaitingFor};
use crate::code::{ANY_OBJECT, Built, Odds};
use inkwell::values::IntValue;
use lazyc_gcode::ssa::Value;
use lazyc_gcode::{Instruction, ValueSet};
use lazyc_runtime::abi::INDIRECTION;
use lazyc_runtime::layout::TAG_MASK;

/// How many instructions after an `Eval` to search for the `Untag` of its result.
const LOOK_AHEAD: usize = 8;

impl<'c> Translator<'_, 'c> {
    fn is_unevaluated(&self, word: IntValue<'c>) -> IntValue<'c> {
        self.code.equals(self.code.mask(word, TAG_MASK), 0)
    }

    /// The result stands for the operand from here on, so a loop that evaluates one value follows
    /// no indirection twice.
    pub fn evaluate(&mut self, operand: Value, result: Value) {
        let (word, live) = (self.word(operand), self.live_across());
        self.spill(&live, REGISTERS);
        self.state.registers.remove(&operand);
        let edges = if self.is_untagged_next(result) {
            self.evaluate_integer(operand, word, &live)
        } else {
            self.evaluate_word(operand, word, &live)
        };
        let merged = self.meet(edges);
        self.untagged.extend(
            merged
                .get(1)
                .map(|integer| (result, integer.into_int_value())),
        );
        self.define(result, merged[0]);
        if live.contains(operand) {
            self.define(operand, merged[0]);
        }
    }

    fn is_untagged_next(&self, value: Value) -> bool {
        let (code, steps) = (
            &self.body.function.blocks[self.label.index()].code,
            &self.body.blocks[self.label.index()].steps,
        );
        let mut next = code[self.position..]
            .iter()
            .zip(&steps[self.position..])
            .take(LOOK_AHEAD);
        next.any(|(instruction, step)| {
            *instruction == Instruction::Untag && step.operands[0] == value
        })
    }

    /// One test finds an immediate. Each path brings the evaluated word and the integer in it.
    fn evaluate_integer(
        &mut self,
        operand: Value,
        word: IntValue<'c>,
        live: &ValueSet,
    ) -> Vec<Edge<'c>> {
        let code = &self.code;
        let integer = code
            .builder
            .build_right_shift(word, code.int(1), true, "")
            .built();
        let is_immediate = code.when(code.equals(code.mask(word, 1), 0), Some(Odds::SOMETIMES));
        let immediate = self.edge_at(is_immediate, vec![word.into(), integer.into()]);
        let edges = self.evaluate_word(operand, word, live);
        let word = self.meet(edges)[0].into_int_value();
        let integer = self.untag_word(word);
        vec![immediate, self.edge(vec![word.into(), integer.into()])]
    }

    /// The paths for a value that is evaluated, an indirection, and a thunk. Each brings the
    /// evaluated word.
    fn evaluate_word(
        &mut self,
        operand: Value,
        word: IntValue<'c>,
        live: &ValueSet,
    ) -> Vec<Edge<'c>> {
        let is_evaluated = self
            .code
            .when(self.is_unevaluated(word), Some(Odds::SOMETIMES));
        let evaluated = self.edge_at(is_evaluated, vec![word.into()]);
        let thunk = self.code.as_address(word);
        let header = self.code.load_word(thunk, ANY_OBJECT);
        let is_thunk = self
            .code
            .when(self.code.equals(header, INDIRECTION.0), None);
        let indirection = self.found(
            operand,
            self.code
                .load_word(self.code.nth_word(thunk, 1), ANY_OBJECT),
        );
        self.code.enter(is_thunk);
        let value = self.detour(live, WaitingFor::Thunk, |this, roots| {
            this.invoke(this.entering(word, header), roots)[0]
        });
        vec![
            evaluated,
            indirection,
            self.found(operand, value.into_int_value()),
        ]
    }

    /// Ends a path that has found the value of a thunk, and puts it in the thunk's slot if it has
    /// one.
    fn found(&self, thunk: Value, value: IntValue<'c>) -> Edge<'c> {
        if let Some(slot) = self.state.frame.slot_of(thunk) {
            self.set_slot(slot, value);
        }
        self.edge(vec![value.into()])
    }

    pub fn unwind(&mut self, operand: Value) {
        let word = self.word(operand);
        let evaluated = self.code.when(self.is_unevaluated(word), None);
        self.jump_to(self.entering(
            word,
            self.code.load_word(self.code.as_address(word), ANY_OBJECT),
        ));
        self.code.enter(evaluated);
        self.give(&[word.into()]);
    }
}
