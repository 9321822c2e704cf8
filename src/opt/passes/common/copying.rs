//! Drives a pass that redirects calls to new copies of their callees.
//!
//! Each copy is simplified at once and then rewritten in its turn. That is what ties its recursion:
//! the copy's own call of the original comes to look like the call that it was made for, and so is
//! redirected to the copy.

use crate::ir::{Block, Global, Lambda};
use crate::opt::context::Context;
use crate::opt::passes::simplify::{Offers, simplify};
use crate::opt::passes::sink::sink;
use crate::opt::workspace::Workspace;

/// Sinking an allocation into a branch can bring it to the case that takes it apart, which can free
/// another to sink. Twice is enough for a step of a consumer inside a step of a producer.
const SINKINGS: usize = 2;

/// What a pass has at hand while it rewrites one function.
pub struct Site<'a, 'w, 'c> {
    pub work: &'a Workspace<'w>,
    pub context: &'a mut Context<'c>,
    pub function: Global,
    /// The copies that the pass has made for this function.
    pub made: Vec<(Global, Lambda)>,
}

impl Site<'_, '_, '_> {
    /// The code of a function, if the fairness rule lets it be copied. A copy that was made for
    /// this very function is not in the program yet, and is not copied again.
    pub fn copyable(&self, global: Global) -> Option<&Lambda> {
        let lambda = &self.work.program().functions.get(&global)?.lambda;
        self.context.rule.may_copy(lambda).then_some(lambda)
    }

    /// Adds `lambda` as a copy of `original`, if the budget of `asker` has room for it.
    pub fn add_copy(&mut self, asker: Global, original: Global, lambda: Lambda) -> Option<Global> {
        let size = lambda.body.size();
        let copy = self
            .context
            .budgets
            .new_copy(self.work, asker, original, size)?;
        self.made.push((copy, lambda));
        Some(copy)
    }
}

/// Gives `rewrite` the body of each function in `pending`, and of each copy that it makes. It says
/// whether it changed the body.
pub fn redirect_calls(
    work: &mut Workspace,
    context: &mut Context,
    mut pending: Vec<Global>,
    mut rewrite: impl FnMut(&mut Site, &mut Block) -> bool,
) {
    let mut offers = None;
    // The old bodies are the patterns for the copies, so they are replaced only at the end.
    let mut rewritten = Vec::new();
    while let Some(function) = pending.pop() {
        let mut body = work.lambda(function).body.clone();
        let mut site = Site {
            work,
            context,
            function,
            made: Vec::new(),
        };
        if rewrite(&mut site, &mut body) {
            rewritten.push((function, body));
        }
        for (copy, lambda) in site.made {
            let offers = offers.get_or_insert_with(|| Offers::of_simple_program(work, context));
            work.add_copy(copy, lambda);
            tidy(work, context, offers, copy);
            pending.push(copy);
        }
    }
    for (function, body) in rewritten {
        work.set_body(function, body);
    }
}

fn tidy(work: &mut Workspace, context: &mut Context, offers: &Offers, copy: Global) {
    simplify(work, context, offers, copy);
    for _ in 0..SINKINGS {
        let mut moved = false;
        work.edit_body(copy, |body, work| {
            moved = sink(body, work.program());
            moved
        });
        if !moved {
            break;
        }
        simplify(work, context, offers, copy);
    }
}
