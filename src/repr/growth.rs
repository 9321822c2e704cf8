//! Finds the calls by which a type parameter comes back to itself inside something larger.
//!
//! ```text
//! fun @nest<a>(x: a) -> Int { ... @nest<(a, a)>(pair) ... }
//! ```
//!
//! Copying `nest` for one `a` asks for a copy at `(a, a)`, and so on without end. Types flow from a
//! caller's parameters to its callee's, and the copies are infinitely many just if that flow has a
//! cycle with a step on which the type grows. `mono` refuses such a program, and `hybrid` passes
//! types on that step.

use super::instances::{Instantiation, Instantiations};
use crate::ir::{Global, Program, Type, TypeVar};
use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// One type parameter of a caller, on its way into one of its callee.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub caller: Global,
    pub call: &'a Instantiation,
    from: TypeVar,
    to: TypeVar,
}

pub struct TypeFlow<'a> {
    graph: DiGraphMap<TypeVar, Step<'a>, FxBuildHasher>,
    /// The steps on which the argument is more than the variable itself.
    growing: Vec<Step<'a>>,
}

impl<'a> TypeFlow<'a> {
    /// `sources` is given a callee, a type parameter of it and the argument for that, and says
    /// which variables in the argument make a difference to the copy.
    pub fn new(
        program: &Program,
        calls: &'a Instantiations,
        sources: impl Fn(Global, TypeVar, Type) -> Vec<TypeVar>,
    ) -> Self {
        let mut graph = DiGraphMap::default();
        let mut growing = Vec::new();
        for &caller in program.functions.keys() {
            for call in &calls[&caller] {
                let params = &program.functions[&call.callee].lambda.type_params;
                for (&to, &argument) in params.iter().zip(&call.types) {
                    for from in sources(call.callee, to, argument) {
                        let step = Step {
                            caller,
                            call,
                            from,
                            to,
                        };
                        graph.add_edge(from, to, step);
                        if argument.as_variable().is_none() {
                            growing.push(step);
                        }
                    }
                }
            }
        }
        Self { graph, growing }
    }

    /// The growing steps that lie on a cycle.
    pub fn endless_steps(&self) -> Vec<Step<'a>> {
        let mut component = FxHashMap::default();
        for (index, vars) in kosaraju_scc(&self.graph).into_iter().enumerate() {
            for var in vars {
                component.insert(var, index);
            }
        }
        let is_on_cycle = |step: &Step| component[&step.from] == component[&step.to];
        self.growing.iter().copied().filter(is_on_cycle).collect()
    }

    /// A shortest cycle that starts with one of the [`Self::endless_steps`].
    pub fn cycle_from(&self, first: Step<'a>) -> Vec<Step<'a>> {
        let way_back = astar(&self.graph, first.to, |var| var == first.from, |_| 1, |_| 0);
        let (_, vars) = way_back.expect("the step lies on a cycle");
        let mut cycle = vec![first];
        for pair in vars.windows(2) {
            cycle.push(self.graph[(pair[0], pair[1])]);
        }
        cycle
    }
}
