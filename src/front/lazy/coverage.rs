//! Warnings of missing and unreachable cases, read off a decision tree.
//!
//! A match too intricate for an exact tree gets no warnings, so none is ever false.

use rustc_hash::{FxHashMap, FxHashSet};

use super::matching::{self, Case, Decision, Place};
use super::typed::{CONS, Head, Literal, NIL, Pattern, Program, VariantId};
use crate::front::diagnostic::Diagnostic;
use crate::front::source::Span;

/// How much larger than its patterns a tree may grow here. No code is made from it.
const GROWTH: usize = 200;
/// The most parts that an example shows.
const SHOWN_PARTS: usize = 40;

/// The warnings for `rows`, where `span` marks the whole match.
pub fn warnings(program: &Program, rows: &[&[Pattern]], span: Span) -> Vec<Diagnostic> {
    let tree = matching::compile(program, rows, GROWTH);
    if !tree.exact {
        return Vec::new();
    }
    let unused = rows.iter().zip(tree.uses).filter(|&(_, uses)| uses == 0);
    let unreachable = unused.map(|(row, _)| {
        Diagnostic::warning("this case is unreachable", row[0].span)
            .label("the cases above it match all that it does")
    });
    let mut example = Example {
        program,
        parts: FxHashMap::default(),
        remaining: SHOWN_PARTS,
    };
    let missing = example.find(&tree.root).then(|| {
        let width = rows.first().map_or(1, |row| row.len());
        let text: Vec<String> = (0..width)
            .map(|root| example.show(Place(root), width > 1))
            .collect();
        Diagnostic::warning("a case is missing", span)
            .label(format!("nothing matches `{}`", text.join(" ")))
            .note("the program fails if such a value comes here")
    });
    missing.into_iter().chain(unreachable).collect()
}

/// A value that no row matches.
struct Example<'a> {
    program: &'a Program,
    parts: FxHashMap<Place, (Head, Vec<Option<Place>>)>,
    remaining: usize,
}

impl Example<'_> {
    /// Whether `decision` can fail. If so, the way there is recorded.
    fn find(&mut self, decision: &Decision) -> bool {
        match decision {
            Decision::Fail => true,
            Decision::Success { .. } | Decision::Otherwise(..) => false,
            Decision::Force(_, then) => self.find(then),
            Decision::Switch {
                place,
                cases,
                default,
            } => {
                let part = if default.as_ref().is_some_and(|default| self.find(default)) {
                    self.other_than(cases)
                } else if let Some(case) = cases.iter().find(|case| self.find(&case.then)) {
                    Some((case.head, case.fields.iter().copied().map(Some).collect()))
                } else {
                    return false;
                };
                self.parts.extend(part.map(|part| (*place, part)));
                true
            }
        }
    }

    /// A head that none of `cases` has, with unconstrained fields.
    fn other_than(&self, cases: &[Case]) -> Option<(Head, Vec<Option<Place>>)> {
        let taken: FxHashSet<Head> = cases.iter().map(|case| case.head).collect();
        let candidate = |number: u32| match cases[0].head {
            Head::Variant(variant) => Some(Head::Variant(VariantId {
                index: number,
                ..variant
            })),
            Head::Literal(Literal::Int(_)) => Some(Head::Literal(Literal::Int(number.into()))),
            Head::Literal(Literal::Float(_)) => {
                Some(Head::Literal(Literal::Float(f64::from(number).to_bits())))
            }
            Head::Literal(Literal::Char(_)) => Some(Head::Literal(Literal::Char(char::from_u32(
                'a' as u32 + number,
            )?))),
            Head::Literal(Literal::String(_)) => Some(Head::Literal(Literal::String(
                "a".repeat(number as usize).as_str().into(),
            ))),
            Head::Tuple => None,
        };
        let head = (0..=cases.len() as u32)
            .filter_map(candidate)
            .find(|head| !taken.contains(head))?;
        let arity = if let Head::Variant(variant) = head {
            self.program.variant(variant).fields.len()
        } else {
            0
        };
        Some((head, vec![None; arity]))
    }

    fn show(&mut self, place: Place, nested: bool) -> String {
        let Some((head, fields)) = self.parts.remove(&place).filter(|_| self.remaining > 0) else {
            return "_".to_owned();
        };
        self.remaining -= 1;
        let fields = fields.into_iter().enumerate().map(|(index, field)| {
            let nested = head != Head::Tuple && (head != Head::Variant(CONS) || index == 0);
            field.map_or_else(|| "_".to_owned(), |field| self.show(field, nested))
        });
        let fields: Vec<String> = fields.collect();
        let text = match head {
            Head::Literal(Literal::Int(value)) if value < 0 => value.to_string(),
            Head::Literal(literal) => return literal.to_string(),
            Head::Tuple => return format!("({})", fields.join(", ")),
            Head::Variant(NIL) => return "[]".to_owned(),
            Head::Variant(CONS) => fields.join(" :: "),
            Head::Variant(variant) if fields.is_empty() => {
                return self.program.variant(variant).name.to_string();
            }
            Head::Variant(variant) => format!(
                "{} {}",
                self.program.variant(variant).name,
                fields.join(" ")
            ),
        };
        if nested { format!("({text})") } else { text }
    }
}
