//! Warnings of missing and unreachable cases, read off a decision tree.
//!
//! A match too intricate for an exact tree gets no warnings, so none is ever false.

use rustc_hash::{FxHashMap, FxHashSet};

use super::advice::Advice;
use super::builtins::{CONS, NIL};
use super::matching::{self, Case, Clause, Decision, Place, Representation};
use super::tree::{Literal, VariantId};
use super::typed::{Expr, Head, Pattern, Program};
use crate::front::diagnostic::Diagnostic;
use crate::front::source::Span;

/// How much larger than its patterns a tree may grow here. No code is made from it, so this trades
/// only compile time against warnings for intricate matches.
const GROWTH: usize = 200;
/// The most parts that an example shows.
const SHOWN_PARTS: usize = 40;

/// The warnings for `rows`, where `span` marks the whole match.
pub fn warnings(
    program: &Program,
    advice: &dyn Advice,
    rows: &[&[Pattern]],
    span: Span,
) -> Vec<Diagnostic> {
    let clauses: Vec<Clause> = rows.iter().map(|row| Clause::plain(row)).collect();
    let tree = matching::compile(program, &mut AsWritten, &clauses, GROWTH);
    if !tree.exact {
        return Vec::new();
    }
    let mut warnings = Vec::new();
    let mut example = Example {
        program,
        cons: advice.cons(),
        parts: FxHashMap::default(),
        remaining: SHOWN_PARTS,
    };
    if example.find(&tree.root) {
        let width = rows.first().map_or(1, |row| row.len());
        let text: Vec<String> = (0..width)
            .map(|root| example.show(Place(root), width > 1))
            .collect();
        let warning = Diagnostic::warning("a case is missing", span)
            .label(format!("nothing matches `{}`", text.join(" ")));
        warnings.push(warning.note("the program fails if such a value comes here"));
    }
    for (row, uses) in rows.iter().zip(tree.uses) {
        if uses == 0 {
            let warning = Diagnostic::warning("this case is unreachable", row[0].span);
            warnings.push(warning.label("the cases above it match all that it does"));
        }
    }
    warnings
}

/// Takes each pattern as it is written, since that is how a warning shows it.
struct AsWritten;

impl Representation for AsWritten {
    fn is_erased(&mut self, _: VariantId) -> bool {
        false
    }

    fn built_in(&mut self, literal: Option<Literal>, _: &Expr) -> Option<Literal> {
        literal
    }
}

/// A value that no row matches.
struct Example<'a> {
    program: &'a Program,
    /// How the language writes the constructor of a list that is not empty.
    cons: &'a str,
    /// What is known of each part: its head, and the places of the fields that matter.
    parts: FxHashMap<Place, (Head, Vec<Option<Place>>)>,
    remaining: usize,
}

impl Example<'_> {
    /// Whether `decision` can fail. If so, the way there is recorded.
    fn find(&mut self, decision: &Decision) -> bool {
        match decision {
            Decision::Fail => true,
            // No example is sought beyond code of a row's own, since that may do anything.
            Decision::Success { .. }
            | Decision::Otherwise(..)
            | Decision::View { .. }
            | Decision::Open { .. } => false,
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
                if let Some(part) = part {
                    self.parts.insert(*place, part);
                }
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
        if self.remaining == 0 {
            return "_".to_owned();
        }
        let Some((head, places)) = self.parts.remove(&place) else {
            return "_".to_owned();
        };
        self.remaining -= 1;
        let mut fields = Vec::with_capacity(places.len());
        for (index, place) in places.into_iter().enumerate() {
            // The parts of a tuple and the tail of a list need no brackets.
            let is_bare = head == Head::Tuple || (head, index) == (Head::Variant(CONS), 1);
            fields.push(match place {
                Some(place) => self.show(place, !is_bare),
                None => "_".to_owned(),
            });
        }
        let text = match head {
            Head::Literal(Literal::Int(value)) if value < 0 => value.to_string(),
            Head::Literal(literal) => return literal.to_string(),
            Head::Tuple => return format!("({})", fields.join(", ")),
            Head::Variant(NIL) => return "[]".to_owned(),
            Head::Variant(CONS) => fields.join(&format!(" {} ", self.cons)),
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
