//! Unification: two types in, and either they are equal from then on or the table is exactly as it
//! was.

use super::{Kind, Node, OneOf, QUANTIFIED, Shape, Type, Types};

/// Why two types cannot be made equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    /// These parts of the expected and the found type differ.
    Different(Type, Type),
    /// `variable` would have to contain itself.
    Infinite { variable: Type, within: Type },
    /// An overloaded variable cannot be `found`.
    Overloading { allowed: OneOf, found: Type },
    /// This rigid parameter would leave its scope.
    Escape(Type),
    /// A variable would stand for a type that holds this `forall` or context.
    Impredicative(Type),
}

impl Types {
    pub fn unify(&mut self, expected: Type, found: Type) -> Result<(), Mismatch> {
        let outcome = self.equate(expected, found);
        if outcome.is_err() {
            while let Some((ty, node)) = self.trail.pop() {
                *self.node_mut(ty) = node;
            }
        }
        self.trail.clear();
        outcome
    }

    fn equate(&mut self, expected: Type, found: Type) -> Result<(), Mismatch> {
        let (expected, found) = (self.resolve(expected), self.resolve(found));
        if expected == found {
            return Ok(());
        }
        for ty in [expected, found] {
            if let Some(shape) = self.normal_shape(ty) {
                self.change(ty).shape = shape;
            }
        }
        match (self.shape(expected), self.shape(found)) {
            (&Shape::Variable(left), &Shape::Variable(right)) => {
                self.join_variables((expected, left), (found, right))
            }
            (&Shape::Variable(allowed), _) => self.bind(expected, allowed, found),
            (_, &Shape::Variable(allowed)) => self.bind(found, allowed, expected),
            (Shape::Error, _) | (_, Shape::Error) => {
                self.errors_met += 1;
                Ok(())
            }
            (Shape::Applied(..), _) | (_, Shape::Applied(..)) => {
                self.equate_applied(expected, found)
            }
            (Shape::Apply(left, lefts), Shape::Apply(right, rights))
                if left == right && lefts.len() == rights.len() =>
            {
                for (left, right) in self
                    .children(expected)
                    .into_iter()
                    .zip(self.children(found))
                {
                    self.equate(left, right)?;
                }
                self.join(expected, found);
                Ok(())
            }
            (Shape::Forall(lefts, _), Shape::Forall(rights, _))
                if self.kinds(lefts) == self.kinds(rights) =>
            {
                let kinds = self.kinds(lefts);
                self.equate_polymorphic(expected, found, &kinds)
                    .map_err(|_| Mismatch::Different(expected, found))?;
                self.join(expected, found);
                Ok(())
            }
            _ => Err(Mismatch::Different(expected, found)),
        }
    }

    fn kinds(&self, types: &[Type]) -> Vec<Kind> {
        types.iter().map(|&ty| self.kind(ty)).collect()
    }

    /// Equates `m a` with another application, by taking the last argument off each.
    fn equate_applied(&mut self, expected: Type, found: Type) -> Result<(), Mismatch> {
        let different = Mismatch::Different(expected, found);
        let (Some(left), Some(right)) = (self.unapply(expected), self.unapply(found)) else {
            return Err(different);
        };
        // This is the one place where the parts of types of one kind can have different kinds.
        if self.kind(left.0) != self.kind(right.0) {
            return Err(different);
        }
        self.equate(left.0, right.0)?;
        self.equate(left.1, right.1)?;
        // Joined to a `Shape::Apply`, this node could come to represent it, and hide its head.
        if self.head(expected).is_none() {
            self.join(expected, found);
        }
        Ok(())
    }

    /// Compares two bodies at the same new parameters, which are too deep for any variable to
    /// mention.
    fn equate_polymorphic(
        &mut self,
        expected: Type,
        found: Type,
        kinds: &[Kind],
    ) -> Result<(), Mismatch> {
        let shared: Vec<Type> = kinds
            .iter()
            .map(|&kind| self.add_leaf(Shape::Parameter(None), kind, QUANTIFIED))
            .collect();
        let (Ok(left), Ok(right)) = (self.open(expected, &shared), self.open(found, &shared))
        else {
            return Err(Mismatch::Different(expected, found));
        };
        self.equate(left, right)
    }

    fn join_variables(
        &mut self,
        left: (Type, Option<OneOf>),
        right: (Type, Option<OneOf>),
    ) -> Result<(), Mismatch> {
        let allowed = match (left.1, right.1) {
            (Some(allowed), Some(other)) if allowed.0 & other.0 == 0 => {
                return Err(Mismatch::Overloading {
                    allowed,
                    found: right.0,
                });
            }
            (Some(allowed), Some(other)) => Some(OneOf(allowed.0 & other.0)),
            (allowed, other) => allowed.or(other),
        };
        let root = self.join(left.0, right.0);
        self.node_mut(root).shape = Shape::Variable(allowed);
        Ok(())
    }

    /// Merges two classes by rank, and gives the representative of the whole.
    fn join(&mut self, left: Type, right: Type) -> Type {
        let (left, right) = (self.resolve(left), self.resolve(right));
        let (root, child) = if self.node(left).rank >= self.node(right).rank {
            (left, right)
        } else {
            (right, left)
        };
        let Node { rank, level, .. } = *self.node(child);
        self.change(child).parent = root;
        let node = self.change(root);
        node.rank = node.rank.max(rank.saturating_add(1));
        node.level = node.level.min(level);
        root
    }

    fn bind(&mut self, variable: Type, allowed: Option<OneOf>, ty: Type) -> Result<(), Mismatch> {
        match (allowed, self.shape(ty)) {
            (None, _) | (_, Shape::Error) => {}
            (Some(allowed), Shape::Apply(constructor, _)) if allowed.contains(*constructor) => {}
            (Some(allowed), _) => return Err(Mismatch::Overloading { allowed, found: ty }),
        }
        self.walk += 1;
        self.adopt(variable, ty, ty)?;
        self.change(variable).parent = ty;
        Ok(())
    }

    /// The occurs check. It also lowers `part` to the variable's level, since the variable's scope
    /// can now reach it.
    fn adopt(&mut self, variable: Type, within: Type, part: Type) -> Result<(), Mismatch> {
        let (part, level) = (self.resolve(part), self.node(variable).level);
        let own_level = self.node(part).level;
        if own_level < level || !self.first_visit(part) {
            return Ok(());
        }
        let lowered = match self.shape(part) {
            _ if part == variable => return Err(Mismatch::Infinite { variable, within }),
            _ if self.is_polymorphic(part) => return Err(Mismatch::Impredicative(part)),
            Shape::Parameter(_) if own_level > level => return Err(Mismatch::Escape(part)),
            Shape::Error | Shape::Variable(_) | Shape::Parameter(_) => level,
            Shape::Apply(..) | Shape::Applied(..) | Shape::Forall(..) => {
                let children = self.children(part);
                for &child in &children {
                    self.adopt(variable, within, child)?;
                }
                self.highest_level(&children)
            }
        };
        if lowered != own_level {
            self.change(part).level = lowered;
        }
        Ok(())
    }

    /// A node to modify, in a way that a failure undoes.
    fn change(&mut self, ty: Type) -> &mut Node {
        self.trail.push((ty, self.node(ty).clone()));
        self.node_mut(ty)
    }
}
