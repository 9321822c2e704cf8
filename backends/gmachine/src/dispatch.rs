//! Threaded dispatch: each kind of operation has a function that executes it and then calls that of
//! the next.
//!
//! An optimised build makes those calls jumps, so every operation has a branch of its own for the
//! processor to predict, and the cursor stays in registers. Rust does not promise such jumps, so a
//! chain of calls rests after a fixed number.

use crate::frames::Frame;
use crate::machine::Machine;
use crate::op::{Op, Slow};

/// The most operations in one chain.
const CHAIN: usize = if cfg!(debug_assertions) { 8 } else { 1024 };
const LAST_CODE: u8 = Op::Slow(Slow::Revisit).code();

/// What changes with nearly every operation.
pub struct Cursor {
    pub op: *const Op,
    pub frame: Frame,
    /// The heap's pointer.
    pub free: usize,
}

/// Why a chain has ended.
#[derive(Clone, Copy)]
pub enum Pause {
    Rest,
    /// The operation needs so many bytes, and must then be executed again.
    Collect(usize),
    /// The operation is complete but for the write barrier of this thunk.
    Updated(usize),
    /// The operation is an [`Op::Slow`], and has not been executed.
    Slow,
    /// The operation is a call that needs more stack, and must then be executed again.
    Deep,
    Halt,
}

type Handler = unsafe fn(&mut Machine, *const Op, Frame, usize, usize) -> Pause;

macro_rules! handlers {
    ($($eights:literal)*) => {
        [$(
            handle::<{ 8 * $eights }>, handle::<{ 8 * $eights + 1 }>, handle::<{ 8 * $eights + 2 }>,
            handle::<{ 8 * $eights + 3 }>, handle::<{ 8 * $eights + 4 }>, handle::<{ 8 * $eights + 5 }>,
            handle::<{ 8 * $eights + 6 }>, handle::<{ 8 * $eights + 7 }>,
        )*]
    };
}

static HANDLERS: [Handler; (LAST_CODE as usize + 1).next_multiple_of(8)] =
    handlers!(0 1 2 3 4 5 6 7);

/// Executes operations from where the machine stands, until one pauses.
///
/// # Safety
/// As for [`Machine::step`].
pub unsafe fn dispatch(machine: &mut Machine) -> Pause {
    let (op, frame, free) = (machine.op, machine.frame, machine.heap.pointer);
    // SAFETY: the caller's promise.
    unsafe { HANDLERS[usize::from((*op).code())](machine, op, frame, free, CHAIN) }
}

/// Knowing the code, the compiler keeps only one case of [`Machine::step`].
unsafe fn handle<const CODE: u8>(
    machine: &mut Machine,
    op: *const Op,
    frame: Frame,
    free: usize,
    left: usize,
) -> Pause {
    let mut cursor = Cursor { op, frame, free };
    // SAFETY: the table leads here only from an operation with this code, and has an entry for
    // every code.
    let pause = unsafe {
        std::hint::assert_unchecked((*op).code() == CODE);
        match machine.step(&mut cursor) {
            Ok(()) if left > 1 => {
                let Cursor { op, frame, free } = cursor;
                return HANDLERS.get_unchecked(usize::from((*op).code()))(
                    machine,
                    op,
                    frame,
                    free,
                    left - 1,
                );
            }
            Ok(()) => Pause::Rest,
            Err(pause) => pause,
        }
    };
    std::hint::cold_path();
    (machine.op, machine.frame, machine.heap.pointer) = (cursor.op, cursor.frame, cursor.free);
    pause
}
