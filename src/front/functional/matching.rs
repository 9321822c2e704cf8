//! Pattern compilation: rows of typed patterns in, a tree of simple tests out.
//!
//! The tree evaluates exactly what trying the rows top to bottom and left to right would. It is a
//! decision tree, which tests nothing twice, for as long as copying rows stays within a budget that
//! is linear in the size of the patterns. Past that it backtracks instead, so its size is never
//! exponential.
//!
//! Some rows have code of their own that runs before they are known to match: guards, views, and
//! the opening of an existential. Such a row is never copied. The tree backtracks rather than reach
//! it in two ways, so that code is written once and has one place to go when it fails.

use std::collections::VecDeque;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::builtins::TRUE;
use super::tree::{Binder, Literal, VariantId};
use super::typed::{Expr, Head, Pattern, PatternKind, Program};

/// A part of the matched values. The values themselves come first, in order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place(pub usize);

pub type Bindings = Vec<(Binder, Place)>;

pub enum Decision<'a> {
    /// No row matches, unless an enclosing [`Decision::Otherwise`] has more.
    Fail,
    /// This row's patterns match. If its guards then fail, that is a [`Decision::Fail`].
    Success {
        row: usize,
        bindings: Bindings,
    },
    Force(Place, Box<Decision<'a>>),
    /// Evaluates a place and looks at its head. There is a default unless the cases cover its type.
    Switch {
        place: Place,
        cases: Vec<Case<'a>>,
        default: Option<Box<Decision<'a>>>,
    },
    /// The first, or the second where the first fails.
    Otherwise(Box<Decision<'a>>, Box<Decision<'a>>),
    /// Makes the place `result` from `place`. The view may use the variables bound so far.
    View {
        place: Place,
        view: View<'a>,
        bindings: Bindings,
        result: Place,
        then: Box<Decision<'a>>,
    },
    /// Gives `pattern`, a [`PatternKind::Open`], what is in the package at `place`.
    Open {
        place: Place,
        pattern: &'a Pattern,
        fields: Vec<Place>,
        then: Box<Decision<'a>>,
    },
}

impl Decision<'_> {
    /// Whether the first thing that it does is to evaluate `wanted`.
    pub fn starts_by_forcing(&self, wanted: Place) -> bool {
        match self {
            Decision::Force(place, _) | Decision::Switch { place, .. } => *place == wanted,
            Decision::Otherwise(first, _) => first.starts_by_forcing(wanted),
            _ => false,
        }
    }
}

#[derive(Clone, Copy)]
pub enum View<'a> {
    Function(&'a Expr),
    /// The field of a newtype that is not erased.
    Unwrap,
}

pub struct Case<'a> {
    pub head: Head,
    /// A constructor that hides something has one field, its package.
    pub fields: Vec<Place>,
    /// What some row wants of the fields. That tells their types.
    pub inside: Inside<'a>,
    pub then: Decision<'a>,
}

/// What a pattern asks of a value's parts, once it has the right head.
#[derive(Clone, Copy)]
pub enum Inside<'a> {
    Fields(&'a [Pattern]),
    /// A [`PatternKind::Open`].
    Package(&'a Pattern),
}

pub struct Tree<'a> {
    pub root: Decision<'a>,
    pub place_count: usize,
    /// For each row, how many leaves choose it.
    pub uses: Vec<usize>,
    /// Whether the budget sufficed. With plain rows, some value then reaches each of the leaves.
    pub exact: bool,
}

#[derive(Clone, Copy)]
pub struct Clause<'a> {
    pub patterns: &'a [Pattern],
    /// Whether it has guards that may all fail.
    pub may_fall_through: bool,
}

impl<'a> Clause<'a> {
    pub fn plain(patterns: &'a [Pattern]) -> Clause<'a> {
        Clause {
            patterns,
            may_fall_through: false,
        }
    }
}

/// What a pattern comes to in the IR, where that is not plain from the pattern.
pub trait Representation {
    /// Whether the constructor is a newtype's, and leaves no trace.
    fn is_erased(&mut self, variant: VariantId) -> bool;

    /// The built-in value that an overloaded literal is, if that is known.
    fn built_in(&mut self, literal: Option<Literal>, test: &Expr) -> Option<Literal>;
}

/// Compiles rows of one width. Copies of rows may come to `growth` times the size of the patterns.
pub fn compile<'a>(
    program: &Program,
    representation: &mut dyn Representation,
    clauses: &[Clause<'a>],
    growth: usize,
) -> Tree<'a> {
    let width = clauses.first().map_or(0, |clause| clause.patterns.len());
    let total_size: usize = clauses.iter().map(|clause| size(clause.patterns)).sum();
    let mut compiler = Compiler {
        program,
        representation,
        place_count: 0,
        uses: vec![0; clauses.len()],
        budget: growth * (8 + total_size),
    };
    let roots = compiler.new_places(width);
    let mut rows = VecDeque::with_capacity(clauses.len());
    for (index, clause) in clauses.iter().enumerate() {
        let has_code = clause.patterns.iter().any(|it| compiler.has_code(it));
        let mut row = Row {
            tests: Vec::new(),
            bindings: Vec::new(),
            outcome: Some(index),
            may_fall_through: clause.may_fall_through,
            is_single: has_code || clause.may_fall_through,
        };
        compiler.insert(&mut row, 0, clause.patterns, &roots);
        rows.push_back(row);
    }
    let root = compiler.decide(rows);
    Tree {
        root,
        place_count: compiler.place_count,
        uses: compiler.uses,
        exact: compiler.budget > 0,
    }
}

/// The patterns directly inside one.
pub fn parts(pattern: &Pattern) -> &[Pattern] {
    match &pattern.kind {
        PatternKind::Wildcard | PatternKind::Variable(_) | PatternKind::Number { .. } => &[],
        PatternKind::Strict(inner) | PatternKind::As(_, inner) | PatternKind::View(_, inner) => {
            std::slice::from_ref(inner)
        }
        PatternKind::Match(_, fields) | PatternKind::Open { fields, .. } => fields,
    }
}

fn size(patterns: &[Pattern]) -> usize {
    let mut total = 0;
    for pattern in patterns {
        if !matches!(pattern.kind, PatternKind::Strict(_)) {
            total += 1;
        }
        total += size(parts(pattern));
    }
    total
}

#[derive(Clone, Copy)]
struct Test<'a> {
    place: Place,
    wanted: Wanted<'a>,
}

#[derive(Clone, Copy)]
enum Wanted<'a> {
    Evaluated,
    Head(Head, Inside<'a>),
    /// That the view's result match the pattern, or without one that it be true.
    View(View<'a>, Option<&'a Pattern>),
    Open(&'a Pattern),
}

#[derive(Clone)]
struct Row<'a> {
    /// What remains to be tested, with the next test last.
    tests: Vec<Test<'a>>,
    bindings: Bindings,
    /// `None` for a row that is known to fail, but only after its remaining tests have evaluated
    /// what they would.
    outcome: Option<usize>,
    may_fall_through: bool,
    /// Whether it must not be copied.
    is_single: bool,
}

impl<'a> Row<'a> {
    /// The position of the test that a switch on `place` settles.
    fn test_of(&self, place: Place) -> Option<usize> {
        self.tests.iter().rposition(|test| {
            test.place == place && matches!(test.wanted, Wanted::Evaluated | Wanted::Head(..))
        })
    }

    fn wanted_at(&self, place: Place) -> Option<(Head, Inside<'a>)> {
        match self.tests[self.test_of(place)?].wanted {
            Wanted::Head(head, inside) => Some((head, inside)),
            _ => None,
        }
    }

    /// The head that the next test wants, if that test is of `place`.
    fn next_head(&self, place: Place) -> Option<Head> {
        let next = self.tests.last()?;
        match next.wanted {
            Wanted::Head(head, _) if next.place == place => Some(head),
            _ => None,
        }
    }
}

fn literal_head<'a>(literal: Literal) -> Wanted<'a> {
    // The two zeros are equal, so they are one pattern.
    let is_negative_zero = literal == Literal::Float((-0.0f64).to_bits());
    let canonical = if is_negative_zero {
        Literal::Float(0)
    } else {
        literal
    };
    Wanted::Head(Head::Literal(canonical), Inside::Fields(&[]))
}

struct Compiler<'c> {
    program: &'c Program,
    representation: &'c mut dyn Representation,
    place_count: usize,
    uses: Vec<usize>,
    budget: usize,
}

/// For each head that some row asks for, what one such row wants inside.
type Heads<'a> = IndexMap<Head, Inside<'a>, FxBuildHasher>;

/// From patterns to tests.
impl<'a> Compiler<'_> {
    fn new_places(&mut self, count: usize) -> Vec<Place> {
        let first = self.place_count;
        self.place_count += count;
        (first..self.place_count).map(Place).collect()
    }

    /// Whether matching the pattern takes more than looking at values.
    fn has_code(&mut self, pattern: &Pattern) -> bool {
        let has_own = match &pattern.kind {
            PatternKind::View(..) | PatternKind::Open { .. } => true,
            PatternKind::Number { literal, test } => {
                self.representation.built_in(*literal, test).is_none()
            }
            _ => false,
        };
        has_own || parts(pattern).iter().any(|part| self.has_code(part))
    }

    /// Adds the tests and bindings of `patterns` to a row, at `position` among its tests.
    fn insert(
        &mut self,
        row: &mut Row<'a>,
        position: usize,
        patterns: &'a [Pattern],
        places: &[Place],
    ) {
        let mut tests = Vec::new();
        for (pattern, &place) in patterns.iter().zip(places) {
            let wanted = self.wanted(pattern, place, &mut row.bindings);
            tests.extend(wanted.into_iter().map(|wanted| Test { place, wanted }));
        }
        row.tests
            .splice(position..position, tests.into_iter().rev());
    }

    /// What a pattern wants of its own place, in order.
    fn wanted(
        &mut self,
        pattern: &'a Pattern,
        place: Place,
        bindings: &mut Bindings,
    ) -> Vec<Wanted<'a>> {
        let only = match &pattern.kind {
            PatternKind::Wildcard => return Vec::new(),
            PatternKind::Variable(binder) => {
                bindings.push((*binder, place));
                return Vec::new();
            }
            PatternKind::As(binder, inner) => {
                bindings.push((*binder, place));
                return self.wanted(inner, place, bindings);
            }
            PatternKind::Strict(inner) => {
                let mut wanted = self.wanted(inner, place, bindings);
                if !matches!(wanted[..], [Wanted::Evaluated | Wanted::Head(..), ..]) {
                    wanted.insert(0, Wanted::Evaluated);
                }
                return wanted;
            }
            PatternKind::Match(Head::Literal(literal), _) => literal_head(*literal),
            PatternKind::Match(Head::Variant(variant), fields) if self.is_newtype(*variant) => {
                if self.representation.is_erased(*variant) {
                    return self.wanted(&fields[0], place, bindings);
                }
                // A newtype's constructor evaluates nothing, unless the pattern inside it does.
                if self.is_strict(&fields[0]) {
                    Wanted::Head(Head::Variant(*variant), Inside::Fields(fields))
                } else {
                    Wanted::View(View::Unwrap, Some(&fields[0]))
                }
            }
            PatternKind::Match(head, fields) => Wanted::Head(*head, Inside::Fields(fields)),
            PatternKind::Open { variant, .. } => {
                Wanted::Head(Head::Variant(*variant), Inside::Package(pattern))
            }
            PatternKind::View(function, inner) => {
                Wanted::View(View::Function(function), Some(inner))
            }
            PatternKind::Number { literal, test } => {
                match self.representation.built_in(*literal, test) {
                    Some(literal) => literal_head(literal),
                    None => Wanted::View(View::Function(test), None),
                }
            }
        };
        vec![only]
    }

    fn is_newtype(&self, variant: VariantId) -> bool {
        self.program.data[&variant.data].is_newtype
    }

    /// Whether the pattern is sure to evaluate its value before anything else.
    fn is_strict(&self, pattern: &Pattern) -> bool {
        match &pattern.kind {
            PatternKind::Match(Head::Variant(variant), fields) if self.is_newtype(*variant) => {
                self.is_strict(&fields[0])
            }
            PatternKind::As(_, inner) => self.is_strict(inner),
            PatternKind::Strict(_) | PatternKind::Match(..) | PatternKind::Open { .. } => true,
            _ => false,
        }
    }

    /// What is left of a row once `place` is known to have `head`, or none of the heads that rows
    /// ask for.
    fn given(
        &mut self,
        mut row: Row<'a>,
        place: Place,
        head: Option<Head>,
        fields: &[Place],
    ) -> Option<Row<'a>> {
        if let Some(position) = row.test_of(place)
            && let Wanted::Head(wanted, inside) = row.tests.remove(position).wanted
        {
            match inside {
                _ if Some(wanted) != head => {
                    row.tests.drain(..position);
                    row.outcome = None;
                }
                Inside::Fields(patterns) => self.insert(&mut row, position, patterns, fields),
                Inside::Package(pattern) => {
                    let (place, wanted) = (fields[0], Wanted::Open(pattern));
                    row.tests.insert(position, Test { place, wanted });
                }
            }
        }
        (row.outcome.is_some() || !row.tests.is_empty()).then_some(row)
    }
}

/// From tests to decisions.
impl<'a> Compiler<'_> {
    fn decide(&mut self, mut rows: VecDeque<Row<'a>>) -> Decision<'a> {
        while let Some(mut first) = rows.pop_front() {
            let Some(test) = first.tests.pop() else {
                let Some(row) = first.outcome else { continue };
                self.uses[row] += 1;
                let bindings = first.bindings;
                let success = Decision::Success { row, bindings };
                if first.may_fall_through {
                    return self.otherwise(success, rows);
                }
                return success;
            };
            return match test.wanted {
                Wanted::Evaluated => {
                    rows.push_front(first);
                    Decision::Force(test.place, Box::new(self.decide(rows)))
                }
                Wanted::Head(..) => {
                    first.tests.push(test);
                    rows.push_front(first);
                    self.test(test.place, rows)
                }
                Wanted::View(view, pattern) => self.view(test.place, view, pattern, first, rows),
                Wanted::Open(pattern) => {
                    // What one row finds in a package has that row's types, so no other shares it.
                    let opened = self.open(test.place, pattern, first);
                    self.otherwise(opened, rows)
                }
            };
        }
        Decision::Fail
    }

    fn otherwise(&mut self, first: Decision<'a>, later: VecDeque<Row<'a>>) -> Decision<'a> {
        if later.is_empty() {
            return first;
        }
        Decision::Otherwise(Box::new(first), Box::new(self.decide(later)))
    }

    fn view(
        &mut self,
        place: Place,
        view: View<'a>,
        pattern: Option<&'a Pattern>,
        mut first: Row<'a>,
        mut rows: VecDeque<Row<'a>>,
    ) -> Decision<'a> {
        let result = self.new_places(1)[0];
        let bindings = first.bindings.clone();
        let next = first.tests.len();
        match pattern {
            Some(pattern) => {
                self.insert(&mut first, next, std::slice::from_ref(pattern), &[result]);
            }
            None => first.tests.push(Test {
                place: result,
                wanted: Wanted::Head(Head::Variant(TRUE), Inside::Fields(&[])),
            }),
        }
        rows.push_front(first);
        Decision::View {
            place,
            view,
            bindings,
            result,
            then: Box::new(self.decide(rows)),
        }
    }

    fn open(&mut self, place: Place, pattern: &'a Pattern, mut row: Row<'a>) -> Decision<'a> {
        let patterns = parts(pattern);
        let fields = self.new_places(patterns.len());
        let next = row.tests.len();
        self.insert(&mut row, next, patterns, &fields);
        Decision::Open {
            place,
            pattern,
            fields,
            then: Box::new(self.decide(VecDeque::from([row]))),
        }
    }

    /// Switches on `place` for as many of the leading rows as may share one switch.
    fn test(&mut self, place: Place, mut rows: VecDeque<Row<'a>>) -> Decision<'a> {
        let is_copied = |row: &Row| row.next_head(place).is_none();
        let heads = heads(place, &rows);
        let copies = heads.len() - usize::from(self.covers(&heads));
        let mut shared = rows.len();
        if copies > 0
            && let Some(single) = rows.iter().position(|row| row.is_single && is_copied(row))
        {
            shared = single;
        }
        let copied = rows.range(..shared).filter(|row| is_copied(row));
        let cost: usize = copied.map(|row| 1 + row.tests.len()).sum();
        self.budget = self.budget.saturating_sub(cost * copies);
        if self.budget == 0 {
            shared = rows.iter().position(is_copied).unwrap_or(rows.len());
        }
        let later = rows.split_off(shared);
        let switch = self.switch(place, rows);
        self.otherwise(switch, later)
    }

    fn switch(&mut self, place: Place, rows: VecDeque<Row<'a>>) -> Decision<'a> {
        let heads = heads(place, &rows);
        let mut branches: Vec<(Option<Head>, Vec<Place>, VecDeque<Row>)> = Vec::new();
        for (&head, inside) in &heads {
            let fields = self.new_places(match inside {
                Inside::Fields(patterns) => patterns.len(),
                Inside::Package(_) => 1,
            });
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
                rows.extend(self.given(row, place, *head, fields));
            }
        }
        let (mut cases, mut default) = (Vec::new(), None);
        for (head, fields, rows) in branches {
            let then = self.decide(rows);
            match head {
                Some(head) => cases.push(Case {
                    head,
                    fields,
                    inside: heads[&head],
                    then,
                }),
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
