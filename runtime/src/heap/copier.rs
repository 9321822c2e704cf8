//! One collection by copying: Cheney's algorithm with two destinations, the vacant survivor space
//! and the old generation.
//!
//! A copied object's header is replaced by its new address, which is even. Evacuating a word twice
//! is harmless, since a word that does not point into a space being emptied is left alone.
//!
//! In a minor collection, whatever an old object points to is promoted at once. It could not be
//! freed before the next major collection in any case, so ageing would only copy it twice.

use super::cells::new_address;
use super::constants::Constants;
use super::large::{LARGE_BYTES, LargeArrays};
use super::policy::Census;
use super::roots::scratch_object;
use super::selectors::{reduce_selector, skip_indirection};
use super::space::Span;
use super::{Collector, ConstantSet, Heap, Roots};
use crate::abi::CELL_THUNK;
use crate::layout::{Header, ObjectKind, TAG_MASK, WORD};
use crate::object::{address, for_each_pointer_slot, load, object_bytes, plain_bytes, store};

/// Where the next copies go. The inner loops work on a local copy, so that it stays in the
/// processor's registers.
#[derive(Clone, Copy)]
struct Tops {
    survivor: usize,
    old: usize,
}

/// What an inner loop knows in advance. Each is compiled once for each value that it is given.
#[derive(Clone, Copy)]
struct Mode {
    major: bool,
    /// Whether the slots are outside the young generation.
    in_old: bool,
}

impl Mode {
    const fn young(major: bool) -> Self {
        Self {
            major,
            in_old: false,
        }
    }

    const fn old(major: bool) -> Self {
        Self {
            major,
            in_old: true,
        }
    }

    const fn promotes(self) -> bool {
        self.in_old && !self.major
    }
}

/// Copies all that is alive. In a major collection the heap's spare half is the one to empty.
///
/// # Safety
/// As for [`Heap::collect`], and the old generation has room for everything that may be copied.
pub unsafe fn copy(heap: &mut Heap, major: bool, roots: &mut dyn Roots) -> Census {
    let start = Tops {
        survivor: heap.young.vacant(),
        old: heap.old.top,
    };
    let mut large_extent = Span::default();
    let mut cells = Vec::new();
    if major {
        cells = heap.cells.take_kept();
        heap.remembered = heap.constants.start_tracing();
        heap.large.unscanned.clear();
        large_extent = heap.large.extent();
    }
    let mut copier = Copier {
        major,
        young: heap.young.whole(),
        ageing: if major || heap.policy.ages {
            heap.young.nursery()
        } else {
            Span::default()
        },
        young_source: heap.young.occupied(),
        old_source: heap.spare.used(),
        large_extent,
        tops: start,
        scanned: 0,
        large: &mut heap.large,
        constants: &mut heap.constants,
        remembered: &mut heap.remembered,
        selectors: Vec::new(),
    };
    // SAFETY: the caller's promise, and the heap's invariant for the remembered slots.
    unsafe {
        // What old objects hold comes first, so that all of it is promoted.
        copier.scan_remembered();
        let mut next = Tops {
            survivor: start.survivor,
            old: copier.scan_old(start.old),
        };
        roots.scan(&mut copier);
        copier.finish(&mut next);
        let mut room = heap.policy.remembered_bytes();
        for (cell, thunk) in cells {
            // A cell that has not been copied is dead, or at most something remembered holds it.
            if let Some(cell) = new_address(cell) {
                store(cell + CELL_THUNK, thunk);
                let is_small = copier.weigh(cell + CELL_THUNK, &mut next, &mut room);
                heap.cells.settle(cell, is_small);
            }
        }
        while let Some(slot) = copier.constants.next_unweighed() {
            if !copier.weigh(slot, &mut next, &mut room) {
                copier.constants.note_too_large(slot);
            }
        }
    }
    if !major {
        heap.cells.follow(copier.young_source);
    }
    heap.young.survivors = Span::between(start.survivor, copier.tops.survivor);
    heap.old.top = copier.tops.old;
    Census {
        copied: heap.young.survivors.bytes + (heap.old.top - start.old),
        scanned: copier.scanned,
        ..Census::default()
    }
}

/// A collection under way. Every `unsafe` method needs the heap to be as [`Heap::collect`] demands,
/// and the words and addresses that it is given to come from that heap's live objects or roots.
struct Copier<'a> {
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
    constants: &'a mut Constants,
    remembered: &'a mut Vec<usize>,
    /// Selectors that wait for the value of their record, outermost first.
    selectors: Vec<(usize, Header)>,
}

impl Collector for Copier<'_> {
    fn is_major(&self) -> bool {
        self.major
    }

    #[inline(always)]
    unsafe fn visit(&mut self, slot: *mut u64) -> bool {
        self.scanned += WORD;
        // SAFETY: the caller's promise.
        unsafe {
            let (word, mut tops) = (*slot, self.tops);
            let moved = self.evacuate(&mut tops, word, Mode::young(self.major));
            self.tops = tops;
            if moved != word {
                *slot = moved;
            } else if let Some(scratch) = scratch_object(word) {
                return self.visit_scratch(scratch);
            }
            self.is_young(moved)
        }
    }

    fn keep_constants(&mut self, set: ConstantSet) {
        self.constants.reach(set);
    }
}

impl Copier<'_> {
    /// Scans until all that the copies from `next` on lead to has been copied.
    unsafe fn finish(&mut self, next: &mut Tops) {
        while self.has_work(*next) {
            // SAFETY: the caller's promise.
            unsafe {
                next.survivor = self.scan_survivors(next.survivor);
                next.old = self.scan_old(next.old);
                self.scan_constants();
            }
        }
    }

    /// Copies all that only this slot leads to. If that fits in `room` bytes, takes them from it and
    /// says yes.
    unsafe fn weigh(&mut self, slot: usize, next: &mut Tops, room: &mut usize) -> bool {
        let (before, mut tops) = (self.kept_so_far(), self.tops);
        let mode = Mode {
            major: true,
            in_old: !self.young.holds(slot),
        };
        // SAFETY: the slot is a pointer word.
        unsafe {
            self.update(&mut tops, slot, mode);
            self.tops = tops;
            self.finish(next);
        }
        let bytes = self.kept_so_far() - before;
        let fits = bytes <= *room;
        if fits {
            *room -= bytes;
        }
        fits
    }

    /// A number that grows by the bytes of each object that is kept.
    fn kept_so_far(&self) -> usize {
        self.tops.survivor + self.tops.old + self.large.marked_bytes
    }

    /// Whether anything is left to scan, once the copies below `next` have been.
    fn has_work(&self, next: Tops) -> bool {
        next.survivor < self.tops.survivor
            || next.old < self.tops.old
            || !self.large.unscanned.is_empty()
            || self.constants.has_pending()
    }

    /// Gives whether the object holds a young pointer afterwards.
    #[inline(never)]
    unsafe fn visit_scratch(&mut self, scratch: usize) -> bool {
        let (mut holds_young, mut tops) = (false, self.tops);
        // SAFETY: the slots are the object's pointer words.
        unsafe {
            for_each_pointer_slot(scratch, |slot| {
                self.update(&mut tops, slot, Mode::young(self.major));
                holds_young |= self.is_young(load(slot));
            });
        }
        self.tops = tops;
        holds_young
    }

    /// Empties the remembered set. Slots that still hold young pointers afterwards are put back.
    unsafe fn scan_remembered(&mut self) {
        let (count, mut tops) = (self.remembered.len(), self.tops);
        for index in 0..count {
            let slot = self.remembered[index];
            // SAFETY: remembered slots are in objects that this collection does not move.
            unsafe { self.update(&mut tops, slot, Mode::old(self.major)) };
        }
        self.remembered.drain(..count);
        self.tops = tops;
    }

    /// Evacuates the values of the constants that have been found alive.
    unsafe fn scan_constants(&mut self) {
        let mut tops = self.tops;
        while let Some(slot) = self.constants.next_live_value() {
            // SAFETY: a constant's value is a pointer word.
            unsafe { self.update(&mut tops, slot, Mode::old(true)) };
        }
        self.tops = tops;
    }

    /// Scans the old generation from this object to its end, and the large arrays that wait. Gives
    /// that end.
    #[inline(never)]
    unsafe fn scan_old(&mut self, mut next: usize) -> usize {
        // SAFETY: the caller's promise.
        unsafe {
            loop {
                next = if self.major {
                    self.scan(next, Mode::old(true))
                } else {
                    self.scan(next, Mode::old(false))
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
                self.scan(next, Mode::young(true))
            } else {
                self.scan(next, Mode::young(false))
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
                if mode.major {
                    self.constants.reach_code(header);
                }
                let last = next + header.shape().pointers as usize * WORD;
                while next < last {
                    next += WORD;
                    self.update(&mut tops, next, mode);
                }
                next += WORD;
                // In a selector's header, the count of raw words is the field that it selects.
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
        let (major, mut tops) = (self.major, self.tops);
        // SAFETY: the caller's promise.
        unsafe {
            let (header, bytes) = (Header(load(array)), object_bytes(array));
            for_each_pointer_slot(array, |slot| {
                self.update(&mut tops, slot, Mode { major, in_old });
            });
            self.tops = tops;
            // A smaller array has been counted as it was copied.
            if header.shape().pointers > 0 && bytes >= LARGE_BYTES {
                self.scanned += bytes;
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

    /// Gives the word that stands for this one after the collection.
    #[inline(always)]
    unsafe fn evacuate(&mut self, tops: &mut Tops, mut word: u64, mode: Mode) -> u64 {
        while word & 1 == 0 {
            let object = address(word);
            let moves =
                self.young_source.holds(object) || (mode.major && self.old_source.holds(object));
            if !moves {
                if mode.major {
                    self.keep_in_place(object);
                }
                break;
            }
            // SAFETY: the first word of the object is its header or its new address.
            unsafe {
                let header = Header(load(object));
                if header.0 & 1 == 0 {
                    return header.0 | (word & TAG_MASK);
                }
                if is_plain(header) {
                    let copy = self.reserve(tops, object, plain_bytes(header), mode.promotes());
                    copy_plain(object, copy, header);
                    return copy as u64 | (word & TAG_MASK);
                }
                if header.is(ObjectKind::Indirection) {
                    word = skip_indirection(object);
                } else {
                    // The next turn finds a new address or an indirection in its place.
                    self.tops = *tops;
                    self.evacuate_rare(object, header, mode.promotes());
                    *tops = self.tops;
                }
            }
        }
        word
    }

    /// Notes that an object which does not move is alive: it may be a large array, or static.
    #[inline(always)]
    fn keep_in_place(&mut self, object: usize) {
        if self.large_extent.holds(object) {
            self.large.mark(object);
        }
        self.constants.reach_static(object);
    }

    /// Copies a black hole or an array. Reduces a selector, or else copies it.
    #[cold]
    #[inline(never)]
    unsafe fn evacuate_rare(&mut self, object: usize, header: Header, promote: bool) {
        // SAFETY: the header is the object's.
        unsafe {
            if !header.is(ObjectKind::Selector) {
                return self.copy_whole(object, promote);
            }
            // A selector that has been copied has lost its header, so it is not tried again.
            let moves = |object| self.young_source.holds(object) || self.old_source.holds(object);
            reduce_selector(object, &mut self.selectors, moves);
            while let Some((stuck, _)) = self.selectors.pop() {
                self.copy_whole(stuck, promote);
            }
        }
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

    /// Copies an object of any kind, and leaves its new address in place of its header.
    unsafe fn copy_whole(&mut self, object: usize, promote: bool) {
        let mut tops = self.tops;
        // SAFETY: the destination has room.
        unsafe {
            let bytes = object_bytes(object);
            let copy = self.reserve(&mut tops, object, bytes, promote);
            (copy as *mut u8).copy_from_nonoverlapping(object as *const u8, bytes);
            store(object, copy as u64);
        }
        self.tops = tops;
    }
}

/// Whether it is data, a closure, a wrapper or a thunk: one that is simply copied, and whose shape
/// gives its size.
#[inline(always)]
fn is_plain(header: Header) -> bool {
    header.0 as u8 <= ObjectKind::Thunk as u8
}

/// Copies an object and leaves its new address in place of its header.
///
/// The first four words are copied without asking whether they exist, since a wrongly predicted
/// branch costs more. They go one by one: a wider load would have to wait for the new address just
/// stored in a neighbour.
#[inline(always)]
unsafe fn copy_plain(object: usize, copy: usize, header: Header) {
    // SAFETY: the destination has room, and every space has a page to spare.
    unsafe {
        let copy_word = |index: usize| {
            let word = ((object + index * WORD) as *const u64).read_volatile();
            store(copy + index * WORD, word);
        };
        store(copy, header.0);
        for index in 1..4 {
            copy_word(index);
        }
        if header.shape().words() >= 4 {
            for index in 4..header.shape().words() + 1 {
                copy_word(index);
            }
        }
        store(object, copy as u64);
    }
}
