//! Building descriptors and reading sizes from them. What is known at compile time is folded, so
//! static layouts go through the same functions and leave no code.
//!
//! The two counts of a *shape* stand at the same bits in descriptors and headers, and the shape of
//! fields side by side is the sum of their shapes.

use super::Lowering;
use super::code::{Operand, Words, bits, int};
use crate::ir::Type;
use lazyc_gcode::{Comparison, Counter, Operator};
use lazyc_runtime::layout::{
    Descriptor, FLAT_WORDS, POINTERS_SHIFT, RAWS_SHIFT, SHAPE_MASK, Shape, WORD,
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

    /// Builds the descriptor of a type from those of its variables.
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
        if ty.as_variable().is_some() {
            let var = self.descriptors.get(&ty).copied();
            let var = var.expect("the descriptor of an open variable is in scope");
            return self.word(var.into());
        }
        // Apart from a variable, only a product has a layout that depends on its parts.
        let mut fields = Words::new();
        for field in self.layouts.fields(ty, 0) {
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
        let shape = self.total_shape(fields);
        let one_pointer = (Shape::new(1, 0), Descriptor::IS_POINTER);
        let one_raw_word = (Shape::new(0, 1), 0);
        let mut flags = bits(Descriptor::IS_WIDE);
        for (single, its_flags) in [one_pointer, one_raw_word] {
            let single = bits(single.bits());
            let is_single = self.code.compare(Comparison::Equal, shape, single);
            flags = self.code.select(is_single, bits(its_flags), flags);
        }
        let flat = self.code.add(shape, flags);
        let is_object = self.exceeds_flat(shape);
        self.code
            .select(is_object, bits(Descriptor::POINTER.0), flat)
    }

    /// The shape of values of these types, side by side.
    pub fn shape_of(&mut self, types: impl IntoIterator<Item = Type>) -> Operand {
        let descriptors: Words = types.into_iter().map(|ty| self.descriptor(ty)).collect();
        self.total_shape(&descriptors)
    }

    fn total_shape(&mut self, descriptors: &[Operand]) -> Operand {
        // The known shapes are summed apart, so that they cost one addition in all.
        let mut known = 0;
        let mut unknown = int(0);
        for descriptor in descriptors {
            if let Some(descriptor) = descriptor.constant() {
                known += descriptor & SHAPE_MASK;
            } else {
                let shape = self.shape_in(*descriptor);
                unknown = self.code.reuse(Operator::Add, unknown, shape);
            }
        }
        self.code.reuse(Operator::Add, unknown, bits(known))
    }

    /// A descriptor without its flags.
    pub fn shape_in(&mut self, descriptor: Operand) -> Operand {
        self.code.reuse(Operator::And, descriptor, bits(SHAPE_MASK))
    }

    /// Whether a product of this shape is too large to flatten.
    pub fn exceeds_flat(&mut self, shape: Operand) -> Operand {
        let words = self.word_count(shape);
        self.code
            .compare(Comparison::Greater, words, int(FLAT_WORDS as i64))
    }

    /// The number of pointers in a descriptor, header or shape.
    pub fn pointer_count(&mut self, shape: Operand) -> Operand {
        self.count_at(shape, POINTERS_SHIFT)
    }

    pub fn raw_count(&mut self, shape: Operand) -> Operand {
        self.count_at(shape, RAWS_SHIFT)
    }

    pub fn word_count(&mut self, shape: Operand) -> Operand {
        let pointers = self.pointer_count(shape);
        let raws = self.raw_count(shape);
        self.code.reuse(Operator::Add, pointers, raws)
    }

    fn count_at(&mut self, shape: Operand, shift: u32) -> Operand {
        let shift = int(shift.into());
        let shifted = self.code.reuse(Operator::ShiftRight, shape, shift);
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
