//! Evaluates early what is sure to be evaluated. A parameter that is sure to be forced is forced by
//! the caller and loses its `Lazy`, and a thunk that is sure to be forced is run where it is made.
//!
//! ```text
//! fun @double(x: Lazy Int) {                  fun @double(x: Int) {
//!   let v = force x;  return #add(v, v)         return #add(x, x)
//! }                                      =>   }
//! @double(delay Int { @f(n) })                @double(@f(n))
//! ```
//!
//! **Why it is sound.** The value would be forced before any effect, on every path that does not
//! fail. So if forcing it fails or loops, the program was going to fail or loop anyway with the
//! same output, and the languages leave open in which of its ways pure code fails.

use super::common::signatures::{Change, Changes};
use crate::ir::{Builder, Global, Op, Prim, Rewriter, Var};
use crate::opt::analyses::demand::Strictness;
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use rustc_hash::FxHashSet;

pub fn run(work: &mut Workspace, _: &mut Context) {
    let (strictness, analysed) = analyse(work);
    let mut changes = Changes::default();
    let mut strict_thunks = Vec::new();
    for global in analysed {
        let lambda = work.lambda(global);
        changes.plan(global, lambda, |param, _| {
            strictness.is_strict(param).then_some(Change::Force)
        });
        let mut thunks = FxHashSet::default();
        lambda.body.each_op(&mut |var, _| {
            if strictness.is_strict(*var) {
                thunks.insert(*var);
            }
        });
        if !thunks.is_empty() {
            strict_thunks.push((global, thunks));
        }
    }
    for (global, thunks) in strict_thunks {
        work.edit(global, |lambda| {
            lambda.body.rewrite(&mut RunAtOnce { thunks });
            true
        });
    }
    changes.apply(work);
}

/// Reads the functions that have changed, and those that call one which turns out to be strict. The
/// others have no strict parameter left from the last run. Gives the ones that it read.
fn analyse<'a>(work: &'a Workspace) -> (Strictness<'a>, Vec<Global>) {
    let mut strictness = Strictness::new(work.program());
    let mut analysed = Vec::new();
    let mut newly_strict = FxHashSet::default();
    for group in work.groups().iter() {
        let has_news = |global: &Global| {
            let mentions = &work.summary(*global).mentions;
            work.has_changed(*global) || mentions.iter().any(|it| newly_strict.contains(it))
        };
        if !group.iter().any(has_news) {
            continue;
        }
        strictness.analyse(group);
        analysed.extend(group);
        for global in group {
            let params = &work.lambda(*global).params;
            if params.iter().any(|param| strictness.is_strict(*param)) {
                newly_strict.insert(*global);
            }
        }
    }
    (strictness, analysed)
}

/// Forces each of the thunks just after it is made. The simplifier then runs its body in place.
struct RunAtOnce {
    thunks: FxHashSet<Var>,
}

impl Rewriter for RunAtOnce {
    fn binding(&mut self, builder: &mut Builder, var: Var, op: Op) {
        if self.thunks.contains(&var) {
            let thunk = builder.define(var.fresh(var.ty), op);
            let value = builder.force(var.origin, thunk);
            builder.define(var, Op::Prim(Prim::Ready, vec![value]));
        } else {
            builder.define(var, op);
        }
    }
}
