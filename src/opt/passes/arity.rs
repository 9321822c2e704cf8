//! Arity raising. Where the closure that a function returns is called at once and never again, a
//! worker takes both sets of arguments. This turns monadic actions and parsers into plain
//! functions.
//!
//! ```text
//! fun @f(x) { ...; return c }           fun @worker(x, s) { ...; return c(s) }
//! let action = @f(a)              =>
//! action(state)                         @worker(a, state)
//! ```
//!
//! In the worker the simplifier usually finds `c` to be a lambda, so that no closure is built. If
//! `c` is polymorphic, the worker takes its type arguments too.
//!
//! **Why it is sound.** The worker does exactly what the two calls did. Only a closure with one use
//! is treated so, and the original function stays for other callers, so the work that `f` does
//! before it returns is never repeated.

use super::common::call::Call;
use super::common::copying::Site;
use super::common::merging::{Merger, merge_calls};
use crate::ir::{
    Atom, Block, Callee, End, Global, Lambda, Op, Origin, Renamer, Signature, Var, atoms_of,
    types_of,
};
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use rustc_hash::FxHashMap;

pub fn run(work: &mut Workspace, context: &mut Context) {
    let returns_closure = |callee: &Global| work.lambda(*callee).result.signature().is_some();
    let mut pending = work.affected();
    pending.retain(|global| work.summary(*global).mentions.iter().any(returns_closure));
    merge_calls(work, context, pending, &mut Raiser::default());
}

#[derive(Default)]
struct Raiser {
    workers: FxHashMap<Global, Global>,
}

impl Merger for Raiser {
    fn merge(&mut self, site: &mut Site, result: Var, first: &Call, second: &Op) -> Option<Call> {
        let Op::Call(Callee::Closure(closure), types, args) = second else {
            return None;
        };
        if *closure != Atom::Var(result) {
            return None;
        }
        Some(Call {
            callee: self.worker_of(site, first.callee)?,
            types: [&first.types[..], types].concat(),
            args: [&first.args[..], args].concat(),
        })
    }
}

impl Raiser {
    fn worker_of(&mut self, site: &mut Site, function: Global) -> Option<Global> {
        if let Some(worker) = self.workers.get(&function) {
            return Some(*worker);
        }
        // A copy that was made for this very caller is not in the program yet.
        let definition = site.work.program().functions.get(&function)?;
        let lambda = &definition.lambda;
        // A worker would do again what a remembered function does once.
        if definition.is_remembered || !site.context.rule.may_give_worker(lambda) {
            return None;
        }
        let worker = worker(lambda, lambda.result.signature()?, function.origin);
        // One worker serves every caller, so the function pays for it and not the first of those.
        let worker = site.add_copy(function, function, worker)?;
        self.workers.insert(function, worker);
        Some(worker)
    }
}

/// A function that does what `function` does, and then calls the result.
fn worker(function: &Lambda, returned: &Signature, origin: Origin) -> Lambda {
    let mut renamer = Renamer::default();
    let mut worker = renamer.lambda(function);
    let type_params = returned.fresh_variables();
    let types = types_of(&type_params);
    let (params, result) = returned.open(&types);
    let new_param = |ty| Var::new(origin.renamed("argument"), renamer.ty(ty));
    let extra: Vec<Var> = params.into_iter().map(new_param).collect();
    let result = renamer.ty(result);
    worker.body.each_exit_mut(&mut |exit| {
        if let End::Return(closure) = exit.end {
            let call = Op::Call(Callee::Closure(closure), types.clone(), atoms_of(&extra));
            exit.continue_with(Block::giving(Var::new(origin, result), call));
        }
    });
    worker.type_params.extend(type_params);
    worker.params.extend(extra);
    worker.result = result;
    worker.effect = returned.effect;
    worker
}
