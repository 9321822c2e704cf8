//! Substitution in types: normal forms in, a normal form out.
//!
//! ```text
//! m<a>            with m := \<t> (t, Int)      is   (a, Int)
//! \<t> m<f<t>>    with f := \<t> t             is   m
//! ```
//!
//! Putting an operator at the head of an application makes a redex. That is reduced at once, by a
//! substitution of its own (*hereditary* substitution). It ends, because the variable that the
//! inner substitution replaces has a smaller kind than the one that the outer replaced.
//!
//! Any type here may be *loose*: it may refer to binders around it. When it is put under further
//! binders, those references are shifted past them.

use super::{SHARING_MATTERS, Type, TypeKind, TypeVar};
use rustc_hash::FxHashMap;

impl Type {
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
        let has_variables = |ty: Type, _| ty.has_variables();
        self.rewrite(&has_variables, &mut |leaf, depth| {
            let replacement = leaf.as_variable().and_then(&mut image);
            replacement.map_or(leaf, |ty| ty.shifted(depth))
        })
    }

    /// The normal form of `head` applied to `args`.
    pub(super) fn reduce_application(head: Type, args: &[Type]) -> Self {
        if args.is_empty() {
            return head;
        }
        match head.kind() {
            TypeKind::Operator(..) => {
                let mut body = head;
                let mut taken = 0;
                while taken < args.len()
                    && let TypeKind::Operator(_, inner) = body.kind()
                {
                    body = *inner;
                    taken += 1;
                }
                Self::reduce_application(body.fill_binders(&args[..taken]), &args[taken..])
            }
            TypeKind::Apply(variable, earlier) => {
                Self::intern(TypeKind::Apply(*variable, [earlier, args].concat()))
            }
            _ => Self::intern(TypeKind::Apply(head, args.to_vec())),
        }
    }

    /// If an operator with this body only hands its parameter on, as `\<t> m<a, t>` does: the type
    /// that it is equal to, `m<a>`.
    pub(super) fn without_last_argument(self) -> Option<Self> {
        let TypeKind::Apply(head, args) = self.kind() else {
            return None;
        };
        let (last, earlier) = args.split_last()?;
        if *last != Self::bound(0) {
            return None;
        }
        let rest = Self::reduce_application(*head, earlier);
        let outside = rest.fill_binders(&[Self::unit()]);
        // Only a type that does not mention the parameter survives the trip out and back in.
        (outside.shifted(1) == rest).then_some(outside)
    }

    /// Turns each of `vars` into a reference to a binder that is about to be put around the type.
    pub(super) fn abstract_over(self, vars: &[TypeVar]) -> Self {
        if vars.is_empty() {
            return self;
        }
        let has_variables = |ty: Type, _| ty.has_variables();
        let inside = self.shifted(vars.len() as u32);
        inside.rewrite(&has_variables, &mut |leaf, depth| {
            let is_leaf = |var: &TypeVar| leaf.as_variable() == Some(*var);
            match vars.iter().rev().position(is_leaf) {
                Some(from_last) => Self::bound(depth + from_last as u32),
                None => leaf,
            }
        })
    }

    /// Undoes [`Self::abstract_over`], with a type for each binder that was around this one.
    pub(super) fn fill_binders(self, args: &[Type]) -> Self {
        if args.is_empty() {
            return self;
        }
        self.rewrite_loose(&mut |index, depth| {
            let from_last = (index - depth) as usize;
            match args.iter().rev().nth(from_last) {
                Some(arg) => arg.shifted(depth),
                None => Self::bound(index - args.len() as u32),
            }
        })
    }

    /// The same type, as it is written under so many further binders.
    fn shifted(self, binders: u32) -> Self {
        if binders == 0 || !self.is_loose() {
            return self;
        }
        self.rewrite_loose(&mut |index, _| Self::bound(index + binders))
    }

    /// Replaces each reference to a binder outside the type. `image` is given its index, and the
    /// number of binders passed on the way to it.
    fn rewrite_loose(self, image: &mut dyn FnMut(u32, u32) -> Type) -> Self {
        let refers_outside = |ty: Type, depth| ty.0.loose > depth;
        self.rewrite(&refers_outside, &mut |leaf, depth| match leaf.kind() {
            TypeKind::Bound(index) => image(*index, depth),
            _ => leaf,
        })
    }

    /// Rebuilds the parts that `enter` selects, with `leaf` for variables. Both are told the number
    /// of binders passed.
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
}
