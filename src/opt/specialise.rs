//! Copies a function for the lambda that it is given, so that `map f` calls `f` directly and may inline it.
//!
//! The copy takes what the lambda captures in its place, and makes the lambda again itself. Wherever it passes the lambda
//! on, the callee is copied too. A thunk is treated likewise if it is a recursive call that the callee forces at most
//! once, as in `xs ++ concat rest`.

use super::Context;
use super::derive::{Budget, Call, Copyable, variables_in};
use crate::ir::layout::Layouts;
use crate::ir::*;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// Of the function that is copied.
const MAX_SIZE: usize = 400;
const MAX_CAPTURED: usize = 20;

pub fn run(program: &mut Program, context: &Context) -> bool {
    let copyable = Copyable::of(program, &Layouts::new(&program.datas), context);
    let useful = useful_parameters(program, &copyable);
    let (mut budget, mut made) = (Budget::of(program), Vec::new());
    for (global, function) in program.functions.iter().filter(|_| !useful.is_empty()) {
        let (closures, known) = closures_in(*global, &function.lambda.body);
        if !closures.is_empty() {
            let copies = FxHashMap::default();
            let mut specialiser = Specialiser {
                program,
                useful: &useful,
                closures,
                known,
                copies,
                budget: &mut budget,
                made: &mut made,
            };
            let mut function = function.clone();
            specialiser.body(&mut function.lambda.body);
            if specialiser.copies.values().any(Option::is_some) {
                made.push((*global, function));
            }
        }
    }
    let changed = !made.is_empty();
    program.functions.extend(made);
    changed
}

/// Extends a map from variables through `force` and `ready`.
fn add_aliases(body: &Block, known: &mut FxHashMap<Var, Var>) {
    body.each_op(&mut |var, op| {
        if let Op::Force(_) | Op::Prim(Prim::Ready, _) = op
            && var.ty.forced().unwrap_or(var.ty).signature().is_some()
            && let Some(source) = op
                .atoms()
                .next()
                .and_then(|atom| known.get(&atom.as_var()?))
        {
            known.insert(*var, *source);
        }
    });
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    /// The parameter is called, here or further on.
    Called,
    /// It is lazy, and forced at most once.
    ForcedOnce,
}

/// The parameters that recursion passes on unchanged, and that it would pay to know.
fn useful_parameters(program: &Program, copyable: &Copyable) -> FxHashSet<(Var, Role)> {
    let mut useful = FxHashSet::default();
    for group in program.groups() {
        for global in group
            .iter()
            .chain(&group)
            .filter(|global| copyable.contains(**global))
        {
            let lambda = &program.functions[global].lambda;
            if !lambda.body.is_within(MAX_SIZE) {
                continue;
            }
            let mut source: FxHashMap<Var, Var> =
                lambda.params.iter().map(|param| (*param, *param)).collect();
            add_aliases(&lambda.body, &mut source);
            let source = |atom: &Atom| source.get(&atom.as_var()?).copied();
            let (mut called, mut changing, mut is_recursive) =
                (FxHashSet::default(), FxHashSet::default(), false);
            lambda.body.each_op(&mut |_, op| match op {
                Op::Call(Callee::Closure(closure), ..) => called.extend(source(closure)),
                Op::Call(Callee::Global(callee), types, args) => {
                    is_recursive |= callee == global;
                    // Recursion at other types would need a new copy at each turn.
                    let moves_on = callee == global && *types != types_of(&lambda.type_params);
                    for (arg, param) in args.iter().zip(&program.functions[callee].lambda.params) {
                        changing.extend(
                            (moves_on || callee == global && source(arg) != Some(*param))
                                .then_some(*param),
                        );
                        called.extend(
                            source(arg).filter(|_| useful.contains(&(*param, Role::Called))),
                        );
                    }
                }
                _ => {}
            });
            for param in lambda
                .params
                .iter()
                .filter(|param| !changing.contains(*param))
            {
                useful.extend(called.contains(param).then_some((*param, Role::Called)));
                let is_linear = is_recursive
                    && param.ty.forced().is_some()
                    && most_uses(&lambda.body, *param, *global) <= 1;
                useful.extend(is_linear.then_some((*param, Role::ForcedOnce)));
            }
        }
    }
    useful
}

/// A bound on how often one run forces `lazy` or passes it to `function`. Any other use counts as several.
fn most_uses(block: &Block, lazy: Var, function: Global) -> usize {
    let mentions =
        |atoms: &mut dyn Iterator<Item = &Atom>| atoms.filter(|atom| **atom == lazy.into()).count();
    let in_op = |op: &Op| match op {
        Op::Force(_) => mentions(&mut op.atoms()),
        Op::Call(callee, ..) if *callee == Callee::Global(function) => mentions(&mut op.atoms()),
        Op::Delay(body) => most_uses(body, lazy, function),
        _ => {
            2 * (mentions(&mut op.atoms())
                + op.block().map_or(0, |body| most_uses(body, lazy, function)))
        }
    };
    let inner = block
        .end
        .blocks()
        .into_iter()
        .map(|inner| most_uses(inner, lazy, function));
    let after = match &block.end {
        End::Case(_) => inner.max().unwrap_or(0),
        End::Join(join) => inner.sum::<usize>() * (1 + usize::from(join.is_loop)),
        end => 2 * mentions(&mut end.atoms().iter()),
    };
    (after
        + block
            .statements
            .iter()
            .flat_map(Statement::bindings)
            .map(|(_, op)| in_op(op))
            .sum::<usize>())
    .min(2)
}

/// The lambdas and suitable thunks that a function makes, each after those that it captures, and the variables that stand for each.
fn closures_in(function: Global, body: &Block) -> (IndexMap<Var, Op>, FxHashMap<Var, Var>) {
    let (mut closures, uses) = (IndexMap::new(), body.uses());
    body.each_block(&mut |block| {
        let mut thunks = FxHashMap::default();
        for statement in &block.statements {
            let Statement::Let(var, op) = statement else {
                continue;
            };
            match op {
                Op::Lambda(lambda) if lambda.wraps.is_none() && lambda.body.is_within(MAX_SIZE) => {
                    _ = closures.insert(*var, op.clone())
                }
                Op::Delay(body)
                    if uses.of(*var) == 1
                        && body.is_within(MAX_SIZE / 10)
                        && var.ty.forced().is_some_and(|ty| ty.signature().is_none()) =>
                {
                    let mut recurs = false;
                    body.each_global(&mut |callee| recurs |= callee == function);
                    thunks.extend(recurs.then_some((*var, op)));
                }
                Op::Call(_, _, args) => closures.extend(
                    args.iter()
                        .filter_map(|arg| thunks.remove_entry(&arg.as_var()?))
                        .map(|(var, op)| (var, op.clone())),
                ),
                _ => {}
            }
        }
    });
    let mut known = closures.keys().map(|var| (*var, *var)).collect();
    add_aliases(body, &mut known);
    (closures, known)
}

/// A function, its type arguments, and for each parameter the closure that it is known to be.
type Key = (Global, Vec<Type>, Vec<Option<Var>>);

/// Works on one function. Until a copy is finished, it uses that function's variables for the closures and their parts.
struct Specialiser<'a> {
    program: &'a Program,
    useful: &'a FxHashSet<(Var, Role)>,
    closures: IndexMap<Var, Op>,
    known: FxHashMap<Var, Var>,
    /// Each with what it takes in place of the closures.
    copies: FxHashMap<Key, Option<Call>>,
    budget: &'a mut Budget,
    made: &'a mut Vec<(Global, Function)>,
}

impl Specialiser<'_> {
    fn body(&mut self, body: &mut Block) {
        body.each_op_mut(&mut |_, op| {
            let Some(call) = Call::of(op) else { return };
            let params = &self.program.functions[&call.callee].lambda.params;
            let closure = |(arg, param): (&Atom, &Var)| {
                let closure = *self.known.get(&arg.as_var()?)?;
                let role = if matches!(self.closures[&closure], Op::Delay(_)) {
                    Role::ForcedOnce
                } else {
                    Role::Called
                };
                self.useful.contains(&(*param, role)).then_some(closure)
            };
            let given: Vec<Option<Var>> = call.args.iter().zip(params).map(closure).collect();
            if given.iter().any(Option::is_some)
                && let Some(mut copy) = self.copy((call.callee, call.types, given.clone()))
            {
                copy.args.extend(
                    call.args
                        .iter()
                        .zip(given)
                        .filter(|(_, closure)| closure.is_none())
                        .map(|(arg, _)| *arg),
                );
                *op = copy.op();
            }
        });
    }

    fn copy(&mut self, key: Key) -> Option<Call> {
        if let Some(found) = self.copies.get(&key) {
            return found.clone();
        }
        let (original, types, given) = key.clone();
        let lambda = &self.program.functions[&original].lambda;
        let positions: BTreeSet<usize> = given
            .iter()
            .flatten()
            .filter_map(|var| self.closures.get_index_of(var))
            .collect();
        let closures = positions
            .into_iter()
            .filter_map(|position| self.closures.get_index(position));
        let statements = closures
            .map(|(var, op)| Statement::Let(*var, op.clone()))
            .collect();
        let mut body = Block {
            statements,
            ..Block::default()
        };
        // Inner loops first, so that a nest of any depth is done in one pass, before fusion can tangle it.
        self.body(&mut body);
        let captured: Vec<Var> = body.free_variables().into_iter().collect();
        let type_params = variables_in(
            types
                .iter()
                .copied()
                .chain(body.free_type_variables().iter().map(|var| var.ty())),
        );
        let is_worthwhile = captured.len() <= MAX_CAPTURED
            && types.iter().all(|ty| ty.size() < 200)
            && self.budget.spend(lambda.body.size() + body.size());
        let call = is_worthwhile.then(|| Call {
            callee: Global::new(original.origin),
            types: types_of(&type_params),
            args: atoms_of(&captured),
        });
        self.copies.insert(key, call.clone());
        let global = call.as_ref()?.callee;

        let (mut params, mut start) = (captured, Block::default());
        let argument = |(param, closure): (Var, Option<Var>)| match closure {
            Some(closure) if closure.ty == param.ty => closure.into(),
            Some(closure) => {
                start.statements.push(Statement::Let(
                    param,
                    Op::Prim(Prim::Ready, vec![closure.into()]),
                ));
                param.into()
            }
            None => {
                params.push(param);
                param.into()
            }
        };
        let args: Vec<Atom> = Renamer::at(&lambda.type_params, &types)
            .binders(&lambda.params)
            .into_iter()
            .zip(given)
            .map(argument)
            .collect();
        start.continue_with(Renamer::apply(lambda, &types, &args));
        add_aliases(&start, &mut self.known);
        self.body(&mut start);
        body.continue_with(start);
        let result = lambda.result.instantiate(&lambda.type_params, &types);
        self.made.push((
            global,
            Renamer::default()
                .lambda(&Lambda::new(
                    type_params,
                    params,
                    result,
                    lambda.effect,
                    body,
                ))
                .into(),
        ));
        call
    }
}
