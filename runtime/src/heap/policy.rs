//! When to collect, and how much. Nothing here touches memory, and no decision here affects
//! correctness.

const KB: usize = 1 << 10;
const MB: usize = 1 << 20;

/// The nursery of a program whose objects die young: one huge page, which stays in the cache.
const MIN_NURSERY: usize = 2 * MB;
const MAX_NURSERY: usize = 32 * MB;
/// Under a low limit the nursery is smaller still, but never below this, or little would die in it.
const TINY_NURSERY: usize = 256 * KB;
/// The old generation may always grow by this much between major collections.
const MIN_ALLOWANCE: usize = 256 * KB;
/// Filling a large array is about this many times as fast, for each byte, as collecting is. So this
/// many times the work of a major collection may go into new ones before they count towards the
/// next.
const ARRAY_GRACE: usize = 32;
/// The most memory that dead arrays may hold for that reason.
const MAX_ARRAY_GRACE: usize = 32 * MB;
/// The most that the values of remembered constants may hold. That is a table of a few hundred
/// thousand entries. A stream that outgrows it costs up to three times as much memory, once.
const MAX_REMEMBERED: usize = 16 * MB;
/// Under stress, one in so many major collections compacts. More would slow the tests.
const STRESS_COMPACTIONS: usize = 8;

/// What one collection found.
#[derive(Clone, Copy, Debug, Default)]
pub struct Census {
    pub major: bool,
    /// The bytes copied.
    pub copied: usize,
    /// The bytes of roots and of large arrays that were scanned in place.
    pub scanned: usize,
    /// The bytes outside the nursery beforehand.
    pub inherited: usize,
    /// The bytes outside the nursery afterwards.
    pub retained: usize,
}

/// What a heap holds between two collections, in bytes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Contents {
    /// All that is outside the nursery.
    pub retained: usize,
    /// The part of that in large arrays made since the last major collection.
    pub fresh_arrays: usize,
    /// Whether a top-level constant has been given its value since the last collection.
    pub fresh_constant: bool,
}

pub struct Policy {
    pub max_bytes: usize,
    pub stress: bool,
    pub nursery: usize,
    max_nursery: usize,
    /// Whether survivors of the nursery stay young for one more collection. They do unless most of
    /// it survives.
    pub ages: bool,
    /// A collection is major once this much is retained.
    threshold: usize,
    /// The bytes of new large arrays that do not count towards the threshold.
    array_grace: usize,
    /// The bytes that the last major collection scanned in place.
    last_scanned: usize,
    majors: usize,
    /// Under stress, the minor collections that remain before a major one.
    countdown: usize,
    /// The work of recent collections beyond what this size of nursery tolerates.
    excess: usize,
    /// How many collections in a row would have been cheap with half the nursery.
    calm: u32,
}

impl Policy {
    pub fn new(max_bytes: usize, stress: bool) -> Self {
        // Each survivor space may grow as large as the nursery, so it is kept small beside the
        // limit.
        let max_nursery = 1 << (max_bytes / 16).clamp(TINY_NURSERY, MAX_NURSERY).ilog2();
        Self {
            max_bytes,
            stress,
            nursery: MIN_NURSERY.min(max_nursery),
            max_nursery,
            ages: true,
            threshold: 0,
            array_grace: 0,
            last_scanned: 0,
            majors: 0,
            countdown: 0,
            excess: 0,
            calm: 0,
        }
    }

    /// The room in each part of the young generation. The largest object fits, whatever the limit.
    pub fn young_capacity(&self) -> usize {
        self.max_nursery.max(MIN_NURSERY)
    }

    /// Each space may waste most of a huge page, which a low limit cannot afford.
    pub fn affords_huge_pages(&self) -> bool {
        self.max_bytes >= 64 * MB
    }

    /// The most that the old generation can come to hold: the highest threshold, and then all that
    /// the young generation may promote.
    pub fn old_capacity(&self) -> usize {
        self.max_bytes / 8 * 9 + 2 * self.young_capacity()
    }

    /// The most memory for both halves of the old generation and the large arrays together. With
    /// the survivor spaces and a compaction's tables, that makes one and a half times the limit.
    fn budget(&self) -> usize {
        self.max_bytes / 4 * 5
    }

    /// The room for the values of remembered constants.
    pub fn remembered_bytes(&self) -> usize {
        MAX_REMEMBERED.min(self.max_bytes / 16)
    }

    pub fn wants_major(&self, contents: Contents) -> bool {
        let counted = contents.retained - contents.fresh_arrays.min(self.array_grace);
        // A minor collection must take a constant to be alive, and would promote all of a stream
        // that it holds. While a major one costs less than that might, it is better to find out.
        let is_cheap = contents.retained + self.last_scanned < self.nursery / 4;
        counted >= self.threshold
            || (contents.fresh_constant && is_cheap)
            || (self.stress && self.countdown == 0)
    }

    /// Whether a major collection may copy, if the heap holds `retained` bytes and it might have to
    /// copy `movable`. Otherwise it compacts.
    pub fn may_copy(&self, retained: usize, movable: usize) -> bool {
        let is_turn_to_compact =
            self.stress && (self.majors + 1).is_multiple_of(STRESS_COMPACTIONS);
        // Only a compaction drops all that is remembered, and that must not exhaust the heap.
        let is_within_limit = retained <= self.max_bytes;
        retained + movable <= self.budget() && is_within_limit && !is_turn_to_compact
    }

    /// How much of the spare half to keep in memory, so that the next major collection need not
    /// fault it in again.
    pub fn spare_to_keep(&self, live: usize) -> usize {
        let next_major = self.threshold + self.array_grace + self.nursery;
        live.max(1).min(self.budget().saturating_sub(next_major))
    }

    /// Whether a long string goes in the nursery. Each that does not counts towards a larger one.
    pub fn admits_string(&mut self, bytes: usize) -> bool {
        if bytes > self.nursery / 2 && bytes <= self.max_nursery / 2 {
            self.excess += bytes / 2;
            self.grow_nursery_if_worthwhile();
        }
        bytes <= self.nursery / 2
    }

    pub fn record(&mut self, census: Census) {
        let work = census.copied + census.scanned;
        let growth = census.retained.saturating_sub(census.inherited);
        self.countdown = self.countdown.saturating_sub(1);
        self.ages = census.major || growth < self.nursery / 2;
        if census.major {
            self.threshold = census.retained + self.allowance(work, census);
            self.array_grace = (ARRAY_GRACE * work)
                .min(MAX_ARRAY_GRACE)
                .min(self.max_bytes.saturating_sub(self.threshold));
            self.last_scanned = census.scanned;
            self.majors += 1;
            self.countdown = 3 + work / 256;
        } else {
            self.resize_nursery(work);
        }
    }

    /// Growth in proportion to the work of a major collection keeps the total work linear. After
    /// one that freed little of a large heap, the next waits twice as long.
    fn allowance(&self, work: usize, census: Census) -> usize {
        let retained = census.retained;
        let was_futile = retained > census.inherited / 8 * 7 && retained > 2 * MIN_NURSERY;
        let earned = if was_futile { 2 * work } else { work };
        // Near the limit an eighth is still allowed, or collections would follow one another.
        let under_limit = self.max_bytes.saturating_sub(retained).max(retained / 8);
        (earned + retained / 8).max(MIN_ALLOWANCE).min(under_limit)
    }

    fn resize_nursery(&mut self, work: usize) {
        self.excess = (self.excess + work).saturating_sub(tolerated_work(self.nursery));
        if work < tolerated_work(self.nursery / 2) / 2 {
            self.calm += 1;
        } else {
            self.calm = 0;
        }
        self.grow_nursery_if_worthwhile();
        if self.calm >= 8 && self.nursery > MIN_NURSERY {
            self.nursery /= 2;
            self.calm = 0;
        }
    }

    /// Doubles the nursery once the work that this might have saved would have paid for the memory.
    fn grow_nursery_if_worthwhile(&mut self) {
        if self.excess > self.nursery && self.nursery < self.max_nursery {
            self.nursery *= 2;
            self.excess = 0;
            self.calm = 0;
        }
    }
}

/// A larger nursery misses the cache more often, so a larger share of it must survive before it
/// grows: a 32nd of 2 MB, but a quarter of 16 MB.
fn tolerated_work(nursery: usize) -> usize {
    nursery / (2 * MAX_NURSERY / nursery)
}

#[cfg(test)]
mod tests {
    use super::{Census, Contents, KB, MB, MIN_NURSERY, Policy};

    fn minor(policy: &mut Policy, copied: usize, times: usize) {
        for _ in 0..times {
            policy.record(Census {
                copied,
                retained: copied,
                ..Census::default()
            });
        }
    }

    #[test]
    fn the_nursery_follows_lasting_survival_and_ignores_a_burst() {
        let mut policy = Policy::new(1 << 30, false);
        minor(&mut policy, MIN_NURSERY, 1);
        assert!(!policy.ages);
        minor(&mut policy, KB, 100);
        assert_eq!((policy.nursery, policy.ages), (MIN_NURSERY, true));
        minor(&mut policy, 2 * MB, 100);
        assert_eq!(policy.nursery, 16 * MB);
        minor(&mut policy, KB, 100);
        assert_eq!(policy.nursery, MIN_NURSERY);
    }

    #[test]
    fn a_growing_heap_is_copied_a_bounded_number_of_times() {
        let (mut policy, mut total) = (Policy::new(1 << 40, false), 0);
        for live in (1..=4096).map(|step| step * MB) {
            let contents = Contents {
                retained: live,
                ..Contents::default()
            };
            if policy.wants_major(contents) {
                policy.record(Census {
                    major: true,
                    copied: live,
                    scanned: 0,
                    inherited: live,
                    retained: live,
                });
                total += live;
            }
            assert!(total <= 2 * live);
        }
    }
}
