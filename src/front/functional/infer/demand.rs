//! When bodies are checked: with their module, or once the program's entry is found to reach them.
//!
//! A definition reaches the definitions and the methods that it mentions, and the instances in its
//! evidence. The implementation of a method is reached once both the method and the instance are.
//! A program so pays only for the part of the library that it can run.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::classes::Task;
use super::{Bodies, Checker};
use crate::front::functional::groups::Groups;
use crate::front::functional::tree::{self, BinderId};
use crate::front::functional::typed::{Evidence, EvidenceId, ExprKind, Implementation, InstanceId};
use crate::front::types::{Constructor, Type};

/// Something that a program can reach.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Item {
    /// A top-level definition or a method.
    Binder(BinderId),
    Instance(InstanceId),
    Evidence(EvidenceId),
}

/// What has not been checked yet, each with the default types of its module.
#[derive(Default)]
pub struct Postponed {
    tasks: BTreeMap<Item, (Task, Rc<[Type]>)>,
}

fn item_of(task: &Task) -> Item {
    match task {
        Task::Definition(definition)
        | Task::Default { definition, .. }
        | Task::Method { definition, .. } => Item::Binder(definition.binder.id),
        Task::Instance { id, .. } => Item::Instance(*id),
    }
}

impl Checker<'_> {
    pub fn add_module(&mut self, mut module: tree::Module, bodies: Bodies) {
        self.note_written_kinds(&module.types);
        let mut tasks = Vec::new();
        for class in std::mem::take(&mut module.types.classes) {
            let defaults = self.declare_defaults(class);
            tasks.extend(defaults.into_iter().map(|task| (task, bodies)));
        }
        let index = &mut self.program.memory.instances;
        index.incomplete.extend(module.incomplete_classes);
        let (instances, must_shrink) = (module.instances, module.instances_must_shrink);
        tasks.extend(self.declare_instances(instances, &module.types, must_shrink, bodies));
        let defaults: Rc<[Type]> = self.default_types(&module.defaults).into();

        let mut definitions = Vec::new();
        for definition in module.definitions {
            if bodies == Bodies::OnDemand && definition.signature.is_some() {
                self.declare_signature(&definition);
                tasks.push((Task::Definition(definition), bodies));
            } else {
                definitions.push(definition);
            }
        }
        self.define(&definitions);
        // Methods come last, since they may use definitions whose types had to be inferred.
        for (task, when) in tasks {
            match when {
                Bodies::Now => self.perform(&task),
                Bodies::OnDemand => {
                    let postponed = &mut self.program.memory.postponed.tasks;
                    postponed.insert(item_of(&task), (task, defaults.clone()));
                }
            }
        }
        self.end_module(&defaults);
    }

    fn define(&mut self, definitions: &[tree::Definition]) {
        self.groups = Groups::of_module(definitions);
        for group in self.definitions(definitions, true) {
            if group.recursive {
                let members = group.definitions.iter().map(|it| it.binder.id).collect();
                self.program.recursive_groups.push(members);
            }
            for definition in group.definitions {
                let id = definition.binder.id;
                self.program.definitions.insert(id, definition);
            }
        }
    }

    fn perform(&mut self, task: &Task) {
        let (start, outside) = (self.trouble(), self.place());
        if let Task::Definition(definition)
        | Task::Default { definition, .. }
        | Task::Method { definition, .. } = task
        {
            self.groups = Groups::of_module(std::slice::from_ref(definition));
        }
        let checked = match task {
            Task::Definition(definition) => {
                let signature = definition.signature.as_ref();
                signature.map(|signature| self.check_definition(definition, signature))
            }
            Task::Default {
                definition,
                variables,
                signature,
            } => Some(self.check_default(definition, variables, *signature)),
            Task::Method {
                definition,
                variables,
                instance,
                method,
            } => Some(self.check_method(definition, variables, *instance, *method)),
            Task::Instance { id, wrapped } => {
                self.complete_instance(*id, *wrapped);
                None
            }
        };
        self.go_to(outside);
        self.end_top_level(start);
        if let Some(definition) = checked {
            let id = definition.binder.id;
            self.program.definitions.insert(id, definition);
        }
    }

    /// Checks an item, if that has been postponed.
    fn demand(&mut self, item: Item) {
        if let Some((task, defaults)) = self.program.memory.postponed.tasks.remove(&item) {
            self.perform(&task);
            self.end_module(&defaults);
        }
    }

    pub fn check_all(&mut self) {
        while let Some((&item, _)) = self.program.memory.postponed.tasks.first_key_value() {
            self.demand(item);
        }
    }

    pub fn check_reached(&mut self, entry: BinderId) {
        let mut reached = FxHashSet::default();
        let mut instances: FxHashMap<Constructor, Vec<InstanceId>> = FxHashMap::default();
        let mut pending = vec![Item::Binder(entry)];
        self.program.used_methods.clear();
        while let Some(item) = pending.pop() {
            if !reached.insert(item) {
                continue;
            }
            self.demand(item);
            match item {
                Item::Binder(id) => match self.program.methods.get(&id) {
                    Some(&(class, position)) => {
                        self.program.used_methods.insert(id);
                        for &instance in instances.get(&class).into_iter().flatten() {
                            pending.extend(self.implementation(instance, position));
                        }
                    }
                    None => self.reach_from_definition(id, &mut pending),
                },
                Item::Instance(id) => {
                    let class = self.program.instance(id).class;
                    instances.entry(class).or_default().push(id);
                    self.reach_from_instance(id, &mut pending);
                }
                Item::Evidence(id) => self.reach_from_evidence(id, &mut pending),
            }
        }
    }

    fn implementation(&self, instance: InstanceId, position: usize) -> Option<Item> {
        match self.program.instance(instance).methods[position] {
            Implementation::Defined(id) => Some(Item::Binder(id)),
            Implementation::Wrapped(evidence) => Some(Item::Evidence(evidence)),
            Implementation::Missing => None,
        }
    }

    /// A local variable reaches nothing, since its definition is part of the one around it.
    fn reach_from_definition(&self, id: BinderId, pending: &mut Vec<Item>) {
        let Some(definition) = self.program.definitions.get(&id) else {
            return;
        };
        definition.walk(&mut |expr| match &expr.kind {
            ExprKind::Variable(binder, _) => pending.push(Item::Binder(*binder)),
            ExprKind::Supply(_, evidence) => {
                pending.extend(evidence.iter().copied().map(Item::Evidence));
            }
            _ => {}
        });
    }

    fn reach_from_instance(&self, id: InstanceId, pending: &mut Vec<Item>) {
        let instance = self.program.instance(id);
        pending.extend(instance.superclasses.iter().copied().map(Item::Evidence));
        for (position, method) in self.program.classes[&instance.class]
            .methods
            .iter()
            .enumerate()
        {
            if self.program.used_methods.contains(&method.binder.id) {
                pending.extend(self.implementation(id, position));
            }
        }
    }

    fn reach_from_evidence(&self, id: EvidenceId, pending: &mut Vec<Item>) {
        match self.program.evidence(id) {
            Evidence::Unsolved | Evidence::Given(_) => {}
            Evidence::Same(other) | Evidence::Superclass(other, _) => {
                pending.push(Item::Evidence(*other));
            }
            Evidence::Instance {
                instance,
                arguments,
                ..
            } => {
                pending.push(Item::Instance(*instance));
                pending.extend(arguments.iter().copied().map(Item::Evidence));
            }
        }
    }
}
