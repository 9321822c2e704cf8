//! Arrays. An element is flat, with its pointers first; a *narrow* one takes less than a word.
//!
//! ```text
//! Array (Int, String)     [ header | length | String, Int | String, Int | ... ]
//! Array Char              [ header | length | 4 bytes | 4 bytes | ... ]
//! ```
//!
//! Code for an unknown element tests its descriptor for three cases: wide, narrow, or one word. In
//! the last two the stride is a constant, and a wide element is read just by taking its address.

use super::Lowering;
use super::code::{Operand, Words, bits, int, word_at};
use super::dynamic::BORROWED;
use super::fields::{Cursor, Storage};
use crate::ir::{Atom, Type};
use lazyc_gcode::{Comparison, Instruction, Kind, Operator, Place, Region};
use lazyc_runtime::layout::{
    ARRAY_ELEMENTS, ARRAY_LENGTH, CODE_SHIFT, Descriptor, EVALUATED, ObjectKind, WORD,
};
use smallvec::smallvec;

/// The offsets of the length and of the first element from the tagged pointer to an array.
const LENGTH: i32 = ARRAY_LENGTH as i32 - EVALUATED as i32;
const FIRST: i32 = ARRAY_ELEMENTS as i32 - EVALUATED as i32;

/// The bits of a descriptor that hold the bytes of a narrow element.
const NARROW_MASK: u64 = 0xf << Descriptor::NARROW_SHIFT;

/// An element of an array.
#[derive(Clone, Copy)]
struct Element {
    array: Operand,
    index: Operand,
    descriptor: Operand,
    region: Region,
}

impl Lowering<'_> {
    pub fn new_array(&mut self, length: Atom, element: Type) -> Operand {
        let descriptor = self.descriptor(element);
        let narrow = self.code.mask(descriptor, NARROW_MASK);
        let shift = int(Descriptor::NARROW_SHIFT.into());
        let narrow_bytes = self.code.operate(Operator::ShiftRight, narrow, shift);
        let words = self.word_count(descriptor);
        let bytes = self.in_bytes(words);
        let stride = self.code.select(narrow, narrow_bytes, bytes);

        // The header has the shape of an element, and its stride in place of a code.
        let shift = int(CODE_SHIFT.into());
        let code = self.code.operate(Operator::ShiftLeft, stride, shift);
        let shape = self.shape_in(descriptor);
        let header = self.code.add(shape, code);
        let header = self.code.add(header, int(ObjectKind::Array as i64));
        let length = self.word(length);
        self.code
            .compute(&[header, length], Instruction::AllocArray, Kind::Pointer)
    }

    /// Of an array or a string.
    pub fn length(&mut self, array: Atom) -> Operand {
        let array = self.word(array);
        let place = word_at(LENGTH, Region::IMMUTABLE);
        self.code.load(Kind::Int, array, int(0), place)
    }

    pub fn string_byte(&mut self, string: Atom, index: Atom) -> Operand {
        let string = self.word(string);
        let index = self.word(index);
        let place = Place {
            bytes: 1,
            ..word_at(FIRST, Region::IMMUTABLE)
        };
        self.code.load(Kind::Int, string, index, place)
    }

    pub fn get_element(&mut self, array: Atom, index: Atom, ty: Type) -> Words {
        let element = self.element(array, index, ty);
        let is_dynamic = self.layouts.is_dynamic(ty);
        let wide = |this: &mut Self| {
            let at = this.wide_element(element);
            if !is_dynamic {
                return this.read_field(at, ty);
            }
            let array = this.code.cast(element.array, Kind::Int);
            smallvec![this.code.add(array, at.pointers)]
        };
        let load = |this: &mut Self, offset, place| {
            let kind = this.slots(ty)[0];
            smallvec![this.code.load(kind, element.array, offset, place)]
        };
        let single = |this: &mut Self| this.by_width(element, &BORROWED, load);
        self.by_size(element.descriptor, &BORROWED, wide, single)
    }

    pub fn set_element(&mut self, array: Atom, index: Atom, value: Atom) {
        let field = self.field(value);
        let element = self.element(array, index, field.ty);
        let is_dynamic = self.layouts.is_dynamic(field.ty);
        let wide = |this: &mut Self| {
            let at = this.wide_element(element);
            if is_dynamic {
                this.write_wide(at, &field.words, element.descriptor);
            } else {
                this.write_field(at, &field);
            }
            Words::new()
        };
        // Only a pointer goes through the write barrier, and only a raw word can be narrow.
        let pointer = |this: &mut Self| {
            let word = this.as_pointer(&field.words);
            let store = |this: &mut Self, offset, place| {
                this.code.store(element.array, offset, place, word, true);
                Words::new()
            };
            this.with_width(element, WORD as u8, &store)
        };
        let store_raw = |this: &mut Self, offset, place| {
            let word = this.as_raw(&field.words);
            this.code.store(element.array, offset, place, word, false);
            Words::new()
        };
        let raw = |this: &mut Self| this.by_width(element, &[], store_raw);
        let single = |this: &mut Self| {
            let is_pointer = this.is_pointer(element.descriptor);
            this.either(is_pointer, &[], pointer, raw)
        };
        self.by_size(element.descriptor, &[], wide, single);
    }

    fn element(&mut self, array: Atom, index: Atom, ty: Type) -> Element {
        let descriptor = self.descriptor(ty);
        self.count_layout(descriptor);
        let region = match descriptor.constant() {
            Some(known) => self.region(Storage::Elements(known)),
            None => Region::ANY,
        };
        Element {
            array: self.word(array),
            index: self.word(index),
            descriptor,
            region,
        }
    }

    fn wide_element(&mut self, element: Element) -> Cursor {
        let words = self.word_count(element.descriptor);
        let stride = self.in_bytes(words);
        let scaled = self.code.operate(Operator::Multiply, element.index, stride);
        let offset = self.code.add(scaled, int(FIRST.into()));
        Cursor {
            shared: true,
            is_alone: true,
            ..self.cursor_at(element.array, offset, element.descriptor, element.region)
        }
    }

    /// Runs `access` on the offset and place of an element that is not wide.
    fn by_width(
        &mut self,
        element: Element,
        kinds: &[Kind],
        access: impl Fn(&mut Self, Operand, Place) -> Words,
    ) -> Words {
        let narrow = self.code.mask(element.descriptor, NARROW_MASK);
        let narrowly = |this: &mut Self| {
            let one_byte = bits(1 << Descriptor::NARROW_SHIFT);
            let is_byte = this.code.compare(Comparison::Equal, narrow, one_byte);
            let byte = |this: &mut Self| this.with_width(element, 1, &access);
            let four_bytes = |this: &mut Self| this.with_width(element, 4, &access);
            this.either(is_byte, kinds, byte, four_bytes)
        };
        let word = |this: &mut Self| this.with_width(element, WORD as u8, &access);
        self.choose(narrow, kinds, narrowly, word)
    }

    fn with_width(
        &mut self,
        element: Element,
        bytes: u8,
        access: &impl Fn(&mut Self, Operand, Place) -> Words,
    ) -> Words {
        if element.descriptor.constant().is_none() {
            self.count_move(element.descriptor);
        }
        let stride = int(bytes.into());
        let offset = self.code.operate(Operator::Multiply, element.index, stride);
        let place = Place {
            bytes,
            ..word_at(FIRST, element.region)
        };
        access(self, offset, place)
    }
}
