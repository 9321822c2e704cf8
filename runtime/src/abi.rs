//! What native code and the runtime agree on: one global [`Machine`], and a few functions with the
//! C convention.
//!
//! Compiled code carries two values in registers. `heap` is the address of the next free byte, and
//! grows upwards. `roots` is the first free slot of the root stack, and grows upwards too. At a
//! collection every slot below `roots` must hold a [`FrameMark`] or a pointer word, which is
//! updated in place, and must have been written by the call that has it. Both stacks end in a guard
//! of [`GUARD_BYTES`], so compiled code checks neither.
//!
//! | instruction | compiled code |
//! |---|---|
//! | allocate `n` bytes | `if heap + n > machine.heap_limit { heap = lazyc_collect(heap, roots, n) }`, then bump |
//! | `BlackHole` | store [`BLACK_HOLE`] in the header |
//! | `Update` | store [`INDIRECTION`] and the value; `if !young(thunk) { lazyc_updated(thunk) }` |
//! | `Fail` | if the program catches, set the three `failure_` fields; `_longjmp(lazyc_fail(word), 1)` |
//! | `StoreShared` | `if young(value) && !young(object) { lazyc_remember(slot) }`, and *then* store |
//!
//! Here `young(word)` is `word - machine.young_start < machine.young_bytes`, without signs.
//! `lazyc_remember` may be left out if the slot holds a young pointer already.

use crate::ConstantSet;
use crate::layout::{EVALUATED, Header, ObjectKind, Shape, TAG_MASK, WORD, immediate};

/// The size of the guard at the end of each stack. A larger frame must touch its pages in order.
pub const GUARD_BYTES: usize = 1 << 21;
/// The header of a thunk under evaluation.
pub const BLACK_HOLE: Header = Header::new(ObjectKind::BlackHole, Shape::new(0, 1), 0);
/// The header of a thunk whose evaluation failed. Its second word is what was thrown.
pub const ABANDONED: Header = Header::new(ObjectKind::BlackHole, Shape::new(1, 0), 0);
/// The header of a thunk after evaluation.
pub const INDIRECTION: Header = Header::new(ObjectKind::Indirection, Shape::new(1, 0), 0);
/// The second word of a static thunk whose value the collector may drop at any time, while it has
/// none. It is an immediate, so that the collector passes over it.
pub const REMEMBERED: u64 = 1;
/// The byte offsets of the two pointer words of a cell.
pub const CELL_STATE: usize = WORD;
pub const CELL_THUNK: usize = 2 * WORD;
/// The state of a cell that holds a thunk. No constructor has this word.
pub const FULL_CELL: u64 = immediate(-1);

/// The state that compiled code reads and writes directly, at the symbol [`symbols::MACHINE`].
#[derive(Debug)]
#[repr(C)]
pub struct Machine {
    /// Changes only in a call that may collect.
    pub heap_limit: u64,
    /// The addresses of the young generation, which never change once the program has started.
    pub young_start: u64,
    pub young_bytes: u64,
    /// A counting build adds each object that it allocates inline. The runtime counts arrays and
    /// strings.
    pub objects_allocated: u64,
    /// The bytes of those objects, headers included.
    pub bytes_allocated: u64,
    /// The heap pointer at a failure, for the catch to go on with.
    pub failure_heap: u64,
    /// The top of the root stack then, without the frame that fails.
    pub failure_roots: u64,
    /// The thunk which that frame evaluates, or null.
    pub failure_thunk: u64,
    /// Set by the runtime for the catch.
    pub thrown: u64,
}

/// What the executable's `main` passes to [`symbols::MAIN`].
#[derive(Debug)]
#[repr(C)]
pub struct Program {
    /// Runs the program, on the large stack.
    pub entry: unsafe extern "C" fn(heap: u64, roots: *mut u64),
    /// How much of the call stack one call in the source may be expected to take.
    pub call_bytes: usize,
    /// One counter for each site.
    pub site_counts: Table<u64>,
    pub functions: Table<FunctionName>,
    /// The addresses of the objects that `sets_of_statics` describes.
    pub statics: Table<usize>,
    /// These four are the fields of a [`ConstantSets`](crate::ConstantSets).
    pub sets_of_statics: Table<ConstantSet>,
    pub sets_of_code: Table<ConstantSet>,
    pub set_bounds: Table<u32>,
    pub set_parts: Table<ConstantSet>,
}

/// An array in the executable. Only compiled code makes one.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Table<T> {
    start: *const T,
    length: usize,
}

impl<T> Table<T> {
    pub(crate) fn items(&self) -> &'static [T] {
        // SAFETY: the executable holds so many items there, and compiled code does not run while
        // the runtime reads them.
        unsafe { std::slice::from_raw_parts(self.start, self.length) }
    }
}

/// Where some compiled code starts, and the source definition that it came from.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct FunctionName {
    pub address: usize,
    name: Table<u8>,
    place: Table<u8>,
}

impl FunctionName {
    /// Empty for support code.
    pub(crate) fn name(&self) -> &'static str {
        std::str::from_utf8(self.name.items()).unwrap_or_default()
    }

    /// Its `file:line`, if it came from the user's program.
    pub(crate) fn place(&self) -> Option<&'static str> {
        let place = std::str::from_utf8(self.place.items()).ok()?;
        (!place.is_empty()).then_some(place)
    }
}

/// The word that a frame stores above its roots before it lets anything collect. It is all that the
/// runtime knows of a frame: which constants the rest of the call needs, whether the call has
/// returned since the last collection, roughly which function it is, and, in a program that
/// catches, how many slots further down it has the thunk that it evaluates (0 for none).
///
/// A frame must store one wherever it may collect, if it still needs constants. Otherwise it may
/// leave it out, and only speed suffers if a deep stack has none. A mark is stored afresh at each
/// call, and compiled code never reads one.
///
/// ```text
///  63                            20 19   16 15            4   3   2    0
/// +--------------------------------+-------+---------------+----+-------+
/// |     set of constants, inverted | thunk | function hash |flag| 0 1 0 |
/// +--------------------------------+-------+---------------+----+-------+
/// ```
///
/// So a mark looks like a pointer to no address that a process can have, and nearly always fits
/// the 32 bits with a sign that an instruction can store at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FrameMark(u64);

impl FrameMark {
    const FLAG: u64 = 1 << 3;
    const HASH_SHIFT: u32 = 4;
    const HASHES: u64 = 1 << 12;
    const THUNK_SHIFT: u32 = 16;
    const SET_SHIFT: u32 = 20;
    pub const FARTHEST_THUNK: usize = (1 << (Self::SET_SHIFT - Self::THUNK_SHIFT)) - 1;

    pub const fn new(function: u32, constants: ConstantSet) -> Self {
        let set = !(constants.0 as u64) << Self::SET_SHIFT;
        let hash = (function as u64 % Self::HASHES) << Self::HASH_SHIFT;
        Self(set | hash | EVALUATED as u64)
    }

    pub const fn with_thunk_below(self, slots: usize) -> Self {
        Self(self.0 | (slots as u64) << Self::THUNK_SHIFT)
    }

    pub(crate) const fn slots_to_thunk(self) -> usize {
        (self.0 >> Self::THUNK_SHIFT) as usize & Self::FARTHEST_THUNK
    }

    /// The mark in a slot of the root stack, if it holds one.
    #[inline(always)]
    pub(crate) fn in_word(word: u64) -> Option<Self> {
        let is_mark = (word as i64) < 0 && word & TAG_MASK == EVALUATED as u64;
        is_mark.then_some(Self(word))
    }

    pub const fn word(self) -> u64 {
        self.0
    }

    pub(crate) const fn constants(self) -> ConstantSet {
        ConstantSet((!self.0 >> Self::SET_SHIFT) as u32)
    }

    pub(crate) const fn function_hash(self) -> usize {
        ((self.0 >> Self::HASH_SHIFT) % Self::HASHES) as usize
    }

    pub(crate) const fn flagged(self) -> Self {
        Self(self.0 | Self::FLAG)
    }

    pub(crate) const fn is_flagged(self) -> bool {
        self.0 & Self::FLAG != 0
    }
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
    /// `(heap, roots, header, length) -> Reply` gives a zeroed array, tagged as evaluated. It may
    /// collect.
    pub const ALLOCATE_ARRAY: &str = "lazyc_allocate_array";
    /// `(thunk)` follows the update of a thunk that is not young, whatever the value.
    pub const UPDATED: &str = "lazyc_updated";
    /// `(slot)` precedes the store of a young pointer in an object that is not young.
    pub const REMEMBER: &str = "lazyc_remember";
    /// `(heap, roots, service as u64, a, b, c) -> Reply` performs any service; floats travel as
    /// their bits. Unless the service collects, `roots` is not read and `heap` comes back
    /// unchanged.
    pub const SERVICE: &str = "lazyc_service";
    /// `(a, b) -> i64` is a short cut to `CompareStrings`. It only reads memory.
    pub const COMPARE_STRINGS: &str = "lazyc_compare_strings";
    /// `(character) -> i64` is a short cut to `PutChar`, which most of a program's output takes.
    pub const PUT_CHAR: &str = "lazyc_put_char";
    /// `(roots, jump_buffer)` starts a catch.
    pub const ENTER_CATCH: &str = "lazyc_enter_catch";
    /// `()` ends the innermost catch, whose action has returned.
    pub const LEAVE_CATCH: &str = "lazyc_leave_catch";
    /// `(thrown) -> jump_buffer` ends the innermost catch, or the process if there is none.
    pub const FAIL: &str = "lazyc_fail";
    /// `(thunk, calls) -> jump_buffer` does so for a black hole or an abandoned thunk that was
    /// entered. `calls` is where the call stack has the address of the code that entered it.
    pub const REVISIT: &str = "lazyc_revisit";
}
