//! When to collect, and how much. Nothing here touches memory, and no decision here affects correctness.

const KB: usize = 1 << 10;
const MB: usize = 1 << 20;

/// The nursery of a program whose objects die young.
const MIN_NURSERY: usize = 2 * MB;
pub const MAX_NURSERY: usize = 32 * MB;
/// The old generation may always grow by this much between major collections.
const MIN_ALLOWANCE: usize = 256 * KB;

/// What one collection found.
#[derive(Clone, Copy, Debug)]
pub struct Census {
    pub major: bool,
    /// The bytes copied.
    pub copied: usize,
    /// The bytes of roots and of large arrays that were scanned in place.
    pub scanned: usize,
    /// The bytes outside the nursery afterwards.
    pub retained: usize,
}

pub struct Policy {
    pub max_bytes: usize,
    pub stress: bool,
    pub nursery: usize,
    /// A collection is major once more than this is retained.
    threshold: usize,
    /// Under stress, the minor collections that remain before a major one.
    countdown: usize,
}

impl Policy {
    pub fn new(max_bytes: usize, stress: bool) -> Self {
        Self { max_bytes, stress, nursery: MIN_NURSERY, threshold: 0, countdown: 0 }
    }

    pub fn wants_major(&self, retained: usize) -> bool {
        retained >= self.threshold || (self.stress && self.countdown == 0)
    }

    pub fn record(&mut self, census: Census) {
        self.countdown = self.countdown.saturating_sub(1);
        let work = census.copied + census.scanned;
        if census.major {
            self.threshold = census.retained + self.allowance(work, census.retained);
            self.countdown = 3 + work / 256;
        }
        if work > self.nursery / 8 && !census.major {
            self.nursery = (2 * self.nursery).min(MAX_NURSERY);
        }
    }

    /// Growth in proportion to the work of a major collection keeps the total work linear.
    fn allowance(&self, work: usize, live: usize) -> usize {
        let under_limit = self.max_bytes.saturating_sub(live).max(live / 8);
        (work + live / 8).max(MIN_ALLOWANCE).min(under_limit)
    }
}
