//! The two stacks of a native program: one for calls, one for roots. Each ends in a guard.
//!
//! # The watermark
//!
//! After a collection, the deep part of the root stack holds no young pointers, and it stays so
//! until its frames run again. A minor collection must find where that part ends without reading
//! it.
//!
//! A frame stores a [`FrameMark`] on top of its roots as it calls. The collector *flags* some of
//! these. If it later finds one still flagged, and still under the top of the stack, then that call
//! has not returned: whatever had the slot next would have overwritten it. So nothing beneath the
//! mark has run.
//!
//! ```text
//! | roots | flagged | roots | flagged | roots | mark | roots | mark | roots |
//!                           ^ a minor collection starts here                ^ top
//! ```
//!
//! This needs no signal and changes no return address, so debuggers and profilers see an ordinary
//! program.

use crate::abi::{FrameMark, GUARD_BYTES};
use crate::layout::WORD;
use crate::mapping::{HUGE_PAGE, PAGE};
use crate::object::{load, store};
use crate::{Collector, Mapping, Roots, Stop};
use std::ops::Range;

/// Room for the runtime's own calls, beyond what the program may use.
const RUNTIME_BYTES: usize = PAGE;
/// The least distance between flagged marks. A minor collection may scan this much for nothing;
/// with less, there would be more marks to flag and to check.
const FLAG_DISTANCE: usize = 1 << 11;

/// Grows downwards.
pub struct CallStack(Mapping);

impl CallStack {
    pub fn new(limit: usize) -> Result<Self, Stop> {
        let bytes = GUARD_BYTES + RUNTIME_BYTES + limit.next_multiple_of(PAGE);
        let stack = Self(Mapping::reserve(bytes)?);
        let (floor, end) = (stack.floor(), stack.0.end());
        stack.0.open(floor..end)?;
        let small_pages_from = (end - HUGE_PAGE) / HUGE_PAGE * HUGE_PAGE;
        stack.0.prefer_huge_pages(floor..small_pages_from);
        Ok(stack)
    }

    /// The lowest address that is not in the guard.
    #[inline]
    pub fn floor(&self) -> usize {
        self.0.start() + GUARD_BYTES
    }

    pub fn is_guard(&self, address: usize) -> bool {
        (self.0.start()..self.floor()).contains(&address)
    }

    /// The part that is in use, given an address at the top.
    pub fn occupied(&self, top: usize) -> Range<usize> {
        top.clamp(self.floor(), self.0.end()) / WORD * WORD..self.0.end()
    }

    /// Calls a function on this stack.
    ///
    /// # Safety
    /// The stack is not in use, and lives as long as the process.
    pub unsafe fn enter(&self, function: unsafe extern "C" fn() -> !) -> ! {
        // SAFETY: the top is aligned for a call, and nothing returns to the stack that is left
        // behind. So the directives tell debuggers that a backtrace ends here.
        unsafe {
            #[cfg(target_arch = "x86_64")]
            std::arch::asm!(
                ".cfi_remember_state", ".cfi_undefined rip",
                "mov rsp, {}", "call {}",
                ".cfi_restore_state",
                in(reg) self.0.end(), in(reg) function, options(noreturn),
            );
            #[cfg(target_arch = "aarch64")]
            std::arch::asm!("mov sp, {}", "blr {}", in(reg) self.0.end(), in(reg) function, options(noreturn));
        }
    }
}

/// Grows upwards.
pub struct RootStack {
    mapping: Mapping,
    /// The slots of the marks that have been flagged, lowest first. When each was flagged, nothing
    /// beneath it was young.
    flagged: Vec<usize>,
    flag_distance: usize,
}

impl RootStack {
    /// Under stress every mark that can be is flagged, so that shallow stacks test the watermark.
    pub fn new(limit: usize, stress: bool) -> Result<Self, Stop> {
        let mapping = Mapping::reserve(limit.next_multiple_of(PAGE) + GUARD_BYTES)?;
        mapping.open(mapping.start()..mapping.end() - GUARD_BYTES)?;
        mapping.prefer_huge_pages_once_large();
        Ok(Self {
            mapping,
            flagged: Vec::new(),
            flag_distance: if stress { WORD } else { FLAG_DISTANCE },
        })
    }

    pub fn bottom(&self) -> usize {
        self.mapping.start()
    }

    pub fn is_guard(&self, address: usize) -> bool {
        (self.mapping.end() - GUARD_BYTES..self.mapping.end()).contains(&address)
    }

    /// # Safety
    /// Whenever the result is scanned, the slots below `top` are as [`crate::abi`] demands.
    pub unsafe fn up_to(&mut self, top: usize) -> impl Roots {
        Occupied { stack: self, top }
    }
}

struct Occupied<'a> {
    stack: &'a mut RootStack,
    top: usize,
}

impl Occupied<'_> {
    /// Forgets the calls that have returned, and gives the slot beneath which nothing has run.
    fn find_watermark(&mut self) -> usize {
        while let Some(&slot) = self.stack.flagged.last() {
            // SAFETY: the slot is on the stack.
            let mark = FrameMark::in_word(unsafe { load(slot) });
            if slot < self.top && mark.is_some_and(FrameMark::is_flagged) {
                return slot;
            }
            self.stack.flagged.pop();
        }
        self.stack.bottom()
    }

    /// Flags marks at intervals, in a part that reaches down to the watermark and holds nothing
    /// young.
    fn flag_marks(&mut self, settled: Range<usize>) {
        let distance = self.stack.flag_distance;
        let mut slot = settled.start + distance;
        while slot < settled.end {
            // SAFETY: the slot is on the stack, and compiled code never reads a mark.
            if let Some(mark) = FrameMark::in_word(unsafe { load(slot) }) {
                unsafe { store(slot, mark.flagged().word()) };
                self.stack.flagged.push(slot);
                slot += distance;
            } else {
                slot += WORD;
            }
        }
    }
}

impl Roots for Occupied<'_> {
    fn scan(&mut self, collector: &mut dyn Collector) {
        if collector.is_major() {
            self.stack.flagged.clear();
        }
        let watermark = self.find_watermark();
        // SAFETY: the promise of `up_to`.
        let first_unsettled = unsafe { collector.visit_stack(watermark..self.top) };
        self.flag_marks(watermark..first_unsettled);
    }
}

#[cfg(test)]
mod tests {
    use super::{FLAG_DISTANCE, RootStack};
    use crate::abi::FrameMark;
    use crate::layout::WORD;
    use crate::object::store;
    use crate::{Collector, ConstantSet, Roots};

    const OLD: u64 = 2;
    const YOUNG: u64 = 4;
    const FRAME: usize = 2 * WORD;

    /// A minor collection that moves nothing, and notes the lowest slot that it is shown.
    struct Lowest(usize);

    impl Collector for Lowest {
        fn is_major(&self) -> bool {
            false
        }

        unsafe fn visit(&mut self, slot: *mut u64) -> bool {
            self.0 = self.0.min(slot as usize);
            // SAFETY: the slot is on the stack.
            unsafe { *slot == YOUNG }
        }

        fn keep_constants(&mut self, _: ConstantSet) {}
    }

    /// Writes frames of one root each, as their calls would.
    fn call(stack: &RootStack, depths: std::ops::Range<usize>, root: u64) {
        for depth in depths {
            let frame = stack.bottom() + depth * FRAME;
            // SAFETY: the stack has room.
            unsafe {
                store(frame, root);
                store(frame + WORD, FrameMark::new(7, ConstantSet(1)).word());
            }
        }
    }

    #[track_caller]
    fn scan_starts_just_below(stack: &mut RootStack, top_depth: usize, depth: usize) {
        let (bottom, mut lowest) = (stack.bottom(), Lowest(usize::MAX));
        // SAFETY: the collector follows no pointer.
        unsafe { stack.up_to(bottom + top_depth * FRAME) }.scan(&mut lowest);
        let slack = (bottom + depth * FRAME).checked_sub(lowest.0);
        assert!(slack.is_some_and(|bytes| bytes <= FLAG_DISTANCE + FRAME));
    }

    #[test]
    fn a_minor_collection_scans_what_has_run_or_is_young_and_little_more() {
        let mut stack = RootStack::new(1 << 20, false).unwrap();
        call(&stack, 0..9000, OLD);
        scan_starts_just_below(&mut stack, 9000, 0);
        scan_starts_just_below(&mut stack, 9000, 9000);
        scan_starts_just_below(&mut stack, 7000, 7000);

        // The calls return and come back to the same depth, nearly all with the same roots.
        call(&stack, 3000..3001, YOUNG);
        call(&stack, 3001..7000, OLD);
        scan_starts_just_below(&mut stack, 7000, 3000);
        scan_starts_just_below(&mut stack, 7000, 3000);
    }
}
