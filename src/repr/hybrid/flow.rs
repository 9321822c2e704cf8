//! Follows the flow of layouts into polymorphic closures: the calls that the planner finds in, the
//! *slots* of each family out.
//!
//! A slot is a kind for each quantifier. Every closure of the family is written once for each, and
//! every call of the family fits one.
//!
//! | the calls of the family | its slots |
//! |---|---|
//! | Agree on the layout of a type argument | One, in which that layout is fixed |
//! | Differ, and its closures capture nothing | One for each list of layouts that makes a difference |
//! | Differ otherwise, or in too many ways | One, which takes descriptors where they differ |
//!
//! A closure that captures nothing is a static object, so its copies cost no time. Any other would
//! be allocated once for each slot, which costs more than the descriptors do.

use super::budget::{ALLOWANCE, is_specialised, spend};
use super::families::{Families, Family};
use crate::ir::layout::Layouts;
use crate::ir::{Kind, Lambda, Needs, Op, OrderedSet, Program, Statement};

/// A family that is called at more lists of layouts than this may well be on a growing cycle.
const MAX_SLOTS: usize = 6;

pub type Slot = Vec<Kind>;

pub struct Flow {
    families: Vec<Facts>,
}

/// What is known of one family.
struct Facts {
    quantifiers: &'static [Kind],
    /// Of all its closures, in IR nodes.
    size: usize,
    may_have_many_slots: bool,
    /// For each quantifier, whether the code of some closure depends on its layout. It is complete
    /// only if the family may have many slots.
    is_relevant: Vec<bool>,
    /// The kinds of the type arguments of each call so far.
    calls: OrderedSet<Slot>,
}

impl Flow {
    pub fn new(program: &Program, families: &Families, layouts: &Layouts, needs: &Needs) -> Self {
        let mut all = Vec::new();
        for &quantifiers in &families.quantifiers {
            all.push(Facts {
                quantifiers,
                size: 0,
                may_have_many_slots: true,
                is_relevant: vec![false; quantifiers.len()],
                calls: OrderedSet::default(),
            });
        }
        let mut note = |statement: &Statement| {
            for (var, op) in statement.bindings() {
                let (Op::Lambda(closure), Some(family)) = (op, families.find(var.ty)) else {
                    continue;
                };
                let facts = &mut all[family.0];
                facts.size += closure.body.size();
                // A box of slots cannot be part of a recursive group, and the copies of nested
                // closures would multiply.
                facts.may_have_many_slots = facts.may_have_many_slots
                    && matches!(statement, Statement::Let(..))
                    && op.free_variables().is_empty()
                    && !holds_polymorphic_closure(closure);
                if facts.may_have_many_slots {
                    for ty in needs.within(program, layouts, closure) {
                        let open = layouts.open_variables(ty);
                        for (position, var) in closure.type_params.iter().enumerate() {
                            facts.is_relevant[position] |= open.contains(var);
                        }
                    }
                }
            }
        };
        for lambda in program.lambdas() {
            let body = &lambda.body;
            body.each_block(&mut |block| block.statements.iter().for_each(&mut note));
        }
        Self { families: all }
    }

    pub fn note_call(&mut self, family: Family, kinds: Slot) {
        self.families[family.0].calls.insert(kinds);
    }

    /// Has each family that is never called compiled for pointers, which takes the least code. Says
    /// whether there was one.
    pub fn settle_uncalled(&mut self) -> bool {
        let mut found = false;
        for facts in &mut self.families {
            if facts.calls.is_empty() {
                let pointer = |kind: &Kind| Kind::taking(&kind.parameters(), Kind::WORD);
                facts
                    .calls
                    .insert(facts.quantifiers.iter().map(pointer).collect());
                found = true;
            }
        }
        found
    }

    /// Leaves every family to descriptors, which fit any call.
    pub fn give_up(&mut self) {
        for facts in &mut self.families {
            facts.may_have_many_slots = false;
            facts.calls.insert(facts.quantifiers.to_vec());
        }
    }

    /// The slots of each family for the calls so far. There are none if it has had no call. The
    /// copies are paid for from the budget, if there is one.
    pub fn slots(&self, budget: &mut Option<usize>) -> Vec<Vec<Slot>> {
        let mut all = Vec::new();
        for facts in &self.families {
            let mut slots = facts.slots();
            let copies = slots.iter().filter(|slot| is_specialised(slot)).count();
            if let Some(budget) = budget
                && !spend(budget, copies * facts.size)
            {
                slots = vec![facts.quantifiers.to_vec()];
            }
            all.push(slots);
        }
        all
    }
}

impl Facts {
    fn slots(&self) -> Vec<Slot> {
        let Some(first) = self.calls.first() else {
            return Vec::new();
        };
        let mut common = first.clone();
        for (position, kind) in common.iter_mut().enumerate() {
            if self.calls.iter().any(|call| call[position] != *kind) {
                *kind = self.quantifiers[position];
            }
        }
        if !self.may_have_many_slots {
            return vec![common];
        }

        let mut slots = OrderedSet::default();
        for call in &self.calls {
            let mut slot = common.clone();
            for (position, kind) in slot.iter_mut().enumerate() {
                if self.is_relevant[position] {
                    *kind = call[position];
                }
            }
            slots.insert(slot);
        }
        // The first copy takes the place of the generic code, and so is free.
        if slots.len() > MAX_SLOTS || (slots.len() - 1) * self.size > ALLOWANCE {
            return vec![common];
        }
        slots.into_iter().collect()
    }
}

fn holds_polymorphic_closure(closure: &Lambda) -> bool {
    let mut found = false;
    closure.body.each_op(&mut |var, op| {
        found |= matches!(op, Op::Lambda(_)) && var.ty.is_polymorphic();
    });
    found
}
