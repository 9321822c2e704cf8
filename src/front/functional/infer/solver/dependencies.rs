//! Functional dependencies: what they say about unknown types, and which types they determine.
//!
//! With `class State s m | m -> s`, two constraints that agree on `m` must agree on `s`. So a
//! wanted `State a M` is *improved* by a given, an instance or another wanted `State Int M`: `a`
//! becomes `Int`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Pass, Wanted};
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::infer::Checker;
use crate::front::functional::typed::InstanceId;
use crate::front::source::Span;
use crate::front::types::{Arguments, Constructor, Fit, Matching, Printer, Type};

/// What improving a wanted constraint has come to, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Improvement {
    Nothing,
    Bound,
    /// It conflicts with a dependency, and can never be met.
    Reported,
}

/// One dependency of one constraint.
pub struct Dependency {
    pub class: Constructor,
    /// Its position among the class's.
    pub position: usize,
    pub constraint: Type,
    pub from: Arguments,
    pub to: Arguments,
}

fn select(arguments: &[Type], positions: &[usize]) -> Arguments {
    positions.iter().map(|&index| arguments[index]).collect()
}

impl Checker<'_> {
    /// The dependencies of a constraint's own class.
    pub fn own_dependencies(&mut self, constraint: Type) -> Vec<Dependency> {
        let Some((class, arguments)) = self.as_class(constraint) else {
            return Vec::new();
        };
        let mut dependencies = Vec::new();
        for (position, (from, to)) in self.program.classes[&class].dependencies.iter().enumerate() {
            dependencies.push(Dependency {
                class,
                position,
                constraint,
                from: select(&arguments, from),
                to: select(&arguments, to),
            });
        }
        dependencies
    }

    /// The dependencies of a constraint and of its superclasses.
    fn dependencies(&mut self, constraint: Type, span: Span) -> Vec<Dependency> {
        let with_dependencies = &self.program.memory.instances.with_dependencies;
        let class = self.program.types.head(constraint);
        if !class.is_some_and(|class| with_dependencies.contains(&class)) {
            return Vec::new();
        }
        let mut dependencies = self.own_dependencies(constraint);
        for (superclass, ..) in self.superclasses_from(&[constraint], span) {
            dependencies.extend(self.own_dependencies(superclass));
        }
        dependencies
    }

    /// Improves a wanted constraint by the givens in scope and by the instances.
    pub(super) fn improve(&mut self, wanted: &Wanted) -> Improvement {
        let mut outcome = Improvement::Nothing;
        for dependency in self.dependencies(wanted.constraint, wanted.span) {
            let mut others = self.agreeing_givens(wanted, &dependency);
            // A given may stand for an instance that is not in sight, so it has the last word.
            if others.is_empty() {
                others = self.agreeing_instances(&dependency, wanted.span);
            }
            for other in others {
                outcome = outcome.max(self.agree(wanted, &dependency, &other));
                if outcome == Improvement::Reported {
                    return outcome;
                }
            }
        }
        outcome
    }

    fn are_equal(&mut self, lefts: &[Type], rights: &[Type]) -> bool {
        Matching::new(&[]).fit(self.types(), lefts, rights) == Fit::Exact
    }

    /// The same dependency of each given that has the same determining types.
    fn agreeing_givens(&mut self, wanted: &Wanted, dependency: &Dependency) -> Vec<Dependency> {
        let givens: Vec<Type> = self.givens_at(wanted.place).map(|it| it.0).collect();
        let mut agreeing = Vec::new();
        for given in givens {
            if self.program.types.head(given) == Some(dependency.class)
                && let Some(other) = self
                    .own_dependencies(given)
                    .into_iter()
                    .nth(dependency.position)
                && self.are_equal(&other.from, &dependency.from)
            {
                agreeing.push(other);
            }
        }
        agreeing
    }

    /// The same dependency of each instance that matches the determining types, and that has more
    /// to say about the determined ones.
    fn agreeing_instances(&mut self, dependency: &Dependency, span: Span) -> Vec<Dependency> {
        let class = &self.program.classes[&dependency.class];
        let (from, to) = class.dependencies[dependency.position].clone();
        let index = &self.program.memory.instances;
        let candidates = match from.iter().position(|&it| it + 1 == class.parameters.len()) {
            Some(last) => {
                let head = self.program.types.head(dependency.from[last]);
                index.matching(dependency.class, head)
            }
            None => index.all(dependency.class).to_vec(),
        };
        let mut agreeing = Vec::new();
        for id in candidates {
            let instance = &self.program.instances[id.0 as usize];
            let types = &mut self.program.types;
            let mut matching = Matching::new(&instance.parameters);
            let mut fits = |matching: &mut Matching, positions: &[usize], targets: &[Type]| {
                let patterns = select(&instance.arguments, positions);
                matching.fit(types, &patterns, targets) == Fit::Exact
            };
            if !fits(&mut matching, &from, &dependency.from) {
                continue;
            }
            let found = matching.found.clone();
            if fits(&mut matching, &to, &dependency.to) {
                // Among overlapping instances, one that agrees already is enough.
                return Vec::new();
            }
            let head = self.instance_head_at(id, found, span);
            agreeing.extend(
                self.own_dependencies(head)
                    .into_iter()
                    .nth(dependency.position),
            );
        }
        agreeing
    }

    /// The head of an instance as a constraint, at what has been `found` for its parameters.
    pub fn instance_head_at(
        &mut self,
        id: InstanceId,
        found: Vec<Option<Type>>,
        span: Span,
    ) -> Type {
        let parameters = self.program.instance(id).parameters.clone();
        let types = self.complete_match(&parameters, found);
        let head = self.instance_head(id);
        self.replace(head, &parameters, &types, span)
    }

    /// Makes the types that two constraints determine equal.
    fn agree(&mut self, wanted: &Wanted, own: &Dependency, other: &Dependency) -> Improvement {
        if self.are_equal(&own.to, &other.to)
            || self.mentions_error(&[own.constraint, other.constraint])
        {
            return Improvement::Nothing;
        }
        for (&left, &right) in own.to.iter().zip(&other.to) {
            if self.types().unify(right, left).is_err() {
                self.conflict(wanted, own, other, (right, left));
                return Improvement::Reported;
            }
        }
        Improvement::Bound
    }

    /// Improves the stuck constraints by one another.
    pub(super) fn improve_one_another(&mut self, pass: &mut Pass) {
        let mut first_of = FxHashMap::default();
        for wanted in std::mem::take(&mut pass.stuck) {
            let mut outcome = Improvement::Nothing;
            for dependency in self.dependencies(wanted.constraint, wanted.span) {
                let mut from = Vec::with_capacity(dependency.from.len());
                for &ty in &dependency.from {
                    from.push(pass.fingerprints.of(&self.program.types, ty));
                }
                let key = (dependency.class, dependency.position, from);
                match first_of.get(&key) {
                    Some(_) if outcome == Improvement::Reported => {}
                    Some(first) => outcome = outcome.max(self.agree(&wanted, &dependency, first)),
                    None => _ = first_of.insert(key, dependency),
                }
            }
            pass.has_improved |= outcome == Improvement::Bound;
            if outcome != Improvement::Reported {
                pass.stuck.push(wanted);
            }
        }
    }

    fn conflict(
        &mut self,
        wanted: &Wanted,
        own: &Dependency,
        other: &Dependency,
        parts: (Type, Type),
    ) {
        let mut printer = Printer::new(&self.program.types, &[own.constraint, other.constraint]);
        let (needed, settled) = (
            printer.print(own.constraint),
            printer.print(other.constraint),
        );
        let (expected, found) = (printer.print(parts.0), printer.print(parts.1));
        let from: Vec<String> = own.from.iter().map(|&ty| printer.print(ty)).collect();
        let error = Diagnostic::error("mismatched types", wanted.span)
            .label(format!("expected `{expected}`, found `{found}`"))
            .note(format!(
                "this needs `{needed}`, but there is already `{settled}`"
            ))
            .note(format!(
                "a functional dependency of the class allows only one of them for `{}`",
                from.join("` and `")
            ));
        self.error(error);
    }

    /// Takes out of `open` the variables and parameters that `context` determines from all that are
    /// not in it.
    pub fn remove_determined(&mut self, open: &mut FxHashSet<Type>, context: &[Type], span: Span) {
        let mut rules = Vec::new();
        for &constraint in context {
            for Dependency { from, to, .. } in self.dependencies(constraint, span) {
                rules.push((self.types().leaves(&from), self.types().leaves(&to)));
            }
        }
        loop {
            let is_ready = |rule: &mut (Vec<Type>, _)| !rule.0.iter().any(|it| open.contains(it));
            let ready: Vec<(Vec<Type>, Vec<Type>)> = rules.extract_if(.., is_ready).collect();
            if ready.is_empty() {
                return;
            }
            for determined in ready.iter().flat_map(|(_, to)| to) {
                open.remove(determined);
            }
        }
    }

    /// The first of `parameters` that `context` mentions, and that nothing in `known` determines.
    pub fn undetermined(
        &mut self,
        parameters: &[Type],
        context: &[Type],
        known: &[Type],
        span: Span,
    ) -> Option<Type> {
        let mut open: FxHashSet<Type> = parameters.iter().copied().collect();
        for leaf in self.types().leaves(known) {
            if self.is_error(leaf) {
                return None;
            }
            open.remove(&leaf);
        }
        self.remove_determined(&mut open, context, span);
        let leaves = self.types().leaves(context);
        if leaves.iter().any(|&leaf| self.is_error(leaf)) {
            return None;
        }
        leaves.into_iter().find(|leaf| open.contains(leaf))
    }

    /// Whether every use of a value of this type settles the `parameters` in its context. If not,
    /// that is reported.
    pub fn check_ambiguity(&mut self, parameters: &[Type], ty: Type, span: Span) -> bool {
        let (context, body) = self.program.split_context(ty);
        if context.is_empty() {
            return true;
        }
        let Some(parameter) = self.undetermined(parameters, &context, &[body], span) else {
            return true;
        };
        if self.solver.ambiguous.insert(span) {
            let mut printer = Printer::new(&self.program.types, &[ty]);
            let (whole, name) = (printer.print(ty), printer.print(parameter));
            let error = Diagnostic::error("this type is ambiguous", span)
                .label(format!("no use could settle `{name}`"))
                .note(format!("in `{whole}`, only the context mentions `{name}`"))
                .hint(format!(
                    "drop the constraint, or have the type mention `{name}`"
                ));
            self.error(error);
        }
        false
    }
}
