//! The typed tree: what inference produces, and all that elaboration reads.
//!
//! Every expression and pattern has its type, and type abstraction and application are explicit.
//! So are the assuming and supplying of dictionaries. The tree is meaningful only if no error was
//! reported.

mod classes;
mod program;

pub use classes::{
    Class, Evidence, EvidenceId, Given, GivenId, Implementation, Instance, InstanceId, Method,
};
pub use program::{Data, Field, Program, SketchVariables, Variant};

use super::builtins::Primitive;
use super::tree::{Binder, BinderId, Inlining, Literal, Symbol, VariantId};
use crate::front::source::Span;
use crate::front::types::Type;

pub struct Definition {
    pub binder: Binder,
    pub type_parameters: Vec<Type>,
    /// The dictionaries that it takes, in the order of its scheme's context.
    pub givens: Vec<Given>,
    /// Its type after its context.
    pub ty: Type,
    pub has_signature: bool,
    pub inlining: Inlining,
    /// The primitive that it gives a name to, if that is all it does.
    pub primitive: Option<Primitive>,
    pub parameters: Vec<Pattern>,
    pub body: Expr,
}

/// A smallest set of mutually recursive local definitions.
pub struct Group {
    pub recursive: bool,
    pub definitions: Vec<Definition>,
}

pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

pub enum ExprKind {
    /// Something already reported.
    Error,
    Literal(Literal),
    /// A variable, a definition or a method at type arguments. A use from within the batch that
    /// infers the definition has none, and no `Supply`. It means the definition's own parameters
    /// and givens, which all the members of a batch with givens share.
    Variable(BinderId, Vec<Type>),
    /// Its type arguments are the data type's, then those that it hides.
    Constructor(VariantId, Vec<Type>),
    Primitive(Primitive),
    Apply(Box<Expr>, Vec<Expr>),
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    Case(Box<Expr>, Vec<Arm>),
    Let(Vec<Group>, Box<Expr>),
    Lambda(Vec<Pattern>, Box<Expr>),
    /// The action that runs the statements and then the last action.
    Sequence(Vec<Statement>, Box<Expr>),
    /// A first-class polymorphic value.
    Generalise(Vec<Type>, Box<Expr>),
    /// A use of a first-class polymorphic value.
    Instantiate(Box<Expr>, Vec<Type>),
    /// A first-class value that takes dictionaries: one for each leading `=>` of its type.
    Assume(Vec<Given>, Box<Expr>),
    /// Gives a value a dictionary for each leading `=>` of its type. For a method, the first is its
    /// class's.
    Supply(Box<Expr>, Vec<EvidenceId>),
    /// Matches several values, clause by clause, evaluating only what the patterns need.
    Match {
        scrutinees: Vec<Expr>,
        clauses: Vec<Clause>,
        /// What has failed if no clause matches, such as `function f`.
        failure: Symbol,
    },
    /// Stands only as a clause's body, perhaps under `Let`s. If no alternative holds, the next
    /// clause is tried.
    Guarded(Vec<Alternative>),
    /// An overloaded literal: `literal` if that is of its type, and otherwise `general`.
    Number {
        literal: Option<Literal>,
        general: Box<Expr>,
    },
}

impl Expr {
    /// Visits the expression and every one inside it, from left to right, those in patterns too.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        match &self.kind {
            ExprKind::Error
            | ExprKind::Literal(_)
            | ExprKind::Variable(..)
            | ExprKind::Constructor(..)
            | ExprKind::Primitive(_) => {}
            ExprKind::Generalise(_, inner)
            | ExprKind::Instantiate(inner, _)
            | ExprKind::Assume(_, inner)
            | ExprKind::Supply(inner, _)
            | ExprKind::Number { general: inner, .. } => inner.walk(visit),
            ExprKind::Lambda(parameters, body) => {
                walk_patterns(parameters, visit);
                body.walk(visit);
            }
            ExprKind::Apply(function, arguments) => {
                function.walk(visit);
                for argument in arguments {
                    argument.walk(visit);
                }
            }
            ExprKind::Tuple(parts) | ExprKind::List(parts) => {
                for part in parts {
                    part.walk(visit);
                }
            }
            ExprKind::Case(scrutinee, arms) => {
                scrutinee.walk(visit);
                for arm in arms {
                    arm.pattern.walk(visit);
                    arm.body.walk(visit);
                }
            }
            ExprKind::Let(groups, body) => {
                walk_groups(groups, visit);
                body.walk(visit);
            }
            ExprKind::Sequence(statements, last) => {
                for statement in statements {
                    statement.action.walk(visit);
                    walk_patterns(statement.pattern.as_slice(), visit);
                }
                last.walk(visit);
            }
            ExprKind::Match {
                scrutinees,
                clauses,
                ..
            } => {
                for scrutinee in scrutinees {
                    scrutinee.walk(visit);
                }
                for clause in clauses {
                    walk_patterns(&clause.patterns, visit);
                    clause.body.walk(visit);
                }
            }
            ExprKind::Guarded(alternatives) => {
                for alternative in alternatives {
                    alternative.walk(visit);
                }
            }
        }
    }
}

impl Definition {
    /// Visits every expression in the definition.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        walk_patterns(&self.parameters, visit);
        self.body.walk(visit);
    }
}

impl Alternative {
    fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        for guard in &self.guards {
            match guard {
                Guard::Test(test) => test.walk(visit),
                Guard::Match(pattern, value) => {
                    value.walk(visit);
                    pattern.walk(visit);
                }
                Guard::Let(groups) => walk_groups(groups, visit),
            }
        }
        self.body.walk(visit);
    }
}

impl Pattern {
    /// Visits every expression in the pattern.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        match &self.kind {
            PatternKind::Wildcard | PatternKind::Variable(_) => {}
            PatternKind::Strict(inner) | PatternKind::As(_, inner) => inner.walk(visit),
            PatternKind::Match(_, fields) | PatternKind::Open { fields, .. } => {
                walk_patterns(fields, visit);
            }
            PatternKind::View(function, inner) => {
                function.walk(visit);
                inner.walk(visit);
            }
            PatternKind::Number { test, .. } => test.walk(visit),
        }
    }
}

fn walk_patterns<'a>(patterns: &'a [Pattern], visit: &mut impl FnMut(&'a Expr)) {
    for pattern in patterns {
        pattern.walk(visit);
    }
}

fn walk_groups<'a>(groups: &'a [Group], visit: &mut impl FnMut(&'a Expr)) {
    for definition in groups.iter().flat_map(|group| &group.definitions) {
        definition.walk(visit);
    }
}

pub struct Clause {
    pub patterns: Vec<Pattern>,
    pub body: Expr,
}

/// A body, and what must hold for it to be chosen.
pub struct Alternative {
    pub guards: Vec<Guard>,
    pub body: Expr,
}

pub enum Guard {
    Test(Expr),
    Match(Pattern, Expr),
    Let(Vec<Group>),
}

pub struct Arm {
    pub pattern: Pattern,
    pub body: Expr,
}

pub struct Statement {
    pub pattern: Option<Pattern>,
    pub action: Expr,
}

pub struct Pattern {
    pub kind: PatternKind,
    pub ty: Type,
    pub span: Span,
}

pub enum PatternKind {
    Wildcard,
    Variable(Binder),
    Strict(Box<Pattern>),
    Match(Head, Vec<Pattern>),
    As(Binder, Box<Pattern>),
    /// Matches the pattern against what the function gives for the value. Inference also makes
    /// these, to instantiate a polymorphic value that a pattern looks into.
    View(Box<Expr>, Box<Pattern>),
    /// An overloaded literal: `literal` if that is of its type, and otherwise whatever the function
    /// `test` gives true for.
    Number {
        literal: Option<Literal>,
        test: Box<Expr>,
    },
    /// A constructor that hides types or holds dictionaries. They are in scope in its fields, in
    /// the patterns to its right, and in the body.
    Open {
        variant: VariantId,
        existentials: Vec<Type>,
        givens: Vec<Given>,
        fields: Vec<Pattern>,
    },
}

/// What a pattern requires of the outermost part of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Variant(VariantId),
    Tuple,
    Literal(Literal),
}
