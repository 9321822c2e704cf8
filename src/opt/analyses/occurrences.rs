//! Finds the thunks, lambdas and join points that have one use, and so can be moved to it without
//! copying code or repeating work.

use super::selectors::is_selection;
use crate::ir::{Atom, Block, Callee, End, Label, Op, Statement, Var};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Occurrences {
    closures: FxHashMap<Var, Closure>,
    joins: FxHashMap<Label, JoinPoint>,
}

struct Closure {
    bound_at: Depth,
    is_selection: bool,
    uses: u32,
    /// Whether its latest use could take its place.
    is_movable: bool,
}

struct JoinPoint {
    bound_at: Depth,
    jumps: u32,
}

/// A count that rules out "just one".
const SEVERAL: u32 = 2;

/// What lies around a point in a function.
#[derive(Clone, Copy, Default)]
struct Depth {
    /// Lambdas and loops: what is inside may run many times.
    repeats: u32,
    thunks: u32,
}

impl Depth {
    fn repeated(mut self) -> Self {
        self.repeats += 1;
        self
    }

    fn delayed(mut self) -> Self {
        self.thunks += 1;
        self
    }
}

impl Occurrences {
    pub fn add(&mut self, block: &Block) {
        self.block(block, Depth::default());
    }

    /// Whether the variable's one use calls it, or forces it and does so once.
    pub fn is_movable(&self, var: Var) -> bool {
        let closure = self.closures.get(&var);
        closure.is_some_and(|closure| closure.uses == 1 && closure.is_movable)
    }

    pub fn has_one_jump(&self, label: Label) -> bool {
        self.joins.get(&label).is_some_and(|join| join.jumps == 1)
    }

    fn block(&mut self, block: &Block, depth: Depth) {
        for statement in &block.statements {
            for (_, op) in statement.bindings() {
                self.op(op, depth);
            }
            // The members of a recursive group are never recorded, and so never moved.
            if let Statement::Let(var, op @ (Op::Lambda(_) | Op::Delay(_))) = statement {
                let closure = Closure {
                    bound_at: depth,
                    is_selection: is_selection(op),
                    uses: 0,
                    is_movable: false,
                };
                self.closures.insert(*var, closure);
            }
        }
        self.end(&block.end, depth);
    }

    fn op(&mut self, op: &Op, depth: Depth) {
        for (position, atom) in op.atoms().enumerate() {
            let Some(closure) = self.count_use(*atom) else {
                continue;
            };
            closure.is_movable = match op {
                Op::Force(_) => {
                    // Inside a lambda or a loop, the thunk's work would be done again each time.
                    let runs_once = closure.bound_at.repeats == depth.repeats;
                    // Inside another thunk, a selection would be hidden from the collector.
                    let is_hidden = closure.is_selection && closure.bound_at.thunks != depth.thunks;
                    runs_once && !is_hidden
                }
                Op::Call(Callee::Closure(_), ..) => position == 0,
                _ => false,
            };
        }
        match op {
            Op::Lambda(lambda) => self.block(&lambda.body, depth.repeated()),
            Op::Delay(body) => self.block(body, depth.delayed()),
            _ => {}
        }
    }

    fn end(&mut self, end: &End, depth: Depth) {
        for atom in end.atoms() {
            self.count_use(*atom);
        }
        match end {
            End::Join(join) => {
                let (jumps, inside) = if join.is_loop {
                    (SEVERAL, depth.repeated())
                } else {
                    (0, depth)
                };
                let bound_at = depth;
                self.joins.insert(join.label, JoinPoint { bound_at, jumps });
                self.block(&join.entry, depth);
                self.block(&join.body, inside);
            }
            End::Jump(label, _) => {
                if let Some(join) = self.joins.get_mut(label) {
                    // What follows a loop stays outside it, so that the loop stays small.
                    let leaves_loop = join.bound_at.repeats != depth.repeats;
                    join.jumps += if leaves_loop { SEVERAL } else { 1 };
                }
            }
            _ => {
                for inner in end.blocks() {
                    self.block(inner, depth);
                }
            }
        }
    }

    /// Gives the record of the operand, if it is a closure.
    fn count_use(&mut self, atom: Atom) -> Option<&mut Closure> {
        let closure = self.closures.get_mut(&atom.as_var()?)?;
        closure.uses += 1;
        Some(closure)
    }
}
