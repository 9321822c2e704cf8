//! A module's declarations in, an entity in its scope for each name that they declare out.
//!
//! Of two declarations of one name the first keeps it, and the second is reported.

use rustc_hash::FxHashMap;

use super::entities::{EntityId, FieldShape, Fixity, Meaning, Namespace, VariantShape};
use super::free_variables::FreeVariables;
use super::repeated;
use super::scope::Scope;
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::tree::{Name, Symbol, VariantId};
use crate::front::haskell::World;
use crate::front::haskell::syntax::tree::{self as syntax, Binding, Declaration};
use crate::front::source::Span;
use crate::front::types::{Constructor, Notation};

/// Fills in `scope.own`. Types are said to come from the module `home`.
pub fn module(declarations: &[Declaration], home: &str, scope: &mut Scope, world: &mut World) {
    let mut declarer = Declarer { home, scope, world };
    // The `..` of a pattern binding needs the fields of a constructor, so types come first.
    for declaration in declarations {
        match declaration {
            Declaration::Data(data) => declarer.data(data),
            Declaration::Class(class) => declarer.class(class),
            Declaration::Alias(alias) => {
                let id = declarer.world.program.new_alias();
                declarer.declare(alias.name, Meaning::Alias(id), None);
            }
            _ => {}
        }
    }
    for declaration in declarations {
        if let Declaration::Binding(binding) = declaration {
            declarer.binding(binding);
        }
    }
    declarer.fixities(declarations);
}

struct Declarer<'a> {
    home: &'a str,
    scope: &'a mut Scope,
    world: &'a mut World,
}

impl Declarer<'_> {
    fn declare(&mut self, name: Name, meaning: Meaning, parent: Option<EntityId>) -> EntityId {
        let entity = self.world.entities.add(name, meaning, parent);
        let key = (meaning.namespace(), name.text);
        let first = *self.scope.own.entry(key).or_insert(entity);
        if first != entity {
            let first = &self.world.entities[first];
            let mut error = repeated(name, first.name.span, "declared");
            match (first.meaning, meaning) {
                (Meaning::Variable(_), Meaning::Variable(_)) if first.parent.is_none() => {
                    error = error.hint("the clauses of one function must stand together");
                }
                (Meaning::Field { .. }, _) => {
                    error = error.note("each field is also a function of the same name");
                }
                _ => {}
            }
            self.world.report.add(error);
        }
        entity
    }

    fn variable(&mut self, name: Name, parent: Option<EntityId>) {
        let binder = self.world.binders.fresh(name);
        self.declare(name, Meaning::Variable(binder.id), parent);
    }

    fn constructor(&mut self, name: Name) -> Constructor {
        let types = &mut self.world.program.types;
        types.declare(&name.text, self.home, Notation::Juxtaposed)
    }

    fn data(&mut self, data: &syntax::Data) {
        let constructor = self.constructor(data.name);
        let parent = self.declare(data.name, Meaning::Data(constructor), None);
        // Several constructors may have one field.
        let mut labels: FxHashMap<Symbol, EntityId> = FxHashMap::default();
        let mut shapes = Vec::with_capacity(data.variants.len());
        for (index, variant) in (0..).zip(&data.variants) {
            let meaning = Meaning::Variant(VariantId::new(constructor, index));
            let entity = self.declare(variant.name, meaning, Some(parent));
            self.check_labels_differ(variant);
            let mut fields = Vec::with_capacity(variant.fields.len());
            for field in &variant.fields {
                let label = field.name.map(|name| {
                    *labels.entry(name.text).or_insert_with(|| {
                        let meaning = self.field(name, &field.ty, variant, constructor);
                        self.declare(name, meaning, Some(parent))
                    })
                });
                fields.push(FieldShape {
                    label,
                    is_strict: field.is_strict || is_unboxed(&field.ty),
                });
            }
            shapes.push(VariantShape {
                name: variant.name.text,
                notation: variant.notation,
                entity: Some(entity),
                fields,
                is_existential: !variant.existentials.is_empty() || !variant.context.is_empty(),
            });
        }
        self.world.entities.set_variants(constructor, shapes);
    }

    fn check_labels_differ(&mut self, variant: &syntax::Variant) {
        let mut seen: FxHashMap<Symbol, Span> = FxHashMap::default();
        for name in variant.fields.iter().filter_map(|field| field.name) {
            if let Some(first) = seen.insert(name.text, name.span) {
                self.world.report.add(repeated(name, first, "declared"));
            }
        }
    }

    fn field(
        &mut self,
        name: Name,
        ty: &syntax::Type,
        variant: &syntax::Variant,
        data: Constructor,
    ) -> Meaning {
        let mut free = FreeVariables::default();
        free.add(ty);
        let is_hidden = |it: &syntax::TypeBinder| free.contains(it.name.text);
        let selector = if variant.existentials.iter().any(is_hidden) {
            None
        } else {
            Some(self.world.binders.fresh(name).id)
        };
        Meaning::Field { data, selector }
    }

    fn class(&mut self, class: &syntax::Class) {
        let constructor = self.constructor(class.name);
        let parent = self.declare(class.name, Meaning::Class(constructor), None);
        for binding in &class.body {
            if let Binding::Signature(signature) = binding {
                for &name in &signature.names {
                    self.variable(name, Some(parent));
                }
            }
        }
    }

    fn binding(&mut self, binding: &Binding) {
        for name in self.scope.defined_by(binding, &self.world.entities) {
            self.variable(name, None);
        }
    }

    fn fixities(&mut self, declarations: &[Declaration]) {
        let mut seen: FxHashMap<Symbol, Span> = FxHashMap::default();
        for declaration in declarations {
            let bindings = match declaration {
                Declaration::Binding(binding) => std::slice::from_ref(binding),
                Declaration::Class(class) => &class.body,
                _ => continue,
            };
            for binding in bindings {
                let Binding::Fixity(written) = binding else {
                    continue;
                };
                let fixity = Fixity::new(written.associativity, written.precedence);
                for &name in &written.operators {
                    match seen.insert(name.text, name.span) {
                        None => self.fixity(name, fixity),
                        Some(first) => {
                            let error = repeated(name, first, "given a fixity");
                            self.world.report.add(error);
                        }
                    }
                }
            }
        }
    }

    /// One declaration serves both a type and a constructor of that name.
    fn fixity(&mut self, name: Name, fixity: Fixity) {
        let mut is_used = false;
        for namespace in [Namespace::Value, Namespace::Type] {
            if let Some(&entity) = self.scope.own.get(&(namespace, name.text)) {
                self.world.entities[entity].fixity = fixity;
                is_used = true;
            }
        }
        if !is_used {
            self.world.report.add(lone_fixity(name));
        }
    }
}

pub fn lone_fixity(name: Name) -> Diagnostic {
    Diagnostic::error(
        format!("`{name}` has a fixity but no definition"),
        name.span,
    )
    .hint("a fixity declaration must stand beside the definition of its operator")
}

/// An unboxed type is an ordinary one here, so a field of it has to be made strict.
fn is_unboxed(ty: &syntax::Type) -> bool {
    const UNBOXED: [&str; 5] = ["Int#", "Word#", "Double#", "Float#", "Char#"];
    matches!(&ty.kind, syntax::TypeKind::Named(path) if UNBOXED.contains(&&*path.text))
}
