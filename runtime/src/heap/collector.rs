//! One collection: Cheney's algorithm with two destinations, the vacant survivor space and the old generation.
//!
//! A copied object's header is replaced by its new address, which is even. Evacuating a word twice is harmless, since
//! a word that does not point into a space being emptied is left alone.
//!
//! In a minor collection, whatever an old object points to is promoted at once. It could not be freed before the next
//! major collection in any case, so ageing would only copy it twice.

use super::large::LargeArrays;
use super::policy::Census;
use super::space::Span;
use super::{Heap, Roots};
use crate::layout::{ARRAY_ELEMENTS, ARRAY_LENGTH, Header, ObjectKind, TAG_MASK, WORD};
use crate::object::{address, load, plain_bytes, store};

/// Objects are copied in pieces of this many bytes, which may run past their ends.
const PIECE: usize = 4 * WORD;

/// A collection under way. Every `unsafe` method needs the heap to be as [`Heap::collect`] demands, and the words and
/// addresses that it is given to come from that heap's live objects or roots.
pub struct Collector<'a> {
    major: bool,
    young: Span,
    nursery: Span,
    /// The young objects that must move.
    young_source: Span,
    /// The old objects that must move: none unless the collection is major.
    old_source: Span,
    /// Where a large array that needs marking may be: nowhere unless the collection is major.
    large_extent: Span,
    survivor_top: usize,
    old_top: usize,
    scanned: usize,
    large: &'a mut LargeArrays,
    remembered: &'a mut Vec<usize>,
    /// Selectors that wait for the value of their record, outermost first.
    pub(super) selectors: Vec<(usize, Header)>,
}

impl<'a> Collector<'a> {
    /// Copies all that is alive. In a major collection the heap's spare half is the one to empty.
    pub(super) unsafe fn run(heap: &'a mut Heap, major: bool, roots: &mut dyn Roots) -> Census {
        let (survivor_start, old_start) = (heap.young.vacant(), heap.old.top);
        if major {
            heap.remembered.clone_from(&heap.constants);
            heap.large.unscanned.clear();
        }
        let mut collector = Collector {
            major,
            young: heap.young.whole(),
            nursery: heap.young.nursery(),
            young_source: heap.young.occupied(),
            old_source: heap.spare.used(),
            large_extent: if major { heap.large.extent() } else { Span::default() },
            survivor_top: survivor_start,
            old_top: old_start,
            scanned: 0,
            large: &mut heap.large,
            remembered: &mut heap.remembered,
            selectors: Vec::new(),
        };
        // SAFETY: the caller's promise, and the heap's invariant for the remembered slots.
        unsafe {
            collector.scan_remembered();
            let old_scanned = collector.scan_old(old_start);
            roots.scan(&mut collector);
            collector.scan_copies(survivor_start, old_scanned);
        }
        heap.young.survivors = Span::between(survivor_start, collector.survivor_top);
        heap.old.top = collector.old_top;
        let copied = heap.young.survivors.bytes + (heap.old.top - old_start);
        Census { major, copied, scanned: collector.scanned, retained: 0 }
    }

    pub fn is_major(&self) -> bool {
        self.major
    }

    /// Updates a root, and says whether the next minor collection must see it again. It is written only if it changes.
    ///
    /// # Safety
    /// The slot holds a valid pointer word.
    #[inline]
    pub unsafe fn visit(&mut self, slot: *mut u64) -> bool {
        self.scanned += WORD;
        // SAFETY: the caller's promise. An untagged word that is not null points to a header.
        unsafe {
            let word = *slot;
            let moved = self.evacuate(word, false);
            if moved != word {
                *slot = moved;
            } else if word & TAG_MASK == 0 && word != 0 && Header(load(word as usize)).is(ObjectKind::Scratch) {
                return self.visit_scratch(word as usize);
            }
            self.young.holds(moved as usize)
        }
    }

    #[inline(never)]
    unsafe fn visit_scratch(&mut self, scratch: usize) -> bool {
        let mut young = false;
        // SAFETY: the slots are the object's pointer words.
        unsafe {
            for_each_slot(scratch, |slot| young |= self.update(slot, false));
        }
        young
    }

    unsafe fn scan_remembered(&mut self) {
        let mut slots = std::mem::take(self.remembered);
        // SAFETY: remembered slots are pointer words of objects that this collection does not move.
        slots.retain(|&slot| unsafe { self.update(slot, !self.major) });
        *self.remembered = slots;
    }

    /// Scans the old generation from this object to its end, and the large arrays that wait. Gives that end.
    unsafe fn scan_old(&mut self, mut next: usize) -> usize {
        // SAFETY: copied objects follow one another without gaps.
        unsafe {
            loop {
                while next < self.old_top {
                    next += for_each_slot(
                        next,
                        #[inline(always)]
                        |slot| self.update_old(slot),
                    );
                }
                let Some(array) = self.large.unscanned.pop() else { return next };
                for_each_slot(array, |slot| {
                    self.scanned += WORD;
                    self.update_old(slot);
                });
            }
        }
    }

    /// Scans both destinations until nothing more is copied.
    unsafe fn scan_copies(&mut self, mut next_survivor: usize, mut next_old: usize) {
        // SAFETY: copied objects follow one another without gaps.
        unsafe {
            loop {
                while next_survivor < self.survivor_top {
                    next_survivor += for_each_slot(
                        next_survivor,
                        #[inline(always)]
                        |slot| _ = self.update(slot, false),
                    );
                }
                next_old = self.scan_old(next_old);
                if next_survivor == self.survivor_top {
                    return;
                }
            }
        }
    }

    #[inline(always)]
    unsafe fn update_old(&mut self, slot: usize) {
        // SAFETY: the caller's promise.
        if unsafe { self.update(slot, !self.major) } {
            self.remembered.push(slot);
        }
    }

    /// Evacuates what a slot points to, and says whether it now holds a young pointer.
    #[inline(always)]
    unsafe fn update(&mut self, slot: usize, promote: bool) -> bool {
        // SAFETY: the slot is a pointer word.
        unsafe {
            let word = self.evacuate(load(slot), promote);
            store(slot, word);
            word & 1 == 0 && self.young.holds(word as usize)
        }
    }

    /// Whether a word that is no immediate points to an object that must move.
    #[inline(always)]
    pub(super) fn moves(&self, word: u64) -> bool {
        self.young_source.holds(word as usize) || self.old_source.holds(word as usize)
    }

    /// Gives the word that stands for this one after the collection.
    #[inline(always)]
    unsafe fn evacuate(&mut self, mut word: u64, promote: bool) -> u64 {
        loop {
            if word & 1 == 1 {
                return word;
            }
            let object = address(word);
            if !self.moves(word) {
                if self.large_extent.holds(object) {
                    self.large.mark(object);
                }
                return word;
            }
            // SAFETY: the word points to an object, whose first word is its header or its new address.
            unsafe {
                let header = Header(load(object));
                let bytes = match header {
                    Header(moved) if moved & 1 == 0 => return moved | (word & TAG_MASK),
                    _ if is_plain(header) => plain_bytes(header),
                    _ if header.is(ObjectKind::Indirection) => {
                        word = self.skip_indirection(object);
                        continue;
                    }
                    _ if header.is(ObjectKind::Selector) => {
                        word = self.reduce_selector(word, promote);
                        continue;
                    }
                    _ if header.is(ObjectKind::BlackHole) => 2 * WORD,
                    _ => array_bytes(object, header),
                };
                return self.copy(object, bytes, promote) as u64 | (word & TAG_MASK);
            }
        }
    }

    /// Gives the object's new address, and leaves that in place of its header.
    #[inline(always)]
    pub(super) unsafe fn copy(&mut self, object: usize, bytes: usize, promote: bool) -> usize {
        let copy;
        if promote || !self.nursery.holds(object) {
            copy = self.old_top;
            self.old_top += bytes;
        } else {
            copy = self.survivor_top;
            self.survivor_top += bytes;
        }
        // SAFETY: the destination has room, and every space has a page to spare for the last piece.
        unsafe {
            let mut done = 0;
            loop {
                *((copy + done) as *mut [u64; PIECE / WORD]) = *((object + done) as *const [u64; PIECE / WORD]);
                done += PIECE;
                if done >= bytes {
                    break;
                }
            }
            store(object, copy as u64);
        }
        copy
    }
}

/// Whether it is data, a closure, a wrapper or a thunk: one that is simply copied, and whose shape gives its size.
#[inline(always)]
fn is_plain(header: Header) -> bool {
    header.0 as u8 <= ObjectKind::Thunk as u8
}

#[inline(always)]
unsafe fn array_bytes(array: usize, header: Header) -> usize {
    // SAFETY: every array has a length.
    let length = unsafe { load(array + ARRAY_LENGTH) } as usize;
    ARRAY_ELEMENTS + (length * header.code() as usize).next_multiple_of(WORD)
}

/// Visits the address of each pointer word of an object, and gives the object's bytes.
#[inline(always)]
unsafe fn for_each_slot(object: usize, mut visit: impl FnMut(usize)) -> usize {
    // SAFETY: the object is in place, with its header.
    let header = Header(unsafe { load(object) });
    let pointers = header.shape().pointers as usize * WORD;
    if header.is(ObjectKind::Array) {
        // SAFETY: it is an array.
        let bytes = unsafe { array_bytes(object, header) };
        if pointers > 0 {
            for element in (object + ARRAY_ELEMENTS..object + bytes).step_by(header.code() as usize) {
                (element..element + pointers).step_by(WORD).for_each(&mut visit);
            }
        }
        return bytes;
    }
    let mut slot = object;
    while slot < object + pointers {
        slot += WORD;
        visit(slot);
    }
    if header.is(ObjectKind::Selector) { 2 * WORD } else { plain_bytes(header) }
}
