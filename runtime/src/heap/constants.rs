//! Finds the top-level constants that are dead, in a major collection.
//!
//! A constant is a static thunk. Code names it directly, so it is alive while any code that may
//! still run leads to it. The compiler sums that up in *sets* of constants, and the collector
//! reaches a set through:
//!
//! | what is alive | its set holds the constants of |
//! |---|---|
//! | a thunk or closure | its code, and all code that this may call or make objects for |
//! | a static object | its fields and its code |
//! | a frame | what is left of its function |
//!
//! Reaching a constant keeps its value if it has one, and otherwise reaches the set of its code.
//! One that is not reached becomes a thunk again, so no static object is left with a stale pointer.
//!
//! A *remembered* constant is one that the optimiser made to share work. Its value may be dropped
//! even though it is alive, and [`Retention`] says when.

use super::space::{POISON, Span};
use crate::abi::{ABANDONED, INDIRECTION, REMEMBERED};
use crate::layout::{Header, ObjectKind, WORD};
use crate::object::{load, store};

/// A set of top-level constants: an index into [`ConstantSets`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(transparent)]
pub struct ConstantSet(pub u32);

impl ConstantSet {
    pub const EMPTY: Self = Self(0);

    const fn index(self) -> usize {
        self.0 as usize
    }
}

/// The sets of one program. Each is empty, or one constant, or a union of earlier sets, so together
/// they are no larger than the program.
#[derive(Clone, Debug, Default)]
pub struct ConstantSets {
    /// For each entry of the code table, the set of an object that has it in its header.
    pub of_code: Vec<ConstantSet>,
    /// The sets of the static objects that have any. The constants come first: object `i` of those
    /// is the only member of set `i + 1`.
    pub of_statics: Vec<ConstantSet>,
    /// Set `s` is the union of `parts[bounds[s]..bounds[s + 1]]`. Only a union has parts.
    pub bounds: Vec<u32>,
    pub parts: Vec<ConstantSet>,
}

/// How long a constant keeps its value. A remembered one goes through the last four in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Retention {
    /// The program's own constant: as long as it is alive.
    WhileAlive,
    /// It has not been evaluated yet.
    Untried,
    /// Until the next collection. Most such code runs only once, and keeping a stream that is being
    /// consumed would make the collector copy all of it.
    Tried,
    /// It was needed again after it had been dropped. So it stays while it is alive and small.
    WhileSmall,
    /// Until the next collection, each time.
    TooLarge,
}

#[derive(Default)]
pub struct Constants {
    sets: ConstantSets,
    /// The address and the original header of each object of [`ConstantSets::of_statics`].
    statics: Vec<(usize, Header)>,
    /// For each of those objects.
    retentions: Vec<Retention>,
    /// Includes the start of each of those objects.
    extent: Span,
    /// For each word of the extent, the set of the object that starts there.
    set_at: Vec<ConstantSet>,
    /// The static thunks that have a value. One that is in no set is a root for good.
    evaluated: Vec<usize>,
    /// The remembered constants that have a value only until the next collection. They are not
    /// among the evaluated ones.
    fleeting: Vec<usize>,
    /// The other remembered constants that this collection has reached and not yet weighed.
    unweighed: Vec<usize>,
    /// Whether a constant that can die has been given its value since the last collection.
    pub any_fresh: bool,
    /// For each set, whether this collection has reached it.
    reached: Vec<bool>,
    /// Those of them that it has yet to look into.
    pending: Vec<ConstantSet>,
}

impl Constants {
    /// # Safety
    /// The addresses are those of the objects of `sets.of_statics`, which no code has yet written.
    pub unsafe fn new(sets: ConstantSets, addresses: &[usize]) -> Self {
        let extent = match (addresses.iter().min(), addresses.iter().max()) {
            (Some(&first), Some(&last)) => Span::between(first, last + WORD),
            _ => Span::default(),
        };
        let mut set_at = vec![ConstantSet::EMPTY; extent.bytes / WORD];
        let mut statics = Vec::with_capacity(addresses.len());
        let mut retentions = Vec::with_capacity(addresses.len());
        for (&address, &set) in addresses.iter().zip(&sets.of_statics) {
            set_at[(address - extent.start) / WORD] = set;
            // SAFETY: the caller's promise.
            let header = Header(unsafe { load(address) });
            statics.push((address, header));
            // SAFETY: a thunk has two words.
            let is_remembered =
                header.is(ObjectKind::Thunk) && unsafe { load(address + WORD) } == REMEMBERED;
            retentions.push(if is_remembered {
                Retention::Untried
            } else {
                Retention::WhileAlive
            });
        }
        Self {
            reached: vec![false; sets.bounds.len()],
            sets,
            statics,
            retentions,
            extent,
            set_at,
            ..Self::default()
        }
    }

    #[inline(always)]
    fn set_of(&self, object: usize) -> ConstantSet {
        if self.extent.holds(object) {
            self.set_at[(object - self.extent.start) / WORD]
        } else {
            ConstantSet::EMPTY
        }
    }

    pub fn note_evaluated(&mut self, constant: usize) {
        let set = self.set_of(constant);
        if set == ConstantSet::EMPTY {
            return self.evaluated.push(constant);
        }
        let retention = &mut self.retentions[set.index() - 1];
        *retention = match *retention {
            Retention::Untried => Retention::Tried,
            Retention::Tried => Retention::WhileSmall,
            other => other,
        };
        if matches!(retention, Retention::Tried | Retention::TooLarge) {
            self.fleeting.push(constant);
        } else {
            self.any_fresh |= *retention == Retention::WhileAlive;
            self.evaluated.push(constant);
        }
    }

    /// Comes before every collection.
    pub fn drop_fleeting(&mut self) {
        while let Some(constant) = self.fleeting.pop() {
            self.revert(constant);
        }
    }

    /// Drops every remembered value, because memory is short.
    pub fn drop_remembered(&mut self) {
        for constant in std::mem::take(&mut self.evaluated) {
            if self.retention_of(constant) == Retention::WhileAlive {
                self.evaluated.push(constant);
            } else {
                self.revert(constant);
            }
        }
    }

    /// Once all else has been traced, gives the value slot of a remembered constant that is alive.
    /// What only that value holds is the price of keeping it.
    pub fn next_unweighed(&mut self) -> Option<usize> {
        self.unweighed.pop().map(|constant| constant + WORD)
    }

    /// Has the value in such a slot dropped at the next collection, and never kept again.
    pub fn note_too_large(&mut self, slot: usize) {
        let constant = slot - WORD;
        let set = self.set_of(constant);
        self.retentions[set.index() - 1] = Retention::TooLarge;
        self.evaluated.retain(|&other| other != constant);
        self.fleeting.push(constant);
    }

    fn retention_of(&self, constant: usize) -> Retention {
        match self.set_of(constant) {
            ConstantSet::EMPTY => Retention::WhileAlive,
            set => self.retentions[set.index() - 1],
        }
    }

    /// Makes a constant that is in a set a thunk again.
    fn revert(&mut self, constant: usize) {
        let (_, thunk) = self.statics[self.set_of(constant).index() - 1];
        // SAFETY: a constant is two writable words, and its thunk captures nothing.
        unsafe {
            store(constant, thunk.0);
            // The write barrier may have remembered this slot, so it must hold no stale pointer.
            store(constant + WORD, REMEMBERED);
        }
    }

    /// The work of tracing the sets, in the terms of the policy: as so many bytes scanned.
    pub fn tracing_work(&self) -> usize {
        (self.sets.parts.len() + self.evaluated.len()) * WORD
    }

    /// The value slots of the constants that have a value.
    pub fn value_slots(&self) -> impl Iterator<Item = usize> {
        self.evaluated.iter().map(|constant| constant + WORD)
    }

    /// Starts a major collection. Gives the value slots of the constants that never die.
    pub fn start_tracing(&mut self) -> Vec<usize> {
        let mut lasting = Vec::new();
        for &constant in &self.evaluated {
            if self.set_of(constant) == ConstantSet::EMPTY {
                lasting.push(constant + WORD);
            }
        }
        // With no value to free there is nothing to find out, so every set counts as reached.
        self.reached.fill(lasting.len() == self.evaluated.len());
        lasting
    }

    #[inline(always)]
    pub fn reach(&mut self, set: ConstantSet) {
        if set != ConstantSet::EMPTY && !self.reached[set.index()] {
            self.reached[set.index()] = true;
            self.pending.push(set);
        }
    }

    /// Reaches the set of a live object's code, if it has code that may still run.
    #[inline(always)]
    pub fn reach_code(&mut self, header: Header) {
        if header.has_code()
            && let Some(&set) = self.sets.of_code.get(header.code() as usize)
        {
            self.reach(set);
        }
    }

    /// Reaches the set of a live object outside the heap, if it has one.
    #[inline(always)]
    pub fn reach_static(&mut self, object: usize) {
        let set = self.set_of(object);
        if set != ConstantSet::EMPTY && !self.is_remembered(object, set) {
            self.reach(set);
        }
    }

    /// Only the frame that evaluates a remembered constant points to it, and that will not run its
    /// code again. To count the pointer would keep alive each constant that the code has consumed.
    fn is_remembered(&self, object: usize, set: ConstantSet) -> bool {
        let index = set.index() - 1;
        let is_constant = self.statics.get(index).is_some_and(|it| it.0 == object);
        is_constant && self.retentions[index] != Retention::WhileAlive
    }

    pub fn has_pending(&self) -> bool {
        !self.pending.is_empty()
    }

    /// Looks into the sets that have been reached until it finds a constant with a value, and gives
    /// the slot of that value. Each is given once in a collection.
    pub fn next_live_value(&mut self) -> Option<usize> {
        while let Some(set) = self.pending.pop() {
            let parts = self.sets.bounds[set.index()]..self.sets.bounds[set.index() + 1];
            if !parts.is_empty() {
                for part in parts {
                    self.reach(self.sets.parts[part as usize]);
                }
                continue;
            }
            let (constant, thunk) = self.statics[set.index() - 1];
            // SAFETY: the promise of `new`.
            let header = Header(unsafe { load(constant) });
            let has_value = header == INDIRECTION || header == ABANDONED;
            if self.retentions[set.index() - 1] != Retention::WhileAlive {
                // Whatever state it is in, its code may have to run again.
                self.reach_code(thunk);
                if has_value {
                    self.unweighed.push(constant);
                }
            } else if has_value {
                return Some(constant + WORD);
            } else {
                // A black hole reaches nothing: the frame that evaluates it has a set of its own.
                self.reach_code(header);
            }
        }
        None
    }

    /// Ends a major collection. With `poison`, a dead constant is not made a thunk again but left
    /// to crash, so that a test notices if it was needed after all.
    pub fn sweep(&mut self, poison: bool) {
        for constant in std::mem::take(&mut self.evaluated) {
            let set = self.set_of(constant);
            if set == ConstantSet::EMPTY || self.reached[set.index()] {
                self.evaluated.push(constant);
            } else if poison {
                // SAFETY: a constant is two writable words.
                unsafe { store(constant + WORD, POISON) };
            } else {
                self.revert(constant);
            }
        }
    }
}
