//! Declaring instances: their heads and contexts become entries of the program's table.
//!
//! An instance's parameters are rigid, one level below the module's. The evidence for its
//! superclasses mentions them and its givens, and is found when the instance is completed.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Task;
use super::deriving::Derivation;
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::infer::{Bodies, Checker};
use crate::front::functional::tree::{self, Binder, InstanceBody, InstanceHead, TypeExpr};
use crate::front::functional::typed::{Evidence, Implementation, Instance, InstanceId};
use crate::front::source::Span;
use crate::front::types::{Constructor, Kind, Printer, Type};

/// The head and the context of an instance, as types.
pub struct Head {
    pub parameters: Vec<Type>,
    pub context: Vec<Type>,
    pub arguments: Vec<Type>,
}

impl Checker<'_> {
    /// Declares a module's instances. It gives what remains to be checked of them, and when.
    pub fn declare_instances(
        &mut self,
        instances: Vec<tree::Instance>,
        types: &tree::TypeDeclarations,
        must_shrink: bool,
        bodies: Bodies,
    ) -> Vec<(Task, Bodies)> {
        let mut data_variables = FxHashMap::default();
        for data in &types.data {
            data_variables.insert(data.constructor, &data.parameters[..]);
        }
        let outside = self.place();
        self.types().enter();
        let mut declared = Vec::with_capacity(instances.len());
        let mut derivations = Vec::new();
        for written in instances {
            let variables: Rc<[Binder]> = match &written.head {
                InstanceHead::Written { variables, .. }
                | InstanceHead::ByParameters { variables, .. } => variables[..].into(),
                InstanceHead::Derived { data, .. } => {
                    data_variables.get(data).copied().unwrap_or_default().into()
                }
            };
            let Some(id) = self.declare_instance(&written, &variables, must_shrink) else {
                continue;
            };
            let mut wrapped = None;
            if let InstanceBody::Newtype = written.body {
                wrapped = Some(self.wrapped_constraint(id));
            }
            if let InstanceHead::Derived { data, .. } = written.head {
                derivations.push(Derivation { id, data, wrapped });
            }
            declared.push((id, written, variables, wrapped));
        }
        let failed = self.infer_contexts(&derivations);
        self.go_to(outside);

        let mut tasks = Vec::new();
        for (id, written, variables, wrapped) in declared {
            if failed.contains(&id) {
                continue;
            }
            // Every type has such an instance, hardly any is used, and none can be wrong.
            let when = match written.head {
                InstanceHead::ByParameters { .. } => Bodies::OnDemand,
                _ => bodies,
            };
            let mut own = Vec::new();
            let wrapped = wrapped.map(|it| (it, self.new_evidence(Evidence::Unsolved)));
            if let Some((_, evidence)) = wrapped {
                let methods = &mut self.program.instances[id.0 as usize].methods;
                methods.fill(Implementation::Wrapped(evidence));
            }
            own.push(Task::Instance { id, wrapped });
            if let InstanceBody::Methods(methods) = written.body {
                own.extend(self.declare_methods(id, methods, &variables));
            }
            tasks.extend(own.into_iter().map(|task| (task, when)));
        }
        tasks
    }

    /// Adds an instance without methods, unless its head is wrong.
    fn declare_instance(
        &mut self,
        written: &tree::Instance,
        variables: &[Binder],
        must_shrink: bool,
    ) -> Option<InstanceId> {
        let (class, span) = (written.class, written.span);
        let Some(declared) = self.program.classes.get(&class) else {
            let name = self.program.types.name(class);
            let error = Diagnostic::error(format!("`{name}` is a type, not a class"), span);
            self.error(error.hint("an instance names a class, and then the type"));
            return None;
        };
        let must_shrink = must_shrink && matches!(written.head, InstanceHead::Written { .. });
        let methods = vec![Implementation::Missing; declared.methods.len()];
        let head = match &written.head {
            InstanceHead::Written {
                context, arguments, ..
            } => self.written_head(class, variables, context, arguments, span)?,
            InstanceHead::Derived {
                data,
                variables: free,
                arguments,
            } => self.derived_head(class, (*data, variables), (free, arguments), span)?,
            InstanceHead::ByParameters { data, .. } => self.head_by_parameters(class, *data),
        };
        if self.mentions_error(&head.arguments) {
            self.program.memory.instances.incomplete.insert(class);
            return None;
        }
        let id = InstanceId(self.program.instances.len() as u32);
        let index_head = self.index_head(&head.arguments);
        let instance = Instance {
            class,
            span,
            parameters: head.parameters,
            givens: self.new_givens(&head.context),
            arguments: head.arguments,
            superclasses: Vec::new(),
            methods,
            overlapping: written.overlapping,
            overlappable: written.overlappable,
        };
        self.program.instances.push(instance);
        // The methods of an instance that clashes with another are still checked.
        let faults = self.faults;
        if self.is_new(id, index_head) && self.keeps_dependencies(id, &head.context, must_shrink) {
            self.program.memory.instances.add(id, class, index_head);
        }
        if must_shrink && self.faults == faults {
            self.check_shrinking(id, &head.context);
        }
        Some(id)
    }

    /// The head of an instance as a constraint.
    pub fn instance_head(&mut self, id: InstanceId) -> Type {
        let instance = &self.program.instances[id.0 as usize];
        self.program
            .types
            .apply(instance.class, &instance.arguments)
    }

    pub fn show_instance(&mut self, id: InstanceId) -> String {
        let head = self.instance_head(id);
        Printer::new(&self.program.types, &[head]).print(head)
    }

    fn written_head(
        &mut self,
        class: Constructor,
        variables: &[Binder],
        context: &[TypeExpr],
        arguments: &[TypeExpr],
        span: Span,
    ) -> Option<Head> {
        self.introduce(variables);
        self.check_class_arguments(class, arguments, 0, span)?;
        self.check_kinds(context, Kind::Constraint);
        let quantified = self.quantify(variables);
        let parameters = self.rigid(&quantified);
        self.bind_type_variables(variables, &parameters);
        let arguments = self.instance_arguments(arguments);
        let mut context = self.context(context);
        if let Some(parameter) = self.undetermined(&parameters, &context, &arguments, span) {
            let name = Printer::new(&self.program.types, &[parameter]).print(parameter);
            let error = Diagnostic::error("the context of this instance is ambiguous", span)
                .label(format!("nothing here settles `{name}`"));
            self.error(error.hint(format!("drop the constraints on `{name}`")));
            context = vec![Type::ERROR];
        }
        Some(Head {
            parameters,
            context,
            arguments,
        })
    }

    /// Checks the number and the kinds of a class's arguments, of which `implied` more follow.
    pub fn check_class_arguments(
        &mut self,
        class: Constructor,
        arguments: &[TypeExpr],
        implied: usize,
        span: Span,
    ) -> Option<()> {
        let kind = self.program.types.constructor_kind(class);
        let given = arguments.len() + implied;
        if given != kind.arity() {
            self.wrong_class_arity(class, given, span);
            self.program.memory.instances.incomplete.insert(class);
            return None;
        }
        for (argument, kind) in arguments.iter().zip(kind.parameters()) {
            self.check_kind(argument, kind);
        }
        Some(())
    }

    pub fn instance_arguments(&mut self, written: &[TypeExpr]) -> Vec<Type> {
        let mut arguments = Vec::with_capacity(written.len());
        for argument in written {
            let ty = self.complete_type(argument);
            let is_allowed = !self.has_forall(ty);
            arguments.push(if is_allowed {
                ty
            } else {
                self.nested_forall(argument.span)
            });
        }
        arguments
    }

    fn head_by_parameters(&mut self, class: Constructor, data: Constructor) -> Head {
        self.program.memory.instances.structural.insert(class);
        let mut parameters = Vec::new();
        let mut context = Vec::new();
        for kind in self.program.types.constructor_kind(data).parameters() {
            let parameter = self.types().parameter_of(Some("a"), kind);
            parameters.push(parameter);
            if kind == Kind::Type {
                context.push(self.types().apply(class, &[parameter]));
            }
        }
        Head {
            arguments: vec![self.types().apply(data, &parameters)],
            parameters,
            context,
        }
    }
}
