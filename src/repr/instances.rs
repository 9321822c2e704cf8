//! Copies each function once for each *key* at which `main` reaches it. `mono` and `hybrid` differ in their keys.

use crate::ir::{Callee, Function, Global, Lambda, Op, Program, Type};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, VecDeque};
use std::hash::Hash;

/// `key` is given each call of a polymorphic function, and may change its type arguments. `copy` makes the function for
/// a key. Gives the keys that were used, one for each copy.
pub fn expand<K: Clone + Eq + Hash>(
    program: &mut Program,
    mut key: impl FnMut(Global, &Lambda, &mut Vec<Type>) -> K,
    copy: impl Fn(&Lambda, &K) -> Lambda,
) -> Vec<K> {
    let functions = std::mem::take(&mut program.functions).into_iter();
    let (generic, plain): (BTreeMap<_, _>, _) =
        functions.partition(|(_, function)| !function.lambda.type_params.is_empty());
    let mut pending: VecDeque<(Global, Function)> = plain.into_iter().collect();
    let mut copies = FxHashMap::<(Global, K), Global>::default();
    while let Some((global, mut function)) = pending.pop_front() {
        function.lambda.body.each_op_mut(&mut |_, op| {
            let Op::Call(Callee::Global(callee), types, _) = op else {
                return;
            };
            let Some(Function { lambda, .. }) = generic.get(callee) else {
                return;
            };
            *callee = *copies
                .entry((*callee, key(*callee, lambda, types)))
                .or_insert_with_key(|(original, key)| {
                    let instance = Global::new(original.origin);
                    pending.push_back((instance, copy(lambda, key).into()));
                    instance
                });
        });
        program.functions.insert(global, function);
    }
    copies.into_keys().map(|(_, key)| key).collect()
}
