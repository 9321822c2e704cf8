//! `Scratch` and `Copy`: room for, and moves of, values whose size is known only at run time.
//!
//! No frame may have a dynamic size. LLVM would address such a frame through a base pointer, which
//! on aarch64 is a register that `preserve_nonecc` callees overwrite. So scratch objects have a
//! stack of their own, which [`lazyc_runtime::scratch`] describes.

use super::{Style, Translator};
use crate::code::{ANY_OBJECT, Built, Code, Memory, Odds};
use crate::glue::Foreign;
use inkwell::IntPredicate;
use inkwell::values::{IntValue, PointerValue};
use lazyc_gcode::ssa::Value;
use lazyc_gcode::{Function, Place, Region};
use lazyc_runtime::layout::WORD;
use lazyc_runtime::scratch::{FOOTER_BYTES, RANK_BELOW, STACK_SYMBOL, START_BELOW, ScratchStack};
use std::mem::offset_of;

/// One byte of the frame for each scratch object. Frames grow downwards, so the addresses of these
/// bytes serve as ranks. The code must be in its entry block, where an `alloca` is static.
pub fn reserve_ranks<'c>(code: &Code<'c>, function: &Function) -> Option<PointerValue<'c>> {
    if function.scratch == 0 {
        return None;
    }
    let bytes = code.context.i8_type().array_type(function.scratch);
    Some(code.builder.build_alloca(bytes, "").built())
}

/// A load that LLVM may not merge with its neighbour into a vector. The words have often just been
/// stored one by one, and a load that spans two such stores waits until both reach the cache.
fn load_alone<'c>(code: &Code<'c>, address: PointerValue<'c>) -> IntValue<'c> {
    let word = code.load_word(address, ANY_OBJECT);
    let load = word.as_instruction().expect("a load is an instruction");
    load.set_volatile(true).expect("a load can be volatile");
    word
}

impl<'c> Translator<'_, 'c> {
    pub fn scratch(&mut self, index: u32, header: Value, words: Value) -> IntValue<'c> {
        let header = self.word(header);
        let object_bytes = self.object_bytes(words);
        let code = &self.code;
        let ranks = self.ranks.expect("the function has scratch objects");
        let later_objects = self.body.function.scratch - 1 - index;
        let rank = code.as_word(code.offset(ranks, later_objects.into()));
        let ask_runtime = || {
            let bridge = self.symbols.bridge(Foreign::Scratch);
            code.call(bridge, &[rank.into(), header.into()])[0]
        };
        if self.style == Style::Quick {
            return ask_runtime().into_int_value();
        }

        let top_field = self.scratch_stack(offset_of!(ScratchStack, top));
        let end_field = self.scratch_stack(offset_of!(ScratchStack, end));
        let start = self.pop_dead_scratch(code.load_word(top_field, Memory::Machine), rank);
        let bytes = code.add(object_bytes, code.int(FOOTER_BYTES as u64));
        let top = code.add(start, bytes);
        let end = code.load_word(end_field, Memory::Machine);
        let is_full = code.compare(IntPredicate::UGT, top, end);

        let fits = code.when(is_full, Some(Odds::RARE));
        let from_runtime = (ask_runtime(), code.here());
        let after = code.block();
        code.goto(after);

        code.enter(fits);
        code.store(code.as_address(start), header, ANY_OBJECT);
        code.store(self.below(top, START_BELOW), start, Memory::Machine);
        code.store(self.below(top, RANK_BELOW), rank, Memory::Machine);
        code.store(top_field, top, Memory::Machine);
        code.rejoin(after);
        code.merge(&[from_runtime, (start.into(), fits)])
            .into_int_value()
    }

    fn scratch_stack(&self, field: usize) -> PointerValue<'c> {
        let words = size_of::<ScratchStack>() / WORD;
        let stack = self.symbols.words(STACK_SYMBOL, words, false);
        self.code.offset(stack.as_pointer_value(), field as i64)
    }

    fn below(&self, address: IntValue<'c>, bytes: usize) -> PointerValue<'c> {
        self.code
            .offset(self.code.as_address(address), -(bytes as i64))
    }

    /// Gives the end of the topmost entry that outranks `rank`.
    fn pop_dead_scratch(&self, top: IntValue<'c>, rank: IntValue<'c>) -> IntValue<'c> {
        let code = &self.code;
        let (before, test) = (code.here(), code.block());
        code.rejoin(test);
        let phi = code.phi(&[(top.into(), before)]);
        let top = phi.as_basic_value().into_int_value();
        let top_rank = code.load_word(self.below(top, RANK_BELOW), Memory::Machine);
        let done = code.when(code.compare(IntPredicate::ULE, top_rank, rank), None);
        let start = code.load_word(self.below(top, START_BELOW), Memory::Machine);
        phi.add_incoming(&[(&start, code.here())]);
        code.goto(test);
        code.enter(done);
        top
    }

    pub fn copy(&mut self, operands: &[Value], shared: bool) {
        let place = Place {
            offset: 0,
            indexed: true,
            bytes: WORD as u8,
            region: Region::ANY,
        };
        let object = self.word(operands[0]);
        let to = self.locate(place, operands);
        let from = self.locate(place, &operands[2..]);
        let words = self.word(operands[4]);
        let code = &self.code;
        let after = code.block();
        if !shared {
            // Most wide values have two to four words. The first two and the last two cover them
            // all, with no branch among those sizes.
            let past_two = code.add(words, code.int(2u64.wrapping_neg()));
            let is_small = code.compare(IntPredicate::ULE, past_two, code.int(2));
            let otherwise = code.when(is_small, Some(Odds::NEARLY_ALWAYS));
            let last_two = code.times(past_two, WORD);
            let word_at = |start, index: usize| {
                let pair = if index < 2 {
                    start
                } else {
                    code.index(start, last_two)
                };
                code.nth_word(pair, index % 2)
            };
            let values = [0, 1, 2, 3].map(|index| load_alone(code, word_at(from, index)));
            for (index, value) in values.into_iter().enumerate() {
                code.store(word_at(to, index), value, ANY_OBJECT);
            }
            code.goto(after);
            code.enter(otherwise);
        }

        let (before, turn) = (code.here(), code.block());
        code.branch(code.equals(words, 0), after, turn, None);
        code.enter(turn);
        let counter = code.phi(&[(code.int(0).into(), before)]);
        let index = counter.as_basic_value().into_int_value();
        let offset = code.times(index, WORD);
        let value = code.load_word(code.index(from, offset), ANY_OBJECT);
        let slot = code.index(to, offset);
        if shared {
            self.write_barrier(object, slot, value, Region::ANY);
        }
        code.store(slot, value, ANY_OBJECT);
        let next = code.add(index, code.int(1));
        counter.add_incoming(&[(&next, code.here())]);
        let is_last = code.compare(IntPredicate::EQ, next, words);
        code.branch(is_last, after, turn, None);
        code.enter(after);
    }
}
