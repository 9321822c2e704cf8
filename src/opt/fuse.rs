//! Fusion by unfolding and folding. Where a function that walks a lazy structure is given the result of one that builds
//! it, a new function runs a step of each. In its body the cell meets the case that reads it, and the recursive calls
//! of the two meet again and become a call of the new function. It knows no function or data type by name.

use super::Context;
use super::derive::{Budget, Call, Copyable, Merger, merge_calls, variables_in};
use crate::ir::layout::Layouts;
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// The largest function that fusion may make.
const MAX_SIZE: usize = 400;

pub fn run(program: &mut Program, context: &Context) -> bool {
    let copyable = Copyable::of(program, &Layouts::new(&program.datas), context);
    let functions = || {
        program.functions.iter().filter(|(global, function)| {
            copyable.contains(**global) && function.lambda.body.is_within(MAX_SIZE)
        })
    };
    let consumers = functions()
        .flat_map(|(global, function)| {
            consumed(*global, &function.lambda).map(|index| (*global, index))
        })
        .collect();
    let mut producers = FxHashSet::default();
    let candidates: FxHashSet<Global> = functions().map(|(global, _)| *global).collect();
    for group in program.groups() {
        let mut reread = FxHashSet::default();
        for lambda in group.iter().map(|global| &program.functions[global].lambda) {
            find_reread(&lambda.body, lambda.result, &mut reread);
        }
        for global in group
            .iter()
            .chain(&group)
            .filter(|global| candidates.contains(global) && !reread.contains(global))
        {
            if produces(&program.functions[global].lambda, &producers) {
                producers.insert(*global);
            }
        }
    }
    let mut fuser = Fuser {
        consumers,
        producers,
        fused: FxHashMap::default(),
        canonical: Vec::new(),
        budget: Budget::of(program),
    };
    merge_calls(program, context, &mut fuser)
}

/// The parameters that a function only examines, and one of whose fields it only forces and passes to itself.
fn consumed(global: Global, lambda: &Lambda) -> impl Iterator<Item = usize> {
    let uses = lambda.body.uses();
    let (mut fields, mut forced, mut passed) =
        (FxHashMap::default(), Vec::new(), FxHashSet::default());
    lambda.body.each_block(&mut |block| {
        if let End::Case(case) = &block.end {
            fields.insert(case.scrutinee, block.end.binders().collect::<Vec<Var>>());
        }
    });
    lambda.body.each_op(&mut |var, op| match op {
        Op::Force(Atom::Var(lazy)) => forced.push((*lazy, *var)),
        Op::Call(Callee::Global(callee), _, args) if *callee == global => {
            passed.extend(args.iter().copied().enumerate())
        }
        _ => {}
    });
    (0..lambda.params.len()).filter(move |index| {
        let recurs_on = |field: &Var| {
            let is_passed = |(lazy, value): &&(Var, Var)| {
                lazy == field && uses.of(*value) == 1 && passed.contains(&(*index, (*value).into()))
            };
            uses.of(*field) > 0
                && forced.iter().filter(is_passed).count() == uses.of(*field) as usize
        };
        let param = lambda.params[*index];
        uses.of(param) == 1
            && fields
                .get(&param.into())
                .is_some_and(|fields| fields.iter().any(recurs_on))
    })
}

/// Whether a pure function may return a new cell with a thunk of its own type in it, or end in a function that does.
fn produces(lambda: &Lambda, producers: &FxHashSet<Global>) -> bool {
    let (mut thunks, mut found) = (FxHashSet::default(), false);
    lambda.body.each_op(&mut |var, op| {
        thunks.extend(
            (matches!(op, Op::Delay(_)) && var.ty.forced() == Some(lambda.result))
                .then_some(Atom::from(*var)),
        )
    });
    lambda.body.each_exit(&mut |exit| {
        found |= match exit.tail() {
            Some(Op::Construct(_, fields)) => fields.iter().any(|field| thunks.contains(field)),
            Some(Op::Call(Callee::Global(callee), ..)) => producers.contains(callee),
            _ => false,
        }
    });
    found && lambda.effect == Effect::Pure
}

/// Finds the functions whose result is read by code that gives another of its type. In `f t = map g (f (left t))` each
/// level of the recursion adds a stage, so fusing with `f` would never come back to where it began.
fn find_reread(body: &Block, result: Type, found: &mut FxHashSet<Global>) {
    for (var, op) in body.statements.iter().flat_map(Statement::bindings) {
        match op {
            Op::Call(Callee::Global(callee), ..)
                if var.ty == result
                    && !matches!(body.end, End::Return(value) if value == (*var).into()) =>
            {
                _ = found.insert(*callee)
            }
            Op::Delay(thunk) => find_reread(thunk, var.ty.forced().unwrap_or(result), found),
            Op::Lambda(lambda) => find_reread(&lambda.body, lambda.result, found),
            _ => {}
        }
    }
    body.end
        .blocks()
        .into_iter()
        .for_each(|inner| find_reread(inner, result, found));
}

/// A consumer, its parameter, a producer, and the type arguments of both.
type Key = (Global, usize, Global, Vec<Type>);

struct Fuser {
    consumers: FxHashSet<(Global, usize)>,
    producers: FxHashSet<Global>,
    fused: FxHashMap<Key, Option<Global>>,
    /// Stand-ins for type variables, so that keys from different functions can be equal.
    canonical: Vec<(usize, TypeVar)>,
    budget: Budget,
}

impl Merger for Fuser {
    fn merge(
        &mut self,
        program: &Program,
        (value, producer): (Var, &Call),
        second: &Op,
        made: &mut Vec<(Global, Lambda)>,
    ) -> Option<Call> {
        let mut consumer =
            Call::of(second).filter(|_| self.producers.contains(&producer.callee))?;
        let index = consumer
            .args
            .iter()
            .position(|arg| *arg == value.into())
            .filter(|index| self.consumers.contains(&(consumer.callee, *index)))?;
        let types = || consumer.types.iter().chain(&producer.types).copied();
        let vars = variables_in(types());
        let stand_ins: Vec<Type> = vars
            .iter()
            .enumerate()
            .map(|(position, var)| self.stand_in(position, *var).ty())
            .collect();
        let key = (
            consumer.callee,
            index,
            producer.callee,
            types()
                .map(|ty| ty.instantiate(&vars, &stand_ins))
                .collect(),
        );
        let callee = (*self.fused.entry(key).or_insert_with(|| {
            let lambda = fuse(program, &consumer, index, producer, &vars)?;
            let global = Global::new(consumer.callee.origin);
            (lambda.body.is_within(MAX_SIZE) && self.budget.spend(lambda.body.size()))
                .then(|| made.push((global, lambda)))?;
            Some(global)
        }))?;
        consumer
            .args
            .splice(index..=index, producer.args.iter().copied());
        Some(Call {
            callee,
            types: types_of(&vars),
            args: consumer.args,
        })
    }
}

impl Fuser {
    fn stand_in(&mut self, position: usize, var: TypeVar) -> TypeVar {
        let found = self
            .canonical
            .iter()
            .find(|(at, found)| *at == position && found.kind == var.kind)
            .map(|(_, found)| *found);
        found.unwrap_or_else(|| {
            self.canonical.push((position, var));
            var
        })
    }
}

/// The producer's body, with the consumer's body where it returns a new value and a call of the consumer elsewhere.
fn fuse(
    program: &Program,
    consumer: &Call,
    index: usize,
    producer: &Call,
    type_params: &[TypeVar],
) -> Option<Lambda> {
    let (outer, inner) = (
        &program.functions[&consumer.callee].lambda,
        &program.functions[&producer.callee].lambda,
    );
    let mut feeds_itself = false;
    inner.body.each_global(&mut |callee| {
        feeds_itself |= callee == consumer.callee && callee != producer.callee
    });
    if feeds_itself {
        return None;
    }
    let params_for = |call: &Call, lambda: &Lambda| {
        Renamer::at(&lambda.type_params, &call.types).binders(&lambda.params)
    };
    let (mut params, inner_params) = (params_for(consumer, outer), params_for(producer, inner));
    let result = outer
        .result
        .instantiate(&outer.type_params, &consumer.types);
    let mut body = Renamer::apply(inner, &producer.types, &atoms_of(&inner_params));
    body.each_exit_mut(&mut |exit| {
        let End::Return(value) = exit.end else { return };
        let mut args = atoms_of(&params);
        args[index] = value;
        exit.continue_with(
            if value.as_var().is_none() || matches!(exit.tail(), Some(Op::Construct(..))) {
                Renamer::apply(outer, &consumer.types, &args)
            } else {
                Block::giving(
                    Var::new(consumer.callee.origin, result),
                    Call {
                        args,
                        ..consumer.clone()
                    }
                    .op(),
                )
            },
        );
    });
    params.splice(index..=index, inner_params);
    Some(Renamer::default().lambda(&Lambda::new(
        type_params.to_vec(),
        params,
        result,
        outer.effect,
        body,
    )))
}
