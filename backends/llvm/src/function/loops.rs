//! Finds the loops of a function. G-code comes from structured code, so each loop is entered only
//! at its head.

use lazyc_gcode::{Function, Label};

pub struct Loops {
    /// For each block that heads a loop, whether any block of the loop is *marked*.
    heads: Vec<Option<bool>>,
}

impl Loops {
    /// `order` is the function's reverse postorder.
    pub fn find(function: &Function, order: &[Label], is_marked: impl Fn(Label) -> bool) -> Self {
        let count = function.blocks.len();
        let (mut predecessors, mut latches) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        let mut seen = vec![false; count];
        for &label in order {
            seen[label.index()] = true;
            for target in function.blocks[label.index()].exit.targets() {
                let sources = if seen[target.index()] {
                    &mut latches
                } else {
                    &mut predecessors
                };
                sources[target.index()].push(label);
            }
        }
        let mut loops = Self {
            heads: vec![None; count],
        };
        let mut visited_for = vec![None; count];
        for &head in order
            .iter()
            .filter(|head| !latches[head.index()].is_empty())
        {
            let (mut work, mut marked) = (vec![head], false);
            while let Some(label) = work.pop() {
                if visited_for[label.index()] == Some(head) {
                    continue;
                }
                visited_for[label.index()] = Some(head);
                marked |= is_marked(label);
                work.extend(&latches[label.index()]);
                // The head's other predecessors are outside the loop.
                if label != head {
                    work.extend(&predecessors[label.index()]);
                }
            }
            loops.heads[head.index()] = Some(marked);
        }
        loops
    }

    /// If the block heads a loop, whether that loop has a marked block.
    pub fn headed_by(&self, label: Label) -> Option<bool> {
        self.heads[label.index()]
    }
}
