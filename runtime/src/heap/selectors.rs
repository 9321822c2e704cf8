//! The evaluation that the collector does itself: it skips indirections, and reduces selectors.
//!
//! In `let (front, back) = split xs`, the thunk for `back` holds the pair and so all of `front`,
//! until it is replaced by the pair's second field. A reduced selector becomes an indirection to
//! that field. Unlike an indirection that a program makes, it may lead to a thunk, but the
//! collection replaces every pointer to it, so no program sees it.
//!
//! Each selector is tried once in a collection, so chains of any length and in either direction
//! take linear time.

use crate::abi::{BLACK_HOLE, INDIRECTION};
use crate::layout::{Header, ObjectKind, TAG_MASK, WORD};
use crate::object::{address, load, store};

/// The word that an indirection stands for.
///
/// # Safety
/// The address is an indirection's, during a collection.
#[inline(always)]
pub unsafe fn skip_indirection(indirection: usize) -> u64 {
    // SAFETY: an indirection's second word is a pointer word.
    unsafe {
        let value = load(indirection + WORD);
        if value & TAG_MASK != 0 {
            value
        } else {
            skip_indirections(indirection as u64)
        }
    }
}

/// Follows indirections to their end, and makes each that was passed lead straight there.
#[inline(never)]
unsafe fn skip_indirections(start: u64) -> u64 {
    // SAFETY: an untagged word that is not null points to a header or a new address; neither is
    // mistaken for the other. Only an indirection made by `reduce_selector` can lead to another, so
    // no other is written.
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

/// Tries to turn a selector into an indirection, and first the selectors that it waits for. Those
/// that are stuck are left in `waiting`, and the caller must keep them. `is_untried` says whether
/// an object is one that this collection deals with and has not yet kept.
///
/// # Safety
/// The address is that of such a selector, and `waiting` is empty.
pub unsafe fn reduce_selector(
    selector: usize,
    waiting: &mut Vec<(usize, Header)>,
    mut is_untried: impl FnMut(usize) -> bool,
) {
    // SAFETY: a selector's second word is its record, which once evaluated has the field that the
    // header names. Copying a record overwrites only its header, so its fields can be read in its
    // old place.
    unsafe {
        let mut record = postpone(selector, waiting);
        while let Some(&(innermost, header)) = waiting.last() {
            record = skip_indirections(record);
            if record & TAG_MASK == 0 {
                let thunk = record as usize;
                if !is_untried(thunk) || !Header(load(thunk)).is(ObjectKind::Selector) {
                    break;
                }
                record = postpone(thunk, waiting);
                continue;
            }
            let slot = address(record) + (1 + header.shape().raws as usize) * WORD;
            let field = skip_indirections(load(slot));
            if field == 0 || field == innermost as u64 {
                break;
            }
            store(innermost, INDIRECTION.0);
            store(innermost + WORD, field);
            waiting.pop();
            // The selector before it was waiting for this one's value.
            record = field;
        }
        for &(stuck, header) in waiting.iter() {
            store(stuck, header.0);
        }
    }
}

/// Sets a selector aside and gives its record. Meanwhile it looks like a black hole, so that a
/// cycle gets stuck.
unsafe fn postpone(selector: usize, waiting: &mut Vec<(usize, Header)>) -> u64 {
    // SAFETY: the address is a selector's.
    unsafe {
        waiting.push((selector, Header(load(selector))));
        store(selector, BLACK_HOLE.0);
        load(selector + WORD)
    }
}
