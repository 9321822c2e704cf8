//! Ranges of addresses, and the two generations as ranges that are filled by bumping a pointer.

use crate::layout::WORD;
use crate::mapping::{HUGE_PAGE, PAGE};
use crate::{Mapping, Stop};

/// What freed memory holds under stress: as a pointer it is outside every address space, and it is
/// no header.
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

    #[inline]
    pub fn end(self) -> usize {
        self.start + self.bytes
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

/// The young generation: a nursery between two survivor spaces, which take turns. Whichever is in
/// use, it and the nursery are one span.
pub struct Young {
    mapping: Mapping,
    /// The distance from each of the three parts to the next.
    stride: usize,
    /// The objects that have survived one collection.
    pub survivors: Span,
}

impl Young {
    /// Each part has room for `capacity` bytes, a multiple of a huge page.
    pub fn new(capacity: usize, huge_pages: bool) -> Result<Self, Stop> {
        let stride = capacity + HUGE_PAGE;
        let mapping = Mapping::reserve(2 * stride + capacity)?;
        let [first, nursery, last] = [0, 1, 2].map(|part| mapping.start() + part * stride);
        for part in [first, nursery, last] {
            mapping.open(part..part + capacity + PAGE)?;
        }
        if huge_pages {
            // Few objects survive in most programs, so a survivor space starts with small pages.
            mapping.prefer_huge_pages_once_large();
            mapping.prefer_small_pages(last..last + HUGE_PAGE);
        } else {
            mapping.prefer_small_pages(first..mapping.end());
        }
        Ok(Self {
            mapping,
            stride,
            survivors: Span::between(first, first),
        })
    }

    #[inline(always)]
    pub fn whole(&self) -> Span {
        Span::between(self.mapping.start(), self.mapping.end())
    }

    pub fn nursery(&self) -> Span {
        Span {
            start: self.mapping.start() + self.stride,
            bytes: self.stride,
        }
    }

    /// The nursery and the survivors.
    pub fn occupied(&self) -> Span {
        let (nursery, survivors) = (self.nursery(), self.survivors);
        Span::between(
            nursery.start.min(survivors.start),
            nursery.end().max(survivors.end()),
        )
    }

    /// The start of the survivor space that is not in use.
    pub fn vacant(&self) -> usize {
        if self.survivors.start == self.mapping.start() {
            self.nursery().end()
        } else {
            self.mapping.start()
        }
    }
}

/// One half of the old generation. It is opened as it fills.
pub struct Space {
    mapping: Mapping,
    pub top: usize,
    /// The part that may be written. It starts above the mapping only during a compaction.
    open: Span,
    /// Memory below here may be resident.
    touched: usize,
    /// Memory is given back in pieces of this size, a power of two.
    grain: usize,
}

impl Space {
    /// What stays open beyond the memory that is kept. It spares a small heap two system calls at
    /// each major collection, and counts against `ulimit -d`.
    const SLACK: usize = 2 * HUGE_PAGE;

    pub fn new(capacity: usize, huge_pages: bool) -> Result<Self, Stop> {
        let mapping = Mapping::reserve((capacity + PAGE).next_multiple_of(HUGE_PAGE))?;
        let start = mapping.start();
        if huge_pages {
            mapping.prefer_huge_pages_once_large();
        } else {
            mapping.prefer_small_pages(start..mapping.end());
        }
        Ok(Self {
            mapping,
            top: start,
            open: Span::between(start, start),
            touched: start,
            grain: if huge_pages { HUGE_PAGE } else { 4 * PAGE },
        })
    }

    #[inline(always)]
    pub fn used(&self) -> Span {
        Span::between(self.mapping.start(), self.top)
    }

    /// Lets so many bytes above the top be written, and a page besides.
    #[inline]
    pub fn make_room(&mut self, bytes: usize) -> Result<(), Stop> {
        let needed = self.top + bytes + PAGE;
        if needed <= self.open.end() {
            return Ok(());
        }
        if needed > self.mapping.end() {
            return Err(Stop::refused(bytes));
        }
        let end = needed.next_multiple_of(HUGE_PAGE);
        self.mapping.open(self.open.end()..end)?;
        self.open = Span::between(self.open.start, end);
        Ok(())
    }

    /// Empties the space, and gives back the memory beyond the first `keep` bytes.
    pub fn clear(&mut self, keep: usize) {
        let kept = self.mapping.start() + keep.next_multiple_of(self.grain);
        let touched = self.touched.max(self.top);
        self.mapping
            .release(kept..touched.next_multiple_of(self.grain));
        if kept + Self::SLACK < self.open.end() {
            self.mapping.close(kept + Self::SLACK..self.open.end());
            self.open = Span::between(self.open.start, kept + Self::SLACK);
        }
        self.touched = touched.min(kept);
        self.top = self.mapping.start();
    }

    /// Gives back the pieces that end at or below an address. [`Self::close_all`] must follow.
    #[inline]
    pub fn close_below(&mut self, address: usize) {
        let boundary = address & !(self.grain - 1);
        if boundary > self.open.start {
            self.mapping.close(self.open.start..boundary);
            self.open = Span::between(boundary, self.open.end());
        }
    }

    /// Empties the space, and gives back all its memory.
    pub fn close_all(&mut self) {
        self.close_below(self.open.end());
        let start = self.mapping.start();
        self.open = Span::between(start, start);
        self.top = start;
        self.touched = start;
    }
}
