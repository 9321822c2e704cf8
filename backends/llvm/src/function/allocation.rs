//! Allocation. Objects are built in place at the heap pointer, and one limit check makes room for
//! all those that follow in the block before anything else may collect.

use super::Translator;
use super::roots::{REGISTERS, WaitingFor};
use crate::code::{ANY_OBJECT, Built, Memory, Odds, pointer_type};
use crate::glue::Foreign;
use crate::wide_integers::{BOX, BOX_BYTES};
use inkwell::IntPredicate;
use inkwell::values::{BasicValueEnum, IntValue, PointerValue};
use lazyc_gcode::ssa::Value;
use lazyc_gcode::{Instruction, SiteId};
use lazyc_runtime::abi::Machine;
use lazyc_runtime::layout::{EVALUATED, Header, WORD};
use std::mem::offset_of;

/// A limit check takes in no more objects once it covers this many bytes.
const CHECK_BYTES: usize = 1024;

impl<'c> Translator<'_, 'c> {
    /// A field of the runtime's [`Machine`].
    pub fn machine(&self, offset: usize) -> PointerValue<'c> {
        self.code.offset(self.symbols.machine(), offset as i64)
    }

    /// The most bytes that each allocation may need, from this one up to the next instruction that
    /// may collect.
    fn run_of_allocations(&self) -> impl Iterator<Item = usize> {
        let code = &self.body.function.blocks[self.label.index()].code[self.position..];
        let (mut sizes, mut total) = (Vec::new(), 0);
        for instruction in code {
            let bytes = match *instruction {
                Instruction::Pack { fields, .. } | Instruction::MkApp { fields, .. } => {
                    (1 + fields as usize) * WORD
                }
                Instruction::Tag(_) if self.helper_for(instruction).is_none() => BOX_BYTES,
                Instruction::Tag(_) | Instruction::Eval | Instruction::Alloc { .. } => break,
                Instruction::Calculate(calculation) if calculation.collects() => break,
                _ if self.symbols.conventions.calls_out(instruction) => break,
                _ => continue,
            };
            sizes.push(bytes);
            total += bytes;
            if total >= CHECK_BYTES {
                break;
            }
        }
        sizes.into_iter()
    }

    /// Makes sure of room for this instruction's object.
    fn reserve(&mut self, bytes: usize) {
        if self.room == 0 {
            self.room = self.run_of_allocations().sum();
            self.check_limit(self.code.int(self.room as u64));
        }
        self.room -= bytes;
    }

    /// Whether so many more bytes would pass the heap's limit.
    fn lacks_room(&self, bytes: IntValue<'c>) -> IntValue<'c> {
        let code = &self.code;
        let limit = code.load(
            pointer_type(code.context),
            self.machine(offset_of!(Machine, heap_limit)),
            Memory::Machine,
        );
        let end = code.index(self.state.heap, bytes);
        code.builder
            .build_int_compare(IntPredicate::UGT, end, limit.into_pointer_value(), "")
            .built()
    }

    /// LLVM finds that the check in the `Alloc` which follows is the same, and removes it.
    pub fn is_full(&mut self, words: Value) -> IntValue<'c> {
        let bytes = self.object_bytes(words);
        self.lacks_room(bytes)
    }

    fn check_limit(&mut self, bytes: IntValue<'c>) {
        let live = self.live_before();
        self.spill(live, REGISTERS);
        let is_full = self.lacks_room(bytes);
        let code = &self.code;
        let fits = self.edge_at(code.when(is_full, Some(Odds::RARE)), Vec::new());
        self.detour(live, WaitingFor::Room, |this, roots| {
            let arguments = [this.state.heap.into(), roots.into(), bytes.into()];
            let reply = this
                .code
                .call(this.symbols.bridge(Foreign::Collect), &arguments);
            this.resume(reply[0], reply[1]);
        });
        self.meet(vec![fits, self.edge(Vec::new())]);
    }

    /// Takes so many bytes from the room that has been made, and gives the pointer word of the
    /// object there.
    fn bump(&mut self, header: IntValue<'c>, bytes: IntValue<'c>, tag: u8) -> IntValue<'c> {
        let object = self.state.heap;
        self.code.store(object, header, ANY_OBJECT);
        self.state.heap = self.code.index(object, bytes);
        if self.symbols.program.counting {
            self.increase(
                self.machine(offset_of!(Machine, objects_allocated)),
                self.code.int(1),
            );
            self.increase(self.machine(offset_of!(Machine, bytes_allocated)), bytes);
        }
        self.code.as_word(self.code.offset(object, tag.into()))
    }

    fn fill(&mut self, header: Header, fields: &[BasicValueEnum<'c>], tag: u8) -> IntValue<'c> {
        let object = self.state.heap;
        let word = self.bump(
            self.code.int(header.0),
            self.code.int(((1 + fields.len()) * WORD) as u64),
            tag,
        );
        for (index, &field) in (1..).zip(fields) {
            self.code
                .store(self.code.nth_word(object, index), field, ANY_OBJECT);
        }
        word
    }

    pub fn pack(&mut self, header: Header, tag: u8, fields: &[Value]) -> IntValue<'c> {
        self.reserve((1 + fields.len()) * WORD);
        let fields = self.values(fields);
        self.fill(header, &fields, tag)
    }

    /// The bytes of a header and so many words.
    pub fn object_bytes(&mut self, words: Value) -> IntValue<'c> {
        let words = self.word(words);
        let code = &self.code;
        code.times(code.add(words, code.int(1)), WORD)
    }

    pub fn allocate_unfilled(&mut self, header: Value, words: Value, tag: u8) -> IntValue<'c> {
        let header = self.word(header);
        let bytes = self.object_bytes(words);
        self.check_limit(bytes);
        self.bump(header, bytes, tag)
    }

    pub fn allocate_array(&mut self, header: Value, length: Value) -> BasicValueEnum<'c> {
        let words = [self.word(header), self.word(length)];
        self.ask_runtime(
            self.symbols.bridge(Foreign::AllocateArray),
            &words,
            Some(WaitingFor::Runtime),
        )
    }

    /// The box shares the limit check of a neighbouring object, if there is one. Otherwise the
    /// usual path checks nothing, and the path that needs a box calls shared code.
    pub fn tag(&mut self, operand: Value, site: Option<SiteId>) -> BasicValueEnum<'c> {
        let shares_check = self.room > 0 || self.is_followed_by_object();
        if shares_check {
            self.reserve(BOX_BYTES);
        }
        let live = self.live_before();
        self.spill(live, REGISTERS);
        let raw = self.word(operand);
        let code = &self.code;
        let add = self
            .symbols
            .intrinsic("llvm.sadd.with.overflow", &[code.word.into()]);
        let doubled = code.call(add, &[raw.into(); 2]);
        let fits = code.when(doubled[1].into_int_value(), Some(Odds::RARE));
        let overflows = code.here();
        code.enter(fits);
        let word = code
            .builder
            .build_or(doubled[0].into_int_value(), code.int(1), "");
        let immediate = self.edge_at(fits, vec![word.built().into()]);
        code.enter(overflows);
        let boxed = if shares_check {
            self.fill(BOX, &[raw.into()], EVALUATED).into()
        } else {
            self.detour(live, WaitingFor::Room, |this, roots| {
                let unused = this.code.word.get_undef();
                let arguments = [
                    raw.into(),
                    unused.into(),
                    this.state.heap.into(),
                    roots.into(),
                ];
                let reply = this.code.call(this.symbols.box_integer(), &arguments);
                this.resume(reply[1], reply[2]);
                reply[0]
            })
        };
        if let Some(site) = site {
            self.count(site);
        }
        self.meet(vec![immediate, self.edge(vec![boxed])])[0]
    }

    /// Whether the run of allocations that starts here has one that is sure to happen. The box of
    /// a `Tag` is not.
    fn is_followed_by_object(&self) -> bool {
        let code = &self.body.function.blocks[self.label.index()].code[self.position..];
        let may_allocate = |instruction: &&Instruction| {
            matches!(
                instruction,
                Instruction::Pack { .. } | Instruction::MkApp { .. } | Instruction::Tag(_)
            )
        };
        let mut run = code
            .iter()
            .filter(may_allocate)
            .take(self.run_of_allocations().count());
        run.any(|instruction| !matches!(instruction, Instruction::Tag(_)))
    }

    pub fn count(&self, site: SiteId) {
        self.count_by(site, self.code.int(0), self.code.int(1));
    }

    pub fn count_by(&self, site: SiteId, distance: IntValue<'c>, amount: IntValue<'c>) {
        let counts = self.symbols.site_counts().as_pointer_value();
        let first = self.code.nth_word(counts, site.index());
        let bytes = self.code.times(distance, WORD);
        self.increase(self.code.index(first, bytes), amount);
    }

    fn increase(&self, counter: PointerValue<'c>, amount: IntValue<'c>) {
        self.code.store(
            counter,
            self.code
                .add(self.code.load_word(counter, Memory::Machine), amount),
            Memory::Machine,
        );
    }
}
