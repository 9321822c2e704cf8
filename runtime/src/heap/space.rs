//! Ranges of addresses, and the two generations as ranges that are filled by bumping a pointer.

use crate::abi::YOUNG_BYTES;
use crate::layout::WORD;
use crate::system::HUGE_PAGE;
use crate::{Mapping, Stop};
use std::ops::Range;

/// What freed memory holds under stress: as a pointer it is outside every address space, and it is no header.
pub const POISON: u64 = 0xdead_dead_dead_dea8;

/// A range of addresses that is tested with one subtraction and one comparison.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    pub start: usize,
    pub bytes: usize,
}

impl Span {
    #[inline]
    pub fn between(start: usize, end: usize) -> Self {
        Self {
            start,
            bytes: end - start,
        }
    }

    #[inline(always)]
    pub fn holds(self, address: usize) -> bool {
        address.wrapping_sub(self.start) < self.bytes
    }

    /// # Safety
    /// The span is writable, and nothing in it is alive.
    pub unsafe fn poison(self) {
        // SAFETY: the caller's promise.
        unsafe { std::slice::from_raw_parts_mut(self.start as *mut u64, self.bytes / WORD) }
            .fill(POISON);
    }
}

/// The young generation: a nursery between two survivor spaces, which take turns. Whichever is in use, it and the
/// nursery are one span.
pub struct Young {
    mapping: Mapping,
    /// The objects that have survived one collection.
    pub survivors: Span,
}

impl Young {
    /// The address space of each of the three parts.
    pub const PART: usize = YOUNG_BYTES as usize / 3;

    pub fn new(huge_nursery: bool) -> Result<Self, Stop> {
        let mapping = Mapping::growing(3 * Self::PART)?;
        let young = Self {
            survivors: Span {
                start: mapping.start(),
                bytes: 0,
            },
            mapping,
        };
        young
            .mapping
            .prefer_small_pages(young.part(2).start..young.part(2).start + HUGE_PAGE);
        if !huge_nursery {
            young.mapping.prefer_small_pages(young.part(1));
        }
        Ok(young)
    }

    fn part(&self, index: usize) -> Range<usize> {
        let start = self.mapping.start() + index * Self::PART;
        start..start + Self::PART
    }

    #[inline(always)]
    pub fn whole(&self) -> Span {
        Span {
            start: self.mapping.start(),
            bytes: YOUNG_BYTES as usize,
        }
    }

    pub fn nursery(&self) -> Span {
        Span {
            start: self.part(1).start,
            bytes: Self::PART,
        }
    }

    /// The nursery and the survivors.
    pub fn occupied(&self) -> Span {
        Span {
            start: self.survivors.start.min(self.nursery().start),
            bytes: 2 * Self::PART,
        }
    }

    /// The start of the survivor space that is not in use.
    pub fn vacant(&self) -> usize {
        self.part(if self.survivors.start == self.mapping.start() {
            2
        } else {
            0
        })
        .start
    }
}

/// One half of the old generation.
pub struct Space {
    mapping: Mapping,
    pub top: usize,
    /// Memory below here may be resident.
    touched: usize,
}

impl Space {
    pub fn new(capacity: usize) -> Result<Self, Stop> {
        let mapping = Mapping::growing(capacity)?;
        Ok(Self {
            top: mapping.start(),
            touched: mapping.start(),
            mapping,
        })
    }

    #[inline(always)]
    pub fn used(&self) -> Span {
        Span::between(self.mapping.start(), self.top)
    }

    pub fn room(&self) -> usize {
        self.mapping.end() - self.top
    }

    /// Empties the space, and gives back the memory beyond the first `keep` bytes.
    pub fn clear(&mut self, keep: usize) {
        let kept = self.mapping.start() + keep.next_multiple_of(HUGE_PAGE);
        let touched = self.touched.max(self.top);
        self.mapping
            .release(kept..touched.next_multiple_of(HUGE_PAGE));
        self.touched = touched.min(kept);
        self.top = self.mapping.start();
    }
}
