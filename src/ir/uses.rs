//! Who mentions what: use counts, free variables and the call graph.

use super::{Block, Callee, Effect, Global, Op, Prim, Program, Purity, TypeVar, Var};
use indexmap::IndexSet;
use petgraph::graph::{DiGraph, NodeIndex};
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
            if let Some(var) = atom.as_var() {
                *uses.0.entry(var).or_default() += 1;
            }
        });
        uses
    }

    /// The variables that are bound inside the block.
    pub fn binders(&self) -> FxHashSet<Var> {
        let mut bound = FxHashSet::default();
        self.each_binder(&mut |var| {
            bound.insert(var);
        });
        bound
    }

    /// The variables that the block mentions and does not bind. Binders are unique, so a variable
    /// that is bound anywhere in the block is free nowhere in it.
    pub fn free_variables(&self) -> OrderedSet<Var> {
        let bound = self.binders();
        let mut free = OrderedSet::default();
        self.each_atom(&mut |atom| {
            if let Some(var) = atom.as_var()
                && !bound.contains(&var)
            {
                free.insert(var);
            }
        });
        free
    }

    /// The type variables that the block mentions and does not bind.
    pub fn free_type_variables(&self) -> OrderedSet<TypeVar> {
        let mut free = OrderedSet::default();
        let mut seen = FxHashSet::default();
        self.each_type(&mut |ty| {
            if ty.has_variables() && seen.insert(ty) {
                ty.each_variable(&mut |var| {
                    free.insert(var);
                });
            }
        });
        self.each_op(&mut |_, op| {
            if let Op::Lambda(lambda) = op {
                for var in &lambda.type_params {
                    free.shift_remove(var);
                }
            }
        });
        free
    }
}

impl Op {
    /// Whether the operation surely ends, and reads and changes nothing, so that it can run at any
    /// time or never.
    pub fn is_inert(&self) -> bool {
        match self {
            Self::Prim(prim, _) => prim.purity() == Purity::Total,
            Self::Construct(..) | Self::Lambda(_) | Self::Delay(_) => true,
            Self::Call(..) | Self::Force(_) => false,
        }
    }

    /// The variables that the operation mentions and does not bind.
    pub fn free_variables(&self) -> OrderedSet<Var> {
        let mut free: OrderedSet<Var> = self.atoms().filter_map(|atom| atom.as_var()).collect();
        if let Some(body) = self.block() {
            free.extend(body.free_variables());
        }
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
            // What it allows are effects in their own right.
            Op::Prim(Prim::Perform, _) => false,
            Op::Prim(prim, _) => prim.purity() == Purity::Acts,
            Op::Call(Callee::Global(callee), ..) => {
                self.functions[callee].lambda.effect == Effect::Effectful
            }
            Op::Call(Callee::Closure(closure), ..) => {
                let signature = closure.ty().signature();
                signature.is_some_and(|signature| signature.effect == Effect::Effectful)
            }
            _ => false,
        }
    }

    /// The functions that a definition calls and the constants that it uses, once for each mention.
    pub fn mentions(&self, global: Global) -> Vec<Global> {
        let mut mentions = Vec::new();
        let body = &self.functions[&global].lambda.body;
        body.each_global(&mut |mentioned| mentions.push(mentioned));
        mentions
    }

    /// The groups of mutually recursive definitions, callees first.
    pub fn groups(&self) -> Vec<Vec<Global>> {
        let all: Vec<Global> = self.functions.keys().copied().collect();
        recursive_groups(&all, |global| self.mentions(global))
    }

    /// Removes the definitions that `main` does not reach.
    pub fn prune(&mut self) {
        let reached = reachable(&[self.main], |global| self.mentions(global));
        self.functions.retain(|global, _| reached.contains(global));
    }
}

/// The `roots`, and the definitions that they lead to.
pub fn reachable<Mentions: AsRef<[Global]>>(
    roots: &[Global],
    mentions: impl Fn(Global) -> Mentions,
) -> FxHashSet<Global> {
    let mut reached: FxHashSet<Global> = roots.iter().copied().collect();
    let mut pending = roots.to_vec();
    while let Some(global) = pending.pop() {
        for mentioned in mentions(global).as_ref() {
            if reached.insert(*mentioned) {
                pending.push(*mentioned);
            }
        }
    }
    reached
}

/// The groups of mutually recursive definitions among `all`, callees first. The members of a group
/// keep their order in `all`, so that it does not depend on who calls them from outside.
pub fn recursive_groups<Mentions: AsRef<[Global]>>(
    all: &[Global],
    mentions: impl Fn(Global) -> Mentions,
) -> Vec<Vec<Global>> {
    let mut graph = DiGraph::<Global, ()>::new();
    let mut nodes = FxHashMap::<Global, NodeIndex>::default();
    for global in all {
        nodes.insert(*global, graph.add_node(*global));
    }
    for caller in all {
        for callee in mentions(*caller).as_ref() {
            if let Some(callee) = nodes.get(callee) {
                graph.add_edge(nodes[caller], *callee, ());
            }
        }
    }
    let mut groups = Vec::new();
    for mut group in petgraph::algo::kosaraju_scc(&graph) {
        group.sort();
        groups.push(group.into_iter().map(|node| graph[node]).collect());
    }
    groups
}

/// Applies `step` to each member of a recursive group, again and again until none of them says that
/// it has learnt something.
pub fn until_stable(group: &[Global], mut step: impl FnMut(Global) -> bool) {
    let mut order = group.to_vec();
    loop {
        let mut has_learnt = false;
        for global in &order {
            has_learnt |= step(*global);
        }
        if !has_learnt {
            return;
        }
        // Turning round lets news travel along a long cycle in one sweep, whichever way it runs.
        order.reverse();
    }
}
