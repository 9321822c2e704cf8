//! A native program's stack of scratch objects. Compiled code comes here only to reserve its
//! memory, to report that it is full, or to save LLVM work.

use super::{Process, stack_pointer};
use crate::layout::Header;
use crate::scratch::ScratchStack;

#[unsafe(export_name = "lazyc_scratch_stack")]
static mut STACK: ScratchStack = ScratchStack::EMPTY;

#[unsafe(no_mangle)]
unsafe extern "C" fn lazyc_scratch(rank: u64, header: u64) -> usize {
    // SAFETY: only compiled code calls this, on one thread and once the process is set up.
    unsafe {
        let process = Process::enter();
        let stack = &raw mut STACK;
        match (*stack).push(rank, Header(header), process.stack_limit) {
            Ok(Some(object)) => object,
            Ok(None) => process.overflow(stack_pointer()),
            Err(stop) => process.finish(Err(stop)),
        }
    }
}
