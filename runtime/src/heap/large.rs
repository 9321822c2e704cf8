//! Large arrays. Each has memory of its own, never moves, counts as old, and is freed by marking and sweeping.

use super::space::Span;
use crate::layout::WORD;
use crate::system::{HUGE_PAGE, reuse_blocks_below};
use crate::{Mapping, Stop};
use std::alloc::{Layout, alloc_zeroed, dealloc};
use std::collections::BTreeMap;
use std::sync::Once;

/// An array of at least this many bytes is large.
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
            let mapping = Mapping::reserve(bytes)?;
            mapping.prefer_huge_pages(mapping.start()..mapping.end());
            return Ok(Self::Mapped(mapping));
        }
        static TUNED: Once = Once::new();
        TUNED.call_once(|| reuse_blocks_below(MAPPED_BYTES));
        let layout =
            Layout::from_size_align(bytes + WORD, WORD).map_err(|_| Stop::refused(bytes))?;
        // SAFETY: the size is not zero.
        let start = unsafe { alloc_zeroed(layout) };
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
            unsafe { dealloc(start, layout) }
        }
    }
}

struct Array {
    memory: Memory,
    bytes: usize,
    marked: bool,
}

#[derive(Default)]
pub struct LargeArrays {
    by_address: BTreeMap<usize, Array>,
    pub bytes: usize,
    /// Those that the collector has yet to scan: the ones made since the last collection, or marked in this one.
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
                memory,
                bytes,
                marked: false,
            },
        );
        self.unscanned.push(address);
        self.bytes += bytes;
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
            self.unscanned.push(address);
        }
    }

    pub fn sweep(&mut self, poison: bool) {
        self.recent = Default::default();
        self.by_address.retain(|_, array| {
            if !array.marked {
                self.bytes -= array.bytes;
                if poison {
                    // SAFETY: the memory is the array's, and the array is dead.
                    unsafe {
                        Span {
                            start: array.memory.start(),
                            bytes: array.bytes,
                        }
                        .poison()
                    }
                }
            }
            std::mem::take(&mut array.marked)
        });
    }
}
