//! What the operating system says about memory: how much there is, and how much the process may
//! map.

use crate::cgroup;
use std::ffi::{c_int, c_long};
use std::path::Path;
use std::sync::LazyLock;

const LINUX: bool = cfg!(target_os = "linux");
const RLIMIT_DATA: c_int = 2;
const RLIMIT_AS: c_int = if LINUX { 9 } else { 5 };
const SC_PAGESIZE: c_int = if LINUX { 30 } else { 29 };
const SC_PHYS_PAGES: c_int = if LINUX { 85 } else { 200 };

unsafe extern "C" {
    safe fn getrlimit(resource: c_int, limits: &mut [u64; 2]) -> c_int;
    safe fn sysconf(name: c_int) -> c_long;
}

/// Asks the allocator to reuse freed blocks of less than this size. Left alone, glibc's gives them
/// back to the system, and a loop that makes an array in each turn spends most of its time in page
/// faults.
pub(crate) fn reuse_blocks_below(bytes: usize) {
    const M_TRIM_THRESHOLD: c_int = -1;
    const M_MMAP_THRESHOLD: c_int = -3;
    tune_allocator(M_MMAP_THRESHOLD, bytes);
    tune_allocator(M_TRIM_THRESHOLD, 4 * bytes);
}

/// Readies the process for so many more threads, and gives the bytes of stack that each may have:
/// those wanted, unless `ulimit` would then leave too little for everything else.
pub fn prepare_threads(threads: usize, wanted_stack: usize) -> usize {
    const M_ARENA_MAX: c_int = -8;
    /// The part of the room that the stacks may take. With more, a program that the compiler
    /// interprets would have less; with less, a deeply nested source would sooner overflow.
    const STACK_SHARE: usize = 6;
    let room = Room::now();
    if room.address_space.is_some() {
        // Left alone, glibc's allocator reserves 64 MB for each thread.
        tune_allocator(M_ARENA_MAX, 1);
    }
    wanted_stack.min(room.bytes() / STACK_SHARE / threads.max(1))
}

#[cfg(target_env = "gnu")]
fn tune_allocator(option: c_int, value: usize) {
    unsafe extern "C" {
        safe fn mallopt(option: c_int, value: c_int) -> c_int;
    }
    mallopt(option, value as c_int);
}

#[cfg(not(target_env = "gnu"))]
fn tune_allocator(_: c_int, _: usize) {}

/// The bytes of memory that this process can hope for: the lesser of the machine's and its
/// control group's.
pub fn memory() -> usize {
    static MEMORY: LazyLock<usize> = LazyLock::new(|| {
        let machine =
            (sysconf(SC_PHYS_PAGES) as usize).saturating_mul(sysconf(SC_PAGESIZE) as usize);
        let group = cgroup::memory_limit(Path::new("/"));
        machine.min(group.unwrap_or(usize::MAX))
    });
    *MEMORY
}

/// How many more bytes the process may map, under each limit that is set.
#[derive(Clone, Copy, Debug, Default)]
pub struct Room {
    /// Under `ulimit -v`, which counts every mapping.
    pub address_space: Option<usize>,
    /// Under `ulimit -d`, which counts the writable ones, whether or not they are touched.
    pub writable: Option<usize>,
}

impl Room {
    pub fn now() -> Self {
        Self {
            address_space: room_under(RLIMIT_AS, "VmSize:"),
            writable: room_under(RLIMIT_DATA, "VmData:"),
        }
    }

    /// The most bytes of writable memory that may still be mapped.
    pub fn bytes(self) -> usize {
        let unless_unlimited = |room: Option<usize>| room.unwrap_or(usize::MAX);
        unless_unlimited(self.address_space).min(unless_unlimited(self.writable))
    }
}

/// The commands that set the limits on this process's memory, if there are any. Allocates nothing.
pub fn limiting_commands() -> Option<&'static str> {
    match (soft_limit(RLIMIT_AS), soft_limit(RLIMIT_DATA)) {
        (None, None) => None,
        (Some(_), None) => Some("`ulimit -v`"),
        (None, Some(_)) => Some("`ulimit -d`"),
        (Some(_), Some(_)) => Some("`ulimit -v` and `ulimit -d`"),
    }
}

fn room_under(resource: c_int, usage: &str) -> Option<usize> {
    let limit = soft_limit(resource)?;
    let used = process_bytes(usage).unwrap_or(0) as usize;
    Some(limit.saturating_sub(used))
}

fn soft_limit(resource: c_int) -> Option<usize> {
    let mut limits = [u64::MAX; 2];
    getrlimit(resource, &mut limits);
    // Systems differ in whether "unlimited" is the largest signed or unsigned number.
    (limits[0] < i64::MAX as u64).then_some(limits[0] as usize)
}

/// Unlike `getrusage`, this leaves out the parent's memory that the process held before `exec`.
pub fn peak_resident_bytes() -> Option<u64> {
    process_bytes("VmHWM:")
}

/// One of the sizes that Linux reports for this process.
fn process_bytes(name: &str) -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status
        .lines()
        .find_map(|line| line.strip_prefix(name))?
        .split_whitespace()
        .next()?;
    Some(kilobytes.parse::<u64>().ok()? << 10)
}
