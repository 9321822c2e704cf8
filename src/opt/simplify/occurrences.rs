//! Finds the thunks, lambdas and join points that have one use, and so can be moved to it without being copied.

use crate::ir::*;
use crate::opt::cheap::is_selection;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Occurrences {
    closures: FxHashMap<Var, Closure>,
    /// For each join point, the loops around it and the jumps to it. A jump out of a loop counts as several.
    joins: FxHashMap<Label, (u32, u32)>,
}

struct Closure {
    bound: Depth,
    is_selection: bool,
    uses: u32,
    is_movable: bool,
}

#[derive(Clone, Copy, Default)]
struct Depth {
    /// Lambdas and loops: what is inside may run many times.
    repeats: u32,
    thunks: u32,
}

impl Occurrences {
    pub fn add(&mut self, block: &Block) {
        self.block(block, Depth::default());
    }

    /// Whether the variable's one use forces it (and does so once) or calls it.
    pub fn is_movable(&self, var: Var) -> bool {
        self.closures
            .get(&var)
            .is_some_and(|closure| closure.uses == 1 && closure.is_movable)
    }

    pub fn has_one_jump(&self, label: Label) -> bool {
        self.joins.get(&label).is_some_and(|(_, jumps)| *jumps == 1)
    }

    fn block(&mut self, block: &Block, depth: Depth) {
        let repeated = Depth {
            repeats: depth.repeats + 1,
            ..depth
        };
        for statement in &block.statements {
            for (_, op) in statement.bindings() {
                self.operands(op, depth);
                match op {
                    Op::Lambda(lambda) => self.block(&lambda.body, repeated),
                    Op::Delay(body) => self.block(
                        body,
                        Depth {
                            thunks: depth.thunks + 1,
                            ..depth
                        },
                    ),
                    _ => {}
                }
            }
            if let Statement::Let(var, op @ (Op::Lambda(_) | Op::Delay(_))) = statement {
                self.closures.insert(
                    *var,
                    Closure {
                        bound: depth,
                        is_selection: is_selection(op),
                        uses: 0,
                        is_movable: false,
                    },
                );
            }
        }
        block
            .end
            .atoms()
            .iter()
            .for_each(|atom| self.mention(*atom, |_| false));
        match &block.end {
            End::Join(join) => {
                self.joins.insert(
                    join.label,
                    (depth.repeats, if join.is_loop { 2 } else { 0 }),
                );
                self.block(&join.entry, depth);
                self.block(&join.body, if join.is_loop { repeated } else { depth });
            }
            End::Jump(label, _) => {
                self.joins.entry(*label).and_modify(|(repeats, jumps)| {
                    *jumps += if *repeats == depth.repeats { 1 } else { 2 }
                });
            }
            end => end
                .blocks()
                .into_iter()
                .for_each(|inner| self.block(inner, depth)),
        }
    }

    fn operands(&mut self, op: &Op, depth: Depth) {
        for (position, atom) in op.atoms().enumerate() {
            self.mention(
                *atom,
                |Closure {
                     bound,
                     is_selection,
                     ..
                 }| match op {
                    // Inside another thunk, a selection would be hidden from the collector.
                    Op::Force(_) => {
                        bound.repeats == depth.repeats
                            && (!is_selection || bound.thunks == depth.thunks)
                    }
                    Op::Call(Callee::Closure(_), ..) => position == 0,
                    _ => false,
                },
            );
        }
    }

    fn mention(&mut self, atom: Atom, is_movable: impl FnOnce(&Closure) -> bool) {
        if let Some(closure) = atom.as_var().and_then(|var| self.closures.get_mut(&var)) {
            closure.uses += 1;
            closure.is_movable = is_movable(closure);
        }
    }
}
