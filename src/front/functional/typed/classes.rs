//! Classes, instances, and the evidence that says where each dictionary comes from.
//!
//! A constraint is a type: a class applied to its arguments. Aliases and tuples of constraints have
//! been expanded by the time that one is given or wanted.

use crate::front::functional::tree::{Binder, BinderId, Name, Role};
use crate::front::source::Span;
use crate::front::types::{Constructor, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct GivenId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct EvidenceId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InstanceId(pub u32);

/// A dictionary that a definition, an instance or a pattern brings into scope.
#[derive(Clone, Copy, Debug)]
pub struct Given {
    pub id: GivenId,
    pub constraint: Type,
}

/// How to get a dictionary. It may be cyclic through the arguments of an instance, as for
/// `Show (Fix f)`. Every given and type parameter that it mentions is in scope where it is used.
#[derive(Clone, Debug)]
pub enum Evidence {
    /// Only in a program with errors.
    Unsolved,
    Given(GivenId),
    Same(EvidenceId),
    /// The superclass at this position of the class's list.
    Superclass(EvidenceId, usize),
    /// An instance at types for its parameters, with evidence for its givens.
    Instance {
        instance: InstanceId,
        types: Vec<Type>,
        arguments: Vec<EvidenceId>,
    },
}

pub struct Class {
    pub name: Name,
    pub parameters: Vec<Type>,
    /// Constraints on the parameters. No class is its own superclass, however indirectly.
    pub superclasses: Vec<Type>,
    /// Each says that the parameters at the first positions determine those at the second.
    pub dependencies: Vec<(Vec<usize>, Vec<usize>)>,
    pub methods: Vec<Method>,
    pub role: Role,
}

/// Its scheme is `forall (the class's parameters, its own). C parameters => its own context => t`,
/// and begins with the very parameters of the class.
#[derive(Clone, Copy)]
pub struct Method {
    pub binder: Binder,
    /// An ordinary top-level definition, with a scheme of the same form.
    pub default: Option<BinderId>,
}

pub struct Instance {
    pub class: Constructor,
    pub span: Span,
    pub parameters: Vec<Type>,
    /// Its context, which `superclasses` and [`Implementation::Wrapped`] may use.
    pub givens: Vec<Given>,
    /// What the class is applied to.
    pub arguments: Vec<Type>,
    /// Evidence for each superclass. It is there once the instance has been reached.
    pub superclasses: Vec<EvidenceId>,
    /// In the order of the class's methods.
    pub methods: Vec<Implementation>,
    pub overlapping: bool,
    pub overlappable: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Implementation {
    /// A top-level definition. Its type parameters stand for the instance's and then the method's
    /// own, and so do its givens; both are new, and match the instance's by position. For a method
    /// left to its default, the body is a use of the default.
    Defined(BinderId),
    Missing,
    /// The same method of this dictionary, which is for the type that a newtype wraps.
    Wrapped(EvidenceId),
}
