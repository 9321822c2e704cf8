//! Dependency analysis: a module's definitions in, the order in which to infer them out.
//!
//! The definitions of the module, and those of each `let`, are split into groups of mutual
//! recursion. Each group uses only itself and earlier groups. One walk serves all the `let`s, so
//! the cost does not grow with their nesting.

use rustc_hash::FxHashMap;

use super::tree::{Alternative, BinderId, Definition, Expr, ExprKind, Guard, Pattern, PatternKind};
use crate::front::graph::components;

/// A smallest set of mutually recursive definitions.
pub struct Group {
    pub recursive: bool,
    /// The members, as indices, in sets that are inferred together. A use of a definition that has
    /// a signature need not wait for its body, so a signature breaks a cycle into several sets.
    pub batches: Vec<Vec<usize>>,
}

/// The groups of every set of definitions in a module.
#[derive(Default)]
pub struct Groups {
    /// A set is known by its first definition.
    sets: FxHashMap<BinderId, Vec<Group>>,
}

impl Groups {
    pub fn of_module(definitions: &[Definition]) -> Groups {
        let mut walk = Walk::default();
        walk.definitions(definitions);
        walk.groups
    }

    /// The groups of the module's definitions or of a `let` in it. They are given only once.
    pub fn take(&mut self, definitions: &[Definition]) -> Vec<Group> {
        let Some(first) = definitions.first() else {
            return Vec::new();
        };
        self.sets.remove(&first.binder.id).unwrap_or_default()
    }
}

/// A set of definitions whose right-hand sides are being walked.
#[derive(Default)]
struct Frame {
    /// The definition that the walk is in.
    current: usize,
    uses: Vec<(usize, usize)>,
}

#[derive(Default)]
struct Walk {
    frames: Vec<Frame>,
    /// For each definition of a frame, that frame and its index there.
    places: FxHashMap<BinderId, (usize, usize)>,
    groups: Groups,
}

impl Walk {
    fn definitions(&mut self, definitions: &[Definition]) {
        let Some(first) = definitions.first() else {
            return;
        };
        let frame = self.frames.len();
        self.frames.push(Frame::default());
        for (index, definition) in definitions.iter().enumerate() {
            self.places.insert(definition.binder.id, (frame, index));
        }
        for (index, definition) in definitions.iter().enumerate() {
            self.frames[frame].current = index;
            self.patterns(&definition.parameters);
            self.expr(&definition.body);
        }
        for definition in definitions {
            self.places.remove(&definition.binder.id);
        }
        let uses = self.frames.remove(frame).uses;
        self.groups
            .sets
            .insert(first.binder.id, split(definitions, &uses));
    }

    fn exprs(&mut self, exprs: &[Expr]) {
        for expr in exprs {
            self.expr(expr);
        }
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Error
            | ExprKind::Literal(_)
            | ExprKind::Constructor(_)
            | ExprKind::Primitive(_) => {}
            ExprKind::Variable(binder) => {
                if let Some(&(frame, used)) = self.places.get(binder) {
                    let frame = &mut self.frames[frame];
                    frame.uses.push((frame.current, used));
                }
            }
            ExprKind::Apply {
                function,
                arguments,
                ..
            } => {
                self.expr(function);
                self.exprs(arguments);
            }
            ExprKind::Tuple(parts) | ExprKind::List(parts) => self.exprs(parts),
            ExprKind::Annotated(inner, _)
            | ExprKind::TypeApply(inner, _)
            | ExprKind::Number { general: inner, .. } => self.expr(inner),
            ExprKind::Lambda(parameters, body) => {
                self.patterns(parameters);
                self.expr(body);
            }
            ExprKind::Case(scrutinee, arms) => {
                self.expr(scrutinee);
                for arm in arms {
                    self.pattern(&arm.pattern);
                    self.expr(&arm.body);
                }
            }
            ExprKind::Let(definitions, body) => {
                self.definitions(definitions);
                self.expr(body);
            }
            ExprKind::Sequence(statements, last) => {
                for statement in statements {
                    self.expr(&statement.action);
                    self.patterns(statement.pattern.as_slice());
                }
                self.expr(last);
            }
            ExprKind::Match {
                scrutinees,
                clauses,
                ..
            } => {
                self.exprs(scrutinees);
                for clause in clauses {
                    self.patterns(&clause.patterns);
                    self.expr(&clause.body);
                }
            }
            ExprKind::Guarded(alternatives) => {
                for alternative in alternatives {
                    self.alternative(alternative);
                }
            }
        }
    }

    fn alternative(&mut self, alternative: &Alternative) {
        for guard in &alternative.guards {
            match guard {
                Guard::Test(test) => self.expr(test),
                Guard::Match(pattern, value) => {
                    self.expr(value);
                    self.pattern(pattern);
                }
                Guard::Let(definitions) => self.definitions(definitions),
            }
        }
        self.expr(&alternative.body);
    }

    fn patterns(&mut self, patterns: &[Pattern]) {
        for pattern in patterns {
            self.pattern(pattern);
        }
    }

    fn pattern(&mut self, pattern: &Pattern) {
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Variable(_) | PatternKind::Literal(_) => {}
            PatternKind::Error(parts)
            | PatternKind::Constructor(_, parts)
            | PatternKind::Tuple(parts)
            | PatternKind::List(parts) => self.patterns(parts),
            PatternKind::Strict(inner)
            | PatternKind::As(_, inner)
            | PatternKind::Annotated(inner, ..) => self.pattern(inner),
            PatternKind::View(function, inner) => {
                self.expr(function);
                self.pattern(inner);
            }
            PatternKind::Number { test, .. } => self.expr(test),
        }
    }
}

/// The groups of `definitions`, where each of `uses` is `(user, used)`.
fn split(definitions: &[Definition], uses: &[(usize, usize)]) -> Vec<Group> {
    let mut groups = Vec::new();
    let mut group_of = vec![0; definitions.len()];
    for members in components(definitions.len(), uses.iter().copied()) {
        for member in members {
            group_of[member] = groups.len();
        }
        groups.push(Group {
            recursive: false,
            batches: Vec::new(),
        });
    }
    let mut inferred_uses = Vec::new();
    for &(user, used) in uses {
        if group_of[user] == group_of[used] {
            groups[group_of[user]].recursive = true;
        }
        if definitions[used].signature.is_none() {
            inferred_uses.push((user, used));
        }
    }
    for batch in components(definitions.len(), inferred_uses) {
        groups[group_of[batch[0]]].batches.push(batch);
    }
    groups
}
