//! Finds the calls by which a layout comes back to a type parameter inside something larger.
//!
//! ```text
//! fun @nest<a>(x: a) -> Int { ... @nest<(a, a)>(pair) ... }
//! ```
//!
//! Copying `nest` for one `a` asks for a copy at `(a, a)`, and so on without end. Layouts flow from
//! a caller's parameters to its callee's, and grow without end only if that flow has a cycle with a
//! step whose argument is more than a variable. `hybrid` passes types on that step.
//!
//! Only a layout counts here: `List a` is one pointer whatever `a` is, so a recursion at ever
//! deeper lists needs two copies at most.

use super::calls::{Instantiations, Target};
use crate::ir::layout::Layouts;
use crate::ir::{Global, Needs, Program, TypeVar};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// One type parameter of a caller, on its way into one of its callee.
struct Step {
    caller: Global,
    /// The call's position among the caller's instantiations.
    call: usize,
    callee: Global,
    from: TypeVar,
    to: TypeVar,
}

/// Leaves the arguments of each growing call open, so that it asks for no copy.
pub fn open_growing_calls(
    calls: &mut Instantiations,
    program: &Program,
    layouts: &Layouts,
    needs: &Needs,
) {
    let mut flow = DiGraphMap::<TypeVar, (), FxBuildHasher>::default();
    let mut growing = Vec::new();
    for (&caller, own) in calls.iter() {
        for (call, instantiation) in own.iter().enumerate() {
            // A cycle through a closure is cut by the limit on its slots.
            let Target::Function(callee) = instantiation.callee else {
                continue;
            };
            let params = &program.functions[&callee].lambda.type_params;
            for (&to, &argument) in params.iter().zip(&instantiation.types) {
                if !needs.is_relevant(callee, to) {
                    continue;
                }
                for &from in layouts.open_variables(argument).iter() {
                    flow.add_edge(from, to, ());
                    if argument.as_variable().is_none() {
                        growing.push(Step {
                            caller,
                            call,
                            callee,
                            from,
                            to,
                        });
                    }
                }
            }
        }
    }

    let mut component = FxHashMap::default();
    for (index, vars) in kosaraju_scc(&flow).into_iter().enumerate() {
        for var in vars {
            component.insert(var, index);
        }
    }
    for step in growing {
        let is_on_cycle = component[&step.from] == component[&step.to];
        if is_on_cycle && let Some(own) = calls.get_mut(&step.caller) {
            let call = &mut own[step.call];
            let params = &program.functions[&step.callee].lambda.type_params;
            call.types = params.iter().map(|var| var.fresh(var.kind).ty()).collect();
        }
    }
}
