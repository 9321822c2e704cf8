//! Address space from the operating system, for the heap and the stacks.
//!
//! A mapping is *reserved* first, which costs no memory and counts only against `ulimit -v`. A part
//! must be *opened* before it is used, which counts against `ulimit -d`. It takes memory only where
//! it is then touched.

use crate::Stop;
use std::ffi::c_int;
use std::ops::Range;

/// A multiple of the page size of every supported system.
pub const PAGE: usize = 1 << 16;
/// The size and alignment of a transparent huge page.
pub const HUGE_PAGE: usize = 1 << 21;

const LINUX: bool = cfg!(target_os = "linux");
/// Private, anonymous, and not counted against memory until it is touched.
const MAP_FLAGS: c_int = if LINUX { 0x4022 } else { 0x1042 };
const NO_ACCESS: c_int = 0;
const READ_AND_WRITE: c_int = 3;
const MADV_DONTNEED: c_int = 4;
const MADV_HUGEPAGE: c_int = 14;
const MADV_NOHUGEPAGE: c_int = 15;

unsafe extern "C" {
    fn mmap(
        address: usize,
        bytes: usize,
        access: c_int,
        flags: c_int,
        file: c_int,
        offset: i64,
    ) -> usize;
    fn munmap(address: usize, bytes: usize) -> c_int;
    fn mprotect(address: usize, bytes: usize, access: c_int) -> c_int;
    fn madvise(address: usize, bytes: usize, advice: c_int) -> c_int;
}

/// A range of zeroed address space that starts on a huge page.
#[derive(Debug)]
pub struct Mapping {
    start: usize,
    /// What was asked for. Whole pages are mapped, and one more.
    bytes: usize,
}

impl Mapping {
    /// A mapping of which nothing is open yet.
    pub(crate) fn reserve(bytes: usize) -> Result<Self, Stop> {
        let mapped = mapped_bytes(bytes);
        let padded = mapped + HUGE_PAGE;
        // SAFETY: a fresh anonymous mapping overlaps nothing.
        let address = unsafe { mmap(0, padded, NO_ACCESS, MAP_FLAGS, -1, 0) };
        if address == usize::MAX {
            return Err(Stop::refused(bytes));
        }
        let start = address.next_multiple_of(HUGE_PAGE);
        for padding in [address..start, start + mapped..address + padded] {
            if !padding.is_empty() {
                // SAFETY: this was just mapped, and only served to align the rest.
                unsafe { munmap(padding.start, padding.len()) };
            }
        }
        Ok(Self { start, bytes })
    }

    /// An open mapping. A page past its end may be read and written too.
    pub(crate) fn opened(bytes: usize) -> Result<Self, Stop> {
        let mapping = Self::reserve(bytes)?;
        mapping.open(mapping.whole())?;
        Ok(mapping)
    }

    /// An open mapping that will be filled from its start.
    pub fn growing(bytes: usize) -> Result<Self, Stop> {
        let mapping = Self::opened(bytes)?;
        mapping.prefer_huge_pages_once_large();
        Ok(mapping)
    }

    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    pub fn end(&self) -> usize {
        self.start + self.bytes
    }

    fn whole(&self) -> Range<usize> {
        self.start..self.start + mapped_bytes(self.bytes)
    }

    /// Makes a range of whole pages readable and writable.
    pub(crate) fn open(&self, range: Range<usize>) -> Result<(), Stop> {
        let bytes = range.len();
        if self.protect(range, READ_AND_WRITE) {
            Ok(())
        } else {
            Err(Stop::refused(bytes))
        }
    }

    /// Undoes [`Self::open`]. The contents of the range are lost.
    pub(crate) fn close(&self, range: Range<usize>) {
        self.release(range.clone());
        // If the system refuses, the range stays open, which does no harm.
        self.protect(range, NO_ACCESS);
    }

    /// Gives the memory behind a range back to the system. It stays open, but its contents are
    /// lost.
    pub(crate) fn release(&self, range: Range<usize>) {
        self.advise(range, MADV_DONTNEED);
    }

    /// Small pages at the start keep a small program small. Huge ones fault less often afterwards.
    pub(crate) fn prefer_huge_pages_once_large(&self) {
        self.prefer_huge_pages(self.start + HUGE_PAGE..self.end());
    }

    pub(crate) fn prefer_huge_pages(&self, range: Range<usize>) {
        if LINUX {
            self.advise(range, MADV_HUGEPAGE);
        }
    }

    pub(crate) fn prefer_small_pages(&self, range: Range<usize>) {
        if LINUX {
            self.advise(range, MADV_NOHUGEPAGE);
        }
    }

    fn advise(&self, range: Range<usize>, advice: c_int) {
        if !range.is_empty() {
            assert!(self.includes(&range));
            // SAFETY: the range is ours, and is only ever reached through raw addresses.
            unsafe { madvise(range.start, range.len(), advice) };
        }
    }

    /// Gives whether the system agreed.
    fn protect(&self, range: Range<usize>, access: c_int) -> bool {
        if range.is_empty() {
            return true;
        }
        assert!(self.includes(&range));
        // SAFETY: the range is ours, and is only ever reached through raw addresses.
        unsafe { mprotect(range.start, range.len(), access) == 0 }
    }

    fn includes(&self, range: &Range<usize>) -> bool {
        self.start <= range.start && range.end <= self.whole().end
    }
}

fn mapped_bytes(bytes: usize) -> usize {
    bytes.next_multiple_of(PAGE) + PAGE
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is exactly what `reserve` kept.
        unsafe { munmap(self.start, self.whole().len()) };
    }
}
