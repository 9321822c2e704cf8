//! Moving values in and out of one pointer word: that of a `Lazy`, a `Boxed` or a `Tagged`.
//!
//! ```text
//! let n = force lazy          Push lazy; Eval; Untag          an Int is held as an immediate
//! let x = force lazy          Push lazy; Eval; Split (float)  a Float is held in a box
//! let s = force lazy          Push lazy; Eval                 a String is held as itself
//! ```
//!
//! Generic code reads from the descriptor which of the three it is. A wide value is always in a
//! box.

use super::Lowering;
use super::code::{NULL, Operand, Words, bits, int, word_at};
use super::dynamic::{KEPT, PAYLOAD};
use super::fields::Field;
use super::objects::{BOX_PAYLOAD, Blueprint};
use crate::ir::layout::Form;
use crate::ir::{Atom, Service, Type, data_of};
use lazyc_gcode::{Comparison, Counter, Instruction, Kind, Operator, Place, Region, StaticWord};
use lazyc_runtime::abi::{CELL_STATE, CELL_THUNK, FULL_CELL};
use lazyc_runtime::layout::{
    Descriptor, EVALUATED, Header, Held, ObjectKind, Shape, TAG_MASK, WORD, fits_immediate,
    immediate,
};
use smallvec::smallvec;

impl Lowering<'_> {
    /// How a value is held in a `Lazy`, if that is known at compile time.
    pub fn held(&self, ty: Type) -> Option<Held> {
        self.layouts.of(ty).map(|layout| layout.descriptor.held())
    }

    /// The evaluated word of a lazy value, which also stands for the variable from here on.
    pub fn evaluate(&mut self, lazy: Atom) -> Operand {
        let word = self.word(lazy);
        let is_evaluated = matches!(word, Operand::Constant(..) | Operand::Address(_, 1..));
        if is_evaluated {
            return word;
        }
        self.hand_over_payer();
        let evaluated = self.code.compute(&[word], Instruction::Eval, Kind::Pointer);
        self.note_evaluated(lazy, evaluated);
        evaluated
    }

    /// Later uses get the evaluated word, so they follow no indirection, and the thunk may die.
    fn note_evaluated(&mut self, lazy: Atom, word: Operand) {
        if let Some(var) = lazy.as_var() {
            self.bind(var, smallvec![word]);
        }
    }

    /// Whether a lazy value is evaluated. An indirection counts, so that the answer does not depend
    /// on collections.
    pub fn is_ready(&mut self, lazy: Atom) -> Operand {
        let word = self.word(lazy);
        self.unless_tagged(word, int(1), |this| {
            let low_byte = Place {
                bytes: 1,
                ..word_at(0, Region::ANY)
            };
            let kind = this.code.load(Kind::Int, word, int(0), low_byte);
            let indirection = int(ObjectKind::Indirection as i64);
            this.code.compare(Comparison::Equal, kind, indirection)
        })
    }

    /// The value of a lazy one that is ready, and so is either tagged or an indirection.
    pub fn take_ready(&mut self, lazy: Atom, ty: Type) -> Words {
        let word = self.word(lazy);
        let evaluated = self.unless_tagged(word, word, |this| {
            let place = word_at(0, Region::ANY);
            this.code.load(Kind::Pointer, word, PAYLOAD, place)
        });
        self.note_evaluated(lazy, evaluated);
        self.release(evaluated, ty)
    }

    /// `tagged` if the word is an immediate or has a tag, or else what `untagged` computes.
    fn unless_tagged(
        &mut self,
        word: Operand,
        tagged: Operand,
        untagged: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        let address = self.code.cast(word, Kind::Int);
        let tag = self.code.mask(address, TAG_MASK);
        let is_untagged = self.code.compare(Comparison::Equal, tag, int(0));
        let then = |this: &mut Self| smallvec![untagged(this)];
        self.choose(is_untagged, &[tagged.kind()], then, |_| smallvec![tagged])[0]
    }

    /// The thunk in the cell. If there is none, the runtime puts this one there.
    pub fn recall(&mut self, cell: Atom, lazy: Atom) -> Operand {
        let (cell, fresh) = (self.word(cell), self.word(lazy));
        let place = |offset: usize| word_at(offset as i32 - i32::from(EVALUATED), Region::ANY);
        let state = self.code.load(Kind::Int, cell, int(0), place(CELL_STATE));
        let is_full = self.code.compare(Comparison::Equal, state, bits(FULL_CELL));
        let earlier = |this: &mut Self| {
            let thunk = place(CELL_THUNK);
            smallvec![this.code.load(Kind::Pointer, cell, int(0), thunk)]
        };
        let fill = |this: &mut Self| {
            let service = Instruction::Service(Service::FillCell);
            this.code.run(&[cell, fresh], service, &[]);
            smallvec![fresh]
        };
        self.either(is_full, &[Kind::Pointer], earlier, fill)[0]
    }

    /// The evaluated word that holds a value.
    pub fn hold(&mut self, value: Atom) -> Operand {
        let ty = value.ty();
        let words = self.atom(value);
        let descriptor = self.descriptor(ty);
        let kinds = [Kind::Pointer];
        let in_box = |this: &mut Self| smallvec![this.put_in_box(value)];
        let as_immediate = |this: &mut Self| smallvec![this.tag(this.as_raw(&words), ty)];
        let itself = |this: &mut Self| smallvec![this.as_pointer(&words)];
        let single = |this: &mut Self| this.by_holding(ty, &kinds, in_box, as_immediate, itself);
        self.by_size(descriptor, &kinds, in_box, single)[0]
    }

    /// Undoes [`Self::hold`]. A dynamic value comes in its kept form.
    pub fn release(&mut self, word: Operand, ty: Type) -> Words {
        match self.held(ty) {
            Some(Held::InBox) => return self.take_from_box(word, ty),
            Some(Held::Immediate) => return smallvec![self.untag(word, ty)],
            Some(Held::Itself) => return smallvec![word],
            None => {}
        }
        let descriptor = self.descriptor(ty);
        let in_box = |this: &mut Self| this.take_from_box(word, ty);
        let as_immediate = |this: &mut Self| smallvec![NULL, this.untag(word, ty)];
        let itself = |_: &mut Self| smallvec![word, int(0)];
        let single = |this: &mut Self| this.by_holding(ty, &KEPT, in_box, as_immediate, itself);
        self.by_size(descriptor, &KEPT, in_box, single)
    }

    /// The words of these kinds that come from whichever of the three ways suits the type.
    fn by_holding(
        &mut self,
        ty: Type,
        kinds: &[Kind],
        in_box: impl FnOnce(&mut Self) -> Words,
        as_immediate: impl FnOnce(&mut Self) -> Words,
        itself: impl FnOnce(&mut Self) -> Words,
    ) -> Words {
        let descriptor = self.descriptor(ty);
        let is_itself = self.code.mask(descriptor, Held::Itself as u64);
        self.either(is_itself, kinds, itself, |this| {
            let held = this.code.mask(descriptor, Descriptor::HELD_MASK);
            let is_in_box = this
                .code
                .compare(Comparison::Equal, held, bits(Held::InBox as u64));
            this.either(is_in_box, kinds, in_box, as_immediate)
        })
    }

    pub fn put_in_box(&mut self, value: Atom) -> Operand {
        let field = self.field(value);
        let is_enumeration = self.layouts.form(field.ty) == Some(Form::Enumeration);
        if is_enumeration && let [index @ Operand::Slot(..)] = field.words[..] {
            return self.shared_box(field.ty, index);
        }
        let object = if self.layouts.is_dynamic(field.ty) {
            self.box_dynamic(field)
        } else {
            self.allocate(Blueprint::BOX, &[field])
        };
        // A static box costs nothing.
        if matches!(object, Operand::Slot(..)) {
            self.count(Counter::Boxes);
        }
        object
    }

    /// The box for one word has one of two known layouts, and is made as static code would make it.
    fn box_dynamic(&mut self, field: Field) -> Operand {
        let descriptor = self.descriptor(field.ty);
        let value = field.words.clone();
        let kinds = [Kind::Pointer];
        let pointer = |this: &mut Self| {
            let word = this.as_pointer(&value);
            smallvec![this.pack(Blueprint::BOX, smallvec![word])]
        };
        let raw = |this: &mut Self| {
            let word = this.as_raw(&value);
            smallvec![this.pack(Blueprint::BOX, smallvec![word])]
        };
        let single = |this: &mut Self| {
            this.count_move(descriptor);
            let is_pointer = this.is_pointer(descriptor);
            this.choose(is_pointer, &kinds, pointer, raw)
        };
        let wide = |this: &mut Self| smallvec![this.allocate(Blueprint::BOX, &[field])];
        self.by_size(descriptor, &kinds, wide, single)[0]
    }

    /// The box of a constructor of an enumeration, from a static table of them all.
    fn shared_box(&mut self, ty: Type, index: Operand) -> Operand {
        let data = data_of(&self.layouts.datas, ty);
        let constructors = data.map_or(0, |data| data.constructors.len() as u64);
        let header = Header::new(ObjectKind::Data, Shape::new(0, 1), 0);
        let mut boxes = Vec::new();
        // A static object is never empty, even for a type with no constructors.
        for constructor in 0..constructors.max(1) {
            boxes.extend([StaticWord::Raw(header.0), StaticWord::Raw(constructor)]);
        }
        let table = Operand::Address(self.read_only(boxes), EVALUATED);
        let first = self.code.cast(table, Kind::Int);
        let box_bytes = int(2 * WORD as i64);
        let offset = self.code.operate(Operator::Multiply, index, box_bytes);
        let address = self.code.add(first, offset);
        self.code.cast(address, Kind::Pointer)
    }

    /// A dynamic value comes in its kept form. If it is wide it stays in the box, which never
    /// changes and holds nothing else.
    pub fn take_from_box(&mut self, word: Operand, ty: Type) -> Words {
        if !self.layouts.is_dynamic(ty) {
            return self.read_object(word, EVALUATED, &[ty]).remove(0);
        }
        let descriptor = self.descriptor(ty);
        let single = |this: &mut Self| {
            this.count_move(descriptor);
            let place = word_at(0, Region::ANY);
            let only = this.code.load(Kind::Int, word, BOX_PAYLOAD, place);
            this.keep_single(only, descriptor)
        };
        self.by_size(descriptor, &KEPT, |_| smallvec![word, BOX_PAYLOAD], single)
    }

    /// Characters and enumerations are narrow, and so always fit in an immediate.
    fn is_narrow(&self, ty: Type) -> bool {
        self.layouts
            .of(ty)
            .is_some_and(|layout| layout.descriptor.stride() < WORD)
    }

    /// The immediate for an integer, or a box if it needs all 64 bits.
    pub fn tag(&mut self, raw: Operand, ty: Type) -> Operand {
        if let Some(known) = raw.constant() {
            if fits_immediate(known as i64) {
                return Operand::Constant(Kind::Pointer, immediate(known as i64));
            }
            let field = Field {
                ty: Type::int(),
                words: smallvec![raw],
            };
            return self.allocate(Blueprint::BOX, &[field]);
        }
        if self.is_narrow(ty) {
            let doubled = self.code.operate(Operator::ShiftLeft, raw, int(1));
            let word = self.code.operate(Operator::Or, doubled, int(1));
            return self.code.cast(word, Kind::Pointer);
        }
        self.tag_and_count(raw)
    }

    /// Undoes [`Self::tag`].
    pub fn untag(&mut self, word: Operand, ty: Type) -> Operand {
        let is_immediate = self.is_narrow(ty) || word.constant().is_some();
        if is_immediate {
            let word = self.code.cast(word, Kind::Int);
            return self.code.operate(Operator::ShiftRight, word, int(1));
        }
        self.code.compute(&[word], Instruction::Untag, Kind::Int)
    }
}
