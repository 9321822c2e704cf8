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

/// Where the next copies go. The inner loops work on a local copy, so that it stays in the processor's registers.
#[derive(Clone, Copy)]
struct Tops {
    survivor: usize,
    old: usize,
}

/// What an inner loop knows in advance. Each is compiled once for each value that it is given.
#[derive(Clone, Copy)]
struct Mode {
    /// If false, the collection is minor.
    maybe_major: bool,
    /// Whether the slots are outside the young generation.
    in_old: bool,
    promote: bool,
}

const ANYWHERE: Mode = Mode {
    maybe_major: true,
    in_old: false,
    promote: false,
};
const MINOR_YOUNG: Mode = Mode {
    maybe_major: false,
    ..ANYWHERE
};
const MINOR_OLD: Mode = Mode {
    maybe_major: false,
    in_old: true,
    promote: true,
};
const MAJOR_OLD: Mode = Mode {
    in_old: true,
    ..ANYWHERE
};

/// A collection under way. Every `unsafe` method needs the heap to be as [`Heap::collect`] demands, and the words and
/// addresses that it is given to come from that heap's live objects or roots.
pub struct Collector<'a> {
    major: bool,
    young: Span,
    /// The objects that stay young: those in the nursery, or none.
    ageing: Span,
    /// The young objects that must move.
    young_source: Span,
    /// The old objects that must move: none unless the collection is major.
    old_source: Span,
    /// Where a large array that needs marking may be: nowhere unless the collection is major.
    large_extent: Span,
    tops: Tops,
    scanned: usize,
    large: &'a mut LargeArrays,
    remembered: &'a mut Vec<usize>,
    /// Selectors that wait for the value of their record, outermost first.
    pub(super) selectors: Vec<(usize, Header)>,
}

impl<'a> Collector<'a> {
    /// Copies all that is alive. In a major collection the heap's spare half is the one to empty.
    pub(super) unsafe fn run(heap: &'a mut Heap, major: bool, roots: &mut dyn Roots) -> Census {
        let start = Tops {
            survivor: heap.young.vacant(),
            old: heap.old.top,
        };
        if major {
            heap.remembered.clone_from(&heap.constants);
            heap.large.unscanned.clear();
        }
        let mut collector = Collector {
            major,
            young: heap.young.whole(),
            ageing: if major || heap.policy.ages {
                heap.young.nursery()
            } else {
                Span::default()
            },
            young_source: heap.young.occupied(),
            old_source: heap.spare.used(),
            large_extent: if major {
                heap.large.extent()
            } else {
                Span::default()
            },
            tops: start,
            scanned: 0,
            large: &mut heap.large,
            remembered: &mut heap.remembered,
            selectors: Vec::new(),
        };
        // SAFETY: the caller's promise, and the heap's invariant for the remembered slots.
        unsafe {
            collector.scan_remembered();
            let old = collector.scan_old(start.old);
            roots.scan(&mut collector);
            let mut next = Tops { old, ..start };
            while next.survivor < collector.tops.survivor
                || next.old < collector.tops.old
                || collector.has_arrays()
            {
                next = Tops {
                    survivor: collector.scan_survivors(next.survivor),
                    old: collector.scan_old(next.old),
                };
            }
        }
        heap.young.survivors = Span::between(start.survivor, collector.tops.survivor);
        heap.old.top = collector.tops.old;
        let copied = heap.young.survivors.bytes + (heap.old.top - start.old);
        Census {
            major,
            copied,
            scanned: collector.scanned,
            ..Census::default()
        }
    }

    pub fn is_major(&self) -> bool {
        self.major
    }

    fn has_arrays(&self) -> bool {
        !self.large.unscanned.is_empty()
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
            let (word, mut tops) = (*slot, self.tops);
            let moved = self.evacuate(&mut tops, word, ANYWHERE);
            self.tops = tops;
            if moved != word {
                *slot = moved;
            } else if word & TAG_MASK == 0
                && word != 0
                && Header(load(word as usize)).is(ObjectKind::Scratch)
            {
                return self.visit_scratch(word as usize);
            }
            self.is_young(moved)
        }
    }

    #[inline(never)]
    unsafe fn visit_scratch(&mut self, scratch: usize) -> bool {
        let (mut young, mut tops) = (false, self.tops);
        // SAFETY: the slots are the object's pointer words.
        unsafe {
            for slot in (1..=Header(load(scratch)).shape().pointers as usize)
                .map(|index| scratch + index * WORD)
            {
                self.update(&mut tops, slot, ANYWHERE);
                young |= self.is_young(load(slot));
            }
        }
        self.tops = tops;
        young
    }

    /// Empties the remembered set. Slots that still hold young pointers afterwards are put back.
    unsafe fn scan_remembered(&mut self) {
        let (count, mut tops) = (self.remembered.len(), self.tops);
        for index in 0..count {
            // SAFETY: remembered slots are pointer words of objects that this collection does not move.
            unsafe {
                self.update(
                    &mut tops,
                    self.remembered[index],
                    Mode {
                        promote: !self.major,
                        ..MAJOR_OLD
                    },
                )
            };
        }
        self.remembered.drain(..count);
        self.tops = tops;
    }

    /// Scans the old generation from this object to its end, and the large arrays that wait. Gives that end.
    #[inline(never)]
    unsafe fn scan_old(&mut self, mut next: usize) -> usize {
        // SAFETY: the caller's promise.
        unsafe {
            loop {
                next = if self.major {
                    self.scan(next, MAJOR_OLD)
                } else {
                    self.scan(next, MINOR_OLD)
                };
                let Some(array) = self.large.unscanned.pop() else {
                    return next;
                };
                self.scan_array(array, true);
            }
        }
    }

    #[inline(never)]
    unsafe fn scan_survivors(&mut self, next: usize) -> usize {
        // SAFETY: the caller's promise.
        unsafe {
            if self.major {
                self.scan(next, ANYWHERE)
            } else {
                self.scan(next, MINOR_YOUNG)
            }
        }
    }

    /// Scans one destination from this object until no copy in it is left, and gives its end.
    #[inline(always)]
    unsafe fn scan(&mut self, mut next: usize, mode: Mode) -> usize {
        let mut tops = self.tops;
        // SAFETY: copied objects follow one another without gaps.
        unsafe {
            while next < if mode.in_old { tops.old } else { tops.survivor } {
                let header = Header(load(next));
                if header.is(ObjectKind::Array) {
                    self.tops = tops;
                    next += self.scan_array(next, mode.in_old);
                    tops = self.tops;
                    continue;
                }
                let last = next + header.shape().pointers as usize * WORD;
                while next < last {
                    next += WORD;
                    self.update(&mut tops, next, mode);
                }
                next += WORD;
                if header.shape().raws != 0 && !header.is(ObjectKind::Selector) {
                    next += header.shape().raws as usize * WORD;
                }
            }
        }
        self.tops = tops;
        next
    }

    /// Gives the array's bytes.
    #[inline(never)]
    unsafe fn scan_array(&mut self, array: usize, in_old: bool) -> usize {
        // SAFETY: each element starts with as many pointer words as the header says.
        unsafe {
            let (header, mut tops) = (Header(load(array)), self.tops);
            let (bytes, pointers) = (array_bytes(array, header), header.shape().pointers as usize);
            if pointers > 0 {
                let mode = Mode {
                    in_old,
                    promote: in_old && !self.major,
                    ..ANYWHERE
                };
                for element in
                    (array + ARRAY_ELEMENTS..array + bytes).step_by(header.code() as usize)
                {
                    (0..pointers)
                        .for_each(|index| self.update(&mut tops, element + index * WORD, mode));
                }
                self.scanned += if bytes >= super::large::LARGE_BYTES {
                    bytes
                } else {
                    0
                };
                self.tops = tops;
            }
            bytes
        }
    }

    /// Evacuates what a slot points to, and remembers the slot if it must.
    #[inline(always)]
    unsafe fn update(&mut self, tops: &mut Tops, slot: usize, mode: Mode) {
        // SAFETY: the slot is a pointer word.
        unsafe {
            let word = load(slot);
            if word & 1 == 0 {
                let word = self.evacuate(tops, word, mode);
                store(slot, word);
                if mode.in_old && self.is_young(word) {
                    std::hint::cold_path();
                    self.remembered.push(slot);
                }
            }
        }
    }

    #[inline(always)]
    fn is_young(&self, word: u64) -> bool {
        self.young.holds(word as usize) && word & 1 == 0
    }

    /// Whether a word that is no immediate points to an object that must move.
    #[inline(always)]
    pub(super) fn moves(&self, word: u64) -> bool {
        self.young_source.holds(word as usize) || self.old_source.holds(word as usize)
    }

    /// Gives the word that stands for this one after the collection.
    #[inline(always)]
    unsafe fn evacuate(&mut self, tops: &mut Tops, mut word: u64, mode: Mode) -> u64 {
        while word & 1 == 0 {
            let object = address(word);
            if !if mode.maybe_major {
                self.moves(word)
            } else {
                self.young_source.holds(object)
            } {
                if mode.maybe_major && self.large_extent.holds(object) {
                    self.large.mark(object);
                }
                break;
            }
            // SAFETY: the word points to an object, whose first word is its header or its new address.
            unsafe {
                let header = Header(load(object));
                match header {
                    Header(moved) if moved & 1 == 0 => return moved | (word & TAG_MASK),
                    _ if is_plain(header) => {
                        let copy = self.reserve(tops, object, plain_bytes(header), mode.promote);
                        copy_plain(object, copy, header);
                        return copy as u64 | (word & TAG_MASK);
                    }
                    _ if header.is(ObjectKind::Indirection) => word = self.skip_indirection(object),
                    _ => {
                        self.tops = *tops;
                        word = self.evacuate_rare(word, header, mode.promote);
                        *tops = self.tops;
                    }
                }
            }
        }
        word
    }

    /// Copies or reduces a selector, a black hole or an array. Gives a word to evacuate in its place.
    #[cold]
    #[inline(never)]
    unsafe fn evacuate_rare(&mut self, word: u64, header: Header, promote: bool) -> u64 {
        // SAFETY: the header is the object's.
        unsafe {
            match address(word) {
                selector if header.is(ObjectKind::Selector) => {
                    self.reduce_selector(selector, promote)
                }
                hole if header.is(ObjectKind::BlackHole) => self.copy(hole, 2 * WORD, promote),
                array => self.copy(array, array_bytes(array, header), promote),
            }
        }
        word
    }

    /// Takes room for a copy of an object.
    #[inline(always)]
    fn reserve(&self, tops: &mut Tops, object: usize, bytes: usize, promote: bool) -> usize {
        if promote || !self.ageing.holds(object) {
            tops.old += bytes;
            tops.old - bytes
        } else {
            tops.survivor += bytes;
            tops.survivor - bytes
        }
    }

    /// Leaves the object's new address in place of its header.
    pub(super) unsafe fn copy(&mut self, object: usize, bytes: usize, promote: bool) {
        let mut tops = self.tops;
        let copy = self.reserve(&mut tops, object, bytes, promote);
        self.tops = tops;
        // SAFETY: the destination has room.
        unsafe {
            (copy as *mut u8).copy_from_nonoverlapping(object as *const u8, bytes);
            store(object, copy as u64);
        }
    }
}

/// Whether it is data, a closure, a wrapper or a thunk: one that is simply copied, and whose shape gives its size.
#[inline(always)]
fn is_plain(header: Header) -> bool {
    header.0 as u8 <= ObjectKind::Thunk as u8
}

/// Copies an object and leaves its new address in place of its header.
///
/// The first four words are copied without asking whether they exist, since a wrongly predicted branch costs more.
/// They go one by one: a wider load would have to wait for the new address just stored in a neighbour.
#[inline(always)]
unsafe fn copy_plain(object: usize, copy: usize, header: Header) {
    // SAFETY: the destination has room, and every space has a page to spare.
    unsafe {
        let word = |index: usize| {
            store(
                copy + index * WORD,
                ((object + index * WORD) as *const u64).read_volatile(),
            )
        };
        store(copy, header.0);
        (1..4).for_each(word);
        if header.shape().words() >= 4 {
            (4..=header.shape().words()).for_each(word);
        }
        store(object, copy as u64);
    }
}

#[inline(always)]
unsafe fn array_bytes(array: usize, header: Header) -> usize {
    // SAFETY: every array has a length.
    let length = unsafe { load(array + ARRAY_LENGTH) } as usize;
    ARRAY_ELEMENTS + (length * header.code() as usize).next_multiple_of(WORD)
}
