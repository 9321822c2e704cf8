//! Finds which [dynamic](super::dynamic) values of one supercombinator cannot stay borrowed.
//!
//! ```text
//! let x = #get_element(array, i)      x is kept: it is used after a call
//! let y = #get_element(array, j)      y stays borrowed: the call itself reads it in time
//! let less = f(x, y)
//! let _ = #set_element(array, j, x)
//! ```
//!
//! An operation *disturbs* borrowed values if it may collect, call or write. Each disturbance
//! starts a new *era*, and a variable must be kept if it is used in another era than it was bound
//! in. An operation reads its operands before its own disturbance, and binds its result after it.
//! It is always safe to keep a value, so whatever is not known to be quiet counts as disturbing.

use super::captures::Captures;
use crate::ir::layout::{Form, Layouts};
use crate::ir::{Atom, Block, End, Join, Label, Op, Prim, Statement, Var};
use lazyc_runtime::layout::FLAT_WORDS;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Lifetimes {
    kept: FxHashSet<Var>,
}

impl Lifetimes {
    /// `captures` has an entry for each closure in `body`, whose own code is not looked at.
    pub fn of(body: &Block, layouts: &Layouts, captures: &FxHashMap<Var, Captures>) -> Self {
        let mut walk = Walk {
            layouts,
            captures,
            found: Self::default(),
            last_era: FIRST_ERA,
            births: FxHashMap::default(),
            arrivals: FxHashMap::default(),
        };
        walk.block(body, FIRST_ERA);
        walk.found
    }

    pub fn must_keep(&self, var: Var) -> bool {
        self.kept.contains(&var)
    }
}

type Era = u32;

/// That of the parameters and the captured variables.
const FIRST_ERA: Era = 0;

struct Walk<'a> {
    layouts: &'a Layouts,
    captures: &'a FxHashMap<Var, Captures>,
    found: Lifetimes,
    last_era: Era,
    /// The era in which each dynamic variable was bound.
    births: FxHashMap<Var, Era>,
    /// The era of each jump to each join point.
    arrivals: FxHashMap<Label, Vec<Era>>,
}

impl Walk<'_> {
    fn new_era(&mut self) -> Era {
        self.last_era += 1;
        self.last_era
    }

    fn bind(&mut self, vars: &[Var], era: Era) {
        for var in vars {
            if self.layouts.is_dynamic(var.ty) {
                self.births.insert(*var, era);
            }
        }
    }

    fn mention(&mut self, atom: Atom, era: Era) {
        let Some(var) = atom.as_var() else { return };
        if !self.layouts.is_dynamic(var.ty) {
            return;
        }
        if self.births.get(&var).copied().unwrap_or(FIRST_ERA) != era {
            self.found.kept.insert(var);
        }
    }

    fn mention_operands(&mut self, var: Var, op: &Op, era: Era) {
        for atom in op.atoms() {
            self.mention(*atom, era);
        }
        if op.block().is_some() {
            let captures = self.captures;
            for captured in &captures[&var].variables {
                self.mention((*captured).into(), era);
            }
        }
    }

    fn block(&mut self, block: &Block, mut era: Era) {
        for statement in &block.statements {
            match statement {
                Statement::Let(var, op) => {
                    self.mention_operands(*var, op, era);
                    if !self.is_quiet(*var, op) {
                        era = self.new_era();
                    }
                    self.bind(&[*var], era);
                }
                Statement::Rec(group) => {
                    // The later members are filled after the earlier ones have been allocated.
                    era = self.new_era();
                    for (var, op) in group {
                        self.mention_operands(*var, op, era);
                    }
                }
            }
        }
        for atom in block.end.atoms() {
            self.mention(*atom, era);
        }
        match &block.end {
            End::Case(case) => {
                for arm in &case.arms {
                    self.bind(&arm.fields, era);
                    self.block(&arm.body, era);
                }
                if let Some(default) = &case.default {
                    self.block(default, era);
                }
            }
            End::Join(join) => self.join(join, era),
            End::Jump(label, _) => self.arrivals.entry(*label).or_default().push(era),
            End::Return(_) | End::Fail(_) => {}
        }
    }

    fn join(&mut self, join: &Join, before: Era) {
        self.block(&join.entry, before);
        let arrivals = self.arrivals.remove(&join.label).unwrap_or_default();
        // A loop is taken to disturb: what comes from outside is then kept once for all its turns.
        let is_undisturbed = !join.is_loop && arrivals.iter().all(|era| *era == before);
        let era = if is_undisturbed {
            before
        } else {
            self.new_era()
        };
        self.bind(&join.params, era);
        self.block(&join.body, era);
    }

    /// Whether the operation surely neither collects, calls nor writes.
    fn is_quiet(&self, result: Var, op: &Op) -> bool {
        match op {
            Op::Prim(prim, _) => matches!(
                prim,
                Prim::Operate(_)
                    | Prim::Ord
                    | Prim::Chr
                    | Prim::StringLength
                    | Prim::StringByte
                    | Prim::IsReady
                    | Prim::TakeReady
                    | Prim::ArrayLength
                    | Prim::GetElement
                    | Prim::GetField(_)
                    | Prim::Same
                    | Prim::Cast
                    | Prim::Fence
                    | Prim::Perform
                    | Prim::Describe
            ),
            Op::Construct(_, fields) => {
                self.layouts.form(result.ty) == Some(Form::Product) && self.surely_flat(fields)
            }
            Op::Call(..) | Op::Lambda(_) | Op::Delay(_) | Op::Force(_) => false,
        }
    }

    /// Whether a product of these fields is never an object, whatever the descriptors say.
    fn surely_flat(&self, fields: &[Atom]) -> bool {
        let most_words = |field: &Atom| match self.layouts.of(field.ty()) {
            Some(layout) => layout.slots.len(),
            None => FLAT_WORDS,
        };
        fields.iter().map(most_words).sum::<usize>() <= FLAT_WORDS
    }
}
