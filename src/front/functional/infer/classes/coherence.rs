//! The checks on a new instance that keep the search for evidence unambiguous, and finite.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::front::diagnostic::Diagnostic;
use crate::front::functional::builtins::FUNCTION;
use crate::front::functional::infer::Checker;
use crate::front::functional::typed::{Instance, InstanceId};
use crate::front::source::Span;
use crate::front::types::{Constructor, MAX_TYPE_SIZE, Printer, Shape, Type};

/// What a constraint is made of, as a tree.
#[derive(Default)]
struct Census {
    /// How many constructors and parameters it has, its class included.
    size: usize,
    arrows: usize,
    occurrences: FxHashMap<Type, usize>,
}

impl Checker<'_> {
    /// `None` if the constraint has an error, or is too large to count.
    fn census(&self, constraint: Type) -> Option<Census> {
        let types = &self.program.types;
        let mut census = Census::default();
        let mut pending = vec![constraint];
        while let Some(ty) = pending.pop() {
            match types.shape(ty) {
                Shape::Error => return None,
                _ if census.size > MAX_TYPE_SIZE => return None,
                // An application counts only by its parts.
                Shape::Applied(..) => {}
                Shape::Parameter(_) => {
                    census.size += 1;
                    *census.occurrences.entry(types.resolve(ty)).or_default() += 1;
                }
                _ => {
                    census.size += 1;
                    census.arrows += usize::from(types.head(ty) == Some(FUNCTION));
                }
            }
            pending.extend(types.children(ty));
        }
        Some(census)
    }

    /// Reports the first constraint of a context that some types would make as large as the head.
    pub fn check_shrinking(&mut self, id: InstanceId, context: &[Type]) {
        let head = self.instance_head(id);
        let Some(whole) = self.census(head) else {
            return;
        };
        for &constraint in context {
            let types = &self.program.types;
            let structural = &self.program.memory.instances.structural;
            let is_structural = types
                .head(constraint)
                .is_some_and(|it| structural.contains(&it));
            let Some(part) = self.census(constraint).filter(|_| !is_structural) else {
                continue;
            };
            let is_repeated = |(parameter, count): (&Type, &usize)| {
                count > whole.occurrences.get(parameter).unwrap_or(&0)
            };
            let fault = if part.occurrences.iter().any(is_repeated) {
                "has a type variable more often than"
            } else if part.size > 1 && part.size >= whole.size + whole.arrows {
                // GHC counts an arrow twice, and what it accepts must be accepted.
                "is no smaller than"
            } else {
                continue;
            };
            let mut printer = Printer::new(types, &[constraint, head]);
            let label = format!("`{}` {fault} this", printer.print(constraint));
            let title = "the search for this instance might not end";
            let mut error = Diagnostic::error(title, self.program.instance(id).span).label(label);
            error.hint = self.advice.on_unbounded_instance().map(str::to_owned);
            self.error(error);
            return;
        }
    }

    /// Whether no earlier instance has the same head. If one has, that is reported.
    pub fn is_new(&mut self, id: InstanceId, index_head: Option<Constructor>) -> bool {
        let Instance { class, span, .. } = *self.program.instance(id);
        for other in self.program.memory.instances.at(class, index_head).to_vec() {
            if self.is_special_case(id, other) && self.is_special_case(other, id) {
                let title = format!(
                    "the instance `{}` is declared twice",
                    self.show_instance(id)
                );
                let error =
                    self.point_to_instance(Diagnostic::error(title, span), other, "the other is");
                self.error(error.hint("remove one, or give a newtype the other instance"));
                return false;
            }
        }
        true
    }

    /// Whether an instance keeps the functional dependencies of its class: alone, and together with
    /// each earlier one. If not, that is reported.
    pub fn keeps_dependencies(
        &mut self,
        id: InstanceId,
        context: &[Type],
        must_shrink: bool,
    ) -> bool {
        let Instance { class, span, .. } = *self.program.instance(id);
        let head = self.instance_head(id);
        let title = "this instance breaks a functional dependency of its class";
        for dependency in self.own_dependencies(head) {
            let mut open: FxHashSet<Type> = self.types().leaves(&[head]).into_iter().collect();
            open.extend(self.types().leaves(context));
            for leaf in self.types().leaves(&dependency.from) {
                open.remove(&leaf);
            }
            let determined = self.types().leaves(&dependency.to);
            let needs_context = determined.iter().any(|leaf| open.contains(leaf));
            self.remove_determined(&mut open, context, span);
            if let Some(&free) = determined.iter().find(|leaf| open.contains(leaf))
                && !self.mentions_error(context)
            {
                let name = Printer::new(&self.program.types, &[free]).print(free);
                let label = format!("`{name}` should be determined, but could be any type");
                self.error(Diagnostic::error(title, span).label(label));
                self.program.memory.instances.incomplete.insert(class);
                return false;
            }
            if needs_context && must_shrink {
                let label = "only its context determines what its head should";
                let mut error = Diagnostic::error(title, span).label(label);
                error.hint = self.advice.on_unbounded_instance().map(str::to_owned);
                self.error(error);
                return true;
            }
            for other in self.program.memory.instances.all(class).to_vec() {
                if self.disagree(id, other, dependency.position, span) {
                    let error = Diagnostic::error(title, span);
                    let error = self.point_to_instance(error, other, "it disagrees with");
                    self.error(error);
                    self.program.memory.instances.incomplete.insert(class);
                    return false;
                }
            }
        }
        true
    }

    /// Whether two instances can have the same determining types, and then different determined
    /// ones, for the dependency at `position`.
    fn disagree(
        &mut self,
        one: InstanceId,
        other: InstanceId,
        position: usize,
        span: Span,
    ) -> bool {
        let class = &self.program.classes[&self.program.instance(one).class];
        let (from, to) = class.dependencies[position].clone();
        let head_of = |id, index: usize| {
            self.program
                .types
                .head(self.program.instance(id).arguments[index])
        };
        let are_apart = |&index: &usize| match (head_of(one, index), head_of(other, index)) {
            (Some(left), Some(right)) => left != right,
            _ => false,
        };
        if from.iter().any(are_apart) {
            return false;
        }
        let [left, right] = [one, other].map(|id| {
            let unknown = vec![None; self.program.instance(id).parameters.len()];
            let head = self.instance_head_at(id, unknown, span);
            self.program.types.children(head)
        });
        let mut unifies = |&index: &usize| match (left.get(index), right.get(index)) {
            (Some(&left), Some(&right)) => self.types().unify(left, right).is_ok(),
            _ => false,
        };
        from.iter().all(&mut unifies) && !to.iter().all(&mut unifies)
    }
}
