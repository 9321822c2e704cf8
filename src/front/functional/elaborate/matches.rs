//! Matches, with their guards: which rows there are, and what is written for each.
//!
//! ```text
//! f (x : _) | p x = a             join next() { b } in
//!           | q x = b             case force xs of
//! f _             = c               x : _ -> if p x then a else if q x then b else jump next
//! ```
//!
//! A clause's `where` is written once, before its first guard, and a guard that fails jumps to what
//! comes next. The tests of the patterns are those of [`decisions`](super::decisions).

use super::decisions::{Exits, Failure};
use super::{Elaborator, Goal, Held, Local};
use crate::front::functional::builtins::TRUE;
use crate::front::functional::matching::{self, Place, Tree};
use crate::front::functional::tree::{Binder, Symbol};
use crate::front::functional::typed::{
    Alternative, Arm, Clause, Expr, ExprKind, Guard, Head, Pattern, PatternKind,
};
use crate::front::source::Span;
use crate::ir::{self, Atom, End};

/// How much larger than its patterns a decision tree may grow before it backtracks instead. More
/// gives larger code, and less repeats tests at run time.
const GROWTH: usize = 6;

/// What is known of a whole match before its rows are written.
struct Outline {
    failure: Failure,
    /// The type of its value.
    ty: ir::Type,
    goal: Goal,
    /// Whether some pattern in it opens a package.
    has_package: bool,
}

impl<'a> Elaborator<'a> {
    /// A match that evaluates its scrutinee whatever the patterns are.
    pub fn case(&mut self, case: &Expr, scrutinee: &'a Expr, arms: &'a [Arm], goal: Goal) -> Atom {
        let value = Held::Evaluated(self.produce(scrutinee, Goal::Value));
        let mut rows = Vec::with_capacity(arms.len());
        for arm in arms {
            rows.push(matching::Clause::plain(std::slice::from_ref(&arm.pattern)));
        }
        let outline = Outline {
            failure: Failure::new(case.span, None),
            ty: self.types.translate(case.ty),
            goal,
            has_package: arms.iter().any(|arm| opens_package(&arm.pattern)),
        };
        self.choice(outline, |this, exits, goal| {
            let tree = this.compile(&rows, exits);
            this.write_tree(&tree, &[value], exits, &mut |this, _, row| {
                End::Return(this.produce(&arms[row].body, goal))
            })
        })
    }

    /// A match that evaluates only what its patterns need.
    pub fn lazy_match(
        &mut self,
        whole: &Expr,
        scrutinees: &'a [Expr],
        clauses: &'a [Clause],
        what: Symbol,
        goal: Goal,
    ) -> Atom {
        let mut rows = Vec::with_capacity(clauses.len());
        for clause in clauses {
            rows.push(matching::Clause {
                patterns: &clause.patterns,
                may_fall_through: self.may_fall_through(&clause.body),
            });
        }
        let outline = Outline {
            failure: Failure::new(whole.span, Some(what)),
            ty: self.types.translate(whole.ty),
            goal,
            has_package: clauses.iter().any(clause_opens_package),
        };
        self.choice(outline, |this, exits, goal| {
            let tree = this.compile(&rows, exits);
            let mut values = Vec::with_capacity(scrutinees.len());
            for (index, scrutinee) in scrutinees.iter().enumerate() {
                // A match without clauses says that its scrutinee has no value, and finds out.
                if clauses.is_empty() {
                    this.produce(scrutinee, Goal::Value);
                } else {
                    values.push(this.scrutinee(scrutinee, &tree, Place(index)));
                }
            }
            this.write_tree(&tree, &values, exits, &mut |this, exits, row| {
                this.right_side(&clauses[row].body, goal, exits)
            })
        })
    }

    /// Matches arguments against parameters, and goes on with the body.
    pub fn clause(
        &mut self,
        patterns: &'a [Pattern],
        arguments: &[Held],
        body: &'a Expr,
        goal: Goal,
    ) -> Atom {
        if self.bind_plainly(patterns, arguments) {
            return self.produce(body, goal);
        }
        let ty = self.types.translate(body.ty);
        self.match_one(patterns, arguments, ty, goal, |this, goal| {
            this.produce(body, goal)
        })
    }

    /// Binds the patterns, if none of them evaluates anything.
    pub fn bind_plainly(&mut self, patterns: &[Pattern], values: &[Held]) -> bool {
        for (pattern, &value) in patterns.iter().zip(values) {
            match &pattern.kind {
                PatternKind::Variable(binder) => self.bind(*binder, value),
                PatternKind::Wildcard => {}
                PatternKind::Match(Head::Variant(variant), fields)
                    if self.types.is_erased(variant.data) =>
                {
                    if !self.bind_plainly(fields, &[value]) {
                        return false;
                    }
                }
                _ => return false,
            }
        }
        true
    }

    pub fn bind(&mut self, variable: Binder, value: Held) {
        self.locals.insert(variable.id, Local::Value(value));
    }

    /// Matches patterns that have no alternative, and goes on with what `rest` writes for the goal
    /// that it is given. That is of type `ty` as a value.
    pub fn match_one(
        &mut self,
        patterns: &'a [Pattern],
        values: &[Held],
        ty: ir::Type,
        goal: Goal,
        mut rest: impl FnMut(&mut Self, Goal) -> Atom,
    ) -> Atom {
        let is_tested = |pattern: &&Pattern| matches!(pattern.kind, PatternKind::Match(..));
        let span: Span = patterns.iter().find(is_tested).unwrap_or(&patterns[0]).span;
        let outline = Outline {
            failure: Failure::new(span, None),
            ty,
            goal,
            has_package: patterns.iter().any(opens_package),
        };
        self.choice(outline, |this, exits, goal| {
            let tree = this.compile(&[matching::Clause::plain(patterns)], exits);
            this.write_tree(&tree, values, exits, &mut |this, _, _| {
                End::Return(rest(this, goal))
            })
        })
    }

    /// Writes a whole match, in which each body is to meet the goal that `write` is given.
    fn choice(
        &mut self,
        outline: Outline,
        write: impl FnOnce(&mut Self, &mut Exits, Goal) -> End,
    ) -> Atom {
        // The continuation of a package is pure, so an action is run only after it has returned.
        let goal = if outline.has_package {
            Goal::Value
        } else {
            outline.goal
        };
        let origin = self.origin("matched", outline.failure.span);
        let result = self.result_type(outline.ty, goal);
        let mut exits = Exits::new(outline.failure, result, origin, outline.has_package);
        let value = self.nest(origin, result, |this| write(this, &mut exits, goal));
        if goal == outline.goal {
            value
        } else {
            self.deliver(value, outline.goal, origin)
        }
    }

    fn compile(&mut self, rows: &[matching::Clause<'a>], exits: &Exits) -> Tree<'a> {
        // A row that several leaves choose is a join point, which a continuation could not reach.
        let growth = if exits.are_closures { 0 } else { GROWTH };
        matching::compile(self.program, self, rows, growth)
    }

    /// A scrutinee needs no thunk if the match starts by evaluating it.
    fn scrutinee(&mut self, expr: &'a Expr, tree: &Tree, place: Place) -> Held {
        match self.at_hand(expr) {
            Some(held) => held,
            None if tree.root.starts_by_forcing(place) => {
                Held::Evaluated(self.produce(expr, Goal::Value))
            }
            None => self.hold_source(expr, "scrutinee"),
        }
    }

    fn right_side(&mut self, body: &'a Expr, goal: Goal, exits: &mut Exits) -> End {
        match &body.kind {
            ExprKind::Let(groups, inner) => {
                self.with_groups(groups, |this| this.right_side(inner, goal, exits))
            }
            ExprKind::Guarded(alternatives) => self.alternatives(alternatives, goal, exits),
            _ => End::Return(self.produce(body, goal)),
        }
    }

    fn alternatives(&mut self, all: &'a [Alternative], goal: Goal, exits: &mut Exits) -> End {
        let [first, rest @ ..] = all else {
            return self.fall_through(exits);
        };
        if rest.is_empty() || self.always_holds(first) {
            return self.guards(&first.guards, &first.body, goal, exits);
        }
        // One test fails in one place, so what comes next can stand there.
        if let [Guard::Test(test)] = &first.guards[..] {
            let holds = self.produce(test, Goal::Value);
            let chosen = self.block(|this| this.produce(&first.body, goal));
            let next = self.block_ending(|this| this.alternatives(rest, goal, exits));
            return End::branch(holds, chosen, next);
        }
        let attempt = self.attempt(exits, |this, exits| {
            this.guards(&first.guards, &first.body, goal, exits)
        });
        self.otherwise(attempt, exits, |this, exits| {
            this.alternatives(rest, goal, exits)
        })
    }

    fn guards(&mut self, all: &'a [Guard], body: &'a Expr, goal: Goal, exits: &mut Exits) -> End {
        let [first, rest @ ..] = all else {
            return End::Return(self.produce(body, goal));
        };
        match first {
            Guard::Test(test) if self.is_true(test) => self.guards(rest, body, goal, exits),
            Guard::Test(test) => {
                let holds = self.produce(test, Goal::Value);
                let chosen = self.block_ending(|this| this.guards(rest, body, goal, exits));
                let next = self.block_ending(|this| this.fall_through(exits));
                End::branch(holds, chosen, next)
            }
            Guard::Let(groups) => {
                self.with_groups(groups, |this| this.guards(rest, body, goal, exits))
            }
            Guard::Match(pattern, value) => {
                let row = matching::Clause {
                    patterns: std::slice::from_ref(pattern),
                    may_fall_through: true,
                };
                let tree = self.compile(&[row], exits);
                let value = self.scrutinee(value, &tree, Place(0));
                self.write_tree(&tree, &[value], exits, &mut |this, exits, _| {
                    this.guards(rest, body, goal, exits)
                })
            }
        }
    }

    fn may_fall_through(&self, body: &Expr) -> bool {
        let Some(alternatives) = alternatives_of(body) else {
            return false;
        };
        !alternatives.iter().any(|it| self.always_holds(it))
    }

    fn always_holds(&self, alternative: &Alternative) -> bool {
        alternative.guards.iter().all(|guard| match guard {
            Guard::Test(test) => self.is_true(test),
            Guard::Let(_) => true,
            Guard::Match(..) => false,
        })
    }

    /// Whether a test is `True`, or a top-level name for it such as `otherwise`.
    fn is_true(&self, mut test: &'a Expr) -> bool {
        if let ExprKind::Variable(binder, _) = &test.kind
            && let Some(definition) = self.program.definitions.get(binder)
            && self.may_follow(definition)
        {
            test = &definition.body;
        }
        matches!(test.kind, ExprKind::Constructor(TRUE, _))
    }
}

/// The guarded bodies of a clause, if it has guards.
fn alternatives_of(mut body: &Expr) -> Option<&[Alternative]> {
    while let ExprKind::Let(_, inner) = &body.kind {
        body = inner;
    }
    match &body.kind {
        ExprKind::Guarded(alternatives) => Some(alternatives),
        _ => None,
    }
}

fn opens_package(pattern: &Pattern) -> bool {
    matches!(pattern.kind, PatternKind::Open { .. })
        || matching::parts(pattern).iter().any(opens_package)
}

fn clause_opens_package(clause: &Clause) -> bool {
    let alternatives = alternatives_of(&clause.body).unwrap_or_default();
    let mut guards = alternatives.iter().flat_map(|it| &it.guards);
    clause.patterns.iter().any(opens_package)
        || guards.any(|guard| matches!(guard, Guard::Match(pattern, _) if opens_package(pattern)))
}
