//! Generalising a batch of definitions over the constraints that it still wants.
//!
//! A constraint becomes part of the context if it mentions a variable of the batch, and a use of
//! the definitions would settle all such variables in it. The others stay wanted, for an enclosing
//! definition or for defaulting. All the members of a batch get the same context.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Wanted;
use super::lookup::Lookup;
use crate::front::functional::infer::Checker;
use crate::front::functional::tree::{Binder, BinderId, Generalisation, Name};
use crate::front::functional::typed::{Definition, Evidence, Given};
use crate::front::source::Span;
use crate::front::types::{Fingerprints, Shape, Type};

impl Checker<'_> {
    /// Call after leaving the batch's level. Its constraints are those since there were `first`.
    pub fn generalise(&mut self, batch: &mut [Definition], how: Generalisation, first: usize) {
        let mut givens = Vec::new();
        match how {
            Generalisation::Never => {
                for definition in batch.iter() {
                    self.types().restrict(definition.ty);
                }
            }
            _ if self.solver.wanted.len() == first => {}
            Generalisation::Restricted => self.restrict_constrained(batch, first),
            Generalisation::Free => givens = self.abstract_constraints(batch, first),
        }
        let context: Vec<Type> = givens.iter().map(|given| given.constraint).collect();
        for definition in batch {
            let ty = self.program.qualified(&context, definition.ty);
            let scheme = self.types().generalise(ty);
            definition.type_parameters.clone_from(&scheme.parameters);
            definition.givens.clone_from(&givens);
            self.program.schemes.insert(definition.binder.id, scheme);
        }
    }

    fn constraints_since(&self, first: usize) -> Vec<Type> {
        let wanted = &self.solver.wanted[first..];
        wanted.iter().map(|wanted| wanted.constraint).collect()
    }

    /// The variables and parameters of `types` that belong to the level just left.
    fn deeper_leaves(&mut self, types: &[Type]) -> Vec<Type> {
        let mut leaves = self.types().leaves(types);
        leaves.retain(|&leaf| self.program.types.is_deeper(leaf));
        leaves
    }

    /// The monomorphism restriction: the variables that constraints mention are not generalised.
    fn restrict_constrained(&mut self, batch: &[Definition], first: usize) {
        let constraints = self.constraints_since(first);
        let constrained: FxHashSet<Type> = self.deeper_leaves(&constraints).into_iter().collect();
        for definition in batch {
            for leaf in self.deeper_leaves(&[definition.ty]) {
                if constrained.contains(&leaf) {
                    self.types().restrict(leaf);
                    let Binder { name, id } = definition.binder;
                    self.solver.restricted.insert(leaf, name);
                    self.solver.restricted_binders.insert(id, name);
                }
            }
        }
    }

    /// Remembers where a variable is used, if a message may have to say that it is restricted.
    pub fn note_use(&mut self, binder: BinderId, span: Span) {
        if let Some(&name) = self.solver.restricted_binders.get(&binder)
            // A name that desugaring has made up is used at the place that defines it.
            && name.span != span
        {
            self.solver.restricted_uses.insert(span, name);
        }
    }

    /// The restricted definition that is used at `span`, if one is.
    pub fn restricted_at(&self, span: Span) -> Option<Name> {
        self.solver.restricted_uses.get(&span).copied()
    }

    /// Chooses the batch's context, and meets the constraints that follow from it.
    fn abstract_constraints(&mut self, batch: &[Definition], first: usize) -> Vec<Given> {
        let span = batch[0].binder.name.span;
        let constraints = self.constraints_since(first);
        let own = self.deeper_leaves(&constraints);
        // What the types outside determine can only ever be one type.
        let mut open: FxHashSet<Type> = own.iter().copied().collect();
        self.remove_determined(&mut open, &constraints, span);
        for &leaf in own.iter().filter(|leaf| !open.contains(leaf)) {
            self.types().restrict(leaf);
        }
        // What is open after this, no use would settle.
        let types: Vec<Type> = batch.iter().map(|definition| definition.ty).collect();
        for leaf in self.deeper_leaves(&types) {
            open.remove(&leaf);
        }
        self.remove_determined(&mut open, &constraints, span);

        let mut abstracted = Vec::new();
        for wanted in self.solver.wanted.split_off(first) {
            if self.can_abstract(&wanted, &open) {
                abstracted.push(wanted);
            } else {
                self.solver.wanted.push(wanted);
            }
        }
        let constraints: Vec<Type> = abstracted.iter().map(|it| it.constraint).collect();
        let context = self.minimal_context(&constraints, span);
        let givens = self.new_givens(&context);
        let mut fingerprints = Fingerprints::default();
        let mut offered = FxHashMap::default();
        for (constraint, evidence) in self.evidence_from(&givens, span) {
            let fingerprint = fingerprints.of(&self.program.types, constraint);
            offered.entry(fingerprint).or_insert(evidence);
        }
        for wanted in abstracted {
            match offered.get(&fingerprints.of(&self.program.types, wanted.constraint)) {
                Some(&given) => self.set_evidence(wanted.evidence, Evidence::Same(given)),
                // There are more superclasses than are looked at.
                None => self.solver.wanted.push(wanted),
            }
        }
        givens
    }

    fn can_abstract(&mut self, wanted: &Wanted, unsettled: &FxHashSet<Type>) -> bool {
        let own = self.deeper_leaves(&[wanted.constraint]);
        // A rigid parameter of this depth is in scope only somewhere inside the definition.
        let is_settled =
            |leaf: &Type| *self.shape(*leaf) == Shape::Variable(None) && !unsettled.contains(leaf);
        !own.is_empty() && own.iter().all(is_settled) && !self.is_hopeless(wanted.constraint)
    }

    /// Whether a constraint such as `Num [a]` has no instance, whatever its variables become. It is
    /// kinder to say so here than at each use of the definition.
    fn is_hopeless(&mut self, constraint: Type) -> bool {
        let types = &self.program.types;
        let arguments = types.children(constraint);
        arguments.iter().all(|&ty| types.head(ty).is_some())
            && matches!(self.look_up(constraint), Lookup::Missing)
    }

    /// `constraints` without repetitions, and without those that are superclasses of others.
    pub fn minimal_context(&mut self, constraints: &[Type], span: Span) -> Vec<Type> {
        let mut fingerprints = Fingerprints::default();
        let mut covered = FxHashSet::default();
        for (superclass, ..) in self.superclasses_from(constraints, span) {
            covered.insert(fingerprints.of(&self.program.types, superclass));
        }
        let mut context = constraints.to_vec();
        context.retain(|&it| covered.insert(fingerprints.of(&self.program.types, it)));
        context
    }
}
