//! The heap: its spaces, and the start and end of a collection.
//!
//! Objects are born in the nursery, move to a survivor space at their first collection and to the
//! old generation at their second. A minor collection copies only young objects. A major one copies
//! all but the large arrays, or compacts if there is no room to hold them twice.
//!
//! Invariant: every slot outside the young generation that holds a young pointer is a root, or is
//! remembered, or is in a large array made since the last collection.

mod arrays;
mod barrier;
mod bitmap;
mod cells;
mod compactor;
mod constants;
mod copier;
mod large;
mod marker;
mod policy;
mod roots;
mod selectors;
mod space;
#[cfg(test)]
mod tests;

pub use constants::{ConstantSet, ConstantSets};
pub use roots::{Collector, Roots};

use crate::{Settings, Statistics, Stop, system};
use barrier::MIN_REMEMBERED;
use cells::Cells;
use constants::Constants;
use large::LargeArrays;
use policy::{Census, Contents, Policy};
use space::{Space, Span, Young};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Under stress, allocation moves on through this much of the nursery, so that poison stays in
/// place for a while.
const STRESS_NURSERY: usize = 1 << 18;

pub struct Heap {
    /// The next free byte of the nursery.
    pub pointer: usize,
    /// Allocation must not go beyond here.
    pub limit: usize,
    /// Where allocation began after the last collection.
    base: usize,
    young: Young,
    old: Space,
    /// The empty half of the old generation.
    spare: Space,
    large: LargeArrays,
    /// Slots outside the young generation that may hold young pointers.
    remembered: Vec<usize>,
    remembered_limit: usize,
    constants: Constants,
    cells: Cells,
    policy: Policy,
    statistics: Statistics,
    /// For the sampler, whose signal may come at any time.
    pub(crate) is_collecting: AtomicBool,
}

impl Heap {
    pub fn new(settings: &Settings) -> Result<Self, Stop> {
        let policy = Policy::new(settings.heap_limit(), settings.stress);
        let huge_pages = policy.affords_huge_pages();
        let young = Young::new(policy.young_capacity(), huge_pages && !policy.stress)?;
        let base = young.nursery().start;
        let room = if policy.stress { 0 } else { policy.nursery };
        Ok(Self {
            pointer: base,
            limit: base + room,
            base,
            young,
            old: Space::new(policy.old_capacity(), huge_pages)?,
            spare: Space::new(policy.old_capacity(), huge_pages)?,
            large: LargeArrays::default(),
            remembered: Vec::new(),
            remembered_limit: MIN_REMEMBERED,
            constants: Constants::default(),
            cells: Cells::default(),
            policy,
            statistics: Statistics::default(),
            is_collecting: AtomicBool::new(false),
        })
    }

    /// Lets the collector free the values of dead constants. Without this, all are roots for good.
    ///
    /// # Safety
    /// The program has not started. The addresses are those of the objects of `sets.of_statics`,
    /// which outlive the heap.
    pub unsafe fn track_constants(&mut self, sets: ConstantSets, addresses: &[usize]) {
        // SAFETY: the caller's promise.
        self.constants = unsafe { Constants::new(sets, addresses) };
    }

    pub(crate) fn max_bytes(&self) -> usize {
        self.policy.max_bytes
    }

    pub(crate) fn young_range(&self) -> Range<usize> {
        let young = self.young.whole();
        young.start..young.end()
    }

    #[inline(always)]
    pub fn is_young(&self, word: u64) -> bool {
        self.young.whole().holds(word as usize)
    }

    /// Adds objects that were allocated inline to the statistics.
    #[inline(always)]
    pub fn count(&mut self, objects: u64, bytes: u64) {
        self.statistics.objects_allocated += objects;
        self.statistics.bytes_allocated += bytes;
    }

    pub fn statistics(&self, sites: Vec<u64>) -> Statistics {
        let peak_resident_bytes = system::peak_resident_bytes().unwrap_or(0);
        Statistics {
            peak_resident_bytes,
            sites,
            ..self.statistics.clone()
        }
    }

    /// Collects, and leaves room for `bytes` between the pointer and the limit.
    ///
    /// # Safety
    /// Every root is a valid pointer word, and every object that the roots lead to is filled. Other
    /// pointer words that the caller holds are invalid afterwards.
    pub unsafe fn collect(&mut self, bytes: usize, roots: &mut dyn Roots) -> Result<(), Stop> {
        // SAFETY: the caller's promise.
        unsafe { self.run_collection(self.wants_major(0), bytes, roots) }
    }

    /// The bytes outside the nursery.
    fn retained(&self) -> usize {
        self.old.used().bytes + self.young.survivors.bytes + self.large.bytes
    }

    /// The part of the nursery that is in use.
    fn allocated(&self) -> Span {
        Span::between(self.base, self.pointer)
    }

    /// Whether a major collection is due, or would be with so many more bytes of large arrays.
    fn wants_major(&self, array_bytes: usize) -> bool {
        self.policy.wants_major(Contents {
            retained: self.retained() + array_bytes,
            fresh_arrays: self.large.fresh_bytes + array_bytes,
            fresh_constant: self.constants.any_fresh,
        })
    }

    unsafe fn run_collection(
        &mut self,
        major: bool,
        bytes: usize,
        roots: &mut dyn Roots,
    ) -> Result<(), Stop> {
        let started = Instant::now();
        self.is_collecting.store(true, Ordering::SeqCst);
        self.constants.drop_fleeting();
        self.cells.drop_fleeting();
        let inherited = self.retained();
        let movable = self.old.used().bytes + self.young.survivors.bytes + self.allocated().bytes;
        // SAFETY: the caller's promise.
        let mut census = unsafe {
            if !major {
                self.copy_young(roots)?
            } else if self.policy.may_copy(inherited, movable)
                && self.spare.make_room(movable).is_ok()
            {
                self.copy_all(roots)
            } else {
                self.compact(roots)?
            }
        };
        census.major = major;
        census.inherited = inherited;
        census.retained = self.retained();
        self.constants.any_fresh = false;
        if major {
            census.scanned += self.constants.tracing_work();
        }
        self.policy.record(census);
        if major {
            let keep = self.policy.spare_to_keep(self.old.used().bytes);
            self.spare.clear(keep);
        }
        self.record(census, started);
        self.is_collecting.store(false, Ordering::SeqCst);
        if (major && census.retained > self.max_bytes()) || bytes > self.policy.young_capacity() {
            return Err(Stop::heap_exhausted(self.max_bytes()));
        }
        self.open_nursery(bytes);
        Ok(())
    }

    unsafe fn copy_young(&mut self, roots: &mut dyn Roots) -> Result<Census, Stop> {
        let young_bytes = self.allocated().bytes + self.young.survivors.bytes;
        self.old.make_room(young_bytes)?;
        // SAFETY: the caller allows a collection, and there is room.
        Ok(unsafe { self.copy(false, roots) })
    }

    /// The spare half must have room for all that can move.
    unsafe fn copy_all(&mut self, roots: &mut dyn Roots) -> Census {
        std::mem::swap(&mut self.old, &mut self.spare);
        // SAFETY: the caller allows a collection, and has made room.
        let census = unsafe { self.copy(true, roots) };
        self.sweep();
        census
    }

    unsafe fn copy(&mut self, major: bool, roots: &mut dyn Roots) -> Census {
        let emptied = [self.allocated(), self.young.survivors, self.spare.used()];
        // SAFETY: the caller's promise.
        let census = unsafe { copier::copy(self, major, roots) };
        if self.policy.stress {
            for span in emptied {
                // SAFETY: all that was alive in it has been copied.
                unsafe { span.poison() };
            }
        }
        census
    }

    /// A major collection that needs little more memory than the heap holds already.
    unsafe fn compact(&mut self, roots: &mut dyn Roots) -> Result<Census, Stop> {
        self.constants.drop_remembered();
        self.cells.take_kept();
        // SAFETY: the caller allows a collection.
        let marks = unsafe { marker::mark(self, roots) };
        self.sweep();
        if marks.bytes + self.large.bytes > self.max_bytes() {
            return Err(Stop::heap_exhausted(self.max_bytes()));
        }
        // SAFETY: the marks are fresh. A compaction restores the heap's invariant, so a minor
        // collection may follow.
        unsafe {
            let scanned = compactor::compact(self, &marks, roots)?;
            drop(marks);
            let moved = self.old.used().bytes;
            // As in any major collection, the cell that a stream is at must not be promoted.
            self.policy.ages = true;
            let copied = moved + self.copy_young(roots)?.copied;
            Ok(Census {
                copied,
                scanned,
                ..Census::default()
            })
        }
    }

    /// Frees the large arrays and the constants that a major collection has not reached.
    fn sweep(&mut self) {
        self.large.sweep(self.policy.stress);
        self.constants.sweep(self.policy.stress);
    }

    fn record(&mut self, census: Census, started: Instant) {
        let statistics = &mut self.statistics;
        statistics.collections += 1;
        statistics.bytes_copied += census.copied as u64;
        if census.major {
            statistics.major_collections += 1;
            statistics.peak_live_bytes = statistics.peak_live_bytes.max(census.retained as u64);
        }
        statistics.collector_nanoseconds += started.elapsed().as_nanos() as u64;
    }

    fn open_nursery(&mut self, bytes: usize) {
        let start = self.young.nursery().start;
        let mut room = bytes;
        if !self.policy.stress {
            self.pointer = start;
            room = room.max(self.policy.nursery);
        } else if self.pointer + bytes > start + STRESS_NURSERY {
            self.pointer = start;
        }
        self.base = self.pointer;
        self.limit = self.pointer + room;
    }
}
