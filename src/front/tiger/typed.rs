//! A checked program: names are resolved, every term has its type, and every instantiation is
//! explicit.
//!
//! Aliases are gone. A type may still hold a variable that nothing constrained, or a parameter that
//! only another function of the same recursive group binds; any type would do for these, and
//! readers take `int`.

use std::ops::Range;

use super::library::{Builtin, FIRST_DECLARED};
use super::syntax::{Literal, Name, Operator, Symbol};
use crate::front::source::Span;
use crate::front::types::{Constructor, Shape, Type, Types};

pub struct Program {
    pub types: Types,
    pub declared: Vec<Declared>,
    pub bindings: Vec<Binding>,
    /// The target of each assignment to a variable. See [`Term::assignments`].
    pub assignments: Vec<BindingId>,
    pub body: Term,
}

impl Program {
    pub fn field_name(&self, record: Type, index: usize) -> Symbol {
        if let Shape::Apply(constructor, _) = self.types.shape(record)
            && let Some(declared) = declared_index(*constructor)
            && let Structure::Record(fields) = &self.declared[declared].structure
        {
            return fields[index].0;
        }
        unreachable!("only a record has fields")
    }
}

/// A record or array type.
pub struct Declared {
    pub name: Name,
    pub parameters: Vec<Type>,
    pub structure: Structure,
}

pub enum Structure {
    Record(Vec<(Symbol, Type)>),
    Array(Type),
}

/// The position of a record or array type among those declared.
pub fn declared_index(constructor: Constructor) -> Option<usize> {
    constructor
        .0
        .checked_sub(FIRST_DECLARED)
        .map(|index| index as usize)
}

/// An index into [`Program::bindings`].
pub type BindingId = usize;

pub struct Binding {
    pub name: Name,
    /// As seen from outside: a polymorphic function's is a `forall`.
    pub ty: Type,
    pub role: Role,
    /// A function's type parameters, as its body knows them.
    pub type_parameters: Vec<Type>,
    /// How many functions stand around the declaration.
    pub depth: usize,
    pub is_assigned: bool,
    /// Whether a function inside its scope mentions it.
    pub is_captured: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Library(Builtin),
    /// The functions of one batch have the same number.
    Function(usize),
    Variable,
    Parameter,
    Counter,
}

pub struct Term {
    pub kind: Kind,
    pub ty: Type,
    pub span: Span,
    /// The part of [`Program::assignments`] that stands inside this term.
    pub assignments: Range<usize>,
}

pub enum Kind {
    Literal(Literal),
    Nil,
    Name(BindingId),
    /// An inferred function inside its own recursive group, which is instantiated at its own type
    /// parameters.
    Recursive(BindingId),
    Field(Box<Term>, usize),
    /// The position counts from zero.
    Component(Box<Term>, usize),
    Subscript(Box<Term>, Box<Term>),
    Instantiate(Box<Term>, Vec<Type>),
    Call(Box<Term>, Vec<Term>),
    Negate(Box<Term>),
    Binary {
        operator: Operator,
        at: Span,
        left: Box<Term>,
        right: Box<Term>,
    },
    Record(Vec<Term>),
    Array {
        size: Box<Term>,
        initial: Box<Term>,
    },
    Tuple(Vec<Term>),
    Sequence(Vec<Term>),
    Assign(Box<Term>, Box<Term>),
    If {
        condition: Box<Term>,
        then: Box<Term>,
        otherwise: Option<Box<Term>>,
    },
    While {
        condition: Box<Term>,
        body: Box<Term>,
    },
    For {
        counter: BindingId,
        low: Box<Term>,
        high: Box<Term>,
        body: Box<Term>,
    },
    Break,
    Let(Vec<Definition>, Box<Term>),
}

pub enum Definition {
    Variable(BindingId, Term),
    Functions(Vec<Function>),
}

pub struct Function {
    pub binding: BindingId,
    pub parameters: Vec<BindingId>,
    pub body: Term,
}

impl Term {
    /// The innermost term that gives this one its value without a choice.
    pub fn last(&self) -> &Term {
        match &self.kind {
            Kind::Sequence(items) => items.last().map_or(self, Term::last),
            Kind::Let(_, body) => body.last(),
            _ => self,
        }
    }

    /// Whether the value may be, or hold as a component, a `nil` that is written in this term.
    pub fn may_yield_nil(&self) -> bool {
        match &self.last().kind {
            Kind::Nil => true,
            Kind::If {
                then,
                otherwise: Some(otherwise),
                ..
            } => then.may_yield_nil() || otherwise.may_yield_nil(),
            Kind::Tuple(components) => components.iter().any(Term::may_yield_nil),
            _ => false,
        }
    }
}
