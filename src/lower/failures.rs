//! Throwing and catching. G-code throws one evaluated object: a message is the string itself, and a
//! lazy value goes in a box, so the kind in the header tells the two apart.
//!
//! ```text
//! fail "no"                     PushGlobal "no"; Fail
//! fail lazy                     Push lazy; Pack <Data 1+0>; Fail
//! let r = #catch(a, m, v)       Push a; Catch; if it threw, call m with the string or v with the
//!                               contents of the box
//! ```

use super::Lowering;
use super::code::{Operand, Words, int, word_at};
use super::objects::{BOX_PAYLOAD, Blueprint};
use crate::ir::Atom;
use lazyc_gcode::{Callee, Comparison, Exit, Instruction, Kind, Place, Region};
use lazyc_runtime::layout::{EVALUATED, ObjectKind};
use smallvec::smallvec;

const RESULT: [Kind; 1] = [Kind::Pointer];

impl Lowering<'_> {
    pub fn throw(&mut self, thrown: Atom) {
        let mut word = self.word(thrown);
        if thrown.ty().forced().is_some() {
            word = self.pack(Blueprint::BOX, smallvec![word]);
        }
        self.code.exit(&[word], Exit::Fail);
    }

    pub fn catch(&mut self, action: Atom, on_message: Atom, on_value: Atom) -> Operand {
        self.output.catches = true;
        let action = self.word(action);
        let kinds = [Kind::Pointer, Kind::Int];
        self.hand_over_payer();
        let outcome = self.code.run(&[action], Instruction::Catch, &kinds);
        let (word, has_thrown) = (outcome[0], outcome[1]);
        let handle = |this: &mut Self| this.handle(word, on_message, on_value);
        self.choose(has_thrown, &RESULT, handle, |_| smallvec![word])[0]
    }

    fn handle(&mut self, thrown: Operand, on_message: Atom, on_value: Atom) -> Words {
        let kind_byte = Place {
            bytes: 1,
            ..word_at(-i32::from(EVALUATED), Region::ANY)
        };
        let kind = self.code.load(Kind::Int, thrown, int(0), kind_byte);
        let string = int(ObjectKind::Array as i64);
        let is_message = self.code.compare(Comparison::Equal, kind, string);
        let message = |this: &mut Self| this.call_handler(on_message, thrown);
        let value = |this: &mut Self| {
            let place = word_at(0, Region::ANY);
            let lazy = this.code.load(Kind::Pointer, thrown, BOX_PAYLOAD, place);
            this.call_handler(on_value, lazy)
        };
        self.choose(is_message, &RESULT, message, value)
    }

    fn call_handler(&mut self, handler: Atom, argument: Operand) -> Words {
        let handler = self.word(handler);
        self.hand_over_payer();
        let call = Instruction::Call(Callee::Closure { entry: 0, words: 1 }, RESULT.to_vec());
        self.code.run(&[handler, argument], call, &RESULT)
    }
}
