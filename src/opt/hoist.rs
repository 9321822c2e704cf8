//! Moves a costly call out of a function that runs many times, if the call is the same each time. It becomes a thunk
//! beside the function, so `filter (\x -> x > sum xs) xs` sums once, and still not at all if `xs` is empty.
//!
//! Only a scalar is shared in this way. The thunk holds no more than the closure did, and afterwards one word, whereas
//! a shared list would stay alive between its uses.
//!
//! The pass runs on the front end's output, where local recursive functions are still local.

use super::Context;
use crate::ir::*;
use rustc_hash::FxHashSet;

/// A function is searched once for each function around it, so larger ones are left alone.
const LARGE: usize = 1000;

pub fn run(program: &mut Program, _: &Context) -> bool {
    let looping = looping_functions(program);
    let mut changed = false;
    for function in program.functions.values_mut() {
        let repeated = repeated_closures(&function.lambda.body, &looping);
        function.lambda.body.each_block_mut(&mut |block| {
            for mut statement in std::mem::take(&mut block.statements) {
                let group: Vec<Var> = statement.bindings().map(|(var, _)| *var).collect();
                for (var, op) in statement.bindings_mut() {
                    if let Op::Lambda(lambda) = op
                        && repeated.contains(var)
                    {
                        let thunks = hoist(lambda, &group, &looping);
                        changed |= !thunks.is_empty();
                        block.statements.extend(thunks);
                    }
                }
                block.statements.push(statement);
            }
        });
    }
    changed
}

/// The pure functions that are recursive, or that reach one that is.
fn looping_functions(program: &Program) -> FxHashSet<Global> {
    let mut looping = FxHashSet::default();
    for group in program.groups() {
        let mut loops = group.len() > 1;
        let body = &program.functions[&group[0]].lambda.body;
        body.each_global(&mut |callee| loops |= callee == group[0] || looping.contains(&callee));
        body.each_block(&mut |block| {
            loops |= block
                .statements
                .iter()
                .any(|it| matches!(it, Statement::Rec(_)))
        });
        looping.extend(
            group
                .into_iter()
                .filter(|it| loops && program.functions[it].lambda.effect == Effect::Pure),
        );
    }
    looping
}

/// The closures that are called by name, or given to a loop. That leaves out the continuations of a monad, which run
/// once, and in front of which a thunk would keep `arity` from merging calls.
fn repeated_closures(body: &Block, looping: &FxHashSet<Global>) -> FxHashSet<Var> {
    let (mut repeated, mut wrappers) = (FxHashSet::default(), Vec::new());
    body.each_op(&mut |var, op| match op {
        Op::Call(Callee::Closure(closure), ..) => repeated.extend(closure.as_var()),
        Op::Call(Callee::Global(callee), _, args) if looping.contains(callee) => {
            repeated.extend(args.iter().filter_map(|arg| arg.as_var()));
        }
        Op::Prim(Prim::Ready, args) => wrappers.extend(args[0].as_var().map(|value| (*var, value))),
        _ => {}
    });
    wrappers.retain(|(wrapper, _)| repeated.contains(wrapper));
    repeated.extend(wrappers.into_iter().map(|(_, value)| value));
    repeated
}

/// Takes the invariant calls out of a lambda that is bound together with `group`, and gives their thunks.
fn hoist(lambda: &mut Lambda, group: &[Var], looping: &FxHashSet<Global>) -> Vec<Statement> {
    let mut thunks = Vec::new();
    if !lambda.body.is_within(LARGE) || binds_types(lambda) {
        return thunks;
    }
    let mut inside: FxHashSet<Var> = group.iter().chain(&lambda.params).copied().collect();
    lambda.body.each_binder(&mut |var| _ = inside.insert(var));
    let uses = lambda.body.uses();
    lambda.body.each_block_mut(&mut |block| {
        for statement in std::mem::take(&mut block.statements) {
            if let Statement::Let(var, call @ Op::Call(Callee::Global(callee), ..)) = &statement
                && looping.contains(callee)
                && var.ty.is_scalar()
                && let Some(mut statements) =
                    take_arguments(&mut block.statements, call, &inside, &uses)
            {
                let (result, thunk) = (var.fresh(var.ty), var.fresh(var.ty.lazy()));
                statements.push(Statement::Let(result, call.clone()));
                let body = Block {
                    statements,
                    end: End::Return(result.into()),
                };
                thunks.push(Statement::Let(thunk, Op::Delay(Box::new(body))));
                block
                    .statements
                    .push(Statement::Let(*var, Op::Force(thunk.into())));
            } else {
                block.statements.push(statement);
            }
        }
    });
    thunks
}

fn binds_types(lambda: &Lambda) -> bool {
    let mut found = !lambda.type_params.is_empty();
    lambda.body.each_op(&mut |_, op| {
        found |= matches!(op, Op::Lambda(inner) if !inner.type_params.is_empty())
    });
    found
}

/// Removes the statements that make the call's arguments, if they only allocate, serve nothing else, and need nothing
/// else from `inside`.
fn take_arguments(
    before: &mut Vec<Statement>,
    call: &Op,
    inside: &FxHashSet<Var>,
    uses: &Uses,
) -> Option<Vec<Statement>> {
    let local = |op: &Op| {
        op.free_variables()
            .into_iter()
            .filter(|var| inside.contains(var))
    };
    let (mut needed, mut taken): (FxHashSet<Var>, Vec<usize>) = (local(call).collect(), Vec::new());
    for (index, statement) in before.iter().enumerate().rev() {
        if let Statement::Let(var, op) = statement
            && needed.remove(var)
        {
            let allocates = matches!(
                op,
                Op::Delay(_) | Op::Lambda(_) | Op::Construct(..) | Op::Prim(Prim::Ready, _)
            );
            if !allocates || uses.of(*var) > 1 {
                return None;
            }
            needed.extend(local(op));
            taken.push(index);
        }
    }
    let mut statements: Vec<Statement> = needed
        .is_empty()
        .then(|| taken.iter().map(|&it| before.remove(it)).collect())?;
    statements.reverse();
    Some(statements)
}
