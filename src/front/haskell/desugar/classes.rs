//! Classes and instances.
//!
//! The variables of the head are in scope in the bodies of the methods. The name of a method that
//! is being defined is not looked up in the scope, but among the members of the class.

use super::bindings::{Annotations, Defined};
use super::deriving::Derivation;
use super::{Desugarer, Mark};
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::tree::{
    Binder, BinderId, Class, Definition, Instance, InstanceBody, InstanceHead, Method, Name, Role,
    TypeExpr, TypeId, TypeKind,
};
use crate::front::haskell::names::entities::{EntityId, Meaning, Namespace};
use crate::front::haskell::names::repeated;
use crate::front::haskell::syntax::extensions::Extension;
use crate::front::haskell::syntax::tree::{self as syntax, Binding, Path, Strategy};
use crate::front::types::Constructor;

/// What a class of the library means for defaulting.
fn role(name: &str) -> Role {
    match name {
        "Num" | "Real" | "Integral" | "Fractional" | "Floating" | "RealFrac" | "RealFloat" => {
            Role::Numeric
        }
        "Eq" | "Ord" | "Enum" | "Bounded" | "Ix" | "Show" | "Read" | "Semigroup" | "Monoid"
        | "IsString" | "Functor" | "Applicative" | "Alternative" | "Monad" | "MonadPlus"
        | "Foldable" | "Traversable" => Role::Standard,
        _ => Role::Other,
    }
}

impl Desugarer<'_> {
    pub(super) fn class_named(&mut self, path: Path) -> Option<(EntityId, Constructor)> {
        let entity = self.find(Namespace::Type, path)?;
        let what = match self.world.entities[entity].meaning {
            Meaning::Class(constructor) => return Some((entity, constructor)),
            Meaning::Alias(_) => "a type synonym",
            _ => "a type",
        };
        let title = format!("`{path}` is {what}, not a class");
        self.error(Diagnostic::error(title, path.span));
        None
    }

    pub(super) fn class(&mut self, written: &syntax::Class) -> Option<Class> {
        let (entity, Meaning::Class(constructor)) = self.declared(written.name)? else {
            return None;
        };
        let outside = self.mark();
        let mut class = self.essential(|this| this.class_head(written, constructor));
        self.hide_head_unless_scoped(outside);

        let defined = self.method_binders(&written.body);
        let mut annotations = Annotations::default();
        for binding in &written.body {
            // A plain signature here declares a method.
            if !matches!(binding, Binding::Signature(_)) {
                self.annotate(binding, &defined, &mut annotations);
            }
        }
        for signature in &written.default_signatures {
            self.note_signature(signature, &defined, &mut annotations);
        }
        for (id, default) in self.methods(entity, &written.body, defined, &annotations) {
            if let Some(method) = class.methods.iter_mut().find(|it| it.binder.id == id) {
                method.default = Some(default);
            }
        }
        Some(class)
    }

    /// A class without its default methods.
    fn class_head(&mut self, written: &syntax::Class, constructor: Constructor) -> Class {
        let parameters = self.quantify(&written.parameters);
        let superclasses = self.types(&written.superclasses);
        let mut dependencies = Vec::with_capacity(written.dependencies.len());
        for (from, to) in &written.dependencies {
            let from = self.parameter_positions(from, &parameters);
            dependencies.push((from, self.parameter_positions(to, &parameters)));
        }
        let mut methods = Vec::new();
        for binding in &written.body {
            let Binding::Signature(signature) = binding else {
                continue;
            };
            for &name in &signature.names {
                let entities = &self.world.entities;
                if let Some(entity) = self.scope.declared(Namespace::Value, name, entities)
                    && let Meaning::Variable(id) = entities[entity].meaning
                {
                    methods.push(Method {
                        binder: Binder { name, id },
                        signature: self.signature(&signature.ty),
                        default: None,
                    });
                }
            }
        }
        let is_library = self.world.program.is_library(written.name.span);
        Class {
            constructor,
            name: written.name,
            parameters,
            superclasses,
            dependencies,
            methods,
            role: if is_library {
                role(&written.name.text)
            } else {
                Role::Other
            },
        }
    }

    fn parameter_positions(&mut self, names: &[Name], parameters: &[Binder]) -> Vec<usize> {
        let mut positions = Vec::with_capacity(names.len());
        for name in names {
            match parameters.iter().position(|it| it.name.text == name.text) {
                Some(position) => positions.push(position),
                None => {
                    let title = format!("`{name}` is not a parameter of the class");
                    self.error(Diagnostic::error(title, name.span));
                }
            }
        }
        positions
    }

    fn hide_head_unless_scoped(&mut self, outside: Mark) {
        if !self.extensions.has(Extension::ScopedTypeVariables) {
            self.restore(outside);
        }
    }

    /// A new binder for each method that a body defines. They do not come into scope: there, a
    /// method's name means the method of the class, at any type.
    fn method_binders(&mut self, body: &[Binding]) -> Defined {
        let mut defined = Defined::default();
        for binding in body {
            let Binding::Function(syntax::Function { name, .. }) = *binding else {
                continue;
            };
            if let Some(first) = defined.get(&name.text) {
                let error = repeated(name, first.name.span, "defined");
                self.error(error.hint("the clauses of one method must stand together"));
            } else {
                defined.insert(name.text, self.world.binders.fresh(name));
            }
        }
        defined
    }

    /// Each definition of a body, beside the method of `class` that it is for.
    fn methods(
        &mut self,
        class: EntityId,
        body: &[Binding],
        mut defined: Defined,
        annotations: &Annotations,
    ) -> Vec<(BinderId, Definition)> {
        let mut methods = Vec::new();
        for binding in body {
            let Binding::Function(function) = binding else {
                continue;
            };
            let is_first = defined.contains_key(&function.name.text);
            let binder = self.claim(function.name, &mut defined);
            let definition = self.definition(binder, function, annotations);
            if is_first && let Some(method) = self.method_named(class, function.name) {
                methods.push((method, definition));
            }
        }
        methods
    }

    fn method_named(&mut self, class: EntityId, name: Name) -> Option<BinderId> {
        let entities = &self.world.entities;
        let class_name = entities[class].name;
        let Some(member) = entities.member(class, name.text) else {
            let title = format!("`{name}` is not a method of the class `{class_name}`");
            let mut error = Diagnostic::error(title, name.span);
            if let [other] = self.scope.candidates(Namespace::Value, name.into())[..]
                && let Some(parent) = entities[other].parent
                && let Meaning::Class(_) = entities[parent].meaning
            {
                let parent = entities[parent].name;
                error = error.hint(format!("define it in an instance of `{parent}`"));
            } else {
                error = error.suggest(&name.text, entities.member_names(class));
            }
            self.error(error);
            return None;
        };
        // A class that repeats a method has been reported, and has both among its members.
        let is_own = self.scope.own.get(&entities[class].key()) == Some(&class);
        if !is_own && !self.scope.can_see(member, entities) && !self.scope.excuses(name.text) {
            let title = format!("the method `{name}` is not in scope, so it cannot be defined");
            let hint = format!("import it, as with `{class_name} (..)`");
            self.error(Diagnostic::error(title, name.span).hint(hint));
            return None;
        }
        match entities[member].meaning {
            Meaning::Variable(id) => Some(id),
            _ => unreachable!("the members of a class are variables"),
        }
    }

    pub(super) fn instance(&mut self, written: &syntax::Instance) -> Option<Instance> {
        let outside = self.mark();
        let (entity, class, head) = self.essential(|this| this.instance_head(&written.head))?;
        self.hide_head_unless_scoped(outside);
        let defined = self.method_binders(&written.body);
        let mut annotations = Annotations::default();
        for binding in &written.body {
            self.annotate(binding, &defined, &mut annotations);
        }
        let methods = self.methods(entity, &written.body, defined, &annotations);
        Some(Instance {
            span: written.head.span,
            class,
            head,
            body: InstanceBody::Methods(methods),
            overlapping: written.head.is_overlapping,
            overlappable: written.head.is_overlappable,
        })
    }

    /// Leaves the head's variables in scope.
    fn instance_head(
        &mut self,
        written: &syntax::InstanceHead,
    ) -> Option<(EntityId, Constructor, InstanceHead)> {
        let variables = match &written.variables {
            Some(variables) => self.quantify(variables),
            None => self.bind_free_variables(written.context.iter().chain(&written.arguments)),
        };
        let head = InstanceHead::Written {
            variables,
            context: self.types(&written.context),
            arguments: self.types(&written.arguments),
        };
        let (entity, class) = self.class_named(written.class)?;
        Some((entity, class, head))
    }

    /// Derived methods use the constructors of a type, so a module that keeps those to itself
    /// keeps the right to derive.
    fn check_is_concrete(&mut self, ty: &TypeExpr) {
        let TypeKind::Named(name, TypeId::Constructor(data), _) = ty.kind else {
            return;
        };
        let entities = &self.world.entities;
        let mut constructors = entities.variants(data).iter().filter_map(|it| it.entity);
        if constructors.any(|it| !self.scope.can_see(it, entities)) && !self.scope.excuses_all {
            let title = format!("the constructors of `{name}` are not all in scope");
            let error = Diagnostic::error(title, name.span).label("a derived instance needs them");
            self.error(error.hint("import them, or derive it where the type is declared"));
        }
    }

    /// `deriving instance ..`
    pub(super) fn standalone(
        &mut self,
        strategy: Option<Strategy>,
        written: &syntax::InstanceHead,
    ) -> Option<Derivation> {
        let (_, class, head) = self.instance_head(written)?;
        if let InstanceHead::Written { arguments, .. } = &head
            && let Some(last) = arguments.last()
        {
            self.check_is_concrete(last);
        }
        Some(Derivation {
            span: written.span,
            class,
            strategy,
            head,
            overlapping: written.is_overlapping,
            overlappable: written.is_overlappable,
        })
    }
}
