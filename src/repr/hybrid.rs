//! `hybrid`: one copy of a function for each *layout* of its type arguments, and type passing for the rest.
//!
//! A copy is still polymorphic, but each of its type parameters ranges over the types of one layout. A parameter whose
//! layout makes no difference to the code stays open. So do those of a function that would break the budget, and those
//! of a polymorphic closure. All code agrees on the layout of all data, so nothing is converted between the two sorts.

use super::instances::expand;
use super::{Settings, Strategy, typepass};
use crate::ir::layout::Layouts;
use crate::ir::{Global, Kind, Lambda, Needs, Program, Renamer, Type, TypeVar, types_of};
use rustc_hash::FxHashSet;

pub const STRATEGY: Strategy = Strategy {
    finish: typepass::pass_descriptors,
    ..Strategy::new(
        "hybrid",
        "one copy for each layout, within a budget; then descriptors",
        specialise,
    )
};

/// In IR nodes.
const DEFAULT_BUDGET: usize = 50_000;

fn is_specialised(kinds: &[Kind]) -> bool {
    kinds.iter().any(|kind| *kind != Kind::Open)
}

fn specialise(program: &mut Program, settings: &Settings) -> usize {
    let layouts = Layouts::new(&program.datas);
    let needs = Needs::of(program, &layouts);
    let (mut budget, mut paid) = (
        settings.budget.unwrap_or(DEFAULT_BUDGET),
        FxHashSet::default(),
    );
    let key = |function: Global, lambda: &Lambda, types: &mut Vec<Type>| {
        let kind = |(var, ty): (&TypeVar, &Type)| {
            if needs.is_relevant(function, *var) {
                layouts.kind(*ty)
            } else {
                Kind::Open
            }
        };
        let kinds: Vec<Kind> = lambda.type_params.iter().zip(&*types).map(kind).collect();
        if is_specialised(&kinds) && !paid.contains(&(function, kinds.clone())) {
            let Some(left) = budget.checked_sub(lambda.body.size()) else {
                return vec![Kind::Open; kinds.len()];
            };
            budget = left;
            paid.insert((function, kinds.clone()));
        }
        kinds
    };
    let copy = |lambda: &Lambda, kinds: &Vec<Kind>| {
        let type_params: Vec<TypeVar> = lambda
            .type_params
            .iter()
            .zip(kinds)
            .map(|(var, kind)| var.fresh(*kind))
            .collect();
        let mut renamer = Renamer::at(&lambda.type_params, &types_of(&type_params));
        Lambda {
            type_params,
            ..renamer.lambda(&Lambda {
                type_params: Vec::new(),
                ..lambda.clone()
            })
        }
    };
    expand(program, key, copy)
        .iter()
        .filter(|kinds| is_specialised(kinds))
        .count()
}
