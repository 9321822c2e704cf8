//! Support code that the whole program shares: eval/apply, and selector thunks.
//!
//! A curried closure has an entry for each number of arguments up to [`ENTRIES`], so a call tests
//! no arity. For a closure `f` of arity 2:
//!
//! | entry | takes | and |
//! |---|---|---|
//! | 0 | `f, a` | builds a partial application, which is just another curried closure |
//! | 1 | `f, a, b` | is the closure's own code |
//! | 2 | `f, a, b, c` | calls that code, and applies its result to `c` |
//!
//! Every argument is a `Lazy`, and so one pointer. Hence the stubs depend on no type.

use super::Lowering;
use super::code::{Operand, Words, int, word_at};
use super::objects::Blueprint;
use lazyc_gcode::{Callee, Exit, FunctionId, Instruction, Kind, Region};
use lazyc_runtime::layout::{EVALUATED, ObjectKind, WORD};

/// The most arguments in one call of a curried closure. More would save a partial application in a
/// few calls, and cost every closure a further word of the code table.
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
        let mut entries = Vec::new();
        for given in 1..=ENTRIES {
            if given == arity {
                entries.push(code);
            } else {
                entries.push(self.stub(Stub::Apply { arity, given }));
            }
        }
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
        // A stub that ends in a tail call returns whatever that does.
        let (name, arguments, results) = match stub {
            Stub::Apply { arity, given } => {
                let results = if given < arity { Some(1) } else { None };
                (format!("apply.{arity}.to.{given}"), given, results)
            }
            Stub::Resume { arity, held } => {
                (format!("resume.{arity}.after.{held}"), arity - held, None)
            }
            Stub::Select(index) => (format!("select.{index}"), 0, Some(1)),
        };
        let id = self.reserve(&name, "");
        self.shared.stubs.insert(stub, id);
        let params = vec![Kind::Pointer; 1 + arguments];
        self.write(id, &params, results, |this, words| match stub {
            Stub::Apply { arity, given } if given < arity => {
                this.hold_arguments(words, Stub::Resume { arity, held: given })
            }
            Stub::Apply { arity, .. } => this.apply_twice(&words, arity),
            Stub::Resume { held, .. } => this.resume(&words, held),
            Stub::Select(index) => this.select(words[0], index),
        });
        id
    }

    /// Returns a partial application, which holds the closure and its arguments so far.
    fn hold_arguments(&mut self, words: Words, resume: Stub) {
        let blueprint = Blueprint {
            kind: ObjectKind::Closure,
            code: self.stub_code(resume),
            tag: EVALUATED,
            immutable: true,
        };
        let partial = self.pack(blueprint, words);
        self.code.exit(&[partial], Exit::Return);
    }

    fn apply_twice(&mut self, words: &[Operand], arity: usize) {
        let (first, rest) = words.split_at(1 + arity);
        let call = Instruction::Call(applying(first), vec![Kind::Pointer]);
        let mut second = self.code.run(first, call, &[Kind::Pointer]);
        second.extend_from_slice(rest);
        self.hand_over_payer();
        self.code.exit(&second, Exit::TailCall(applying(&second)));
    }

    fn resume(&mut self, words: &[Operand], held: usize) {
        let fields = vec![Kind::Pointer; 1 + held];
        let split = Instruction::Split {
            tag: EVALUATED,
            fields: fields.clone(),
        };
        let mut all = self.code.run(&words[..1], split, &fields);
        all.extend_from_slice(&words[1..]);
        self.code.exit(&all, Exit::TailCall(applying(&all)));
    }

    fn select(&mut self, thunk: Operand, index: u16) {
        let code = &mut self.code;
        let split = Instruction::Split {
            tag: 0,
            fields: vec![Kind::Pointer],
        };
        let lazy_product = code.compute(&[thunk], split, Kind::Pointer);
        code.run(&[thunk], Instruction::BlackHole, &[]);
        let product = code.compute(&[lazy_product], Instruction::Eval, Kind::Pointer);
        let offset = (1 + i32::from(index)) * WORD as i32 - i32::from(EVALUATED);
        let field = code.load(Kind::Pointer, product, int(0), word_at(offset, Region::ANY));
        self.hand_over_payer();
        let code = &mut self.code;
        let value = code.compute(&[field], Instruction::Eval, Kind::Pointer);
        code.run(&[thunk, value], Instruction::Update, &[]);
        code.exit(&[value], Exit::Return);
    }
}
