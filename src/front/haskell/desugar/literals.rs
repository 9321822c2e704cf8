//! Literals, as expressions and as patterns.
//!
//! ```text
//! 12         fromInteger (smallInteger 12)
//! 1.5        fromRational (rationalLiteral (smallInteger 15) (-1))
//! "text"     unpackText "text"
//! ```
//!
//! A number also keeps its plain value, which the core uses if the type is `Int` or `Double`.

use super::{Desugarer, nodes};
use crate::front::functional::builtins::{CHAR, LIST, Primitive, TRUE};
use crate::front::functional::tree::{Expr, ExprKind, Literal, Pattern, PatternKind};
use crate::front::haskell::syntax::extensions::Extension;
use crate::front::haskell::syntax::tree::Literal as Written;
use crate::front::source::Span;

/// A string pattern of up to this many characters is matched one character at a time, which lets
/// the clauses of a function share their tests. A longer one is a call of `==`, which is less code.
const LONGEST_SPELT_OUT: usize = 24;

fn plain(literal: Literal, span: Span) -> Expr {
    nodes::expr(ExprKind::Literal(literal), span)
}

/// The value of a number with `sign` before it, if it is an `Int` or a `Double`.
fn value(number: Written, sign: &str) -> Option<Literal> {
    match number {
        Written::Integer(digits) => format!("{sign}{digits}").parse().ok().map(Literal::Int),
        Written::Fraction { mantissa, exponent } => {
            let value: f64 = format!("{sign}{mantissa}e{exponent}").parse().ok()?;
            Some(Literal::Float(value.to_bits()))
        }
        _ => None,
    }
}

fn is_number(literal: Written) -> bool {
    matches!(literal, Written::Integer(_) | Written::Fraction { .. })
}

fn overloaded(literal: Option<Literal>, general: Expr) -> Expr {
    let span = general.span;
    let general = Box::new(general);
    nodes::expr(ExprKind::Number { literal, general }, span)
}

impl Desugarer<'_> {
    pub(super) fn literal(&mut self, literal: Written, span: Span) -> Expr {
        match literal {
            Written::Integer(digits) => {
                let integer = self.integer(&digits, span);
                let general = self.call("fromInteger", vec![integer], span);
                overloaded(value(literal, ""), general)
            }
            Written::Fraction { mantissa, exponent } => {
                let mantissa = self.integer(&mantissa, span);
                let exponent = plain(Literal::Int(exponent.into()), span);
                let rational = self.call("rationalLiteral", vec![mantissa, exponent], span);
                let general = self.call("fromRational", vec![rational], span);
                overloaded(value(literal, ""), general)
            }
            Written::Char(code) => match char::from_u32(code) {
                Some(character) => plain(Literal::Char(character), span),
                // A surrogate is no `char` of Rust's.
                None => {
                    let code = plain(Literal::Int(code.into()), span);
                    nodes::primitive(Primitive::Scalar, vec![code], span)
                }
            },
            Written::String(text) => {
                let string = self.string(&text, span);
                if self.extensions.has(Extension::OverloadedStrings) {
                    self.call("fromString", vec![string], span)
                } else {
                    string
                }
            }
            Written::UnboxedString(text) => nodes::text(&text, span),
            Written::UnboxedInt(value) => plain(Literal::Int(value), span),
            Written::UnboxedWord(value) => plain(Literal::Int(value.cast_signed()), span),
            Written::UnboxedFraction(bits) => plain(Literal::Float(bits), span),
        }
    }

    /// A value of type `String`.
    pub(super) fn string(&mut self, text: &str, span: Span) -> Expr {
        self.call("unpackText", vec![nodes::text(text, span)], span)
    }

    /// A value of type `Integer`.
    fn integer(&mut self, digits: &str, span: Span) -> Expr {
        match digits.parse() {
            Ok(small) => self.call("smallInteger", vec![plain(Literal::Int(small), span)], span),
            Err(_) => self.call("largeInteger", vec![nodes::text(digits, span)], span),
        }
    }

    /// A literal with a minus sign before it.
    pub(super) fn negative(&mut self, literal: Written, span: Span) -> Expr {
        let positive = self.literal(literal, span);
        let general = self.call("negate", vec![positive], span);
        match value(literal, "-") {
            // As a `Double`, `-0` is not the integer 0.
            None | Some(Literal::Int(0)) => general,
            value => overloaded(value, general),
        }
    }

    pub(super) fn literal_pattern(&mut self, literal: Written, span: Span) -> Pattern {
        let kind = match literal {
            Written::String(text) => return self.string_pattern(&text, span),
            _ if is_number(literal) => {
                let number = self.literal(literal, span);
                self.number_pattern(value(literal, ""), number)
            }
            _ => match self.literal(literal, span) {
                Expr {
                    kind: ExprKind::Literal(literal),
                    ..
                } => PatternKind::Literal(literal),
                other => return self.equal_to(other),
            },
        };
        nodes::pattern(kind, span)
    }

    pub(super) fn negative_pattern(&mut self, literal: Written, span: Span) -> Pattern {
        let number = self.negative(literal, span);
        nodes::pattern(self.number_pattern(value(literal, "-"), number), span)
    }

    fn number_pattern(&mut self, literal: Option<Literal>, number: Expr) -> PatternKind {
        let test = Box::new(self.test_for(number));
        PatternKind::Number { literal, test }
    }

    fn string_pattern(&mut self, text: &str, span: Span) -> Pattern {
        if self.extensions.has(Extension::OverloadedStrings) || text.len() > LONGEST_SPELT_OUT {
            let string = self.literal(Written::String(text.into()), span);
            return self.equal_to(string);
        }
        let mut characters = Vec::with_capacity(text.len());
        for character in text.chars() {
            let kind = PatternKind::Literal(Literal::Char(character));
            characters.push(nodes::pattern(kind, span));
        }
        // Without the type, `""` would match an empty list of anything.
        let string = nodes::named("[]", LIST, vec![nodes::builtin(CHAR, span)], span);
        nodes::of_type(nodes::pattern(PatternKind::List(characters), span), string)
    }

    /// `((== value) -> True)`
    fn equal_to(&mut self, value: Expr) -> Pattern {
        let span = value.span;
        let success = nodes::pattern(PatternKind::Constructor(TRUE, Vec::new()), span);
        nodes::view(self.test_for(value), success, span)
    }

    /// `\matched -> matched == value`
    fn test_for(&mut self, value: Expr) -> Expr {
        let span = value.span;
        let matched = self.fresh("matched", span);
        let test = self.call("==", vec![nodes::variable(matched), value], span);
        nodes::lambda(vec![nodes::binding(matched)], test, span)
    }
}
