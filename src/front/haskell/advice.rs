//! Haskell's rules of typing, and what a type error advises in the words of its library.

use crate::front::diagnostic::Diagnostic;
use crate::front::functional::advice::{Advice, Rules};
use crate::front::functional::builtins::{
    ARRAY, BOOL, CHAR, FLOAT, FUNCTION, INT, IO, LIST, STRING,
};
use crate::front::functional::tree::{Role, Symbol};
use crate::front::functional::typed::{Data, Program};
use crate::front::source::Span;
use crate::front::types::{Constructor, Notation, OneOf, Printer, Shape, Type, Types};

pub const RULES: Rules = Rules {
    has_higher_kinds: true,
    hoists_foralls: false,
    tuples_are_data: true,
    warns_of_coverage: false,
    spellings: &[
        (FLOAT, "Double", Notation::Juxtaposed),
        (STRING, "Text", Notation::Juxtaposed),
        (ARRAY, "RawArray", Notation::Juxtaposed),
        (LIST, "[]", Notation::Bracketed),
    ],
    list_of_characters: Some("String"),
};

pub struct HaskellAdvice;

fn head(shape: &Shape) -> Option<Constructor> {
    match shape {
        Shape::Apply(constructor, _) => Some(*constructor),
        _ => None,
    }
}

/// Whether a deriving clause would give `data` an instance of the library's class `class`, provided
/// that the types of its fields have theirs.
fn is_derivable(program: &Program, class: &str, data: &Data) -> bool {
    let variants = &data.variants;
    let mut fields = variants.iter().flat_map(|variant| &variant.fields);
    let is_enumeration = fields.clone().next().is_none();
    let is_opaque =
        |ty| program.types.head(ty) == Some(FUNCTION) || program.types.is_polymorphic(ty);
    let has_plain_fields = !fields.any(|field| is_opaque(field.ty))
        && !variants.iter().any(|variant| variant.hides_something());
    match class {
        "Eq" | "Ord" | "Show" | "Read" | "Foldable" | "Traversable" => has_plain_fields,
        "Functor" => true,
        "Enum" => is_enumeration,
        "Bounded" | "Ix" => is_enumeration || variants.len() == 1 && has_plain_fields,
        _ => false,
    }
}

/// A hint where a built-in type lacks a numeric class.
fn on_missing_number(class: &str, ty: Constructor) -> Option<&'static str> {
    Some(match (class, ty) {
        ("Fractional" | "Floating" | "RealFrac" | "RealFloat", INT) => {
            "convert with `fromIntegral`, or divide whole numbers with `div`"
        }
        ("Integral", FLOAT) => "convert with `round` or `floor`, or use `/` and `**`",
        (_, CHAR) => "a character is not a number: `fromEnum` gives its code",
        (_, BOOL) => "a truth value is not a number: compare the number, as in `n /= 0`",
        (_, LIST) => "a list or a string is not a number: `show` and `read` convert",
        (_, IO) => "an action gives its result only in a do block: `x <- action`",
        _ => return None,
    })
}

impl Advice for HaskellAdvice {
    fn on_mismatch(
        &self,
        expected: &Shape,
        found: &Shape,
        _: Option<Symbol>,
    ) -> Option<&'static str> {
        Some(match (head(expected), head(found)) {
            (Some(FLOAT), Some(INT)) => "convert with `fromIntegral`",
            (Some(INT), Some(FLOAT)) => "convert with `round`, `floor` or `truncate`",
            (Some(FUNCTION), Some(FUNCTION)) => return None,
            (_, Some(FUNCTION)) => "this is a function: is an argument missing?",
            (Some(IO), _) => "`return value` is an action that only gives a value",
            (_, Some(IO)) => "an action gives its result only in a do block: `x <- action`",
            (Some(LIST), Some(CHAR)) => "single quotes make a character, and double ones a string",
            _ => return None,
        })
    }

    fn on_namesakes(&self) -> &'static str {
        "these are two types of one name, from different modules"
    }

    fn on_operand(&self, _: &Types, _: OneOf, _: &Shape) -> Option<&'static str> {
        None
    }

    fn on_nested_forall(&self) -> &'static str {
        "wrap it in a newtype: `newtype Wrapped = Wrapped (forall a. a -> a)`"
    }

    fn on_universal_annotation(&self, _: Span) -> Option<Diagnostic> {
        None
    }

    fn on_missing_instance(
        &self,
        program: &Program,
        class: Constructor,
        ty: Type,
    ) -> Option<String> {
        let class = &program.classes[&class];
        let constructor = program.types.head(ty)?;
        let is_standard = program.is_library(class.name.span);
        if class.role == Role::Numeric
            && let Some(hint) = on_missing_number(&class.name.text, constructor)
        {
            return Some(hint.to_owned());
        }
        let own = program.data.get(&constructor).filter(|it| !it.is_library);
        if let Some(data) = own
            && is_standard
            && is_derivable(program, &class.name.text, data)
        {
            let (class, data) = (class.name, data.name);
            return Some(format!(
                "add `deriving {class}` to the declaration of `{data}`"
            ));
        }
        // A program rarely means to give a library's type an instance of a library's class.
        if class.parameters.len() != 1 || is_standard && own.is_none() {
            return None;
        }
        let argument = Printer::new(&program.types, &[ty]).print_argument(ty);
        let declare = format!("declare `instance {} {argument}`", class.name);
        if is_standard {
            return Some(format!("{declare}; it cannot be derived for this type"));
        }
        Some(declare)
    }

    fn on_unbounded_instance(&self) -> Option<&'static str> {
        Some("`{-# LANGUAGE UndecidableInstances #-}` at the top of the file allows it")
    }

    fn builtin_name(&self, types: &Types, builtin: Constructor) -> String {
        format!("`{}`", types.name(builtin))
    }

    fn cons(&self) -> &'static str {
        ":"
    }
}
