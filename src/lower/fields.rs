//! Reading and writing the fields of an object one after another, whatever their layouts.
//!
//! An object holds the pointers of all its fields in order, and then their raw words. So a field
//! lies in two parts, and a [`Cursor`] has an offset for each:
//!
//! ```text
//! data Entry<k> = Entry(k, String, Int)       [ header | k's pointers, String | k's raws, Int ]
//! ```

use super::Lowering;
use super::code::{Operand, Words, bits, int, word_at};
use super::dynamic::{BORROWED, KEPT, PAYLOAD};
use crate::ir::{Atom, Type, TypeKind, Var, record_fields};
use lazyc_gcode::{Comparison, Instruction, Kind, Operator, Place, Region};
use lazyc_runtime::layout::{EVALUATED, Shape, WORD};
use smallvec::smallvec;

/// A value that is to be written.
pub struct Field {
    pub ty: Type,
    pub words: Words,
}

/// The place of the next field of an object: the offsets of its pointers and of its raw words.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub object: Operand,
    pub pointers: Operand,
    pub raws: Operand,
    pub region: Region,
    /// Whether the object may be old, so that a pointer is written through the barrier.
    pub shared: bool,
    /// Whether the field is alone, as in a box or an element, so that its two parts are adjacent.
    pub is_alone: bool,
}

impl Cursor {
    /// Where word `index` is, of a field that starts with so many pointers.
    fn word(self, index: usize, pointers: usize) -> (Operand, Place) {
        let (offset, index) = if index < pointers {
            (self.pointers, index)
        } else {
            (self.raws, index - pointers)
        };
        (offset, word_at((index * WORD) as i32, self.region))
    }
}

/// Mutable memory that nothing of another description can overlap.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Storage {
    /// A data type, and a field of it.
    Field(u32, u32),
    /// The elements of arrays, by their descriptor.
    Elements(u64),
}

impl Lowering<'_> {
    pub fn field(&mut self, atom: Atom) -> Field {
        Field {
            ty: atom.ty(),
            words: self.atom(atom),
        }
    }

    pub fn region(&mut self, storage: Storage) -> Region {
        let (index, _) = self.shared.regions.insert_full(storage);
        Region(Region::FIRST_MUTABLE + index as u32)
    }

    /// At the first field of an object with this size.
    pub fn cursor(&mut self, object: Operand, tag: u8, size: Operand, region: Region) -> Cursor {
        self.count_layout(size);
        self.cursor_at(object, int(WORD as i64 - i64::from(tag)), size, region)
    }

    /// At words with this size that start at `offset`.
    pub fn cursor_at(
        &mut self,
        object: Operand,
        offset: Operand,
        size: Operand,
        region: Region,
    ) -> Cursor {
        let pointers = self.pointer_count(size);
        let bytes = self.in_bytes(pointers);
        Cursor {
            object,
            pointers: offset,
            raws: self.code.reuse(Operator::Add, offset, bytes),
            region,
            shared: false,
            is_alone: false,
        }
    }

    /// Moves past fields with this size.
    pub fn advance(&mut self, cursor: &mut Cursor, size: Operand) {
        let pointers = self.pointer_count(size);
        let pointer_bytes = self.in_bytes(pointers);
        cursor.pointers = self
            .code
            .reuse(Operator::Add, cursor.pointers, pointer_bytes);
        let raws = self.raw_count(size);
        let raw_bytes = self.in_bytes(raws);
        cursor.raws = self.code.reuse(Operator::Add, cursor.raws, raw_bytes);
    }

    /// Reads a field of a mutable record, for the variable `result`.
    pub fn get_field(&mut self, record: Atom, index: u32, result: Var) -> Words {
        let cursor = self.record_cursor(record, index);
        self.read_field_for(result, cursor)
    }

    pub fn set_field(&mut self, record: Atom, index: u32, value: Atom) {
        let cursor = self.record_cursor(record, index);
        let field = self.field(value);
        self.write_field(cursor, &field);
    }

    /// Each field of each record type is a region of its own.
    fn record_cursor(&mut self, record: Atom, index: u32) -> Cursor {
        let TypeKind::Data(id, _) = record.ty().kind() else {
            unreachable!("a record has a data type")
        };
        let region = self.region(Storage::Field(id.0, index));
        let types = record_fields(&self.layouts.datas, record.ty());
        let object = self.word(record);
        let size = self.size_of(types.iter().copied());
        let mut cursor = self.cursor(object, EVALUATED, size, region);
        cursor.shared = true;
        cursor.is_alone = types.len() == 1;
        let earlier = self.size_of(types[..index as usize].iter().copied());
        self.advance(&mut cursor, earlier);
        cursor
    }

    /// Reads a field in the form that suits the variable which will stand for it.
    pub fn read_field_for(&mut self, var: Var, at: Cursor) -> Words {
        if !self.layouts.is_dynamic(var.ty) || !self.lifetimes.must_keep(var) {
            return self.read_field(at, var.ty);
        }
        let descriptor = self.descriptor(var.ty);
        let wide = |this: &mut Self| smallvec![this.gather(at, descriptor), PAYLOAD];
        let single = |this: &mut Self| {
            let word = this.read_single(at, descriptor);
            this.keep_single(word, descriptor)
        };
        self.by_size(descriptor, &KEPT, wide, single)
    }

    /// Reads a field. A dynamic one is borrowed.
    pub fn read_field(&mut self, at: Cursor, ty: Type) -> Words {
        if let Some(layout) = self.layouts.of(ty) {
            let mut words = Words::new();
            for (index, kind) in layout.slots.iter().enumerate() {
                let (offset, place) = at.word(index, layout.pointers());
                words.push(self.code.load(*kind, at.object, offset, place));
            }
            return words;
        }
        let descriptor = self.descriptor(ty);
        let wide = |this: &mut Self| smallvec![this.address_of(at, descriptor)];
        let single = |this: &mut Self| smallvec![this.read_single(at, descriptor)];
        self.by_size(descriptor, &BORROWED, wide, single)
    }

    /// Reads a dynamic field that is one word.
    fn read_single(&mut self, at: Cursor, descriptor: Operand) -> Operand {
        self.count_move(descriptor);
        let offset = self.offset_of_single(at, descriptor);
        self.code
            .load(Kind::Int, at.object, offset, word_at(0, at.region))
    }

    fn offset_of_single(&mut self, at: Cursor, descriptor: Operand) -> Operand {
        if at.is_alone {
            return at.pointers;
        }
        let is_pointer = self.is_pointer(descriptor);
        self.code.select(is_pointer, at.pointers, at.raws)
    }

    /// An address for the words of a wide field: its own, unless they lie in two places.
    fn address_of(&mut self, at: Cursor, descriptor: Operand) -> Operand {
        let object = self.code.cast(at.object, Kind::Int);
        if at.is_alone {
            return self.code.add(object, at.pointers);
        }
        let has_pointers = self.has_any(descriptor, Shape::new(u16::MAX, 0));
        let has_raws = self.has_any(descriptor, Shape::new(0, u16::MAX));
        let has_both = self.code.operate(Operator::And, has_pointers, has_raws);
        let gathered = |this: &mut Self| {
            let scratch = this.gather(at, descriptor);
            smallvec![this.borrow(&[scratch, PAYLOAD])]
        };
        let in_place = |this: &mut Self| {
            let offset = this.code.select(has_pointers, at.pointers, at.raws);
            smallvec![this.code.add(object, offset)]
        };
        self.choose(has_both, &BORROWED, gathered, in_place)[0]
    }

    /// Whether the count that `mask` selects is not zero, as 0 or 1.
    fn has_any(&mut self, descriptor: Operand, mask: Shape) -> Operand {
        let count = self.code.mask(descriptor, mask.bits());
        self.code.compare(Comparison::NotEqual, count, bits(0))
    }

    /// Copies a wide field to a new scratch object.
    fn gather(&mut self, from: Cursor, descriptor: Operand) -> Operand {
        let scratch = self.scratch(descriptor);
        let mut to = self.cursor_at(scratch, PAYLOAD, descriptor, Region::ANY);
        to.is_alone = true;
        self.copy_field(to, from, descriptor);
        scratch
    }

    pub fn write_field(&mut self, at: Cursor, field: &Field) {
        if let Some(layout) = self.layouts.of(field.ty) {
            for (index, word) in field.words.iter().enumerate() {
                let (offset, place) = at.word(index, layout.pointers());
                self.code.store(at.object, offset, place, *word, at.shared);
            }
            return;
        }
        let descriptor = self.descriptor(field.ty);
        let wide = |this: &mut Self| {
            this.write_wide(at, &field.words, descriptor);
            Words::new()
        };
        let single = |this: &mut Self| {
            this.write_single(at, &field.words, descriptor);
            Words::new()
        };
        self.by_size(descriptor, &[], wide, single);
    }

    pub fn write_wide(&mut self, at: Cursor, value: &[Operand], descriptor: Operand) {
        let address = self.borrow(value);
        let mut from = self.cursor_at(address, int(0), descriptor, Region::ANY);
        from.is_alone = true;
        self.copy_field(at, from, descriptor);
    }

    fn write_single(&mut self, at: Cursor, value: &[Operand], descriptor: Operand) {
        self.count_move(descriptor);
        let place = word_at(0, at.region);
        if !at.shared {
            let offset = self.offset_of_single(at, descriptor);
            let word = self.borrow(value);
            return self.code.store(at.object, offset, place, word, false);
        }
        // Only a pointer goes through the write barrier.
        let pointer = |this: &mut Self| {
            let word = this.as_pointer(value);
            this.code.store(at.object, at.pointers, place, word, true);
            Words::new()
        };
        let raw = |this: &mut Self| {
            let word = this.as_raw(value);
            this.code.store(at.object, at.raws, place, word, false);
            Words::new()
        };
        let is_pointer = self.is_pointer(descriptor);
        self.either(is_pointer, &[], pointer, raw);
    }

    fn copy_field(&mut self, to: Cursor, from: Cursor, descriptor: Operand) {
        self.count_move(descriptor);
        let copy = |shared| Instruction::Copy { shared };
        if to.is_alone && from.is_alone && !to.shared {
            let words = self.word_count(descriptor);
            let whole = [to.object, to.pointers, from.object, from.pointers, words];
            self.code.run(&whole, copy(false), &[]);
            return;
        }
        let count = self.pointer_count(descriptor);
        let pointers = [to.object, to.pointers, from.object, from.pointers, count];
        self.code.run(&pointers, copy(to.shared), &[]);
        let count = self.raw_count(descriptor);
        let raws = [to.object, to.raws, from.object, from.raws, count];
        self.code.run(&raws, copy(false), &[]);
    }
}
