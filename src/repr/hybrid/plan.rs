//! Decides which copies `hybrid` makes: a program in, a set of functions with layouts out.
//!
//! A call from code that is not itself a specialised copy is a *root*. It asks for one copy, which
//! asks for others in turn. Each root has an allowance of its own for all of those, so one call
//! that explodes takes nothing from the rest of the program, and the total stays in proportion to
//! the program's size.
//!
//! A call on which a layout grows round a cycle asks for nothing. It would reach hundreds of
//! layouts, of which a run uses few.
//!
//! What a polymorphic closure asks for depends on the layouts at which it is called, and those on
//! the copies that are granted. So the planner starts with no closure called, and goes round until
//! the [flow](super::flow) brings nothing new.

use super::budget::{ALLOWANCE, GROWTH, is_specialised, spend};
use super::calls::{Instantiation, Instantiations, Target, instantiations};
use super::families::Families;
use super::flow::{Flow, Slot};
use super::growth::open_growing_calls;
use crate::ir::layout::Layouts;
use crate::ir::{Global, Kind, Lambda, Needs, Program, Type, TypeVar};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// Each round follows the flow through one more polymorphic closure, and looks at the whole program.
const MAX_ROUNDS: usize = 16;

/// A function, and a kind for each of its type parameters.
type Instance = (Global, Vec<Kind>);

/// The kinds of the copy that is not specialised.
fn open_kinds(function: &Lambda) -> Vec<Kind> {
    function.type_params.iter().map(|var| var.kind).collect()
}

pub struct Plan {
    pub layouts: Layouts,
    needs: Needs,
    granted: FxHashSet<Instance>,
    /// Of each family of polymorphic closures.
    pub slots: Vec<Vec<Slot>>,
}

impl Plan {
    /// A `budget` limits the cost of all the copies together, in place of each root's allowance.
    pub fn new(program: &Program, families: &Families, budget: Option<usize>) -> Self {
        let layouts = Layouts::new(&program.datas);
        let needs = Needs::of(program, &layouts);
        let mut calls = instantiations(program, families);
        open_growing_calls(&mut calls, program, &layouts, &needs);
        let mut flow = Flow::new(program, families, &layouts, &needs);
        let mut plan = Self {
            layouts,
            needs,
            granted: FxHashSet::default(),
            slots: Vec::new(),
        };
        for round in 0.. {
            if round == MAX_ROUNDS {
                flow.give_up();
            }
            let mut left = budget;
            plan.slots = flow.slots(&mut left);
            plan.granted.clear();
            let mut planner = Planner {
                program,
                calls: &calls,
                plan: &mut plan,
                flow: &mut flow,
                budget: left,
                representatives: FxHashMap::default(),
                explored: FxHashSet::default(),
                complete: FxHashSet::default(),
                unspecialised: VecDeque::new(),
            };
            planner.run();
            let is_stable = flow.slots(&mut { budget }) == plan.slots;
            if is_stable && !flow.settle_uncalled() {
                break;
            }
        }
        plan
    }

    /// The kinds of the copy that a call goes to. One that it did not ask for serves just as well.
    pub fn kinds_for(&self, callee: Global, function: &Lambda, types: &[Type]) -> Vec<Kind> {
        let wanted = self.wanted(callee, function, types);
        if self.granted.contains(&wanted) {
            wanted.1
        } else {
            open_kinds(function)
        }
    }

    fn wanted(&self, callee: Global, function: &Lambda, types: &[Type]) -> Instance {
        let params = &function.type_params;
        let mut kinds = open_kinds(function);
        for (position, var) in params.iter().enumerate() {
            if self.needs.is_relevant(callee, *var) {
                kinds[position] = self.layouts.kind(types[position]);
            }
        }
        if kinds
            .iter()
            .any(|kind| kind.is_operator() && !kind.is_open())
        {
            let relevant = self.relevant_given_operators(callee, params, &kinds);
            for (kind, var) in kinds.iter_mut().zip(params) {
                if !var.kind.is_operator() && !relevant.contains(var) {
                    *kind = var.kind;
                }
            }
        }
        (callee, kinds)
    }

    /// The parameters that still make a difference once the operators have these kinds. The `a` of
    /// `m<a>` makes none if `m` always gives a pointer.
    fn relevant_given_operators(
        &self,
        callee: Global,
        params: &[TypeVar],
        kinds: &[Kind],
    ) -> FxHashSet<TypeVar> {
        let mut narrowed = Vec::new();
        for (var, kind) in params.iter().zip(kinds) {
            let is_operator = kind.is_operator();
            narrowed.push(if is_operator { var.fresh(*kind) } else { *var }.ty());
        }
        let mut relevant = FxHashSet::default();
        for needed in self.needs.passed_to(callee) {
            let needed = needed.instantiate(params, &narrowed);
            relevant.extend(self.layouts.open_variables(needed).iter());
        }
        relevant
    }
}

struct Planner<'a> {
    program: &'a Program,
    calls: &'a Instantiations,
    plan: &'a mut Plan,
    flow: &'a mut Flow,
    /// What is left of it.
    budget: Option<usize>,
    /// A type of each kind, to stand for all of them.
    representatives: FxHashMap<Kind, Type>,
    /// The instances that have been roots, and the unspecialised ones that are or were in the
    /// queue.
    explored: FxHashSet<Instance>,
    /// The instances that have been granted together with everything that they ask for.
    complete: FxHashSet<Instance>,
    /// Code whose calls are still to be made roots.
    unspecialised: VecDeque<Instance>,
}

impl Planner<'_> {
    fn run(&mut self) {
        for (global, function) in &self.program.functions {
            if function.lambda.type_params.is_empty() {
                self.leave_open(*global);
            }
        }
        while let Some(caller) = self.unspecialised.pop_front() {
            for root in self.asked_for_by(&caller) {
                if self.explored.insert(root.clone()) {
                    self.explore(root);
                }
            }
        }
    }

    /// Notes that the function is needed as it is.
    fn leave_open(&mut self, function: Global) {
        let instance = (
            function,
            open_kinds(&self.program.functions[&function].lambda),
        );
        if self.explored.insert(instance.clone()) {
            self.unspecialised.push_back(instance);
        }
    }

    /// Grants what a root asks for, nearest first, as far as its allowance goes.
    fn explore(&mut self, root: Instance) {
        let mut allowance = ALLOWANCE;
        let mut functions = FxHashSet::default();
        let mut seen = FxHashSet::default();
        let mut is_complete = true;
        let mut pending = VecDeque::from([root]);
        while let Some(instance) = pending.pop_front() {
            if self.complete.contains(&instance) || !seen.insert(instance.clone()) {
                continue;
            }
            let (function, _) = instance;
            let is_affordable = if self.budget.is_some() {
                self.pay_from_budget(&instance)
            } else if functions.insert(function) {
                // A function's first copy takes the place of its generic code, and so is free.
                allowance += GROWTH * self.program.functions[&function].lambda.body.size();
                true
            } else {
                spend(&mut allowance, self.cost(&instance))
            };
            if is_affordable {
                pending.extend(self.asked_for_by(&instance));
                self.plan.granted.insert(instance);
            } else {
                is_complete = false;
                self.leave_open(function);
            }
        }
        if is_complete {
            self.complete.extend(seen);
        }
    }

    /// The budget is shared among all roots, so each copy is paid for once.
    fn pay_from_budget(&mut self, instance: &Instance) -> bool {
        if self.plan.granted.contains(instance) {
            return true;
        }
        let cost = self.cost(instance);
        self.budget
            .as_mut()
            .is_some_and(|budget| spend(budget, cost))
    }

    /// The specialised copies that the calls in an instance ask for. Its calls of closures are
    /// noted in the flow.
    fn asked_for_by(&mut self, (caller, kinds): &Instance) -> Vec<Instance> {
        let (program, calls) = (self.program, self.calls);
        let arguments = self.arguments(kinds);
        let params = &program.functions[caller].lambda.type_params;
        let mut specialised = Vec::new();
        for call in &calls[caller] {
            for types in self.type_arguments(call, params, &arguments) {
                match call.callee {
                    Target::Function(callee) => {
                        let function = &program.functions[&callee].lambda;
                        let wanted = self.plan.wanted(callee, function, &types);
                        if is_specialised(&wanted.1) {
                            specialised.push(wanted);
                        } else {
                            self.leave_open(callee);
                        }
                    }
                    Target::Closure(family) => {
                        let kinds = types.iter().map(|ty| self.plan.layouts.kind(*ty));
                        self.flow.note_call(family, kinds.collect());
                    }
                }
            }
        }
        specialised
    }

    /// Those of a call in a function whose `params` stand for `arguments`: one list for each copy
    /// of the closures around the call.
    fn type_arguments(
        &mut self,
        call: &Instantiation,
        params: &[TypeVar],
        arguments: &[Type],
    ) -> Vec<Vec<Type>> {
        let instantiate = |types: &[Type], params: &[TypeVar], arguments: &[Type]| -> Vec<Type> {
            types
                .iter()
                .map(|ty| ty.instantiate(params, arguments))
                .collect()
        };
        let mut lists = vec![instantiate(&call.types, params, arguments)];
        for (family, params) in &call.enclosing {
            let outer = std::mem::take(&mut lists);
            for slot in self.plan.slots[family.0].clone() {
                let arguments = self.arguments(&slot);
                lists.extend(
                    outer
                        .iter()
                        .map(|types| instantiate(types, params, &arguments)),
                );
            }
        }
        lists
    }

    /// Types that have these kinds.
    fn arguments(&mut self, kinds: &[Kind]) -> Vec<Type> {
        let mut types = Vec::new();
        for &kind in kinds {
            let new = || TypeVar::of_kind("t", kind).ty();
            types.push(*self.representatives.entry(kind).or_insert_with(new));
        }
        types
    }

    /// The size of a copy in IR nodes, and one more for each further word of a value whose layout
    /// the copy fixes. Such a value is moved a word at a time, so this follows the machine code.
    fn cost(&mut self, instance: &Instance) -> usize {
        let arguments = self.arguments(&instance.1);
        let function = &self.program.functions[&instance.0].lambda;
        let layouts = &self.plan.layouts;
        let mut cost = function.body.size();
        function.body.each_type(&mut |ty| {
            if layouts.is_dynamic(ty)
                && let Some(layout) = layouts.of(ty.instantiate(&function.type_params, &arguments))
            {
                cost += layout.slots.len().saturating_sub(1);
            }
        });
        cost
    }
}
