//! Keeps track of where each live pointer is: in a register, in a slot of the root stack, or both.
//!
//! Before a call that may collect, the pointers that are live across it are saved, and afterwards
//! each is loaded when it is next used. Code that only seldom collects does so on a *detour*, which
//! saves and reloads the registers itself, so that the usual path pays nothing. The number of
//! pointers in registers is bounded, and with it a detour's size.

use super::frame::Frame;
use super::{Style, Translator};
use crate::code::Memory;
use inkwell::basic_block::BasicBlock;
use inkwell::values::{BasicValueEnum, IntValue, PointerValue};
use lazyc_gcode::ValueSet;
use lazyc_gcode::ssa::Value;
use lazyc_runtime::ConstantSet;
use lazyc_runtime::abi::FrameMark;
use lazyc_runtime::layout::WORD;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The most pointers that stay in registers through a branch or a detour.
pub const REGISTERS: usize = 12;

/// Why a frame lets a collection happen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WaitingFor {
    /// The instruction allocates, and has yet to read its operands.
    Room,
    /// It has handed its operands to the runtime.
    Runtime,
    /// It has handed them to a function or closure.
    Call,
    /// It is an `Eval`, and has handed its operand to the thunk's code.
    Thunk,
}

/// What differs from one point of a function to the next. In a function that never collects, it
/// never changes.
#[derive(Clone)]
pub struct State<'c> {
    pub heap: PointerValue<'c>,
    /// The bottom of this call's frame on the root stack.
    pub roots: PointerValue<'c>,
    pub registers: BTreeMap<Value, IntValue<'c>>,
    pub frame: Frame,
}

/// The open end of a path, which is about to meet others.
pub struct Edge<'c> {
    pub block: BasicBlock<'c>,
    pub state: State<'c>,
    /// The values that it brings, apart from those in the state.
    pub arguments: Vec<BasicValueEnum<'c>>,
}

impl<'c> Translator<'_, 'c> {
    /// A live pointer, loaded if need be.
    pub fn root(&mut self, value: Value) -> IntValue<'c> {
        let (
            code,
            State {
                roots,
                registers,
                frame,
                ..
            },
        ) = (&self.code, &mut self.state);
        *registers.entry(value).or_insert_with(|| {
            let slot = frame
                .slot_of(value)
                .expect("a live pointer is in a register or a slot");
            code.load_word(code.nth_word(*roots, slot), Memory::Roots)
        })
    }

    pub fn forget_dead(&mut self, live: &ValueSet) {
        self.state
            .registers
            .retain(|value, _| live.contains(*value));
        self.state.frame.retain(live);
    }

    /// Leaves at most `keep` pointers in registers. Those that live longest go first, and so get
    /// the lowest slots.
    pub fn spill(&mut self, live: &ValueSet, keep: usize) {
        self.forget_dead(live);
        let mut held: Vec<_> = self
            .state
            .registers
            .iter()
            .map(|(&value, &word)| (value, word))
            .collect();
        held.sort_by_key(|(value, _)| Reverse(self.last_use[value.index()]));
        for &(value, word) in &held[..held.len().saturating_sub(keep)] {
            self.state.registers.remove(&value);
            if self.state.frame.slot_of(value).is_none() {
                let slot = self.state.frame.assign(value);
                self.set_slot(slot, word);
            }
        }
    }

    /// Readies the frame for a collection, and gives the top of the root stack.
    pub fn save(&mut self, live: &ValueSet, waiting: WaitingFor) -> PointerValue<'c> {
        self.spill(live, 0);
        for slot in self.state.frame.clear_stale() {
            self.set_slot(slot, self.code.int(0));
        }
        self.saved_slots = self.state.frame.len();
        if let Some(mut mark) = self.frame_mark(waiting) {
            if let Some(thunk) = self.body.own_thunk {
                mark = mark.with_thunk_below(self.distance_to(thunk));
            }
            self.set_slot(self.saved_slots, self.code.int(mark.word()));
            self.saved_slots += 1;
        }
        self.code.nth_word(self.state.roots, self.saved_slots)
    }

    /// How many slots under the mark a saved value is. If that would be more than a mark can say,
    /// it is saved once more.
    fn distance_to(&mut self, value: Value) -> usize {
        let slot = self.state.frame.slot_of(value);
        let slot = slot.expect("a live pointer has been saved");
        if self.saved_slots - slot <= FrameMark::FARTHEST_THUNK {
            return self.saved_slots - slot;
        }
        let address = self.code.nth_word(self.state.roots, slot);
        let word = self.code.load_word(address, Memory::Roots);
        self.set_slot(self.saved_slots, word);
        self.saved_slots += 1;
        1
    }

    /// The mark to put above the frame's roots, if it needs one.
    fn frame_mark(&self, waiting: WaitingFor) -> Option<FrameMark> {
        let id = self.id?;
        let has_read_operands = waiting != WaitingFor::Room;
        let next = self.position + usize::from(has_read_operands);
        let constants = self.symbols.reach.needed_from(id, self.label, next);
        // For the watermark it is enough that any recursion which holds roots leaves a mark in each
        // round. One that goes through a thunk has that of the thunk's own frame.
        let serves_watermark = match waiting {
            WaitingFor::Room | WaitingFor::Runtime => false,
            WaitingFor::Call => self.is_thunk || self.state.frame.len() > 0,
            WaitingFor::Thunk => self.is_thunk,
        };
        // Code that is compiled quickly has large frames, so a runaway recursion of it should be
        // ended by the count of its marks long before it has filled the stack.
        let serves_count = waiting == WaitingFor::Call && self.style == Style::Quick;
        let is_needed = constants != ConstantSet::EMPTY || serves_watermark || serves_count;
        is_needed.then(|| FrameMark::new(id.0, constants))
    }

    pub fn set_slot(&self, slot: usize, word: IntValue<'c>) {
        let address = self.code.nth_word(self.state.roots, slot);
        self.code.store(address, word, Memory::Roots);
    }

    /// Goes on after [`Self::save`] and a call, with the heap pointer and the top of the root stack
    /// that the call has given back.
    pub fn resume(&mut self, heap: BasicValueEnum<'c>, top: BasicValueEnum<'c>) {
        let frame_bytes = (self.saved_slots * WORD) as i64;
        self.state.heap = heap.into_pointer_value();
        self.state.roots = self.code.offset(top.into_pointer_value(), -frame_bytes);
    }

    /// The path that ends here.
    pub fn edge(&self, arguments: Vec<BasicValueEnum<'c>>) -> Edge<'c> {
        Edge {
            block: self.code.here(),
            state: self.state.clone(),
            arguments,
        }
    }

    /// The path that leaves here for another block.
    pub fn edge_at(&self, block: BasicBlock<'c>, arguments: Vec<BasicValueEnum<'c>>) -> Edge<'c> {
        Edge {
            block,
            ..self.edge(arguments)
        }
    }

    /// Runs code that may collect, given the top of the root stack, and then has the same pointers
    /// in registers.
    pub fn detour<T>(
        &mut self,
        live: &ValueSet,
        waiting: WaitingFor,
        collect: impl FnOnce(&mut Self, PointerValue<'c>) -> T,
    ) -> T {
        let held: Vec<Value> = self.state.registers.keys().copied().collect();
        let top = self.save(live, waiting);
        let result = collect(self, top);
        for value in held {
            self.root(value);
        }
        result
    }

    /// Goes on from where these paths meet, and gives their merged arguments. Their states hold
    /// only live values.
    pub fn meet(&mut self, mut edges: Vec<Edge<'c>>) -> Vec<BasicValueEnum<'c>> {
        if edges.len() == 1 {
            let Edge {
                block,
                state,
                arguments,
            } = edges.remove(0);
            self.code.enter(block);
            self.state = state;
            return arguments;
        }
        let mut frame = edges[0].state.frame.clone();
        let mut held: Vec<Value> = edges[1..]
            .iter()
            .flat_map(|edge| frame.meet(&edge.state.frame))
            .collect();
        let stays = |value: &Value| {
            edges
                .iter()
                .all(|edge| edge.state.registers.contains_key(value))
                || frame.slot_of(*value).is_none()
        };
        held.extend(edges[0].state.registers.keys().copied().filter(stays));
        held.sort();
        held.dedup();

        let (block, mut rows) = (self.code.block(), Vec::new());
        for Edge {
            block: end,
            state,
            mut arguments,
        } in edges
        {
            self.code.enter(end);
            self.state = state;
            arguments.extend(self.carried(&held));
            self.code.goto(block);
            rows.push((arguments, end));
        }
        self.code.enter(block);
        let column = |index| {
            rows.iter()
                .map(|(row, end)| (row[index], *end))
                .collect::<Vec<_>>()
        };
        let merged = (0..rows[0].0.len())
            .map(|index| self.code.merge(&column(index)))
            .collect();
        self.state.frame = frame;
        self.take_over(&held, merged)
    }

    /// What a path must bring to a place that has these pointers in registers.
    pub fn carried(&mut self, held: &[Value]) -> Vec<BasicValueEnum<'c>> {
        [self.state.heap.into(), self.state.roots.into()]
            .into_iter()
            .chain(held.iter().map(|&value| self.root(value).into()))
            .collect()
    }

    /// Makes the state of what was [`Self::carried`], at the end of `merged`, and gives the rest.
    pub fn take_over(
        &mut self,
        held: &[Value],
        mut merged: Vec<BasicValueEnum<'c>>,
    ) -> Vec<BasicValueEnum<'c>> {
        let carried = merged.split_off(merged.len() - held.len() - 2);
        self.state.heap = carried[0].into_pointer_value();
        self.state.roots = carried[1].into_pointer_value();
        self.state.registers = held
            .iter()
            .zip(&carried[2..])
            .map(|(value, word)| (*value, word.into_int_value()))
            .collect();
        merged
    }
}
