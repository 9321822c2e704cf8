//! Lets closures whose code has come out the same share it.
//!
//! The optimiser writes many thunks several times: in a function and in its twin, or in each copy
//! of an inlined body. An inner closure is finished before the one around it, so by the time the
//! outer one is compared, both name the same inner code.

use super::Lowering;
use lazyc_gcode::{Block, FunctionId};

/// All that decides what a closure's code does, and what a message says of it.
#[derive(PartialEq, Eq, Hash)]
pub struct ClosureCode {
    blocks: Vec<Block>,
    results: Option<u8>,
    scratch: u32,
    place: Option<String>,
    /// The number of arguments, if it may be given fewer or more at a time.
    curried: Option<usize>,
}

impl Lowering<'_> {
    /// The code for the header of a closure whose function has just been written. If an earlier
    /// one is the same, this one is dropped.
    pub fn enrol_closure(&mut self, id: FunctionId, curried: Option<usize>) -> u32 {
        let function = &self.output.functions[id.index()];
        let key = ClosureCode {
            blocks: function.blocks.clone(),
            results: function.results,
            scratch: function.scratch,
            place: function.place.clone(),
            curried,
        };
        // A function that came later would be renumbered. A repetition brings none with it, since
        // whatever it needs was made for the first.
        let is_last = id.index() + 1 == self.output.functions.len();
        if is_last && let Some(&(code, earlier)) = self.shared.closure_codes.get(&key) {
            self.output.functions.pop();
            self.merge_marks(earlier, id);
            return code;
        }
        let code = match curried {
            Some(arity) => self.enrol_curried(id, arity),
            None => self.enrol(&[id]),
        };
        self.shared.closure_codes.insert(key, (code, id));
        code
    }
}
