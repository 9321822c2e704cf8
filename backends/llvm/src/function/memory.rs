//! Reading and writing objects, and the write barriers that [`lazyc_runtime::abi`] asks for.

use super::Translator;
use crate::code::{ANY_OBJECT, Built, Memory, Odds};
use crate::glue::Foreign;
use inkwell::IntPredicate;
use inkwell::types::IntType;
use inkwell::values::{BasicValueEnum, IntValue, PointerValue};
use lazyc_gcode::ssa::Value;
use lazyc_gcode::{Kind, Place, Region};
use lazyc_runtime::abi::{BLACK_HOLE, INDIRECTION, Machine};
use lazyc_runtime::layout::{EVALUATED, WORD};
use std::mem::offset_of;

impl<'c> Translator<'_, 'c> {
    fn address(&mut self, object: Value) -> PointerValue<'c> {
        let word = self.word(object);
        self.code.as_address(word)
    }

    /// The address of a place, from the object and any offset at the start of `operands`.
    pub fn locate(&mut self, place: Place, operands: &[Value]) -> PointerValue<'c> {
        let mut address = self.address(operands[0]);
        if place.indexed {
            let offset = self.word(operands[1]);
            address = self.code.index(address, offset);
        }
        self.code.offset(address, place.offset.into())
    }

    fn narrow_type(&self, place: Place) -> Option<IntType<'c>> {
        match place.bytes {
            1 => Some(self.code.context.i8_type()),
            4 => Some(self.code.context.i32_type()),
            _ => None,
        }
    }

    pub fn split(&mut self, object: Value, tag: u8, fields: &[Value]) {
        let object = self.address(object);
        for (index, &field) in (1..).zip(fields) {
            let address = self
                .code
                .offset(object, index * WORD as i64 - i64::from(tag));
            let ty = self.type_of(self.body.kind(field));
            self.define(
                field,
                self.code
                    .load(ty, address, Memory::Objects(Region::IMMUTABLE)),
            );
        }
    }

    pub fn load(&mut self, kind: Kind, place: Place, operands: &[Value]) -> BasicValueEnum<'c> {
        let address = self.locate(place, operands);
        let ty = self
            .narrow_type(place)
            .map_or(self.type_of(kind), Into::into);
        self.code.load(ty, address, Memory::Objects(place.region))
    }

    pub fn store(&mut self, place: Place, operands: &[Value], shared: bool) {
        let (address, operand) = (self.locate(place, operands), operands[operands.len() - 1]);
        let mut value = self.value(operand);
        if let Some(narrow) = self.narrow_type(place) {
            value = self
                .code
                .builder
                .build_int_truncate(self.code.as_word(value), narrow, "")
                .built()
                .into();
        }
        if shared && !self.body.is_constant(operand) {
            let object = self.word(operands[0]);
            self.write_barrier(object, address, value.into_int_value(), place.region);
        }
        self.code
            .store(address, value, Memory::Objects(place.region));
    }

    /// Precedes the store of a pointer word in a slot of an object that may be old.
    pub fn write_barrier(
        &self,
        object: IntValue<'c>,
        slot: PointerValue<'c>,
        value: IntValue<'c>,
        region: Region,
    ) {
        let code = &self.code;
        let after = code.when(self.is_young(value, true), None);
        let (in_old, remember) = (code.block(), code.block());
        let is_old = self.is_young(object, false);
        code.branch(is_old, in_old, after, Some(Odds::SOMETIMES));
        code.enter(in_old);
        // A slot that holds a young pointer is remembered already. The top bit keeps an immediate
        // out of range.
        let previous = code.load_word(slot, Memory::Objects(region));
        let previous = code.add(previous, code.times(previous, 1 << 63));
        let is_unknown = self.is_young(previous, false);
        code.branch(is_unknown, remember, after, Some(Odds::SOMETIMES));
        code.enter(remember);
        code.call(self.symbols.bridge(Foreign::Remember), &[slot.into()]);
        code.rejoin(after);
    }

    /// Whether a word's being in the young generation is as `wanted`.
    fn is_young(&self, word: IntValue<'c>, wanted: bool) -> IntValue<'c> {
        let [start, bytes] = [
            offset_of!(Machine, young_start),
            offset_of!(Machine, young_bytes),
        ]
        .map(|field| self.code.load_word(self.machine(field), Memory::Constant));
        let distance = self.code.builder.build_int_sub(word, start, "").built();
        let predicate = if wanted {
            IntPredicate::ULT
        } else {
            IntPredicate::UGE
        };
        self.code.compare(predicate, distance, bytes)
    }

    pub fn untag(&mut self, operand: Value) -> IntValue<'c> {
        self.untagged.get(&operand).copied().unwrap_or_else(|| {
            let word = self.word(operand);
            self.untag_word(word)
        })
    }

    pub fn untag_word(&self, word: IntValue<'c>) -> IntValue<'c> {
        let code = &self.code;
        let immediate = code
            .builder
            .build_right_shift(word, code.int(1), true, "")
            .built();
        code.unless(code.equals(code.mask(word, 1), 0), immediate, || {
            let field = code.offset(code.as_address(word), WORD as i64 - i64::from(EVALUATED));
            code.load_word(field, Memory::Objects(Region::IMMUTABLE))
        })
    }

    pub fn black_hole(&mut self, thunk: Value) {
        let thunk = self.address(thunk);
        self.code
            .store(thunk, self.code.int(BLACK_HOLE.0), ANY_OBJECT);
    }

    pub fn update(&mut self, thunk: Value, value: Value) {
        let (word, value, code) = (self.word(thunk), self.word(value), &self.code);
        let thunk = code.as_address(word);
        code.store(thunk, code.int(INDIRECTION.0), ANY_OBJECT);
        code.store(code.nth_word(thunk, 1), value, ANY_OBJECT);
        let after = code.when(self.is_young(word, false), Some(Odds::RARE));
        code.call(self.symbols.bridge(Foreign::Updated), &[thunk.into()]);
        code.rejoin(after);
    }
}
