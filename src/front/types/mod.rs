//! Types under inference, shared by the functional core and ImplicitPoly-Tiger.
//!
//! A [`Types`] table holds a graph of nodes joined by union-find. Each variable has a *level*, the
//! depth of the binding that it belongs to, and each other node remembers a level that nothing
//! inside it exceeds. Walks pass over nodes of too low a level and visit the others once, so their
//! cost follows the graph and never the tree.
//!
//! Variables, parameters and constructors have kinds, which are `Type` unless one is given. Two
//! types are unified only if they have one kind.

mod compare;
mod kind;
mod print;
mod scheme;
#[cfg(test)]
mod tests;
mod unify;

use smallvec::SmallVec;

pub use compare::{Fingerprint, Fingerprints, Fit, Matching};
pub use kind::Kind;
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
    /// `[a]`
    Bracketed,
    /// `C a => t`. Like a `forall`, it is never part of what a variable stands for.
    Qualified,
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
    /// A constructor and its arguments, perhaps fewer than it takes. Applications with different
    /// numbers of arguments never unify.
    Apply(Constructor, Arguments),
    /// A variable, a parameter or another of these, applied to one more argument. If its head has
    /// since become a constructor, [`Types::normalise`] makes it an `Apply`.
    Applied(Type, Type),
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
    /// Meaningful for a variable or a parameter.
    kind: Kind,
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
    kind: Kind,
}

pub struct Types {
    nodes: Vec<Node>,
    constructors: Vec<Declaration>,
    level: u32,
    walk: u32,
    /// Nodes as they were before the unification in progress changed them.
    trail: Vec<(Type, Node)>,
    overloaded: Vec<Type>,
    /// The [`Shape::Applied`] nodes made since [`Types::normalise_all`].
    applied: Vec<Type>,
    /// How often unification has passed over [`Type::ERROR`].
    errors_met: usize,
    /// An application of one constructor to another that is shown by a name.
    abbreviation: Option<(Constructor, Constructor, &'static str)>,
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
            applied: Vec::new(),
            errors_met: 0,
            abbreviation: None,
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
            kind: Kind::Type,
        });
        Constructor(self.constructors.len() as u32 - 1)
    }

    pub fn name(&self, constructor: Constructor) -> &str {
        &self.constructors[constructor.0 as usize].name
    }

    pub fn set_kind(&mut self, constructor: Constructor, kind: Kind) {
        self.constructors[constructor.0 as usize].kind = kind;
    }

    pub fn constructor_kind(&self, constructor: Constructor) -> Kind {
        self.constructors[constructor.0 as usize].kind
    }

    pub fn kind(&self, ty: Type) -> Kind {
        match self.shape(ty) {
            Shape::Error | Shape::Forall(..) => Kind::Type,
            Shape::Variable(_) | Shape::Parameter(_) => self.node(self.resolve(ty)).kind,
            Shape::Apply(head, arguments) => self.constructor_kind(*head).after(arguments.len()),
            Shape::Applied(head, _) => self.kind(*head).after(1),
        }
    }

    /// Has messages show `outer` applied to `inner` as `name`.
    pub fn abbreviate(&mut self, outer: Constructor, inner: Constructor, name: &'static str) {
        self.abbreviation = Some((outer, inner, name));
    }

    /// If this grows, something has been left unknown because of an earlier error.
    pub fn errors_met(&self) -> usize {
        self.errors_met
    }

    /// Starts on the right-hand sides of a binding group. Variables made until [`Types::leave`] can
    /// be generalised.
    pub fn enter(&mut self) {
        self.level += 1;
    }

    pub fn leave(&mut self) {
        self.level -= 1;
    }

    pub fn level(&self) -> u32 {
        self.level
    }

    /// Goes back to a level that [`Types::level`] gave.
    pub fn return_to(&mut self, level: u32) {
        self.level = level;
    }

    pub fn variable(&mut self) -> Type {
        self.variable_of(Kind::Type)
    }

    pub fn variable_of(&mut self, kind: Kind) -> Type {
        self.add_leaf(Shape::Variable(None), kind, self.level)
    }

    /// Whether a variable or a parameter belongs to a level that has been left.
    pub fn is_deeper(&self, leaf: Type) -> bool {
        self.node(self.resolve(leaf)).level > self.level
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
        self.parameter_of(name, Kind::Type)
    }

    pub fn parameter_of(&mut self, name: Option<&str>, kind: Kind) -> Type {
        self.add_leaf(Shape::Parameter(name.map(Box::from)), kind, self.level)
    }

    /// A parameter for one [`Types::forall`], or for a [`Scheme`] that is written down rather than
    /// inferred.
    pub fn quantified(&mut self, name: &str) -> Type {
        self.quantified_of(name, Kind::Type)
    }

    pub fn quantified_of(&mut self, name: &str, kind: Kind) -> Type {
        self.add_leaf(Shape::Parameter(Some(name.into())), kind, QUANTIFIED)
    }

    pub fn apply(&mut self, constructor: Constructor, arguments: &[Type]) -> Type {
        // No walk passes over a node of this level, so the occurs check is sure to meet it.
        let level = match self.notation(constructor) {
            Notation::Qualified => QUANTIFIED,
            _ => self.highest_level(arguments),
        };
        self.add(Shape::Apply(constructor, arguments.into()), level)
    }

    /// Any type of a higher kind, applied to one more argument.
    pub fn applied(&mut self, head: Type, argument: Type) -> Type {
        let head = self.normalise(head);
        match self.shape(head) {
            Shape::Error => Type::ERROR,
            Shape::Apply(constructor, arguments) => {
                let (constructor, mut arguments) = (*constructor, arguments.clone());
                arguments.push(argument);
                self.apply(constructor, &arguments)
            }
            _ => {
                let level = self.highest_level(&[head, argument]);
                let ty = self.add(Shape::Applied(head, argument), level);
                self.applied.push(ty);
                ty
            }
        }
    }

    /// An application as its last argument and what that is given to.
    pub fn unapply(&mut self, ty: Type) -> Option<(Type, Type)> {
        match self.shape(ty).clone() {
            Shape::Applied(head, argument) => Some((head, argument)),
            Shape::Apply(constructor, mut arguments) => {
                let last = arguments.pop()?;
                Some((self.apply(constructor, &arguments), last))
            }
            _ => None,
        }
    }

    /// Resolves `ty`, and makes it a [`Shape::Apply`] if its head has become a constructor.
    pub fn normalise(&mut self, ty: Type) -> Type {
        let ty = self.resolve(ty);
        if let Some(shape) = self.normal_shape(ty) {
            self.node_mut(ty).shape = shape;
        }
        ty
    }

    /// Afterwards, the head of every [`Shape::Applied`] is a variable or a parameter.
    pub fn normalise_all(&mut self) {
        for ty in std::mem::take(&mut self.applied) {
            self.normalise(ty);
        }
    }

    /// What a [`Shape::Applied`] has become, if it is one no longer.
    fn normal_shape(&self, ty: Type) -> Option<Shape> {
        if !matches!(self.shape(ty), Shape::Applied(..)) {
            return None;
        }
        let (head, later) = self.spine(ty);
        match self.shape(head) {
            Shape::Error => Some(Shape::Error),
            Shape::Apply(constructor, first) => {
                let arguments = first.iter().copied().chain(later).collect();
                Some(Shape::Apply(*constructor, arguments))
            }
            _ => None,
        }
    }

    /// What is under all the [`Shape::Applied`] nodes at the top of `ty`, and their arguments.
    pub fn spine(&self, ty: Type) -> (Type, Arguments) {
        let mut head = self.resolve(ty);
        let mut arguments = Arguments::new();
        while let Shape::Applied(function, argument) = self.node(head).shape {
            arguments.push(argument);
            head = self.resolve(function);
        }
        arguments.reverse();
        (head, arguments)
    }

    /// The constructor that `ty` applies, if that is known.
    pub fn head(&self, ty: Type) -> Option<Constructor> {
        match self.shape(self.spine(ty).0) {
            Shape::Apply(constructor, _) => Some(*constructor),
            _ => None,
        }
    }

    /// The variables, parameters and errors in `types`, each once and in order of appearance.
    pub fn leaves(&mut self, types: &[Type]) -> Vec<Type> {
        self.walk += 1;
        let mut leaves = Vec::new();
        let mut pending: Arguments = types.iter().rev().copied().collect();
        while let Some(ty) = pending.pop() {
            let ty = self.resolve(ty);
            if !self.first_visit(ty) {
                continue;
            }
            match self.shape(ty) {
                Shape::Error | Shape::Variable(_) | Shape::Parameter(_) => leaves.push(ty),
                _ => pending.extend(self.children(ty).into_iter().rev()),
            }
        }
        leaves
    }

    /// Whether `ty` has a `forall` or a context at its top.
    pub fn is_polymorphic(&self, ty: Type) -> bool {
        match self.shape(ty) {
            Shape::Forall(..) => true,
            Shape::Apply(constructor, _) => self.notation(*constructor) == Notation::Qualified,
            _ => false,
        }
    }

    fn notation(&self, constructor: Constructor) -> Notation {
        self.constructors[constructor.0 as usize].notation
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
            Shape::Applied(head, argument) => Arguments::from_slice(&[*head, *argument]),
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

    fn add_leaf(&mut self, shape: Shape, kind: Kind, level: u32) -> Type {
        let ty = self.add(shape, level);
        self.node_mut(ty).kind = kind;
        ty
    }

    fn add(&mut self, shape: Shape, level: u32) -> Type {
        let ty = Type(self.nodes.len() as u32);
        self.nodes.push(Node {
            shape,
            kind: Kind::Type,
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
