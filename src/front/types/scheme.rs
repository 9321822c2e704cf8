//! Type schemes: generalisation, instantiation and substitution.
//!
//! Generalising turns variables into parameters in place, so types recorded while a binding was
//! inferred mention the binding's own parameters afterwards. That is what elaboration to System F
//! needs.

use rustc_hash::FxHashMap;

use super::{Arguments, QUANTIFIED, Shape, Type, Types};

/// The most distinct parts that one instantiation may copy.
pub const MAX_TYPE_SIZE: usize = 10_000;
/// Copies of up to this many parts are ordinary, and a program may make any number of them.
const ORDINARY_SIZE: usize = 100;
/// The most parts that all the larger copies of one program may have together.
const MAX_COPIED: usize = 4_000_000;

/// A type has grown past [`MAX_TYPE_SIZE`], or the program has too many that come near it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

/// `body`, for every choice of `parameters`.
#[derive(Clone, Debug)]
pub struct Scheme {
    pub parameters: Vec<Type>,
    pub body: Type,
}

impl Scheme {
    pub fn monomorphic(body: Type) -> Scheme {
        Scheme {
            parameters: Vec::new(),
            body,
        }
    }
}

struct Substitution {
    copies: FxHashMap<Type, Type>,
    /// Nothing of a lower level can mention a replaced parameter.
    level: u32,
}

impl Types {
    /// Call after [`Types::leave`]. Turns the deeper variables of `ty` into parameters, and lists
    /// all its deeper parameters in order of appearance, so the members of a recursive group can be
    /// generalised one after another. Overloaded variables stay variables.
    pub fn generalise(&mut self, ty: Type) -> Scheme {
        let mut parameters = Vec::new();
        self.walk += 1;
        self.settle(ty, &mut Some(&mut parameters));
        Scheme {
            parameters,
            body: ty,
        }
    }

    /// Call after [`Types::leave`] for a binding that must stay monomorphic: its variables join the
    /// current level.
    pub fn restrict(&mut self, ty: Type) -> Scheme {
        self.walk += 1;
        self.settle(ty, &mut None);
        Scheme::monomorphic(ty)
    }

    fn settle(&mut self, ty: Type, parameters: &mut Option<&mut Vec<Type>>) {
        let ty = self.resolve(ty);
        let level = self.node(ty).level;
        if level <= self.level || !self.first_visit(ty) {
            return;
        }
        match (self.shape(ty), &mut *parameters) {
            (Shape::Variable(None), Some(parameters)) => {
                parameters.push(ty);
                let own_level = self.level + 1;
                let node = self.node_mut(ty);
                (node.shape, node.level) = (Shape::Parameter(None), own_level);
            }
            (Shape::Variable(_), _) => self.node_mut(ty).level = self.level,
            (Shape::Parameter(_), Some(parameters)) if level != QUANTIFIED => parameters.push(ty),
            (Shape::Error | Shape::Parameter(_), _) => {}
            (Shape::Apply(..) | Shape::Applied(..) | Shape::Forall(..), _) => {
                let children = self.children(ty);
                for &child in &children {
                    self.settle(child, parameters);
                }
                if level != QUANTIFIED {
                    self.node_mut(ty).level = self.highest_level(&children);
                }
            }
        }
    }

    /// A new variable for each of `parameters`, of the same kind.
    pub fn variables_for(&mut self, parameters: &[Type]) -> Vec<Type> {
        let mut variables = Vec::with_capacity(parameters.len());
        for &parameter in parameters {
            variables.push(self.variable_of(self.kind(parameter)));
        }
        variables
    }

    /// The body of a `forall` at `arguments`. Any other type is its own body.
    pub fn open(&mut self, ty: Type, arguments: &[Type]) -> Result<Type, TooLarge> {
        match self.shape(ty).clone() {
            Shape::Forall(parameters, body) => self.substitute(body, &parameters, arguments),
            _ => Ok(ty),
        }
    }

    pub fn substitute(
        &mut self,
        ty: Type,
        parameters: &[Type],
        arguments: &[Type],
    ) -> Result<Type, TooLarge> {
        let Some(level) = parameters
            .iter()
            .map(|&parameter| self.node(parameter).level)
            .min()
        else {
            return Ok(ty);
        };
        let copies = parameters
            .iter()
            .copied()
            .zip(arguments.iter().copied())
            .collect();
        let mut substitution = Substitution { copies, level };
        let copy = self.copy(ty, &mut substitution);
        if substitution.copies.len() > ORDINARY_SIZE {
            self.copied += substitution.copies.len();
        }
        copy
    }

    fn copy(&mut self, ty: Type, substitution: &mut Substitution) -> Result<Type, TooLarge> {
        let ty = self.resolve(ty);
        if self.node(ty).level < substitution.level {
            return Ok(ty);
        }
        if let Some(&copy) = substitution.copies.get(&ty) {
            return Ok(copy);
        }
        let copy = match self.shape(ty).clone() {
            Shape::Error | Shape::Variable(_) | Shape::Parameter(_) => return Ok(ty),
            Shape::Apply(constructor, arguments) => {
                let copies = arguments
                    .iter()
                    .map(|&argument| self.copy(argument, substitution));
                let copies = copies.collect::<Result<Arguments, _>>()?;
                self.apply(constructor, &copies)
            }
            Shape::Applied(head, argument) => {
                let head = self.copy(head, substitution)?;
                let argument = self.copy(argument, substitution)?;
                self.applied(head, argument)
            }
            Shape::Forall(parameters, body) => {
                let renamed: Arguments = parameters
                    .iter()
                    .map(|&old| self.add_leaf(self.shape(old).clone(), self.kind(old), QUANTIFIED))
                    .collect();
                substitution
                    .copies
                    .extend(parameters.iter().copied().zip(renamed.iter().copied()));
                let body = self.copy(body, substitution)?;
                self.forall(&renamed, body)
            }
        };
        substitution.copies.insert(ty, copy);
        let limit = if self.copied > MAX_COPIED {
            ORDINARY_SIZE
        } else {
            MAX_TYPE_SIZE
        };
        if substitution.copies.len() > limit {
            Err(TooLarge)
        } else {
            Ok(copy)
        }
    }
}
