//! The simplifier: inlining, case of a known constructor, constant folding and common subexpressions, in one walk.
//!
//! Functions are taken callees first, so that what is inlined is already simple. Each is walked until nothing changes,
//! with [`dead_code`] and [`case_of_case`] between the walks.

mod facts;
mod inline;
mod occurrences;
mod walk;

use super::{CASE_OF_CASE, Context, case_of_case, dead_code};
use crate::ir::{Global, Lambda, Program};
pub use inline::Inliner;

const MAX_WALKS: usize = 12;

pub fn run(program: &mut Program, context: &Context) -> bool {
    program.prune();
    let mut inliner = Inliner::counting_calls(program, context);
    for mut group in program.groups() {
        let mut by_size = group.clone();
        by_size.sort_by_cached_key(|global| program.functions[global].lambda.body.size());
        group.sort();
        for global in by_size {
            let mut function = program
                .functions
                .remove(&global)
                .expect("the graph is of this program");
            let limit = inline::PROMISING.max(2 * function.lambda.body.size());
            simplify(global, &mut function.lambda, program, &inliner, context);
            // One that has just swallowed a larger one waits for the next run, or a long chain would be copied at each link.
            if function.lambda.body.is_within(limit) {
                inliner.learn(global, &function, &group);
            }
            program.functions.insert(global, function);
        }
    }
    program.prune();
    true
}

/// Simplifies one function, which need not be in the program.
pub fn simplify(
    global: Global,
    lambda: &mut Lambda,
    program: &Program,
    inliner: &Inliner,
    context: &Context,
) {
    let mut allowance = inliner.allowance(global, lambda);
    for _ in 0..MAX_WALKS {
        let threaded = context.allows(CASE_OF_CASE) && case_of_case::thread(&mut lambda.body);
        let rewritten = walk::walk(
            (global, lambda.effect),
            &mut lambda.body,
            program,
            inliner,
            &mut allowance,
        );
        if !(dead_code::remove(&mut lambda.body) | rewritten | threaded) {
            break;
        }
    }
}
