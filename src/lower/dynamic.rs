//! Values whose layout only a descriptor tells, and the descriptors themselves.
//!
//! Such a value takes a pointer slot and a raw slot, so that the collector needs no descriptor to read a frame.
//!
//! | the value is | pointer slot | raw slot |
//! |---|---|---|
//! | one pointer | the value | unused |
//! | one raw word | null | the value |
//! | *wide*: no words, or several | a scratch object in this frame that holds them | unused |

use super::Lowering;
use super::calls::payload;
use super::code::{Operand, Words, bits, int};
use crate::ir::Type;
use lazyc_gcode::{Comparison, Counter, Instruction, Kind, Operator};
use lazyc_runtime::layout::{
    Descriptor, FLAT_WORDS, ObjectKind, POINTERS_SHIFT, RAWS_SHIFT, SHAPE_MASK, Shape,
};
use rustc_hash::FxHashMap;
use smallvec::smallvec;

pub const PAIR: [Kind; 2] = [Kind::Pointer, Kind::Int];

impl Lowering<'_> {
    pub fn descriptor(&mut self, ty: Type) -> Operand {
        match (self.layouts.of(ty), self.descriptors.get(&ty)) {
            (Some(layout), _) => bits(layout.descriptor.0),
            (None, Some(var)) => self.word((*var).into()),
            (None, None) => self.describe(ty),
        }
    }

    /// Builds the descriptor of a type from those of its variables.
    pub fn describe(&mut self, ty: Type) -> Operand {
        if self.layouts.is_dynamic(ty) {
            self.count(Counter::Descriptors);
        }
        self.describe_once(ty, &mut FxHashMap::default())
    }

    fn describe_once(&mut self, ty: Type, built: &mut FxHashMap<Type, Operand>) -> Operand {
        if let Some(descriptor) = built.get(&ty) {
            return *descriptor;
        }
        if ty.as_variable().is_some() && self.descriptors.get(&ty).is_some()
            || !self.layouts.is_dynamic(ty)
        {
            return self.descriptor(ty);
        }
        assert!(
            ty.as_variable().is_none(),
            "the descriptor of an open variable is in scope"
        );
        let fields: Words = self
            .layouts
            .fields(ty, 0)
            .into_iter()
            .map(|field| self.describe_once(field, built))
            .collect();
        let descriptor = if let [only] = fields[..] {
            only
        } else {
            self.describe_product(&fields)
        };
        built.insert(ty, descriptor);
        descriptor
    }

    fn describe_product(&mut self, fields: &[Operand]) -> Operand {
        let shape = self.total_shape(fields);
        let mut size = bits(Descriptor::IS_WIDE);
        for (single, flag) in [
            (Shape::new(1, 0), Descriptor::IS_POINTER),
            (Shape::new(0, 1), 0),
        ] {
            let is_single = self
                .code
                .compare(Comparison::Equal, shape, bits(single.bits()));
            size = self.code.select(is_single, bits(flag), size);
        }
        let (flat, is_object) = (self.code.add(shape, size), self.exceeds_flat(shape));
        self.code
            .select(is_object, bits(Descriptor::POINTER.0), flat)
    }

    /// The shape of values with these descriptors, side by side.
    pub fn total_shape(&mut self, descriptors: &[Operand]) -> Operand {
        descriptors.iter().fold(int(0), |total, descriptor| {
            let shape = self.code.mask(*descriptor, SHAPE_MASK);
            self.code.add(total, shape)
        })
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
        let (pointers, raws) = (self.pointer_count(shape), self.raw_count(shape));
        self.code.add(pointers, raws)
    }

    fn count_at(&mut self, shape: Operand, shift: u32) -> Operand {
        let shifted = self
            .code
            .operate(Operator::ShiftRight, shape, int(shift.into()));
        self.code.mask(shifted, u16::MAX.into())
    }

    pub fn in_bytes(&mut self, words: Operand) -> Operand {
        self.code.operate(Operator::ShiftLeft, words, int(3))
    }

    pub fn is_pointer(&mut self, descriptor: Operand) -> Operand {
        self.code.mask(descriptor, Descriptor::IS_POINTER)
    }

    pub fn by_size(
        &mut self,
        descriptor: Operand,
        kinds: &[Kind],
        wide: impl FnOnce(&mut Self) -> Words,
        single: impl FnOnce(&mut Self) -> Words,
    ) -> Words {
        let is_wide = self.code.mask(descriptor, Descriptor::IS_WIDE);
        self.choose(is_wide, kinds, wide, single)
    }

    /// The pair for a value that is this one word.
    pub fn split_word(&mut self, word: Operand, descriptor: Operand) -> Words {
        let is_pointer = self.is_pointer(descriptor);
        let pointer = self.code.select(is_pointer, word, int(0));
        smallvec![self.code.cast(pointer, Kind::Pointer), word]
    }

    /// Undoes [`Self::split_word`].
    pub fn join_pair(&mut self, pair: &[Operand], descriptor: Operand) -> Operand {
        let (is_pointer, pointer) = (
            self.is_pointer(descriptor),
            self.code.cast(pair[0], Kind::Int),
        );
        self.code.select(is_pointer, pointer, pair[1])
    }

    /// An unfilled scratch object with the shape in this descriptor.
    pub fn scratch(&mut self, descriptor: Operand) -> Operand {
        self.code.scratch += 1;
        let shape = self.code.mask(descriptor, SHAPE_MASK);
        let header = self.code.add(shape, int(ObjectKind::Scratch as i64));
        let instruction = Instruction::Scratch(self.code.scratch - 1);
        self.code.compute(&[header], instruction, Kind::Pointer)
    }

    /// Copies a value whose words are together, to memory that needs no write barrier.
    pub fn copy_whole(
        &mut self,
        to: Operand,
        at: Operand,
        from: Operand,
        offset: Operand,
        descriptor: Operand,
    ) {
        self.count_move(descriptor);
        let words = self.word_count(descriptor);
        self.code.run(
            &[to, at, from, offset, words],
            Instruction::Copy { shared: false },
            &[],
        );
    }

    /// The pair for a wide value whose words are together.
    pub fn copy_to_scratch(
        &mut self,
        from: Operand,
        offset: Operand,
        descriptor: Operand,
    ) -> Words {
        let scratch = self.scratch(descriptor);
        self.copy_whole(scratch, payload(0), from, offset, descriptor);
        smallvec![scratch, int(0)]
    }
}
