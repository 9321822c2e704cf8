//! The catches of a native program. The runtime keeps the list of them and abandons the thunks
//! that a failure cuts short. Compiled code makes the jump.

use super::recursion::innermost_place;
use super::{MACHINE, Process, stack_pointer};
use crate::abi::FrameMark;
use crate::failure::{thrown_by, uncaught};
use crate::layout::WORD;
use crate::object::load;

/// A catch whose action is running.
pub struct Catch {
    /// The top of the root stack when it began.
    roots: usize,
    jump_buffer: usize,
}

impl Process {
    fn leave_catch(&mut self) -> Option<Catch> {
        self.host.outside.leave_catch();
        self.catches.pop()
    }

    /// Gives the jump buffer of the innermost catch, or ends the process. `top` is that of the call
    /// stack.
    unsafe fn throw(&mut self, thrown: u64, top: usize) -> usize {
        // SAFETY: in a program that catches, compiled code has said where it stands. Each frame
        // below that has saved its roots, and if it evaluates a thunk, a mark that leads to it.
        unsafe {
            let Some(catch) = self.leave_catch() else {
                let functions = self.program.functions.items();
                let stop = uncaught(thrown, || {
                    innermost_place(self.calls.occupied(top), functions)
                });
                self.finish(Err(stop))
            };
            if MACHINE.failure_thunk != 0 {
                self.heap.abandon(MACHINE.failure_thunk, thrown);
            }
            for slot in (catch.roots..MACHINE.failure_roots as usize).step_by(WORD) {
                if let Some(mark) = FrameMark::in_word(load(slot))
                    && mark.slots_to_thunk() > 0
                {
                    let thunk = load(slot - mark.slots_to_thunk() * WORD);
                    self.heap.abandon(thunk, thrown);
                }
            }
            MACHINE.thrown = thrown;
            catch.jump_buffer
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_enter_catch(roots: usize, jump_buffer: usize) {
    // SAFETY: only compiled code calls these, on one thread and once the process is set up.
    let process = unsafe { Process::enter() };
    process.catches.push(Catch { roots, jump_buffer });
    process.host.outside.enter_catch();
}

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_leave_catch() {
    // SAFETY: as above.
    unsafe { Process::enter() }.leave_catch();
}

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_fail(thrown: u64) -> usize {
    // SAFETY: as above.
    unsafe { Process::enter().throw(thrown, stack_pointer()) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_revisit(thunk: u64, calls: usize) -> usize {
    // SAFETY: as above, and the thunk has been entered before.
    unsafe { Process::enter().throw(thrown_by(thunk), calls) }
}
