//! The syntax of the lazy language: a source file in, a tree out.
//!
//! The parser always gives a [`Module`]. What it could not read is marked as an error that has been
//! reported, so that later stages pass over it in silence. No tree is deeper than the limit on
//! [`nesting`](crate::front::nesting).

mod declarations;
mod dump;
mod expressions;
mod habits;
mod lexer;
mod literals;
mod parser;
mod patterns;

use crate::front::diagnostic::Diagnostic;
use crate::front::functional::tree::{Binder, BinderId, Literal, Name, Symbol};
use crate::front::source::Span;

pub use declarations::parse;
pub use dump::dump;
pub use habits::foreign_keyword;

#[derive(Default)]
pub struct Module {
    /// Dotted module names.
    pub imports: Vec<Name>,
    pub data: Vec<Data>,
    pub aliases: Vec<Alias>,
    /// In source order, with distinct names.
    pub definitions: Vec<Definition>,
    /// Names that an unreadable declaration may have meant to define.
    pub unsure: Vec<Symbol>,
}

pub struct Data {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub variants: Vec<Variant>,
}

pub struct Variant {
    pub name: Name,
    pub fields: Vec<Field>,
}

pub struct Field {
    pub strict: bool,
    pub ty: TypeExpr,
}

pub struct Alias {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: TypeExpr,
}

pub struct TypeExpr {
    pub kind: TypeKind,
    pub span: Span,
}

pub enum TypeKind {
    Variable(Name),
    Named(Name, Vec<TypeExpr>),
    Tuple(Vec<TypeExpr>),
    Function(Box<[TypeExpr; 2]>),
    Forall(Vec<Name>, Box<TypeExpr>),
}

impl TypeExpr {
    pub fn children(&self) -> &[TypeExpr] {
        match &self.kind {
            TypeKind::Variable(_) => &[],
            TypeKind::Named(_, parts) | TypeKind::Tuple(parts) => parts,
            TypeKind::Function(parts) => &parts[..],
            TypeKind::Forall(_, body) => std::slice::from_ref(body),
        }
    }
}

pub struct Definition {
    pub binder: Binder,
    pub signature: Option<TypeExpr>,
    pub parameters: Vec<Pattern>,
    pub body: Expr,
    /// Filled in by name resolution: whether it uses a local name from outside itself.
    pub captures: bool,
}

pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

pub enum ExprKind {
    /// Something already reported.
    Error,
    /// The body of a prelude name that has a signature alone: the compiler supplies it.
    Primitive,
    Literal(Literal),
    /// A name and, after name resolution, what it refers to. `None` then means a reported error.
    Variable(Name, Option<BinderId>),
    Constructor(Name),
    /// An operator as a function. `a + b` is its application to two arguments.
    Operator(Operator),
    Apply(Box<Expr>, Vec<Expr>),
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    Annotated(Box<Expr>, Box<TypeExpr>),
    Case(Box<Expr>, Vec<Arm>),
    Let(Vec<Definition>, Box<Expr>),
    Lambda(Vec<Pattern>, Box<Expr>),
    Do(Vec<Statement>, Box<Expr>),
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
    pub span: Span,
}

pub enum PatternKind {
    Wildcard,
    Variable(Binder),
    Strict(Box<Pattern>),
    Literal(Literal),
    Constructor(Name, Vec<Pattern>),
    Tuple(Vec<Pattern>),
    List(Vec<Pattern>),
    Cons(Box<[Pattern; 2]>),
}

impl Pattern {
    pub fn children(&self) -> &[Pattern] {
        match &self.kind {
            PatternKind::Wildcard | PatternKind::Variable(_) | PatternKind::Literal(_) => &[],
            PatternKind::Strict(inner) => std::slice::from_ref(inner),
            PatternKind::Constructor(_, parts)
            | PatternKind::Tuple(parts)
            | PatternKind::List(parts) => parts,
            PatternKind::Cons(parts) => &parts[..],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Bind,
    Then,
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Cons,
    Append,
    Join,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Negate,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Associativity {
    Left,
    Right,
    None,
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        self.description().0
    }

    /// The symbol, how tightly it binds, and how it chains.
    fn description(self) -> (&'static str, u8, Associativity) {
        use Associativity::{Left, None, Right};
        match self {
            Operator::Bind => (">>=", 1, Left),
            Operator::Then => (">>", 1, Left),
            Operator::Or => ("||", 2, Right),
            Operator::And => ("&&", 3, Right),
            Operator::Equal => ("==", 4, None),
            Operator::NotEqual => ("!=", 4, None),
            Operator::Less => ("<", 4, None),
            Operator::LessOrEqual => ("<=", 4, None),
            Operator::Greater => (">", 4, None),
            Operator::GreaterOrEqual => (">=", 4, None),
            Operator::Cons => ("::", 5, Right),
            Operator::Append => ("++", 5, Right),
            Operator::Join => ("<>", 5, Right),
            Operator::Add => ("+", 6, Left),
            Operator::Subtract => ("-", 6, Left),
            Operator::Multiply => ("*", 7, Left),
            Operator::Divide => ("/", 7, Left),
            Operator::Remainder => ("%", 7, Left),
            Operator::Negate => ("-", 8, None),
        }
    }
}

/// The error for a name that is, for example, "defined" a second time.
pub fn repeated(name: Name, first: Span, participle: &str) -> Diagnostic {
    Diagnostic::error(format!("`{name}` is {participle} twice"), name.span)
        .label("the second time")
        .also(first, "the first time")
}
