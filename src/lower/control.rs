//! Blocks: statements in order, then a return, a case or a join point.
//!
//! ```text
//! loop k(n: Int) {                  L0:        PushConstant int 9; Goto L1
//!   case n {                        L1 (int):  Push 0; Jump int [0: L2, else: L3]
//!     0 => return n          =>     L2:        Push 0; Return
//!     _ => jump k(0)                L3:        PushConstant int 0; Goto L1
//!   }
//! }
//! jump k(9)
//! ```

use super::Lowering;
use super::code::{Operand, Words, int};
use super::dynamic::{BORROWED, Home, KEPT, PAYLOAD, is_borrowed};
use crate::ir::layout::Form;
use crate::ir::{self, Arm, Atom, Block, Case, End, Join, Op, Prim, Statement, Type, Var};
use lazyc_gcode::{Exit, Kind, Label, Scrutinee};
use lazyc_runtime::layout::Held;
use smallvec::smallvec;

/// Where a returned value goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sink {
    Caller,
    /// To the block that updates the thunk, as one evaluated word.
    Update(Label),
}

/// A join point that is in scope.
#[derive(Clone)]
pub struct Target {
    label: Label,
    params: Vec<Param>,
    is_reached: bool,
}

#[derive(Clone, Copy)]
struct Param {
    var: Var,
    /// For a dynamic parameter of a loop: the address of a scratch object from before the loop,
    /// if it is wide. Those that a turn makes are reused by the next, and so cannot hold it.
    scratch: Option<Operand>,
}

impl Lowering<'_> {
    pub fn block(&mut self, block: &Block, sink: Sink) {
        for (index, statement) in block.statements.iter().enumerate() {
            let (var, op) = match statement {
                Statement::Let(var, op) => (*var, op),
                Statement::Rec(group) => {
                    self.recursive_group(group);
                    continue;
                }
            };
            self.start_binding(var, op);
            let rest = &block.statements[index + 1..];
            let is_last = rest.is_empty() && block.tail().is_some();
            let words = match op {
                Op::Call(callee, _, args) => {
                    self.count_method_call(var);
                    // A thunk has still to be updated after its last call.
                    let is_tail = is_last && sink == Sink::Caller;
                    let following = (rest, &block.end);
                    let Some(call) = self.prepare_call(var, *callee, args, is_tail, following)
                    else {
                        continue;
                    };
                    if is_tail {
                        self.hand_over_payer();
                        return self.code.exit(&call.words, Exit::TailCall(call.callee));
                    }
                    self.call(call, var.ty)
                }
                Op::Force(lazy) => {
                    if is_last && self.pass_on_forced(*lazy, var.ty, sink) {
                        return;
                    }
                    let word = self.evaluate(*lazy);
                    self.release(word, var.ty)
                }
                Op::Prim(prim, args) => self.primitive(*prim, args, var),
                Op::Construct(index, fields) => self.construct(var.ty, *index, fields),
                Op::Lambda(_) | Op::Delay(_) => smallvec![self.closure(var, op, &[]).0],
            };
            self.settle(var, words, home_of_result(op));
        }
        self.end(&block.end, sink);
    }

    /// Ends the block with a `force`, if the sink takes the evaluated word as it is. Says whether
    /// it did.
    fn pass_on_forced(&mut self, lazy: Atom, ty: Type, sink: Sink) -> bool {
        match sink {
            Sink::Update(update) => {
                let word = self.evaluate(lazy);
                self.code.exit(&[word], Exit::Goto(update));
                true
            }
            Sink::Caller if self.held(ty) == Some(Held::Itself) => {
                let word = self.word(lazy);
                self.hand_over_payer();
                self.code.exit(&[word], Exit::Unwind);
                true
            }
            Sink::Caller => false,
        }
    }

    fn end(&mut self, end: &End, sink: Sink) {
        self.start_end(end);
        match (end, sink) {
            (End::Return(value), Sink::Caller) => self.give_result(*value),
            (End::Return(value), Sink::Update(update)) => {
                let word = self.hold(*value);
                self.code.exit(&[word], Exit::Goto(update));
            }
            (End::Case(case), _) => self.case(case, sink),
            (End::Join(join), _) if join.is_loop && self.is_generic => {
                self.generic_loop(join, sink)
            }
            (End::Join(join), _) => self.join(join, sink),
            (End::Jump(label, args), _) => self.jump(*label, args),
            (End::Fail(thrown), _) => self.throw(*thrown),
        }
    }

    pub fn join(&mut self, join: &Join, sink: Sink) {
        let mut params = Vec::new();
        let mut kinds = Vec::new();
        for &var in &join.params {
            let mut scratch = None;
            if join.is_loop && self.layouts.is_dynamic(var.ty) {
                scratch = Some(self.scratch_if_wide(var.ty));
            }
            params.push(Param { var, scratch });
            kinds.extend(self.slots_at_join(var));
        }
        let label = self.code.label(&kinds);
        let target = Target {
            label,
            params,
            is_reached: false,
        };
        self.joins.insert(join.label, target);

        self.scoped(|this| this.block(&join.entry, sink));
        if !self.joins[&join.label].is_reached {
            return;
        }
        let mut words = self.code.enter(label).into_iter();
        for &param in &join.params {
            let count = self.slots_at_join(param).len();
            self.settle(param, words.by_ref().take(count).collect(), Home::Unknown);
        }
        self.block(&join.body, sink);
    }

    fn slots_at_join(&self, param: Var) -> Vec<Kind> {
        if self.layouts.is_dynamic(param.ty) && self.lifetimes.must_keep(param) {
            KEPT.to_vec()
        } else {
            self.slots(param.ty)
        }
    }

    /// A raw address, which hides the object from the collector while it is unfilled or dead.
    fn scratch_if_wide(&mut self, ty: Type) -> Operand {
        let descriptor = self.descriptor(ty);
        let wide = |this: &mut Self| {
            let scratch = this.scratch(descriptor);
            smallvec![this.code.cast(scratch, Kind::Int)]
        };
        self.by_size(descriptor, &BORROWED, wide, |_| smallvec![int(0)])[0]
    }

    fn jump(&mut self, label: ir::Label, args: &[Atom]) {
        let target = self.joins.get_mut(&label);
        let target = target.expect("a join point is in scope where it is jumped to");
        target.is_reached = true;
        let Target { label, params, .. } = target.clone();
        let mut overwrites = Vec::new();
        for (&param, &arg) in params.iter().zip(args) {
            overwrites.push(self.scratch_to_overwrite(param, arg));
        }

        // The parameters of a loop are overwritten one by one. An argument that may lie in one of
        // them, as when two swap places, is copied out before the first is touched.
        let mut values = Vec::new();
        let mut follows_a_write = false;
        for (&arg, scratch) in args.iter().zip(&overwrites) {
            let mut value = self.atom(arg);
            if scratch.is_some() {
                if follows_a_write && self.home_of(arg) == Home::Unknown {
                    let descriptor = self.descriptor(arg.ty());
                    let word = self.borrow(&value);
                    value = self.keep(word, descriptor);
                }
                follows_a_write = true;
            }
            values.push(value);
        }

        let mut words = Words::new();
        for (index, mut value) in values.into_iter().enumerate() {
            let param = params[index].var;
            if let Some(scratch) = overwrites[index] {
                value = self.keep_in(scratch, &value, param.ty);
            }
            words.extend(self.in_form_of(param, value));
        }
        self.code.exit(&words, Exit::Goto(label));
    }

    /// The scratch object of a loop's parameter, if this argument must be copied there.
    fn scratch_to_overwrite(&self, param: Param, arg: Atom) -> Option<Operand> {
        let outlives_turn = matches!(self.home_of(arg), Home::Outside | Home::Caller);
        let can_stay = outlives_turn && !self.lifetimes.must_keep(param.var);
        if can_stay || arg == param.var.into() {
            None
        } else {
            param.scratch
        }
    }

    /// The kept form of a value, which if it is wide is copied to this scratch object.
    fn keep_in(&mut self, scratch: Operand, value: &[Operand], ty: Type) -> Words {
        let descriptor = self.descriptor(ty);
        let wide = |this: &mut Self| {
            let address = this.borrow(value);
            this.copy_whole(scratch, PAYLOAD, address, descriptor);
            smallvec![this.code.cast(scratch, Kind::Pointer), PAYLOAD]
        };
        let single = |this: &mut Self| {
            if is_borrowed(value) {
                this.keep_single(value[0], descriptor)
            } else {
                value.into()
            }
        };
        self.by_size(descriptor, &KEPT, wide, single)
    }

    /// A value as the parameter of a join point takes it.
    fn in_form_of(&mut self, param: Var, value: Words) -> Words {
        if !self.layouts.is_dynamic(param.ty) {
            value
        } else if !self.lifetimes.must_keep(param) {
            smallvec![self.borrow(&value)]
        } else if is_borrowed(&value) {
            let descriptor = self.descriptor(param.ty);
            self.keep(value[0], descriptor)
        } else {
            value
        }
    }

    fn case(&mut self, case: &Case, sink: Sink) {
        let is_product = self.layouts.form(case.scrutinee.ty()) == Some(Form::Product);
        match (&case.arms[..], &case.default) {
            ([], None) => self.end(&End::fail("a value of an empty type was reached"), sink),
            ([], Some(default)) => self.block(default, sink),
            ([only], None) => self.arm(case.scrutinee, only, sink),
            ([only], Some(_)) if is_product => self.arm(case.scrutinee, only, sink),
            _ => self.switch(case, sink),
        }
    }

    /// A case with more than one way to go.
    fn switch(&mut self, case: &Case, sink: Sink) {
        let ty = case.scrutinee.ty();
        let labels: Vec<Label> = case.arms.iter().map(|_| self.code.label(&[])).collect();
        let mut default = None;
        let exit = if ty == Type::bool() && labels.len() == 2 {
            let true_arm = usize::from(case.arms[1].key == 1);
            Exit::Branch {
                then: labels[true_arm],
                otherwise: labels[1 - true_arm],
                rare: false,
            }
        } else {
            default = case.default.as_ref().map(|_| self.code.label(&[]));
            self.jump_on(ty, &case.arms, &labels, default)
        };
        let scrutinee = self.word(case.scrutinee);
        self.code.exit(&[scrutinee], exit);

        for (arm, label) in case.arms.iter().zip(labels) {
            self.code.enter(label);
            self.scoped(|this| this.arm(case.scrutinee, arm, sink));
        }
        if let (Some(label), Some(block)) = (default, &case.default) {
            self.code.enter(label);
            self.block(block, sink);
        }
    }

    fn jump_on(&self, ty: Type, arms: &[Arm], labels: &[Label], default: Option<Label>) -> Exit {
        let mut on = Scrutinee::Int;
        let mut cases: Vec<(i64, Label)> = Vec::new();
        for (arm, label) in arms.iter().zip(labels) {
            cases.push((arm.key, *label));
        }
        if self.layouts.form(ty) == Some(Form::Objects) {
            // G-code numbers constructors by how they are held, and not as they were declared.
            let family = self.layouts.family(ty);
            for (key, _) in &mut cases {
                *key = family.case(*key as u32);
            }
            on = Scrutinee::Constructor {
                nullary: family.nullary,
                with_fields: family.with_fields,
            };
        }
        Exit::Jump { on, cases, default }
    }

    fn arm(&mut self, scrutinee: Atom, arm: &Arm, sink: Sink) {
        if !arm.fields.is_empty() {
            self.bind_fields(scrutinee, arm.key as u32, &arm.fields);
        }
        self.block(&arm.body, sink);
    }
}

/// Where the result of an operation may lie, if it is dynamic.
fn home_of_result(op: &Op) -> Home {
    match op {
        Op::Call(..) | Op::Force(_) | Op::Prim(Prim::GetElement | Prim::TakeReady, _) => {
            Home::Outside
        }
        Op::Prim(Prim::GetField(_), _) => Home::Own,
        // A product of one field is that field, wherever it is.
        Op::Construct(_, fields) if fields.len() > 1 => Home::Own,
        _ => Home::Unknown,
    }
}
