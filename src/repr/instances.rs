//! Copies each function once for each *key* at which `main` reaches it. `mono` and `hybrid` differ
//! in their keys.

use crate::ir::{Block, Callee, Function, Global, Lambda, Op, Program, Renamer, Type};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::hash::Hash;

/// A copy of the function with no type parameters, and these types in their place.
pub fn instantiate(function: &Lambda, types: &[Type]) -> Lambda {
    let mut without_parameters = function.clone();
    without_parameters.type_params.clear();
    Renamer::at(&function.type_params, types).lambda(&without_parameters)
}

/// Holds a program's functions while they are copied. Its user takes each unfinished one, has its
/// calls redirected, and puts it back in the program.
pub struct Copier<K> {
    /// The polymorphic functions, which come back only as copies.
    originals: FxHashMap<Global, Lambda>,
    unfinished: VecDeque<(Global, Function)>,
    copies: FxHashMap<(Global, K), Global>,
}

impl<K: Clone + Eq + Hash> Copier<K> {
    /// Takes all the functions out of the program.
    pub fn new(program: &mut Program) -> Self {
        let mut originals = FxHashMap::default();
        let mut unfinished = VecDeque::new();
        for (global, function) in std::mem::take(&mut program.functions) {
            if function.lambda.type_params.is_empty() {
                unfinished.push_back((global, function));
            } else {
                originals.insert(global, function.lambda);
            }
        }
        Self {
            originals,
            unfinished,
            copies: FxHashMap::default(),
        }
    }

    pub fn next_unfinished(&mut self) -> Option<(Global, Function)> {
        self.unfinished.pop_front()
    }

    /// `key` is given each call of a polymorphic function, and may change its type arguments.
    /// `copy` makes the function for a key that is new.
    pub fn redirect_calls(
        &mut self,
        body: &mut Block,
        mut key: impl FnMut(Global, &Lambda, &mut Vec<Type>) -> K,
        copy: impl Fn(&Lambda, &K) -> Lambda,
    ) {
        body.each_op_mut(&mut |_, op| {
            let Op::Call(Callee::Global(callee), types, _) = op else {
                return;
            };
            let Some(original) = self.originals.get(callee) else {
                return;
            };
            let wanted = (*callee, key(*callee, original, types));
            if !self.copies.contains_key(&wanted) {
                let instance = Global::new(callee.origin);
                let function = copy(original, &wanted.1).into();
                self.unfinished.push_back((instance, function));
                self.copies.insert(wanted.clone(), instance);
            }
            *callee = self.copies[&wanted];
        });
    }

    /// One for each copy.
    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.copies.keys().map(|(_, key)| key)
    }
}
