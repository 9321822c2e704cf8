//! The syntax tree of a Haskell module, as the parser builds it.
//!
//! Names are text, and chains of operators are flat, because neither scope nor fixity is known
//! until the imports are read. Layout, literate text and the preprocessor have left no trace.
//! Whatever needs an extension is here only if that extension is on. Counting each operator,
//! argument and statement as a level, no tree is deeper than the shared limit on nesting.

use super::extensions::Extensions;
pub use crate::front::functional::tree::{Name, Symbol};
use crate::front::source::Span;
use crate::front::types::Kind;

/// A use of a name, such as `x`, `Map.insert` or `+`, without its brackets or backquotes.
///
/// The list constructor is an unqualified `:`. Unit, tuples and `[]` have forms of their own.
#[derive(Clone, Copy, Debug)]
pub struct Path {
    pub qualifier: Option<Symbol>,
    pub text: Symbol,
    pub span: Span,
}

impl Path {
    /// Whether it is spelt as a constructor is: with a capital or a colon first.
    pub fn is_constructor(&self) -> bool {
        self.text
            .starts_with(|first| first == ':' || super::characters::is_capital(first))
    }

    /// The name without its qualifier.
    pub fn name(&self) -> Name {
        Name {
            text: self.text,
            span: self.span,
        }
    }
}

impl From<Name> for Path {
    fn from(name: Name) -> Path {
        Path {
            qualifier: None,
            text: name.text,
            span: name.span,
        }
    }
}

impl std::fmt::Display for Path {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.qualifier {
            Some(qualifier) => write!(formatter, "{qualifier}.{}", self.text),
            None => formatter.write_str(&self.text),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Module {
    /// With its dots, as in `Data.Map`. `None` if the file has no `module` line.
    pub name: Option<Name>,
    pub exports: Option<Vec<Export>>,
    pub imports: Vec<Import>,
    pub declarations: Vec<Declaration>,
    /// Those of the command line, as the file's pragmas have changed them.
    pub extensions: Extensions,
}

#[derive(Clone, Debug)]
pub enum Export {
    Item(Item),
    Module(Name),
}

/// An entry of an import or export list. In an import list, no path is qualified.
#[derive(Clone, Debug)]
pub enum Item {
    Value(Path),
    /// A type or a class. In a `hiding` list it also stands for a constructor of that name.
    Type(Path, Members),
}

/// The constructors, fields or methods that come with a type or a class.
#[derive(Clone, Debug)]
pub enum Members {
    /// `T`
    None,
    /// `T (..)`
    All,
    /// `T (A, b)`
    Listed(Vec<Name>),
}

#[derive(Clone, Debug)]
pub struct Import {
    pub span: Span,
    pub module: Name,
    pub is_qualified: bool,
    pub alias: Option<Name>,
    pub selection: Selection,
}

#[derive(Clone, Debug)]
pub enum Selection {
    All,
    Only(Vec<Item>),
    Hiding(Vec<Item>),
}

/// A declaration at the top level.
#[derive(Clone, Debug)]
pub enum Declaration {
    Data(Data),
    Alias(Alias),
    Class(Class),
    Instance(Instance),
    /// `deriving instance Eq a => Eq (T a)`
    Deriving(Option<Strategy>, InstanceHead),
    /// `default (Int, Double)`
    Default(Span, Vec<Type>),
    Binding(Binding),
}

/// What may stand in a `let` or a `where` as well as at the top level.
#[derive(Clone, Debug)]
pub enum Binding {
    Signature(Signature),
    Fixity(Fixity),
    Function(Function),
    /// The pattern is never a bare variable. `!x = ..` is one of these.
    Pattern(Pattern, Body),
    Inlining(Name, Inlining),
}

/// `f, g :: type`
#[derive(Clone, Debug)]
pub struct Signature {
    pub names: Vec<Name>,
    pub ty: Type,
}

#[derive(Clone, Debug)]
pub struct Fixity {
    pub associativity: Associativity,
    /// From 0 to 9.
    pub precedence: u8,
    pub operators: Vec<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

/// A pragma about inlining.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inlining {
    Inline,
    NoInline,
}

/// The adjacent clauses of one name. There is at least one, and all have the same number of
/// parameters. A plain variable, `x = ..`, has one clause with none.
#[derive(Clone, Debug)]
pub struct Function {
    pub name: Name,
    pub clauses: Vec<Clause>,
}

/// The operands of an infix clause, `x <+> y = ..`, are its first two parameters.
#[derive(Clone, Debug)]
pub struct Clause {
    pub span: Span,
    pub parameters: Vec<Pattern>,
    pub body: Body,
}

/// What follows the patterns of a clause, of a pattern binding or of an arm of a `case`.
#[derive(Clone, Debug)]
pub struct Body {
    /// At least one. Without guards it is exactly one, whose `guards` are empty.
    pub alternatives: Vec<Alternative>,
    /// Its `where`.
    pub bindings: Vec<Binding>,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub guards: Vec<Statement>,
    pub value: Expr,
}

/// A line of a `do` block, a qualifier of a comprehension, or a guard.
#[derive(Clone, Debug)]
pub enum Statement {
    Expr(Expr),
    Bind(Pattern, Expr),
    Let(Vec<Binding>),
}

/// A `data` or `newtype` declaration.
#[derive(Clone, Debug)]
pub struct Data {
    /// If so, it has one constructor, with one field that is not strict and no existential part.
    pub is_newtype: bool,
    pub context: Vec<Type>,
    pub name: Name,
    pub parameters: Vec<TypeBinder>,
    pub variants: Vec<Variant>,
    pub deriving: Vec<Derived>,
}

/// A data constructor's declaration.
#[derive(Clone, Debug)]
pub struct Variant {
    pub name: Name,
    pub existentials: Vec<TypeBinder>,
    pub context: Vec<Type>,
    pub notation: Notation,
    /// `a, b :: Int` is two fields.
    pub fields: Vec<Field>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Prefix,
    Infix,
    Record,
}

#[derive(Clone, Debug)]
pub struct Field {
    /// Present exactly in a record.
    pub name: Option<Name>,
    /// By its `!`, or by `StrictData`.
    pub is_strict: bool,
    pub ty: Type,
}

/// One class of a `deriving` clause, such as `Eq` or `MonadState s`.
#[derive(Clone, Debug)]
pub struct Derived {
    pub span: Span,
    pub strategy: Option<Strategy>,
    pub class: Path,
    pub arguments: Vec<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    Stock,
    Newtype,
}

#[derive(Clone, Debug)]
pub struct Alias {
    pub name: Name,
    pub parameters: Vec<TypeBinder>,
    pub body: Type,
}

#[derive(Clone, Debug)]
pub struct Class {
    pub superclasses: Vec<Type>,
    pub name: Name,
    pub parameters: Vec<TypeBinder>,
    /// `a b -> c`
    pub dependencies: Vec<(Vec<Name>, Vec<Name>)>,
    /// Signatures, fixities, pragmas and default methods. None is a [`Binding::Pattern`].
    pub body: Vec<Binding>,
    /// `default f :: type`
    pub default_signatures: Vec<Signature>,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub head: InstanceHead,
    /// Methods, signatures and pragmas. None is a [`Binding::Pattern`] or a [`Binding::Fixity`].
    pub body: Vec<Binding>,
}

#[derive(Clone, Debug)]
pub struct InstanceHead {
    /// From the context to the last argument.
    pub span: Span,
    pub is_overlapping: bool,
    pub is_overlappable: bool,
    /// Those of its `forall`, if it has one.
    pub variables: Option<Vec<TypeBinder>>,
    pub context: Vec<Type>,
    pub class: Path,
    pub arguments: Vec<Type>,
}

/// `a` or `(a :: kind)`
#[derive(Clone, Copy, Debug)]
pub struct TypeBinder {
    pub name: Name,
    pub kind: Option<Kind>,
}

/// A type or a constraint.
#[derive(Clone, Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Variable(Name),
    Named(Path),
    /// `[]`
    ListConstructor,
    /// `(->)`
    FunctionConstructor,
    /// `(,)` is 2.
    TupleConstructor(usize),
    /// The head is never an `Apply` itself, and there is at least one argument.
    Apply(Box<Type>, Vec<Type>),
    /// `a :+: b`. Each operator is a `Named` or, in backquotes, a `Variable`.
    Operators(Box<Type>, Vec<(Type, Type)>),
    Function(Box<[Type; 2]>),
    List(Box<Type>),
    /// Of no parts, or of two or more.
    Tuple(Vec<Type>),
    Forall(Vec<TypeBinder>, Box<Type>),
    /// `(C a, D b) => t`. The context may be empty.
    Qualified(Vec<Type>, Box<Type>),
    Kinded(Box<Type>, Kind),
    /// `_`, only within a type application.
    Wildcard,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

/// Brackets leave no node: an [`ExprKind::Operators`] that is an operand was in brackets.
#[derive(Clone, Debug)]
pub enum ExprKind {
    Variable(Path),
    Constructor(Path),
    Literal(Literal),
    /// At least one argument.
    Apply(Box<Expr>, Vec<Expr>),
    /// `f @a @b`
    TypeApply(Box<Expr>, Vec<Type>),
    /// It has an operator or a minus sign.
    Operators(Box<Chain>),
    /// `(a + b *)`
    LeftSection(Box<Chain>, Path),
    /// `(* a + b)`
    RightSection(Path, Box<Chain>),
    Lambda(Vec<Pattern>, Box<Expr>),
    LambdaCase(Vec<Arm>),
    Let(Vec<Binding>, Box<Expr>),
    If(Box<[Expr; 3]>),
    MultiWayIf(Vec<Alternative>),
    Case(Box<Expr>, Vec<Arm>),
    /// The statements, and the expression that ends the block.
    Do(Vec<Statement>, Box<Expr>),
    /// Of no parts, or of two or more.
    Tuple(Vec<Expr>),
    /// A tuple with at least one part left out: `(, x)`, and also the constructor `(,)`.
    TupleSection(Vec<Option<Expr>>),
    /// Also `[]`.
    List(Vec<Expr>),
    Range(Box<Range>),
    Comprehension(Box<Expr>, Vec<Statement>),
    /// `C { a = 1 }`
    Construct(Path, Fields<Expr>),
    /// `r { a = 1 }`, with at least one field and no `..`.
    Update(Box<Expr>, Fields<Expr>),
    Annotated(Box<Expr>, Box<Type>),
}

/// Operands with operators between them, before fixity has grouped them.
#[derive(Clone, Debug)]
pub struct Chain {
    pub first: Operand,
    pub rest: Vec<(Path, Operand)>,
}

#[derive(Clone, Debug)]
pub struct Operand {
    /// The minus sign before it. How much of the chain that negates depends on fixity.
    pub minus: Option<Span>,
    pub value: Expr,
}

/// `[from, then .. to]`
#[derive(Clone, Debug)]
pub struct Range {
    pub from: Expr,
    pub then: Option<Expr>,
    pub to: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub body: Body,
}

/// What stands in the braces of a record. A pun, `C { a }`, is written out as `C { a = a }`.
#[derive(Clone, Debug)]
pub struct Fields<Value> {
    pub named: Vec<(Path, Value)>,
    /// The `..` that stands for the other fields.
    pub wildcard: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Wildcard,
    Variable(Name),
    Literal(Literal),
    /// `-1`. The literal is a number, and is the one after the sign.
    Negative(Literal),
    Constructor(Path, Vec<Pattern>),
    /// `x : y : rest`, before fixity has grouped it. The operators are constructors.
    Operators(Box<Pattern>, Vec<(Path, Pattern)>),
    Record(Path, Fields<Pattern>),
    /// Of no parts, or of two or more. `(,) a b` is one too.
    Tuple(Vec<Pattern>),
    List(Vec<Pattern>),
    As(Name, Box<Pattern>),
    /// `~p`
    Lazy(Box<Pattern>),
    /// `!p`
    Strict(Box<Pattern>),
    View(Box<Expr>, Box<Pattern>),
    Annotated(Box<Pattern>, Box<Type>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Literal {
    /// Decimal digits without leading zeros, whatever base it was written in.
    Integer(Symbol),
    /// The decimal digits of `mantissa`, times ten to the power `exponent`.
    Fraction { mantissa: Symbol, exponent: i32 },
    /// A code point, which may be a surrogate.
    Char(u32),
    /// A string that holds a surrogate is not one of these, but a list of characters.
    String(Symbol),
    /// `"abc"#`, which is the built-in `Text` rather than a list.
    UnboxedString(Symbol),
    /// `1#` or `-1#`, wrapped to 64 bits.
    UnboxedInt(i64),
    /// `1##`
    UnboxedWord(u64),
    /// `1.5#` or `-1.5##`, as the bits of a `Double`.
    UnboxedFraction(u64),
}
