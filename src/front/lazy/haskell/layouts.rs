//! Which data types GHC may lay out as lazyc does, without a change of meaning.
//!
//! lazyc stores a product's fields side by side, so a type with one field costs nothing, and a
//! strict field that is itself a product lies flat in its owner. GHC does neither unless it is told
//! to:
//!
//! ```text
//! data State s a = { State (s -> (a, s)) }    newtype State s a = State (s -> (a, s))
//! data Body = { Body !Float !Vector }         data Body = Body !Double {-# UNPACK #-} !Vector
//! ```
//!
//! `UNPACK` never changes the meaning. A `newtype` does, in two ways. To match its constructor
//! evaluates nothing, so the writer puts a `!` before such a pattern. And to evaluate the wrapper
//! is to evaluate its field, which is the same only if the field is strict or is never given
//! anything that could fail or loop. The writer reports each binding and construction here as it
//! goes, and asks about a type once all code has been written.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::front::functional::builtins::TUPLE;
use crate::front::functional::tree::BinderId;
use crate::front::functional::typed::{
    Definition, Expr, ExprKind, Field, Pattern, PatternKind, Program,
};
use crate::front::types::{Constructor, Shape, Type};

/// lazyc holds a wider product behind a pointer, and so should GHC.
const MAX_FLAT_WORDS: usize = 16;

pub struct Layouts<'a> {
    program: &'a Program,
    /// The number of parameters of each local definition.
    arities: FxHashMap<BinderId, usize>,
    /// The variables that are evaluated when they are bound.
    evaluated: FxHashSet<BinderId>,
    /// The types whose constructor may be given something unevaluated.
    given_thunks: FxHashSet<Constructor>,
}

impl<'a> Layouts<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self {
            program,
            arities: FxHashMap::default(),
            evaluated: FxHashSet::default(),
            given_thunks: FxHashSet::default(),
        }
    }

    pub fn note_local(&mut self, definition: &Definition) {
        let arity = definition.parameters.len();
        self.arities.insert(definition.binder.id, arity);
    }

    /// The pattern is matched against a value that has been evaluated.
    pub fn note_evaluated(&mut self, pattern: &Pattern) {
        if let PatternKind::Variable(binder) = &pattern.kind {
            self.evaluated.insert(binder.id);
        }
    }

    /// A constructor of `data` is used. With no argument it is passed on, to be given who knows
    /// what.
    pub fn note_construction(&mut self, data: Constructor, argument: Option<&Expr>) {
        if self.is_wrapper(data) && !argument.is_some_and(|argument| self.is_value(argument, 0)) {
            self.given_thunks.insert(data);
        }
    }

    /// Whether the type has one constructor with one field, and so may turn out to be a `newtype`.
    pub fn is_wrapper(&self, data: Constructor) -> bool {
        matches!(self.product_fields(data), Some([_]))
    }

    pub fn is_newtype(&self, data: Constructor) -> bool {
        match self.product_fields(data) {
            Some([field]) => field.strict || !self.given_thunks.contains(&data),
            _ => false,
        }
    }

    /// Whether the field is a strict product that is narrow enough to lie flat. GHC sees to fields
    /// of one word by itself.
    pub fn is_unpacked(&self, field: &Field) -> bool {
        let words = self.words(field, MAX_FLAT_WORDS);
        words.is_some_and(|words| (2..=MAX_FLAT_WORDS).contains(&words))
    }

    /// The width of a field if every strict product in it lies flat. None if that is too wide, or
    /// if they nest more than `depth` deep, as those of a recursive type do.
    fn words(&self, field: &Field, depth: usize) -> Option<usize> {
        if !field.strict {
            return Some(1);
        }
        match self.head(field.ty) {
            Some((TUPLE, components)) => Some(components),
            Some((data, _)) if let Some(fields) = self.product_fields(data) => {
                let mut words = 0;
                for inner in fields {
                    words += self.words(inner, depth.checked_sub(1)?)?;
                }
                // Even an empty product counts, so that the limit bounds this search too.
                (words <= MAX_FLAT_WORDS).then_some(words.max(1))
            }
            _ => Some(1),
        }
    }

    /// The type's constructor, and the number of its arguments.
    fn head(&self, ty: Type) -> Option<(Constructor, usize)> {
        match self.program.types.shape(ty) {
            Shape::Apply(constructor, arguments) => Some((*constructor, arguments.len())),
            _ => None,
        }
    }

    /// The fields of a type that has one constructor.
    fn product_fields(&self, data: Constructor) -> Option<&'a [Field]> {
        match &self.program.data.get(&data)?.variants[..] {
            [only] => Some(&only.fields),
            _ => None,
        }
    }

    /// Whether evaluating `expr`, applied to so many more arguments, is sure to end at once.
    fn is_value(&mut self, expr: &Expr, arguments: usize) -> bool {
        match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Tuple(_) | ExprKind::List(_) => true,
            // To evaluate an action is not to run it.
            ExprKind::Sequence(..) => true,
            ExprKind::Lambda(parameters, _) => arguments < parameters.len(),
            ExprKind::Primitive(primitive) => arguments < primitive.arity(),
            ExprKind::Variable(id, _) => {
                arguments < self.arity(*id) || arguments == 0 && self.evaluated.contains(id)
            }
            ExprKind::Constructor(variant, _) => {
                let fields = &self.program.variant(*variant).fields;
                arguments < fields.len() || fields.iter().all(|field| !field.strict)
            }
            ExprKind::Apply(function, given) => self.is_value(function, arguments + given.len()),
            ExprKind::Let(groups, body) => {
                for definition in groups.iter().flat_map(|group| &group.definitions) {
                    self.note_local(definition);
                }
                self.is_value(body, arguments)
            }
            ExprKind::Generalise(_, inner) | ExprKind::Instantiate(inner, _) => {
                self.is_value(inner, arguments)
            }
            ExprKind::Case(..)
            | ExprKind::Error
            | ExprKind::Assume(..)
            | ExprKind::Supply(..)
            | ExprKind::Match { .. }
            | ExprKind::Guarded(_)
            | ExprKind::Number { .. } => false,
        }
    }

    fn arity(&self, id: BinderId) -> usize {
        match self.program.definitions.get(&id) {
            Some(definition) => definition.parameters.len(),
            None => self.arities.get(&id).copied().unwrap_or(0),
        }
    }
}
