//! Fixity resolution: a flat chain of operators in, the tree that their fixities mean out.
//!
//! Expressions, patterns and types all come here. Only positions are handled: operator `i` stands
//! between the operands `i` and `i + 1`. The work is linear in the length of the chain.

use std::cmp::Ordering;

use crate::front::diagnostic::Diagnostic;
use crate::front::haskell::names::entities::Fixity;
use crate::front::haskell::syntax::tree::{Associativity, Path};
use crate::front::source::Span;

/// An operator as it is written, and how it groups.
#[derive(Clone, Copy)]
pub struct Infix {
    pub path: Path,
    pub fixity: Fixity,
}

impl Infix {
    fn negation(span: Span) -> Infix {
        let path = Path {
            qualifier: None,
            text: "-".into(),
            span,
        };
        let fixity = Fixity::NEGATION;
        Infix { path, fixity }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Grouped {
    Operand(usize),
    Binary(usize, Box<[Grouped; 2]>),
    /// With the place of its minus sign.
    Negated(Span, Box<Grouped>),
}

/// An operator that still lacks its right operand.
enum Waiting {
    Binary(usize, Grouped),
    Minus(Span),
}

/// Groups a chain. `minus` gives the sign before each operand, if there is one.
pub fn group(
    operators: &[Infix],
    minus: impl Fn(usize) -> Option<Span>,
) -> Result<Grouped, Box<Diagnostic>> {
    // From bottom to top, each of these binds more tightly than the one before.
    let mut waiting: Vec<(Infix, Waiting)> = Vec::new();
    let mut position = 0;
    loop {
        if let Some(span) = minus(position) {
            if let Some((before, _)) = waiting.last()
                && before.fixity.precedence >= Fixity::NEGATION.precedence
            {
                return Err(misplaced_minus(*before, span).into());
            }
            waiting.push((Infix::negation(span), Waiting::Minus(span)));
        }
        let next = operators.get(position);
        let mut operand = Grouped::Operand(position);
        while let Some((before, _)) = waiting.last() {
            if let Some(next) = next
                && !takes_operand(*before, *next)?
            {
                break;
            }
            operand = match waiting.pop().expect("it has just been seen").1 {
                Waiting::Binary(index, left) => Grouped::Binary(index, Box::new([left, operand])),
                Waiting::Minus(span) => Grouped::Negated(span, Box::new(operand)),
            };
        }
        let Some(next) = next else {
            return Ok(operand);
        };
        waiting.push((*next, Waiting::Binary(position, operand)));
        position += 1;
    }
}

/// Whether the operand between two operators belongs to the left one.
fn takes_operand(left: Infix, right: Infix) -> Result<bool, Box<Diagnostic>> {
    let sides = (left.fixity.associativity, right.fixity.associativity);
    match (left.fixity.precedence.cmp(&right.fixity.precedence), sides) {
        (Ordering::Greater, _) => Ok(true),
        (Ordering::Less, _) => Ok(false),
        (Ordering::Equal, (Associativity::Left, Associativity::Left)) => Ok(true),
        (Ordering::Equal, (Associativity::Right, Associativity::Right)) => Ok(false),
        (Ordering::Equal, _) => Err(clash(left, right).into()),
    }
}

fn clash(left: Infix, right: Infix) -> Diagnostic {
    let title = if left.path.text == right.path.text {
        format!("`{}` cannot be chained", left.path)
    } else {
        format!("`{}` and `{}` cannot be mixed", left.path, right.path)
    };
    Diagnostic::error(title, right.path.span)
        .label(format!("this is `{}`", right.fixity))
        .also(left.path.span, format!("this is `{}`", left.fixity))
        .hint("add brackets to say which comes first")
}

fn misplaced_minus(before: Infix, minus: Span) -> Diagnostic {
    Diagnostic::error(
        format!("a minus sign cannot follow `{}`", before.path),
        minus,
    )
    .label("negation binds only as tightly as subtraction")
    .also(before.path.span, format!("this is `{}`", before.fixity))
    .hint("put the negative operand in brackets, as in `(-1)`")
}
