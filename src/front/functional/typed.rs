//! The typed tree: what inference produces, and all that elaboration reads.
//!
//! Every expression and pattern has its type, and type abstraction and application are explicit.
//! The tree is meaningful only if no error was reported.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::builtins::{self, BuiltinType, FUNCTION, NUMBER, ORDERED, Primitive, Sketch};
use super::tree::{AliasId, Binder, BinderId, Literal, Symbol, VariantId};
use crate::front::source::{FileId, Span};
use crate::front::types::{Constructor, Scheme, Type, Types};

/// Every module of a program, together.
#[derive(Default)]
pub struct Program {
    pub types: Types,
    pub data: IndexMap<Constructor, Data, FxBuildHasher>,
    /// What each alias stands for.
    aliases: Vec<Scheme>,
    /// The top-level definitions.
    pub definitions: FxHashMap<BinderId, Definition>,
    /// The top-level definitions that are recursive, in groups of mutual recursion.
    pub recursive_groups: Vec<Vec<BinderId>>,
    /// The type of every variable and definition.
    pub schemes: FxHashMap<BinderId, Scheme>,
    /// The files that come with the compiler. A place in one of them is no help to a user.
    pub library: FxHashSet<FileId>,
}

/// The types that the variables of a [`Sketch`] stand for. Each is made when it is first met.
#[derive(Default)]
pub struct SketchVariables {
    a: Option<Type>,
    b: Option<Type>,
    operand: Option<Type>,
}

impl Program {
    /// A program with only the built-in types, which messages place in the module `home`.
    pub fn new(home: &str) -> Program {
        let mut program = Program::default();
        for builtin in &builtins::TYPES {
            let declared = program.types.declare(builtin.name, home, builtin.notation);
            assert_eq!(declared, builtin.constructor, "the table is in order");
            if !builtin.variants.is_empty() {
                program.declare_builtin_data(builtin);
            }
        }
        program
    }

    fn declare_builtin_data(&mut self, builtin: &BuiltinType) {
        let parameters: Vec<Type> = (0..builtin.arity)
            .map(|_| self.types.quantified("a"))
            .collect();
        let mut variables = SketchVariables {
            a: parameters.first().copied(),
            ..SketchVariables::default()
        };
        let data = Data {
            name: builtin.name.into(),
            is_library: true,
            parameters,
            variants: Vec::new(),
        };
        self.data.insert(builtin.constructor, data);
        for &(expected, name, sketches) in builtin.variants {
            let mut fields = Vec::new();
            for &sketch in sketches {
                let ty = self.sketched(sketch, &mut variables);
                fields.push(Field { ty, strict: false });
            }
            let declared = self.add_variant(builtin.constructor, name.into(), fields);
            assert_eq!(declared, expected, "the table is in order");
        }
    }

    /// A type of the table of built-ins, as a type of this program.
    pub fn sketched(&mut self, sketch: Sketch, variables: &mut SketchVariables) -> Type {
        let types = &mut self.types;
        match sketch {
            Sketch::A => *variables.a.get_or_insert_with(|| types.variable()),
            Sketch::B => *variables.b.get_or_insert_with(|| types.variable()),
            Sketch::Number => *variables
                .operand
                .get_or_insert_with(|| types.overloaded(NUMBER)),
            Sketch::Ordered => *variables
                .operand
                .get_or_insert_with(|| types.overloaded(ORDERED)),
            Sketch::Apply(constructor, sketches) => {
                let mut arguments = Vec::new();
                for &sketch in sketches {
                    arguments.push(self.sketched(sketch, variables));
                }
                self.types.apply(constructor, &arguments)
            }
        }
    }

    /// Gives a data type its next constructor.
    pub fn add_variant(
        &mut self,
        data: Constructor,
        name: Symbol,
        fields: Vec<Field>,
    ) -> VariantId {
        let parameters = self.data[&data].parameters.clone();
        let result = self.types.apply(data, &parameters);
        let field_types: Vec<Type> = fields.iter().map(|field| field.ty).collect();
        let body = self.function(&field_types, result);
        let variants = &mut self.data[&data].variants;
        let id = VariantId::new(data, variants.len() as u32);
        variants.push(Variant {
            name,
            fields,
            scheme: Scheme { parameters, body },
        });
        id
    }

    pub fn variant(&self, id: VariantId) -> &Variant {
        &self.data[&id.data].variants[id.index as usize]
    }

    /// An id for a new alias. It stands for [`Type::ERROR`] until it is defined.
    pub fn new_alias(&mut self) -> AliasId {
        self.aliases.push(Scheme::monomorphic(Type::ERROR));
        AliasId(self.aliases.len() as u32 - 1)
    }

    pub fn define_alias(&mut self, id: AliasId, meaning: Scheme) {
        self.aliases[id.0 as usize] = meaning;
    }

    pub fn alias(&self, id: AliasId) -> &Scheme {
        &self.aliases[id.0 as usize]
    }

    /// How many arguments a named type takes.
    pub fn arity(&self, constructor: Constructor) -> usize {
        match self.data.get(&constructor) {
            Some(data) => data.parameters.len(),
            None => builtins::TYPES[constructor.0 as usize].arity,
        }
    }

    pub fn is_library(&self, span: Span) -> bool {
        self.library.contains(&span.file)
    }

    /// The name of a top-level definition, if it is one of the library's.
    pub fn library_name(&self, id: BinderId) -> Option<&str> {
        let name = &self.definitions.get(&id)?.binder.name;
        self.is_library(name.span).then_some(&name.text)
    }

    /// The type of a function that takes `parameters` one at a time.
    pub fn function(&mut self, parameters: &[Type], result: Type) -> Type {
        let mut ty = result;
        for &parameter in parameters.iter().rev() {
            ty = self.types.apply(FUNCTION, &[parameter, ty]);
        }
        ty
    }

    /// The parameter and the result of a function type.
    pub fn arrow(&self, ty: Type) -> Option<(Type, Type)> {
        let parts = self.types.arguments_of(ty, FUNCTION)?;
        Some((parts[0], parts[1]))
    }
}

pub struct Data {
    pub name: Symbol,
    /// Whether it is built in or comes with the compiler.
    pub is_library: bool,
    pub parameters: Vec<Type>,
    pub variants: Vec<Variant>,
}

/// A data constructor.
pub struct Variant {
    pub name: Symbol,
    pub fields: Vec<Field>,
    /// Its type as a function.
    pub scheme: Scheme,
}

pub struct Field {
    pub ty: Type,
    pub strict: bool,
}

pub struct Definition {
    pub binder: Binder,
    pub type_parameters: Vec<Type>,
    pub ty: Type,
    pub has_signature: bool,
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
    /// A variable or a definition at type arguments. A use from within the batch that infers the
    /// definition has none, and means the definition's own parameters.
    Variable(BinderId, Vec<Type>),
    Constructor(VariantId),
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
}

impl Expr {
    /// Visits the expression and every one inside it, from left to right.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        match &self.kind {
            ExprKind::Error
            | ExprKind::Literal(_)
            | ExprKind::Variable(..)
            | ExprKind::Constructor(_)
            | ExprKind::Primitive(_) => {}
            ExprKind::Lambda(_, inner)
            | ExprKind::Generalise(_, inner)
            | ExprKind::Instantiate(inner, _) => inner.walk(visit),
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
                    arm.body.walk(visit);
                }
            }
            ExprKind::Let(groups, body) => {
                for definition in groups.iter().flat_map(|group| &group.definitions) {
                    definition.body.walk(visit);
                }
                body.walk(visit);
            }
            ExprKind::Sequence(statements, last) => {
                for statement in statements {
                    statement.action.walk(visit);
                }
                last.walk(visit);
            }
        }
    }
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
