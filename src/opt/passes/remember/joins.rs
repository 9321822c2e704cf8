//! A branch may choose among closed values for code that needs nothing else:
//!
//! ```text
//! join k(board) = @solve(board)                     case level {
//! case level {                                        0 => return @k(@easy)
//!   0 => jump k(@easy)                        =>      _ => return @k(@hard)
//!   _ => jump k(@hard)                              }
//! }
//! ```
//!
//! Once the join point is a function, those calls are closed like any others.

use super::{Finder, is_movable};
use crate::ir::{Block, Callee, End, Global, Join, Label, Op, Type, Var};
use crate::opt::analyses::cost::{holds_costly_call, must_run_again};
use rustc_hash::FxHashSet;

impl Finder<'_, '_> {
    pub(super) fn is_worth_calling(&self, join: &Join) -> bool {
        if join.is_loop || join.params.is_empty() || !is_movable(&join.body) {
            return false;
        }
        let is_at_hand = |var: &Var| join.params.contains(var) || self.data.contains_key(var);
        holds_costly_call(&join.body, &|callee| self.is_costly(callee))
            && !join.params.iter().any(|param| param.ty.has_variables())
            && join.body.free_variables().iter().all(is_at_hand)
            && self.is_pure_to_the_end(&join.body, &mut Vec::new())
            && result_of(&join.body).is_some()
            && self.has_only_closed_jumps(join)
    }

    /// Whether the block has no effect, and jumps only to the `inner` join points and its own.
    fn is_pure_to_the_end(&self, block: &Block, inner: &mut Vec<Label>) -> bool {
        let is_pure = |op: &Op| match op {
            Op::Prim(..) => op.is_inert(),
            _ => !self.has_effect(op) && !must_run_again(self.work.program(), op),
        };
        match &block.end {
            End::Jump(label, _) if !inner.contains(label) => return false,
            End::Join(join) => inner.push(join.label),
            _ => {}
        }
        let mut blocks = block.end.blocks().into_iter();
        block.bindings().all(|(_, op)| is_pure(op))
            && blocks.all(|block| self.is_pure_to_the_end(block, inner))
    }

    /// Whether each jump passes only what its own block makes of constants. If one may pass
    /// something else, as after `max limit n`, the program may well be guarding work that it wants
    /// to repeat.
    fn has_only_closed_jumps(&self, join: &Join) -> bool {
        let mut all_closed = true;
        join.entry.each_exit(&mut |exit| {
            let End::Jump(label, args) = &exit.end else {
                return;
            };
            if *label != join.label {
                return;
            }
            let mut closed = FxHashSet::default();
            for (var, op) in exit.bindings() {
                let is_known = |need: &Var| closed.contains(need) || self.data.contains_key(need);
                if !self.has_effect(op) && op.free_variables().iter().all(is_known) {
                    closed.insert(*var);
                }
            }
            let mut variables = args.iter().filter_map(|arg| arg.as_var());
            all_closed &=
                variables.all(|var| closed.contains(&var) || self.data.contains_key(&var));
        });
        all_closed
    }

    /// Makes a function of the join point, and gives the entry.
    pub(super) fn call_in_place_of_jumps(&mut self, join: &mut Join) -> Block {
        let result = result_of(&join.body).expect("the join point returns");
        let global = Global::new(self.origin);
        let lambda = self.function_of(join.params.clone(), &join.body, result);
        self.made.joins.push((global, lambda));
        let mut entry = std::mem::take(&mut join.entry);
        entry.each_exit_mut(&mut |exit| {
            if let End::Jump(label, args) = &exit.end
                && *label == join.label
            {
                let call = Op::Call(Callee::Global(global), Vec::new(), args.clone());
                exit.continue_with(Block::giving(Var::new(global.origin, result), call));
            }
        });
        entry
    }
}

/// The type of what the block returns, unless it never does.
fn result_of(block: &Block) -> Option<Type> {
    let mut result = None;
    block.each_exit(&mut |exit| {
        if let End::Return(value) = exit.end {
            result = Some(value.ty());
        }
    });
    result
}
