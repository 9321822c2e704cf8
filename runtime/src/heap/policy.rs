//! When to collect, and how much. Nothing here touches memory, and no decision here affects correctness.

const KB: usize = 1 << 10;
const MB: usize = 1 << 20;

/// The nursery of a program whose objects die young: one huge page, which stays in the cache.
const MIN_NURSERY: usize = 2 * MB;
pub const MAX_NURSERY: usize = 32 * MB;
/// The old generation may always grow by this much between major collections.
const MIN_ALLOWANCE: usize = 256 * KB;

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

pub struct Policy {
    pub max_bytes: usize,
    pub stress: bool,
    pub nursery: usize,
    /// Whether survivors of the nursery stay young for one more collection. They do unless most of it survives.
    pub ages: bool,
    /// A collection is major once more than this is retained.
    threshold: usize,
    /// Under stress, the minor collections that remain before a major one.
    countdown: usize,
    /// The work of recent collections beyond what this size of nursery tolerates.
    excess: usize,
    /// How many collections in a row would have been cheap with half the nursery.
    calm: u32,
}

impl Policy {
    pub fn new(max_bytes: usize, stress: bool) -> Self {
        Self {
            max_bytes,
            stress,
            nursery: MIN_NURSERY,
            ages: true,
            threshold: 0,
            countdown: 0,
            excess: 0,
            calm: 0,
        }
    }

    pub fn wants_major(&self, retained: usize) -> bool {
        retained >= self.threshold || (self.stress && self.countdown == 0)
    }

    pub fn record(&mut self, census: Census) {
        let work = census.copied + census.scanned;
        self.countdown = self.countdown.saturating_sub(1);
        self.ages =
            census.major || census.retained.saturating_sub(census.inherited) < self.nursery / 2;
        if census.major {
            self.threshold = census.retained + self.allowance(work, census);
            self.countdown = 3 + work / 256;
        } else {
            self.resize_nursery(work);
        }
    }

    /// Growth in proportion to the work of a major collection keeps the total work linear. After one that freed
    /// little of a large heap, the next waits twice as long.
    fn allowance(
        &self,
        work: usize,
        Census {
            inherited,
            retained,
            ..
        }: Census,
    ) -> usize {
        let futile = retained > inherited / 8 * 7 && retained > 2 * MIN_NURSERY;
        let under_limit = self.max_bytes.saturating_sub(retained).max(retained / 8);
        (if futile { 2 * work } else { work } + retained / 8)
            .max(MIN_ALLOWANCE)
            .min(under_limit)
    }

    /// Doubles the nursery once the work that this might have saved would have paid for the memory.
    fn resize_nursery(&mut self, work: usize) {
        self.excess = (self.excess + work).saturating_sub(tolerated_work(self.nursery));
        self.calm = if work < tolerated_work(self.nursery / 2) / 2 {
            self.calm + 1
        } else {
            0
        };
        if self.excess > self.nursery && 2 * self.nursery <= MAX_NURSERY.min(self.max_bytes / 2) {
            (self.nursery, self.excess) = (2 * self.nursery, 0);
        } else if self.calm >= 8 && self.nursery > MIN_NURSERY {
            (self.nursery, self.calm) = (self.nursery / 2, 0);
        }
    }
}

/// A larger nursery misses the cache more often, so a larger share of it must survive before it grows: a 32nd of
/// 2 MB, but a quarter of 16 MB.
fn tolerated_work(nursery: usize) -> usize {
    nursery / (2 * MAX_NURSERY / nursery)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn minor(policy: &mut Policy, copied: usize, times: usize) {
        (0..times).for_each(|_| {
            policy.record(Census {
                copied,
                retained: copied,
                ..Census::default()
            })
        });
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
            if policy.wants_major(live) {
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
