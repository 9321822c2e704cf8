//! Lambda lifting. A local function that is called by name becomes a top-level one, which takes
//! what it captured as parameters, types included.
//!
//! ```text
//! fun @f(n) {                                  fun @go(n, i) { ... @go(n, next) ... }
//!   rec go = fun(i) { ... n ... go(next) }     fun @f(n) {
//!   return go(0)                          =>     return @go(n, 0)
//! }                                            }
//! ```
//!
//! Where it is also used as a value, a closure that calls the new function stays behind.
//!
//! A function hands its parameters on to those that it calls, so long lists of them would multiply.
//! One that captures very much therefore stays a closure, or, if it has to be lifted, takes
//! everything in one tuple.
//!
//! **Why it is sound.** Variables never change and binders are unique, so what a function captured
//! is in scope, with the same value, wherever its name is.

use crate::ir::{
    Arm, Atom, Block, Callee, End, Global, Lambda, Op, Origin, Renamer, Statement, Type, TypeVar,
    Uses, Var, atoms_of, types_of,
};
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use rustc_hash::FxHashMap;

/// The most variables that become parameters of their own. Passing them costs more with each one,
/// and a closure costs one allocation however many there are.
const MAX_CAPTURED: usize = 24;

/// Lifts the recursive and the polymorphic functions, as every `-O` level needs: a strategy can
/// copy only a top-level function, and only such a one can call itself without a closure.
pub fn required(work: &mut Workspace, _: &mut Context) {
    work.prune();
    lift_all(work, Scope::Required);
    work.prune();
}

/// Also lifts those that are only ever called, which saves their closures.
pub fn optional(work: &mut Workspace, _: &mut Context) {
    lift_all(work, Scope::AllThatPay);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    Required,
    AllThatPay,
}

fn lift_all(work: &mut Workspace, scope: Scope) {
    let mut pending = work.changed();
    while let Some(global) = pending.pop() {
        let Some(mut lifter) = Lifter::for_body(&work.lambda(global).body, scope) else {
            continue;
        };
        work.edit(global, |function| {
            lifter.block(&mut function.body);
            !lifter.made.is_empty()
        });
        for (lifted, lambda) in lifter.made {
            work.add(lifted, lambda);
            pending.push(lifted);
        }
    }
}

/// What the functions of a group captured, and so what each call now passes first.
#[derive(Clone)]
struct Environment {
    types: Vec<TypeVar>,
    params: Vec<Var>,
    /// If there are any, `params` is one tuple of these.
    packed: Vec<Var>,
}

impl Environment {
    fn new(types: Vec<TypeVar>, captured: Vec<Var>, is_packed: bool) -> Self {
        if !is_packed {
            return Self {
                types,
                params: captured,
                packed: Vec::new(),
            };
        }
        let tuple = Type::tuple(captured.iter().map(|var| var.ty).collect());
        Self {
            types,
            params: vec![Var::new(Origin::generated("captured"), tuple)],
            packed: captured,
        }
    }

    fn tuple(&self) -> Option<Var> {
        (!self.packed.is_empty()).then(|| self.params[0])
    }
}

/// A function that has been lifted.
struct Lifted {
    global: Global,
    environment: Environment,
}

impl Lifted {
    fn call(&self, types: &[Type], args: &[Atom]) -> Op {
        let types = [&types_of(&self.environment.types), types].concat();
        let args = [&atoms_of(&self.environment.params), args].concat();
        Op::Call(Callee::Global(self.global), types, args)
    }

    /// A closure like `lambda` that only calls the lifted function.
    fn closure(&self, lambda: &Lambda) -> Op {
        let mut renamer = Renamer::default();
        let type_params = renamer.type_binders(&lambda.type_params);
        let params = renamer.binders(&lambda.params);
        let result = renamer.ty(lambda.result);
        let call = self.call(&types_of(&type_params), &atoms_of(&params));
        let body = Block::giving(Var::new(self.global.origin, result), call);
        let closure = Lambda::new(type_params, params, result, lambda.effect, body);
        Op::Lambda(Box::new(closure))
    }
}

/// Works on one top-level function.
struct Lifter {
    scope: Scope,
    uses: Uses,
    /// How many of those are calls.
    calls: FxHashMap<Var, u32>,
    lifted: FxHashMap<Var, Lifted>,
    made: Vec<(Global, Lambda)>,
}

impl Lifter {
    /// Gives nothing if the body has no lambda.
    fn for_body(body: &Block, scope: Scope) -> Option<Self> {
        let mut calls = FxHashMap::default();
        let mut has_lambda = false;
        body.each_op(&mut |_, op| match op {
            Op::Lambda(_) => has_lambda = true,
            Op::Call(Callee::Closure(Atom::Var(callee)), ..) => {
                *calls.entry(*callee).or_default() += 1;
            }
            _ => {}
        });
        has_lambda.then(|| Self {
            scope,
            uses: body.uses(),
            calls,
            lifted: FxHashMap::default(),
            made: Vec::new(),
        })
    }

    fn is_used_as_value(&self, var: Var) -> bool {
        self.uses.of(var) > self.calls.get(&var).copied().unwrap_or(0)
    }

    fn is_wanted(&self, var: Var, op: &Op, is_recursive: bool) -> bool {
        let Op::Lambda(lambda) = op else { return false };
        let is_called = self.calls.contains_key(&var);
        let is_value = self.is_used_as_value(var);
        if is_recursive || !lambda.type_params.is_empty() {
            // One that is never used goes too, so that no strategy takes it for a polymorphic
            // value.
            is_called || !is_value
        } else {
            self.scope == Scope::AllThatPay && is_called && !is_value
        }
    }

    fn block(&mut self, block: &mut Block) {
        for statement in std::mem::take(&mut block.statements) {
            for mut statement in self.lift_if_wanted(statement) {
                for (_, op) in statement.bindings_mut() {
                    self.redirect(op);
                    if let Some(body) = op.block_mut() {
                        self.block(body);
                    }
                }
                block.statements.push(statement);
            }
        }
        for inner in block.end.blocks_mut() {
            self.block(inner);
        }
    }

    /// Turns a call of a local function that has been lifted into a call of the new function.
    fn redirect(&self, op: &mut Op) {
        if let Op::Call(Callee::Closure(Atom::Var(callee)), types, args) = op
            && let Some(lifted) = self.lifted.get(callee)
        {
            *op = lifted.call(types, args);
        }
    }

    /// Gives what takes the statement's place.
    fn lift_if_wanted(&mut self, statement: Statement) -> Vec<Statement> {
        let is_recursive = matches!(statement, Statement::Rec(_));
        if !statement
            .bindings()
            .any(|(var, op)| self.is_wanted(*var, op, is_recursive))
        {
            return vec![statement];
        }
        let (mut lambdas, thunks): (Vec<_>, Vec<_>) = statement
            .into_bindings()
            .into_iter()
            .partition(|(_, op)| matches!(op, Op::Lambda(_)));
        let (types, captured) = self.captures(&mut lambdas);

        // A tuple cannot be built before the thunks of its own group that it would hold.
        let is_packed = captured.len() > MAX_CAPTURED && thunks.is_empty();
        if is_packed && self.scope == Scope::AllThatPay {
            return statements_for(lambdas, is_recursive);
        }
        let environment = Environment::new(types, captured, is_packed);
        let mut left = Vec::new();
        if let Some(tuple) = environment.tuple() {
            left.push((tuple, Op::Construct(0, atoms_of(&environment.packed))));
        }
        left.extend(self.lift_group(lambdas, &environment));
        let has_thunks = !thunks.is_empty();
        left.extend(thunks);
        statements_for(left, has_thunks)
    }

    /// The type variables and the variables that the lambdas need from outside. A call of a
    /// function that was lifted earlier needs what that one captured, so such calls are redirected
    /// first.
    fn captures(&self, lambdas: &mut Vec<(Var, Op)>) -> (Vec<TypeVar>, Vec<Var>) {
        let mut group = Block::default();
        group
            .statements
            .push(Statement::Rec(std::mem::take(lambdas)));
        group.each_op_mut(&mut |_, op| self.redirect(op));
        let types = group.free_type_variables().into_iter().collect();
        let captured = group.free_variables().into_iter().collect();
        *lambdas = group.statements.remove(0).into_bindings();
        (types, captured)
    }

    /// Makes a function of each lambda, and gives closures for those that are used as values.
    fn lift_group(&mut self, lambdas: Vec<(Var, Op)>, environment: &Environment) -> Vec<(Var, Op)> {
        let mut members = Vec::new();
        let mut closures = Vec::new();
        for (var, op) in lambdas {
            let Op::Lambda(lambda) = op else {
                unreachable!("the thunks have been taken out")
            };
            let lifted = Lifted {
                global: Global::new(var.origin),
                environment: environment.clone(),
            };
            if self.is_used_as_value(var) {
                closures.push((var, lifted.closure(&lambda)));
            }
            members.push((lifted.global, *lambda));
            self.lifted.insert(var, lifted);
        }
        for (global, lambda) in members {
            let function = self.closed(lambda, environment, &closures);
            self.made.push((global, function));
        }
        closures
    }

    /// The lambda as a top-level function. It makes its own copies of the group's `closures`.
    fn closed(
        &self,
        mut lambda: Lambda,
        environment: &Environment,
        closures: &[(Var, Op)],
    ) -> Lambda {
        lambda.body.each_op_mut(&mut |_, op| self.redirect(op));
        let free = lambda.body.free_variables();
        let mut needed = closures.to_vec();
        needed.retain(|(var, _)| free.contains(var));
        lambda
            .body
            .statements
            .splice(..0, statements_for(needed, false));
        if let Some(tuple) = environment.tuple() {
            let arm = Arm {
                key: 0,
                fields: environment.packed.clone(),
                body: lambda.body,
            };
            lambda.body = End::case(tuple.into(), vec![arm], None).into();
        }
        lambda
            .type_params
            .splice(..0, environment.types.iter().copied());
        lambda
            .params
            .splice(..0, environment.params.iter().copied());
        // The new parameters are still the variables of the enclosing function.
        Renamer::default().lambda(&lambda)
    }
}

fn statements_for(bindings: Vec<(Var, Op)>, is_recursive: bool) -> Vec<Statement> {
    if is_recursive {
        return vec![Statement::Rec(bindings)];
    }
    let bindings = bindings.into_iter();
    bindings.map(|(var, op)| Statement::Let(var, op)).collect()
}
