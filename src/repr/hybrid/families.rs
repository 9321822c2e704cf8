//! Sorts the types of polymorphic closures into *families*: a program in, a number for each such
//! type out.
//!
//! ```text
//! fun<a>(Lazy a) -> m<a>      fun<a>(Lazy a) -> List<a>      one family, since m may be List
//! fun<a>(Lazy a) -> m<a>      fun<a>(Int) -> m<a>            two
//! ```
//!
//! Two types are in one family if some choice of their free variables may make them equal. So a
//! closure can reach only the calls of its own family, however it is passed and stored. To put two
//! types together is always safe, and is what happens where they are too many or too large to
//! compare.

use crate::ir::{Kind, OrderedSet, Program, Type, TypeKind};
use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem::discriminant;

/// So many types with the same quantifiers are still compared in pairs.
const MAX_COMPARED: usize = 500;
/// The pairs of parts that one comparison looks at.
const MAX_STEPS: u32 = 100;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Family(pub usize);

pub struct Families {
    by_type: FxHashMap<Type, Family>,
    /// The kinds of each family's quantifiers.
    pub quantifiers: Vec<&'static [Kind]>,
}

impl Families {
    /// The program is not changed. It is walked just as it will be when its types are replaced.
    pub fn of(program: &mut Program) -> Self {
        let mut seen = FxHashSet::default();
        let mut alike: IndexMap<(&'static [Kind], usize), Vec<Type>> = IndexMap::new();
        let mut pending = Vec::new();
        program.map_types(&mut |whole| {
            pending.push(whole);
            while let Some(ty) = pending.pop() {
                if !seen.insert(ty) {
                    continue;
                }
                pending.extend(ty.kind().children());
                if let Some(signature) = ty.signature().filter(|_| ty.is_polymorphic()) {
                    let shape = (&signature.quantifiers[..], signature.params.len());
                    alike.entry(shape).or_default().push(ty);
                }
            }
            whole
        });

        let mut families = Self {
            by_type: FxHashMap::default(),
            quantifiers: Vec::new(),
        };
        for ((quantifiers, _), types) in alike {
            families.add(quantifiers, &types);
        }
        families
    }

    fn add(&mut self, quantifiers: &'static [Kind], types: &[Type]) {
        let mut sets = UnionFind::new(types.len());
        for later in 1..types.len() {
            if types.len() > MAX_COMPARED {
                sets.union(0, later);
                continue;
            }
            for earlier in 0..later {
                let mut steps = MAX_STEPS;
                if !sets.equiv(earlier, later)
                    && may_be_equal(types[earlier], types[later], 0, &mut steps)
                {
                    sets.union(earlier, later);
                }
            }
        }
        let first = self.quantifiers.len();
        let mut labels = OrderedSet::default();
        for (ty, label) in types.iter().zip(sets.into_labeling()) {
            let (position, _) = labels.insert_full(label);
            self.by_type.insert(*ty, Family(first + position));
        }
        self.quantifiers.resize(first + labels.len(), quantifiers);
    }

    /// Gives nothing unless the type is that of a polymorphic closure.
    pub fn find(&self, ty: Type) -> Option<Family> {
        self.by_type.get(&ty).copied()
    }
}

/// `binders` counts those that have been passed on the way down to these parts.
fn may_be_equal(left: Type, right: Type, binders: u32, steps: &mut u32) -> bool {
    if *steps == 0 || left == right || is_unknown(left, binders) || is_unknown(right, binders) {
        return true;
    }
    *steps -= 1;
    let mut inner = binders;
    let has_same_head = match (left.kind(), right.kind()) {
        (TypeKind::Function(left), TypeKind::Function(right)) => {
            inner += left.quantifiers.len() as u32;
            left.quantifiers == right.quantifiers && left.effect == right.effect
        }
        (TypeKind::Data(left, _), TypeKind::Data(right, _)) => left == right,
        (TypeKind::Bound(left), TypeKind::Bound(right)) => left == right,
        (left, right) => discriminant(left) == discriminant(right),
    };
    let mut parts = left.kind().children().zip(right.kind().children());
    has_same_head
        && left.kind().children().count() == right.kind().children().count()
        && parts.all(|(left, right)| may_be_equal(left, right, inner, steps))
}

/// Whether a substitution from outside may change the head of this part.
fn is_unknown(ty: Type, binders: u32) -> bool {
    match ty.kind() {
        // An operator may come to hand its parameter on, and then shrinks to what it applies.
        TypeKind::Variable(_) | TypeKind::Operator(..) => true,
        TypeKind::Bound(index) => *index >= binders,
        TypeKind::Apply(head, _) => is_unknown(*head, binders),
        _ => false,
    }
}
