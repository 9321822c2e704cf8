//! Which values may still be read, at every point of a function. A value that merely sits in a slot
//! is dead.

use crate::ssa::{Body, Value};
use crate::{Label, ValueSet};

#[derive(Debug)]
pub struct Liveness {
    /// For each block, the live values before each instruction, and then before the exit.
    points: Vec<Vec<ValueSet>>,
    /// For each block, the live values among those that it inherits.
    inherited: Vec<ValueSet>,
}

impl Liveness {
    /// The liveness of the values that the collector must see.
    pub fn of_roots(body: &Body) -> Self {
        Self::new(body, |value| body.is_root(value))
    }

    /// The liveness of the `tracked` values. No other value is in any set.
    pub fn new(body: &Body, tracked: impl Fn(Value) -> bool) -> Self {
        let (empty, count) = (ValueSet::new(body.value_count()), body.blocks.len());
        let mut liveness = Self {
            points: vec![Vec::new(); count],
            inherited: vec![empty.clone(); count],
        };
        let order = body.function.reverse_postorder();
        // The blocks whose sets some predecessor has read in this round. Only a change to one of
        // those needs another round.
        let mut read = vec![false; count];
        let mut needs_round = true;
        while needs_round {
            needs_round = false;
            read.fill(false);
            for &label in order.iter().rev() {
                let mut live = empty.clone();
                if let Some(thunk) = body.own_thunk {
                    live.insert(thunk);
                }
                for target in body.function.blocks[label.index()].exit.targets() {
                    read[target.index()] = true;
                    live = live.union(liveness.inherited(target));
                }
                let has_changed = liveness.block(body, label, live, &tracked);
                if has_changed && read[label.index()] {
                    needs_round = true;
                }
            }
        }
        liveness
    }

    /// Walks a block backwards from what is live after it. Says whether what it inherits has
    /// changed.
    fn block(
        &mut self,
        body: &Body,
        label: Label,
        mut live: ValueSet,
        tracked: impl Fn(Value) -> bool,
    ) -> bool {
        let (block, points) = (&body.blocks[label.index()], &mut self.points[label.index()]);
        points.clear();
        for step in block.steps.iter().chain([&block.exit]).rev() {
            for &result in &step.results {
                live.remove(result);
            }
            for &operand in &step.operands {
                if tracked(operand) {
                    live.insert(operand);
                }
            }
            points.push(live.clone());
        }
        points.reverse();
        for &param in &block.params {
            live.remove(param);
        }
        let has_changed = live != self.inherited[label.index()];
        self.inherited[label.index()] = live;
        has_changed
    }

    /// What is live on entry to a block, apart from its parameters.
    pub fn inherited(&self, label: Label) -> &ValueSet {
        &self.inherited[label.index()]
    }

    /// What is live just before an instruction, with its operands. The exit comes after the last
    /// instruction.
    pub fn before(&self, label: Label, position: usize) -> &ValueSet {
        &self.points[label.index()][position]
    }

    /// What an instruction must keep for later: the values live after it, without its own results.
    pub fn across(&self, body: &Body, label: Label, position: usize) -> ValueSet {
        let mut live = self.before(label, position + 1).clone();
        for &result in &body.blocks[label.index()].steps[position].results {
            live.remove(result);
        }
        live
    }
}
