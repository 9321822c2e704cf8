//! Finding the instance for a constraint.
//!
//! An instance is chosen only if nothing that is learnt later could change the choice: it matches,
//! it wins over every other that does, and no other might come to match.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Site;
use crate::front::functional::infer::Checker;
use crate::front::functional::typed::InstanceId;
use crate::front::types::{Constructor, Fit, Matching, Shape, Type};

/// The instances of a program, by class and by the constructor of their last argument.
#[derive(Default)]
pub struct InstanceIndex {
    by_class: FxHashMap<Constructor, Vec<InstanceId>>,
    /// Under `None` are those whose last argument has a variable at its head.
    by_head: FxHashMap<(Constructor, Option<Constructor>), Vec<InstanceId>>,
    /// The classes that have functional dependencies, or a superclass that has.
    pub with_dependencies: FxHashSet<Constructor>,
    /// The classes that every type has, by way of its parts.
    pub structural: FxHashSet<Constructor>,
    /// The classes of which an instance has been left out for an error.
    pub incomplete: FxHashSet<Constructor>,
}

impl InstanceIndex {
    pub fn add(&mut self, id: InstanceId, class: Constructor, head: Option<Constructor>) {
        self.by_class.entry(class).or_default().push(id);
        self.by_head.entry((class, head)).or_default().push(id);
    }

    pub fn all(&self, class: Constructor) -> &[InstanceId] {
        self.by_class.get(&class).map_or(&[], Vec::as_slice)
    }

    pub fn at(&self, class: Constructor, head: Option<Constructor>) -> &[InstanceId] {
        self.by_head.get(&(class, head)).map_or(&[], Vec::as_slice)
    }

    /// The instances that can match a last argument with this head as it is.
    pub fn matching(&self, class: Constructor, head: Option<Constructor>) -> Vec<InstanceId> {
        match head {
            Some(_) => [self.at(class, head), self.at(class, None)].concat(),
            None => self.at(class, None).to_vec(),
        }
    }
}

pub enum Lookup {
    /// With what its parameters stand for, where its head says.
    Found(InstanceId, Vec<Option<Type>>),
    /// It depends on variables that are still unknown.
    Later,
    /// There is no choosing between these.
    Several(Vec<InstanceId>),
    Missing,
}

impl Checker<'_> {
    /// The constructor by which the instances for these arguments of a class are indexed.
    pub fn index_head(&self, arguments: &[Type]) -> Option<Constructor> {
        self.program.types.head(*arguments.last()?)
    }

    pub(super) fn look_up(&mut self, constraint: Type) -> Lookup {
        let Some((class, arguments)) = self.as_class(constraint) else {
            return self.by_head_alone(constraint);
        };
        let head = self.index_head(&arguments);
        let index = &self.program.memory.instances;
        let candidates = match arguments[..] {
            _ if head.is_some() => index.matching(class, head),
            [only] if index.at(class, None).is_empty() => return self.by_head_alone(only),
            _ => index.all(class).to_vec(),
        };
        let mut matches = Vec::new();
        let mut rivals = Vec::new();
        let mut may_match_later = false;
        for candidate in candidates {
            match self.fit_instance(candidate, &arguments) {
                (Fit::Exact, found) => matches.push((candidate, found)),
                (Fit::Later, _) => may_match_later = true,
                (Fit::AtOtherParameters, _) => rivals.push(candidate),
                (Fit::Never, _) => {}
            }
        }
        if may_match_later {
            return Lookup::Later;
        }
        if matches.is_empty() {
            return Lookup::Missing;
        }
        let all: Vec<InstanceId> = matches.iter().map(|(id, _)| *id).collect();
        matches.retain(|&(id, _)| !all.iter().any(|&other| self.wins_over(other, id)));
        if !rivals.is_empty() && !self.is_chosen_by_callers(constraint) {
            rivals.clear();
        }
        if matches.len() == 1 && rivals.is_empty() {
            let (instance, found) = matches.remove(0);
            return Lookup::Found(instance, found);
        }
        Lookup::Several(matches.iter().map(|(id, _)| *id).chain(rivals).collect())
    }

    /// The outcome where no instance can match until `ty` has a constructor at its head.
    fn by_head_alone(&self, ty: Type) -> Lookup {
        match self.shape(self.program.types.spine(ty).0) {
            Shape::Variable(_) => Lookup::Later,
            _ => Lookup::Missing,
        }
    }

    /// Whether a constraint has a parameter for which a caller could pass the right dictionary. No
    /// one can do so for a hidden type, and an instance has been chosen before its methods run.
    fn is_chosen_by_callers(&mut self, constraint: Type) -> bool {
        let leaves = self.types().leaves(&[constraint]);
        let is_fixed = |leaf| matches!(self.site(leaf), Some(Site::Pattern(_) | Site::Instance(_)));
        !leaves.into_iter().all(is_fixed)
    }

    /// How the arguments of a class fit the head of an instance, and what its parameters then are.
    pub fn fit_instance(&mut self, id: InstanceId, arguments: &[Type]) -> (Fit, Vec<Option<Type>>) {
        let instance = &self.program.instances[id.0 as usize];
        let mut matching = Matching::new(&instance.parameters);
        let fit = matching.fit(&mut self.program.types, &instance.arguments, arguments);
        (fit, matching.found)
    }

    /// Whether every constraint that `special` matches is matched by `general` too.
    pub fn is_special_case(&mut self, special: InstanceId, general: InstanceId) -> bool {
        let arguments = self.program.instance(special).arguments.clone();
        self.fit_instance(general, &arguments).0 == Fit::Exact
    }

    fn wins_over(&mut self, winner: InstanceId, loser: InstanceId) -> bool {
        let is_allowed =
            self.program.instance(winner).overlapping || self.program.instance(loser).overlappable;
        winner != loser && is_allowed && self.is_special_case(winner, loser)
    }
}
