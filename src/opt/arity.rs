//! Arity raising. Where the closure that a function returns is called at once and never again, a worker takes both
//! sets of arguments. No work is ever repeated. This turns monadic actions and parsers into plain recursive functions.

use super::Context;
use super::derive::{Budget, Call, Merger, merge_calls};
use crate::ir::*;
use rustc_hash::FxHashMap;

pub fn run(program: &mut Program, context: &Context) -> bool {
    let mut raiser = Raiser {
        workers: FxHashMap::default(),
        budget: Budget::of(program),
    };
    merge_calls(program, context, &mut raiser)
}

struct Raiser {
    workers: FxHashMap<Global, Global>,
    budget: Budget,
}

impl Merger for Raiser {
    fn merge(
        &mut self,
        program: &Program,
        (closure, first): (Var, &Call),
        second: &Op,
        made: &mut Vec<(Global, Lambda)>,
    ) -> Option<Call> {
        let Op::Call(Callee::Closure(callee), types, args) = second else {
            return None;
        };
        let function = &program.functions[&first.callee].lambda;
        if *callee != closure.into() || !types.is_empty() || function.result.signature().is_none() {
            return None;
        }
        if !self.workers.contains_key(&first.callee) && self.budget.spend(function.body.size()) {
            let global = Global::new(first.callee.origin);
            self.workers.insert(first.callee, global);
            made.push((global, worker(function, global.origin)));
        }
        Some(Call {
            callee: *self.workers.get(&first.callee)?,
            types: first.types.clone(),
            args: [&first.args[..], args].concat(),
        })
    }
}

/// A function that does what `function` does, and then calls the result.
fn worker(function: &Lambda, origin: Origin) -> Lambda {
    let mut worker = Renamer::default().lambda(function);
    let signature = worker
        .result
        .signature()
        .expect("the function returns a closure");
    let extra: Vec<Var> = signature
        .params
        .iter()
        .map(|ty| Var::new(origin.renamed("argument"), *ty))
        .collect();
    worker.body.each_exit_mut(&mut |exit| {
        if let End::Return(closure) = exit.end {
            let call = Op::Call(Callee::Closure(closure), Vec::new(), atoms_of(&extra));
            exit.continue_with(Block::giving(Var::new(origin, signature.result), call));
        }
    });
    worker.params.extend(extra);
    Lambda {
        result: signature.result,
        effect: signature.effect,
        ..worker
    }
}
