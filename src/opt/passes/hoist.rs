//! Moves a costly call out of a closure that runs many times, if the call is the same each time.
//!
//! ```text
//! let test = fun(x) {                   let shared = delay Int { return @sum(xs) }
//!   let total = @sum(xs)         =>     let test = fun(x) {
//!   return #greater(x, total)             let total = force shared
//! }                                       return #greater(x, total)
//! @filter(test, xs)                     }
//! ```
//!
//! The pass runs on the front end's output, where local recursive functions are still local.
//!
//! **Why it is sound.** The call is pure and needs nothing from inside the closure. As a thunk it
//! runs when it first would have, and not at all if `xs` is empty. Only a scalar is shared in this
//! way: the thunk holds no more than the closure did, and afterwards one word, whereas a shared
//! list would stay alive between its uses.

use crate::ir::{Atom, Block, Callee, Global, Lambda, Op, Prim, Statement, Uses, Var};
use crate::opt::analyses::cost::costly_functions;
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use rustc_hash::FxHashSet;

/// A closure is searched once for each closure around it, so a larger one would make the time
/// quadratic.
const MAX_SIZE: usize = 1000;

pub fn run(work: &mut Workspace, _: &mut Context) {
    let costly = costly_functions(work);
    for global in work.changed() {
        work.edit(global, |function| {
            let repeated = repeated_closures(&function.body, &costly);
            let mut changed = false;
            function.body.each_block_mut(&mut |block| {
                changed |= hoist_in_block(block, &repeated, &costly);
            });
            changed
        });
    }
}

/// The closures that are called by name, or given to a loop. That leaves out the continuations of a
/// monad, which run once, and in front of which a thunk would keep `arity` from merging calls.
fn repeated_closures(body: &Block, costly: &FxHashSet<Global>) -> FxHashSet<Var> {
    let mut repeated = FxHashSet::default();
    let mut made_lazy = Vec::new();
    body.each_op(&mut |var, op| match op {
        Op::Call(Callee::Closure(Atom::Var(closure)), ..) => {
            repeated.insert(*closure);
        }
        Op::Call(Callee::Global(callee), _, args) if costly.contains(callee) => {
            repeated.extend(args.iter().filter_map(|arg| arg.as_var()));
        }
        Op::Prim(Prim::Ready, args) => made_lazy.push((*var, args[0])),
        _ => {}
    });
    for (lazy, value) in made_lazy {
        if let Atom::Var(value) = value
            && repeated.contains(&lazy)
        {
            repeated.insert(value);
        }
    }
    repeated
}

/// Puts the thunks for each repeated closure of the block in front of it.
fn hoist_in_block(
    block: &mut Block,
    repeated: &FxHashSet<Var>,
    costly: &FxHashSet<Global>,
) -> bool {
    let count = block.statements.len();
    for mut statement in std::mem::take(&mut block.statements) {
        let group: Vec<Var> = statement.bindings().map(|(var, _)| *var).collect();
        for (var, op) in statement.bindings_mut() {
            if let Op::Lambda(lambda) = op
                && repeated.contains(var)
            {
                block.statements.extend(hoist(lambda, &group, costly));
            }
        }
        block.statements.push(statement);
    }
    block.statements.len() > count
}

/// Takes the invariant calls out of a lambda that is bound together with `group`, and gives their
/// thunks.
fn hoist(lambda: &mut Lambda, group: &[Var], costly: &FxHashSet<Global>) -> Vec<Statement> {
    let mut thunks = Vec::new();
    if !lambda.body.is_within(MAX_SIZE) || binds_types(lambda) {
        return thunks;
    }
    let mut inside = lambda.body.binders();
    inside.extend(group.iter().chain(&lambda.params));
    let uses = lambda.body.uses();
    lambda.body.each_block_mut(&mut |block| {
        for statement in std::mem::take(&mut block.statements) {
            if let Statement::Let(var, call @ Op::Call(Callee::Global(callee), ..)) = &statement
                && costly.contains(callee)
                && var.ty.is_scalar()
                && let Some(arguments) = take_arguments(&mut block.statements, call, &inside, &uses)
            {
                let mut body = Block::giving(var.fresh(var.ty), call.clone());
                body.statements.splice(..0, arguments);
                let thunk = var.fresh(var.ty.lazy());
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

/// A call inside such a lambda may mention a type that is not in scope outside it.
fn binds_types(lambda: &Lambda) -> bool {
    let mut found = !lambda.type_params.is_empty();
    lambda.body.each_op(&mut |_, op| {
        found |= matches!(op, Op::Lambda(inner) if !inner.type_params.is_empty());
    });
    found
}

/// Removes the statements that make the call's arguments, if they only allocate, serve nothing
/// else, and need nothing else from `inside`.
fn take_arguments(
    before: &mut Vec<Statement>,
    call: &Op,
    inside: &FxHashSet<Var>,
    uses: &Uses,
) -> Option<Vec<Statement>> {
    let local_operands = |op: &Op| {
        let free = op.free_variables().into_iter();
        free.filter(|var| inside.contains(var))
    };
    let mut needed: FxHashSet<Var> = local_operands(call).collect();
    // Last first, so that removing one does not move the next.
    let mut positions = Vec::new();
    for (position, statement) in before.iter().enumerate().rev() {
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
            needed.extend(local_operands(op));
            positions.push(position);
        }
    }
    if !needed.is_empty() {
        return None;
    }
    let mut taken = Vec::new();
    for position in positions {
        taken.push(before.remove(position));
    }
    taken.reverse();
    Some(taken)
}
