//! The syntax of both dialects: source text in, one tree out.
//!
//! The tree is what was written: names are unresolved and annotations are optional. Its depth keeps
//! within the limit on [`nesting`](crate::front::nesting), so later stages recurse over it freely.

mod declaration;
mod dump;
mod expression;
mod instantiation;
mod lexer;
mod literal;
mod parser;

pub use dump::{angled, dump, list};
pub use parser::parse;

use crate::front::source::Span;
use literal::{quote_char, quote_float, quote_string};

pub type Symbol = internment::Intern<str>;

#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

impl std::fmt::Display for Name {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.symbol)
    }
}

#[derive(Debug)]
pub struct TypeExpr {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum TypeKind {
    Named(Name, Vec<TypeExpr>),
    /// Never of one component. With none it is the type of expressions that yield no value.
    Tuple(Vec<TypeExpr>),
    Function(Vec<TypeExpr>, Box<TypeExpr>),
    Poly(Vec<Name>, Box<TypeExpr>),
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ExprKind {
    Literal(Literal),
    Nil,
    Name(Name),
    Field(Box<Expr>, Name),
    /// `tuple.1`; the position counts from one, as written.
    Component(Box<Expr>, u64),
    Subscript(Box<Expr>, Box<Expr>),
    Instantiate(Box<Expr>, Vec<TypeExpr>),
    Call(Box<Expr>, Vec<Expr>),
    Negate(Box<Expr>),
    Binary {
        operator: Operator,
        at: Span,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    Record(Constructor, Vec<(Name, Expr)>),
    Array {
        constructor: Constructor,
        size: Box<Expr>,
        initial: Box<Expr>,
    },
    Tuple(Vec<Expr>),
    /// Never of one expression. An empty one yields no value.
    Sequence(Vec<Expr>),
    Assign(Box<Expr>, Box<Expr>),
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Option<Box<Expr>>,
    },
    While {
        condition: Box<Expr>,
        body: Box<Expr>,
    },
    For {
        counter: Name,
        low: Box<Expr>,
        high: Box<Expr>,
        body: Box<Expr>,
    },
    Break,
    Let(Vec<Declaration>, Box<Expr>),
}

impl Expr {
    /// The expressions directly inside this one, in the order written. Those in declarations are
    /// left out.
    pub fn operands(&self) -> Vec<&Expr> {
        use ExprKind::{
            Array, Assign, Binary, Break, Call, Component, Field, For, If, Instantiate, Let,
            Literal, Name, Negate, Nil, Record, Sequence, Subscript, Tuple, While,
        };
        match &self.kind {
            Literal(_) | Nil | Name(_) | Break => vec![],
            Field(only, _)
            | Component(only, _)
            | Instantiate(only, _)
            | Negate(only)
            | Let(_, only) => vec![only],
            Subscript(first, second)
            | Assign(first, second)
            | Binary {
                left: first,
                right: second,
                ..
            }
            | Array {
                size: first,
                initial: second,
                ..
            }
            | While {
                condition: first,
                body: second,
            }
            | If {
                condition: first,
                then: second,
                otherwise: None,
            } => vec![first, second],
            If {
                condition,
                then,
                otherwise: Some(otherwise),
            } => vec![condition, then, otherwise],
            For {
                low, high, body, ..
            } => vec![low, high, body],
            Call(callee, arguments) => [&**callee].into_iter().chain(arguments).collect(),
            Record(_, fields) => fields.iter().map(|(_, value)| value).collect(),
            Tuple(items) | Sequence(items) => items.iter().collect(),
        }
    }
}

/// The type named in front of a new record or array.
#[derive(Debug)]
pub struct Constructor {
    pub name: Name,
    pub arguments: Vec<TypeExpr>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Int(i64),
    Float(f64),
    Char(char),
    String(Vec<u8>),
}

impl std::fmt::Display for Literal {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Literal::Int(value) => write!(formatter, "{value}"),
            Literal::Float(value) => formatter.write_str(&quote_float(*value)),
            Literal::Char(value) => formatter.write_str(&quote_char(*value)),
            Literal::String(bytes) => formatter.write_str(&quote_string(bytes)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Arithmetic(Arithmetic),
    Comparison(Comparison),
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl Operator {
    pub fn text(self) -> &'static str {
        match self {
            Operator::Arithmetic(Arithmetic::Add) => "+",
            Operator::Arithmetic(Arithmetic::Subtract) => "-",
            Operator::Arithmetic(Arithmetic::Multiply) => "*",
            Operator::Arithmetic(Arithmetic::Divide) => "/",
            Operator::Comparison(Comparison::Equal) => "=",
            Operator::Comparison(Comparison::NotEqual) => "<>",
            Operator::Comparison(Comparison::Less) => "<",
            Operator::Comparison(Comparison::LessEqual) => "<=",
            Operator::Comparison(Comparison::Greater) => ">",
            Operator::Comparison(Comparison::GreaterEqual) => ">=",
            Operator::And => "&",
            Operator::Or => "|",
        }
    }

    /// Higher binds tighter.
    pub fn precedence(self) -> u8 {
        match self {
            Operator::Or => 1,
            Operator::And => 2,
            Operator::Comparison(_) => 3,
            Operator::Arithmetic(Arithmetic::Add | Arithmetic::Subtract) => 4,
            Operator::Arithmetic(Arithmetic::Multiply | Arithmetic::Divide) => 5,
        }
    }
}

/// Consecutive types, or consecutive functions, are one recursive batch.
#[derive(Debug)]
pub enum Declaration {
    Types(Vec<TypeDeclaration>),
    Functions(Vec<FunctionDeclaration>),
    Variable(VariableDeclaration),
}

#[derive(Debug)]
pub struct TypeDeclaration {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: TypeBody,
}

#[derive(Debug)]
pub enum TypeBody {
    Alias(TypeExpr),
    Array(TypeExpr),
    Record(Vec<(Name, TypeExpr)>),
}

#[derive(Debug)]
pub struct FunctionDeclaration {
    pub name: Name,
    pub type_parameters: Vec<Name>,
    pub parameters: Vec<(Name, Option<TypeExpr>)>,
    pub result: Option<TypeExpr>,
    pub body: Expr,
}

#[derive(Debug)]
pub struct VariableDeclaration {
    pub name: Name,
    pub annotation: Option<TypeExpr>,
    pub value: Expr,
}
