//! What a type error advises, in the words of the lazy language and its prelude.

use super::scope::Scope;
use super::syntax::Operator;
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::advice::{Advice, Rules};
use crate::front::functional::builtins::{BOOL, FLOAT, FUNCTION, INT, IO, LIST, NUMBER, STRING};
use crate::front::functional::tree::Symbol;
use crate::front::source::Span;
use crate::front::types::{Constructor, OneOf, Shape, Types};

pub const RULES: Rules = Rules {
    has_higher_kinds: false,
    hoists_foralls: true,
    tuples_are_data: false,
    warns_of_coverage: true,
    spellings: &[],
    list_of_characters: None,
};

fn head(shape: &Shape) -> Option<Constructor> {
    match shape {
        Shape::Apply(constructor, _) => Some(*constructor),
        _ => None,
    }
}

impl Advice for Scope {
    fn on_mismatch(
        &self,
        expected: &Shape,
        found: &Shape,
        operator: Option<Symbol>,
    ) -> Option<&'static str> {
        let is_operand_of = |wanted: Operator| operator.as_deref() == Some(wanted.symbol());
        Some(match (head(expected), head(found)) {
            (Some(FLOAT), Some(INT)) => "write `1.0` rather than `1`, or convert with `toFloat`",
            (Some(INT), Some(FLOAT)) => "convert with `truncate` or `toFloat`; the two never mix",
            (Some(LIST), Some(STRING)) if is_operand_of(Operator::Append) => "`<>` joins strings",
            (Some(STRING), Some(LIST)) if is_operand_of(Operator::Join) => "`++` joins lists",
            (Some(LIST), Some(STRING)) => "a `String` is not a list: `unpack` gives its characters",
            (Some(STRING), Some(LIST)) => {
                "a `String` is not a list: `pack` makes one of characters"
            }
            (Some(STRING), Some(INT)) => "`showInt` turns a number into text",
            (Some(FUNCTION), Some(FUNCTION)) => return None,
            (_, Some(FUNCTION)) => "this is a function: is an argument missing?",
            (Some(IO), _) => "`pure value` is an action that only gives a value",
            (_, Some(IO)) => {
                "an action gives its result only in a do block: `do { x <- action; ... }`"
            }
            _ => return None,
        })
    }

    fn on_namesakes(&self) -> &'static str {
        "these are two types of one name; \
         literals, operators and prelude functions always use the prelude's"
    }

    fn on_operand(&self, types: &Types, allowed: OneOf, found: &Shape) -> Option<&'static str> {
        Some(match found {
            Shape::Apply(STRING, _) => "`<>` joins strings",
            Shape::Apply(FUNCTION, _) => {
                "is an argument missing? A negative one needs brackets: `f (-1)`"
            }
            Shape::Parameter(_) => {
                "name one of these types in the signature, or take the operation as an argument"
            }
            _ if allowed == NUMBER => return None,
            Shape::Apply(constructor, _) if types.name(*constructor) == types.name(BOOL) => {
                "operators work on the prelude's `Bool`, which this program's own `Bool` hides"
            }
            _ => "take other values apart with `case`",
        })
    }

    fn on_nested_forall(&self) -> &'static str {
        "wrap it in a data type: `data Wrapped = { Wrapped (forall a. a -> a) }`"
    }

    /// `(x : xs)` was meant as a list.
    fn on_universal_annotation(&self, span: Span) -> Option<Diagnostic> {
        let error = Diagnostic::error("a single `:` gives a type", span);
        Some(error.hint("write `x :: xs` to put `x` in front of a list"))
    }

    fn builtin_name(&self, types: &Types, builtin: Constructor) -> String {
        let name = types.name(builtin);
        if self.own.types.contains_key(&Symbol::from(name)) {
            format!("the prelude's `{name}`")
        } else {
            format!("`{name}`")
        }
    }

    fn cons(&self) -> &'static str {
        Operator::Cons.symbol()
    }
}
