//! Copies a function for the lambda that it is given, so that `map f` calls `f` directly and may
//! inline it.
//!
//! ```text
//! let f = fun(x) { #add(x, n) }          fun @copy(n, xs) {
//! @map<Int, Int>(f, xs)           =>       let f = fun(x) { #add(x, n) }
//!                                          ... f(x) ... @copy(n, rest)
//!                                        }
//! ```
//!
//! The copy has the types of the call. It takes what the lambda captures in the lambda's place, and
//! makes the lambda again itself. Wherever it passes the lambda on, that callee is copied too. A
//! thunk is treated likewise if it is a recursive call that the callee forces at most once, as in
//! `xs ++ concat rest`.
//!
//! **Why it is sound.** A lambda that is made again from the same captured values behaves the same,
//! and making it does no work. A thunk that is made again would repeat its work, so it must have no
//! other use, and of all the turns of the callee's recursion only one may force it.

use super::common::call::{Call, variables_in};
use crate::ir::{
    Atom, Block, Global, Lambda, Op, Prim, Renamer, Statement, Type, Var, atoms_of, types_of,
};
use crate::opt::analyses::function_parameters::{Aliases, Role, Roles, roles};
use crate::opt::budget::Budgets;
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

/// Of the function that is copied, and of the lambda. The gain is about one call and one thunk for
/// each use of the lambda, which is little beside more code than this.
const MAX_SIZE: usize = 400;
/// Of a thunk, which is made again at each turn of the copy until the simplifier moves it to its
/// force.
const MAX_THUNK_SIZE: usize = 40;
/// Each captured variable is passed at every turn, where the closure was one pointer.
const MAX_CAPTURED: usize = 20;

pub fn run(work: &mut Workspace, context: &mut Context) {
    let pending = work.affected();
    let roles = roles(work, &pending, |global| {
        work.summary(global).size <= MAX_SIZE && context.rule.may_copy(work.lambda(global))
    });
    let takes_closure: FxHashSet<Var> = roles.iter().map(|(param, _)| *param).collect();

    // The old bodies are the patterns for the copies, so nothing changes until all are made.
    let mut rewritten = Vec::new();
    let mut copies = Vec::new();
    for function in pending {
        let callees = work.summary(function).mentions.iter();
        let mut params = callees.flat_map(|callee| &work.lambda(*callee).params);
        if !params.any(|param| takes_closure.contains(param)) {
            continue;
        }
        let mut body = work.lambda(function).body.clone();
        let closures = closures_in(function, &body);
        let mut specialiser = Specialiser {
            work,
            budgets: &mut context.budgets,
            function,
            roles: &roles,
            aliases: Aliases::new(closures.keys().copied(), &body),
            closures,
            calls: FxHashMap::default(),
            made: Vec::new(),
        };
        specialiser.redirect_calls(&mut body);
        if !specialiser.made.is_empty() {
            copies.extend(specialiser.made);
            rewritten.push((function, body));
        }
    }
    for (copy, lambda) in copies {
        work.add_copy(copy, lambda);
    }
    for (function, body) in rewritten {
        work.set_body(function, body);
    }
}

/// The lambdas and the suitable thunks that a function makes, each after those that it captures.
fn closures_in(function: Global, body: &Block) -> IndexMap<Var, Op> {
    let uses = body.uses();
    let mut closures = IndexMap::new();
    body.each_block(&mut |block| {
        // A thunk counts only if the call is in the same block, and so runs no more often than it
        // is made.
        let mut thunks = FxHashMap::default();
        for statement in &block.statements {
            let Statement::Let(var, op) = statement else {
                continue;
            };
            match op {
                Op::Lambda(lambda) if lambda.body.is_within(MAX_SIZE) => {
                    closures.insert(*var, op.clone());
                }
                Op::Delay(body)
                    if uses.of(*var) == 1 && is_recursive_step(function, *var, body) =>
                {
                    thunks.insert(*var, op);
                }
                Op::Call(_, _, args) => {
                    for arg in args.iter().filter_map(|arg| arg.as_var()) {
                        if let Some(thunk) = thunks.remove(&arg) {
                            closures.insert(arg, thunk.clone());
                        }
                    }
                }
                _ => {}
            }
        }
    });
    closures
}

/// Whether the thunk is small, gives data, and calls the function that makes it.
fn is_recursive_step(function: Global, thunk: Var, body: &Block) -> bool {
    let gives_data = thunk.ty.forced().is_some_and(|ty| ty.signature().is_none());
    if !gives_data || !body.is_within(MAX_THUNK_SIZE) {
        return false;
    }
    let mut recurs = false;
    body.each_global(&mut |callee| recurs |= callee == function);
    recurs
}

/// What decides the code of a copy.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    original: Global,
    types: Vec<Type>,
    /// For each parameter, the closure that it is known to be.
    given: Vec<Option<Var>>,
}

/// Works on one function. Until a copy is finished, it uses that function's own variables for the
/// closures and for what they capture, so that a call inside the copy has the same key as one
/// outside.
struct Specialiser<'a, 'w> {
    work: &'a Workspace<'w>,
    budgets: &'a mut Budgets,
    function: Global,
    roles: &'a Roles,
    closures: IndexMap<Var, Op>,
    aliases: Aliases,
    /// The start of a call of each copy: what it takes in place of the closures. `None` if it was
    /// refused.
    calls: FxHashMap<Key, Option<Call>>,
    made: Vec<(Global, Lambda)>,
}

impl Specialiser<'_, '_> {
    fn redirect_calls(&mut self, body: &mut Block) {
        body.each_op_mut(&mut |_, op| {
            if let Some(call) = Call::of(op)
                && let Some(redirected) = self.redirected(call)
            {
                *op = redirected.into_op();
            }
        });
    }

    fn redirected(&mut self, call: Call) -> Option<Call> {
        let params = &self.work.lambda(call.callee).params;
        let mut given = Vec::new();
        let mut other_args = Vec::new();
        for (arg, param) in call.args.iter().zip(params) {
            let closure = self.known_closure(*arg, *param);
            given.push(closure);
            if closure.is_none() {
                other_args.push(*arg);
            }
        }
        if other_args.len() == params.len() || !call.has_modest_types() {
            return None;
        }
        let key = Key {
            original: call.callee,
            types: call.types,
            given,
        };
        if !self.calls.contains_key(&key) {
            self.make_copy(&key);
        }
        let mut redirected = self.calls[&key].clone()?;
        redirected.args.extend(other_args);
        Some(redirected)
    }

    /// The closure that `arg` is, if it would pay for `param` to know.
    fn known_closure(&self, arg: Atom, param: Var) -> Option<Var> {
        let closure = self.aliases.source(arg)?;
        let role = match self.closures[&closure] {
            Op::Delay(_) => Role::ForcedOnce,
            _ => Role::Called,
        };
        self.roles.contains(&(param, role)).then_some(closure)
    }

    fn make_copy(&mut self, key: &Key) {
        let mut body = self.remaking(&key.given);
        // Inner loops first, so that a nest of any depth is done in one run, before fusion can
        // tangle it.
        self.redirect_calls(&mut body);
        let captured: Vec<Var> = body.free_variables().into_iter().collect();
        let mut types = key.types.clone();
        types.extend(body.free_type_variables().iter().map(|var| var.ty()));
        let type_params = variables_in(&types);

        let size = self.work.summary(key.original).size + body.size();
        let copy = if captured.len() <= MAX_CAPTURED {
            self.budgets
                .new_copy(self.work, self.function, key.original, size)
        } else {
            None
        };
        // This is recorded before the body is made, so that the recursive calls in it find the
        // copy.
        let call = copy.map(|callee| Call {
            callee,
            types: types_of(&type_params),
            args: atoms_of(&captured),
        });
        self.calls.insert(key.clone(), call);
        let Some(copy) = copy else { return };

        let (other_params, mut rest) = self.original_body(key);
        self.aliases.follow(&rest);
        self.redirect_calls(&mut rest);
        body.continue_with(rest);
        let original = self.work.lambda(key.original);
        let result = original
            .result
            .instantiate(&original.type_params, &key.types);
        let params = [captured, other_params].concat();
        let lambda = Lambda::new(type_params, params, result, original.effect, body);
        self.made.push((copy, Renamer::default().lambda(&lambda)));
    }

    /// A block that makes the closures again, each once, in the order of their definitions.
    fn remaking(&self, given: &[Option<Var>]) -> Block {
        let mut vars: Vec<Var> = given.iter().flatten().copied().collect();
        vars.sort_by_key(|var| self.closures.get_index_of(var));
        vars.dedup();
        let mut block = Block::default();
        for var in vars {
            block
                .statements
                .push(Statement::Let(var, self.closures[&var].clone()));
        }
        block
    }

    /// The original's body with the closures in place of their parameters, and the parameters that
    /// are left.
    fn original_body(&self, key: &Key) -> (Vec<Var>, Block) {
        let original = self.work.lambda(key.original);
        let params = Renamer::at(&original.type_params, &key.types).binders(&original.params);
        let mut other_params = Vec::new();
        let mut args = Vec::new();
        let mut body = Block::default();
        for (param, closure) in params.into_iter().zip(&key.given) {
            match *closure {
                None => {
                    other_params.push(param);
                    args.push(param.into());
                }
                Some(closure) if closure.ty == param.ty => args.push(closure.into()),
                // The parameter is lazy, and the closure a lambda.
                Some(closure) => {
                    let ready = Op::Prim(Prim::Ready, vec![closure.into()]);
                    body.statements.push(Statement::Let(param, ready));
                    args.push(param.into());
                }
            }
        }
        body.continue_with(Renamer::apply(original, &key.types, &args));
        (other_params, body)
    }
}
