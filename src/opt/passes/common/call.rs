//! A call of a top-level function, and the type arguments for which a copy can serve it.

use crate::ir::{Atom, Callee, Global, Kind, Op, OrderedSet, Type, TypeVar};
use rustc_hash::FxHashMap;

/// No function is copied at a type of more nodes than this. Polymorphic recursion makes ever larger
/// types, and would otherwise be unrolled until the budget is spent.
const MAX_TYPE_SIZE: u32 = 200;

#[derive(Clone)]
pub struct Call {
    pub callee: Global,
    pub types: Vec<Type>,
    pub args: Vec<Atom>,
}

impl Call {
    pub fn of(op: &Op) -> Option<Self> {
        let Op::Call(Callee::Global(callee), types, args) = op else {
            return None;
        };
        Some(Self {
            callee: *callee,
            types: types.clone(),
            args: args.clone(),
        })
    }

    pub fn into_op(self) -> Op {
        Op::Call(Callee::Global(self.callee), self.types, self.args)
    }

    pub fn has_modest_types(&self) -> bool {
        self.types.iter().all(|ty| ty.size() < MAX_TYPE_SIZE)
    }
}

/// The variables that the types mention, in order. They are the type parameters of a copy at these
/// types.
pub fn variables_in(types: &[Type]) -> Vec<TypeVar> {
    let mut found = OrderedSet::default();
    for ty in types {
        ty.each_variable(&mut |var| {
            found.insert(var);
        });
    }
    found.into_iter().collect()
}

/// Makes type arguments comparable between functions: `<List a, a>` in one and `<List b, b>` in
/// another can share a copy.
#[derive(Default)]
pub struct StandIns(FxHashMap<(usize, Kind), Type>);

impl StandIns {
    /// What a variable of this kind is written as, if it comes after so many others.
    pub fn at(&mut self, position: usize, kind: Kind) -> Type {
        let new = || TypeVar::of_kind("t", kind).ty();
        *self.0.entry((position, kind)).or_insert_with(new)
    }

    /// The types with their first variable replaced by the first stand-in, and so on.
    pub fn canonical(&mut self, types: &[Type]) -> Vec<Type> {
        let vars = variables_in(types);
        let mut stand_ins = Vec::new();
        for (position, var) in vars.iter().enumerate() {
            stand_ins.push(self.at(position, var.kind));
        }
        let rename = |ty: &Type| ty.instantiate(&vars, &stand_ins);
        types.iter().map(rename).collect()
    }
}
