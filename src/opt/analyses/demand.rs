//! Strictness analysis: which lazy parameters and thunks are sure to be forced.
//!
//! "Sure" means before any effect, on every path that does not fail. Each function is read
//! backwards with the set of variables that the rest of it forces. A variable is strict if it is in
//! that set where it is bound. Within a recursive group, parameters are taken to be strict until
//! shown not to be.

use crate::ir::{
    Atom, Block, Callee, End, Global, Join, Label, Op, Program, Statement, Var, until_stable,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most variables that are remembered at a point. Forgetting one only leaves it lazy, and
/// without a limit a long function would take quadratic time.
const REMEMBERED: usize = 64;

/// What a piece of code is sure to do.
#[derive(Clone)]
enum Demand {
    Forces(Vec<Var>),
    /// It places no condition on the other branches of a case.
    Fails,
}

impl Demand {
    const NOTHING: Self = Self::Forces(Vec::new());

    fn add(&mut self, lazy: Atom) {
        if let (Self::Forces(vars), Atom::Var(var)) = (self, lazy)
            && !vars.contains(&var)
        {
            if vars.len() == REMEMBERED {
                vars.remove(0);
            }
            vars.push(var);
        }
    }

    /// Says whether the variable was there. Code that fails forces nothing, or else an argument
    /// that loops could take the place of its message.
    fn remove(&mut self, var: Var) -> bool {
        let Self::Forces(vars) = self else {
            return false;
        };
        let Some(index) = vars.iter().position(|found| *found == var) else {
            return false;
        };
        vars.remove(index);
        true
    }

    /// Of code that runs one branch or the other.
    fn either(self, other: Self) -> Self {
        match (self, other) {
            (Self::Fails, demand) | (demand, Self::Fails) => demand,
            (Self::Forces(mut common), Self::Forces(others)) => {
                common.retain(|var| others.contains(var));
                Self::Forces(common)
            }
        }
    }
}

pub struct Strictness<'a> {
    program: &'a Program,
    /// Parameters of functions and join points, and thunks.
    strict: FxHashSet<Var>,
    /// The parameters that every call of a function by itself passes on unchanged.
    carried: FxHashSet<Var>,
    /// The parameters of each join point, and what its body forces besides.
    joins: FxHashMap<Label, (&'a [Var], Demand)>,
}

impl<'a> Strictness<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self {
            program,
            strict: FxHashSet::default(),
            carried: FxHashSet::default(),
            joins: FxHashMap::default(),
        }
    }

    pub fn is_strict(&self, var: Var) -> bool {
        self.strict.contains(&var)
    }

    /// Callees come first. A function that is never analysed has no strict parameter.
    pub fn analyse(&mut self, group: &[Global]) {
        for global in group {
            let params = &self.program.functions[global].lambda.params;
            let lazy = params.iter().filter(|param| param.ty.forced().is_some());
            self.strict.extend(lazy);
            self.find_carried(*global);
        }
        until_stable(group, |global| self.withdraw_guesses(global));
    }

    fn find_carried(&mut self, global: Global) {
        let lambda = &self.program.functions[&global].lambda;
        self.carried.extend(&lambda.params);
        lambda.body.each_op(&mut |_, op| {
            if let Op::Call(callee, _, args) = op
                && *callee == Callee::Global(global)
            {
                for (param, arg) in lambda.params.iter().zip(args) {
                    if *arg != Atom::Var(*param) {
                        self.carried.remove(param);
                    }
                }
            }
        });
    }

    /// Reads the function, and says whether a parameter that was taken to be strict is not.
    fn withdraw_guesses(&mut self, global: Global) -> bool {
        let lambda = &self.program.functions[&global].lambda;
        let mut demand = self.block(&lambda.body);
        let mut withdrawn = false;
        for param in &lambda.params {
            let is_forced = demand.remove(*param);
            if !is_forced && self.strict.remove(param) {
                withdrawn = true;
            }
        }
        withdrawn
    }

    /// Records the verdict on a variable. An earlier sweep may have given another.
    fn judge(&mut self, var: Var, is_strict: bool) {
        if is_strict {
            self.strict.insert(var);
        } else {
            self.strict.remove(&var);
        }
    }

    fn block(&mut self, block: &'a Block) -> Demand {
        let mut demand = self.end(&block.end);
        for statement in block.statements.iter().rev() {
            if let Statement::Let(var, Op::Delay(body)) = statement {
                self.thunk(*var, body, &mut demand);
            } else {
                for (var, op) in statement.bindings() {
                    self.op(*var, op, &mut demand);
                }
            }
        }
        demand
    }

    /// What a strict thunk forces is sure to be forced too.
    fn thunk(&mut self, var: Var, body: &'a Block, demand: &mut Demand) {
        let inside = self.block(body);
        let is_strict = demand.remove(var);
        self.judge(var, is_strict);
        if is_strict && let Demand::Forces(vars) = inside {
            for var in vars {
                demand.add(var.into());
            }
        }
    }

    fn op(&mut self, var: Var, op: &'a Op, demand: &mut Demand) {
        demand.remove(var);
        if let Some(body) = op.block() {
            // The closure may never run, so this is only for the variables that are bound inside
            // it.
            self.block(body);
        }
        if self.program.has_effect(op) {
            // Output must not be lost to a failure or a loop that would have come after it.
            *demand = Demand::NOTHING;
        }
        match op {
            Op::Force(lazy) => demand.add(*lazy),
            Op::Call(Callee::Global(callee), _, args) => {
                let params = &self.program.functions[callee].lambda.params;
                self.pass(params, args, demand);
            }
            _ => {}
        }
    }

    /// A parameter that recursion only carries along does not count as forced by the recursive
    /// call. Otherwise `xs ++ ys` would force `ys` before it walks `xs`, and where both are parts
    /// of one lazy result, that builds all of `xs` at once.
    fn pass(&self, params: &[Var], args: &[Atom], demand: &mut Demand) {
        for (param, arg) in params.iter().zip(args) {
            let is_carried = *arg == Atom::Var(*param) && self.carried.contains(param);
            if self.strict.contains(param) && !is_carried {
                demand.add(*arg);
            }
        }
    }

    fn end(&mut self, end: &'a End) -> Demand {
        match end {
            End::Return(_) => Demand::NOTHING,
            End::Fail(_) => Demand::Fails,
            End::Jump(label, args) => {
                let (params, after) = &self.joins[label];
                let mut demand = after.clone();
                self.pass(params, args, &mut demand);
                demand
            }
            End::Join(join) => self.join(join),
            End::Case(_) => {
                let mut demand = Demand::Fails;
                for branch in end.blocks() {
                    demand = demand.either(self.block(branch));
                }
                for field in end.binders() {
                    demand.remove(field);
                }
                demand
            }
        }
    }

    fn join(&mut self, join: &'a Join) -> Demand {
        // The body is read only once, so a loop's jump to itself is taken to force nothing.
        self.joins.insert(join.label, (&[], Demand::NOTHING));
        let mut demand = self.block(&join.body);
        for param in &join.params {
            let is_forced = demand.remove(*param);
            // A loop's parameter stays lazy, since the jumps inside it were read on that footing.
            self.judge(*param, is_forced && !join.is_loop);
        }
        self.joins.insert(join.label, (&join.params, demand));
        self.block(&join.entry)
    }
}
