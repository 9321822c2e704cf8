//! The second half of a compaction: closes the gaps between the marked objects of the old
//! generation.
//!
//! Copying holds the live data twice, because a new address is kept in the old object until the
//! end. Here a new address follows from the bitmap alone. So the objects go in order to the spare
//! half, and the memory behind them is given back at once. That is slower than copying, and is for
//! a heap near its limit.
//!
//! Young objects stay where they are. The remembered set is made afresh from what is alive.

use super::bitmap::{Bitmap, Offsets};
use super::marker::Marks;
use super::roots::scratch_object;
use super::space::Span;
use super::{Collector, ConstantSet, Heap, Roots};
use crate::Stop;
use crate::layout::{TAG_MASK, WORD};
use crate::object::{address, for_each_pointer_slot, load, object_bytes, store};

/// Gives the bytes of roots that it scanned. After a failure the heap is beyond use.
///
/// # Safety
/// The marks are fresh from the heap and these roots, and dead constants and large arrays have been
/// swept. That is the reason for every `unsafe` block here.
pub unsafe fn compact(
    heap: &mut Heap,
    marks: &Marks,
    roots: &mut dyn Roots,
) -> Result<usize, Stop> {
    std::mem::swap(&mut heap.old, &mut heap.spare);
    let (source, target) = (&mut heap.spare, &mut heap.old);
    target.clear(0);
    heap.remembered.clear();
    let mut compactor = Compactor {
        source: marks.old.span,
        target: Span {
            start: target.top,
            bytes: marks.old.span.bytes,
        },
        offsets: Offsets::new(&marks.old),
        young: heap.young.whole(),
        remembered: &mut heap.remembered,
        scanned: 0,
    };

    roots.scan(&mut compactor);
    unsafe {
        for slot in heap.constants.value_slots() {
            compactor.relocate_in_old(slot);
        }
        for array in heap.large.addresses() {
            for_each_pointer_slot(array, |slot| compactor.relocate_in_old(slot));
        }
        compactor.relocate_in_young(&marks.survivors);
        compactor.relocate_in_young(&marks.nursery);
    }

    let mut next = marks.old.span.start;
    while let Some(object) = marks.old.next_marked(next) {
        source.close_below(object);
        let (copy, bytes) = (target.top, unsafe { object_bytes(object) });
        target.make_room(bytes)?;
        target.top += bytes;
        unsafe {
            (copy as *mut u64).copy_from_nonoverlapping(object as *const u64, bytes / WORD);
            for_each_pointer_slot(copy, |slot| compactor.relocate_in_old(slot));
        }
        next = object + bytes;
    }
    source.close_all();
    Ok(compactor.scanned)
}

struct Compactor<'a> {
    source: Span,
    /// Includes every new address.
    target: Span,
    offsets: Offsets<'a>,
    young: Span,
    remembered: &'a mut Vec<usize>,
    scanned: usize,
}

impl Collector for Compactor<'_> {
    fn is_major(&self) -> bool {
        true
    }

    unsafe fn visit(&mut self, slot: *mut u64) -> bool {
        self.scanned += WORD;
        unsafe {
            // Nothing has arrived at a new address yet, so its header must not be read.
            let word = self.relocate(slot as usize);
            if !self.target.holds(word as usize)
                && let Some(scratch) = scratch_object(word)
            {
                self.relocate_fields(scratch);
            }
        }
        // The minor collection that ends a compaction decides which roots are settled.
        true
    }

    fn keep_constants(&mut self, _: ConstantSet) {}
}

impl Compactor<'_> {
    /// Makes a slot point to where its object is going, and gives its word.
    #[inline]
    unsafe fn relocate(&self, slot: usize) -> u64 {
        let word = unsafe { load(slot) };
        if word & 1 == 1 || !self.source.holds(word as usize) {
            return word;
        }
        let object = self.target.start + self.offsets.marked_bytes_below(address(word));
        let moved = object as u64 | (word & TAG_MASK);
        unsafe { store(slot, moved) };
        moved
    }

    #[inline]
    unsafe fn relocate_in_old(&mut self, slot: usize) {
        let word = unsafe { self.relocate(slot) };
        if word & 1 == 0 && self.young.holds(word as usize) {
            self.remembered.push(slot);
        }
    }

    unsafe fn relocate_fields(&self, object: usize) {
        unsafe {
            for_each_pointer_slot(object, |slot| {
                self.relocate(slot);
            });
        }
    }

    unsafe fn relocate_in_young(&self, space: &Bitmap) {
        let mut next = space.span.start;
        while let Some(object) = space.next_marked(next) {
            unsafe {
                self.relocate_fields(object);
                next = object + object_bytes(object);
            }
        }
    }
}
