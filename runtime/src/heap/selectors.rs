//! The evaluation that the collector does itself: it skips indirections, and reduces selectors.
//!
//! In `let (front, back) = split xs`, the thunk for `back` holds the pair and so all of `front`, until it is replaced
//! by the pair's second field. A reduced selector becomes an indirection to that field. Unlike an indirection that a
//! program makes, it may lead to a thunk, but it is in a space being emptied and no program sees it.
//!
//! Each selector is tried once in a collection, so chains of any length and in either direction take linear time.

use super::Collector;
use crate::abi::{BLACK_HOLE, INDIRECTION};
use crate::layout::{Header, ObjectKind, TAG_MASK, WORD};
use crate::object::{address, load, store};

impl Collector<'_> {
    /// The word that an indirection stands for.
    #[inline(always)]
    pub(super) unsafe fn skip_indirection(&self, indirection: usize) -> u64 {
        // SAFETY: an indirection's second word is a pointer word.
        unsafe {
            let value = load(indirection + WORD);
            if value & TAG_MASK != 0 {
                value
            } else {
                self.skip_indirections(indirection as u64)
            }
        }
    }

    /// Follows indirections to their end, and makes each that was passed lead straight there.
    #[inline(never)]
    unsafe fn skip_indirections(&self, start: u64) -> u64 {
        // SAFETY: an untagged word that is not null points to a header or a new address; neither is mistaken for
        // the other. Only an indirection made by `reduce_selector` can lead to another, so no other is written.
        unsafe {
            let mut end = start;
            while end & TAG_MASK == 0
                && end != 0
                && Header(load(end as usize)).is(ObjectKind::Indirection)
            {
                end = load(end as usize + WORD);
            }
            let mut word = start;
            while word != end {
                let slot = word as usize + WORD;
                word = load(slot);
                if word != end {
                    store(slot, end);
                }
            }
            end
        }
    }

    /// Either turns a selector into an indirection or copies it.
    pub(super) unsafe fn reduce_selector(&mut self, selector: usize, promote: bool) {
        // SAFETY: a selector's second word is its record, which once evaluated has the field that the header names.
        // Copying a record overwrites only its header, so its fields can be read in its old place.
        unsafe {
            let mut word = self.postpone(selector);
            while let Some(&(waiting, header)) = self.selectors.last() {
                word = self.skip_indirections(word);
                if word & TAG_MASK == 0 {
                    if !self.moves(word) || !Header(load(word as usize)).is(ObjectKind::Selector) {
                        break;
                    }
                    word = self.postpone(word as usize);
                    continue;
                }
                word = self.skip_indirections(load(
                    address(word) + (1 + header.shape().raws as usize) * WORD,
                ));
                if word == 0 || word == waiting as u64 {
                    break;
                }
                store(waiting, INDIRECTION.0);
                store(waiting + WORD, word);
                self.selectors.pop();
            }
            while let Some((stuck, header)) = self.selectors.pop() {
                store(stuck, header.0);
                self.copy(stuck, 2 * WORD, promote);
            }
        }
    }

    /// Sets a selector aside and gives its record. Meanwhile it looks like a black hole, so that a cycle gets stuck.
    unsafe fn postpone(&mut self, selector: usize) -> u64 {
        // SAFETY: the address is a selector's.
        unsafe {
            self.selectors.push((selector, Header(load(selector))));
            store(selector, BLACK_HOLE.0);
            load(selector + WORD)
        }
    }
}
