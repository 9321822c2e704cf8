//! The write barrier: it remembers the slots outside the young generation that are given young
//! pointers.
//!
//! The unit is one slot, so a minor collection reads no more of an old array than was written since
//! the last one.

use super::Heap;
use crate::abi::ABANDONED;
use crate::layout::WORD;
use crate::object::{load, store};

/// The remembered set may always have this many entries before its duplicates are removed.
pub const MIN_REMEMBERED: usize = 1 << 16;

impl Heap {
    /// The barrier that follows the update of a thunk that is not young.
    #[inline]
    pub fn updated(&mut self, thunk: usize) {
        if !self.old.used().holds(thunk) {
            self.constants.note_evaluated(thunk);
        }
        self.remembered.push(thunk + WORD);
    }

    /// Makes a thunk whose evaluation has failed throw the same whenever it is entered.
    ///
    /// # Safety
    /// The thunk is a black hole, and `thrown` is a valid pointer word.
    pub unsafe fn abandon(&mut self, thunk: u64, thrown: u64) {
        // SAFETY: a black hole is two writable words.
        unsafe {
            store(thunk as usize, ABANDONED.0);
            store(thunk as usize + WORD, thrown);
        }
        if !self.is_young(thunk) {
            self.updated(thunk as usize);
        }
    }

    /// Stores a pointer word through the write barrier.
    ///
    /// # Safety
    /// The slot is a pointer word of a live object.
    #[inline(always)]
    pub unsafe fn store_shared(&mut self, slot: usize, word: u64) {
        // SAFETY: the caller's promise.
        unsafe {
            if self.is_young(word) && !self.is_young(slot as u64) {
                self.remember(slot);
            }
            store(slot, word);
        }
    }

    /// Copies pointer words through the write barrier.
    ///
    /// # Safety
    /// Both ranges are pointer words of live objects. They are the same or do not overlap.
    #[inline]
    pub unsafe fn copy_shared(&mut self, to: usize, from: usize, words: usize) {
        for offset in (0..words * WORD).step_by(WORD) {
            // SAFETY: the caller's promise.
            unsafe { self.store_shared(to + offset, load(from + offset)) };
        }
    }

    /// The barrier that precedes the store of a young pointer outside the young generation.
    ///
    /// # Safety
    /// The slot is readable.
    pub(crate) unsafe fn remember(&mut self, slot: usize) {
        // SAFETY: the caller's promise.
        let previous = unsafe { load(slot) };
        let known = previous & 1 == 0 && self.is_young(previous);
        if known || !(self.old.used().holds(slot) || self.large.holds(slot)) {
            return;
        }
        self.remembered.push(slot);
        // A loop that allocates nothing can store young and old pointers in turn for ever.
        if self.remembered.len() > self.remembered_limit {
            self.remembered.sort_unstable();
            self.remembered.dedup();
            self.remembered_limit = MIN_REMEMBERED.max(4 * self.remembered.len());
        }
    }
}
