//! What an operator, a subscript or a selector needs of its operand's type, which may not be known
//! yet.
//!
//! No polymorphic type says "any number" or "any array", so a need whose subject is still a
//! variable waits, and that variable is not generalised: a later use decides it. To keep functions
//! such as `swap` polymorphic, a function's own variable is first decided where only one choice is
//! natural: the only record or array type that has been declared, or the shortest tuple. Whatever
//! is open at the end becomes `int` or the latest array type.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use super::errors::Because;
use super::nil::untyped_nil;
use crate::front::diagnostic::Diagnostic;
use crate::front::source::Span;
use crate::front::tiger::library::{CHAR, FIRST_DECLARED, FLOAT, INT, STRING, TUPLE};
use crate::front::tiger::typed::Structure;
use crate::front::types::{Constructor, Shape, Type};

/// The highest selector that may decide a tuple's length.
const MAX_GUESSED: u64 = 1_000;

#[derive(Clone, Copy)]
pub enum Need {
    /// These hold the operator.
    Number(&'static str),
    Order(&'static str),
    Equality(&'static str),
    Record,
    Array,
    /// The position counts from one.
    Component(u64),
}

#[derive(Clone, Copy)]
struct Waiting {
    subject: Type,
    need: Need,
    /// The type that has been assumed for the element or component.
    part: Type,
    span: Span,
}

#[derive(Default)]
pub struct Needs {
    waiting: Vec<Waiting>,
    records: Vec<usize>,
    arrays: Vec<usize>,
}

impl Needs {
    pub fn declare(&mut self, index: usize, is_record: bool) {
        if is_record {
            self.records.push(index)
        } else {
            self.arrays.push(index)
        }
    }

    pub fn mark(&self) -> usize {
        self.waiting.len()
    }
}

impl Checker<'_> {
    /// Gives the type of the element or component, and for other needs the subject.
    pub(super) fn require(&mut self, subject: Type, need: Need, span: Span) -> Type {
        if !self.is_unknown(subject) {
            return self.meet(subject, need, span);
        }
        let part = if matches!(need, Need::Array | Need::Component(_)) {
            self.types.variable()
        } else {
            subject
        };
        self.needs.waiting.push(Waiting {
            subject,
            need,
            part,
            span,
        });
        part
    }

    fn is_unknown(&self, ty: Type) -> bool {
        matches!(self.types.shape(ty), Shape::Variable(_))
    }

    fn meet(&mut self, subject: Type, need: Need, span: Span) -> Type {
        match (need, self.types.shape(subject), self.structure(subject)) {
            (_, Shape::Error, _)
            | (Need::Number(_), Shape::Apply(INT | FLOAT, _), _)
            | (
                Need::Order(_) | Need::Equality(_),
                Shape::Apply(INT | FLOAT | CHAR | STRING, _),
                _,
            )
            | (Need::Equality(_), _, Some(_))
            | (Need::Record, _, Some(Structure::Record(_))) => subject,
            (Need::Array, _, Some(&Structure::Array(element))) => {
                self.part_of(subject, element, span)
            }
            (Need::Component(position), Shape::Apply(TUPLE, components), _)
                if (1..=components.len() as u64).contains(&position) =>
            {
                components[position as usize - 1]
            }
            _ => self.fail(self.unmet(subject, need, span)),
        }
    }

    fn unmet(&self, subject: Type, need: Need, span: Span) -> Diagnostic {
        let shown = self.show(subject);
        let error = |title: String| Diagnostic::error(title, span).label(self.has_type(subject));
        match need {
            Need::Number(operator) => {
                let error = error(format!("`{operator}` needs an `int` or a `float`"));
                let joins_strings = operator == "+" && self.types.arguments_of(subject, STRING).is_some();
                if joins_strings { error.hint("strings are joined with `concat(a, b)`") } else { error }
            }
            Need::Order(operator) if self.structure(subject).is_some() => {
                error(format!("`{operator}` cannot compare values of type `{shown}`"))
                    .note("Records and arrays are compared only with `=` and `<>`.")
            }
            Need::Order(operator) | Need::Equality(operator) => {
                error(format!("`{operator}` cannot compare values of type `{shown}`"))
                    .note("Numbers, characters and strings are compared by value, and records and arrays by identity.")
            }
            Need::Record => Diagnostic::error("mismatched types", span)
                .label(format!("expected `{shown}`, found `nil`"))
                .note("`nil` belongs only to record types."),
            Need::Array => error("only an array can be subscripted".into()),
            Need::Component(position) => error(format!("this is not a tuple with a component `.{position}`"))
                .note("The components of a tuple are `.1`, `.2` and so on."),
        }
    }

    /// Meets every need since `mark` whose subject has become known.
    fn advance(&mut self, mark: usize) {
        let mut before = usize::MAX;
        while self.needs.waiting.len() < before {
            before = self.needs.waiting.len();
            for waiting in self.needs.waiting.split_off(mark) {
                if self.is_unknown(waiting.subject) {
                    self.needs.waiting.push(waiting);
                } else {
                    self.resume(waiting);
                }
            }
        }
    }

    fn resume(
        &mut self,
        Waiting {
            subject,
            need,
            part,
            span,
        }: Waiting,
    ) {
        let found = self.meet(subject, need, span);
        self.agree(part, found, span, Because::Part);
    }

    /// Decides the subjects of the needs since `mark` that `choose` has a type for, as far as that
    /// leads.
    fn decide(&mut self, mark: usize, choose: fn(&mut Self, Waiting, u64) -> Option<Type>) {
        let mut before = usize::MAX;
        self.advance(mark);
        while self.needs.waiting.len() < before {
            before = self.needs.waiting.len();
            let mut lengths = FxHashMap::default();
            for waiting in &self.needs.waiting[mark..] {
                if let Need::Component(position) = waiting.need {
                    let length = lengths
                        .entry(self.types.resolve(waiting.subject))
                        .or_insert(2);
                    *length = position.min(MAX_GUESSED).max(*length);
                }
            }
            // A part may be the subject of another need, so it is decided only once its own whole
            // has been.
            let parts = self.needs.waiting[mark..]
                .iter()
                .filter(|waiting| waiting.part != waiting.subject);
            let parts: FxHashSet<Type> = parts
                .map(|waiting| self.types.resolve(waiting.part))
                .collect();
            for index in mark..before {
                let waiting = self.needs.waiting[index];
                let subject = self.types.resolve(waiting.subject);
                if self.types.is_local_variable(subject)
                    && !parts.contains(&subject)
                    && let Some(choice) =
                        choose(self, waiting, lengths.get(&subject).copied().unwrap_or(2))
                {
                    _ = self.types.unify(subject, choice);
                }
            }
            self.advance(mark);
        }
    }

    fn natural_choice(&mut self, waiting: Waiting, length: u64) -> Option<Type> {
        match (
            waiting.need,
            &self.needs.records[..],
            &self.needs.arrays[..],
        ) {
            (Need::Record, &[only], _) | (Need::Array, _, &[only]) => Some(self.any_instance(only)),
            (Need::Component(_), ..) => {
                let components: Vec<Type> = (0..length).map(|_| self.types.variable()).collect();
                Some(self.types.apply(TUPLE, &components))
            }
            _ => None,
        }
    }

    fn last_choice(&mut self, waiting: Waiting, length: u64) -> Option<Type> {
        match (waiting.need, self.needs.arrays.last()) {
            (Need::Array, Some(&latest)) => Some(self.any_instance(latest)),
            _ => self.natural_choice(waiting, length),
        }
    }

    /// A declared type at new variables.
    pub(super) fn any_instance(&mut self, index: usize) -> Type {
        let arguments: Vec<Type> = self.declared[index]
            .parameters
            .iter()
            .map(|_| self.types.variable())
            .collect();
        self.types
            .apply(Constructor(FIRST_DECLARED + index as u32), &arguments)
    }

    /// Ends a recursive group of functions. What still waits belongs to the enclosing scope from
    /// now on.
    pub(super) fn leave_group(&mut self, mark: usize) {
        self.decide(mark, Self::natural_choice);
        self.types.leave();
        for waiting in &self.needs.waiting[mark..] {
            self.types.restrict(waiting.subject);
            self.types.restrict(waiting.part);
        }
    }

    /// Ends the program.
    pub(super) fn settle_needs(&mut self) {
        self.decide(0, Self::last_choice);
        let mut rest = std::mem::take(&mut self.needs.waiting);
        rest.sort_by_key(|waiting| {
            matches!(
                waiting.need,
                Need::Number(_) | Need::Order(_) | Need::Equality(_)
            )
        });
        for waiting in rest {
            if self.is_unknown(waiting.subject) {
                let choice = match waiting.need {
                    Need::Number(_) | Need::Order(_) | Need::Equality(_) => self.simple(INT),
                    // An earlier error may have hidden the use that decides it.
                    _ if !self.report.is_clean() => Type::ERROR,
                    Need::Record => self.fail(untyped_nil(waiting.span)),
                    Need::Array | Need::Component(_) => self.fail(
                        Diagnostic::error("the type of this cannot be inferred", waiting.span)
                            .note("No declared array type, and no finite tuple, fits the way it is used."),
                    ),
                };
                _ = self.types.unify(waiting.subject, choice);
            }
            self.resume(waiting);
        }
    }
}
