//! The heads and contexts of derived instances.
//!
//! ```text
//! data Tree a = Leaf | Node (Forest a) a deriving Eq      instance Eq a => Eq (Tree a)
//! newtype Forest a = Forest [Tree a] deriving Eq          instance Eq a => Eq (Forest a)
//! ```
//!
//! An instance needs its class for each field, and its superclasses. All contexts start empty, and
//! grow by what those needs simplify to, until none changes. Only a constraint made of distinct
//! parameters may join a context, so that this ends.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::instances::Head;
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::builtins::{FUNCTION, QUALIFIED};
use crate::front::functional::infer::Checker;
use crate::front::functional::infer::solver::Site;
use crate::front::functional::tree::{Binder, TypeExpr, VariantId};
use crate::front::functional::typed::{Evidence, InstanceId};
use crate::front::source::Span;
use crate::front::types::{Constructor, Kind, Printer, Shape, Type};

/// An instance whose context is to be inferred.
pub struct Derivation {
    pub id: InstanceId,
    pub data: Constructor,
    /// The constraint whose methods it takes over, if it does.
    pub wrapped: Option<Type>,
}

impl Checker<'_> {
    /// The instance's parameters are those of the data type that it keeps, and then the `free`
    /// variables of the class's other arguments.
    pub fn derived_head(
        &mut self,
        class: Constructor,
        (data, variables): (Constructor, &[Binder]),
        (free, written): (&[Binder], &[TypeExpr]),
        span: Span,
    ) -> Option<Head> {
        let declared = self.program.data.get(&data)?.parameters.clone();
        let mut parameters = self.rigid(&declared);
        self.bind_type_variables(variables, &parameters);
        self.introduce(free);
        self.check_class_arguments(class, written, 1, span)?;
        let quantified = self.quantify(free);
        let further = self.rigid(&quantified);
        self.bind_type_variables(free, &further);
        let mut arguments = self.instance_arguments(written);

        let types = &self.program.types;
        let wanted = types.constructor_kind(class).parameters().last()?;
        let own = types.constructor_kind(data);
        let kept = parameters.len().saturating_sub(wanted.arity());
        let (class_name, data_name) = (types.name(class), types.name(data));
        let title = format!("`{class_name}` cannot be derived for `{data_name}`");
        if own.after(kept) != wanted {
            let label = format!("it is a class for types of kind `{wanted}`");
            let note = format!("`{data_name}` has kind `{own}`");
            self.error(Diagnostic::error(title, span).label(label).note(note));
            return None;
        }
        let dropped = parameters.split_off(kept);
        if self.mentions_any(&arguments, &dropped) {
            let label = "this mentions a parameter that the instance leaves out";
            self.error(Diagnostic::error(title, span).label(label));
            return None;
        }
        arguments.push(self.types().apply(data, &parameters));
        parameters.extend(further);
        Some(Head {
            parameters,
            context: Vec::new(),
            arguments,
        })
    }

    fn mentions_any(&mut self, types: &[Type], parameters: &[Type]) -> bool {
        let leaves = self.types().leaves(types);
        leaves.iter().any(|leaf| parameters.contains(leaf))
    }

    fn cannot_derive(&mut self, id: InstanceId) -> Diagnostic {
        let title = format!("`{}` cannot be derived", self.show_instance(id));
        Diagnostic::error(title, self.program.instance(id).span)
    }

    /// The constraint for the type that the newtype of an instance wraps. For `Monad (App s)` with
    /// `newtype App s a = App (State s a)`, it is `Monad (State s)`.
    pub fn wrapped_constraint(&mut self, id: InstanceId) -> Type {
        let instance = self.program.instance(id);
        let (class, span, mut arguments) =
            (instance.class, instance.span, instance.arguments.clone());
        let outcome = match arguments.pop() {
            Some(last) => self.wrapped_type(last, span),
            None => Err("its class has no parameter"),
        };
        match outcome {
            Ok(wrapped) => {
                arguments.push(wrapped);
                self.types().apply(class, &arguments)
            }
            Err(reason) => {
                let error = self.cannot_derive(id).label(reason);
                self.error(error.hint("write the instance out"))
            }
        }
    }

    fn wrapped_type(&mut self, newtype: Type, span: Span) -> Result<Type, &'static str> {
        const NO_NEWTYPE: &str = "only a newtype can take over the methods of another type";
        let Shape::Apply(constructor, given) = self.shape(newtype).clone() else {
            return Err(NO_NEWTYPE);
        };
        let data = self
            .program
            .data
            .get(&constructor)
            .filter(|it| it.is_newtype);
        let data = data.ok_or(NO_NEWTYPE)?;
        let field = data.variants.first().and_then(|it| it.fields.first());
        let mut wrapped = field.ok_or(NO_NEWTYPE)?.ty;
        let parameters = data.parameters.clone();
        let (kept, dropped) = parameters.split_at(given.len());
        if self.mentions_error(&[wrapped]) {
            return Ok(Type::ERROR);
        }
        if self.has_forall(wrapped) {
            return Err("the type that it wraps is polymorphic");
        }
        for &parameter in dropped.iter().rev() {
            match self.types().unapply(wrapped) {
                Some((rest, last)) if last == parameter && !self.mentions_any(&[rest], &[last]) => {
                    wrapped = rest;
                }
                _ => {
                    return Err(
                        "its last parameter must be the wrapped type's last, and only that",
                    );
                }
            }
        }
        Ok(self.replace(wrapped, kept, &given, span))
    }

    /// Infers the contexts of a module's derived instances, and gives those that have none.
    pub fn infer_contexts(&mut self, derivations: &[Derivation]) -> FxHashSet<InstanceId> {
        let needs: Vec<Vec<Type>> = derivations.iter().map(|it| self.needs(it)).collect();
        let mut unmet = vec![None; derivations.len()];
        // For each instance, the derivations that have used its context.
        let mut users: FxHashMap<InstanceId, FxHashSet<usize>> = FxHashMap::default();
        let mut pending: VecDeque<usize> = (0..derivations.len()).collect();
        let mut is_pending = vec![true; derivations.len()];
        while let Some(index) = pending.pop_front() {
            is_pending[index] = false;
            let id = derivations[index].id;
            let first_evidence = self.program.evidence.len();
            let (has_grown, failure) = self.grow_context(id, &needs[index]);
            unmet[index] = failure;
            for evidence in self.program.evidence.drain(first_evidence..) {
                if let Evidence::Instance { instance, .. } = evidence {
                    users.entry(instance).or_default().insert(index);
                }
            }
            if has_grown {
                for &user in users.get(&id).into_iter().flatten() {
                    if !std::mem::replace(&mut is_pending[user], true) {
                        pending.push_back(user);
                    }
                }
            }
        }
        let mut failed = FxHashSet::default();
        for ((derivation, unmet), needs) in derivations.iter().zip(unmet).zip(needs) {
            if let Some(constraint) = unmet {
                self.unmet_need(derivation.id, constraint);
            }
            if unmet.is_some() || self.mentions_error(&needs) {
                failed.insert(derivation.id);
            }
        }
        failed
    }

    /// Adds to an instance's context what its needs come to. It says whether that is anything, and
    /// gives a constraint that can neither be met nor be added.
    fn grow_context(&mut self, id: InstanceId, needs: &[Type]) -> (bool, Option<Type>) {
        let instance = self.program.instance(id);
        let (span, givens) = (instance.span, instance.givens.clone());
        let outside = self.place();
        self.assume(&givens, span);
        let wanted = needs.iter().map(|&it| self.new_wanted(it, span)).collect();
        let stuck = self.simplify(wanted);
        self.go_to(outside);
        let mut context: Vec<Type> = givens.iter().map(|given| given.constraint).collect();
        let mut unmet = None;
        for wanted in stuck {
            if self.is_simple(wanted.constraint, id) {
                context.push(wanted.constraint);
            } else {
                unmet = unmet.or(Some(wanted.constraint));
            }
        }
        let context = self.minimal_context(&context, span);
        let has_grown = !context
            .iter()
            .eq(givens.iter().map(|given| &given.constraint));
        if has_grown {
            self.program.instances[id.0 as usize].givens = self.new_givens(&context);
        }
        (has_grown, unmet)
    }

    /// Whether a constraint, such as `Eq (f a)`, has nothing but distinct parameters of the instance.
    fn is_simple(&mut self, constraint: Type, id: InstanceId) -> bool {
        let Some((_, mut pending)) = self.as_class(constraint) else {
            return false;
        };
        let is_nullary = pending.is_empty();
        let mut unused = self.program.instance(id).parameters.clone();
        while let Some(part) = pending.pop() {
            let (head, arguments) = self.program.types.spine(part);
            match unused.iter().position(|&parameter| parameter == head) {
                Some(index) => _ = unused.swap_remove(index),
                None => return false,
            }
            pending.extend(arguments);
        }
        !is_nullary
    }

    /// The constraints that the methods and the superclasses of a derived instance want.
    fn needs(&mut self, derivation: &Derivation) -> Vec<Type> {
        let instance = self.program.instance(derivation.id);
        let (class, span) = (instance.class, instance.span);
        let mut arguments = instance.parameters.clone();
        self.note_site(&arguments, Site::Instance(span));
        let head = self.instance_head(derivation.id);
        let mut needs = Vec::new();
        if let Some(wrapped) = derivation.wrapped {
            needs.push(wrapped);
        } else {
            let data = &self.program.data[&derivation.data];
            let parameters = data.parameters.clone();
            let variants = data.variants.iter().filter(|it| !it.hides_something());
            let fields: Vec<Type> = variants.flat_map(|it| &it.fields).map(|it| it.ty).collect();
            let mapped = parameters.get(arguments.len()).copied();
            arguments.extend(&parameters[arguments.len()..]);
            let mut parts = Vec::new();
            for field in fields {
                let field = self.replace(field, &parameters, &arguments, span);
                match mapped {
                    Some(mapped) => self.find_containers(field, mapped, &mut parts),
                    None => parts.push(field),
                }
            }
            needs.extend(parts.iter().map(|&it| self.types().apply(class, &[it])));
            // The methods use every constructor.
            for index in 0..self.program.data[&derivation.data].variants.len() as u32 {
                let variant = VariantId::new(derivation.data, index);
                needs.extend(self.requirements(variant, &arguments, span));
            }
        }
        needs.extend(self.superclasses(head, span));
        needs
    }

    /// Finds each `f` through which a field of type `.. f (.. mapped ..) ..` holds the parameter
    /// that is mapped over. Functions and tuples are taken apart without an instance.
    fn find_containers(&mut self, field: Type, mapped: Type, found: &mut Vec<Type>) {
        let mut pending = vec![field];
        let mut seen = FxHashSet::default();
        while let Some(ty) = pending.pop() {
            if !seen.insert(ty) || !self.mentions_any(&[ty], &[mapped]) {
                continue;
            }
            match self.shape(ty) {
                // What is inside may have a context of its own, so it is left to the methods.
                Shape::Forall(..) | Shape::Apply(QUALIFIED, _) => {}
                Shape::Apply(head, parts) if *head == FUNCTION || self.program.is_tuple(*head) => {
                    pending.extend(parts);
                }
                _ => {
                    if let Some((container, last)) = self.types().unapply(ty)
                        && self.program.types.kind(last) == Kind::Type
                        && !self.mentions_any(&[container], &[mapped])
                    {
                        found.push(container);
                        pending.push(last);
                    }
                }
            }
        }
    }

    fn unmet_need(&mut self, id: InstanceId, constraint: Type) {
        if self.is_excused(constraint) {
            return;
        }
        let error = self.cannot_derive(id);
        let needed = Printer::new(&self.program.types, &[constraint]).print(constraint);
        let class = self.as_class(constraint);
        let class = class.and_then(|(class, arguments)| Some((class, *arguments.last()?)));
        let error = match class {
            Some((class, ty))
                if self.program.types.head(ty).is_some() || self.is_polymorphic(ty) =>
            {
                let error = error.label(format!(
                    "it needs `{needed}`, and there is no such instance"
                ));
                match self.advice.on_missing_instance(self.program, class, ty) {
                    Some(hint) => error.hint(hint),
                    None => error.hint("write the instance out"),
                }
            }
            _ => error
                .label(format!("it needs `{needed}`"))
                .note("an inferred context may hold only the type's parameters, each once")
                .hint(format!(
                    "state the context: `deriving instance {needed} => {}`",
                    self.show_instance(id)
                )),
        };
        self.error(error);
    }
}
