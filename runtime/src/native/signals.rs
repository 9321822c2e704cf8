//! The few calls that set up signals, declared here because the runtime has no dependencies.

use crate::interruption::{SA_RESTART, set_handler};
use crate::mapping::PAGE;
use std::ffi::c_int;

const LINUX: bool = cfg!(target_os = "linux");
const SIGBUS: c_int = if LINUX { 7 } else { 10 };
const SIGSEGV: c_int = 11;
const SIGPIPE: c_int = 13;
const SIGXFSZ: c_int = 25;
const SIGPROF: c_int = 27;
const DEFAULT: usize = 0;
const IGNORE: usize = 1;
/// The handler takes a [`Fault`], and runs on the alternative stack.
const HANDLER_FLAGS: c_int = if LINUX { 0x0800_0004 } else { 0x41 };

/// The start of a `siginfo_t`.
#[repr(C)]
pub struct Fault {
    codes: [c_int; if LINUX { 4 } else { 6 }],
    pub address: usize,
}

/// Where a `ucontext_t` holds the stack pointer, in words.
const STACK_POINTER_AT: Option<usize> = if !LINUX {
    None
} else if cfg!(target_arch = "x86_64") {
    Some(20)
} else if cfg!(target_arch = "aarch64") {
    Some(54)
} else {
    None
};

/// The `ucontext_t` that a handler is given: the registers at the fault.
#[repr(transparent)]
pub struct Context(*const usize);

impl Context {
    pub fn program_counter(&self) -> Option<usize> {
        // SAFETY: in the context of either processor, it follows the stack pointer.
        STACK_POINTER_AT.map(|index| unsafe { *self.0.add(index + 1) })
    }

    pub fn stack_pointer(&self) -> Option<usize> {
        // SAFETY: only the system makes a context, and it has this layout.
        STACK_POINTER_AT.map(|index| unsafe { *self.0.add(index) })
    }
}

type Handler = extern "C" fn(c_int, &Fault, Context);

unsafe extern "C" {
    fn signal(signal: c_int, handler: usize) -> usize;
    fn sigaltstack(stack: *const [usize; 3], previous: *mut [usize; 3]) -> c_int;
}

/// Sends memory faults to a handler on a stack of its own, and turns failed writes from signals
/// into errors.
pub fn install(handler: Handler) {
    let bytes = 2 * PAGE;
    let start = Vec::<u8>::with_capacity(bytes).leak().as_mut_ptr() as usize;
    let stack = if LINUX {
        [start, 0, bytes]
    } else {
        [start, bytes, 0]
    };
    // SAFETY: the structures have the system's layouts, and the stack is never freed.
    unsafe {
        sigaltstack(&stack, std::ptr::null_mut());
        set_handler(SIGSEGV, handler as usize, HANDLER_FLAGS);
        set_handler(SIGBUS, handler as usize, HANDLER_FLAGS);
        signal(SIGPIPE, IGNORE);
        signal(SIGXFSZ, IGNORE);
    }
}

/// Sends the ticks of the timer of processor time to a handler. They interrupt no system call.
pub fn catch_ticks(handler: Handler) {
    // SAFETY: the handler has the type that the flags call for.
    unsafe { set_handler(SIGPROF, handler as usize, HANDLER_FLAGS | SA_RESTART) };
}

/// Lets a fault that is not the runtime's to handle end the process when it recurs.
pub fn give_up(number: c_int) {
    // SAFETY: the default action is always valid.
    unsafe { signal(number, DEFAULT) };
}
