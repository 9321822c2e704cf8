//! What the passes that make new functions out of old ones share.

use super::simplify::{Inliner, simplify};
use super::{Context, Phase, sink};
use crate::ir::layout::Layouts;
use crate::ir::*;
use rustc_hash::FxHashSet;

/// A function larger than this is data, and runs once.
const LARGE: usize = 8000;

/// The functions that may be copied at a type without changing how the strategy represents anything.
pub struct Copyable(FxHashSet<Global>);

impl Copyable {
    pub fn of(program: &Program, layouts: &Layouts, context: &Context) -> Self {
        let needs = (context.phase == Phase::Represented).then(|| Needs::of(program, layouts));
        let is_copyable = |(global, function): &(&Global, &Function)| {
            function.lambda.type_params.is_empty()
                || needs
                    .as_ref()
                    .is_some_and(|needs| needs.passed_to(**global).next().is_none())
        };
        Self(
            program
                .functions
                .iter()
                .filter(is_copyable)
                .map(|(global, _)| *global)
                .collect(),
        )
    }

    pub fn contains(&self, global: Global) -> bool {
        self.0.contains(&global)
    }
}

/// How many IR nodes one pass may add.
pub struct Budget(usize);

impl Budget {
    pub fn of(program: &Program) -> Self {
        Self((2000 + program.size() / 2).min(10_000))
    }

    pub fn spend(&mut self, size: usize) -> bool {
        self.0.checked_sub(size).map(|left| self.0 = left).is_some()
    }
}

/// A call of a top-level function.
#[derive(Clone)]
pub struct Call {
    pub callee: Global,
    pub types: Vec<Type>,
    pub args: Vec<Atom>,
}

impl Call {
    pub fn of(op: &Op) -> Option<Self> {
        let Op::Call(Callee::Global(callee), types, args) = op else {
            return None;
        };
        Some(Self {
            callee: *callee,
            types: types.clone(),
            args: args.clone(),
        })
    }

    pub fn op(self) -> Op {
        Op::Call(Callee::Global(self.callee), self.types, self.args)
    }
}

/// A way to merge a pure call with the one call that uses its result.
pub trait Merger {
    /// One call for both. Any function that it needs goes in `made`, where it must also be found the next time.
    fn merge(
        &mut self,
        program: &Program,
        first: (Var, &Call),
        second: &Op,
        made: &mut Vec<(Global, Lambda)>,
    ) -> Option<Call>;
}

/// Merges calls throughout the program.
pub fn merge_calls(program: &mut Program, context: &Context, merger: &mut impl Merger) -> bool {
    derive(program, context, &mut |program, _, body, made| {
        let (uses, mut merged) = (body.uses(), false);
        body.each_block_mut(&mut |block| merged |= merge_in(block, &uses, program, merger, made));
        merged
    })
}

/// Gives `rewrite` the body of each function, and of each that it makes once that is simplified, which ties its
/// recursion. `rewrite` says whether it changed the body.
pub fn derive(
    program: &mut Program,
    context: &Context,
    rewrite: &mut impl FnMut(&Program, Global, &mut Block, &mut Vec<(Global, Lambda)>) -> bool,
) -> bool {
    let mut inliner = None;
    let mut pending: Vec<Global> = program
        .functions
        .iter()
        .filter(|(_, function)| function.lambda.body.is_within(LARGE))
        .map(|(global, _)| *global)
        .collect();
    // The old functions are the patterns for the new ones, so they change only at the end.
    let mut rewritten = Vec::new();
    while let Some(global) = pending.pop() {
        let (mut body, mut made) = (program.functions[&global].lambda.body.clone(), Vec::new());
        if rewrite(program, global, &mut body, &mut made) {
            rewritten.push((global, body));
        }
        for (global, mut lambda) in made {
            let inliner = inliner.get_or_insert_with(|| Inliner::for_program(program, context));
            simplify(global, &mut lambda, program, inliner, context);
            for _ in 0..2 {
                if sink::sink(&mut lambda.body, &program.datas, program.uniform) {
                    simplify(global, &mut lambda, program, inliner, context);
                }
            }
            program.functions.insert(global, lambda.into());
            pending.push(global);
        }
    }
    let changed = !rewritten.is_empty();
    rewritten.into_iter().for_each(|(global, body)| {
        _ = program
            .functions
            .entry(global)
            .and_modify(|function| function.lambda.body = body)
    });
    changed
}

fn merge_in(
    block: &mut Block,
    uses: &Uses,
    program: &Program,
    merger: &mut impl Merger,
    made: &mut Vec<(Global, Lambda)>,
) -> bool {
    // The pure calls since the last effect whose results are used once.
    let mut waiting = rustc_hash::FxHashMap::<Var, Call>::default();
    let mut gone = FxHashSet::default();
    for statement in &mut block.statements {
        let Statement::Let(var, op) = statement else {
            continue;
        };
        let has_effect = program.has_effect(op);
        let operands: Vec<(Var, Call)> = op
            .atoms()
            .filter_map(|atom| waiting.remove_entry(&atom.as_var()?))
            .collect();
        if let Some((first, call)) = operands.iter().find_map(|(first, call)| {
            Some((*first, merger.merge(program, (*first, call), op, made)?))
        }) {
            gone.insert(first);
            *op = call.op();
        } else if !has_effect && uses.of(*var) == 1 {
            waiting.extend(Call::of(op).map(|call| (*var, call)));
        }
        if has_effect {
            waiting.clear();
        }
    }
    block
        .statements
        .retain(|statement| !matches!(statement, Statement::Let(var, _) if gone.contains(var)));
    !gone.is_empty()
}

/// The variables that the types mention, in order.
pub fn variables_in(types: impl IntoIterator<Item = Type>) -> Vec<TypeVar> {
    let mut found = OrderedSet::default();
    types
        .into_iter()
        .for_each(|ty| ty.each_variable(&mut |var| _ = found.insert(var)));
    found.into_iter().collect()
}
