//! The heap: its spaces, and the start and end of a collection.
//!
//! Objects are born in the nursery, move to a survivor space at their first collection and to the old generation at
//! their second. A minor collection copies only young objects, and a major one copies all but the large arrays.
//!
//! Invariant: every slot outside the young generation that holds a young pointer is a root, or is remembered, or is
//! in a large array made since the last collection.

mod arrays;
mod barrier;
mod collector;
mod large;
mod policy;
mod selectors;
mod space;
#[cfg(test)]
mod tests;

pub use collector::Collector;

use crate::{Settings, Statistics, Stop, system};
use barrier::MIN_REMEMBERED;
use large::LargeArrays;
use policy::{Census, MAX_NURSERY, Policy};
use space::{Space, Span, Young};
use std::time::Instant;

/// Under stress, allocation moves on through this much of the nursery, so that poison stays in place for a while.
const STRESS_NURSERY: usize = 1 << 18;

/// The pointers that a running program holds outside the heap.
pub trait Roots {
    /// Passes each root to [`Collector::visit`]. Unless the collection is major, a root may be left out if it was not
    /// young after the last collection and has not been written since.
    fn scan(&mut self, collector: &mut Collector);
}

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
    /// The value slots of the static thunks that have been updated.
    constants: Vec<usize>,
    policy: Policy,
    statistics: Statistics,
}

impl Heap {
    pub fn new(settings: &Settings) -> Result<Self, Stop> {
        let young = Young::new(!settings.stress)?;
        let policy = Policy::new(settings.heap_limit(), settings.stress);
        let (base, capacity) = (
            young.nursery().start,
            policy.max_bytes / 8 * 9 + 4 * MAX_NURSERY,
        );
        Ok(Self {
            pointer: base,
            limit: if policy.stress {
                base
            } else {
                base + policy.nursery
            },
            base,
            young,
            old: Space::new(capacity)?,
            spare: Space::new(capacity)?,
            large: LargeArrays::default(),
            remembered: Vec::new(),
            remembered_limit: MIN_REMEMBERED,
            constants: Vec::new(),
            policy,
            statistics: Statistics::default(),
        })
    }

    pub(crate) fn max_bytes(&self) -> usize {
        self.policy.max_bytes
    }

    pub(crate) fn young_start(&self) -> usize {
        self.young.whole().start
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
    /// Every root is a valid pointer word, and every object that the roots lead to is filled. Other pointer words
    /// that the caller holds are invalid afterwards.
    pub unsafe fn collect(&mut self, bytes: usize, roots: &mut dyn Roots) -> Result<(), Stop> {
        // SAFETY: the caller's promise.
        unsafe { self.run_collection(self.policy.wants_major(self.retained()), bytes, roots) }
    }

    fn retained(&self) -> usize {
        self.old.used().bytes + self.young.survivors.bytes + self.large.bytes
    }

    unsafe fn run_collection(
        &mut self,
        major: bool,
        bytes: usize,
        roots: &mut dyn Roots,
    ) -> Result<(), Stop> {
        let started = Instant::now();
        let (nursery, survivors) = (Span::between(self.base, self.pointer), self.young.survivors);
        let inherited = self.retained();
        if self.old.room() < nursery.bytes + survivors.bytes {
            return Err(Stop::heap_exhausted(self.max_bytes()));
        }
        if major {
            std::mem::swap(&mut self.old, &mut self.spare);
        }
        // SAFETY: the caller's promise; the old generation has room for everything that may be copied.
        let census = unsafe { Collector::run(self, major, roots) };
        if self.policy.stress {
            // SAFETY: all that was alive in these has been copied.
            [nursery, survivors, self.spare.used()]
                .into_iter()
                .for_each(|span| unsafe { span.poison() });
        }
        if major {
            self.large.sweep(self.policy.stress);
            self.spare.clear(self.old.used().bytes.max(1));
        }
        self.record(
            Census {
                inherited,
                retained: self.retained(),
                ..census
            },
            started,
        );
        if (major && self.retained() > self.max_bytes()) || bytes > Young::PART - MAX_NURSERY {
            return Err(Stop::heap_exhausted(self.max_bytes()));
        }
        self.open_nursery(bytes);
        Ok(())
    }

    fn record(&mut self, census: Census, started: Instant) {
        self.policy.record(census);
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
        if !self.policy.stress || self.pointer - start > STRESS_NURSERY {
            self.pointer = start;
        }
        self.base = self.pointer;
        self.limit = self.pointer
            + if self.policy.stress {
                bytes
            } else {
                bytes.max(self.policy.nursery)
            };
    }
}
