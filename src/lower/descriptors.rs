//! Building descriptors and reading sizes from them. What is known at compile time is folded, so
//! static layouts go through the same functions and leave no code.
//!
//! A *size* is a descriptor without its flags: the numbers of pointers, of raw words, and of both.
//! The size of fields side by side is the sum of their sizes. The first two numbers, the *shape*,
//! stand at the same bits in a header.

use super::Lowering;
use super::code::{Operand, Words, bits, int};
use crate::ir::Type;
use lazyc_gcode::{Comparison, Counter, Operator};
use lazyc_runtime::layout::{
    Descriptor, FLAT_WORDS, Held, POINTERS_SHIFT, RAWS_SHIFT, SHAPE_MASK, Shape, WORD,
};
use rustc_hash::FxHashMap;

impl Lowering<'_> {
    pub fn descriptor(&mut self, ty: Type) -> Operand {
        if let Some(layout) = self.layouts.of(ty) {
            return bits(layout.descriptor.0);
        }
        match self.descriptors.get(&ty) {
            Some(var) => self.word((*var).into()),
            None => self.describe(ty),
        }
    }

    /// Builds the descriptor of a type from those of its unknowns.
    pub fn describe(&mut self, ty: Type) -> Operand {
        if self.layouts.is_dynamic(ty) {
            self.count(Counter::Descriptors);
        }
        self.describe_once(ty, &mut FxHashMap::default())
    }

    /// `built` remembers each part, since a type may be exponentially larger as a tree.
    fn describe_once(&mut self, ty: Type, built: &mut FxHashMap<Type, Operand>) -> Operand {
        if let Some(descriptor) = built.get(&ty) {
            return *descriptor;
        }
        if !self.layouts.is_dynamic(ty) {
            return self.descriptor(ty);
        }
        let Some(parts) = self.layouts.parts(ty) else {
            let var = self.descriptors.get(&ty).copied();
            let var = var.expect("the descriptor of an unknown is in scope");
            return self.word(var.into());
        };
        let mut fields = Words::new();
        for field in parts {
            fields.push(self.describe_once(field, built));
        }
        let descriptor = match fields[..] {
            [only] => only,
            _ => self.describe_product(&fields),
        };
        built.insert(ty, descriptor);
        descriptor
    }

    /// What [`Descriptor::new`] does at compile time, without a branch.
    fn describe_product(&mut self, fields: &[Operand]) -> Operand {
        let size = self.total_size(fields);
        let mut flags = bits(Descriptor::IS_WIDE);
        for shape in [Shape::new(1, 0), Shape::new(0, 1)] {
            let Descriptor(single) = Descriptor::new(shape, Held::InBox, 0);
            let its_size = bits(single & Descriptor::SIZE_MASK);
            let its_flags = bits(single & !Descriptor::SIZE_MASK);
            let is_single = self.code.compare(Comparison::Equal, size, its_size);
            flags = self.code.select(is_single, its_flags, flags);
        }
        let flat = self.code.add(size, flags);
        let is_object = self.exceeds_flat(size);
        self.code
            .select(is_object, bits(Descriptor::POINTER.0), flat)
    }

    /// The size of values of these types, side by side.
    pub fn size_of(&mut self, types: impl IntoIterator<Item = Type>) -> Operand {
        let descriptors: Words = types.into_iter().map(|ty| self.descriptor(ty)).collect();
        self.total_size(&descriptors)
    }

    fn total_size(&mut self, descriptors: &[Operand]) -> Operand {
        // The known sizes are summed apart, so that they cost one addition in all.
        let mut known = 0;
        let mut unknown = int(0);
        for &descriptor in descriptors {
            let mask = bits(Descriptor::SIZE_MASK);
            let size = self.code.reuse(Operator::And, descriptor, mask);
            match size.constant() {
                Some(size) => known += size,
                None => unknown = self.code.reuse(Operator::Add, unknown, size),
            }
        }
        self.code.reuse(Operator::Add, unknown, bits(known))
    }

    /// The shape in a descriptor or size, as it goes into a header.
    pub fn shape_in(&mut self, size: Operand) -> Operand {
        self.code.reuse(Operator::And, size, bits(SHAPE_MASK))
    }

    /// Whether a product of this size is too large to flatten.
    pub fn exceeds_flat(&mut self, size: Operand) -> Operand {
        let words = self.word_count(size);
        self.code
            .compare(Comparison::Greater, words, int(FLAT_WORDS as i64))
    }

    /// The number of pointers in a descriptor, size or header.
    pub fn pointer_count(&mut self, size: Operand) -> Operand {
        self.count_at(size, POINTERS_SHIFT)
    }

    pub fn raw_count(&mut self, size: Operand) -> Operand {
        self.count_at(size, RAWS_SHIFT)
    }

    /// The number of words in a descriptor or size. A header does not have it.
    pub fn word_count(&mut self, size: Operand) -> Operand {
        let shift = int(Descriptor::WORDS_SHIFT.into());
        self.code.reuse(Operator::ShiftRight, size, shift)
    }

    fn count_at(&mut self, size: Operand, shift: u32) -> Operand {
        let shift = int(shift.into());
        let shifted = self.code.reuse(Operator::ShiftRight, size, shift);
        let mask = int(u16::MAX.into());
        self.code.reuse(Operator::And, shifted, mask)
    }

    pub fn in_bytes(&mut self, words: Operand) -> Operand {
        let shift = int(WORD.ilog2().into());
        self.code.reuse(Operator::ShiftLeft, words, shift)
    }

    /// Whether the value is exactly one word, and that word is a pointer.
    pub fn is_pointer(&mut self, descriptor: Operand) -> Operand {
        self.code.mask(descriptor, Descriptor::IS_POINTER)
    }
}
