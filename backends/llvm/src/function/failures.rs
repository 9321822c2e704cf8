//! `Fail` and `Catch`, as far as a function's own code goes. The rest is in [`crate::catching`].

use super::Translator;
use super::roots::WaitingFor;
use crate::code::Built;
use crate::glue::Foreign;
use lazyc_gcode::ssa::Value;

impl Translator<'_, '_> {
    /// Tells the runtime where a catch would go on from, if this function or a blind callee throws.
    /// A function that never collects has had that done by its caller.
    pub fn note_position(&mut self) {
        if !self.symbols.program.catches || !self.convention.collects {
            return;
        }
        let thunk = match self.body.own_thunk {
            Some(thunk) => self.word(thunk),
            None => self.code.int(0),
        };
        let pointers = [self.state.heap.into(), self.state.roots.into()];
        self.symbols.note_position(&self.code, pointers, thunk);
    }

    pub fn throw(&mut self, thrown: Value) {
        self.note_position();
        let thrown = self.word(thrown);
        let fail = self.symbols.bridge(Foreign::Fail);
        self.code.call(fail, &[thrown.into()]);
        self.code.builder.build_unreachable().built();
    }

    pub fn catch(&mut self, action: Value, results: &[Value]) {
        let action = self.word(action);
        let roots = self.save(&self.live_across(), WaitingFor::Call);
        let arguments = [self.state.heap.into(), roots.into(), action.into()];
        let reply = self.code.call(self.symbols.catcher(), &arguments);
        self.state.heap = reply[0].into_pointer_value();
        self.define(results[0], reply[1]);
        self.define(results[1], reply[2]);
    }
}
