//! The system's allocator, but with a message and an exit status in place of Rust's abort when the
//! system has no more memory to give.

use crate::output;
use crate::stop::Refusal;
use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::c_int;
use std::io::Write;

unsafe extern "C" {
    safe fn _exit(status: c_int) -> !;
}

/// That of a native program. Where the runtime is a library, its user chooses.
#[cfg(native_program)]
#[global_allocator]
static ALLOCATOR: Allocator = Allocator {
    status: crate::stop::FAILURE_STATUS,
};

pub struct Allocator {
    /// What the process ends with.
    pub status: u8,
}

impl Allocator {
    #[inline]
    fn or_end(&self, block: *mut u8, bytes: usize) -> *mut u8 {
        if block.is_null() {
            self.end(bytes)
        }
        block
    }

    #[cold]
    fn end(&self, bytes: usize) -> ! {
        output::send_before_ending();
        // If the message cannot be written, the status is all that is left to report with.
        let _ = writeln!(std::io::stderr(), "error: {}", Refusal(bytes));
        _exit(self.status.into())
    }
}

// SAFETY: each method passes its arguments to the system's allocator, and gives that one's result.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.or_end(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        self.or_end(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, bytes: usize) -> *mut u8 {
        self.or_end(unsafe { System.realloc(block, layout, bytes) }, bytes)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
