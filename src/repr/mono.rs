//! `mono`: one copy of a function for each instantiation. No type variable is left, so every value has its natural
//! layout, and each instantiation of a data type has a layout of its own.
//!
//! It refuses a program whose copies would be infinitely many or too large, or that passes a polymorphic function.

use super::instances::expand;
use super::{Refusal, STRATEGIES, Strategy};
use crate::ir::*;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub const STRATEGY: Strategy = Strategy {
    admits,
    ..Strategy::new(
        "mono",
        "one copy for each instantiation; natural values",
        |program, _| {
            let copy = |lambda: &Lambda, types: &Vec<Type>| {
                Renamer::at(&lambda.type_params, types).lambda(&Lambda {
                    type_params: Vec::new(),
                    ..lambda.clone()
                })
            };
            expand(program, |_, _, types| std::mem::take(types), copy).len()
        },
    )
};

/// The most IR nodes that the copies may have, besides the first of each function.
const MAX_EXPANSION: usize = 200_000;

/// A call of a polymorphic function.
struct Instantiation<'a> {
    place: Origin,
    callee: Global,
    types: &'a [Type],
}

type Calls<'a> = FxHashMap<Global, Vec<Instantiation<'a>>>;

fn admits(program: &Program) -> Result<(), Refusal> {
    let calls: Calls = program
        .functions
        .iter()
        .map(|(global, function)| (*global, instantiations(&function.lambda.body)))
        .collect();
    check_closures(program)?;
    check_cycles(program, &calls)?;
    check_size(program, &calls)
}

fn instantiations(body: &Block) -> Vec<Instantiation<'_>> {
    let (mut found, mut pending) = (Vec::new(), vec![body]);
    while let Some(block) = pending.pop() {
        for (var, op) in block.statements.iter().flat_map(Statement::bindings) {
            match op {
                Op::Call(Callee::Global(callee), types, _) if !types.is_empty() => {
                    found.push(Instantiation {
                        place: var.origin,
                        callee: *callee,
                        types,
                    });
                }
                _ => pending.extend(op.block()),
            }
        }
        pending.extend(block.end.blocks());
    }
    found
}

fn refusal(title: &str, places: Vec<(Origin, String)>) -> Refusal {
    let others: Vec<&str> = STRATEGIES
        .iter()
        .map(|strategy| strategy.name)
        .filter(|name| *name != STRATEGY.name)
        .collect();
    Refusal {
        title: format!("`mono` cannot expand {title}"),
        places,
        hint: format!("these strategies accept the program: {}", others.join(", ")),
    }
}

/// A polymorphic closure is one piece of code, whatever types its callers choose.
fn check_closures(program: &Program) -> Result<(), Refusal> {
    let is_polymorphic = |var: &Var| {
        var.ty
            .forced()
            .unwrap_or(var.ty)
            .signature()
            .is_some_and(|found| !found.quantifiers.is_empty())
    };
    let (mut made, mut received) = (None, None);
    for lambda in program.lambdas() {
        received = received.or(lambda.params.iter().copied().find(is_polymorphic));
        lambda.body.each_op(&mut |var, op| {
            made = made.or((matches!(op, Op::Lambda(_)) && is_polymorphic(var)).then_some(*var))
        });
    }
    let Some(made) = made else { return Ok(()) };
    let parameter = received.map(|var| {
        (
            var.origin,
            format!("`{}` is a polymorphic parameter", var.origin.name()),
        )
    });
    let value = (
        made.origin,
        "this polymorphic value is passed or stored before its types are chosen".to_owned(),
    );
    Err(refusal(
        "a polymorphic parameter or field",
        parameter.into_iter().chain([value]).collect(),
    ))
}

/// The copies are infinitely many just if a type parameter comes back to itself inside a larger type.
fn check_cycles(program: &Program, calls: &Calls) -> Result<(), Refusal> {
    let mut graph = DiGraphMap::<TypeVar, (Global, &Instantiation), FxBuildHasher>::default();
    let mut growing = Vec::new();
    for (caller, call) in program
        .functions
        .keys()
        .flat_map(|caller| calls[caller].iter().map(|call| (*caller, call)))
    {
        for (param, ty) in program.functions[&call.callee]
            .lambda
            .type_params
            .iter()
            .zip(call.types)
        {
            ty.each_variable(&mut |var| {
                graph.add_edge(var, *param, (caller, call));
                growing.extend(
                    ty.as_variable()
                        .is_none()
                        .then_some((var, *param, (caller, call))),
                );
            });
        }
    }
    let groups = petgraph::algo::kosaraju_scc(&graph);
    let group: FxHashMap<TypeVar, usize> = groups
        .iter()
        .enumerate()
        .flat_map(|(index, vars)| vars.iter().map(move |var| (*var, index)))
        .collect();
    let Some((from, to, first)) = growing
        .into_iter()
        .find(|(from, to, _)| group[from] == group[to])
    else {
        return Ok(());
    };
    let (_, back) =
        petgraph::algo::astar(&graph, to, |var| var == from, |_| 1, |_| 0).unwrap_or_default();
    let steps = [first]
        .into_iter()
        .chain(back.windows(2).map(|edge| graph[(edge[0], edge[1])]));
    let describe = |(caller, call): (Global, &Instantiation)| {
        let types: Vec<String> = call
            .types
            .iter()
            .map(|ty| format!("`{}`", print::show_type(&program.datas, *ty)))
            .collect();
        (
            call.place,
            format!(
                "`{}` instantiates `{}` at {}",
                caller.origin.name(),
                call.callee.origin.name(),
                types.join(", ")
            ),
        )
    };
    Err(refusal(
        "polymorphic recursion: each turn of this cycle needs a copy at a larger type",
        steps.map(describe).collect(),
    ))
}

fn check_size(program: &Program, calls: &Calls) -> Result<(), Refusal> {
    let plain = program
        .functions
        .iter()
        .filter(|(_, function)| function.lambda.type_params.is_empty());
    let mut pending: Vec<(Global, Vec<Type>)> =
        plain.map(|(global, _)| (*global, Vec::new())).collect();
    let (mut seen, mut sizes, mut total) = (
        FxHashSet::default(),
        FxHashMap::<Global, usize>::default(),
        0,
    );
    while let Some((global, types)) = pending.pop() {
        let lambda = &program.functions[&global].lambda;
        total += sizes.get(&global).copied().unwrap_or(0);
        sizes.entry(global).or_insert_with(|| lambda.body.size());
        if total > MAX_EXPANSION {
            let place = (
                global.origin,
                format!(
                    "`{}` is among the first {} copies",
                    global.origin.name(),
                    seen.len()
                ),
            );
            return Err(refusal(
                "so many instances of polymorphic functions",
                vec![place],
            ));
        }
        for call in &calls[&global] {
            let instance = (
                call.callee,
                call.types
                    .iter()
                    .map(|ty| ty.instantiate(&lambda.type_params, &types))
                    .collect::<Vec<_>>(),
            );
            pending.extend(seen.insert(instance.clone()).then_some(instance));
        }
    }
    Ok(())
}
