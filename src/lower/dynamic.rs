//! *Dynamic* values: those whose layout only a descriptor tells.
//!
//! One that is exactly one word travels as that word. Any other is *wide*, and travels as the
//! address of its words, pointers first. Either way it is one raw slot, and is said to be
//! *borrowed*: reading an element or passing an argument copies nothing.
//!
//! The collector cannot see a borrowed value, and its words belong to someone else. So one that
//! must outlast a call, an allocation or a write is *kept* instead, just where code that knew its
//! layout would save its registers. [`super::lifetimes`] finds those. A kept value is a pointer
//! slot and a raw slot, whose sum is the borrowed word:
//!
//! | the value is | pointer slot | raw slot |
//! |---|---|---|
//! | one pointer | the value | zero |
//! | one raw word | null | the value |
//! | wide | a scratch object or a box that holds just these words | their offset in it |

use super::Lowering;
use super::code::{Operand, Words, int};
use crate::ir::{Atom, Var};
use lazyc_gcode::{Exit, Instruction, Kind, Operator};
use lazyc_runtime::layout::{ObjectKind, WORD};
use smallvec::smallvec;

pub const BORROWED: [Kind; 1] = [Kind::Int];
pub const KEPT: [Kind; 2] = [Kind::Pointer, Kind::Int];

/// The offset of the first word after the header of an untagged object.
pub const PAYLOAD: Operand = int(WORD as i64);

/// Where the words of a wide value may lie, which says what could overwrite them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Home {
    /// In the heap or in the area for results.
    Outside,
    /// Wherever the caller had them, which may be an area for arguments.
    Caller,
    /// Outside, or in a scratch object that was made for this value and ends with this call.
    Own,
    /// Any of these, or the scratch object of a loop's parameter.
    Unknown,
}

pub fn is_borrowed(value: &[Operand]) -> bool {
    value.len() == BORROWED.len()
}

impl Lowering<'_> {
    /// Binds a variable, and if it is a borrowed value that must last, keeps it.
    pub fn settle(&mut self, var: Var, mut words: Words, mut home: Home) {
        if self.layouts.is_dynamic(var.ty) {
            if self.lifetimes.must_keep(var) && is_borrowed(&words) {
                let descriptor = self.descriptor(var.ty);
                words = self.keep(words[0], descriptor);
                home = Home::Own;
            }
            self.homes.insert(var, home);
        }
        self.bind(var, words);
    }

    pub fn home_of(&self, value: Atom) -> Home {
        let home = value.as_var().and_then(|var| self.homes.get(&var));
        home.copied().unwrap_or(Home::Unknown)
    }

    /// The borrowed word for a value in either form.
    pub fn borrow(&mut self, value: &[Operand]) -> Operand {
        if is_borrowed(value) {
            return value[0];
        }
        let base = self.code.cast(value[0], Kind::Int);
        self.code.add(base, value[1])
    }

    /// The kept form of a borrowed value. A wide one is copied.
    pub fn keep(&mut self, word: Operand, descriptor: Operand) -> Words {
        let wide = |this: &mut Self| {
            let scratch = this.scratch(descriptor);
            this.copy_whole(scratch, PAYLOAD, word, descriptor);
            smallvec![scratch, PAYLOAD]
        };
        let single = |this: &mut Self| this.keep_single(word, descriptor);
        self.by_size(descriptor, &KEPT, wide, single)
    }

    /// The kept form of a value that is this one word.
    pub fn keep_single(&mut self, word: Operand, descriptor: Operand) -> Words {
        let is_pointer = self.is_pointer(descriptor);
        let pointer = self.code.select(is_pointer, word, int(0));
        let raw = self.code.operate(Operator::Subtract, word, pointer);
        smallvec![self.code.cast(pointer, Kind::Pointer), raw]
    }

    /// A value in either form that is known to be one pointer.
    pub fn as_pointer(&mut self, value: &[Operand]) -> Operand {
        self.code.cast(value[0], Kind::Pointer)
    }

    /// A value in either form that is known to be one raw word.
    pub fn as_raw(&self, value: &[Operand]) -> Operand {
        value[value.len() - 1]
    }

    /// An unfilled scratch object for a value of this descriptor or size.
    ///
    /// Making one ends the life of those with a higher index. Indices rise in the order in which
    /// code is written, so that happens only on the way round a loop, where they are dead.
    pub fn scratch(&mut self, descriptor: Operand) -> Operand {
        let index = self.code.scratch;
        self.code.scratch += 1;
        let shape = self.shape_in(descriptor);
        let header = self.code.add(shape, int(ObjectKind::Scratch as i64));
        let words = self.word_count(descriptor);
        self.code
            .compute(&[header, words], Instruction::Scratch(index), Kind::Pointer)
    }

    /// Copies the wide value at `address` to memory that needs no write barrier.
    pub fn copy_whole(
        &mut self,
        to: Operand,
        offset: Operand,
        address: Operand,
        descriptor: Operand,
    ) {
        self.count_move(descriptor);
        let words = self.word_count(descriptor);
        let operands = [to, offset, address, int(0), words];
        self.code
            .run(&operands, Instruction::Copy { shared: false }, &[]);
    }

    /// The words of these kinds that `wide` gives if the value is wide, or else `single`.
    pub fn by_size(
        &mut self,
        descriptor: Operand,
        kinds: &[Kind],
        wide: impl FnOnce(&mut Self) -> Words,
        single: impl FnOnce(&mut Self) -> Words,
    ) -> Words {
        let is_wide = self.is_wide(descriptor);
        let wide = |this: &mut Self| this.assuming(descriptor, true, wide);
        let single = |this: &mut Self| this.assuming(descriptor, false, single);
        self.either(is_wide, kinds, wide, single)
    }

    /// The words of these kinds that `then` gives if the condition is not zero, or else
    /// `otherwise`. The first is rare, and the back end may keep it out of the way.
    pub fn choose(
        &mut self,
        condition: Operand,
        kinds: &[Kind],
        then: impl FnOnce(&mut Self) -> Words,
        otherwise: impl FnOnce(&mut Self) -> Words,
    ) -> Words {
        self.branch(condition, true, kinds, then, otherwise)
    }

    /// As [`Self::choose`], where each side is the usual one for some types.
    pub fn either(
        &mut self,
        condition: Operand,
        kinds: &[Kind],
        then: impl FnOnce(&mut Self) -> Words,
        otherwise: impl FnOnce(&mut Self) -> Words,
    ) -> Words {
        self.branch(condition, false, kinds, then, otherwise)
    }

    fn branch(
        &mut self,
        condition: Operand,
        rare: bool,
        kinds: &[Kind],
        then: impl FnOnce(&mut Self) -> Words,
        otherwise: impl FnOnce(&mut Self) -> Words,
    ) -> Words {
        match condition.constant() {
            Some(0) => return otherwise(self),
            Some(_) => return then(self),
            None => {}
        }
        let yes = self.code.label(&[]);
        let no = self.code.label(&[]);
        let after = self.code.label(kinds);
        let exit = Exit::Branch {
            then: yes,
            otherwise: no,
            rare,
        };
        self.code.exit(&[condition], exit);

        self.code.enter(no);
        let words = otherwise(self);
        self.code.exit(&words, Exit::Goto(after));

        self.code.enter(yes);
        let words = then(self);
        self.code.exit(&words, Exit::Goto(after));

        self.code.enter(after)
    }
}
