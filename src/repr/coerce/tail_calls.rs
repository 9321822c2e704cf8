//! Finds what may be part of an endless chain of tail calls that passes through generic code.
//!
//! ```text
//! fun @via<a, b>(f: fun(a) ~> b, x: a) ~> b { return f(x) }
//! fun @down(n: Int) ~> Float { ... return @via<Int, Float>(down, less) }
//! ```
//!
//! If `down` returned a raw `Float`, it would have to unwrap what `via` returns, and the wrapper of
//! the closure `down` would have to wrap that again: two frames for each turn.
//!
//! A cycle of calls among top-level functions alone comes back at the type at which it set out, so
//! it has no coercion of a result in it. Any other endless chain passes again and again through a
//! closure that itself may end by calling a closure. All links of one chain return the same value,
//! so their result types have the same [`Head`], or are variables. If everything that may be such a
//! link returns a word, nothing is left to do after any of those calls. Other chains are short, and
//! may keep their natural results.

use crate::ir::{Block, Callee, DataId, Global, Op, Program, Type, TypeKind};
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem::Discriminant;

/// The outermost constructor of a type, which instantiation does not change.
#[derive(PartialEq, Eq, Hash)]
enum Head {
    /// It may stand for any other.
    Variable,
    Data(DataId),
    Tuple(usize),
    Other(Discriminant<TypeKind>),
}

impl Head {
    fn of(ty: Type) -> Self {
        match ty.kind() {
            TypeKind::Variable(_) | TypeKind::Bound(_) | TypeKind::Apply(..) => Self::Variable,
            TypeKind::Data(id, _) => Self::Data(*id),
            TypeKind::Tuple(components) => Self::Tuple(components.len()),
            other => Self::Other(std::mem::discriminant(other)),
        }
    }
}

pub struct TailCalls {
    /// The functions from which a chain of tail calls leads to a closure.
    ending_in_closures: FxHashSet<Global>,
    /// The results of the closures from which one does.
    chained: FxHashSet<Head>,
}

impl TailCalls {
    pub fn of(program: &Program) -> Self {
        let ending_in_closures = ending_in_closures(program);
        let leads_to_closure = |callee: &Callee| match callee {
            Callee::Global(global) => ending_in_closures.contains(global),
            Callee::Closure(_) => true,
        };
        let mut chained = FxHashSet::default();
        for function in program.lambdas() {
            function.body.each_op(&mut |_, op| {
                if let Op::Lambda(closure) = op
                    && tail_callees(&closure.body).iter().any(leads_to_closure)
                {
                    chained.insert(Head::of(closure.result));
                }
            });
        }
        Self {
            ending_in_closures,
            chained,
        }
    }

    /// Whether a closure with this result type may be a link of an endless chain.
    pub fn may_loop_at(&self, result: Type) -> bool {
        self.chained.contains(&Head::Variable) || self.chained.contains(&Head::of(result))
    }

    /// Whether a top-level function, which has this result type, may be one.
    pub fn may_loop_through(&self, function: Global, result: Type) -> bool {
        self.ending_in_closures.contains(&function) && self.may_loop_at(result)
    }
}

fn tail_callees(body: &Block) -> Vec<Callee> {
    let mut callees = Vec::new();
    body.each_exit(&mut |exit| {
        if let Some(Op::Call(callee, ..)) = exit.tail() {
            callees.push(*callee);
        }
    });
    callees
}

fn ending_in_closures(program: &Program) -> FxHashSet<Global> {
    let mut callers = FxHashMap::<Global, Vec<Global>>::default();
    let mut pending = Vec::new();
    for (global, function) in &program.functions {
        for callee in tail_callees(&function.lambda.body) {
            match callee {
                Callee::Global(callee) => callers.entry(callee).or_default().push(*global),
                Callee::Closure(_) => pending.push(*global),
            }
        }
    }
    let mut found = FxHashSet::default();
    while let Some(global) = pending.pop() {
        found.insert(global);
        pending.extend(callers.remove(&global).unwrap_or_default());
    }
    found
}
