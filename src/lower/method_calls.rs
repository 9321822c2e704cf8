//! Marks the calls of methods that the optimiser has left to a dictionary, so that they can be
//! counted.
//!
//! ```text
//! let Ord(_, less) = d
//! let r = less(x, y)              marked
//! let s = @insert(less, x, xs)    and so is each call of that parameter in @insert
//! ```
//!
//! A front end calls a method as soon as it has read it. The optimiser may put a parameter between
//! the two, when it lifts or copies the code that captured the method, but never stores a method.
//!
//! This runs before the strategy, which may turn such a call into that of a function. So all
//! strategies count the same calls.

use crate::ir::{Atom, Callee, End, Label, Op, Program, Var, is_dictionary};
use rustc_hash::{FxHashMap, FxHashSet};

pub fn mark_method_calls(program: &mut Program) {
    let methods = methods(program);
    for lambda in program.lambdas_mut() {
        lambda.body.each_op_mut(&mut |result, op| {
            if let Op::Call(Callee::Closure(Atom::Var(callee)), ..) = op
                && methods.contains(callee)
            {
                result.origin = result.origin.with_method_call(true);
            }
        });
    }
}

/// The fields of dictionaries, and the parameters to which those are passed.
fn methods(program: &Program) -> FxHashSet<Var> {
    let mut pending: Vec<Var> = Vec::new();
    let mut passed_to: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
    let mut pass = |args: &[Atom], params: &[Var]| {
        for (arg, param) in args.iter().zip(params) {
            if let Atom::Var(var) = arg {
                passed_to.entry(*var).or_default().push(*param);
            }
        }
    };
    for lambda in program.lambdas() {
        // A join point is met before the jumps to it.
        let mut joins: FxHashMap<Label, Vec<Var>> = FxHashMap::default();
        lambda.body.each_block(&mut |block| {
            for (_, op) in block.bindings() {
                if let Op::Call(Callee::Global(callee), _, args) = op {
                    pass(args, &program.functions[callee].lambda.params);
                }
            }
            match &block.end {
                End::Case(case) if is_dictionary(&program.datas, case.scrutinee.ty()) => {
                    pending.extend(block.end.binders());
                }
                End::Join(join) => {
                    joins.insert(join.label, join.params.clone());
                }
                End::Jump(label, args) => pass(args, &joins[label]),
                _ => {}
            }
        });
    }

    let mut methods = FxHashSet::default();
    while let Some(method) = pending.pop() {
        if methods.insert(method) {
            pending.extend(passed_to.remove(&method).unwrap_or_default());
        }
    }
    methods
}
