//! Types, hash-consed: equal types are the same pointer, and a type that is huge as a tree is small
//! as a graph.
//!
//! A variable bound *inside* a type is a de Bruijn index, so types that differ only in such names
//! are equal too.

use super::names::{Symbol, fresh_id, identified_by_id};
use internment::Intern;
use lazyc_runtime::layout::Descriptor;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::LazyLock;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Type(Intern<Node>);

#[derive(PartialEq, Eq, Hash)]
struct Node {
    kind: TypeKind,
    has_variables: bool,
    /// How many enclosing quantifiers the type refers to.
    loose: u32,
    /// As a tree, saturating.
    size: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    Int,
    Float,
    Char,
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
    /// Bound by an enclosing lambda or data declaration. It ranges over evaluated types.
    Variable(TypeVar),
    /// Bound by an enclosing [`Signature`]: 0 is the last quantifier of the innermost one.
    Bound(u32),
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

/// The types that a type variable may stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// Any evaluated type. Code that lays out such a value needs its descriptor.
    Open,
    /// The types with this layout.
    Fixed(Descriptor),
}

impl Kind {
    /// One self-describing word.
    pub const WORD: Self = Self::Fixed(Descriptor::POINTER);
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
        Self {
            id: fresh_id(),
            name: Symbol::from_ref(name),
            kind: Kind::Open,
        }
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
    pub fn new(kind: TypeKind) -> Self {
        let mut node = Node {
            has_variables: matches!(kind, TypeKind::Variable(_)),
            loose: match kind {
                TypeKind::Bound(index) => index + 1,
                _ => 0,
            },
            size: 1,
            kind,
        };
        for child in node.kind.children() {
            node.has_variables |= child.0.has_variables;
            let loose_outside = child.0.loose.saturating_sub(node.kind.binders());
            node.loose = node.loose.max(loose_outside);
            node.size = node.size.saturating_add(child.0.size);
        }
        Self(Intern::new(node))
    }

    constant_types! {
        int = TypeKind::Int;
        float = TypeKind::Float;
        char = TypeKind::Char;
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

    /// Turns each of `vars` into a reference to a quantifier that is about to be put around the
    /// type.
    fn abstract_over(self, vars: &[TypeVar]) -> Self {
        if vars.is_empty() {
            return self;
        }
        self.rewrite(&|ty, _| ty.has_variables(), &mut |leaf, depth| {
            let is_leaf = |var: &TypeVar| leaf.as_variable() == Some(*var);
            match vars.iter().rev().position(is_leaf) {
                Some(from_last) => Self::new(TypeKind::Bound(depth + from_last as u32)),
                None => leaf,
            }
        })
    }

    /// Undoes [`Self::abstract_over`], with a type for each quantifier that was around this one.
    fn fill_quantifiers(self, args: &[Type]) -> Self {
        let refers_outside = |ty: Type, depth| ty.0.loose > depth;
        self.rewrite(&refers_outside, &mut |leaf, depth| {
            let TypeKind::Bound(index) = leaf.kind() else {
                return leaf;
            };
            let from_last = (index - depth) as usize;
            args.iter().rev().nth(from_last).copied().unwrap_or(leaf)
        })
    }

    pub fn kind(self) -> &'static TypeKind {
        &self.0.as_ref().kind
    }

    /// The number of nodes in the type as a tree, saturating.
    pub fn size(self) -> u32 {
        self.0.size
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

    /// Whether it is a number, a character or a `Bool`, in any representation.
    pub fn is_scalar(self) -> bool {
        match self.kind() {
            TypeKind::Boxed(inner) | TypeKind::Tagged(inner) => inner.is_scalar(),
            kind => {
                matches!(kind, TypeKind::Int | TypeKind::Float | TypeKind::Char)
                    || self == Self::bool()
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

    /// Replaces each of `vars` by the type at its position in `args`.
    pub fn instantiate(self, vars: &[TypeVar], args: &[Type]) -> Self {
        if vars.is_empty() {
            return self;
        }
        self.substitute(|var| {
            let index = vars.iter().position(|candidate| *candidate == var)?;
            Some(args[index])
        })
    }

    /// Replaces each variable for which `image` has a type.
    pub fn substitute(self, mut image: impl FnMut(TypeVar) -> Option<Type>) -> Self {
        self.rewrite(&|ty, _| ty.has_variables(), &mut |leaf, _| {
            leaf.as_variable().and_then(&mut image).unwrap_or(leaf)
        })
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

    /// Rebuilds the parts that `enter` selects, with `leaf` for variables. Both are told the number
    /// of quantifiers passed.
    fn rewrite(
        self,
        enter: &impl Fn(Type, u32) -> bool,
        leaf: &mut impl FnMut(Type, u32) -> Type,
    ) -> Self {
        self.rewrite_under(0, enter, leaf, &mut FxHashMap::default())
    }

    fn rewrite_under(
        self,
        depth: u32,
        enter: &impl Fn(Type, u32) -> bool,
        leaf: &mut impl FnMut(Type, u32) -> Type,
        memo: &mut FxHashMap<(Type, u32), Type>,
    ) -> Self {
        if !enter(self, depth) {
            return self;
        }
        if matches!(self.kind(), TypeKind::Variable(_) | TypeKind::Bound(_)) {
            return leaf(self, depth);
        }
        if let Some(done) = memo.get(&(self, depth)) {
            return *done;
        }
        let inner = depth + self.kind().binders();
        let result = self.map(|child| child.rewrite_under(inner, enter, leaf, memo));
        if self.size() >= SHARING_MATTERS {
            memo.insert((self, depth), result);
        }
        result
    }

    /// The same type constructor, with `image` applied to its children.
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
        let (many, last): (&[Type], _) = match self {
            Self::Tuple(types) | Self::Data(_, types) => (types, None),
            Self::Function(signature) => (&signature.params, Some(signature.result)),
            Self::Array(ty, _)
            | Self::Lazy(ty)
            | Self::Boxed(ty)
            | Self::Tagged(ty)
            | Self::Descriptor(ty) => (&[], Some(*ty)),
            _ => (&[], None),
        };
        many.iter().copied().chain(last)
    }

    /// How many quantifiers stand between this node and its children.
    fn binders(&self) -> u32 {
        if let Self::Function(signature) = self {
            signature.quantifiers.len() as u32
        } else {
            0
        }
    }
}

impl Signature {
    /// The parameter and result types, given one type for each quantifier.
    pub fn open(&self, args: &[Type]) -> (Vec<Type>, Type) {
        let params = self.params.iter().map(|param| param.fill_quantifiers(args));
        (params.collect(), self.result.fill_quantifiers(args))
    }

    /// A new variable for each quantifier.
    pub fn fresh_variables(&self) -> Vec<TypeVar> {
        self.quantifiers
            .iter()
            .map(|kind| TypeVar::new("t").fresh(*kind))
            .collect()
    }
}

/// The variables as types.
pub fn types_of(vars: &[TypeVar]) -> Vec<Type> {
    vars.iter().map(|var| var.ty()).collect()
}
