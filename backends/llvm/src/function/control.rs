//! The ways in and out of blocks. Blocks are translated in reverse postorder, so every path to a
//! block is known before it starts, except those that go round a loop. These conform to what the
//! head of the loop has settled on.

use super::Translator;
use super::roots::REGISTERS;
use crate::code::{Built, Memory, Odds};
use inkwell::basic_block::BasicBlock;
use inkwell::values::{BasicValueEnum, IntValue, PhiValue};
use lazyc_gcode::ssa::Value;
use lazyc_gcode::{Exit, Label, Region, Scrutinee, constructor_tag};
use lazyc_runtime::layout::{CODE_SHIFT, EVALUATED, TAG_MASK, TAGGED_CONSTRUCTORS, immediate};
use std::collections::BTreeMap;

/// The start of a loop.
#[derive(Clone)]
pub struct Head<'c> {
    block: BasicBlock<'c>,
    /// The pointers from outside the loop that are in registers here. The others are in their
    /// slots.
    held: Vec<Value>,
    /// For the parameters, and then what is carried.
    phis: Vec<PhiValue<'c>>,
}

type Cases<'c> = Vec<(u64, BasicBlock<'c>)>;

impl<'c> Translator<'_, 'c> {
    pub fn enter_block(&mut self) {
        let edges = std::mem::take(&mut self.arrivals[self.label.index()]);
        let mut arguments = self.meet(edges);
        if let Some(calls_out) = self.loops.headed_by(self.label) {
            arguments = self.start_loop(arguments, calls_out);
        }
        self.room = 0;
        for (&param, argument) in self.body.blocks[self.label.index()]
            .params
            .iter()
            .zip(arguments)
        {
            self.define(param, argument);
        }
    }

    /// Pointers from outside are saved once before a loop that makes calls, and loaded once before
    /// any other.
    fn start_loop(
        &mut self,
        mut arguments: Vec<BasicValueEnum<'c>>,
        calls_out: bool,
    ) -> Vec<BasicValueEnum<'c>> {
        self.spill(
            self.liveness.inherited(self.label),
            if calls_out { 0 } else { REGISTERS },
        );
        if !calls_out && self.state.frame.len() + self.state.registers.len() <= REGISTERS {
            let saved: Vec<Value> = self.state.frame.values().collect();
            for value in saved {
                self.root(value);
            }
        }
        self.state.frame.distrust_free();
        let held: Vec<Value> = self.state.registers.keys().copied().collect();
        arguments.extend(self.carried(&held));
        let (before, block) = (self.code.here(), self.code.block());
        self.code.rejoin(block);
        let phis: Vec<_> = arguments
            .into_iter()
            .map(|argument| self.code.phi(&[(argument, before)]))
            .collect();
        let arguments =
            self.take_over(&held, phis.iter().map(|phi| phi.as_basic_value()).collect());
        self.heads.insert(self.label, Head { block, held, phis });
        arguments
    }

    fn arrive(&mut self, label: Label, mut arguments: Vec<BasicValueEnum<'c>>) {
        if let Some(Head { block, held, phis }) = self.heads.get(&label).cloned() {
            arguments.extend(self.carried(&held));
            for (phi, argument) in phis.iter().zip(arguments) {
                phi.add_incoming(&[(&argument, self.code.here())]);
            }
            self.code.goto(block);
        } else {
            self.forget_dead(self.liveness.inherited(label));
            let edge = self.edge(arguments);
            self.arrivals[label.index()].push(edge);
        }
    }

    pub fn exit(&mut self, exit: &Exit, operands: &[Value]) {
        match *exit {
            Exit::Goto(label) => {
                let arguments = self.values(operands);
                self.arrive(label, arguments);
            }
            Exit::Branch {
                then,
                otherwise,
                rare,
            } => {
                let condition = self.condition(operands[0]);
                self.fork(exit, |this, blocks| {
                    this.code.branch(
                        condition,
                        blocks[&then],
                        blocks[&otherwise],
                        rare.then_some(Odds::RARE),
                    );
                });
            }
            Exit::Jump {
                on,
                ref cases,
                default,
            } => {
                let word = self.word(operands[0]);
                self.fork(exit, |this, blocks| {
                    let cases = cases
                        .iter()
                        .map(|(case, label)| (*case as u64, blocks[label]))
                        .collect();
                    this.jump(word, on, cases, default.map(|label| blocks[&label]));
                });
            }
            Exit::Return => {
                let words: Vec<_> = operands
                    .iter()
                    .map(|&value| self.word(value).into())
                    .collect();
                self.give(&words);
            }
            Exit::TailCall(callee) => self.tail_call(callee, operands),
            Exit::Unwind => self.unwind(operands[0]),
            Exit::Fail => self.throw(operands[0]),
        }
    }

    /// Has `choose` branch among new blocks, one for each target of the exit, and goes from each to
    /// its target.
    fn fork(&mut self, exit: &Exit, choose: impl FnOnce(&Self, &BTreeMap<Label, BasicBlock<'c>>)) {
        self.spill(self.live_before(), REGISTERS);
        let mut blocks = BTreeMap::new();
        for label in exit.targets() {
            blocks.entry(label).or_insert_with(|| self.code.block());
        }
        choose(self, &blocks);
        let state = self.state.clone();
        for (label, block) in blocks {
            self.code.enter(block);
            self.state.clone_from(&state);
            self.arrive(label, Vec::new());
        }
    }

    fn jump(
        &self,
        word: IntValue<'c>,
        on: Scrutinee,
        cases: Cases<'c>,
        default: Option<BasicBlock<'c>>,
    ) {
        let Scrutinee::Constructor {
            nullary,
            with_fields,
        } = on
        else {
            return self.switch(word, cases, default);
        };
        let (mut immediates, mut objects) = (Cases::new(), Cases::new());
        for (case, block) in cases {
            match case.checked_sub(nullary.into()) {
                None => immediates.push((immediate(case as i64), block)),
                Some(code) => objects.push((code, block)),
            }
        }
        let unless_all = |cases: &Cases, all: u32| default.filter(|_| cases.len() < all as usize);
        let (other_immediates, other_objects) = (
            unless_all(&immediates, nullary),
            unless_all(&objects, with_fields),
        );
        if objects.is_empty() {
            return self.switch(word, immediates, default);
        }
        if !immediates.is_empty() || other_immediates.is_some() {
            let is_object = self.code.equals(self.code.mask(word, 1), 0);
            let for_immediates = self.code.block();
            let for_objects = self.code.block();
            self.code
                .branch(is_object, for_objects, for_immediates, None);
            self.code.enter(for_immediates);
            self.switch(word, immediates, other_immediates);
            self.code.enter(for_objects);
        }
        let key = if with_fields <= TAGGED_CONSTRUCTORS {
            for (case, _) in &mut objects {
                *case = constructor_tag(*case as u32, with_fields).into();
            }
            self.code.mask(word, TAG_MASK)
        } else {
            let header = self
                .code
                .offset(self.code.as_address(word), -i64::from(EVALUATED));
            let header = self
                .code
                .load_word(header, Memory::Objects(Region::IMMUTABLE));
            self.code
                .bit_field(header, CODE_SHIFT, u64::BITS - CODE_SHIFT)
        };
        self.switch(key, objects, other_objects);
    }

    /// With no default, one of the cases applies.
    fn switch(&self, key: IntValue<'c>, cases: Cases<'c>, default: Option<BasicBlock<'c>>) {
        match (&cases[..], default) {
            ([], Some(only)) | (&[(_, only)], None) => self.code.goto(only),
            (&[(case, then)], Some(otherwise)) | (&[(case, then), (_, otherwise)], None) => {
                self.code
                    .branch(self.code.equals(key, case), then, otherwise, None);
            }
            _ => {
                let cases: Vec<_> = cases
                    .into_iter()
                    .map(|(case, block)| (self.code.int(case), block))
                    .collect();
                let otherwise = default.unwrap_or_else(|| self.code.block());
                self.code
                    .builder
                    .build_switch(key, otherwise, &cases)
                    .built();
                if default.is_none() {
                    self.code.enter(otherwise);
                    self.code.builder.build_unreachable().built();
                }
            }
        }
    }
}
