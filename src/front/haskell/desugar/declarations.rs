//! The top level of a module: its declarations in, one module of the resolved tree out.

use super::bindings::Defined;
use super::deriving::{Derivation, Desugared};
use super::{Desugarer, nodes};
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::tree::{
    Alias, Binder, Data, Field, InstanceHead, Module, Name, TypeExpr, Variant, VariantId,
};
use crate::front::haskell::names::entities::{EntityId, Meaning, Namespace};
use crate::front::haskell::syntax::extensions::Extension;
use crate::front::haskell::syntax::tree::{self as syntax, Binding, Declaration};
use crate::front::source::Span;

impl Desugarer<'_> {
    pub fn module(mut self, declarations: &[Declaration]) -> Desugared {
        let mut module = Module::default();
        let mut derivations = Vec::new();
        let mut bindings = Vec::new();
        let mut defaults: Option<(Span, &[syntax::Type])> = None;
        for declaration in declarations {
            let mark = self.mark();
            match declaration {
                Declaration::Data(data) => {
                    self.essential(|this| this.data(data, &mut module, &mut derivations));
                }
                Declaration::Alias(alias) => {
                    let alias = self.essential(|this| this.alias(alias));
                    module.types.aliases.extend(alias);
                }
                Declaration::Class(class) => module.types.classes.extend(self.class(class)),
                Declaration::Instance(instance) => module.instances.extend(self.instance(instance)),
                Declaration::Deriving(strategy, head) => {
                    derivations.extend(self.essential(|this| this.standalone(*strategy, head)));
                }
                Declaration::Default(span, types) => {
                    if let Some((first, _)) = defaults.replace((*span, types)) {
                        let title = "a module can have only one `default` declaration";
                        self.error(
                            Diagnostic::error(title, *span).also(first, "this is the other"),
                        );
                    }
                }
                Declaration::Binding(binding) => bindings.push(binding),
            }
            self.restore(mark);
        }
        module.defaults = match defaults {
            Some((_, types)) => self.essential(|this| this.types(types)),
            None => self.usual_defaults(),
        };
        self.top_level_bindings(&bindings, &mut module);
        module.instances_must_shrink = !self.extensions.has(Extension::UndecidableInstances);
        module.types.kinds = self.kinds;
        Desugared {
            module,
            derivations,
            is_sound: self.is_sound,
        }
    }

    /// `default (Integer, Double)`
    fn usual_defaults(&self) -> Vec<TypeExpr> {
        let mut types = Vec::new();
        for name in ["Integer", "Double"] {
            if let Some(&entity) = self.core.get(&(Namespace::Type, name.into()))
                && let entity = &self.world.entities[entity]
                && let Meaning::Data(constructor) = entity.meaning
            {
                types.push(nodes::named(
                    name,
                    constructor,
                    Vec::new(),
                    entity.name.span,
                ));
            }
        }
        types
    }

    fn top_level_bindings(&mut self, bindings: &[&Binding], module: &mut Module) {
        let mut defined = Defined::default();
        for &entity in self.scope.own.values() {
            let entity = &self.world.entities[entity];
            if let (Meaning::Variable(id), None) = (entity.meaning, entity.parent) {
                let name = entity.name;
                defined.insert(name.text, Binder { name, id });
            }
        }
        let bound = self.bindings(bindings, defined);
        for forced in bound.forced {
            let title = "a binding at the top level cannot be strict";
            self.error(Diagnostic::error(title, forced.name.span).hint("remove the `!`"));
        }
        module.definitions.extend(bound.definitions);
    }

    /// The type or class that is declared at `name`, unless that repeats an earlier declaration.
    pub(super) fn declared(&self, name: Name) -> Option<(EntityId, Meaning)> {
        let entities = &self.world.entities;
        let entity = self.scope.declared(Namespace::Type, name, entities)?;
        Some((entity, entities[entity].meaning))
    }

    fn alias(&mut self, written: &syntax::Alias) -> Option<Alias> {
        let (_, Meaning::Alias(id)) = self.declared(written.name)? else {
            return None;
        };
        Some(Alias {
            id,
            name: written.name,
            parameters: self.quantify(&written.parameters),
            body: self.ty(&written.body),
        })
    }

    /// Adds a data type and its selectors to `module`.
    fn data(
        &mut self,
        written: &syntax::Data,
        module: &mut Module,
        derivations: &mut Vec<Derivation>,
    ) {
        let Some((entity, Meaning::Data(constructor))) = self.declared(written.name) else {
            return;
        };
        let parameters = self.quantify(&written.parameters);
        let mut variants = Vec::with_capacity(written.variants.len());
        for (index, variant) in (0..).zip(&written.variants) {
            let id = VariantId::new(constructor, index);
            variants.push(self.scoped(|this| this.variant(variant, id)));
        }
        for derived in &written.deriving {
            let (variables, arguments) = self.scoped(|this| {
                let variables = this.bind_free_variables(&derived.arguments);
                (variables, this.types(&derived.arguments))
            });
            let Some((_, class)) = self.class_named(derived.class) else {
                continue;
            };
            derivations.push(Derivation {
                span: derived.span,
                class,
                strategy: derived.strategy,
                head: InstanceHead::Derived {
                    data: constructor,
                    variables,
                    arguments,
                },
                overlapping: false,
                overlappable: false,
            });
        }
        let data = Data {
            constructor,
            name: written.name,
            parameters,
            context: self.types(&written.context),
            variants,
            is_newtype: written.is_newtype,
        };
        module.definitions.extend(self.selectors(&data, entity));
        module.types.data.push(data);
    }

    fn variant(&mut self, written: &syntax::Variant, id: VariantId) -> Variant {
        let existentials = self.quantify(&written.existentials);
        let context = self.types(&written.context);
        let shapes = self.world.entities.variant(id).fields.clone();
        let mut fields = Vec::with_capacity(written.fields.len());
        for (field, shape) in written.fields.iter().zip(shapes) {
            fields.push(Field {
                strict: shape.is_strict,
                ty: self.ty(&field.ty),
            });
        }
        Variant {
            name: written.name,
            fields,
            existentials,
            context,
        }
    }
}
