//! Who mentions what: use counts, free variables and the call graph.

use super::{Block, Callee, Effect, Global, Op, Prim, Program, Purity, TypeVar, Var};
use indexmap::IndexSet;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// A set that keeps the order of insertion, so that what is made from it is the same in every run.
pub type OrderedSet<T> = IndexSet<T, FxBuildHasher>;

/// How often each variable is an operand.
#[derive(Default)]
pub struct Uses(FxHashMap<Var, u32>);

impl Uses {
    pub fn of(&self, var: Var) -> u32 {
        self.0.get(&var).copied().unwrap_or(0)
    }
}

impl Block {
    pub fn uses(&self) -> Uses {
        let mut uses = Uses::default();
        self.each_atom(&mut |atom| {
            atom.as_var()
                .into_iter()
                .for_each(|var| *uses.0.entry(var).or_default() += 1)
        });
        uses
    }

    /// The variables that the block mentions and does not bind.
    pub fn free_variables(&self) -> OrderedSet<Var> {
        let mut bound = FxHashSet::default();
        self.each_binder(&mut |var| _ = bound.insert(var));
        let mut free = OrderedSet::default();
        self.each_atom(&mut |atom| free.extend(atom.as_var().filter(|var| !bound.contains(var))));
        free
    }

    /// The type variables that the block mentions and does not bind.
    pub fn free_type_variables(&self) -> OrderedSet<TypeVar> {
        let (mut free, mut seen) = (OrderedSet::default(), FxHashSet::default());
        let mut visit = |ty: super::Type| {
            if ty.has_variables() && seen.insert(ty) {
                ty.each_variable(&mut |var| _ = free.insert(var));
            }
        };
        self.each_type(&mut visit);
        self.each_op(&mut |_, op| {
            if let Op::Lambda(lambda) = op {
                lambda
                    .type_params
                    .iter()
                    .for_each(|var| _ = free.shift_remove(var));
            }
        });
        free
    }
}

impl Op {
    /// Whether the operation surely ends, and reads and changes nothing, so that it can run at any time or never.
    pub fn is_inert(&self) -> bool {
        match self {
            Self::Prim(prim, _) => prim.purity() == Purity::Total,
            _ => !matches!(self, Self::Call(..) | Self::Force(_)),
        }
    }

    /// The variables that the operation mentions and does not bind.
    pub fn free_variables(&self) -> OrderedSet<Var> {
        let mut free: OrderedSet<Var> = self.atoms().filter_map(|atom| atom.as_var()).collect();
        free.extend(self.block().into_iter().flat_map(Block::free_variables));
        if let Self::Lambda(lambda) = self {
            free.retain(|var| !lambda.params.contains(var));
        }
        free
    }
}

impl Program {
    /// Whether the operation may do something that can be seen, besides failing or looping.
    pub fn has_effect(&self, op: &Op) -> bool {
        match op {
            Op::Prim(prim @ Prim::Service(_), _) => prim.purity() == Purity::Acts,
            Op::Call(Callee::Global(callee), ..) => {
                self.functions[callee].lambda.effect == Effect::Effectful
            }
            Op::Call(Callee::Closure(closure), ..) => closure
                .ty()
                .signature()
                .is_some_and(|found| found.effect == Effect::Effectful),
            _ => false,
        }
    }

    /// An edge from each definition to each one that it mentions.
    pub fn call_graph(&self) -> DiGraphMap<Global, (), FxBuildHasher> {
        let mut graph = DiGraphMap::default();
        for (caller, function) in &self.functions {
            graph.add_node(*caller);
            function
                .lambda
                .body
                .each_global(&mut |callee| _ = graph.add_edge(*caller, callee, ()));
        }
        graph
    }

    /// The groups of mutually recursive definitions, callees first.
    pub fn groups(&self) -> Vec<Vec<Global>> {
        petgraph::algo::kosaraju_scc(&self.call_graph())
    }

    /// Removes the definitions that `main` does not reach.
    pub fn prune(&mut self) {
        let (mut reached, mut pending) = (FxHashSet::from_iter([self.main]), vec![self.main]);
        while let Some(global) = pending.pop() {
            let body = &self.functions[&global].lambda.body;
            body.each_global(&mut |callee| {
                pending.extend(reached.insert(callee).then_some(callee))
            });
        }
        self.functions.retain(|global, _| reached.contains(global));
    }
}
