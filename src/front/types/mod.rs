//! Types under inference, shared by the functional core and ImplicitPoly-Tiger.
//!
//! A [`Types`] table holds a graph of nodes joined by union-find. Each variable has a *level*, the
//! depth of the binding that it belongs to, and each other node remembers a level that nothing
//! inside it exceeds. Walks pass over nodes of too low a level and visit the others once, so their
//! cost follows the graph and never the tree.

mod print;
mod scheme;
#[cfg(test)]
mod tests;
mod unify;

use smallvec::SmallVec;

pub use print::Printer;
pub use scheme::{MAX_TYPE_SIZE, Scheme, TooLarge};
pub use unify::Mismatch;

/// A node of a [`Types`] table. Compare two only after [`Types::resolve`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(u32);

impl Type {
    /// The type of something already reported as wrong. It unifies with everything, so nothing
    /// follows from it.
    pub const ERROR: Type = Type(0);

    /// A number that no other node has, for making up names.
    pub fn number(self) -> u32 {
        self.0
    }
}

/// A type constructor. Each declaration is a new one, whatever its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Constructor(pub u32);

/// How a constructor and its arguments are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `List a`
    Juxtaposed,
    /// `list<a>`
    Angled,
    /// `a -> b`, with exactly two arguments.
    Arrow,
    /// `a -> b` or `(a, b) -> c`: the last argument is the result, and a lone tuple parameter gets
    /// extra brackets.
    Call,
    /// `(a, b)`
    Tuple,
}

/// The constructors that an overloaded variable may stand for. They must be among the first 32
/// declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OneOf(u32);

impl OneOf {
    pub const fn new(constructors: &[Constructor]) -> OneOf {
        match constructors {
            [] => OneOf(0),
            [first, rest @ ..] => OneOf(1 << first.0 | OneOf::new(rest).0),
        }
    }

    pub fn contains(self, constructor: Constructor) -> bool {
        constructor.0 < u32::BITS && self.0 >> constructor.0 & 1 == 1
    }

    pub fn members(self) -> impl Iterator<Item = Constructor> {
        (0..u32::BITS)
            .map(Constructor)
            .filter(move |&constructor| self.contains(constructor))
    }
}

pub type Arguments = SmallVec<[Type; 4]>;

/// What a type is, as far as inference has found out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Error,
    /// Not known yet, and perhaps overloaded.
    Variable(Option<OneOf>),
    /// Stands for any type, and so equals only itself. It has a name if the program gave it one.
    Parameter(Option<Box<str>>),
    /// A constructor and its arguments. Applications with different numbers of arguments never
    /// unify.
    Apply(Constructor, Arguments),
    /// A polymorphic type, whose parameters come from [`Types::quantified`].
    Forall(Arguments, Type),
}

/// The level of a type without variables.
const GROUND: u32 = 0;
/// The level of a parameter bound by a `forall`.
const QUANTIFIED: u32 = u32::MAX;

#[derive(Clone)]
struct Node {
    shape: Shape,
    /// The next node towards this one's representative, which is its own parent.
    parent: Type,
    rank: u8,
    level: u32,
    /// The last walk that came here.
    visited: u32,
}

struct Declaration {
    name: Box<str>,
    home: Box<str>,
    notation: Notation,
}

pub struct Types {
    nodes: Vec<Node>,
    constructors: Vec<Declaration>,
    level: u32,
    walk: u32,
    /// Nodes as they were before the unification in progress changed them.
    trail: Vec<(Type, Node)>,
    overloaded: Vec<Type>,
    /// How many nodes the instantiation of large types has made.
    copied: usize,
    /// Whether constructors are [`Notation::Angled`]. Then a `forall` is written `poly<a>`, and a
    /// home `name@home`.
    is_angled: bool,
}

impl Default for Types {
    fn default() -> Types {
        let mut types = Types {
            nodes: Vec::new(),
            constructors: Vec::new(),
            level: GROUND + 1,
            walk: 0,
            trail: Vec::new(),
            overloaded: Vec::new(),
            copied: 0,
            is_angled: false,
        };
        types.add(Shape::Error, GROUND);
        types
    }
}

impl Types {
    /// Makes a new constructor. `home` is shown as `home.name` when a message mentions two
    /// constructors of one name.
    pub fn declare(&mut self, name: &str, home: &str, notation: Notation) -> Constructor {
        self.is_angled |= notation == Notation::Angled;
        self.constructors.push(Declaration {
            name: name.into(),
            home: home.into(),
            notation,
        });
        Constructor(self.constructors.len() as u32 - 1)
    }

    pub fn name(&self, constructor: Constructor) -> &str {
        &self.constructors[constructor.0 as usize].name
    }

    /// Starts on the right-hand sides of a binding group. Variables made until [`Types::leave`] can
    /// be generalised.
    pub fn enter(&mut self) {
        self.level += 1;
    }

    pub fn leave(&mut self) {
        self.level -= 1;
    }

    pub fn variable(&mut self) -> Type {
        self.add(Shape::Variable(None), self.level)
    }

    /// Whether `ty` is a variable that belongs to the binding group being inferred, and to nothing
    /// outside it.
    pub fn is_local_variable(&self, ty: Type) -> bool {
        matches!(self.shape(ty), Shape::Variable(_))
            && self.node(self.resolve(ty)).level >= self.level
    }

    /// A variable that can only become one of `allowed`, and is never generalised.
    pub fn overloaded(&mut self, allowed: OneOf) -> Type {
        let variable = self.add(Shape::Variable(Some(allowed)), self.level);
        self.overloaded.push(variable);
        variable
    }

    /// Gives every overloaded variable that is still unknown the type `default`, which all of them
    /// must allow.
    pub fn default_overloaded(&mut self, default: Type) {
        for variable in std::mem::take(&mut self.overloaded) {
            let variable = self.resolve(variable);
            if matches!(self.shape(variable), Shape::Variable(_)) {
                self.node_mut(variable).parent = default;
            }
        }
    }

    /// A rigid parameter of the current level. No variable of an outer level can come to mention
    /// it.
    pub fn parameter(&mut self, name: Option<&str>) -> Type {
        self.add(Shape::Parameter(name.map(Box::from)), self.level)
    }

    /// A parameter for one [`Types::forall`], or for a [`Scheme`] that is written down rather than
    /// inferred.
    pub fn quantified(&mut self, name: &str) -> Type {
        self.add(Shape::Parameter(Some(name.into())), QUANTIFIED)
    }

    pub fn apply(&mut self, constructor: Constructor, arguments: &[Type]) -> Type {
        let level = self.highest_level(arguments);
        self.add(Shape::Apply(constructor, arguments.into()), level)
    }

    /// `forall parameters. body`. Directly nested quantifiers merge, and an empty one vanishes.
    pub fn forall(&mut self, parameters: &[Type], body: Type) -> Type {
        match self.shape(body) {
            _ if parameters.is_empty() => body,
            Shape::Forall(inner, body) => self.add(
                Shape::Forall([parameters, inner].concat().into(), *body),
                QUANTIFIED,
            ),
            _ => self.add(Shape::Forall(parameters.into(), body), QUANTIFIED),
        }
    }

    /// The representative of everything that has been unified with `ty`.
    pub fn resolve(&self, mut ty: Type) -> Type {
        while self.node(ty).parent != ty {
            ty = self.node(ty).parent;
        }
        ty
    }

    pub fn shape(&self, ty: Type) -> &Shape {
        &self.node(self.resolve(ty)).shape
    }

    /// The arguments of `ty`, if it is known to be an application of `constructor`.
    pub fn arguments_of(&self, ty: Type, constructor: Constructor) -> Option<&[Type]> {
        match self.shape(ty) {
            Shape::Apply(found, arguments) if *found == constructor => Some(arguments),
            _ => None,
        }
    }

    pub fn children(&self, ty: Type) -> Arguments {
        match self.shape(ty) {
            Shape::Apply(_, arguments) => Arguments::from_slice(arguments),
            Shape::Forall(_, body) => Arguments::from_slice(&[*body]),
            Shape::Error | Shape::Variable(_) | Shape::Parameter(_) => Arguments::new(),
        }
    }

    fn highest_level(&self, types: &[Type]) -> u32 {
        types
            .iter()
            .map(|&ty| self.node(self.resolve(ty)).level)
            .max()
            .unwrap_or(GROUND)
    }

    /// Whether the current walk has not been to `ty` before. From now on it has.
    fn first_visit(&mut self, ty: Type) -> bool {
        let walk = self.walk;
        std::mem::replace(&mut self.node_mut(ty).visited, walk) != walk
    }

    fn add(&mut self, shape: Shape, level: u32) -> Type {
        let ty = Type(self.nodes.len() as u32);
        self.nodes.push(Node {
            shape,
            parent: ty,
            rank: 0,
            level,
            visited: 0,
        });
        ty
    }

    fn node(&self, ty: Type) -> &Node {
        &self.nodes[ty.0 as usize]
    }

    fn node_mut(&mut self, ty: Type) -> &mut Node {
        &mut self.nodes[ty.0 as usize]
    }
}
