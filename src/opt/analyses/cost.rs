//! Finds the work that is worth sharing, and the work that must not be shared.

use crate::ir::{
    Atom, Block, Callee, Effect, End, Global, Inlining, Lambda, Op, Program, Statement,
};
use crate::opt::workspace::Workspace;
use rustc_hash::FxHashSet;

/// The pure functions that are recursive, or that reach something that is, and whose calls may be
/// shared.
pub fn costly_functions(work: &Workspace) -> FxHashSet<Global> {
    let mut costly = FxHashSet::default();
    for group in work.groups().iter() {
        let mentions = &work.summary(group[0]).mentions;
        let is_costly = work.is_recursive(group)
            || mentions.iter().any(|callee| costly.contains(callee))
            || has_local_recursion(&work.lambda(group[0]).body);
        for global in group {
            if is_costly && may_be_shared(work.lambda(*global)) {
                costly.insert(*global);
            }
        }
    }
    costly
}

/// Those of the costly functions that run a loop inside a loop. To share the list that such a
/// function builds saves more than to fuse it with its consumer.
pub fn heavy_functions(work: &Workspace) -> FxHashSet<Global> {
    let (mut looping, mut heavy) = (FxHashSet::default(), FxHashSet::default());
    for group in work.groups().iter() {
        let calls_any = |callees: &FxHashSet<Global>| {
            let mut bodies = group.iter().map(|global| &work.lambda(*global).body);
            bodies.any(|body| holds_costly_call(body, &|callee| callees.contains(&callee)))
        };
        let (is_loop, calls_loop) = (work.is_recursive(group), calls_any(&looping));
        if (is_loop && calls_loop) || calls_any(&heavy) {
            heavy.extend(group);
        }
        if is_loop || calls_loop {
            looping.extend(group);
        }
    }
    heavy.retain(|global| may_be_shared(work.lambda(*global)));
    heavy
}

fn may_be_shared(function: &Lambda) -> bool {
    function.effect == Effect::Pure && function.inlining != Inlining::Never
}

fn has_local_recursion(body: &Block) -> bool {
    let mut found = false;
    body.each_block(&mut |block| {
        let mut statements = block.statements.iter();
        found |= statements.any(|statement| matches!(statement, Statement::Rec(_)));
    });
    found
}

/// Whether running the operation, or forcing the thunk that it makes, may do much work.
pub fn has_costly_call(op: &Op, is_costly: &impl Fn(Global) -> bool) -> bool {
    match op {
        Op::Call(Callee::Global(callee), ..) => is_costly(*callee) && !takes_literal(op),
        Op::Delay(body) => holds_costly_call(body, is_costly),
        _ => false,
    }
}

/// The same for a block. What only makes the message of a failure does not count.
pub fn holds_costly_call(block: &Block, is_costly: &impl Fn(Global) -> bool) -> bool {
    if matches!(block.end, End::Fail(_)) {
        return false;
    }
    let mut branches = block.end.blocks().into_iter();
    (block.bindings()).any(|(_, op)| has_costly_call(op, is_costly))
        || branches.any(|inner| holds_costly_call(inner, is_costly))
}

/// A call that is given a string literal mostly just unpacks that. This is quick, programs have
/// many such calls, and whether two of them are one cannot be seen.
fn takes_literal(call: &Op) -> bool {
    call.atoms().any(|arg| matches!(arg, Atom::String(_)))
}

/// Whether the operation is, or holds, a call that its author has asked never to stand for two.
pub fn must_run_again(program: &Program, op: &Op) -> bool {
    let is_marked = |op: &Op| {
        let Op::Call(Callee::Global(callee), ..) = op else {
            return false;
        };
        // One that is still being made is not in the program.
        program.functions.get(callee).is_some_and(|function| {
            function.lambda.inlining == Inlining::Never
                && !function.is_remembered
                && !takes_literal(op)
        })
    };
    let mut found = is_marked(op);
    if let Some(body) = op.block() {
        body.each_op(&mut |_, inner| found |= is_marked(inner));
    }
    found
}
