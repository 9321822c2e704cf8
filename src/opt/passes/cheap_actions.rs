//! Makes a closure afresh where it is called, if making it costs next to nothing. The two calls
//! then stand together, and [arity](super::arity) can merge them.
//!
//! ```text
//! let next = delay { @count(n - 1) }
//! return fun(s) {                            return fun(s) {
//!   let action = force next          =>        let action = @count(n - 1)
//!   return action(s)                           return action(s)
//! }                                          }
//! ```
//!
//! This is the shape of every loop in a monad of functions. Without the pass, the loop becomes a
//! chain of closures unless the optimiser can see that each is called only once. Only a function's
//! calls of itself are treated so. Any other closure, such as a parser, is better built once.
//!
//! **Why it is sound.** The call is pure, and still runs when the thunk would have. It may now run
//! more than once, but it only builds closures, so a bounded amount of work is repeated. Any thunk
//! that it builds is of the same cheap sort, or that would be repeated too.

use crate::ir::{
    Atom, Block, Builder, Callee, Effect, End, Global, Inlining, Op, Renamer, Rewriter, Statement,
    Var, until_stable,
};
use crate::opt::analyses::cheap::is_quick;
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use rustc_hash::{FxHashMap, FxHashSet};

/// Of a thunk, which is copied to each place where its closure is called.
const MAX_THUNK_SIZE: usize = 8;

pub fn run(work: &mut Workspace, _: &mut Context) {
    let pending = work.affected();
    let builders = closure_builders(work, &pending);
    for global in pending {
        if !builders.contains(&global) || !work.summary(global).mentions.contains(&global) {
            continue;
        }
        work.edit(global, |lambda| {
            let mut remaker = Remaker::new(global, &lambda.body, &builders);
            if !remaker.thunks.is_empty() {
                lambda.body.rewrite(&mut remaker);
            }
            remaker.changed
        });
    }
}

/// The functions that do no more than choose a closure and build it.
fn closure_builders(work: &Workspace, roots: &[Global]) -> FxHashSet<Global> {
    let mut builders = FxHashSet::default();
    for group in work.groups_reached_from(roots) {
        // Each member counts as one until it is shown not to be.
        for global in &group {
            let lambda = work.lambda(*global);
            let gives_closure = lambda.result.signature().is_some();
            if gives_closure && lambda.effect == Effect::Pure && lambda.inlining != Inlining::Never
            {
                builders.insert(*global);
            }
        }
        until_stable(&group, |global| {
            builders.contains(&global)
                && !only_builds(&work.lambda(global).body, &builders, &group)
                && builders.remove(&global)
        });
    }
    builders
}

/// A call of one of the `recursive` functions would be a loop. Inside a thunk it is none, since it
/// waits until a closure is called.
fn only_builds(block: &Block, builders: &FxHashSet<Global>, recursive: &[Global]) -> bool {
    if let End::Fail(_) = block.end {
        return true;
    }
    let is_cheap = |statement: &Statement| match statement {
        Statement::Rec(_) => false,
        Statement::Let(_, op) => match op {
            // A thunk from outside runs only once, however often it is forced.
            Op::Construct(..) | Op::Lambda(_) | Op::Force(_) => true,
            Op::Prim(prim, args) => op.is_inert() && is_quick(*prim, args),
            Op::Delay(body) => only_builds(body, builders, &[]) && !forces_own_thunk(block),
            Op::Call(Callee::Global(callee), ..) => {
                builders.contains(callee) && !recursive.contains(callee)
            }
            Op::Call(Callee::Closure(_), ..) => false,
        },
    };
    let is_loop = matches!(&block.end, End::Join(join) if join.is_loop);
    let mut branches = block.end.blocks().into_iter();
    !is_loop
        && block.statements.iter().all(is_cheap)
        && branches.all(|inner| only_builds(inner, builders, recursive))
}

/// Whether the block may run one of its own thunks before any closure is called.
fn forces_own_thunk(block: &Block) -> bool {
    fn mentions_early(block: &Block, thunks: &[Atom]) -> bool {
        let runs = |op: &Op| match op {
            Op::Force(_) | Op::Call(..) => op.atoms().any(|atom| thunks.contains(atom)),
            _ => false,
        };
        let mut branches = block.end.blocks().into_iter();
        block.bindings().any(|(_, op)| runs(op))
            || branches.any(|inner| mentions_early(inner, thunks))
    }
    let mut thunks = Vec::new();
    for (var, op) in block.bindings() {
        if let Op::Delay(_) = op {
            thunks.push(Atom::Var(*var));
        }
    }
    mentions_early(block, &thunks)
}

/// Works on one function.
struct Remaker {
    /// The body of each thunk that is worth running again.
    thunks: FxHashMap<Var, Block>,
    /// The closures whose one use is to be called.
    called: FxHashSet<Var>,
    changed: bool,
}

impl Remaker {
    fn new(function: Global, body: &Block, builders: &FxHashSet<Global>) -> Self {
        let uses = body.uses();
        let mut thunks = FxHashMap::default();
        let mut called = FxHashSet::default();
        body.each_block(&mut |block| {
            for statement in &block.statements {
                match statement {
                    Statement::Let(var, Op::Delay(thunk))
                        if is_next_turn(thunk, function, builders) =>
                    {
                        thunks.insert(*var, (**thunk).clone());
                    }
                    Statement::Let(_, Op::Call(Callee::Closure(Atom::Var(closure)), ..))
                        if uses.of(*closure) == 1 =>
                    {
                        called.insert(*closure);
                    }
                    _ => {}
                }
            }
        });
        Self {
            thunks,
            called,
            changed: false,
        }
    }
}

fn is_next_turn(thunk: &Block, function: Global, builders: &FxHashSet<Global>) -> bool {
    matches!(thunk.tail(), Some(Op::Call(Callee::Global(callee), ..)) if *callee == function)
        && thunk.is_within(MAX_THUNK_SIZE)
        && only_builds(thunk, builders, &[])
}

impl Rewriter for Remaker {
    fn binding(&mut self, builder: &mut Builder, var: Var, op: Op) {
        if let Op::Force(Atom::Var(thunk)) = op
            && self.called.contains(&var)
            && let Some(body) = self.thunks.get(&thunk)
        {
            builder.nest(var, Renamer::default().block(body));
            self.changed = true;
        } else {
            builder.define(var, op);
        }
    }
}
