//! What differs between languages: a few rules of typing, and the parts of a message that depend on
//! how a language is written.
//!
//! The core says what is wrong. What to write instead is for the language to say, since that names
//! its operators and its library.

use super::builtins::BuiltinType;
use super::tree::Symbol;
use super::typed::Program;
use crate::front::diagnostic::Diagnostic;
use crate::front::source::Span;
use crate::front::types::{Constructor, Notation, OneOf, Shape, Type, Types};

/// The choices that a language makes, for a whole program.
#[derive(Clone, Copy, Default)]
pub struct Rules {
    /// Whether kinds are inferred. If not, every type variable is of kind `Type`, and every named
    /// type has exactly its number of arguments.
    pub has_higher_kinds: bool,
    /// Whether `a -> forall b. t` is the same type as `forall b. a -> t`.
    pub hoists_foralls: bool,
    /// Whether tuples of two or more parts are data types, which can be partly applied.
    pub tuples_are_data: bool,
    /// Whether missing and unreachable cases get a warning.
    pub warns_of_coverage: bool,
    /// The built-in types that are written otherwise than in their table.
    pub spellings: &'static [(Constructor, &'static str, Notation)],
    /// The name by which messages show a list of characters, if it has one.
    pub list_of_characters: Option<&'static str>,
}

impl Rules {
    /// How a built-in type is written.
    pub fn spelling(&self, builtin: &BuiltinType) -> (&'static str, Notation) {
        for &(constructor, name, notation) in self.spellings {
            if constructor == builtin.constructor {
                return (name, notation);
            }
        }
        (builtin.name, builtin.notation)
    }
}

pub trait Advice {
    /// A hint where one type was expected and another found, perhaps as an operand of `operator`.
    fn on_mismatch(
        &self,
        expected: &Shape,
        found: &Shape,
        operator: Option<Symbol>,
    ) -> Option<&'static str>;

    /// A hint where two different types have the same name.
    fn on_namesakes(&self) -> &'static str;

    /// A hint where an overloaded primitive works on the types `allowed`, and is given another.
    fn on_operand(&self, types: &Types, allowed: OneOf, found: &Shape) -> Option<&'static str>;

    /// A hint where a `forall` is the argument of a type.
    fn on_nested_forall(&self) -> &'static str;

    /// An error that replaces those of a value whose annotation is a lone new type variable. Hardly
    /// anything has every type, so something else may have been meant.
    fn on_universal_annotation(&self, span: Span) -> Option<Diagnostic>;

    /// A hint where `class` has no instance for `ty`, which applies a constructor.
    fn on_missing_instance(&self, _: &Program, _class: Constructor, _ty: Type) -> Option<String> {
        None
    }

    /// A hint where an instance is refused only because a search through it might not end.
    fn on_unbounded_instance(&self) -> Option<&'static str> {
        None
    }

    /// How a message mentions a built-in type, whose name the module may have given to another.
    fn builtin_name(&self, types: &Types, builtin: Constructor) -> String;

    /// The operator that puts an element in front of a list.
    fn cons(&self) -> &'static str;
}
