//! The two stacks of a native program: one for calls, one for roots. Each ends in a guard.
//!
//! # The watermark
//!
//! After a collection, the deep part of the root stack holds no young pointers, and it stays so until it is written.
//! That part is made read-only. A write faults, and the handler lowers the watermark and lets the write go on. So a
//! minor collection scans only above the watermark, and compiled code pays nothing to keep track of it.

use crate::abi::GUARD_BYTES;
use crate::layout::WORD;
use crate::system::{Access, HUGE_PAGE, PAGE};
use crate::{Collector, Mapping, Roots, Stop};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Room for the runtime's own calls, beyond what the program may use.
const RUNTIME_BYTES: usize = PAGE;
/// The watermark moves by at least this much, since each move is a system call.
const STEP: usize = 2 * PAGE;
/// How far below the watermark a scan starts. A frame that resumes may write its scratch objects, which are on the
/// call stack, without writing the roots that point to them.
const MARGIN: usize = PAGE / 2;

/// Grows downwards.
pub struct CallStack(Mapping);

impl CallStack {
    pub fn new(limit: usize) -> Result<Self, Stop> {
        let mapping = Mapping::reserve(limit.next_multiple_of(PAGE) + RUNTIME_BYTES + GUARD_BYTES)?;
        let floor = mapping.start() + GUARD_BYTES;
        mapping.prefer_huge_pages(floor..(mapping.end() - HUGE_PAGE) / HUGE_PAGE * HUGE_PAGE);
        if mapping.protect(mapping.start()..floor, Access::None) {
            Ok(Self(mapping))
        } else {
            Err(Stop::refused(limit))
        }
    }

    pub fn is_guard(&self, address: usize) -> bool {
        address.wrapping_sub(self.0.start()) < GUARD_BYTES
    }

    /// Calls a function on this stack.
    ///
    /// # Safety
    /// The stack is not in use, and lives as long as the process.
    pub unsafe fn enter(&self, function: unsafe extern "C" fn() -> !) -> ! {
        // SAFETY: the top is aligned for a call, and nothing returns to the stack that is left behind.
        unsafe {
            #[cfg(target_arch = "x86_64")]
            std::arch::asm!("mov rsp, {}", "call {}", in(reg) self.0.end(), in(reg) function, options(noreturn));
            #[cfg(target_arch = "aarch64")]
            std::arch::asm!("mov sp, {}", "blr {}", in(reg) self.0.end(), in(reg) function, options(noreturn));
        }
    }
}

/// Grows upwards.
pub struct RootStack {
    mapping: Mapping,
    /// Below here the stack is read-only, and holds nothing young. The fault handler changes it.
    watermark: AtomicUsize,
}

impl RootStack {
    pub fn new(limit: usize) -> Result<Self, Stop> {
        let mapping = Mapping::growing(limit.next_multiple_of(PAGE) + GUARD_BYTES)?;
        if !mapping.protect(mapping.end() - GUARD_BYTES..mapping.end(), Access::None) {
            return Err(Stop::refused(limit));
        }
        Ok(Self {
            watermark: mapping.start().into(),
            mapping,
        })
    }

    pub fn bottom(&self) -> usize {
        self.mapping.start()
    }

    pub fn is_guard(&self, address: usize) -> bool {
        (self.mapping.end() - GUARD_BYTES..self.mapping.end()).contains(&address)
    }

    /// Makes a faulting address writable, and says whether the watermark was the reason for the fault.
    pub fn allow_write(&self, address: usize) -> bool {
        (self.bottom()..self.watermark.load(Relaxed)).contains(&address)
            && self.move_watermark(address - STEP)
    }

    fn move_watermark(&self, near: usize) -> bool {
        let (from, to) = (
            self.watermark.load(Relaxed),
            (near / PAGE * PAGE).max(self.bottom()),
        );
        let (range, access) = if to < from {
            (to..from, Access::ReadWrite)
        } else {
            (from..to, Access::Read)
        };
        let moved = range.is_empty() || self.mapping.protect(range, access);
        if moved {
            self.watermark.store(to, Relaxed);
        }
        moved
    }

    /// # Safety
    /// Whenever the result is scanned, every slot below `top` holds a pointer word.
    pub unsafe fn up_to(&self, top: usize) -> impl Roots {
        Occupied { stack: self, top }
    }
}

struct Occupied<'a> {
    stack: &'a RootStack,
    top: usize,
}

impl Roots for Occupied<'_> {
    fn scan(&mut self, collector: &mut Collector) {
        let Self { stack, top } = *self;
        if collector.is_major() {
            stack.move_watermark(stack.bottom());
        }
        let watermark = stack.watermark.load(Relaxed);
        let mut lowest_young = top;
        for slot in ((watermark.min(top) - MARGIN).max(stack.bottom())..top).step_by(WORD) {
            // SAFETY: the promise of `up_to`.
            if unsafe { collector.visit(slot as *mut u64) } {
                lowest_young = lowest_young.min(slot);
            }
        }
        if lowest_young < watermark || lowest_young >= watermark + 2 * STEP {
            stack.move_watermark(lowest_young - STEP);
        }
    }
}
