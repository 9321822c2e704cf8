//! Kinds: which types a type variable may stand for.
//!
//! ```text
//! a: *                any evaluated type
//! m: * -> *           any function from such types to such types
//! a: word             the types that are one pointer word
//! m: * -> word        the operators whose every application is one pointer word
//! m: * -> like(0)     those whose application is laid out as its argument is
//! ```
//!
//! A front end uses only the first two forms. Strategies narrow them to the others.

use super::{Type, TypeVar};
use internment::Intern;
use lazyc_runtime::layout::Descriptor;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Any evaluated type. Code that lays out such a value needs its descriptor.
    Type,
    /// The evaluated types with this layout.
    Laid(Footprint),
    /// The type-level functions from the first kind to the second.
    Operator(Intern<(Kind, Kind)>),
}

/// What a kind says of a layout. All but `Fixed` speak of an operator's arguments, and so stand
/// only as its last result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Footprint {
    Fixed(Descriptor),
    /// That of the argument at this position.
    Argument(usize),
    /// That of a tuple of two or more parts, which are not all fixed.
    Product(Intern<Vec<Footprint>>),
}

impl Kind {
    /// One self-describing word.
    pub const WORD: Self = Self::fixed(Descriptor::POINTER);

    pub const fn fixed(descriptor: Descriptor) -> Self {
        Self::Laid(Footprint::Fixed(descriptor))
    }

    pub fn operator(parameter: Kind, result: Kind) -> Self {
        Self::Operator(Intern::new((parameter, result)))
    }

    /// The kind of an operator that takes arguments of these kinds, one after another.
    pub fn taking(parameters: &[Kind], result: Kind) -> Self {
        let mut kind = result;
        for parameter in parameters.iter().rev() {
            kind = Self::operator(*parameter, kind);
        }
        kind
    }

    /// The kinds of all the arguments that a type of this kind takes before it has values.
    pub fn parameters(self) -> Vec<Kind> {
        let mut parameters = Vec::new();
        let mut rest = self;
        while let Self::Operator(arrow) = rest {
            parameters.push(arrow.0);
            rest = arrow.1;
        }
        parameters
    }

    pub fn is_operator(self) -> bool {
        matches!(self, Self::Operator(_))
    }

    /// The layout of a type of this kind, once it has all its arguments.
    pub fn footprint(self) -> Option<Footprint> {
        match self {
            Self::Type => None,
            Self::Laid(footprint) => Some(footprint),
            Self::Operator(arrow) => arrow.1.footprint(),
        }
    }

    /// Whether it says nothing of a layout, so that only a descriptor can tell.
    pub fn is_open(self) -> bool {
        self.footprint().is_none()
    }

    /// A closed type of this open kind, for a place where any will do: the unit, or an operator
    /// that always gives it.
    pub fn any_type(self) -> Type {
        Type::operator(&TypeVar::of_kinds(&self.parameters()), Type::unit())
    }
}

impl Footprint {
    /// A type with this layout, given the operator's arguments.
    pub fn example(self, arguments: &[Type]) -> Type {
        match self {
            Self::Fixed(descriptor) => TypeVar::of_kind("fixed", Kind::fixed(descriptor)).ty(),
            // An ill-formed kind may name an argument that is not there.
            Self::Argument(position) => arguments.get(position).copied().unwrap_or(Type::unit()),
            Self::Product(parts) => {
                Type::tuple(parts.iter().map(|part| part.example(arguments)).collect())
            }
        }
    }
}
