//! Classes and instances: their declarations in, entries of the program's tables out.
//!
//! This part declares classes. A method becomes a variable whose scheme begins with its class. The
//! bodies of defaults and of instances' methods become [`Task`]s, to be checked now or on demand.

mod coherence;
mod deriving;
mod instances;
mod methods;

use rustc_hash::FxHashMap;

pub use methods::Task;

use super::Checker;
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::tree;
use crate::front::functional::typed::{Class, Method};
use crate::front::graph::components;
use crate::front::source::Span;
use crate::front::types::{Constructor, Scheme, Type};

/// How many other members of a cycle of classes its message points to.
const SHOWN_CLASSES: usize = 3;

impl Checker<'_> {
    /// Declares classes, as yet without superclasses and methods.
    pub fn declare_class_heads(&mut self, classes: &[tree::Class]) {
        for written in classes {
            let class = Class {
                name: written.name,
                parameters: self.quantify(&written.parameters),
                superclasses: Vec::new(),
                dependencies: written.dependencies.clone(),
                methods: Vec::new(),
                role: written.role,
            };
            if !class.dependencies.is_empty() {
                let index = &mut self.program.memory.instances;
                index.with_dependencies.insert(written.constructor);
            }
            self.program.classes.insert(written.constructor, class);
        }
    }

    pub fn declare_class_bodies(&mut self, classes: &[tree::Class]) {
        self.declare_superclasses(classes);
        for class in classes {
            for (position, method) in class.methods.iter().enumerate() {
                let own = self.kinded_signature(&method.signature);
                let scheme = self.method_scheme(class.constructor, own, method.signature.ty.span);
                let (id, binder, default) = (method.binder.id, method.binder, None);
                self.program.schemes.insert(id, scheme);
                self.program
                    .methods
                    .insert(id, (class.constructor, position));
                let methods = &mut self.class_mut(class.constructor).methods;
                methods.push(Method { binder, default });
            }
        }
    }

    fn class_mut(&mut self, class: Constructor) -> &mut Class {
        let class = self.program.classes.get_mut(&class);
        class.expect("a class's head is declared first")
    }

    /// The members of a cycle are left without superclasses.
    fn declare_superclasses(&mut self, classes: &[tree::Class]) {
        let mut places = FxHashMap::default();
        for (place, class) in classes.iter().enumerate() {
            places.insert(class.constructor, place);
        }
        let mut contexts = Vec::with_capacity(classes.len());
        let mut uses = Vec::new();
        for (place, class) in classes.iter().enumerate() {
            let context = self.context(&class.superclasses);
            let above = context.iter().filter_map(|&it| self.program.types.head(it));
            uses.extend(above.filter_map(|it| Some((place, *places.get(&it)?))));
            contexts.push(context);
        }
        for members in components(classes.len(), uses) {
            let class = &classes[members[0]];
            let context = std::mem::take(&mut contexts[members[0]]);
            let types = &self.program.types;
            let above: Vec<Constructor> = context.iter().filter_map(|&it| types.head(it)).collect();
            if members.len() > 1 || above.contains(&class.constructor) {
                let title = format!("the class `{}` is its own superclass", class.name);
                let mut error = Diagnostic::error(title, class.name.span);
                for &other in members[1..].iter().take(SHOWN_CLASSES) {
                    error = error.also(classes[other].name.span, "by way of this one");
                }
                self.error(error.hint("merge the classes, or drop one of the constraints"));
                continue;
            }
            if context
                .iter()
                .any(|&it| types.head(it).is_none() && !self.is_error(it))
            {
                let title = format!("a superclass of `{}` is a type variable", class.name);
                let error = Diagnostic::error(title, class.name.span);
                self.error(error.note("it could come to stand for the class itself"));
                continue;
            }
            let with_dependencies = &mut self.program.memory.instances.with_dependencies;
            if above.iter().any(|it| with_dependencies.contains(it)) {
                with_dependencies.insert(class.constructor);
            }
            self.class_mut(class.constructor).superclasses = context;
        }
    }

    /// The scheme of a method or its default, from the one that is written inside the class.
    fn method_scheme(&mut self, class: Constructor, own: Scheme, span: Span) -> Scheme {
        let mut parameters = self.program.classes[&class].parameters.clone();
        let constraint = self.types().apply(class, &parameters);
        parameters.extend(own.parameters);
        let body = self.program.qualified(&[constraint], own.body);
        if self.is_error(own.body) || !self.check_ambiguity(&parameters, body, span) {
            return Scheme::monomorphic(Type::ERROR);
        }
        Scheme { parameters, body }
    }
}
