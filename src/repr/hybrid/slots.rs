//! Writes each polymorphic closure once for each slot of its family, and has each call choose one.
//!
//! ```text
//! let f = fun<a>(x: a) -> a { ... }        let f1 = fun<a: float>(x: a) -> a { ... }
//!                                          let f2 = fun<a: word>(x: a) -> a { ... }
//!                                    =>    let f = #wrap((f1, f2))
//!
//! let y = f<Float>(0.5)                    let (g, _) = #unwrap(f)
//!                                          let y = g<Float>(0.5)
//! ```
//!
//! A family with one slot needs no box, and only its kinds change. Either way a closure is still
//! one pointer, so no layout changes.
//!
//! **Why it is sound.** The slots differ only in their kinds. Types that a substitution may make
//! equal are in one family, and so are still equal afterwards.

use super::budget::is_specialised;
use super::families::Families;
use super::flow::Slot;
use super::narrowed;
use crate::ir::layout::Layouts;
use crate::ir::{
    Atom, Block, Builder, Callee, Kind, Lambda, Op, Origin, Prim, Program, Rewriter, Signature,
    Type, TypeKind, Var,
};
use rustc_hash::FxHashMap;

/// Gives the number of specialised copies. The calls are ill-typed until [`choose_slots`] has been.
pub fn write_slots(program: &mut Program, families: &Families, slots: &[Vec<Slot>]) -> usize {
    let mut translator = Translator {
        families,
        slots,
        known: FxHashMap::default(),
    };
    program.map_types(&mut |ty| translator.translate(ty));
    let mut writer = Writer { copies: 0 };
    for lambda in program.lambdas_mut() {
        // A closure is narrowed before the traversal enters it, so those inside see its kinds.
        lambda.body.each_block_mut(&mut |block| writer.block(block));
    }
    writer.copies
}

struct Translator<'a> {
    families: &'a Families,
    slots: &'a [Vec<Slot>],
    known: FxHashMap<Type, Type>,
}

impl Translator<'_> {
    fn translate(&mut self, ty: Type) -> Type {
        if let Some(known) = self.known.get(&ty) {
            return *known;
        }
        let mut translated = ty.map(|child| self.translate(child));
        if let (Some(family), Some(signature)) = (self.families.find(ty), translated.signature()) {
            let at_slot = |slot: &Slot| {
                Type::new(TypeKind::Function(Signature {
                    quantifiers: slot.clone(),
                    ..signature.clone()
                }))
            };
            translated = match &self.slots[family.0][..] {
                [only] => at_slot(only),
                slots => Type::new(TypeKind::Boxed(Type::tuple(
                    slots.iter().map(at_slot).collect(),
                ))),
            };
        }
        self.known.insert(ty, translated);
        translated
    }
}

/// The types of the slots, if this is the type of a box of them.
fn boxed_slots(ty: Type) -> Option<Vec<Type>> {
    let TypeKind::Boxed(tuple) = ty.kind() else {
        return None;
    };
    Some(tuple.kind().children().collect())
}

fn kinds_of(slot: Type) -> &'static [Kind] {
    &slot.signature().expect("a slot is a closure").quantifiers
}

struct Writer {
    copies: usize,
}

impl Writer {
    fn block(&mut self, block: &mut Block) {
        let mut has_box = false;
        for (var, op) in block.bindings_mut() {
            let Op::Lambda(closure) = op else { continue };
            if boxed_slots(var.ty).is_some() {
                has_box = true;
            } else if var.ty.is_polymorphic() && closure.ty() != var.ty {
                **closure = self.copy(closure, var.ty);
            }
        }
        if has_box {
            block.rewrite_shallow(self);
        }
    }

    fn copy(&mut self, closure: &Lambda, slot: Type) -> Lambda {
        self.copies += usize::from(is_specialised(kinds_of(slot)));
        narrowed(closure, kinds_of(slot))
    }
}

impl Rewriter for Writer {
    fn binding(&mut self, builder: &mut Builder, var: Var, mut op: Op) {
        if let (Op::Lambda(closure), Some(slots)) = (&op, boxed_slots(var.ty)) {
            let mut copies = Vec::new();
            for &slot in &slots {
                let copy = Op::Lambda(Box::new(self.copy(closure, slot)));
                copies.push(builder.bind(var.origin, slot, copy));
            }
            let tuple = builder.construct(var.origin, Type::tuple(slots), 0, copies);
            op = Op::Prim(Prim::Wrap { coercion: false }, vec![tuple]);
        }
        builder.define(var, op);
    }
}

/// Has each call of a box of slots take out the one for its type arguments. The kinds of all type
/// variables in the body must be final.
pub fn choose_slots(body: &mut Block, layouts: &Layouts) {
    body.rewrite(&mut Chooser { layouts });
}

struct Chooser<'a> {
    layouts: &'a Layouts,
}

impl Chooser<'_> {
    /// Of the slots that fit, the one that fixes the most layouts.
    fn best(&self, slots: &[Var], types: &[Type]) -> Var {
        let fits = |slot: &&Var| {
            let mut pairs = kinds_of(slot.ty).iter().zip(types);
            pairs.all(|(kind, ty)| kind.is_open() || self.layouts.kind(*ty) == *kind)
        };
        let fixed = |slot: &&Var| {
            kinds_of(slot.ty)
                .iter()
                .filter(|kind| !kind.is_open())
                .count()
        };
        let best = slots.iter().filter(fits).max_by_key(fixed);
        *best.expect("the planner has seen every call")
    }

    fn open(builder: &mut Builder, origin: Origin, boxed: Atom, slots: Vec<Type>) -> Vec<Var> {
        let vars: Vec<Var> = slots.iter().map(|ty| Var::new(origin, *ty)).collect();
        let unwrap = Op::Prim(Prim::Unwrap { coercion: false }, vec![boxed]);
        let tuple = builder.bind(origin, Type::tuple(slots), unwrap);
        builder.unpack(tuple, vars.clone());
        vars
    }
}

impl Rewriter for Chooser<'_> {
    fn binding(&mut self, builder: &mut Builder, var: Var, mut op: Op) {
        if let Op::Call(Callee::Closure(closure), types, _) = &mut op
            && let Some(slots) = boxed_slots(closure.ty())
        {
            let slots = Self::open(builder, var.origin.renamed("slot"), *closure, slots);
            *closure = self.best(&slots, types).into();
        }
        builder.define(var, op);
    }
}
