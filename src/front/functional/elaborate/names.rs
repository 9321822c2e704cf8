//! What a name means where it is used: a value at hand, or something to call.
//!
//! A method of a known dictionary is its implementation. A definition that only renames something
//! is followed to that, with its types and dictionaries. So `+` at `Int` is the primitive, and
//! `>>=` at `IO` is sequencing, before any optimiser has run.
//!
//! Asking for a meaning writes nothing into the current block, so it may be asked twice.

use super::evidence::{Dictionary, Source};
use super::versions::Use;
use super::{Elaborator, Held, Local};
use crate::front::functional::builtins::Primitive;
use crate::front::functional::tree::{BinderId, Inlining, Symbol, VariantId};
use crate::front::functional::typed::{Definition, EvidenceId, Expr, ExprKind, Implementation};
use crate::front::source::Span;
use crate::front::types::{Constructor, Shape, Type};
use crate::ir::{self, Atom};

/// How many renamings are followed from one use. They may form a cycle, and the next is simply
/// called.
const MAX_RENAMINGS: u32 = 32;

pub enum Meaning<'a> {
    Value(Held),
    Callee(Callee<'a>),
}

pub enum Callee<'a> {
    /// A version of a definition, with the types and dictionaries that it still takes.
    Function {
        definition: &'a Definition,
        target: ir::Callee,
        types: Vec<ir::Type>,
        dictionaries: Vec<Dictionary>,
    },
    /// A method that is read from its dictionary at run time.
    Selected(Selection),
    /// The method of the type that this recursive newtype wraps.
    Coerced(Constructor, Selection),
    /// A method that the instance at this place lacks.
    Missing(Symbol, Span),
    /// With the types and the dictionaries that it hides.
    Constructor {
        variant: VariantId,
        hidden: Vec<ir::Type>,
        dictionaries: Vec<Dictionary>,
    },
    /// The constructor of an erased newtype.
    Identity,
    Primitive(Primitive),
}

/// A method of a dictionary, at types and dictionaries for the method's own parameters and context.
#[derive(Clone)]
pub struct Selection {
    pub dictionary: Dictionary,
    pub method: BinderId,
    pub types: Vec<ir::Type>,
    pub dictionaries: Vec<Dictionary>,
}

impl<'a> Callee<'a> {
    /// A name for the variable that holds its result.
    pub fn result_name(&self) -> &'a str {
        match self {
            Callee::Function { definition, .. } => &definition.binder.name.text,
            Callee::Selected(_) | Callee::Coerced(..) | Callee::Missing(..) => "method",
            Callee::Constructor { .. } | Callee::Identity => "data",
            Callee::Primitive(_) => "result",
        }
    }
}

/// Where following a name has led.
enum Found<'a> {
    Meaning(Meaning<'a>),
    /// A definition, for which a version has yet to be chosen.
    Definition(Use<'a>),
}

impl<'a> From<Callee<'a>> for Found<'a> {
    fn from(callee: Callee<'a>) -> Found<'a> {
        Found::Meaning(Meaning::Callee(callee))
    }
}

impl<'a> Elaborator<'a> {
    /// What `expr` means, if it is a variable, a method, a constructor or a primitive with its
    /// dictionaries, or a number that needs no computing.
    pub fn meaning(&mut self, expr: &'a Expr) -> Option<Meaning<'a>> {
        Some(match self.follow(expr, 0)? {
            Found::Meaning(meaning) => meaning,
            Found::Definition(used) => {
                let ty = self.types.translate(expr.ty);
                self.definition_meaning(used, ty)
            }
        })
    }

    /// What a method means, where it has the type `ty`.
    pub fn method_meaning(&mut self, selection: Selection, ty: ir::Type) -> Meaning<'a> {
        match self.follow_method(selection, 0) {
            Found::Meaning(meaning) => meaning,
            Found::Definition(used) => self.definition_meaning(used, ty),
        }
    }

    fn follow(&mut self, expr: &'a Expr, steps: u32) -> Option<Found<'a>> {
        let (name, evidence) = match &expr.kind {
            ExprKind::Supply(name, evidence) => (&**name, &evidence[..]),
            _ => (expr, &[][..]),
        };
        match &name.kind {
            ExprKind::Primitive(primitive) => Some(Callee::Primitive(*primitive).into()),
            ExprKind::Constructor(variant, types) => {
                Some(self.constructor(*variant, types, evidence).into())
            }
            ExprKind::Variable(binder, types) => self.variable(*binder, types, evidence, steps),
            ExprKind::Number { literal, general } => {
                let held = self.number(*literal, general)?;
                Some(Found::Meaning(Meaning::Value(held)))
            }
            _ => None,
        }
    }

    fn constructor(
        &mut self,
        variant: VariantId,
        types: &[Type],
        evidence: &[EvidenceId],
    ) -> Callee<'a> {
        if self.types.is_erased(variant.data) {
            return Callee::Identity;
        }
        let hidden_count = self.program.variant(variant).existentials.len();
        Callee::Constructor {
            variant,
            hidden: self
                .types
                .translate_all(&types[types.len() - hidden_count..]),
            dictionaries: self.dictionaries_for(evidence),
        }
    }

    /// Gives nothing if there are dictionaries for a first-class value, which takes them as it does
    /// any argument.
    fn variable(
        &mut self,
        binder: BinderId,
        types: &[Type],
        evidence: &[EvidenceId],
        steps: u32,
    ) -> Option<Found<'a>> {
        let program = self.program;
        let definition = match self.locals.get(&binder) {
            Some(&Local::Value(held)) => {
                return evidence
                    .is_empty()
                    .then_some(Found::Meaning(Meaning::Value(held)));
            }
            Some(&(Local::Function(_, definition) | Local::Overloaded(definition))) => definition,
            None if let Some((class, _)) = program.methods.get(&binder) => {
                let own_types = &types[program.classes[class].parameters.len()..];
                let selection = Selection {
                    dictionary: self.dictionary(evidence[0]),
                    method: binder,
                    types: self.types.translate_all(own_types),
                    dictionaries: self.dictionaries_for(&evidence[1..]),
                };
                return Some(self.follow_method(selection, steps));
            }
            None => &program.definitions[&binder],
        };
        if definition.givens.is_empty() && !evidence.is_empty() {
            return None;
        }
        // A use from within the batch that inferred the definition has nothing written, and means
        // the definition's own parameters and givens.
        let types = match types {
            [] => &definition.type_parameters,
            written => written,
        };
        let dictionaries = match evidence {
            [] => definition
                .givens
                .iter()
                .map(|it| self.givens[&it.id])
                .collect(),
            written => self.dictionaries_for(written),
        };
        let used = Use {
            definition,
            types: self.types.translate_all(types),
            dictionaries,
        };
        Some(self.follow_definition(used, steps))
    }

    fn follow_method(&mut self, selection: Selection, steps: u32) -> Found<'a> {
        let program = self.program;
        let dictionary = selection.dictionary;
        let Source::Instance(instance, types, _) = dictionary.source() else {
            return Callee::Selected(selection).into();
        };
        let instance = program.instance(*instance);
        let (class, index) = program.methods[&selection.method];
        match instance.methods[index] {
            Implementation::Defined(binder) => {
                let used = Use {
                    definition: &program.definitions[&binder],
                    types: [&types[..], &selection.types].concat(),
                    dictionaries: [dictionary.arguments(), selection.dictionaries].concat(),
                };
                self.follow_definition(used, steps)
            }
            Implementation::Wrapped(_) if steps >= MAX_RENAMINGS => {
                Callee::Selected(selection).into()
            }
            Implementation::Wrapped(evidence) => {
                let inner = Selection {
                    dictionary: self.wrapped_dictionary(dictionary, evidence),
                    ..selection
                };
                let newtype = instance.arguments.last().map(|&ty| program.types.shape(ty));
                match newtype {
                    Some(&Shape::Apply(newtype, _)) if !self.types.is_erased(newtype) => {
                        Callee::Coerced(newtype, inner).into()
                    }
                    _ => self.follow_method(inner, steps + 1),
                }
            }
            Implementation::Missing => {
                let name = program.classes[&class].methods[index].binder.name.text;
                Callee::Missing(name, instance.span).into()
            }
        }
    }

    /// The dictionary whose methods a newtype's instance takes over.
    pub fn wrapped_dictionary(&mut self, outer: Dictionary, evidence: EvidenceId) -> Dictionary {
        let entered = self.enter_instance(outer);
        let inner = self.dictionary(evidence);
        self.leave(entered);
        inner
    }

    fn follow_definition(&mut self, used: Use<'a>, steps: u32) -> Found<'a> {
        let definition = used.definition;
        if let Some(primitive) = definition.primitive {
            return Callee::Primitive(primitive).into();
        }
        if steps < MAX_RENAMINGS && self.may_follow(definition) {
            let entered = self.enter_use(&used);
            let found = self.follow(&definition.body, steps + 1);
            self.leave(entered);
            if let Some(found) = found {
                return found;
            }
        }
        Found::Definition(used)
    }

    /// Whether a use may be replaced by the definition's body, if that is a name.
    pub fn may_follow(&self, definition: &Definition) -> bool {
        self.options.follows_renamings
            && definition.parameters.is_empty()
            && definition.inlining != Inlining::Never
            && !self.locals.contains_key(&definition.binder.id)
    }

    /// What a use of a definition means, where it has the type `ty`.
    fn definition_meaning(&mut self, used: Use<'a>, ty: ir::Type) -> Meaning<'a> {
        if let Some(meaning) = self.tied(&used) {
            return meaning;
        }
        let definition = used.definition;
        let (target, types, dictionaries) = self.version_for(used);
        if definition.parameters.is_empty() && dictionaries.is_empty() {
            let thunk = match target {
                ir::Callee::Global(global) if types.is_empty() => {
                    Some(Atom::Constant(global, ty.lazy()))
                }
                ir::Callee::Closure(thunk) if types.is_empty() => Some(thunk),
                _ => self.instance(definition, target, &types, ty),
            };
            if let Some(thunk) = thunk {
                return Meaning::Value(Held::Lazy(thunk));
            }
        }
        Meaning::Callee(Callee::Function {
            definition,
            target,
            types,
            dictionaries,
        })
    }
}
