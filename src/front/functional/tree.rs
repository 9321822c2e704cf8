//! The resolved tree: what a language hands to the core.
//!
//! Every use of a name is an id, so no rule of scope is left to apply. Names and spans remain only
//! for messages. What a resolver could not make sense of is an `Error`, which it has reported, and
//! which inference passes over in silence. No tree is much deeper than the parsers' limit.

use std::fmt;

use super::builtins::Primitive;
use crate::front::source::Span;
use crate::front::types::Constructor;

pub type Symbol = internment::Intern<str>;

#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub text: Symbol,
    pub span: Span,
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// Tells apart the variables, type variables and definitions of a whole program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BinderId(pub u32);

/// The place that introduces a variable, a type variable or a definition.
#[derive(Clone, Copy, Debug)]
pub struct Binder {
    pub name: Name,
    pub id: BinderId,
}

/// The supply of binders for one program.
#[derive(Default)]
pub struct Binders {
    count: u32,
}

impl Binders {
    pub fn fresh(&mut self, name: Name) -> Binder {
        let id = BinderId(self.count);
        self.count += 1;
        Binder { name, id }
    }
}

/// A data constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VariantId {
    pub data: Constructor,
    pub index: u32,
}

impl VariantId {
    pub const fn new(data: Constructor, index: u32) -> VariantId {
        VariantId { data, index }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AliasId(pub u32);

/// What the name of a type stands for.
#[derive(Clone, Copy, Debug)]
pub enum TypeId {
    Constructor(Constructor),
    Alias(AliasId),
}

/// The types that one module declares. They may mention one another in any order.
pub struct TypeDeclarations {
    pub data: Vec<Data>,
    pub aliases: Vec<Alias>,
}

pub struct Data {
    pub constructor: Constructor,
    pub name: Name,
    pub parameters: Vec<Binder>,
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
    pub id: AliasId,
    pub name: Name,
    pub parameters: Vec<Binder>,
    pub body: TypeExpr,
}

pub struct TypeExpr {
    pub kind: TypeKind,
    pub span: Span,
}

pub enum TypeKind {
    /// Its parts may hold further errors.
    Error(Vec<TypeExpr>),
    Variable(BinderId),
    Named(Name, TypeId, Vec<TypeExpr>),
    Tuple(Vec<TypeExpr>),
    Function(Box<[TypeExpr; 2]>),
    Forall(Vec<Binder>, Box<TypeExpr>),
}

impl TypeExpr {
    pub fn children(&self) -> &[TypeExpr] {
        match &self.kind {
            TypeKind::Variable(_) => &[],
            TypeKind::Error(parts) | TypeKind::Named(_, _, parts) | TypeKind::Tuple(parts) => parts,
            TypeKind::Function(parts) => &parts[..],
            TypeKind::Forall(_, body) => std::slice::from_ref(body),
        }
    }
}

/// The type of a definition or of an annotated expression.
pub struct Signature {
    /// The variables that it is polymorphic in without a `forall`.
    pub implicit: Vec<Binder>,
    pub ty: TypeExpr,
}

/// One of the definitions of a module or a `let`, which may use one another in any order.
pub struct Definition {
    pub binder: Binder,
    pub signature: Option<Signature>,
    /// What types in the body call the signature's parameters: first the implicit ones, then those
    /// of each `forall` at the top or right of an arrow. The list may stop short.
    pub scoped: Vec<BinderId>,
    pub parameters: Vec<Pattern>,
    pub body: Expr,
    /// Whether it only gives a name to the primitive that is its body. Each use of it is then a use
    /// of the primitive, and that is where a failure is said to be.
    pub is_primitive: bool,
}

pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

pub enum ExprKind {
    Error,
    Literal(Literal),
    Variable(BinderId),
    Constructor(VariantId),
    Primitive(Primitive),
    Apply {
        function: Box<Expr>,
        arguments: Vec<Expr>,
        /// Present if the function was written as an operator.
        operator: Option<Operator>,
    },
    Tuple(Vec<Expr>),
    /// The list of these elements. As nested constructors it would be as deep as it is long, and a
    /// message could not point to the earlier element that settled their type.
    List(Vec<Expr>),
    Annotated(Box<Expr>, Box<Signature>),
    /// It evaluates its scrutinee, whatever the patterns are.
    Case(Box<Expr>, Vec<Arm>),
    Let(Vec<Definition>, Box<Expr>),
    Lambda(Vec<Pattern>, Box<Expr>),
    /// The action that runs the statements and then the last action. It is flat for the same
    /// reasons as a list.
    Sequence(Vec<Statement>, Box<Expr>),
}

/// What messages need to know of an operator.
#[derive(Clone, Copy)]
pub struct Operator {
    pub symbol: Symbol,
    /// Whether a wrong operand most likely means the wrong operator. Then a chain of them is one
    /// mistake, and gets one message.
    pub is_confusable: bool,
}

pub struct Arm {
    pub pattern: Pattern,
    pub body: Expr,
}

/// An action, and the pattern that its result must match.
pub struct Statement {
    pub pattern: Option<Pattern>,
    pub action: Expr,
}

pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

pub enum PatternKind {
    /// Its parts still bind their variables.
    Error(Vec<Pattern>),
    Wildcard,
    Variable(Binder),
    Strict(Box<Pattern>),
    Literal(Literal),
    Constructor(VariantId, Vec<Pattern>),
    Tuple(Vec<Pattern>),
    List(Vec<Pattern>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Int(i64),
    /// The bits of a double.
    Float(u64),
    Char(char),
    String(Symbol),
}

impl fmt::Display for Literal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Literal::Int(value) => write!(formatter, "{value}"),
            Literal::Float(bits) => write!(formatter, "{:?}", f64::from_bits(*bits)),
            Literal::Char(value) => write!(formatter, "{value:?}"),
            Literal::String(value) => write!(formatter, "{:?}", &**value),
        }
    }
}
