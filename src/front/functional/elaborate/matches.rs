//! Decision trees as IR. A right-hand side that several leaves choose is written once, as a join
//! point.

use super::expressions::literal;
use super::{Elaborator, Goal, Held, Local};
use crate::front::functional::matching::{self, Case, Decision, Place, Tree};
use crate::front::functional::tree::{Binder, Literal};
use crate::front::functional::typed::{Arm, Expr, Head, Pattern, PatternKind};
use crate::front::source::Span;
use crate::ir::{self, Atom, Block, Comparison, End, Label, Origin, Var};

/// How much larger than its patterns a decision tree may grow before it backtracks instead. More
/// gives larger code, and less repeats tests at run time.
const GROWTH: usize = 6;

/// Writes the right-hand side of a row, whose variables are in scope.
type Body<'a, 'b> = &'b mut dyn FnMut(&mut Elaborator<'a>, usize) -> Atom;

/// A join point, and its parameter for each variable of the row.
type SharedRow = (Label, Vec<(Binder, Var)>);

/// A match being written.
struct Matching<'a, 'b> {
    tree: &'b Tree,
    body: Body<'a, 'b>,
    span: Span,
    origin: Origin,
    /// What is at hand for each place, on the way to the current decision.
    places: Vec<Option<Held>>,
    /// The join point of each shared row that has been reached.
    joins: Vec<Option<SharedRow>>,
    /// Where to go when no row matches.
    fallback: Option<Label>,
}

impl Matching<'_, '_> {
    fn at(&self, place: Place) -> Held {
        self.places[place.0].expect("a place is reached before it is used")
    }
}

fn held(atom: Atom) -> Held {
    if atom.ty().forced().is_some() {
        Held::Lazy(atom)
    } else {
        Held::Evaluated(atom)
    }
}

impl<'a> Elaborator<'a> {
    pub fn case(&mut self, case: &Expr, scrutinee: &'a Expr, arms: &'a [Arm], goal: Goal) -> Atom {
        let value = self.produce(scrutinee, Goal::Value);
        let rows: Vec<&[Pattern]> = arms
            .iter()
            .map(|arm| std::slice::from_ref(&arm.pattern))
            .collect();
        let ty = self.result_type(case.ty, goal);
        self.match_rows(&rows, &[value], ty, case.span, &mut |this, row| {
            this.produce(&arms[row].body, goal)
        })
    }

    /// Matches lazy arguments against parameters, and evaluates the body.
    pub fn clause(&mut self, patterns: &[Pattern], arguments: &[Atom], body: &'a Expr) -> Atom {
        if self.bind_plainly(patterns, arguments) {
            return self.produce(body, Goal::Value);
        }
        let ty = self.types.translate(body.ty);
        self.match_one(patterns, arguments, ty, &mut |this, _| {
            this.produce(body, Goal::Value)
        })
    }

    /// Binds the patterns, if none of them evaluates anything.
    pub fn bind_plainly(&mut self, patterns: &[Pattern], values: &[Atom]) -> bool {
        for (pattern, &value) in patterns.iter().zip(values) {
            match pattern.kind {
                PatternKind::Variable(binder) => self.bind(binder, held(value)),
                PatternKind::Wildcard => {}
                PatternKind::Strict(_)
                | PatternKind::Match(..)
                | PatternKind::As(..)
                | PatternKind::View(..)
                | PatternKind::Number { .. }
                | PatternKind::Open { .. } => return false,
            }
        }
        true
    }

    fn bind(&mut self, variable: Binder, value: Held) {
        self.locals.insert(variable.id, Local::Value(value));
    }

    pub fn match_one(
        &mut self,
        patterns: &[Pattern],
        values: &[Atom],
        ty: ir::Type,
        body: Body<'a, '_>,
    ) -> Atom {
        let tested = patterns
            .iter()
            .find(|pattern| matches!(pattern.kind, PatternKind::Match(..)));
        self.match_rows(
            &[patterns],
            values,
            ty,
            tested.unwrap_or(&patterns[0]).span,
            body,
        )
    }

    fn match_rows(
        &mut self,
        rows: &[&[Pattern]],
        values: &[Atom],
        ty: ir::Type,
        span: Span,
        body: Body<'a, '_>,
    ) -> Atom {
        let tree = &matching::compile(self.program, rows, GROWTH);
        let origin = self.origin("matched", span);
        let places = (0..tree.places.len())
            .map(|place| values.get(place).copied().map(held))
            .collect();
        let mut matching = Matching {
            tree,
            body,
            span,
            origin,
            places,
            joins: vec![None; rows.len()],
            fallback: None,
        };
        let mut block = self.branch(&tree.root, &mut matching);
        for (row, join) in matching.joins.into_iter().enumerate() {
            let Some((label, variables)) = join else {
                continue;
            };
            let mut params = Vec::with_capacity(variables.len());
            for (binder, var) in variables {
                self.bind(binder, held(var.into()));
                params.push(var);
            }
            let body = self.block(|this| (matching.body)(this, row));
            block = End::join(label, params, false, body, block).into();
        }
        self.builder.nest(Var::new(origin, ty), block)
    }

    fn branch(&mut self, decision: &Decision, matching: &mut Matching<'a, '_>) -> Block {
        self.block_ending(|this| this.decide(decision, matching))
    }

    fn decide(&mut self, decision: &Decision, matching: &mut Matching<'a, '_>) -> End {
        match decision {
            Decision::Fail => match matching.fallback {
                Some(label) => End::Jump(label, Vec::new()),
                None => End::fail(&self.located(matching.span, "no case matches this value")),
            },
            Decision::Success { row, bindings } if matching.tree.uses[*row] == 1 => {
                for &(binder, place) in bindings {
                    self.bind(binder, matching.at(place));
                }
                End::Return((matching.body)(self, *row))
            }
            Decision::Success { row, bindings } => {
                self.jump_to_row(*row, bindings.clone(), matching)
            }
            Decision::Force(place, then) => {
                self.with_forced(*place, matching, |this, matching, _| {
                    this.decide(then, matching)
                })
            }
            Decision::Switch {
                place,
                cases,
                default,
            } => self.with_forced(*place, matching, |this, matching, value| {
                let default = default
                    .as_ref()
                    .map(|default| this.branch(default, matching));
                this.switch(value, cases, default, matching)
            }),
            Decision::Otherwise(first, second) => {
                let label = Label::fresh();
                let outer = matching.fallback.replace(label);
                let entry = self.branch(first, matching);
                matching.fallback = outer;
                End::join(
                    label,
                    Vec::new(),
                    false,
                    self.branch(second, matching),
                    entry,
                )
            }
        }
    }

    /// Whether a place is lazy depends only on the row's pattern, so every jump passes the same
    /// types.
    fn jump_to_row(
        &mut self,
        row: usize,
        mut bindings: Vec<(Binder, Place)>,
        matching: &mut Matching<'a, '_>,
    ) -> End {
        bindings.sort_by_key(|(binder, _)| binder.id);
        let passed = bindings.iter().map(|&(_, place)| match matching.at(place) {
            Held::Lazy(atom) | Held::Evaluated(atom) | Held::Forced { lazy: atom, .. } => atom,
        });
        let arguments: Vec<Atom> = passed.collect();
        let (label, _) = matching.joins[row].get_or_insert_with(|| {
            let variables = bindings
                .iter()
                .zip(&arguments)
                .map(|(&(binder, _), atom)| (binder, Var::new(self.origin_of(binder), atom.ty())));
            (Label::fresh(), variables.collect())
        });
        End::Jump(*label, arguments)
    }

    fn with_forced<'b>(
        &mut self,
        place: Place,
        matching: &mut Matching<'a, 'b>,
        then: impl FnOnce(&mut Self, &mut Matching<'a, 'b>, Atom) -> End,
    ) -> End {
        let before = matching.at(place);
        let value = self.force(before, matching.origin);
        if let Held::Lazy(lazy) = before {
            matching.places[place.0] = Some(Held::Forced { lazy, value });
        }
        let end = then(self, matching, value);
        matching.places[place.0] = Some(before);
        end
    }

    fn switch(
        &mut self,
        value: Atom,
        cases: &[Case],
        mut default: Option<Block>,
        matching: &mut Matching<'a, '_>,
    ) -> End {
        let mut arms = Vec::with_capacity(cases.len());
        for case in cases {
            let fields = self.fields(case, matching);
            let body = self.branch(&case.then, matching);
            let key = match case.head {
                Head::Variant(variant) => variant.index.into(),
                Head::Tuple => 0,
                Head::Literal(Literal::Int(number)) => number,
                Head::Literal(Literal::Char(character)) => u32::from(character).into(),
                // Floats and strings have no keys. Their cases exclude one another, so the order of
                // tests is free.
                Head::Literal(other) => {
                    default = Some(self.block_ending(|this| {
                        let equal = this.compare(
                            Comparison::Equal,
                            [value, literal(other)],
                            matching.origin,
                        );
                        End::branch(equal, body, default.unwrap_or_default())
                    }));
                    continue;
                }
            };
            arms.push(ir::Arm { key, fields, body });
        }
        match default {
            Some(tests) if arms.is_empty() => {
                for statement in tests.statements {
                    self.builder.push(statement);
                }
                tests.end
            }
            default => End::case(value, arms, default),
        }
    }

    fn fields(&mut self, case: &Case, matching: &mut Matching<'a, '_>) -> Vec<Var> {
        let origin = matching.origin.renamed("field");
        let mut fields = Vec::with_capacity(case.fields.len());
        for (index, place) in case.fields.iter().enumerate() {
            let strict = match case.head {
                Head::Variant(variant) => self.program.variant(variant).fields[index].strict,
                _ => false,
            };
            let ty = self.types.field(matching.tree.places[place.0], strict);
            let var = Var::new(origin, ty);
            matching.places[place.0] = Some(held(var.into()));
            fields.push(var);
        }
        fields
    }
}
