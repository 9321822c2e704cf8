//! Finds the functions that build a lazy structure cell by cell, and those that walk one.
//!
//! It goes by the shape of their code, and knows no function or data type by name.

use crate::ir::{Atom, Block, Callee, Effect, End, Global, Lambda, Op, Type, Var, until_stable};
use crate::opt::workspace::Workspace;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Streams {
    pub producers: FxHashSet<Global>,
    /// Each with the position of a parameter that it walks.
    pub consumers: FxHashSet<(Global, usize)>,
}

impl Streams {
    /// Among the functions that `roots` lead to and that `is_candidate` accepts.
    pub fn find(work: &Workspace, roots: &[Global], is_candidate: impl Fn(Global) -> bool) -> Self {
        let mut streams = Self::default();
        for mut group in work.groups_reached_from(roots) {
            let mut reread = FxHashSet::default();
            for global in &group {
                let lambda = work.lambda(*global);
                find_reread(&lambda.body, lambda.result, &mut reread);
            }
            group.retain(|global| is_candidate(*global));
            for global in &group {
                if work.summary(*global).mentions.contains(global) {
                    streams.add_consumer(*global, work.lambda(*global));
                }
            }
            group.retain(|global| !reread.contains(global));
            until_stable(&group, |global| {
                !streams.producers.contains(&global)
                    && streams.produces(work.lambda(global))
                    && streams.producers.insert(global)
            });
        }
        streams
    }

    /// A function walks a parameter if it does nothing with it but take it apart, and nothing with
    /// one of the fields but force it and pass it to itself in the same place.
    fn add_consumer(&mut self, global: Global, lambda: &Lambda) {
        let uses = lambda.body.uses();
        let mut fields = FxHashMap::<Atom, Vec<Var>>::default();
        lambda.body.each_block(&mut |block| {
            if let End::Case(case) = &block.end {
                fields.insert(case.scrutinee, block.end.binders().collect());
            }
        });
        // For each lazy variable, the variables that forcing it defines.
        let mut values = FxHashMap::<Var, Vec<Var>>::default();
        // The arguments of the recursive calls, with their positions.
        let mut passed = FxHashSet::<(usize, Atom)>::default();
        lambda.body.each_op(&mut |var, op| match op {
            Op::Force(Atom::Var(lazy)) => values.entry(*lazy).or_default().push(*var),
            Op::Call(Callee::Global(callee), _, args) if *callee == global => {
                passed.extend(args.iter().copied().enumerate());
            }
            _ => {}
        });

        for (position, param) in lambda.params.iter().enumerate() {
            let is_passed_on = |value: &Var| {
                uses.of(*value) == 1 && passed.contains(&(position, Atom::Var(*value)))
            };
            let is_the_rest = |field: &Var| {
                values.get(field).is_some_and(|values| {
                    values.len() == uses.of(*field) as usize && values.iter().all(is_passed_on)
                })
            };
            if uses.of(*param) == 1
                && let Some(fields) = fields.get(&Atom::Var(*param))
                && fields.iter().any(is_the_rest)
            {
                self.consumers.insert((global, position));
            }
        }
    }

    /// Whether a pure function may return a new cell with a thunk of its own type in it, or end by
    /// calling a function that does.
    fn produces(&self, lambda: &Lambda) -> bool {
        if lambda.effect != Effect::Pure {
            return false;
        }
        let mut rests = FxHashSet::default();
        lambda.body.each_op(&mut |var, op| {
            if matches!(op, Op::Delay(_)) && var.ty.forced() == Some(lambda.result) {
                rests.insert(Atom::Var(*var));
            }
        });
        let mut produces = false;
        lambda.body.each_exit(&mut |exit| {
            produces |= match exit.tail() {
                Some(Op::Construct(_, fields)) => fields.iter().any(|field| rests.contains(field)),
                Some(Op::Call(Callee::Global(callee), ..)) => self.producers.contains(callee),
                _ => false,
            };
        });
        produces
    }
}

/// Finds the functions whose result is read by code that gives another of its type. In
/// `f t = map g (f (left t))` each level of the recursion adds a stage, so fusing with `f` would
/// never come back to where it began.
fn find_reread(body: &Block, result: Type, found: &mut FxHashSet<Global>) {
    for (var, op) in body.bindings() {
        match op {
            Op::Call(Callee::Global(callee), ..) => {
                let is_returned =
                    matches!(body.end, End::Return(value) if value == Atom::Var(*var));
                if var.ty == result && !is_returned {
                    found.insert(*callee);
                }
            }
            Op::Delay(thunk) => find_reread(thunk, var.ty.forced().unwrap_or(result), found),
            Op::Lambda(lambda) => find_reread(&lambda.body, lambda.result, found),
            _ => {}
        }
    }
    for inner in body.end.blocks() {
        find_reread(inner, result, found);
    }
}
