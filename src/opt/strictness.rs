//! Strictness analysis, with worker/wrapper. A parameter that is sure to be forced is forced by the caller and loses
//! its `Lazy`; a thunk that is sure to be forced is run at once.
//!
//! "Sure" means before any effect, on every path that does not fail: pure code may fail in whichever of its ways.
//!
//! A parameter that recursion only carries along is not sure to be forced. Forcing `ys` before a walk over `xs` would
//! build all of `xs` first, where both are parts of one lazy result.

use super::Context;
use super::signatures::{self, Change};
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// Forgetting a variable is always safe, and keeps the analysis linear.
const REMEMBERED: usize = 64;

/// The lazy variables that code is sure to force. `None` if it is sure to fail.
type Forced = Option<Vec<Var>>;

pub fn run(program: &mut Program, _: &Context) -> bool {
    let mut analysis = Analysis {
        program,
        strict: FxHashSet::default(),
        carried: FxHashSet::default(),
        joins: FxHashMap::default(),
    };
    program
        .groups()
        .iter()
        .for_each(|group| analysis.group(group));
    let mut strict = analysis.strict;
    let found = !strict.is_empty();
    let mut thunks = RunAtOnce(&mut strict);
    program
        .lambdas_mut()
        .filter(|_| found)
        .for_each(|lambda| lambda.body.rewrite(&mut thunks));
    signatures::apply(
        program,
        &strict
            .into_iter()
            .map(|param| (param, Change::Force))
            .collect(),
        &FxHashSet::default(),
    );
    found
}

struct Analysis<'a> {
    program: &'a Program,
    /// Parameters and thunks. Within a recursive group, parameters are strict until shown not to be.
    strict: FxHashSet<Var>,
    /// The parameters that every call of a function by itself passes on unchanged.
    carried: FxHashSet<Var>,
    /// The parameters of each join point, and what its body forces.
    joins: FxHashMap<Label, (&'a [Var], Forced)>,
}

fn add(forced: &mut Forced, atom: Atom) {
    if let (Some(vars), Some(var)) = (forced, atom.as_var())
        && !vars.contains(&var)
    {
        if vars.len() == REMEMBERED {
            vars.remove(0);
        }
        vars.push(var);
    }
}

fn take(forced: &mut Forced, var: Var) -> bool {
    forced.as_mut().is_some_and(|vars| {
        vars.iter()
            .position(|found| *found == var)
            .map(|index| vars.remove(index))
            .is_some()
    })
}

impl<'a> Analysis<'a> {
    fn group(&mut self, group: &[Global]) {
        let lambdas: Vec<&Lambda> = group
            .iter()
            .map(|global| &self.program.functions[global].lambda)
            .collect();
        self.strict.extend(
            lambdas
                .iter()
                .flat_map(|lambda| &lambda.params)
                .filter(|param| param.ty.forced().is_some()),
        );
        for (global, lambda) in group.iter().zip(&lambdas) {
            let mut carried = lambda.params.clone();
            lambda.body.each_op(&mut |_, op| {
                if let Op::Call(callee, _, args) = op
                    && *callee == Callee::Global(*global)
                {
                    carried.retain(|kept| {
                        lambda
                            .params
                            .iter()
                            .zip(args)
                            .any(|(param, arg)| param == kept && *arg == (*param).into())
                    });
                }
            });
            self.carried.extend(carried);
        }
        // Alternating the direction lets news travel along a long cycle in one sweep.
        for sweep in 0.. {
            let mut settled = true;
            for index in 0..lambdas.len() {
                let lambda = lambdas[if sweep % 2 == 0 {
                    index
                } else {
                    lambdas.len() - 1 - index
                }];
                let mut forced = self.block(&lambda.body);
                lambda.params.iter().for_each(|param| {
                    settled &= take(&mut forced, *param) || !self.strict.remove(param)
                });
            }
            if settled {
                break;
            }
        }
    }

    /// Records whether a variable is forced after it is bound.
    fn judge(&mut self, var: Var, forced: &mut Forced) -> bool {
        let is_strict = take(forced, var);
        if is_strict {
            self.strict.insert(var)
        } else {
            self.strict.remove(&var)
        };
        is_strict
    }

    fn block(&mut self, block: &'a Block) -> Forced {
        let mut forced = self.end(&block.end);
        for statement in block.statements.iter().rev() {
            match statement {
                Statement::Let(var, Op::Delay(body)) => {
                    let inner = self.block(body);
                    if self.judge(*var, &mut forced) {
                        inner
                            .into_iter()
                            .flatten()
                            .for_each(|var| add(&mut forced, var.into()));
                    }
                }
                _ => statement
                    .bindings()
                    .for_each(|(var, op)| self.op(*var, op, &mut forced)),
            }
        }
        forced
    }

    fn op(&mut self, var: Var, op: &'a Op, forced: &mut Forced) {
        take(forced, var);
        op.block().into_iter().for_each(|body| _ = self.block(body));
        if self.program.has_effect(op) {
            *forced = Some(Vec::new());
        }
        match op {
            Op::Force(lazy) => add(forced, *lazy),
            Op::Call(Callee::Global(callee), _, args) => {
                self.pass(&self.program.functions[callee].lambda.params, args, forced)
            }
            _ => {}
        }
    }

    fn pass(&self, params: &[Var], args: &[Atom], forced: &mut Forced) {
        let is_carried =
            |param: &Var, arg: &Atom| *arg == (*param).into() && self.carried.contains(param);
        params
            .iter()
            .zip(args)
            .filter(|(param, arg)| self.strict.contains(param) && !is_carried(param, arg))
            .for_each(|(_, arg)| add(forced, *arg));
    }

    fn end(&mut self, end: &'a End) -> Forced {
        match end {
            End::Return(_) => Some(Vec::new()),
            End::Fail(_) => None,
            End::Jump(label, args) => {
                let (params, forced) = &self.joins[label];
                let mut forced = forced.clone();
                self.pass(params, args, &mut forced);
                forced
            }
            End::Join(join) => {
                self.joins.insert(join.label, (&[], Some(Vec::new())));
                let mut forced = self.block(&join.body);
                join.params.iter().for_each(|param| {
                    _ = self.judge(*param, &mut forced) && join.is_loop && self.strict.remove(param)
                });
                self.joins.insert(join.label, (&join.params, forced));
                self.block(&join.entry)
            }
            End::Case(_) => {
                let branches: Vec<Vec<Var>> = end
                    .blocks()
                    .into_iter()
                    .filter_map(|branch| self.block(branch))
                    .collect();
                let mut forced = branches.into_iter().reduce(|mut common, branch| {
                    common.retain(|var| branch.contains(var));
                    common
                });
                end.binders().for_each(|field| _ = take(&mut forced, field));
                forced
            }
        }
    }
}

/// Forces each thunk in the set where it is made, and takes it out of the set.
struct RunAtOnce<'a>(&'a mut FxHashSet<Var>);

impl Rewriter for RunAtOnce<'_> {
    fn binding(&mut self, builder: &mut Builder, var: Var, mut op: Op) {
        if self.0.remove(&var) {
            let thunk = builder.define(var.fresh(var.ty), op);
            op = Op::Prim(Prim::Ready, vec![builder.force(var.origin, thunk)]);
        }
        builder.define(var, op);
    }
}
