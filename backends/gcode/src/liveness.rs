//! Which values may still be read, at every point of a function. A value that merely sits in a slot is dead.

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
        // The blocks whose sets some predecessor has read in this round: only a change to those needs another round.
        let mut read = vec![false; count];
        let mut stale = true;
        while std::mem::take(&mut stale) {
            read.fill(false);
            for &label in order.iter().rev() {
                let mut live = empty.clone();
                for target in body.function.blocks[label.index()].exit.targets() {
                    read[target.index()] = true;
                    live = live.union(liveness.inherited(target));
                }
                stale |= liveness.block(body, label, live, &tracked) && read[label.index()];
            }
        }
        liveness
    }

    /// Walks a block backwards from what is live after it. Says whether what it inherits has changed.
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
            step.results.iter().for_each(|&value| live.remove(value));
            step.operands
                .iter()
                .filter(|&&value| tracked(value))
                .for_each(|&value| live.insert(value));
            points.push(live.clone());
        }
        points.reverse();
        block.params.iter().for_each(|&value| live.remove(value));
        std::mem::replace(&mut self.inherited[label.index()], live) != self.inherited[label.index()]
    }

    /// What is live on entry to a block, apart from its parameters.
    pub fn inherited(&self, label: Label) -> &ValueSet {
        &self.inherited[label.index()]
    }

    /// What is live just before an instruction, with its operands. The exit comes after the last instruction.
    pub fn before(&self, label: Label, position: usize) -> &ValueSet {
        &self.points[label.index()][position]
    }

    /// What an instruction must keep for later: the values live after it, without its own results.
    pub fn across(&self, body: &Body, label: Label, position: usize) -> ValueSet {
        let mut live = self.before(label, position + 1).clone();
        body.blocks[label.index()].steps[position]
            .results
            .iter()
            .for_each(|&value| live.remove(value));
        live
    }
}
