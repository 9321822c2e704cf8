//! Moving values in and out of one pointer word: that of a `Lazy`, a `Boxed` or a `Tagged`.

use super::Lowering;
use super::code::{NULL, Operand, Words, bits, int, word_at};
use super::dynamic::PAIR;
use super::objects::Blueprint;
use crate::ir::layout::Form;
use crate::ir::{Atom, Type, data_of};
use lazyc_gcode::{Comparison, Counter, Instruction, Kind, Operator, Region, StaticWord};
use lazyc_runtime::layout::{
    EVALUATED, Header, Held, ObjectKind, Shape, TAG_MASK, WORD, fits_immediate, immediate,
};
use smallvec::smallvec;

impl Lowering<'_> {
    pub fn held(&self, ty: Type) -> Option<Held> {
        self.layouts.of(ty).map(|layout| layout.descriptor.held())
    }

    /// The evaluated word of a lazy value, which also stands for the variable from here on.
    pub fn evaluate(&mut self, lazy: Atom) -> Operand {
        let word = match self.word(lazy) {
            known @ (Operand::Constant(..) | Operand::Address(_, 1..)) => return known,
            word => self.code.compute(&[word], Instruction::Eval, Kind::Pointer),
        };
        lazy.as_var()
            .into_iter()
            .for_each(|var| self.bind(var, smallvec![word]));
        word
    }

    /// Whether a lazy value is evaluated. An indirection counts, so that the answer does not depend on collections.
    pub fn is_ready(&mut self, lazy: Atom) -> Operand {
        let word = self.word(lazy);
        self.unless_tagged(word, int(1), |this| {
            let kind = this.code.load(
                Kind::Int,
                word,
                int(0),
                lazyc_gcode::Place {
                    bytes: 1,
                    ..word_at(0, Region::ANY)
                },
            );
            this.code
                .compare(Comparison::Equal, kind, int(ObjectKind::Indirection as i64))
        })
    }

    pub fn take_ready(&mut self, lazy: Atom, ty: Type) -> Words {
        let word = self.word(lazy);
        let target = |this: &mut Self| {
            this.code.load(
                Kind::Pointer,
                word,
                int(WORD as i64),
                word_at(0, Region::ANY),
            )
        };
        let word = self.unless_tagged(word, word, target);
        lazy.as_var()
            .into_iter()
            .for_each(|var| self.bind(var, smallvec![word]));
        self.release(word, ty)
    }

    fn unless_tagged(
        &mut self,
        word: Operand,
        tagged: Operand,
        untagged: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        let address = self.code.cast(word, Kind::Int);
        let tag = self.code.mask(address, TAG_MASK);
        let is_untagged = self.code.compare(Comparison::Equal, tag, int(0));
        self.choose(
            is_untagged,
            &[tagged.kind()],
            |this| smallvec![untagged(this)],
            |_| smallvec![tagged],
        )[0]
    }

    /// The evaluated word that holds a value.
    pub fn hold(&mut self, value: Atom) -> Operand {
        let (ty, words) = (value.ty(), self.atom(value));
        match self.held(ty) {
            Some(Held::Itself) => words[0],
            Some(Held::Immediate) => self.tag(words[0], ty),
            Some(Held::InBox) => self.put_in_box(value),
            None => self.by_holding(
                ty,
                &[Kind::Pointer],
                |this| smallvec![this.put_in_box(value)],
                |this| smallvec![this.tag(words[1], ty)],
                smallvec![words[0]],
            )[0],
        }
    }

    /// Undoes [`Self::hold`].
    pub fn release(&mut self, word: Operand, ty: Type) -> Words {
        match self.held(ty) {
            Some(Held::Itself) => smallvec![word],
            Some(Held::Immediate) => smallvec![self.untag(word, ty)],
            Some(Held::InBox) => self.take_from_box(word, ty),
            None => self.by_holding(
                ty,
                &PAIR,
                |this| this.take_from_box(word, ty),
                |this| smallvec![NULL, this.untag(word, ty)],
                smallvec![word, int(0)],
            ),
        }
    }

    fn by_holding(
        &mut self,
        ty: Type,
        kinds: &[Kind],
        in_box: impl FnOnce(&mut Self) -> Words,
        as_immediate: impl FnOnce(&mut Self) -> Words,
        itself: Words,
    ) -> Words {
        let descriptor = self.descriptor(ty);
        let held = self
            .code
            .mask(descriptor, lazyc_runtime::layout::Descriptor::HELD_MASK);
        let is_in_box = self
            .code
            .compare(Comparison::Equal, held, bits(Held::InBox as u64));
        self.choose(is_in_box, kinds, in_box, |this| {
            let is_immediate = this.code.mask(descriptor, Held::Immediate as u64);
            this.choose(is_immediate, kinds, as_immediate, |_| itself)
        })
    }

    pub fn put_in_box(&mut self, value: Atom) -> Operand {
        let field = self.field(value);
        if let (Some(Form::Enumeration), [index @ Operand::Slot(..)]) =
            (self.layouts.form(field.ty), &field.words[..])
        {
            return self.shared_box(field.ty, *index);
        }
        let object = self.allocate(Blueprint::BOX, &[field]);
        if matches!(object, Operand::Slot(..)) {
            self.count(Counter::Boxes);
        }
        object
    }

    /// The box of a constructor of an enumeration, from a static table of them all.
    fn shared_box(&mut self, ty: Type, index: Operand) -> Operand {
        let count =
            data_of(&self.layouts.datas, ty).map_or(0, |data| data.constructors.len() as u64);
        let header = Header::new(ObjectKind::Data, Shape::new(0, 1), 0);
        let table = self.read_only(
            (0..count.max(1))
                .flat_map(|index| [header.0, index].map(StaticWord::Raw))
                .collect(),
        );
        let first = self
            .code
            .cast(Operand::Address(table, EVALUATED), Kind::Int);
        let offset = self
            .code
            .operate(Operator::Multiply, index, int(2 * WORD as i64));
        let address = self.code.add(first, offset);
        self.code.cast(address, Kind::Pointer)
    }

    pub fn take_from_box(&mut self, word: Operand, ty: Type) -> Words {
        self.read_object(word, EVALUATED, &[ty]).remove(0)
    }

    /// Characters and enumerations are narrow, and so always fit in an immediate.
    fn is_narrow(&self, ty: Type) -> bool {
        self.layouts
            .of(ty)
            .is_some_and(|layout| layout.descriptor.stride() < WORD)
    }

    pub fn tag(&mut self, raw: Operand, ty: Type) -> Operand {
        match raw.constant().map(|value| value as i64) {
            Some(value) if fits_immediate(value) => {
                Operand::Constant(Kind::Pointer, immediate(value))
            }
            Some(_) => self.allocate(
                Blueprint::BOX,
                &[super::objects::Field {
                    ty: Type::int(),
                    words: smallvec![raw],
                }],
            ),
            None if self.is_narrow(ty) => {
                let doubled = self.code.operate(Operator::ShiftLeft, raw, int(1));
                let word = self.code.operate(Operator::Or, doubled, int(1));
                self.code.cast(word, Kind::Pointer)
            }
            None => {
                let site = self.site(Counter::Boxes);
                self.code
                    .compute(&[raw], Instruction::Tag(site), Kind::Pointer)
            }
        }
    }

    pub fn untag(&mut self, word: Operand, ty: Type) -> Operand {
        if self.is_narrow(ty) || word.constant().is_some() {
            let word = self.code.cast(word, Kind::Int);
            return self.code.operate(Operator::ShiftRight, word, int(1));
        }
        self.code.compute(&[word], Instruction::Untag, Kind::Int)
    }
}
