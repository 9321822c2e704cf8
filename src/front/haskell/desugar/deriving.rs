//! A desugared module, and the instances that can be added to it only once its types are declared.

use crate::front::diagnostic::Diagnostic;
use crate::front::functional::builtins::{CONS, TUPLE};
use crate::front::functional::tree::{
    BinderId, Instance, InstanceHead, Module, Symbol, TypeExpr, TypeId, TypeKind, VariantId,
};
use crate::front::functional::typed::Program;
use crate::front::haskell::World;
use crate::front::haskell::derive::{Core, Deriver, Notation, Request};
use crate::front::haskell::names::entities::{Entities, Fixity, Meaning, Namespace, Table};
use crate::front::haskell::syntax::tree::{self as syntax, Strategy};
use crate::front::source::Span;
use crate::front::types::{Constructor, Shape};

pub struct Desugared {
    pub module: Module,
    pub(super) derivations: Vec<Derivation>,
    /// Whether its types, classes and instance heads are free of errors.
    pub is_sound: bool,
}

/// An instance that lacks its methods.
pub struct Derivation {
    pub span: Span,
    pub class: Constructor,
    pub strategy: Option<Strategy>,
    pub head: InstanceHead,
    pub overlapping: bool,
    pub overlappable: bool,
}

impl Desugared {
    /// Adds the instances that the module `name` derives, and one of `Typeable` for each type.
    pub(in crate::front::haskell) fn derive_instances(
        &mut self,
        name: Symbol,
        core: &Table,
        world: &mut World,
    ) {
        let entities = &world.entities;
        let mut deriver = Deriver {
            program: &mut world.program,
            binders: &mut world.binders,
            core: &CoreNames { core, entities },
        };
        for derivation in std::mem::take(&mut self.derivations) {
            let class = derivation.class;
            match derivation.instance(&mut deriver, entities) {
                Ok(instance) => self.module.instances.extend(instance),
                Err(error) => {
                    world.report.add(*error);
                    self.module.incomplete_classes.push(class);
                }
            }
        }
        for data in &self.module.types.data {
            let instance = deriver.typeable(data.constructor, name, data.name.span);
            self.module.instances.extend(instance);
        }
    }
}

impl Derivation {
    fn instance(
        self,
        deriver: &mut Deriver,
        entities: &Entities,
    ) -> Result<Option<Instance>, Box<Diagnostic>> {
        let data = match &self.head {
            InstanceHead::Derived { data, .. } | InstanceHead::ByParameters { data, .. } => {
                Some(*data)
            }
            InstanceHead::Written { arguments, .. } => {
                let last = arguments.last();
                last.and_then(|ty| head_of(ty, deriver.program))
            }
        };
        let Some(data) = data.filter(|data| deriver.program.data.contains_key(data)) else {
            let title = "an instance can be derived only for a `data` type or a `newtype`";
            return Err(Diagnostic::error(title, self.span).into());
        };
        let count = deriver.program.data[&data].variants.len() as u32;
        let notations: Vec<Notation> = (0..count)
            .map(|index| notation(VariantId::new(data, index), entities))
            .collect();
        let request = Request {
            span: self.span,
            class: self.class,
            strategy: self.strategy,
            is_standalone: matches!(self.head, InstanceHead::Written { .. }),
            data,
            notations: &notations,
        };
        let Some(body) = deriver.derive(&request)? else {
            return Ok(None);
        };
        Ok(Some(Instance {
            span: self.span,
            class: self.class,
            head: self.head,
            body,
            overlapping: self.overlapping,
            overlappable: self.overlappable,
        }))
    }
}

/// The constructor at the head of a written type.
fn head_of(ty: &TypeExpr, program: &mut Program) -> Option<Constructor> {
    match &ty.kind {
        TypeKind::Named(_, TypeId::Constructor(constructor), _) => Some(*constructor),
        TypeKind::Named(_, TypeId::Alias(alias), _) => {
            match program.types.shape(program.alias(*alias).body) {
                Shape::Apply(constructor, _) => Some(*constructor),
                _ => None,
            }
        }
        TypeKind::Tuple(parts) if parts.is_empty() => Some(TUPLE),
        TypeKind::Tuple(parts) => Some(program.tuple(parts.len())),
        TypeKind::Kinded(inner, _) => head_of(inner, program),
        _ => None,
    }
}

fn notation(variant: VariantId, entities: &Entities) -> Notation {
    if variant == CONS {
        return Notation::Infix(Fixity::CONS.precedence);
    }
    // A tuple has no shape.
    let Some(shape) = entities.variants(variant.data).get(variant.index as usize) else {
        return Notation::Prefix;
    };
    match (shape.notation, shape.entity) {
        (syntax::Notation::Infix, Some(entity)) => {
            Notation::Infix(entities[entity].fixity.precedence)
        }
        (syntax::Notation::Record, _) => {
            let labels = shape.fields.iter().filter_map(|field| field.label);
            Notation::Record(labels.map(|label| entities[label].name.text).collect())
        }
        _ => Notation::Prefix,
    }
}

struct CoreNames<'a> {
    core: &'a Table,
    entities: &'a Entities,
}

impl CoreNames<'_> {
    fn meaning(&self, namespace: Namespace, name: &str) -> Option<Meaning> {
        let entity = self.core.get(&(namespace, Symbol::from(name)))?;
        Some(self.entities[*entity].meaning)
    }
}

impl Core for CoreNames<'_> {
    fn value(&self, name: &str) -> Option<BinderId> {
        match self.meaning(Namespace::Value, name)? {
            Meaning::Variable(id) => Some(id),
            Meaning::Field { selector, .. } => selector,
            _ => None,
        }
    }

    fn variant(&self, name: &str) -> Option<VariantId> {
        match self.meaning(Namespace::Value, name)? {
            Meaning::Variant(variant) => Some(variant),
            _ => None,
        }
    }

    fn constructor(&self, name: &str) -> Option<Constructor> {
        match self.meaning(Namespace::Type, name)? {
            Meaning::Data(constructor) | Meaning::Class(constructor) => Some(constructor),
            _ => None,
        }
    }
}
