//! Support code that the whole program shares: eval/apply, and selector thunks.
//!
//! A curried closure has an entry for each number of arguments up to [`ENTRIES`], so a call tests no arity. One entry
//! is the closure's own code. Those before it build a partial application, which is just another curried closure.
//! Those after it call the code, and then apply its result to the arguments that are left.

use super::Lowering;
use super::code::{Operand, Words, int, word_at};
use super::objects::Blueprint;
use lazyc_gcode::{Callee, Exit, FunctionId, Instruction, Kind, Region};
use lazyc_runtime::layout::{EVALUATED, ObjectKind, WORD};

pub const ENTRIES: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Stub {
    /// Applies a closure of this arity to another number of arguments.
    Apply { arity: usize, given: usize },
    /// The code of a partial application of a closure of this arity to `held` arguments.
    Resume { arity: usize, held: usize },
    /// The code of a thunk that selects this pointer word.
    Select(u16),
}

/// Applies the closure that comes first among so many words.
fn applying(words: &[Operand]) -> Callee {
    Callee::Closure {
        entry: words.len() as u8 - 2,
        words: words.len() as u32 - 1,
    }
}

impl Lowering<'_> {
    /// Puts all the entries of a curried closure in the code table.
    pub fn enrol_curried(&mut self, code: FunctionId, arity: usize) -> u32 {
        let entry = |given| {
            if given == arity {
                code
            } else {
                self.stub(Stub::Apply { arity, given })
            }
        };
        let entries: Vec<FunctionId> = (1..=ENTRIES).map(entry).collect();
        self.enrol(&entries)
    }

    /// The code, in a header, of an object whose own code is this stub.
    pub fn stub_code(&mut self, stub: Stub) -> u32 {
        if let Some(code) = self.shared.stub_codes.get(&stub) {
            return *code;
        }
        let id = self.stub(stub);
        let code = if let Stub::Resume { arity, held } = stub {
            self.enrol_curried(id, arity - held)
        } else {
            self.enrol(&[id])
        };
        self.shared.stub_codes.insert(stub, code);
        code
    }

    fn stub(&mut self, stub: Stub) -> FunctionId {
        if let Some(id) = self.shared.stubs.get(&stub) {
            return *id;
        }
        let (name, arguments, results) = match stub {
            Stub::Apply { arity, given } => (
                format!("apply.{arity}.to.{given}"),
                given,
                (given < arity).then_some(1),
            ),
            Stub::Resume { arity, held } => {
                (format!("resume.{arity}.after.{held}"), arity - held, None)
            }
            Stub::Select(index) => (format!("select.{index}"), 0, Some(1)),
        };
        let id = self.reserve(&name, "");
        self.shared.stubs.insert(stub, id);
        self.write(
            id,
            &vec![Kind::Pointer; 1 + arguments],
            results,
            |this, words| match stub {
                Stub::Apply { arity, given } if given < arity => {
                    this.hold_arguments(words, Stub::Resume { arity, held: given })
                }
                Stub::Apply { arity, .. } => this.apply_twice(&words, arity),
                Stub::Resume { held, .. } => this.resume(&words, held),
                Stub::Select(index) => this.select(words[0], index),
            },
        );
        id
    }

    fn hold_arguments(&mut self, words: Words, resume: Stub) {
        let code = self.stub_code(resume);
        let partial = self.pack(
            Blueprint {
                kind: ObjectKind::Closure,
                code,
                tag: EVALUATED,
                immutable: true,
            },
            words,
        );
        self.code.exit(&[partial], Exit::Return);
    }

    fn apply_twice(&mut self, words: &[Operand], arity: usize) {
        let (first, rest) = words.split_at(1 + arity);
        let mut second = self.code.run(
            first,
            Instruction::Call(applying(first), vec![Kind::Pointer]),
            &[Kind::Pointer],
        );
        second.extend_from_slice(rest);
        self.code.exit(&second, Exit::TailCall(applying(&second)));
    }

    fn resume(&mut self, words: &[Operand], held: usize) {
        let fields = vec![Kind::Pointer; 1 + held];
        let mut all = self.code.run(
            &words[..1],
            Instruction::Split {
                tag: EVALUATED,
                fields: fields.clone(),
            },
            &fields,
        );
        all.extend_from_slice(&words[1..]);
        self.code.exit(&all, Exit::TailCall(applying(&all)));
    }

    fn select(&mut self, thunk: Operand, index: u16) {
        let product = self.code.compute(
            &[thunk],
            Instruction::Split {
                tag: 0,
                fields: vec![Kind::Pointer],
            },
            Kind::Pointer,
        );
        self.code.run(&[thunk], Instruction::BlackHole, &[]);
        let product = self
            .code
            .compute(&[product], Instruction::Eval, Kind::Pointer);
        let offset = (1 + i32::from(index)) * WORD as i32 - i32::from(EVALUATED);
        let field = self
            .code
            .load(Kind::Pointer, product, int(0), word_at(offset, Region::ANY));
        let value = self
            .code
            .compute(&[field], Instruction::Eval, Kind::Pointer);
        self.code.run(&[thunk, value], Instruction::Update, &[]);
        self.code.exit(&[value], Exit::Return);
    }
}
