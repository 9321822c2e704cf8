//! What a collection and the program's stacks know of each other.

use super::ConstantSet;
use crate::abi::FrameMark;
use crate::layout::{Header, ObjectKind, TAG_MASK, WORD};
use crate::object::load;
use std::ops::Range;

/// The pointers that a running program holds outside the heap.
pub trait Roots {
    /// Passes each root to the collector, and in a major collection the constants that each frame
    /// may still need. Unless the collection is major, a root may be left out if the last visit
    /// allowed that and it has not been written since. One collection may scan several times.
    fn scan(&mut self, collector: &mut dyn Collector);
}

/// One pass of a collection over the roots.
pub trait Collector {
    fn is_major(&self) -> bool;

    /// Updates a root, and says whether the next minor collection must see it again. A second visit
    /// in the same pass does no harm.
    ///
    /// # Safety
    /// The slot holds a valid pointer word.
    unsafe fn visit(&mut self, slot: *mut u64) -> bool;

    /// Keeps these constants alive. Only for a major collection.
    fn keep_constants(&mut self, set: ConstantSet);

    /// Visits a part of a native root stack. Gives the first slot that the next minor collection
    /// must see again, or else the end.
    ///
    /// # Safety
    /// Each slot holds a valid pointer word or a [`FrameMark`].
    unsafe fn visit_stack(&mut self, slots: Range<usize>) -> usize {
        let mut first_unsettled = slots.end;
        for slot in slots.step_by(WORD) {
            // SAFETY: the caller's promise. To `visit`, a mark is a pointer to no space of the
            // heap.
            unsafe {
                if self.is_major()
                    && let Some(mark) = FrameMark::in_word(load(slot))
                {
                    self.keep_constants(mark.constants());
                }
                if self.visit(slot as *mut u64) {
                    first_unsettled = first_unsettled.min(slot);
                }
            }
        }
        first_unsettled
    }
}

/// The scratch object that a root points to, if it does. Its pointer words are roots as well.
///
/// # Safety
/// The word is a valid pointer word, and what it points to can be read.
#[inline(always)]
pub unsafe fn scratch_object(word: u64) -> Option<usize> {
    let is_untagged = word & TAG_MASK == 0 && word != 0;
    // SAFETY: an untagged word that is not null points to a header.
    let is_scratch = is_untagged && Header(unsafe { load(word as usize) }).is(ObjectKind::Scratch);
    is_scratch.then_some(word as usize)
}
