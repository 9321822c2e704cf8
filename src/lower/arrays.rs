//! Arrays. An element is flat, with its pointers first; a narrow one takes less than a word.

use super::Lowering;
use super::code::{NULL, Operand, Words, bits, int, word_at};
use super::dynamic::PAIR;
use super::objects::{Cursor, Storage};
use crate::ir::{Atom, Type};
use lazyc_gcode::{Comparison, Counter, Instruction, Kind, Operator, Place, Region};
use lazyc_runtime::layout::{
    ARRAY_ELEMENTS, ARRAY_LENGTH, CODE_SHIFT, Descriptor, EVALUATED, ObjectKind, SHAPE_MASK,
};
use smallvec::smallvec;

const FIRST: i32 = ARRAY_ELEMENTS as i32 - EVALUATED as i32;

/// Where an element is.
struct Element {
    cursor: Cursor,
    /// Its bytes if it is narrow, or else zero.
    narrow: Operand,
}

impl Lowering<'_> {
    pub fn new_array(&mut self, length: Atom, element: Type) -> Operand {
        let descriptor = self.descriptor(element);
        let ((stride, _), shape) = (
            self.stride(descriptor),
            self.code.mask(descriptor, SHAPE_MASK),
        );
        let code = self
            .code
            .operate(Operator::ShiftLeft, stride, int(CODE_SHIFT.into()));
        let header = [shape, code]
            .into_iter()
            .fold(int(ObjectKind::Array as i64), |all, part| {
                self.code.add(all, part)
            });
        let length = self.word(length);
        self.code
            .compute(&[header, length], Instruction::AllocArray, Kind::Pointer)
    }

    /// Of an array or a string.
    pub fn length(&mut self, array: Atom) -> Operand {
        let array = self.word(array);
        self.code.load(
            Kind::Int,
            array,
            int(0),
            word_at(
                ARRAY_LENGTH as i32 - i32::from(EVALUATED),
                Region::IMMUTABLE,
            ),
        )
    }

    pub fn string_byte(&mut self, string: Atom, index: Atom) -> Operand {
        let (string, index) = (self.word(string), self.word(index));
        self.code.load(
            Kind::Int,
            string,
            index,
            Place {
                bytes: 1,
                ..word_at(FIRST, Region::IMMUTABLE)
            },
        )
    }

    pub fn get_element(&mut self, array: Atom, index: Atom, ty: Type) -> Words {
        let Element { mut cursor, narrow } = self.element(array, index, ty);
        let (at, is_dynamic) = (cursor, self.layouts.is_dynamic(ty));
        let load = |this: &mut Self, place| {
            let raw = this.code.load(Kind::Int, at.object, at.pointers, place);
            if is_dynamic {
                smallvec![NULL, raw]
            } else {
                smallvec![raw]
            }
        };
        let narrowly = |this: &mut Self| this.by_width(narrow, at.region, &PAIR, load);
        self.choose(narrow, &PAIR, narrowly, |this| {
            this.read_field(&mut cursor, ty)
        })
    }

    pub fn set_element(&mut self, array: Atom, index: Atom, value: Atom) {
        let field = self.field(value);
        let Element { mut cursor, narrow } = self.element(array, index, field.ty);
        let at = cursor;
        let store = |this: &mut Self, place| {
            this.code.store(
                at.object,
                at.pointers,
                place,
                field.words[field.words.len() - 1],
                false,
            );
            Words::new()
        };
        let narrowly = |this: &mut Self| this.by_width(narrow, at.region, &[], store);
        self.choose(narrow, &[], narrowly, |this| {
            this.write_field(&mut cursor, &field);
            Words::new()
        });
    }

    fn by_width(
        &mut self,
        narrow: Operand,
        region: Region,
        kinds: &[Kind],
        access: impl Fn(&mut Self, Place) -> Words,
    ) -> Words {
        let place = |bytes| Place {
            bytes,
            ..word_at(0, region)
        };
        let is_byte = self.code.compare(Comparison::Equal, narrow, int(1));
        self.choose(
            is_byte,
            kinds,
            |this| access(this, place(1)),
            |this| access(this, place(4)),
        )
    }

    fn element(&mut self, array: Atom, index: Atom, ty: Type) -> Element {
        let (array, index, descriptor) = (self.word(array), self.word(index), self.descriptor(ty));
        let region = descriptor
            .constant()
            .map_or(Region::ANY, |known| self.region(Storage::Elements(known)));
        if descriptor.constant().is_none() {
            self.count(Counter::Layouts);
        }
        let (stride, narrow) = self.stride(descriptor);
        let scaled = self.code.operate(Operator::Multiply, index, stride);
        let offset = self.code.add(scaled, int(FIRST.into()));
        Element {
            cursor: Cursor {
                shared: true,
                ..self.cursor_at(array, offset, descriptor, region)
            },
            narrow,
        }
    }

    /// The bytes of an element, and the same if it is narrow or else zero.
    fn stride(&mut self, descriptor: Operand) -> (Operand, Operand) {
        let shifted = self.code.operate(
            Operator::ShiftRight,
            descriptor,
            bits(Descriptor::NARROW_SHIFT.into()),
        );
        let (narrow, words) = (self.code.mask(shifted, 15), self.word_count(descriptor));
        let bytes = self.in_bytes(words);
        (self.code.select(narrow, narrow, bytes), narrow)
    }
}
