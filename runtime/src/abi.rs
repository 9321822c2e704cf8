//! What native code and the runtime agree on: one global [`Machine`], and a few functions with the C convention.
//!
//! Compiled code carries two values in registers. `heap` is the address of the next free byte, and grows upwards.
//! `roots` is the first free slot of the root stack, and grows upwards too. At a collection every slot below `roots`
//! must hold a pointer word, which is updated in place. Both stacks end in a guard of [`GUARD_BYTES`], so compiled
//! code checks neither.
//!
//! | instruction | compiled code |
//! |---|---|
//! | allocate `n` bytes | `if heap + n > machine.heap_limit { heap = lazyc_collect(heap, roots, n) }`, then bump |
//! | `BlackHole` | store [`BLACK_HOLE`] in the header |
//! | `Update` | store [`INDIRECTION`] and the value; `if !young(thunk) { lazyc_updated(thunk) }` |
//! | `StoreShared` | `if young(value) && !young(object) { lazyc_remember(slot) }`, and *then* store |
//!
//! Here `young(word)` is `word - machine.young_start < YOUNG_BYTES`, without signs. `lazyc_remember` may be left out if
//! the slot holds a young pointer already.

use crate::layout::{Header, ObjectKind, Shape};

/// The size of the address range that holds the young generation.
pub const YOUNG_BYTES: u64 = 3 << 27;
/// The size of the guard at the end of each stack. A larger frame must touch its pages in order.
pub const GUARD_BYTES: usize = 1 << 21;
/// The header of a thunk under evaluation.
pub const BLACK_HOLE: Header = Header::new(ObjectKind::BlackHole, Shape::new(0, 1), 0);
/// The header of a thunk after evaluation.
pub const INDIRECTION: Header = Header::new(ObjectKind::Indirection, Shape::new(1, 0), 0);

/// The state that compiled code reads and writes directly, at the symbol [`symbols::MACHINE`].
#[derive(Debug)]
#[repr(C)]
pub struct Machine {
    /// Changes only in a call that may collect.
    pub heap_limit: u64,
    /// Never changes once the program has started.
    pub young_start: u64,
    /// A counting build adds each object that it allocates inline. The runtime counts arrays and strings.
    pub objects_allocated: u64,
    /// The bytes of those objects, headers included.
    pub bytes_allocated: u64,
}

/// What the executable's `main` passes to [`symbols::MAIN`].
#[derive(Debug)]
#[repr(C)]
pub struct Program {
    /// Runs the program, on the large stack.
    pub entry: unsafe extern "C" fn(heap: u64, roots: *mut u64),
    /// One counter for each site. May be null if there are none.
    pub site_counts: *const u64,
    pub sites: usize,
}

/// Two words, returned in registers.
#[derive(Debug)]
#[repr(C)]
pub struct Reply {
    pub heap: u64,
    pub value: u64,
}

/// The runtime's symbols. Every parameter is one integer word, but for `argc`.
pub mod symbols {
    /// The one [`Machine`](super::Machine).
    pub const MACHINE: &str = "lazyc_machine";
    /// `(argc: i32, argv, &Program) -> !`
    pub const MAIN: &str = "lazyc_main";
    /// `(heap, roots, bytes) -> heap` collects, and leaves room for `bytes` under the limit.
    pub const COLLECT: &str = "lazyc_collect";
    /// `(heap, roots, header, length) -> Reply` gives a zeroed array, tagged as evaluated. It may collect.
    pub const ALLOCATE_ARRAY: &str = "lazyc_allocate_array";
    /// `(thunk)` follows the update of a thunk that is not young, whatever the value.
    pub const UPDATED: &str = "lazyc_updated";
    /// `(slot)` precedes the store of a young pointer in an object that is not young.
    pub const REMEMBER: &str = "lazyc_remember";
    /// `(heap, roots, service as u64, a, b, c) -> Reply` performs any service; floats travel as their bits. Unless
    /// the service collects, `roots` is not read and `heap` comes back unchanged.
    pub const SERVICE: &str = "lazyc_service";
    /// `(a, b) -> i64` is a short cut to `CompareStrings`. It only reads memory.
    pub const COMPARE_STRINGS: &str = "lazyc_compare_strings";
    /// `(message: String) -> !`
    pub const FAIL: &str = "lazyc_fail";
    /// `() -> !` reports that a black hole was entered.
    pub const INFINITE_LOOP: &str = "lazyc_infinite_loop";
}
