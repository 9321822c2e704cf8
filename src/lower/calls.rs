//! Calling conventions. Generic code and code that knows the types call each other without adapters.
//!
//! - A parameter of a known function takes a register for each word if the callee knows its layout.
//! - Any other argument takes one register, for its first word. The rest go in a static *transfer area*, of which
//!   there is one for each position. The callee empties them before it can collect or call.
//! - A result's first two words go in registers, and the rest in the first area.

use super::Lowering;
use super::closures::is_curried;
use super::code::{Operand, Words, int, word_at};
use super::stubs::ENTRIES;
use crate::ir::{self, Atom, Op, Statement, Type, TypeKind, Var};
use lazyc_gcode::{Callee, Exit, Instruction, Kind, MAX_RESULTS, Region, StaticWord};
use lazyc_runtime::layout::{FLAT_WORDS, Header, ObjectKind, Shape, WORD};
use smallvec::smallvec;

/// A call whose arguments are in place.
pub struct Call {
    pub callee: Callee,
    pub words: Words,
}

/// A closure and the arguments that it has been given so far, while more are to come in the same call.
#[derive(Default)]
pub struct Pending(Words);

/// How far ahead to look for the next argument.
const LOOK_AHEAD: usize = 32;

impl Lowering<'_> {
    /// The slots of a value.
    pub fn slots(&self, ty: Type) -> Vec<Kind> {
        self.layouts.of(ty).map_or_else(
            || super::dynamic::PAIR.to_vec(),
            |layout| layout.slots.clone(),
        )
    }

    /// The slots of a parameter of a known function.
    pub fn slots_passed(&self, ty: Type) -> Vec<Kind> {
        self.layouts
            .of(ty)
            .map_or_else(|| vec![Kind::Int], |layout| layout.slots.clone())
    }

    pub fn result_count(&self, ty: Type) -> u8 {
        self.slots(ty).len().min(MAX_RESULTS) as u8
    }

    /// The words for a known function whose parameters were declared with the types in `declared`.
    pub fn pass(&mut self, args: &[Atom], declared: impl Iterator<Item = Type>) -> Words {
        let mut passed = Words::new();
        for (position, (arg, declared)) in args.iter().zip(declared).enumerate() {
            if let Some(layout) = self.layouts.of(declared) {
                let words = self.atom(*arg);
                passed.extend(
                    words
                        .iter()
                        .zip(&layout.slots)
                        .map(|(word, kind)| self.code.cast(*word, *kind)),
                );
            } else {
                let word = self.send_argument(*arg, position);
                passed.push(self.code.cast(word, Kind::Int));
            }
        }
        passed
    }

    /// Undoes [`Self::pass`].
    pub fn bind_parameters(&mut self, params: &[Var], words: &[Operand]) {
        let (mut words, mut unknown) = (words.iter().copied(), Vec::new());
        for (position, param) in params.iter().enumerate() {
            match self.layouts.of(param.ty) {
                Some(layout) => {
                    self.bind(*param, words.by_ref().take(layout.slots.len()).collect())
                }
                None => unknown.extend(words.next().map(|word| (position, *param, word))),
            }
        }
        for (position, param, word) in unknown {
            let value = self.receive(&[word], param.ty, position);
            self.bind(param, value);
        }
    }

    /// Binds the parameters of a closure, which take one word each.
    pub fn bind_arguments(&mut self, params: &[Var], words: &[Operand]) {
        debug_assert!(
            params.is_sorted_by_key(|param| !matches!(param.ty.kind(), TypeKind::Descriptor(_)))
        );
        for (position, (param, word)) in params.iter().zip(words).enumerate() {
            let value = self.receive(&[*word], param.ty, position);
            self.bind(*param, value);
        }
    }

    /// Puts the arguments in place. Gives nothing if the result is only applied to a further argument in `rest`:
    /// then that call takes them all.
    pub fn prepare_call(
        &mut self,
        result: Var,
        callee: ir::Callee,
        args: &[Atom],
        rest: &[Statement],
        pending: &mut Pending,
    ) -> Option<Call> {
        let closure = match callee {
            ir::Callee::Closure(closure) => closure,
            ir::Callee::Global(global) => {
                let declared = self.program.functions[&global]
                    .lambda
                    .params
                    .iter()
                    .map(|param| param.ty);
                return Some(Call {
                    callee: Callee::Global(self.shared.functions[&global]),
                    words: self.pass(args, declared),
                });
            }
        };
        let mut words = if pending.0.is_empty() {
            self.atom(closure)
        } else {
            std::mem::take(&mut pending.0)
        };
        words.extend(
            args.iter()
                .enumerate()
                .map(|(position, arg)| self.send_argument(*arg, position)),
        );
        let count = words.len() - 1;
        if !is_curried(closure.ty()) {
            return Some(Call {
                callee: Callee::Closure {
                    entry: 0,
                    words: count as u32,
                },
                words,
            });
        }
        if count < ENTRIES
            && is_curried(result.ty)
            && self.uses.of(result) == 1
            && is_applied_next(result, rest)
        {
            pending.0 = words;
            return None;
        }
        Some(Call {
            callee: Callee::Closure {
                entry: count as u8 - 1,
                words: count as u32,
            },
            words,
        })
    }

    pub fn call(&mut self, call: Call, result: Type) -> Words {
        let mut kinds = self.layouts.of(result).map_or_else(
            || vec![Kind::Int; MAX_RESULTS],
            |layout| layout.slots.clone(),
        );
        kinds.truncate(MAX_RESULTS);
        let words = self.code.run(
            &call.words,
            Instruction::Call(call.callee, kinds.clone()),
            &kinds,
        );
        self.receive(&words, result, 0)
    }

    pub fn give_result(&mut self, value: Atom) {
        let words = self.send(value, 0, MAX_RESULTS);
        self.code.exit(&words, Exit::Return);
    }

    fn send_argument(&mut self, value: Atom, position: usize) -> Operand {
        match self.send(value, position, 1).first() {
            Some(word) if word.kind() == Kind::Pointer => *word,
            Some(word) => self.code.cast(*word, Kind::Int),
            None => int(0),
        }
    }

    /// Gives the first words of a value, and leaves the others in a transfer area.
    fn send(&mut self, value: Atom, position: usize, registers: usize) -> Words {
        let (ty, mut words) = (value.ty(), self.atom(value));
        if !self.layouts.is_dynamic(ty) {
            for (index, word) in words.iter().enumerate().skip(registers) {
                let area = self.area(position);
                self.code
                    .store(area, payload(index), word_at(0, Region::ANY), *word, false);
            }
            words.truncate(registers);
            return words;
        }
        let (descriptor, area) = (self.descriptor(ty), self.area(position));
        let wide = |this: &mut Self| {
            this.copy_whole(area, payload(0), words[0], payload(0), descriptor);
            (0..registers)
                .map(|index| {
                    this.code
                        .load(Kind::Int, words[0], payload(index), word_at(0, Region::ANY))
                })
                .collect()
        };
        self.by_size(
            descriptor,
            &[Kind::Int; MAX_RESULTS][..registers],
            wide,
            |this| {
                let mut single: Words = smallvec![this.join_pair(&words, descriptor)];
                single.resize(registers, int(0));
                single
            },
        )
    }

    /// Undoes [`Self::send`].
    fn receive(&mut self, registers: &[Operand], ty: Type, position: usize) -> Words {
        if let Some(layout) = self.layouts.of(ty) {
            let word = |(index, kind): (usize, &Kind)| match registers.get(index) {
                Some(word) => self.code.cast(*word, *kind),
                None => {
                    let area = self.area(position);
                    self.code
                        .load(*kind, area, payload(index), word_at(0, Region::ANY))
                }
            };
            return layout.slots.iter().enumerate().map(word).collect();
        }
        let (descriptor, area) = (self.descriptor(ty), self.area(position));
        let wide = |this: &mut Self| {
            for (index, word) in registers.iter().enumerate() {
                this.code
                    .store(area, payload(index), word_at(0, Region::ANY), *word, false);
            }
            this.copy_to_scratch(area, payload(0), descriptor)
        };
        self.by_size(descriptor, &super::dynamic::PAIR, wide, |this| {
            this.split_word(registers[0], descriptor)
        })
    }

    fn area(&mut self, position: usize) -> Operand {
        while self.shared.areas.len() <= position {
            let header = Header::new(ObjectKind::Data, Shape::new(0, FLAT_WORDS as u16), 0);
            let mut words = vec![StaticWord::Raw(0); 1 + FLAT_WORDS];
            words[0] = StaticWord::Raw(header.0);
            let area = self.writable(words);
            self.shared.areas.push(area);
        }
        Operand::Address(self.shared.areas[position], 0)
    }
}

/// The offset of a word after the header of an untagged object.
pub const fn payload(index: usize) -> Operand {
    int(((1 + index) * WORD) as i64)
}

/// Whether `function` is called before anything in `rest` could fail, loop or act.
fn is_applied_next(function: Var, rest: &[Statement]) -> bool {
    let next = rest
        .iter()
        .take(LOOK_AHEAD)
        .find(|statement| !statement.bindings().all(|(_, op)| op.is_inert()));
    matches!(next, Some(Statement::Let(_, Op::Call(ir::Callee::Closure(callee), ..))) if *callee == function.into())
}
