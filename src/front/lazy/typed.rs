//! The typed tree: what inference produces, and all that elaboration and the Haskell writer read.
//!
//! Every expression and pattern has its type, every name is resolved, and type abstraction and application are
//! explicit. The tree is meaningful only if no error was reported.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub use super::syntax::{Binder, BinderId, Literal, Name, Operator, Symbol};
use crate::front::source::{FileId, Span};
use crate::front::types::{Constructor, Notation, Scheme, Type, Types};

pub const FUNCTION: Constructor = Constructor(0);
pub const TUPLE: Constructor = Constructor(1);
pub const INT: Constructor = Constructor(2);
pub const FLOAT: Constructor = Constructor(3);
pub const CHAR: Constructor = Constructor(4);
pub const STRING: Constructor = Constructor(5);
pub const ARRAY: Constructor = Constructor(6);
pub const IO: Constructor = Constructor(7);
/// The first data type that the prelude declares.
pub const BOOL: Constructor = Constructor(8);
/// The second data type that the prelude declares.
pub const LIST: Constructor = Constructor(9);

pub const NIL: VariantId = VariantId {
    data: LIST,
    index: 0,
};
pub const CONS: VariantId = VariantId {
    data: LIST,
    index: 1,
};

/// The types that have a name but no declaration, with their arities, in the order of their numbers.
pub const PRIMITIVE_TYPES: [(Constructor, &str, usize); 6] = [
    (INT, "Int", 0),
    (FLOAT, "Float", 0),
    (CHAR, "Char", 0),
    (STRING, "String", 0),
    (ARRAY, "Array", 1),
    (IO, "IO", 1),
];

pub const PRELUDE: &str = "prelude";

/// Every module of a program, together.
pub struct Program {
    pub types: Types,
    pub data: IndexMap<Constructor, Data, FxBuildHasher>,
    /// The top-level definitions.
    pub definitions: FxHashMap<BinderId, Definition>,
    /// The prelude's definitions by name.
    pub prelude: FxHashMap<Symbol, BinderId>,
    /// The type of every variable and definition.
    pub schemes: FxHashMap<BinderId, Scheme>,
}

impl Program {
    pub fn new() -> Program {
        let mut types = Types::default();
        types.declare("->", PRELUDE, Notation::Arrow);
        types.declare(",", PRELUDE, Notation::Tuple);
        for (_, name, _) in PRIMITIVE_TYPES {
            types.declare(name, PRELUDE, Notation::Juxtaposed);
        }
        let (data, definitions, prelude, schemes) = Default::default();
        Program {
            types,
            data,
            definitions,
            prelude,
            schemes,
        }
    }

    pub fn variant(&self, id: VariantId) -> &Variant {
        &self.data[&id.data].variants[id.index as usize]
    }

    /// The name of a definition, if it is one of the prelude's.
    pub fn prelude_name(&self, id: BinderId) -> Option<&str> {
        let name = &self.definitions.get(&id)?.binder.name.text;
        (self.prelude.get(name) == Some(&id)).then_some(name)
    }

    pub fn prelude_file(&self) -> FileId {
        self.data[&BOOL].name.span.file
    }

    /// The parameter and the result of a function type.
    pub fn arrow(&self, ty: Type) -> Option<(Type, Type)> {
        self.types
            .arguments_of(ty, FUNCTION)
            .map(|parts| (parts[0], parts[1]))
    }
}

pub struct Data {
    pub name: Name,
    pub parameters: Vec<Type>,
    pub variants: Vec<Variant>,
}

/// A data constructor.
pub struct Variant {
    pub name: Name,
    pub fields: Vec<Field>,
    /// Its type as a function.
    pub scheme: Scheme,
}

pub struct Field {
    pub ty: Type,
    pub strict: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VariantId {
    pub data: Constructor,
    pub index: u32,
}

pub struct Definition {
    pub binder: Binder,
    pub type_parameters: Vec<Type>,
    pub ty: Type,
    pub has_signature: bool,
    /// If it is polymorphic, recursive and without parameters: such definitions of its batch, itself among them.
    pub knot: Vec<BinderId>,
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
    /// The body of a primitive, or a reported error.
    Absent,
    Literal(Literal),
    /// A variable or a definition at type arguments. A use from within the batch that infers the definition has none,
    /// and means the definition's own parameters.
    Variable(BinderId, Vec<Type>),
    Constructor(VariantId),
    /// Any operator but `::` and `++`, which are a constructor and a prelude function.
    Operator(Operator),
    Apply(Box<Expr>, Vec<Expr>),
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    Case(Box<Expr>, Vec<Arm>),
    Let(Vec<Group>, Box<Expr>),
    Lambda(Vec<Pattern>, Box<Expr>),
    Do(Vec<Statement>, Box<Expr>),
    /// A first-class polymorphic value.
    Generalise(Vec<Type>, Box<Expr>),
    /// A use of a first-class polymorphic value.
    Instantiate(Box<Expr>, Vec<Type>),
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
}

/// What a pattern requires of the outermost part of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Variant(VariantId),
    Tuple,
    Literal(Literal),
}
