//! Comparing types without unifying them: matching one against a pattern, and telling equal ones
//! by a number. No variable is bound here.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Constructor, Shape, Type, Types};

/// How near a type comes to a pattern. A whole fits as badly as its worst part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Exact,
    /// It may fit once more is known of its variables.
    Later,
    /// It might fit if its rigid parameters stood for other types.
    AtOtherParameters,
    Never,
}

/// A match in progress, which finds what the parameters of some patterns stand for.
pub struct Matching<'a> {
    parameters: &'a [Type],
    /// What each parameter has been matched with.
    pub found: Vec<Option<Type>>,
    /// Pairs that have been compared, so that shared parts are looked at once.
    seen: FxHashSet<(Type, Type, Left)>,
}

/// What the left of two compared types is. The target may mention the pattern's own parameters, and
/// there they are rigid.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Left {
    Pattern,
    Target,
}

impl<'a> Matching<'a> {
    pub fn new(parameters: &'a [Type]) -> Matching<'a> {
        Matching {
            parameters,
            found: vec![None; parameters.len()],
            seen: FxHashSet::default(),
        }
    }

    /// Matches each of `targets` against its pattern.
    pub fn fit(&mut self, types: &mut Types, patterns: &[Type], targets: &[Type]) -> Fit {
        self.compare_all(types, patterns, targets, Left::Pattern)
    }

    fn compare_all(&mut self, types: &mut Types, lefts: &[Type], rights: &[Type], is: Left) -> Fit {
        let mut worst = Fit::Exact;
        for (&left, &right) in lefts.iter().zip(rights) {
            worst = worst.max(self.compare(types, left, right, is));
            if worst == Fit::Never {
                break;
            }
        }
        worst
    }

    fn compare(&mut self, types: &mut Types, left: Type, right: Type, is: Left) -> Fit {
        let (left, right) = (types.normalise(left), types.normalise(right));
        if is == Left::Pattern
            && let Some(index) = self.parameters.iter().position(|&it| it == left)
        {
            let earlier = *self.found[index].get_or_insert(right);
            return self.compare(types, earlier, right, Left::Target);
        }
        let binds_nothing = is == Left::Target || self.parameters.is_empty();
        if left == right && binds_nothing {
            return Fit::Exact;
        }
        match (types.shape(left), types.shape(right)) {
            _ if left == right && types.children(left).is_empty() => Fit::Exact,
            (Shape::Variable(_) | Shape::Error, _) | (_, Shape::Variable(_) | Shape::Error) => {
                Fit::Later
            }
            (Shape::Parameter(_), _) | (_, Shape::Parameter(_)) => Fit::AtOtherParameters,
            (Shape::Forall(..), _) | (_, Shape::Forall(..)) => Fit::Never,
            (Shape::Apply(one, lefts), Shape::Apply(other, rights)) => {
                if one != other || lefts.len() != rights.len() {
                    return Fit::Never;
                }
                // How a pair fits has been counted the first time.
                if lefts.is_empty() || !self.seen.insert((left, right, is)) {
                    return Fit::Exact;
                }
                let (lefts, rights) = (lefts.clone(), rights.clone());
                self.compare_all(types, &lefts, &rights, is)
            }
            (Shape::Applied(..), _) | (_, Shape::Applied(..)) => {
                if !self.seen.insert((left, right, is)) {
                    return Fit::Exact;
                }
                match (types.unapply(left), types.unapply(right)) {
                    (Some(left), Some(right)) if types.kind(left.0) == types.kind(right.0) => {
                        self.compare_all(types, &[left.0, left.1], &[right.0, right.1], is)
                    }
                    _ => Fit::Never,
                }
            }
        }
    }
}

impl Types {
    /// How near two types are to being equal.
    pub fn compare(&mut self, left: Type, right: Type) -> Fit {
        Matching::new(&[]).fit(self, &[left], &[right])
    }
}

/// Two types with one fingerprint are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fingerprint(u32);

#[derive(PartialEq, Eq, Hash)]
enum Part {
    Leaf(Type),
    Constructor(Constructor),
    Application(Fingerprint, Fingerprint),
}

/// Gives equal types one fingerprint, provided that it is refreshed after a unification.
#[derive(Default)]
pub struct Fingerprints {
    parts: FxHashMap<Part, Fingerprint>,
    known: FxHashMap<Type, Fingerprint>,
}

impl Fingerprints {
    pub fn of(&mut self, types: &Types, ty: Type) -> Fingerprint {
        let ty = types.resolve(ty);
        if let Some(&known) = self.known.get(&ty) {
            return known;
        }
        let (mut whole, arguments) = match types.shape(ty) {
            Shape::Apply(head, arguments) => (self.part(Part::Constructor(*head)), &arguments[..]),
            Shape::Applied(head, last) => (self.of(types, *head), std::slice::from_ref(last)),
            _ => return self.part(Part::Leaf(ty)),
        };
        for &argument in arguments {
            let argument = self.of(types, argument);
            whole = self.part(Part::Application(whole, argument));
        }
        self.known.insert(ty, whole);
        whole
    }

    /// Forgets what a unification may have outdated.
    pub fn refresh(&mut self) {
        self.known = FxHashMap::default();
    }

    fn part(&mut self, part: Part) -> Fingerprint {
        let next = Fingerprint(self.parts.len() as u32);
        *self.parts.entry(part).or_insert(next)
    }
}
