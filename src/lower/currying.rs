//! Finds the curried closures that can take several arguments in one call, so that no partial
//! application is built. [`super::stubs`] has what happens at run time if the arities differ.
//!
//! ```text
//! let g = f(x)                             case c {
//! case c {                                   True => let r = f(x, y) ...
//!   True => let r = g(y) ...        =>       False => let s = f(x, z) ...
//!   False => let s = g(z) ...              }
//! }
//! ```
//!
//! The first call is put off until the second. That is sound because it is pure, every path goes on
//! to apply its result exactly once, and nothing on the way can fail, loop or act.

use super::stubs::ENTRIES;
use crate::ir::{
    Block, Callee, Effect, End, Label, Lambda, Op, Purity, Statement, Type, Uses, Var,
};
use rustc_hash::FxHashMap;

/// How many statements and blocks to look through for the next argument. More would find few
/// further calls, and a long block of calls would take quadratic time.
const LOOK_AHEAD: usize = 64;

/// Whether closures of this type may take several of their arguments in one call.
///
/// No instantiation changes the answer, because a type variable never stands for a `Lazy`.
pub fn is_curried(ty: Type) -> bool {
    let Some(signature) = ty.signature() else {
        return false;
    };
    let takes_lazy = matches!(signature.params[..], [param] if param.forced().is_some());
    takes_lazy && signature.quantifiers.is_empty() && signature.effect == Effect::Pure
}

/// The parameters of a lambda and of those that it does nothing but return, and the last of these
/// lambdas.
pub fn uncurried(mut lambda: &Lambda) -> (Vec<Var>, &Lambda) {
    let mut params = lambda.params.clone();
    while params.len() < ENTRIES && is_curried(lambda.ty()) && lambda.body.statements.len() == 1 {
        let Some(Op::Lambda(inner)) = lambda.body.tail() else {
            break;
        };
        // A wrapper must exist as an object, so that it can be recognised and taken off.
        if inner.wraps.is_some() || !is_curried(inner.ty()) {
            break;
        }
        params.extend(&inner.params);
        lambda = inner;
    }
    (params, lambda)
}

pub fn count_jumps(body: &Block) -> FxHashMap<Label, u32> {
    let mut jumps = FxHashMap::default();
    body.each_block(&mut |block| {
        if let End::Jump(label, _) = block.end {
            *jumps.entry(label).or_default() += 1;
        }
    });
    jumps
}

/// Whether all the uses of `function` are calls that come next, one on each path through the rest
/// of its block. `jumps` is from [`count_jumps`].
pub fn is_applied_next(
    function: Var,
    uses: &Uses,
    jumps: &FxHashMap<Label, u32>,
    rest: &[Statement],
    end: &End,
) -> bool {
    let mut search = Search {
        function,
        jumps,
        early_jumps: FxHashMap::default(),
        steps_left: LOOK_AHEAD,
    };
    search.applications(rest, end) == Some(uses.of(function))
}

struct Search<'a> {
    function: Var,
    jumps: &'a FxHashMap<Label, u32>,
    /// For each join point on the way, the jumps to it that come before the function is called.
    early_jumps: FxHashMap<Label, u32>,
    steps_left: usize,
}

impl Search<'_> {
    fn step(&mut self) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        Some(())
    }

    /// The number of calls of the function, if each path reaches one by harmless steps.
    fn applications(&mut self, statements: &[Statement], end: &End) -> Option<u32> {
        for statement in statements {
            self.step()?;
            if let Statement::Let(_, Op::Call(Callee::Closure(callee), ..)) = statement
                && callee.as_var() == Some(self.function)
            {
                return Some(1);
            }
            if !is_harmless(statement) {
                return None;
            }
        }
        self.step()?;
        match end {
            End::Case(_) => {
                let mut calls = 0;
                for arm in end.blocks() {
                    calls += self.applications(&arm.statements, &arm.end)?;
                }
                Some(calls)
            }
            End::Join(join) => {
                self.early_jumps.insert(join.label, 0);
                let calls = self.applications(&join.entry.statements, &join.entry.end)?;
                let early_jumps = self.early_jumps.remove(&join.label)?;
                if early_jumps == 0 {
                    return Some(calls);
                }
                // A path that came here after its call, as round a loop, would make a second.
                if early_jumps != self.jumps[&join.label] {
                    return None;
                }
                Some(calls + self.applications(&join.body.statements, &join.body.end)?)
            }
            End::Jump(label, _) => {
                *self.early_jumps.get_mut(label)? += 1;
                Some(0)
            }
            End::Return(_) | End::Fail(_) => None,
        }
    }
}

/// Whether a pure call can be moved past the statement. It writes nothing that a read could see.
fn is_harmless(statement: &Statement) -> bool {
    statement.bindings().all(|(_, op)| match op {
        Op::Prim(prim, _) => prim.purity() != Purity::Acts,
        _ => op.is_inert(),
    })
}
