//! Lets the collector free a top-level constant that no running code can still reach.
//!
//! A static constant is a root for good, so `numbers = from 0` would keep every cell that was ever looked at. A constant
//! that may be unbounded data is therefore made a thunk of `main`, and passed to the functions that lead to it.

use crate::ir::layout::Layouts;
use crate::ir::*;
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use petgraph::Direction;
use rustc_hash::{FxHashMap, FxHashSet};

/// No function is given more constants than this. Those that do not fit stay static.
const MAX_PASSED: usize = 6;
/// The most constants that are tried, and that are moved.
const MAX_MOVED: usize = 256;

/// The moved constants that each definition leads to.
type Reach = FxHashMap<Global, OrderedSet<Global>>;

pub fn run(work: &mut Workspace, _: &mut Context) {
    work.edit_program(localise);
}

fn localise(program: &mut Program) -> bool {
    let (moved, reach) = choose(program);
    if moved.is_empty() {
        return false;
    }
    let var = |constant: &Global| {
        (
            *constant,
            Var::new(
                constant.origin,
                program.functions[constant].lambda.result.lazy(),
            ),
        )
    };
    let vars: FxHashMap<Global, Var> = moved.iter().map(var).collect();
    let passed = |global: &Global| {
        reach
            .get(global)
            .into_iter()
            .flatten()
            .map(|constant| vars[constant])
            .collect::<Vec<Var>>()
    };
    for Function { lambda, .. } in program
        .functions
        .iter_mut()
        .filter(|(global, _)| reach.contains_key(global))
        .map(|entry| entry.1)
    {
        lambda.body.each_op_mut(&mut |_, op| {
            if let Op::Call(Callee::Global(callee), _, args) = op {
                args.extend(atoms_of(&passed(callee)));
            }
        });
        lambda.body.each_atom_mut(&mut |atom| {
            if let Atom::Constant(constant, _) = atom {
                *atom = vars.get(constant).map_or(*atom, |var| (*var).into());
            }
        });
    }
    let mut thunks = Vec::new();
    for group in program_order(&moved, &reach) {
        let is_recursive = group.len() > 1
            || reach
                .get(&group[0])
                .is_some_and(|found| found.contains(&group[0]));
        let thunk = |constant: &Global| {
            Some((
                vars[constant],
                Op::Delay(Box::new(program.functions.remove(constant)?.lambda.body)),
            ))
        };
        let mut group: Vec<(Var, Op)> = group.iter().filter_map(thunk).collect();
        thunks.extend(if is_recursive {
            Some(Statement::Rec(group))
        } else {
            group.pop().map(|(var, op)| Statement::Let(var, op))
        });
    }
    for (global, Function { lambda, .. }) in &mut program.functions {
        if *global == program.main {
            lambda.body.statements.splice(..0, thunks.drain(..));
        } else if reach.contains_key(global) {
            lambda.params.extend(passed(global));
            *lambda = Renamer::default().lambda(lambda);
        }
    }
    true
}

/// The constants in recursive groups, each after those that it needs.
fn program_order(moved: &OrderedSet<Global>, reach: &Reach) -> Vec<Vec<Global>> {
    let mut graph =
        petgraph::graphmap::DiGraphMap::<Global, (), rustc_hash::FxBuildHasher>::default();
    for constant in moved {
        graph.add_node(*constant);
        reach
            .get(constant)
            .into_iter()
            .flatten()
            .for_each(|needed| _ = graph.add_edge(*constant, *needed, ()));
    }
    petgraph::algo::kosaraju_scc(&graph)
}

/// A constant that leads to a moved one must move too, since a static object cannot mention a thunk of `main`.
fn choose(program: &Program) -> (OrderedSet<Global>, Reach) {
    let layouts = Layouts::new(&program.datas);
    let mut graph =
        petgraph::graphmap::DiGraphMap::<Global, (), rustc_hash::FxBuildHasher>::default();
    for caller in program.functions.keys() {
        for callee in program.mentions(*caller) {
            graph.add_edge(*caller, callee, ());
        }
    }
    let is_candidate = |function: &Function| {
        function.is_constant
            && computes(&function.lambda.body)
            && is_unbounded(&layouts, function.lambda.result, &mut FxHashSet::default())
    };
    let (mut moved, mut reach) = (OrderedSet::default(), Reach::default());
    for (candidate, _) in program
        .functions
        .iter()
        .filter(|(_, function)| is_candidate(function))
        .take(MAX_MOVED)
    {
        let (count, mut added) = (moved.len(), Vec::new());
        let mut pending =
            Vec::from_iter(moved.insert(*candidate).then_some((*candidate, *candidate)));
        let mut fits = true;
        while let Some((global, constant)) = pending.pop().filter(|_| fits) {
            for user in graph.neighbors_directed(global, Direction::Incoming) {
                let passed = reach.entry(user).or_default();
                if passed.insert(constant) {
                    added.push((user, constant));
                    if program.functions[&user].is_constant {
                        pending.extend(moved.insert(user).then_some((user, user)));
                    } else {
                        fits &= passed.len() <= MAX_PASSED || user == program.main;
                        pending.push((user, constant));
                    }
                }
            }
            fits &= moved.len() <= MAX_MOVED;
        }
        if !fits {
            moved.truncate(count);
            added.into_iter().for_each(|(user, constant)| {
                _ = reach.entry(user).or_default().shift_remove(&constant)
            });
        }
    }
    (moved, reach)
}

/// Whether the value may be larger than its code.
fn computes(body: &Block) -> bool {
    let mut found = false;
    body.each_op(&mut |_, op| {
        found |= matches!(
            op,
            Op::Call(..) | Op::Force(_) | Op::Prim(Prim::NewArray, _)
        )
    });
    found
}

/// Whether the type holds recursive data, which can grow for as long as it is read.
fn is_unbounded(layouts: &Layouts, ty: Type, seen: &mut FxHashSet<Type>) -> bool {
    seen.insert(ty)
        && match ty.kind() {
            TypeKind::Function(_) | TypeKind::Array(_) => false,
            TypeKind::Data(id, _) if layouts.is_recursive(*id) => true,
            TypeKind::Data(id, _) => {
                let constructors = 0..layouts.datas[id.0 as usize].constructors.len() as u32;
                constructors
                    .flat_map(|index| layouts.fields(ty, index))
                    .any(|field| is_unbounded(layouts, field, seen))
            }
            kind => kind
                .children()
                .any(|child| is_unbounded(layouts, child, seen)),
        }
}
