//! Pattern compilation: rows of typed patterns in, a tree of simple tests out.
//!
//! The tree evaluates exactly what trying the rows top to bottom and left to right would. It is a
//! decision tree, which tests nothing twice, for as long as copying rows stays within a budget that
//! is linear in the size of the patterns. Past that it backtracks instead, so its size is never
//! exponential.

use std::collections::VecDeque;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::tree::{Binder, Literal};
use super::typed::{Head, Pattern, PatternKind, Program};
use crate::front::types::Type;

/// A part of the matched values. The values themselves come first, in order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place(pub usize);

pub enum Decision {
    /// No row matches, unless an enclosing [`Decision::Otherwise`] has more.
    Fail,
    /// This row matches. It can be reached in several ways.
    Success {
        row: usize,
        bindings: Vec<(Binder, Place)>,
    },
    Force(Place, Box<Decision>),
    /// Evaluates a place and looks at its head. There is a default unless the cases cover its type.
    Switch {
        place: Place,
        cases: Vec<Case>,
        default: Option<Box<Decision>>,
    },
    /// The first, or the second where the first fails.
    Otherwise(Box<Decision>, Box<Decision>),
}

pub struct Case {
    pub head: Head,
    pub fields: Vec<Place>,
    pub then: Decision,
}

pub struct Tree {
    pub root: Decision,
    /// The type of each place.
    pub places: Vec<Type>,
    /// For each row, how many leaves choose it.
    pub uses: Vec<usize>,
    /// Whether the tree never backtracks, so that some value reaches each of its leaves.
    pub exact: bool,
}

/// Compiles rows of one width. Copies of rows may come to `growth` times the size of the patterns.
pub fn compile(program: &Program, rows: &[&[Pattern]], growth: usize) -> Tree {
    let places: Vec<Type> = rows
        .first()
        .into_iter()
        .flat_map(|row| row.iter().map(|pattern| pattern.ty))
        .collect();
    let roots: Vec<Place> = (0..places.len()).map(Place).collect();
    let budget = growth * (8 + rows.iter().map(|row| size(row)).sum::<usize>());
    let mut compiler = Compiler {
        program,
        places,
        uses: vec![0; rows.len()],
        budget,
    };
    let rows = rows.iter().enumerate().map(|(index, patterns)| {
        let mut row = Row {
            tests: Vec::new(),
            bindings: Vec::new(),
            outcome: Some(index),
        };
        row.insert(0, patterns, &roots);
        row
    });
    let root = compiler.decide(rows.collect());
    Tree {
        root,
        places: compiler.places,
        uses: compiler.uses,
        exact: compiler.budget > 0,
    }
}

fn size(patterns: &[Pattern]) -> usize {
    let sizes = patterns.iter().map(|pattern| match &pattern.kind {
        PatternKind::Wildcard | PatternKind::Variable(_) => 1,
        PatternKind::Strict(inner) => size(std::slice::from_ref(inner)),
        PatternKind::Match(_, fields) => 1 + size(fields),
        PatternKind::As(..)
        | PatternKind::View(..)
        | PatternKind::Number { .. }
        | PatternKind::Open { .. } => todo!(),
    });
    sizes.sum()
}

#[derive(Clone, Copy)]
struct Test<'a> {
    place: Place,
    /// `None` only evaluates the place.
    wanted: Option<(Head, &'a [Pattern])>,
}

#[derive(Clone)]
struct Row<'a> {
    /// What remains to be tested, with the next test last.
    tests: Vec<Test<'a>>,
    bindings: Vec<(Binder, Place)>,
    /// `None` for a row that is known to fail, but only after its remaining tests have evaluated
    /// what they would.
    outcome: Option<usize>,
}

impl<'a> Row<'a> {
    /// Adds the tests and bindings of `patterns`, at `position` among the tests.
    fn insert(&mut self, position: usize, patterns: &'a [Pattern], places: &[Place]) {
        let mut tests = Vec::new();
        for (mut pattern, &place) in patterns.iter().zip(places) {
            let strict = matches!(pattern.kind, PatternKind::Strict(_));
            while let PatternKind::Strict(inner) = &pattern.kind {
                pattern = inner;
            }
            if let PatternKind::Variable(binder) = pattern.kind {
                self.bindings.push((binder, place));
            }
            match &pattern.kind {
                PatternKind::Match(head, fields) => tests.push(Test {
                    place,
                    wanted: Some((canonical(*head), fields)),
                }),
                _ if strict => tests.push(Test {
                    place,
                    wanted: None,
                }),
                _ => {}
            }
        }
        self.tests
            .splice(position..position, tests.into_iter().rev());
    }

    fn wanted_at(&self, place: Place) -> Option<(Head, &'a [Pattern])> {
        self.tests.iter().rfind(|test| test.place == place)?.wanted
    }

    /// The head that the next test wants, if that test is of `place`.
    fn next_head(&self, place: Place) -> Option<Head> {
        Some(
            self.tests
                .last()
                .filter(|test| test.place == place)?
                .wanted?
                .0,
        )
    }

    /// What is left of the row once `place` is known to have `head`, or none of the heads that rows
    /// ask for.
    fn given(mut self, place: Place, head: Option<Head>, fields: &[Place]) -> Option<Row<'a>> {
        if let Some(position) = self.tests.iter().rposition(|test| test.place == place) {
            match self.tests.remove(position).wanted {
                Some((wanted, patterns)) if Some(wanted) == head => {
                    self.insert(position, patterns, fields)
                }
                Some(_) => {
                    self.tests.drain(..position);
                    self.outcome = None;
                }
                None => {}
            }
        }
        (self.outcome.is_some() || !self.tests.is_empty()).then_some(self)
    }
}

/// The two zeros are equal, so they are one pattern.
fn canonical(head: Head) -> Head {
    if head == Head::Literal(Literal::Float((-0.0f64).to_bits())) {
        Head::Literal(Literal::Float(0))
    } else {
        head
    }
}

struct Compiler<'a> {
    program: &'a Program,
    places: Vec<Type>,
    uses: Vec<usize>,
    budget: usize,
}

/// For each head that some row asks for, the patterns of the first row to ask.
type Heads<'a> = IndexMap<Head, &'a [Pattern], FxBuildHasher>;

impl<'a> Compiler<'a> {
    fn decide(&mut self, mut rows: VecDeque<Row<'a>>) -> Decision {
        while let Some(mut first) = rows.pop_front() {
            match (first.tests.last().copied(), first.outcome) {
                (None, None) => {}
                (None, Some(row)) => {
                    self.uses[row] += 1;
                    return Decision::Success {
                        row,
                        bindings: first.bindings,
                    };
                }
                (
                    Some(Test {
                        place,
                        wanted: None,
                    }),
                    _,
                ) => {
                    first.tests.pop();
                    rows.push_front(first);
                    return Decision::Force(place, Box::new(self.decide(rows)));
                }
                (Some(Test { place, .. }), _) => {
                    rows.push_front(first);
                    return self.test(place, rows);
                }
            }
        }
        Decision::Fail
    }

    /// Switches on `place` for all the rows if the budget allows, else for the leading rows that
    /// test it next.
    fn test(&mut self, place: Place, mut rows: VecDeque<Row<'a>>) -> Decision {
        if self.budget > 0 {
            let heads = heads(place, &rows);
            let copied = rows
                .iter()
                .filter(|row| row.next_head(place).is_none())
                .map(|row| 1 + row.tests.len());
            let copies = heads.len() - usize::from(self.covers(&heads));
            self.budget = self.budget.saturating_sub(copied.sum::<usize>() * copies);
        }
        let leading = rows
            .iter()
            .take_while(|row| row.next_head(place).is_some())
            .count();
        if self.budget > 0 || leading == rows.len() {
            return self.switch(place, rows);
        }
        let first = self.switch(place, rows.drain(..leading).collect());
        Decision::Otherwise(Box::new(first), Box::new(self.decide(rows)))
    }

    fn switch(&mut self, place: Place, rows: VecDeque<Row<'a>>) -> Decision {
        let heads = heads(place, &rows);
        let mut branches: Vec<(Option<Head>, Vec<Place>, VecDeque<Row>)> = Vec::new();
        for (&head, patterns) in &heads {
            let fields = (self.places.len()..)
                .take(patterns.len())
                .map(Place)
                .collect();
            self.places
                .extend(patterns.iter().map(|pattern| pattern.ty));
            branches.push((Some(head), fields, VecDeque::new()));
        }
        if !self.covers(&heads) {
            branches.push((None, Vec::new(), VecDeque::new()));
        }
        for row in rows {
            let only = row
                .next_head(place)
                .and_then(|head| heads.get_index_of(&head));
            let reached = only.map_or(0..branches.len(), |index| index..index + 1);
            let copies = std::iter::repeat_n(row, reached.len());
            for ((head, fields, rows), row) in branches[reached].iter_mut().zip(copies) {
                rows.extend(row.given(place, *head, fields));
            }
        }
        let (mut cases, mut default) = (Vec::new(), None);
        for (head, fields, rows) in branches {
            let then = self.decide(rows);
            match head {
                Some(head) => cases.push(Case { head, fields, then }),
                None => default = Some(Box::new(then)),
            }
        }
        Decision::Switch {
            place,
            cases,
            default,
        }
    }

    fn covers(&self, heads: &Heads) -> bool {
        match heads.first() {
            Some((Head::Tuple, _)) => true,
            Some((Head::Variant(variant), _)) => {
                heads.len() == self.program.data[&variant.data].variants.len()
            }
            _ => false,
        }
    }
}

fn heads<'a>(place: Place, rows: &VecDeque<Row<'a>>) -> Heads<'a> {
    rows.iter().filter_map(|row| row.wanted_at(place)).collect()
}
