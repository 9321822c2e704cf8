//! Large arrays. Each has memory of its own, never moves, counts as old, and is freed by marking
//! and sweeping.

use super::space::Span;
use crate::layout::WORD;
use crate::mapping::HUGE_PAGE;
use crate::system::reuse_blocks_below;
use crate::{Mapping, Stop};
use std::alloc::{GlobalAlloc, Layout, System};
use std::collections::BTreeMap;
use std::sync::Once;

/// An array of at least this many bytes is large, unless it is a string that suits the nursery.
pub const LARGE_BYTES: usize = 1 << 16;
/// One of at least this many is mapped.
const MAPPED_BYTES: usize = 2 * HUGE_PAGE;

/// Zeroed memory: from the allocator, which reuses it, or mapped so that it can have huge pages.
enum Memory {
    Allocated(*mut u8, Layout),
    Mapped(Mapping),
}

impl Memory {
    fn new(bytes: usize) -> Result<Self, Stop> {
        if bytes >= MAPPED_BYTES {
            let mapping = Mapping::opened(bytes)?;
            mapping.prefer_huge_pages(mapping.start()..mapping.end());
            return Ok(Self::Mapped(mapping));
        }
        static TUNED: Once = Once::new();
        TUNED.call_once(|| reuse_blocks_below(MAPPED_BYTES));
        let layout =
            Layout::from_size_align(bytes + WORD, WORD).map_err(|_| Stop::refused(bytes))?;
        // SAFETY: the size is not zero.
        let start = unsafe { System.alloc_zeroed(layout) };
        if start.is_null() {
            Err(Stop::refused(bytes))
        } else {
            Ok(Self::Allocated(start, layout))
        }
    }

    fn start(&self) -> usize {
        match self {
            Self::Allocated(start, _) => *start as usize,
            Self::Mapped(mapping) => mapping.start(),
        }
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Self::Allocated(start, layout) = *self {
            // SAFETY: it was allocated with this layout.
            unsafe { System.dealloc(start, layout) }
        }
    }
}

struct Array {
    /// Freed when the array is dropped.
    _memory: Memory,
    bytes: usize,
    marked: bool,
}

#[derive(Default)]
pub struct LargeArrays {
    by_address: BTreeMap<usize, Array>,
    pub bytes: usize,
    /// The bytes of those that were made since the last major collection.
    pub fresh_bytes: usize,
    /// The bytes of those that this collection has marked.
    pub marked_bytes: usize,
    /// Those that the collector has yet to scan: the ones made since the last collection, or marked
    /// in this one.
    pub unscanned: Vec<usize>,
    /// The arrays in which slots were last found, latest first: most writes go to the same few.
    recent: [Span; 4],
}

impl LargeArrays {
    pub fn allocate(&mut self, bytes: usize) -> Result<usize, Stop> {
        let memory = Memory::new(bytes)?;
        let address = memory.start();
        self.by_address.insert(
            address,
            Array {
                _memory: memory,
                bytes,
                marked: false,
            },
        );
        self.unscanned.push(address);
        self.bytes += bytes;
        self.fresh_bytes += bytes;
        Ok(address)
    }

    #[inline]
    pub fn holds(&mut self, slot: usize) -> bool {
        self.recent.iter().any(|array| array.holds(slot)) || self.find(slot)
    }

    fn find(&mut self, slot: usize) -> bool {
        let nearest = self.by_address.range(..=slot).next_back();
        let found = nearest
            .map(|(&start, array)| Span {
                start,
                bytes: array.bytes,
            })
            .filter(|span| span.holds(slot));
        if let Some(span) = found {
            self.recent.rotate_right(1);
            self.recent[0] = span;
        }
        found.is_some()
    }

    pub fn addresses(&self) -> impl Iterator<Item = usize> {
        self.by_address.keys().copied()
    }

    /// A span that includes the start of every array.
    pub fn extent(&self) -> Span {
        match (
            self.by_address.first_key_value(),
            self.by_address.last_key_value(),
        ) {
            (Some((&first, _)), Some((&last, _))) => Span::between(first, last + WORD),
            _ => Span::default(),
        }
    }

    /// Keeps the array at this address, if there is one.
    #[inline(never)]
    pub fn mark(&mut self, address: usize) {
        if let Some(array) = self
            .by_address
            .get_mut(&address)
            .filter(|array| !array.marked)
        {
            array.marked = true;
            self.marked_bytes += array.bytes;
            self.unscanned.push(address);
        }
    }

    /// Frees the arrays that are not marked, and takes the marks off the others.
    pub fn sweep(&mut self, poison: bool) {
        self.recent = [Span::default(); _];
        self.fresh_bytes = 0;
        self.marked_bytes = 0;
        for (start, dead) in self.by_address.extract_if(.., |_, array| !array.marked) {
            self.bytes -= dead.bytes;
            if poison {
                // SAFETY: the memory is the array's, and the array is dead.
                unsafe { Span::between(start, start + dead.bytes).poison() }
            }
        }
        for array in self.by_address.values_mut() {
            array.marked = false;
        }
    }
}
