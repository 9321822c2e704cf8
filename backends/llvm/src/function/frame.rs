//! The slots of one call on the root stack, as they stand at some point of its code. This is only
//! bookkeeping.
//!
//! A value keeps its slot for as long as it lives, so it is stored once however many calls it is
//! live across.

use lazyc_gcode::ValueSet;
use lazyc_gcode::ssa::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Slot {
    Holds(Value),
    Null,
    /// Anything, which the collector must not see.
    Stale,
}

#[derive(Clone, Debug, Default)]
pub struct Frame {
    slots: Vec<Slot>,
}

impl Frame {
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn slot_of(&self, value: Value) -> Option<usize> {
        self.slots
            .iter()
            .rposition(|&slot| slot == Slot::Holds(value))
    }

    pub fn values(&self) -> impl Iterator<Item = Value> {
        self.slots.iter().filter_map(|slot| {
            if let Slot::Holds(value) = *slot {
                Some(value)
            } else {
                None
            }
        })
    }

    /// Frees the slots of the values that are not live.
    pub fn retain(&mut self, live: &ValueSet) {
        for slot in &mut self.slots {
            if matches!(*slot, Slot::Holds(value) if !live.contains(value)) {
                *slot = Slot::Stale;
            }
        }
        self.shrink();
    }

    fn shrink(&mut self) {
        let top = self
            .slots
            .iter()
            .rposition(|slot| matches!(slot, Slot::Holds(_)));
        self.slots.truncate(top.map_or(0, |top| top + 1));
    }

    /// Gives a value the lowest free slot.
    pub fn assign(&mut self, value: Value) -> usize {
        let index = self
            .slots
            .iter()
            .position(|slot| !matches!(slot, Slot::Holds(_)))
            .unwrap_or(self.slots.len());
        self.slots
            .resize(self.slots.len().max(index + 1), Slot::Stale);
        self.slots[index] = Slot::Holds(value);
        index
    }

    /// The slots that must be set to null before the collector sees the frame. From now on they
    /// count as null.
    pub fn clear_stale(&mut self) -> Vec<usize> {
        let mut cleared = Vec::new();
        for (index, slot) in self.slots.iter_mut().enumerate() {
            if *slot == Slot::Stale {
                *slot = Slot::Null;
                cleared.push(index);
            }
        }
        cleared
    }

    /// Allows for code that may have put anything in the free slots.
    pub fn distrust_free(&mut self) {
        for slot in &mut self.slots {
            if *slot == Slot::Null {
                *slot = Slot::Stale;
            }
        }
    }

    /// Keeps only what is also true of another path. Gives the values that lose their slots.
    pub fn meet(&mut self, other: &Self) -> Vec<Value> {
        let mut lost = Vec::new();
        for (index, slot) in self.slots.iter_mut().enumerate() {
            if other.slots.get(index) != Some(slot) {
                if let Slot::Holds(value) = *slot {
                    lost.push(value);
                }
                *slot = Slot::Stale;
            }
        }
        self.shrink();
        lost
    }
}
