//! What the runtime asks of the operating system: address space, and a few facts about memory.

use crate::Stop;
use std::ffi::{c_int, c_long};
use std::ops::Range;
use std::sync::LazyLock;

/// A multiple of the page size of every supported system.
pub const PAGE: usize = 1 << 16;
/// The size and alignment of a transparent huge page.
pub const HUGE_PAGE: usize = 1 << 21;

const LINUX: bool = cfg!(target_os = "linux");
/// Private, anonymous, and not counted against memory until it is touched.
const MAP_FLAGS: c_int = if LINUX { 0x4022 } else { 0x1042 };
const MADV_DONTNEED: c_int = 4;
const MADV_HUGEPAGE: c_int = 14;
const MADV_NOHUGEPAGE: c_int = 15;
const RLIMIT_AS: c_int = if LINUX { 9 } else { 5 };
const SC_PAGESIZE: c_int = if LINUX { 30 } else { 29 };
const SC_PHYS_PAGES: c_int = if LINUX { 85 } else { 200 };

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
    safe fn getrlimit(resource: c_int, limits: &mut [u64; 2]) -> c_int;
    safe fn sysconf(name: c_int) -> c_long;
}

/// Asks the allocator to reuse freed blocks of less than this size. Left alone, glibc's gives them back to the system,
/// and a loop that makes an array in each turn spends most of its time in page faults.
pub(crate) fn reuse_blocks_below(bytes: usize) {
    #[cfg(target_env = "gnu")]
    {
        unsafe extern "C" {
            safe fn mallopt(option: c_int, value: c_int) -> c_int;
        }
        const M_TRIM_THRESHOLD: c_int = -1;
        const M_MMAP_THRESHOLD: c_int = -3;
        mallopt(M_MMAP_THRESHOLD, bytes as c_int);
        mallopt(M_TRIM_THRESHOLD, 4 * bytes as c_int);
    }
    #[cfg(not(target_env = "gnu"))]
    let _ = bytes;
}

#[derive(Clone, Copy)]
pub enum Access {
    None = 0,
    Read = 1,
    ReadWrite = 3,
}

/// A range of zeroed address space that starts on a huge page. It takes memory only where it is touched.
#[derive(Debug)]
pub struct Mapping {
    whole: Range<usize>,
    usable: Range<usize>,
}

impl Mapping {
    /// At least a page past the end may be read and written.
    pub fn reserve(bytes: usize) -> Result<Self, Stop> {
        let padded = bytes.saturating_add(2 * HUGE_PAGE + PAGE);
        // SAFETY: a fresh anonymous mapping overlaps nothing.
        let address = unsafe { mmap(0, padded, Access::ReadWrite as c_int, MAP_FLAGS, -1, 0) };
        if address == usize::MAX {
            return Err(Stop::refused(bytes));
        }
        let start = address.next_multiple_of(HUGE_PAGE);
        Ok(Self {
            whole: address..address + padded,
            usable: start..start + bytes,
        })
    }

    /// A mapping that is filled from its start: it takes small pages while it is small, and huge ones afterwards.
    pub fn growing(bytes: usize) -> Result<Self, Stop> {
        let mapping = Self::reserve(bytes)?;
        mapping.prefer_huge_pages(mapping.start() + HUGE_PAGE..mapping.end());
        Ok(mapping)
    }

    #[inline]
    pub fn start(&self) -> usize {
        self.usable.start
    }

    pub fn end(&self) -> usize {
        self.usable.end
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

    /// Gives the memory behind a range back to the system. Its contents are lost.
    pub(crate) fn release(&self, range: Range<usize>) {
        self.advise(range, MADV_DONTNEED);
    }

    fn advise(&self, range: Range<usize>, advice: c_int) {
        if !range.is_empty() {
            assert!(self.start() <= range.start && range.end <= self.whole.end);
            // SAFETY: the range is ours, and is only ever reached through raw addresses. Advice may be ignored.
            unsafe { madvise(range.start, range.len(), advice) };
        }
    }

    /// Gives whether the system agreed.
    pub(crate) fn protect(&self, range: Range<usize>, access: Access) -> bool {
        assert!(self.start() <= range.start && range.end <= self.end());
        // SAFETY: the range is ours, and is only ever reached through raw addresses.
        unsafe { mprotect(range.start, range.len(), access as c_int) == 0 }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is exactly what `reserve` mapped.
        unsafe { munmap(self.whole.start, self.whole.len()) };
    }
}

/// The bytes of memory that this process can hope for: the least of the machine's, its container's, and a quarter of
/// the address space that it is allowed.
pub fn memory() -> usize {
    static MEMORY: LazyLock<usize> = LazyLock::new(|| {
        let machine =
            (sysconf(SC_PHYS_PAGES) as usize).saturating_mul(sysconf(SC_PAGESIZE) as usize);
        let container = std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok();
        let mut address_space = [u64::MAX; 2];
        getrlimit(RLIMIT_AS, &mut address_space);
        let container = container
            .and_then(|text| text.trim().parse().ok())
            .unwrap_or(usize::MAX);
        machine.min(container).min(address_space[0] as usize / 4)
    });
    *MEMORY
}

/// Unlike `getrusage`, this leaves out the parent's memory that the process held before `exec`.
pub fn peak_resident_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?
        .split_whitespace()
        .next()?;
    Some(kilobytes.parse::<u64>().ok()? << 10)
}
