//! The resolved tree: what a language hands to the core.
//!
//! Every use of a name is an id, so no rule of scope is left to apply. Names and spans remain only
//! for messages. What a resolver could not make sense of is an `Error`, which it has reported, and
//! which inference passes over in silence. No tree is much deeper than the parsers' limit.
//!
//! No two variables or definitions share a [`BinderId`], so a copy of an expression must not bind
//! any. Types may be copied freely: the copies of a type variable's binder have one kind.

use std::fmt;

use super::builtins::Primitive;
use crate::front::source::Span;
use crate::front::types::{Constructor, Kind};

pub use super::ids::{AliasId, BinderId, TypeId, VariantId};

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

/// One module, or several that may use one another freely.
#[derive(Clone, Default)]
pub struct Module {
    pub types: TypeDeclarations,
    pub instances: Vec<Instance>,
    /// The classes of the instances that have been left out for an error.
    pub incomplete_classes: Vec<Constructor>,
    pub definitions: Vec<Definition>,
    /// The types to try, in order, for a numeric type that nothing settles.
    pub defaults: Vec<TypeExpr>,
    /// Whether an instance's context must be smaller than its head, so that every search ends.
    pub instances_must_shrink: bool,
}

/// The name of a match that has guards but no patterns.
pub const MULTI_WAY_IF: &str = "multi-way if";

/// The types and classes that one module declares. They may mention one another in any order.
#[derive(Clone, Default)]
pub struct TypeDeclarations {
    pub data: Vec<Data>,
    pub aliases: Vec<Alias>,
    pub classes: Vec<Class>,
    /// The kinds written on binders of type variables, anywhere in the module. Those of binders in
    /// signatures and instances may be added after the types have been declared.
    pub kinds: Vec<(BinderId, Kind)>,
}

#[derive(Clone)]
pub struct Data {
    pub constructor: Constructor,
    pub name: Name,
    pub parameters: Vec<Binder>,
    /// Constraints that are required where a constructor is used, although it holds no dictionary.
    pub context: Vec<TypeExpr>,
    pub variants: Vec<Variant>,
    /// Whether it only renames the type of its one field.
    pub is_newtype: bool,
}

impl Data {
    /// The part of the context that a constructor requires: what shares a variable with its fields.
    pub fn requirements(&self, variant: &Variant) -> Vec<TypeExpr> {
        let is_shared = |constraint: &TypeExpr, variable: BinderId| {
            let mut fields = variant.fields.iter();
            constraint.mentions(variable) && fields.any(|field| field.ty.mentions(variable))
        };
        let mut required = self.context.clone();
        required.retain(|it| self.parameters.iter().any(|own| is_shared(it, own.id)));
        required
    }
}

#[derive(Clone)]
pub struct Variant {
    pub name: Name,
    /// The type variables that it hides.
    pub existentials: Vec<Binder>,
    /// The constraints whose dictionaries it holds.
    pub context: Vec<TypeExpr>,
    pub fields: Vec<Field>,
}

#[derive(Clone)]
pub struct Field {
    pub strict: bool,
    pub ty: TypeExpr,
}

#[derive(Clone)]
pub struct Alias {
    pub id: AliasId,
    pub name: Name,
    pub parameters: Vec<Binder>,
    pub body: TypeExpr,
}

/// A class is a type constructor whose applications are constraints, so a constraint is written as
/// a [`TypeExpr`].
#[derive(Clone)]
pub struct Class {
    pub constructor: Constructor,
    pub name: Name,
    pub parameters: Vec<Binder>,
    pub superclasses: Vec<TypeExpr>,
    /// Each says that the parameters at the first positions determine those at the second.
    pub dependencies: Vec<(Vec<usize>, Vec<usize>)>,
    pub methods: Vec<Method>,
    pub role: Role,
}

/// What a class means for defaulting. A type gets a default only if it is wanted in a numeric
/// class, and in none but numeric and standard ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Numeric,
    Standard,
    Other,
}

#[derive(Clone)]
pub struct Method {
    /// A use of the method is an [`ExprKind::Variable`] of this.
    pub binder: Binder,
    /// Without the class's own variables and constraint.
    pub signature: Signature,
    /// It has a binder of its own, and a signature only if that is narrower than the method's. Its
    /// body may mention the class's parameters. It may be added after the types have been declared.
    pub default: Option<Definition>,
}

#[derive(Clone)]
pub struct Instance {
    /// The head, or the class's name in a deriving clause.
    pub span: Span,
    pub class: Constructor,
    pub head: InstanceHead,
    pub body: InstanceBody,
    /// Whether it wins over any instance that is more general.
    pub overlapping: bool,
    /// Whether it gives way to any instance that is more specific.
    pub overlappable: bool,
}

#[derive(Clone)]
pub enum InstanceHead {
    /// Types in the methods may mention `variables`.
    Written {
        variables: Vec<Binder>,
        context: Vec<TypeExpr>,
        arguments: Vec<TypeExpr>,
    },
    /// A deriving clause. Inference drops as many of the data type's parameters as the class's kind
    /// asks, and finds the context. `arguments` are those before the last, as in
    /// `deriving (MonadState s)`, and mention the data type's own parameters and `variables`.
    Derived {
        data: Constructor,
        variables: Vec<Binder>,
        arguments: Vec<TypeExpr>,
    },
    /// `C (T a b)` from `C a` and `C b`, for each parameter of kind `Type`, whatever the fields
    /// are. Types in the methods call the data type's parameters `variables`.
    ByParameters {
        data: Constructor,
        variables: Vec<Binder>,
    },
}

#[derive(Clone)]
pub enum InstanceBody {
    /// Each definition has a binder of its own, and stands beside the class's method. It has a
    /// signature only if the instance gives one.
    Methods(Vec<(BinderId, Definition)>),
    /// The methods of the type that a newtype wraps.
    Newtype,
}

#[derive(Clone)]
pub struct TypeExpr {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone)]
pub enum TypeKind {
    /// Its parts may hold further errors.
    Error(Vec<TypeExpr>),
    Variable(BinderId),
    /// With higher kinds it may have fewer or more arguments than it takes. An alias needs at least
    /// its own number.
    Named(Name, TypeId, Vec<TypeExpr>),
    /// `m a`
    Apply(Box<TypeExpr>, Vec<TypeExpr>),
    /// Where a constraint is expected, this is all of its parts.
    Tuple(Vec<TypeExpr>),
    Function(Box<[TypeExpr; 2]>),
    Forall(Vec<Binder>, Box<TypeExpr>),
    /// `(C a, D b) => t`
    Qualified(Vec<TypeExpr>, Box<TypeExpr>),
    /// `(t :: k)`
    Kinded(Box<TypeExpr>, Kind),
    /// `_`, a type left to inference, in a type argument or a pattern's annotation.
    Wildcard,
}

impl TypeExpr {
    fn mentions(&self, variable: BinderId) -> bool {
        matches!(self.kind, TypeKind::Variable(id) if id == variable)
            || self.children().any(|child| child.mentions(variable))
    }

    /// Its immediate parts, from left to right.
    pub fn children(&self) -> impl Iterator<Item = &TypeExpr> {
        use std::slice::from_ref;
        let (first, second): (&[TypeExpr], &[TypeExpr]) = match &self.kind {
            TypeKind::Variable(_) | TypeKind::Wildcard => (&[], &[]),
            TypeKind::Error(parts) | TypeKind::Named(_, _, parts) | TypeKind::Tuple(parts) => {
                (parts, &[])
            }
            TypeKind::Function(parts) => (&parts[..], &[]),
            TypeKind::Forall(_, body) | TypeKind::Kinded(body, _) => (from_ref(body), &[]),
            TypeKind::Apply(head, arguments) => (from_ref(head), arguments),
            TypeKind::Qualified(context, body) => (context, from_ref(body)),
        };
        first.iter().chain(second)
    }
}

/// The type of a definition or of an annotated expression. Types inside the definition or the
/// expression may mention the implicit variables, and those of the outermost `forall`.
#[derive(Clone)]
pub struct Signature {
    /// The variables that it is polymorphic in without a `forall`.
    pub implicit: Vec<Binder>,
    pub ty: TypeExpr,
}

/// One of the definitions of a module or a `let`, which may use one another in any order.
#[derive(Clone)]
pub struct Definition {
    pub binder: Binder,
    pub signature: Option<Signature>,
    /// Other names that types in the body have for the signature's parameters: first the implicit
    /// ones, then those of each `forall` at the top or hoisted there. The list may stop short.
    pub scoped: Vec<BinderId>,
    pub parameters: Vec<Pattern>,
    pub body: Expr,
    /// Whether it only gives a name to the primitive that is its body. Each use of it is then a use
    /// of the primitive, and that is where a failure is said to be.
    pub is_primitive: bool,
    pub generalisation: Generalisation,
    pub inlining: Inlining,
}

/// How polymorphic a definition without a signature may be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Generalisation {
    #[default]
    Free,
    /// The monomorphism restriction: only in type variables that no constraint mentions.
    Restricted,
    /// Not at all. This is for helpers that desugaring makes.
    Never,
}

/// What the program asks of the optimiser.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Inlining {
    #[default]
    Usual,
    Hinted,
    Never,
}

#[derive(Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone)]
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
    /// Matches several values, clause by clause, evaluating only what the patterns need. A
    /// scrutinee that is a plain variable keeps its polymorphic type. A function of several clauses
    /// is a definition whose parameters are variables and whose body is a match on them.
    Match {
        scrutinees: Vec<Expr>,
        clauses: Vec<Clause>,
        /// What has failed if no clause matches, such as `function f`.
        failure: Symbol,
    },
    /// Stands only as a clause's body, perhaps under `Let`s. If no alternative holds, the next
    /// clause is tried.
    Guarded(Vec<Alternative>),
    /// An overloaded literal, which means `general`. If its type turns out to be that of `literal`,
    /// which is present where it is exact or correctly rounded, that is used instead.
    Number {
        literal: Option<Literal>,
        general: Box<Expr>,
    },
    /// `f @Int @_`
    TypeApply(Box<Expr>, Vec<TypeExpr>),
}

#[derive(Clone)]
pub struct Clause {
    pub patterns: Vec<Pattern>,
    pub body: Expr,
}

/// A body, and what must hold for it to be chosen. Each guard sees what the earlier ones bind.
#[derive(Clone)]
pub struct Alternative {
    pub guards: Vec<Guard>,
    pub body: Expr,
}

#[derive(Clone)]
pub enum Guard {
    Test(Expr),
    Match(Pattern, Expr),
    Let(Vec<Definition>),
}

/// What messages need to know of an operator.
#[derive(Clone, Copy)]
pub struct Operator {
    pub symbol: Symbol,
    /// Whether a wrong operand most likely means the wrong operator. Then a chain of them is one
    /// mistake, and gets one message.
    pub is_confusable: bool,
}

#[derive(Clone)]
pub struct Arm {
    pub pattern: Pattern,
    pub body: Expr,
}

/// An action, and the pattern that its result must match.
#[derive(Clone)]
pub struct Statement {
    pub pattern: Option<Pattern>,
    pub action: Expr,
}

#[derive(Clone)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone)]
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
    /// `name@pattern`
    As(Binder, Box<Pattern>),
    /// Matches the pattern against what the function gives for the value.
    View(Box<Expr>, Box<Pattern>),
    /// An overloaded literal, which matches where the function `test` gives true. If its type turns
    /// out to be that of `literal`, the match is on that instead.
    Number {
        literal: Option<Literal>,
        test: Box<Expr>,
    },
    /// `(pattern :: type)`, with the type variables that this binds.
    Annotated(Box<Pattern>, Vec<Binder>, TypeExpr),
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
