//! Moves out of a loop the wrapping and unwrapping that is the same at each turn, and the lengths
//! of arrays, which LLVM will not read ahead of a test that may fail.
//!
//! A strategy converts a value where it is used. Where that is in a loop, as when an array is
//! filled with one float, each turn would make a box of its own.
//!
//! ```text
//! loop again(i) {                              let box = #wrap(x)
//!   let box = #wrap(x)                  =>     loop again(i) {
//!   #set_element(array, i, box) ...              #set_element(array, i, box) ...
//! ```
//!
//! **Why it is sound.** These operations cannot fail, read nothing that changes, and give values
//! that have no identity. Only those on the way of every full turn are moved, so at worst one is
//! wasted, by a loop that ends in its first turn.

use crate::ir::layout::{Form, Layouts};
use crate::ir::{Atom, Block, Builder, End, Join, Label, Op, Prim, Statement, Var};
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use rustc_hash::FxHashSet;

/// The rest of the loop is searched at each branch, so a larger one would make the time quadratic.
const MAX_LOOP_SIZE: usize = 1000;

pub fn run(work: &mut Workspace, _: &mut Context) {
    for global in work.changed() {
        if work.summary(global).has_loop {
            work.edit_body(global, |body, work| hoist_within(body, work.layouts()));
        }
    }
}

/// Inner loops go first, so that what leaves one may go on to leave the next.
fn hoist_within(block: &mut Block, layouts: &Layouts) -> bool {
    let mut changed = false;
    for (_, op) in block.bindings_mut() {
        if let Some(body) = op.block_mut() {
            changed |= hoist_within(body, layouts);
        }
    }
    for inner in block.end.blocks_mut() {
        changed |= hoist_within(inner, layouts);
    }
    let End::Join(join) = &mut block.end else {
        return changed;
    };
    if !join.is_loop || !join.body.is_within(MAX_LOOP_SIZE) {
        return changed;
    }
    let mut hoister = Hoister {
        layouts,
        onward: vec![join.label],
        varying: join.body.binders(),
        before: Builder::new(),
        moved: false,
    };
    hoister.varying.extend(&join.params);
    hoister.follow(&mut join.body);
    let the_loop = std::mem::replace(&mut block.end, End::Return(Atom::unit()));
    block.continue_with(hoister.before.finish(the_loop));
    changed || hoister.moved
}

/// Works on one loop.
struct Hoister<'a> {
    layouts: &'a Layouts,
    /// The join points by which a turn goes on: the loop, and those inside it that lead there.
    onward: Vec<Label>,
    /// The variables that are still bound in the loop.
    varying: FxHashSet<Var>,
    before: Builder,
    moved: bool,
}

impl Hoister<'_> {
    fn is_invariant(&self, atom: &Atom) -> bool {
        atom.as_var().is_none_or(|var| !self.varying.contains(&var))
    }

    fn is_product(&self, atom: Atom) -> bool {
        self.layouts.form(atom.ty()) == Some(Form::Product)
    }

    /// A conversion of a tuple also takes it apart and puts it together again.
    fn is_movable(&self, var: Var, op: &Op) -> bool {
        let pays = match op {
            // A literal has a static box, and is better left where it folds into an instruction.
            Op::Prim(Prim::Wrap { .. } | Prim::Unwrap { .. }, args) => args[0].as_var().is_some(),
            Op::Construct(..) => self.is_product(var.into()),
            Op::Prim(Prim::ArrayLength, _) => true,
            _ => false,
        };
        pays && op.atoms().all(|atom| self.is_invariant(atom))
    }

    /// Takes the invariant code out of a block that every full turn runs, and goes on to the next
    /// such block.
    fn follow(&mut self, block: &mut Block) {
        for statement in std::mem::take(&mut block.statements) {
            match statement {
                Statement::Let(var, op) if self.is_movable(var, &op) => {
                    self.varying.remove(&var);
                    self.before.define(var, op);
                    self.moved = true;
                }
                _ => block.statements.push(statement),
            }
        }
        if let Some(mut rest) = self.take_unpacking(&mut block.end) {
            self.follow(&mut rest);
            block.continue_with(rest);
            return;
        }
        if let End::Join(join) = &mut block.end {
            return self.follow_join(join);
        }
        let mut going_on = block.end.blocks_mut();
        going_on.retain(|inner| self.goes_on(inner));
        if let [next] = &mut going_on[..] {
            self.follow(next);
        }
    }

    /// Every turn runs the entry. It runs the body too, if there is no other way on.
    fn follow_join(&mut self, join: &mut Join) {
        if !self.goes_on(&join.body) {
            return self.follow(&mut join.entry);
        }
        let is_only_way = !self.goes_on(&join.entry);
        self.onward.push(join.label);
        self.follow(&mut join.entry);
        self.onward.pop();
        if is_only_way {
            self.follow(&mut join.body);
        }
    }

    fn goes_on(&self, block: &Block) -> bool {
        let mut found = false;
        block.each_exit(&mut |exit| {
            found |= matches!(&exit.end, End::Jump(target, _) if self.onward.contains(target));
        });
        found
    }

    /// Moves a case on an invariant product, and gives what followed it.
    fn take_unpacking(&mut self, end: &mut End) -> Option<Block> {
        let End::Case(case) = end else { return None };
        if !self.is_product(case.scrutinee) || !self.is_invariant(&case.scrutinee) {
            return None;
        }
        let arm = case.arms.pop()?;
        for field in &arm.fields {
            self.varying.remove(field);
        }
        self.before.unpack(case.scrutinee, arm.fields);
        self.moved = true;
        Some(arm.body)
    }
}
