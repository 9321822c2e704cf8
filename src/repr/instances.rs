//! Copies each function once for each *key* at which `main` reaches it. `mono` and `hybrid` differ
//! in their keys.

use crate::ir::{Block, Callee, Function, Global, Lambda, Op, Origin, Program, Renamer, Type};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::hash::Hash;

/// A call of a polymorphic top-level function.
pub struct Instantiation {
    pub place: Origin,
    pub callee: Global,
    pub types: Vec<Type>,
}

/// Those in the body of each function.
pub type Instantiations = FxHashMap<Global, Vec<Instantiation>>;

pub fn instantiations(program: &Program) -> Instantiations {
    let mut all = Instantiations::default();
    for (global, function) in &program.functions {
        all.insert(*global, instantiations_in(&function.lambda.body));
    }
    all
}

fn instantiations_in(body: &Block) -> Vec<Instantiation> {
    let mut found = Vec::new();
    body.each_op(&mut |var, op| {
        if let Op::Call(Callee::Global(callee), types, _) = op
            && !types.is_empty()
        {
            found.push(Instantiation {
                place: var.origin,
                callee: *callee,
                types: types.clone(),
            });
        }
    });
    found
}

/// A copy of the function with no type parameters, and these types in their place.
pub fn instantiate(function: &Lambda, types: &[Type]) -> Lambda {
    let mut without_parameters = function.clone();
    without_parameters.type_params.clear();
    Renamer::at(&function.type_params, types).lambda(&without_parameters)
}

/// `key` is given each call of a polymorphic function, and may change its type arguments. `copy`
/// makes the function for a key. Gives the keys that were used, one for each copy.
pub fn expand<K: Clone + Eq + Hash>(
    program: &mut Program,
    mut key: impl FnMut(Global, &Lambda, &mut Vec<Type>) -> K,
    copy: impl Fn(&Lambda, &K) -> Lambda,
) -> Vec<K> {
    // The polymorphic functions leave the program, and come back only as copies.
    let mut originals = FxHashMap::<Global, Lambda>::default();
    let mut pending = VecDeque::<(Global, Function)>::new();
    for (global, function) in std::mem::take(&mut program.functions) {
        if function.lambda.type_params.is_empty() {
            pending.push_back((global, function));
        } else {
            originals.insert(global, function.lambda);
        }
    }
    let mut copies = FxHashMap::<(Global, K), Global>::default();
    while let Some((global, mut function)) = pending.pop_front() {
        function.lambda.body.each_op_mut(&mut |_, op| {
            let Op::Call(Callee::Global(callee), types, _) = op else {
                return;
            };
            let Some(original) = originals.get(callee) else {
                return;
            };
            let wanted = (*callee, key(*callee, original, types));
            if !copies.contains_key(&wanted) {
                let instance = Global::new(callee.origin);
                pending.push_back((instance, copy(original, &wanted.1).into()));
                copies.insert(wanted.clone(), instance);
            }
            *callee = copies[&wanted];
        });
        program.functions.insert(global, function);
    }
    copies.into_keys().map(|(_, key)| key).collect()
}
