//! Cells, in which one turn of a loop leaves a thunk for the next to share.
//!
//! Compiled code can always make the thunk again, so the collector may empty a cell at any time. It
//! follows the rule for [remembered constants](super::constants):
//!
//! | a cell that is filled | keeps its thunk |
//! |---|---|
//! | for the first time | until the next collection |
//! | again, after that | as long as the cell is alive and the value small |
//! | after its value was found too large | until the next collection, each time |

use super::Heap;
use super::space::Span;
use crate::abi::{CELL_STATE, CELL_THUNK, FULL_CELL};
use crate::layout::immediate;
use crate::object::{address, load, store};

/// The states of an empty cell. A new one has neither.
const DROPPED: u64 = immediate(-2);
const TOO_LARGE: u64 = immediate(-3);
/// Every collection visits each cell that keeps its thunk. Further cells do not.
const MAX_KEPT: usize = 4096;

/// The cells that are full. The addresses are those of live cells, or of cells that have died since
/// the last collection that could have freed them.
#[derive(Default)]
pub struct Cells {
    /// Each with the state that it has after the next collection.
    fleeting: Vec<(usize, u64)>,
    /// Oldest first.
    kept: Vec<usize>,
}

impl Heap {
    /// # Safety
    /// The first word is an empty cell, and the second any valid pointer word.
    pub unsafe fn fill_cell(&mut self, cell: u64, thunk: u64) {
        let cell = address(cell);
        // SAFETY: the caller's promise.
        unsafe {
            let state = load(cell + CELL_STATE);
            store(cell + CELL_STATE, FULL_CELL);
            if state == DROPPED && self.cells.kept.len() < MAX_KEPT {
                self.cells.kept.push(cell);
                return self.store_shared(cell + CELL_THUNK, thunk);
            }
            // No collection will see this pointer, so it needs no barrier.
            store(cell + CELL_THUNK, thunk);
            let next = if state == TOO_LARGE { state } else { DROPPED };
            self.cells.fleeting.push((cell, next));
        }
    }
}

impl Cells {
    /// Comes before every collection.
    pub fn drop_fleeting(&mut self) {
        for (cell, state) in self.fleeting.drain(..) {
            // SAFETY: nothing has moved since the cell was filled.
            unsafe { empty(cell, state) };
        }
    }

    /// Empties the other cells, and gives each with the thunk that it held.
    pub fn take_kept(&mut self) -> Vec<(usize, u64)> {
        let mut taken = Vec::with_capacity(self.kept.len());
        for cell in self.kept.drain(..) {
            // SAFETY: each collection brings these addresses up to date.
            unsafe {
                taken.push((cell, load(cell + CELL_THUNK)));
                empty(cell, DROPPED);
            }
        }
        taken
    }

    /// Ends the weighing of a cell whose thunk has been put back, at its new address.
    ///
    /// # Safety
    /// The address is a cell's.
    pub unsafe fn settle(&mut self, cell: usize, is_small: bool) {
        // SAFETY: the caller's promise.
        unsafe {
            if is_small {
                store(cell + CELL_STATE, FULL_CELL);
                self.kept.push(cell);
            } else {
                empty(cell, TOO_LARGE);
            }
        }
    }

    /// Follows the cells that a minor collection has copied out of `emptied`, and forgets the rest
    /// of those that were there.
    pub fn follow(&mut self, emptied: Span) {
        self.kept.retain_mut(|cell| {
            if !emptied.holds(*cell) {
                return true;
            }
            // SAFETY: the collection has only just ended, so the old place can still be read.
            let moved = unsafe { new_address(*cell) };
            *cell = moved.unwrap_or(*cell);
            moved.is_some()
        });
    }
}

/// Where an object has been copied to, if it has been.
///
/// # Safety
/// The object is in a space that is being emptied.
pub unsafe fn new_address(object: usize) -> Option<usize> {
    // SAFETY: its first word is its header, which is odd, or its new address.
    let first = unsafe { load(object) };
    (first & 1 == 0).then_some(first as usize)
}

unsafe fn empty(cell: usize, state: u64) {
    // SAFETY: the caller gives the address of a cell. Any immediate holds nothing alive.
    unsafe {
        store(cell + CELL_STATE, state);
        store(cell + CELL_THUNK, state);
    }
}
