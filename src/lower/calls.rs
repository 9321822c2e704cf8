//! Calling conventions. Generic code and code that knows the types call each other without
//! adapters, so an argument or result travels in a way that depends only on its layout.
//!
//! - A parameter of a known function takes a register for each word if the callee knows its layout.
//! - Any other argument takes one register, and is [borrowed](super::dynamic): if it is wide, the
//!   register has its address. The callee reads or keeps it before it collects, calls or writes.
//! - The first two words of a result go in registers, and the rest in a static area, in which
//!   generic code then borrows the whole. So a callee never writes into its caller's frame.
//!
//! An argument that has no address, or whose scratch object ends with a tail call, is first written
//! to a static area. There is one for each position. Hence every tail call takes constant space.

use super::Lowering;
use super::code::{Operand, Words, int, word_at};
use super::currying::{is_applied_next, is_curried};
use super::dynamic::{BORROWED, Home, PAYLOAD, is_borrowed};
use super::stubs::ENTRIES;
use crate::ir::{self, Atom, End, Global, Statement, Type, Var};
use lazyc_gcode::{
    Callee, Comparison, Exit, Instruction, Kind, MAX_RESULTS, Place, Region, StaticWord,
};
use lazyc_runtime::layout::{FLAT_WORDS, Header, ObjectKind, Shape, WORD};
use smallvec::smallvec;

/// A call whose arguments are in place.
pub struct Call {
    pub callee: Callee,
    pub words: Words,
}

/// Static memory for the words of one wide value. The collector never looks at it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Area {
    Argument(usize),
    Result,
}

/// An argument, and how its callee takes it.
struct Argument {
    value: Atom,
    /// The slots of the parameter, unless it is passed as one borrowed word.
    flat: Option<Vec<Kind>>,
}

/// Word `index` of a value, from its address.
fn nth_word(index: usize) -> Place {
    word_at((index * WORD) as i32, Region::ANY)
}

impl Lowering<'_> {
    pub fn result_count(&self, ty: Type) -> u8 {
        self.result_slots(ty).len() as u8
    }

    fn result_slots(&self, ty: Type) -> Vec<Kind> {
        match self.layouts.of(ty) {
            Some(layout) => layout.slots.iter().copied().take(MAX_RESULTS).collect(),
            None => vec![Kind::Int; MAX_RESULTS],
        }
    }

    /// Puts the arguments in place. Gives nothing if the result is only applied to a further
    /// argument in what follows: then it stands for the closure and its arguments so far, and that
    /// call takes them all.
    pub fn prepare_call(
        &mut self,
        result: Var,
        callee: ir::Callee,
        args: &[Atom],
        is_tail: bool,
        (rest, end): (&[Statement], &End),
    ) -> Option<Call> {
        let closure = match callee {
            ir::Callee::Global(global) => return Some(self.known_call(global, args, is_tail)),
            ir::Callee::Closure(closure) => closure,
        };
        let unknown = |value: &Atom| Argument {
            value: *value,
            flat: None,
        };
        let arguments: Vec<Argument> = args.iter().map(unknown).collect();
        let mut words = self.atom(closure);
        words.extend(self.pass(&arguments, is_tail));
        let count = words.len() - 1;

        let mut entry = 0;
        if is_curried(closure.ty()) {
            let has_room = count < ENTRIES && is_curried(result.ty);
            if has_room && is_applied_next(result, &self.uses, &self.jumps, rest, end) {
                self.bind(result, words);
                return None;
            }
            entry = count as u8 - 1;
        }
        let callee = Callee::Closure {
            entry,
            words: count as u32,
        };
        Some(Call { callee, words })
    }

    fn known_call(&mut self, global: Global, args: &[Atom], is_tail: bool) -> Call {
        let params = &self.program.functions[&global].lambda.params;
        let mut arguments = Vec::new();
        for (arg, param) in args.iter().zip(params) {
            arguments.push(Argument {
                value: *arg,
                flat: self.layouts.of(param.ty).map(|layout| layout.slots.clone()),
            });
        }
        let passed = self.pass(&arguments, is_tail);
        // A known function is called with exactly the kinds of its parameters.
        let mut kinds = Vec::new();
        for param in params {
            kinds.extend(self.slots(param.ty));
        }
        let mut words = Words::new();
        for (word, kind) in passed.into_iter().zip(kinds) {
            words.push(self.code.cast(word, kind));
        }
        Call {
            callee: Callee::Global(self.shared.functions[&global]),
            words,
        }
    }

    /// The registers for these arguments.
    fn pass(&mut self, arguments: &[Argument], is_tail: bool) -> Words {
        let fills_area = |argument: &Argument| self.needs_area(argument, is_tail);
        let writes_areas = arguments.iter().any(fills_area);

        // Our own parameters may lie in the areas, so they move out before any area is written.
        let mut values = Vec::new();
        for argument in arguments {
            let ty = argument.value.ty();
            let mut words = self.atom(argument.value);
            let mut needs_area = self.needs_area(argument, is_tail);
            let is_in_danger = writes_areas
                && self.layouts.is_dynamic(ty)
                && is_borrowed(&words)
                && matches!(self.home_of(argument.value), Home::Caller | Home::Unknown);
            if is_in_danger {
                let descriptor = self.descriptor(ty);
                words = self.keep(words[0], descriptor);
                needs_area = is_tail;
            }
            values.push((words, needs_area));
        }

        let mut registers = Words::new();
        for (position, (words, needs_area)) in values.into_iter().enumerate() {
            let Argument { value, flat } = &arguments[position];
            if flat.is_some() {
                registers.extend(words);
            } else if needs_area {
                registers.push(self.lend_from_area(Area::Argument(position), value.ty(), &words));
            } else {
                registers.push(self.lend_in_place(value.ty(), &words));
            }
        }
        registers
    }

    fn needs_area(&self, argument: &Argument, is_tail: bool) -> bool {
        match self.layouts.of(argument.value.ty()) {
            Some(layout) => argument.flat.is_none() && layout.slots.len() > 1,
            None => is_tail && matches!(self.home_of(argument.value), Home::Own | Home::Unknown),
        }
    }

    /// The borrowed word for a value that is dynamic or has at most one word.
    fn lend_in_place(&mut self, ty: Type, words: &[Operand]) -> Operand {
        if self.layouts.is_dynamic(ty) {
            return self.borrow(words);
        }
        match words.first() {
            Some(word) if word.kind() == Kind::Float => self.code.cast(*word, Kind::Int),
            Some(word) => *word,
            // Nothing is ever read from the address of no words.
            None => int(0),
        }
    }

    /// The borrowed word for a value, which if it is wide is written to an area.
    fn lend_from_area(&mut self, area: Area, ty: Type, words: &[Operand]) -> Operand {
        let address = self.area(area);
        if !self.layouts.is_dynamic(ty) {
            self.store_words(address, words, 0);
            return address;
        }
        let descriptor = self.descriptor(ty);
        let word = self.borrow(words);
        let wide = |this: &mut Self| {
            this.copy_whole(address, int(0), word, descriptor);
            smallvec![address]
        };
        self.by_size(descriptor, &BORROWED, wide, |_| smallvec![word])[0]
    }

    /// Binds the parameters of a known function.
    pub fn bind_parameters(&mut self, params: &[Var], mut registers: &[Operand]) {
        // Descriptors come first among parameters, so each is bound before a value needs it.
        for param in params {
            let (words, others) = registers.split_at(self.slots(param.ty).len());
            self.settle(*param, words.into(), Home::Caller);
            registers = others;
        }
    }

    /// Binds the parameters of a closure, which take one register each.
    pub fn bind_arguments(&mut self, params: &[Var], registers: &[Operand]) {
        for (param, register) in params.iter().zip(registers) {
            let words = match self.slots(param.ty)[..] {
                [kind] => smallvec![self.code.cast(*register, kind)],
                ref kinds => self.load_words(*register, kinds, 0),
            };
            self.settle(*param, words, Home::Caller);
        }
    }

    /// Makes a call that comes back, and gives its result.
    pub fn call(&mut self, call: Call, result: Type) -> Words {
        let kinds = self.result_slots(result);
        self.hand_over_payer();
        let instruction = Instruction::Call(call.callee, kinds.clone());
        let mut words = self.code.run(&call.words, instruction, &kinds);
        if let Some(layout) = self.layouts.of(result) {
            if layout.slots.len() > MAX_RESULTS {
                let area = self.area(Area::Result);
                words.extend(self.load_words(area, &layout.slots, MAX_RESULTS));
            }
            return words;
        }
        let descriptor = self.descriptor(result);
        let wide = |this: &mut Self| {
            // The words from the registers join the others.
            let area = this.area(Area::Result);
            this.store_words(area, &words, 0);
            smallvec![area]
        };
        self.by_size(descriptor, &BORROWED, wide, |_| smallvec![words[0]])
    }

    pub fn give_result(&mut self, value: Atom) {
        let mut words = self.atom(value);
        if self.layouts.is_dynamic(value.ty()) {
            let descriptor = self.descriptor(value.ty());
            let word = self.borrow(&words);
            let kinds = [Kind::Int; MAX_RESULTS];
            let wide = |this: &mut Self| {
                // Two words are loaded from where they are. Any other number goes through the area,
                // which has words to load even if the value has none.
                let count = this.word_count(descriptor);
                let fits = this
                    .code
                    .compare(Comparison::Equal, count, int(MAX_RESULTS as i64));
                let through_area = |this: &mut Self| {
                    let area = this.area(Area::Result);
                    this.copy_whole(area, int(0), word, descriptor);
                    smallvec![area]
                };
                let address = this.either(fits, &BORROWED, |_| smallvec![word], through_area)[0];
                this.load_words(address, &kinds, 0)
            };
            words = self.by_size(descriptor, &kinds, wide, |_| smallvec![word, int(0)]);
        } else if words.len() > MAX_RESULTS {
            let area = self.area(Area::Result);
            self.store_words(area, &words, MAX_RESULTS);
            words.truncate(MAX_RESULTS);
        }
        self.code.exit(&words, Exit::Return);
    }

    /// Writes the words of a value at `address`, but for the first few.
    fn store_words(&mut self, address: Operand, words: &[Operand], skipped: usize) {
        for (index, word) in words.iter().enumerate().skip(skipped) {
            self.code
                .store(address, int(0), nth_word(index), *word, false);
        }
    }

    /// Undoes [`Self::store_words`].
    fn load_words(&mut self, address: Operand, kinds: &[Kind], skipped: usize) -> Words {
        let mut words = Words::new();
        for (index, kind) in kinds.iter().enumerate().skip(skipped) {
            words.push(self.code.load(*kind, address, int(0), nth_word(index)));
        }
        words
    }

    /// The address of an area's first word.
    fn area(&mut self, area: Area) -> Operand {
        if !self.shared.areas.contains_key(&area) {
            let header = Header::new(ObjectKind::Data, Shape::new(0, FLAT_WORDS as u16), 0);
            let mut words = vec![StaticWord::Raw(0); 1 + FLAT_WORDS];
            words[0] = StaticWord::Raw(header.0);
            let object = self.writable(words);
            self.shared.areas.insert(area, object);
        }
        let object = Operand::Address(self.shared.areas[&area], 0);
        let start = self.code.cast(object, Kind::Int);
        self.code.add(start, PAYLOAD)
    }
}
