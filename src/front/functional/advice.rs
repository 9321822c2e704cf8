//! The parts of a message that depend on how a language is written.
//!
//! The core says what is wrong. What to write instead is for the language to say, since that names
//! its operators and its library.

use super::tree::Symbol;
use crate::front::diagnostic::Diagnostic;
use crate::front::source::Span;
use crate::front::types::{Constructor, OneOf, Shape, Types};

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

    /// How a message mentions a built-in type, whose name the module may have given to another.
    fn builtin_name(&self, types: &Types, builtin: Constructor) -> String;

    /// The operator that puts an element in front of a list.
    fn cons(&self) -> &'static str;
}
