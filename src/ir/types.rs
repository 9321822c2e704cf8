//! Types, hash-consed: equal types are the same pointer, and a type that is huge as a tree is small
//! as a graph.
//!
//! A variable bound *inside* a type is a de Bruijn index, so types that differ only in such names
//! are equal too. Every type is in *normal form*: no operator is applied to an argument, and none
//! only hands its parameter on. So types that reduce to the same are the same pointer as well.

mod substitution;
#[cfg(test)]
mod tests;

use super::Kind;
use super::names::{Symbol, fresh_id, identified_by_id};
use internment::Intern;
use rustc_hash::FxHashSet;
use std::sync::LazyLock;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Type(Intern<Node>);

#[derive(PartialEq, Eq, Hash)]
struct Node {
    kind: TypeKind,
    has_variables: bool,
    /// How many enclosing binders the type refers to.
    loose: u32,
    /// As a tree, saturating.
    size: u32,
    depth: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    Int,
    Float,
    Char,
    /// A whole number of any size.
    Integer,
    /// Immutable bytes.
    String,
    /// Evaluated components. With none, it is the unit type.
    Tuple(Vec<Type>),
    Data(DataId, Vec<Type>),
    Array(Type, Elements),
    /// A value that may be unevaluated. Never a type argument, and never directly inside another
    /// `Lazy`.
    Lazy(Type),
    /// A closure. Only functions are polymorphic: a polymorphic value is a function without value
    /// parameters.
    Function(Signature),
    /// Bound by an enclosing lambda or data declaration. It ranges over evaluated types, or over
    /// operators that give them.
    Variable(TypeVar),
    /// Bound by an enclosing [`Signature`] or operator: 0 is the last binder of the innermost one.
    Bound(u32),
    /// A type-level function: the kind of its parameter, and its body. It has no values, and stands
    /// only as a type argument. Its body is never `Lazy`.
    Operator(Kind, Type),
    /// A `Variable` or `Bound`, applied to at least one argument and perhaps not to all.
    Apply(Type, Vec<Type>),
    /// A pointer to a value. Made by strategies.
    Boxed(Type),
    /// An integer, character or enumeration as an immediate, or in a box if it needs all 64 bits.
    /// Made by strategies.
    Tagged(Type),
    /// The layout of a type, as a run-time value. Made by strategies.
    Descriptor(Type),
}

/// What the declaration of an array type says of its elements. The two sorts are different types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Elements {
    /// Their type is an argument, so generic code may handle the array.
    Generic,
    /// The declaration names their type, which has no variables. Only code that knows that type
    /// can touch them, so a strategy need not hold them as it does values of a type variable.
    Plain,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub quantifiers: Vec<Kind>,
    pub params: Vec<Type>,
    pub result: Type,
    pub effect: Effect,
}

/// Whether a call can be seen to do anything but return, fail or loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    Pure,
    Effectful,
}

#[derive(Clone, Copy, Debug)]
pub struct TypeVar {
    id: u32,
    pub name: Symbol,
    pub kind: Kind,
}
identified_by_id!(TypeVar);

impl TypeVar {
    pub fn new(name: &str) -> Self {
        Self::of_kind(name, Kind::Type)
    }

    pub fn of_kind(name: &str, kind: Kind) -> Self {
        Self {
            id: fresh_id(),
            name: Symbol::from_ref(name),
            kind,
        }
    }

    /// A new variable of each kind.
    pub fn of_kinds(kinds: &[Kind]) -> Vec<Self> {
        kinds.iter().map(|kind| Self::of_kind("t", *kind)).collect()
    }

    /// A new variable of the same name.
    pub fn fresh(self, kind: Kind) -> Self {
        Self {
            id: fresh_id(),
            name: self.name,
            kind,
        }
    }

    pub fn ty(self) -> Type {
        Type::new(TypeKind::Variable(self))
    }
}

/// An index into [`Program::datas`](super::Program::datas).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DataId(pub u32);

impl DataId {
    /// `False` and `True`, which comparisons return. Every program has it.
    pub const BOOL: Self = Self(0);
}

macro_rules! constant_types {
    ($($name:ident = $kind:expr;)*) => {$(
        pub fn $name() -> Self {
            static TYPE: LazyLock<Type> = LazyLock::new(|| Type::new($kind));
            *TYPE
        }
    )*};
}

impl Type {
    /// The normal form of this node over children that are in normal form.
    pub fn new(kind: TypeKind) -> Self {
        match &kind {
            TypeKind::Apply(head, args) => Self::reduce_application(*head, args),
            TypeKind::Operator(_, body) => body
                .without_last_argument()
                .unwrap_or_else(|| Self::intern(kind)),
            _ => Self::intern(kind),
        }
    }

    fn intern(kind: TypeKind) -> Self {
        let mut node = Node {
            has_variables: matches!(kind, TypeKind::Variable(_)),
            loose: match kind {
                TypeKind::Bound(index) => index + 1,
                _ => 0,
            },
            size: 1,
            depth: 1,
            kind,
        };
        for child in node.kind.children() {
            node.has_variables |= child.0.has_variables;
            let loose_outside = child.0.loose.saturating_sub(node.kind.binders());
            node.loose = node.loose.max(loose_outside);
            node.size = node.size.saturating_add(child.0.size);
            node.depth = node.depth.max(child.0.depth + 1);
        }
        Self(Intern::new(node))
    }

    constant_types! {
        int = TypeKind::Int;
        float = TypeKind::Float;
        char = TypeKind::Char;
        integer = TypeKind::Integer;
        string = TypeKind::String;
        unit = TypeKind::Tuple(Vec::new());
        bool = TypeKind::Data(DataId::BOOL, Vec::new());
    }

    pub fn tuple(components: Vec<Type>) -> Self {
        Self::new(TypeKind::Tuple(components))
    }

    pub fn data(id: DataId, args: Vec<Type>) -> Self {
        Self::new(TypeKind::Data(id, args))
    }

    pub fn array(self) -> Self {
        Self::new(TypeKind::Array(self, Elements::Generic))
    }

    pub fn plain_array(self) -> Self {
        Self::new(TypeKind::Array(self, Elements::Plain))
    }

    pub fn lazy(self) -> Self {
        Self::new(TypeKind::Lazy(self))
    }

    /// The type of a closure that is polymorphic in `quantified`.
    pub fn function(
        quantified: &[TypeVar],
        params: Vec<Type>,
        result: Type,
        effect: Effect,
    ) -> Self {
        let close = |ty: Type| ty.abstract_over(quantified);
        let quantifiers = quantified.iter().map(|var| var.kind).collect();
        let params = params.into_iter().map(close).collect();
        Self::new(TypeKind::Function(Signature {
            quantifiers,
            params,
            result: close(result),
            effect,
        }))
    }

    /// The type-level function from `parameters` to `body`, which may itself be an operator.
    pub fn operator(parameters: &[TypeVar], body: Type) -> Self {
        let mut operator = body.abstract_over(parameters);
        for parameter in parameters.iter().rev() {
            operator = Self::new(TypeKind::Operator(parameter.kind, operator));
        }
        operator
    }

    /// The type applied to these arguments, and reduced. They may be fewer than it takes.
    pub fn applied(self, arguments: &[Type]) -> Self {
        Self::reduce_application(self, arguments)
    }

    /// A reference to the binder that has so many others between it and the reference.
    pub fn bound(index: u32) -> Self {
        Self::intern(TypeKind::Bound(index))
    }

    /// The kind of the next argument that the type takes, if it is an operator. The type is not
    /// loose.
    pub fn next_parameter(self) -> Option<Kind> {
        if let TypeKind::Operator(parameter, _) = self.kind() {
            return Some(*parameter);
        }
        let (head, args) = self.as_application()?;
        head.kind.parameters().get(args.len()).copied()
    }

    /// A new variable for each argument that the type still takes, and the type applied to them.
    pub fn saturated(self) -> (Vec<TypeVar>, Type) {
        let mut parameters = Vec::new();
        let mut body = self;
        while let Some(kind) = body.next_parameter() {
            let parameter = TypeVar::of_kind("t", kind);
            parameters.push(parameter);
            body = body.applied(&[parameter.ty()]);
        }
        (parameters, body)
    }

    pub fn kind(self) -> &'static TypeKind {
        &self.0.as_ref().kind
    }

    /// The number of nodes in the type as a tree, saturating.
    pub fn size(self) -> u32 {
        self.0.size
    }

    /// The number of nodes on the longest path from the root to a leaf.
    pub fn depth(self) -> u32 {
        self.0.depth
    }

    /// Whether it refers to a binder around it.
    pub fn is_loose(self) -> bool {
        self.0.loose > 0
    }

    /// Whether it mentions a [`TypeVar`].
    pub fn has_variables(self) -> bool {
        self.0.has_variables
    }

    pub fn as_variable(self) -> Option<TypeVar> {
        if let TypeKind::Variable(var) = self.kind() {
            Some(*var)
        } else {
            None
        }
    }

    /// The variable at the head of the type, and the arguments, of which there may be none.
    pub fn as_application(self) -> Option<(TypeVar, &'static [Type])> {
        match self.kind() {
            TypeKind::Variable(var) => Some((*var, &[])),
            TypeKind::Apply(head, args) => Some((head.as_variable()?, args)),
            _ => None,
        }
    }

    /// Whether it is the type of a closure that takes type arguments.
    pub fn is_polymorphic(self) -> bool {
        self.signature()
            .is_some_and(|signature| !signature.quantifiers.is_empty())
    }

    /// Whether it is a number, a character or a `Bool`, in any representation.
    pub fn is_scalar(self) -> bool {
        match self.kind() {
            TypeKind::Boxed(inner) | TypeKind::Tagged(inner) => inner.is_scalar(),
            kind => {
                matches!(
                    kind,
                    TypeKind::Int | TypeKind::Float | TypeKind::Char | TypeKind::Integer
                ) || self == Self::bool()
            }
        }
    }

    /// The `t` of `Lazy t`.
    pub fn forced(self) -> Option<Type> {
        if let TypeKind::Lazy(inner) = self.kind() {
            Some(*inner)
        } else {
            None
        }
    }

    pub fn signature(self) -> Option<&'static Signature> {
        if let TypeKind::Function(signature) = self.kind() {
            Some(signature)
        } else {
            None
        }
    }

    /// Calls `found` on each type variable, left to right, at least once.
    pub fn each_variable(self, found: &mut impl FnMut(TypeVar)) {
        let mut seen = FxHashSet::default();
        let mut pending = smallvec::SmallVec::<[Type; 8]>::from_elem(self, 1);
        while let Some(ty) = pending.pop() {
            if let Some(var) = ty.as_variable() {
                found(var);
            } else if ty.has_variables() && (ty.size() < SHARING_MATTERS || seen.insert(ty)) {
                pending.extend(ty.kind().children().rev());
            }
        }
    }

    /// The same type constructor, with `image` applied to its children. Those of an operator or a
    /// polymorphic function may be loose.
    pub fn map(self, mut image: impl FnMut(Type) -> Type) -> Self {
        let mut all = |types: &[Type]| types.iter().map(|ty| image(*ty)).collect();
        Self::new(match self.kind() {
            TypeKind::Tuple(components) => TypeKind::Tuple(all(components)),
            TypeKind::Data(id, args) => TypeKind::Data(*id, all(args)),
            TypeKind::Function(Signature {
                quantifiers,
                params,
                result,
                effect,
            }) => TypeKind::Function(Signature {
                quantifiers: quantifiers.clone(),
                params: all(params),
                result: image(*result),
                effect: *effect,
            }),
            TypeKind::Apply(head, args) => {
                let args = all(args);
                TypeKind::Apply(image(*head), args)
            }
            TypeKind::Operator(parameter, body) => TypeKind::Operator(*parameter, image(*body)),
            TypeKind::Array(inner, elements) => TypeKind::Array(image(*inner), *elements),
            TypeKind::Lazy(inner) => TypeKind::Lazy(image(*inner)),
            TypeKind::Boxed(inner) => TypeKind::Boxed(image(*inner)),
            TypeKind::Tagged(inner) => TypeKind::Tagged(image(*inner)),
            TypeKind::Descriptor(inner) => TypeKind::Descriptor(image(*inner)),
            _ => return self,
        })
    }
}

/// Below this size, walking a type twice is cheaper than remembering the walk.
const SHARING_MATTERS: u32 = 24;

impl std::fmt::Debug for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.size() > 200 {
            f.write_str("...")
        } else {
            self.kind().fmt(f)
        }
    }
}

impl TypeKind {
    pub fn children(&self) -> impl DoubleEndedIterator<Item = Type> {
        let (first, many, last): (_, &[Type], _) = match self {
            Self::Tuple(types) | Self::Data(_, types) => (None, types, None),
            Self::Function(signature) => (None, &signature.params, Some(signature.result)),
            Self::Apply(head, args) => (Some(*head), args, None),
            Self::Array(ty, _)
            | Self::Operator(_, ty)
            | Self::Lazy(ty)
            | Self::Boxed(ty)
            | Self::Tagged(ty)
            | Self::Descriptor(ty) => (None, &[], Some(*ty)),
            _ => (None, &[], None),
        };
        first.into_iter().chain(many.iter().copied()).chain(last)
    }

    /// How many binders stand between this node and its children.
    fn binders(&self) -> u32 {
        match self {
            Self::Function(signature) => signature.quantifiers.len() as u32,
            Self::Operator(..) => 1,
            _ => 0,
        }
    }
}

impl Signature {
    /// The parameter and result types, given one type for each quantifier.
    pub fn open(&self, args: &[Type]) -> (Vec<Type>, Type) {
        let params = self.params.iter().map(|param| param.fill_binders(args));
        (params.collect(), self.result.fill_binders(args))
    }

    /// A new variable for each quantifier.
    pub fn fresh_variables(&self) -> Vec<TypeVar> {
        TypeVar::of_kinds(&self.quantifiers)
    }
}

/// The variables as types.
pub fn types_of(vars: &[TypeVar]) -> Vec<Type> {
    vars.iter().map(|var| var.ty()).collect()
}
