//! The bodies in classes and instances, each of which becomes a top-level definition.
//!
//! ```text
//! instance Eq a => Container (Set a) where    forall a b. (Eq a, Ord b) => Set a -> [b]
//!   keys s = ..                               keys' s = ..
//! ```
//!
//! A method that an instance leaves to its default is a definition too, whose body is a use of the
//! default. So a default with a narrower signature is checked at each instance that relies on it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::front::functional::builtins::QUALIFIED;
use crate::front::functional::infer::Checker;
use crate::front::functional::infer::errors::{Expected, Reason};
use crate::front::functional::infer::polymorphism::scoped_variables;
use crate::front::functional::infer::solver::{Cause, Site};
use crate::front::functional::tree::{self, Binder, BinderId, Generalisation, Inlining, Name};
use crate::front::functional::typed::{
    Definition, Evidence, EvidenceId, Implementation, InstanceId,
};
use crate::front::source::Span;
use crate::front::types::{Scheme, Type};

/// Something to check, now or on demand. Each can be checked apart from all the others.
pub enum Task {
    /// A top-level definition that has a signature.
    Definition(tree::Definition),
    /// The default of a method. Types in it call its scheme's parameters `variables`.
    Default {
        definition: tree::Definition,
        variables: Vec<Binder>,
        signature: Span,
    },
    /// A method of an instance. Types in it call the instance's parameters `variables`.
    Method {
        definition: tree::Definition,
        variables: Rc<[Binder]>,
        instance: InstanceId,
        method: Binder,
    },
    /// The superclasses of an instance, and the dictionary whose methods it takes over.
    Instance {
        id: InstanceId,
        wrapped: Option<(Type, EvidenceId)>,
    },
}

impl Checker<'_> {
    /// Gives the defaults of a class's methods their schemes.
    pub fn declare_defaults(&mut self, class: tree::Class) -> Vec<Task> {
        let parameters = self.program.classes[&class.constructor].parameters.clone();
        let mut tasks = Vec::new();
        for (position, method) in class.methods.into_iter().enumerate() {
            let Some(definition) = method.default else {
                continue;
            };
            let signature = definition.signature.as_ref().unwrap_or(&method.signature);
            let scheme = if definition.signature.is_some() {
                self.bind_type_variables(&class.parameters, &parameters);
                self.check_signature_kinds(signature);
                let own = self.kinded_signature(signature);
                self.method_scheme(class.constructor, own, signature.ty.span)
            } else {
                self.program.schemes[&method.binder.id].clone()
            };
            self.program.schemes.insert(definition.binder.id, scheme);
            let declared = &mut self.class_mut(class.constructor).methods[position];
            declared.default = Some(definition.binder.id);
            tasks.push(Task::Default {
                variables: [class.parameters.clone(), scoped_variables(signature)].concat(),
                signature: signature.ty.span,
                definition,
            });
        }
        tasks
    }

    /// Says how an instance implements each method of its class.
    pub fn declare_methods(
        &mut self,
        instance: InstanceId,
        written: Vec<(BinderId, tree::Definition)>,
        variables: &Rc<[Binder]>,
    ) -> Vec<Task> {
        let mut written: FxHashMap<BinderId, tree::Definition> = written.into_iter().collect();
        let declared = self.program.instance(instance);
        let (span, methods) = (
            declared.span,
            self.program.classes[&declared.class].methods.clone(),
        );
        let mut tasks = Vec::with_capacity(methods.len());
        for (position, method) in methods.into_iter().enumerate() {
            let definition = match (written.remove(&method.binder.id), method.default) {
                (Some(definition), _) => definition,
                (None, Some(default)) => self.use_of_default(method.binder.name, default, span),
                (None, None) => continue,
            };
            let implementation = Implementation::Defined(definition.binder.id);
            self.program.instances[instance.0 as usize].methods[position] = implementation;
            tasks.push(Task::Method {
                definition,
                variables: variables.clone(),
                instance,
                method: method.binder,
            });
        }
        tasks
    }

    fn use_of_default(&mut self, method: Name, default: BinderId, span: Span) -> tree::Definition {
        let kind = tree::ExprKind::Variable(default);
        tree::Definition {
            binder: self.new_binder(Name { span, ..method }),
            signature: None,
            scoped: Vec::new(),
            parameters: Vec::new(),
            body: tree::Expr { kind, span },
            is_primitive: false,
            generalisation: Generalisation::Free,
            inlining: Inlining::Usual,
        }
    }

    pub fn check_default(
        &mut self,
        written: &tree::Definition,
        variables: &[Binder],
        signature: Span,
    ) -> Definition {
        let scheme = self.program.schemes[&written.binder.id].clone();
        let opened = self.open(&scheme, Site::Signature(signature), signature);
        self.bind_type_variables(variables, &opened.parameters);
        self.check_opened(written, opened, Reason::Signature(signature))
    }

    pub fn check_method(
        &mut self,
        written: &tree::Definition,
        variables: &[Binder],
        instance: InstanceId,
        method: Binder,
    ) -> Definition {
        let span = self.program.instance(instance).span;
        let scheme = self.implementation_scheme(instance, method.id, span);
        let opened = self.open(&scheme, Site::Method(written.binder.name.span), span);
        self.program.schemes.insert(written.binder.id, scheme);
        let own = &opened.parameters[..self.program.instance(instance).parameters.len()];
        self.note_site(own, Site::Instance(span));
        self.bind_type_variables(variables, own);
        let mut reason = Reason::Instance(span);
        if let Some(signature) = &written.signature {
            self.check_method_signature(signature, Expected::new(opened.body, reason));
            reason = Reason::Signature(signature.ty.span);
        }
        self.check_opened(written, opened, reason)
    }

    /// The type of a method at an instance, for the instance's parameters and then its own.
    fn implementation_scheme(&mut self, id: InstanceId, method: BinderId, span: Span) -> Scheme {
        let general = self.program.schemes[&method].clone();
        let instance = self.program.instance(id);
        let (mut parameters, arguments) = (instance.parameters.clone(), instance.arguments.clone());
        let context: Vec<Type> = instance.givens.iter().map(|it| it.constraint).collect();
        let ty = match self.program.types.arguments_of(general.body, QUALIFIED) {
            Some(&[_class, rest]) => {
                let (of_class, own) = general.parameters.split_at(arguments.len());
                parameters.extend(own);
                self.replace(rest, of_class, &arguments, span)
            }
            _ => self.fault(),
        };
        let body = self.program.qualified(&context, ty);
        Scheme { parameters, body }
    }

    /// A method's own signature must cover the type that the class asks for. The body is checked at
    /// that type, with the signature's variables standing for its parts.
    fn check_method_signature(&mut self, signature: &tree::Signature, expected: Expected) {
        let span = signature.ty.span;
        let scheme = self.signature(signature);
        let (ty, arguments) = self.instantiate(&scheme, &mut Vec::new(), span);
        self.bind_type_variables(&scoped_variables(signature), &arguments);
        let (context, ty) = self.program.split_context(ty);
        for constraint in context {
            self.want(constraint, span);
        }
        self.require(expected, ty, span);
    }

    pub fn complete_instance(&mut self, id: InstanceId, wrapped: Option<(Type, EvidenceId)>) {
        let instance = self.program.instance(id);
        let (class, span) = (instance.class, instance.span);
        let (parameters, givens) = (instance.parameters.clone(), instance.givens.clone());
        self.types().enter();
        self.note_site(&parameters, Site::Instance(span));
        self.assume(&givens, span);
        let head = self.instance_head(id);
        let superclasses = self.superclasses(head, span);
        let evidence = self.because(Cause::Superclass(class), |this| {
            superclasses.iter().map(|&it| this.want(it, span)).collect()
        });
        self.program.instances[id.0 as usize].superclasses = evidence;
        if let Some((constraint, promised)) = wrapped {
            let evidence = self.want(constraint, span);
            self.set_evidence(promised, Evidence::Same(evidence));
        }
    }
}
