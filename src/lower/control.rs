//! Blocks: statements in order, then a return, a case or a join point.

use super::Lowering;
use super::code::Words;
use crate::ir::layout::Form;
use crate::ir::{Arm, Atom, Block, Case, End, Join, Op, Statement, Type, Var};
use lazyc_gcode::{Exit, Kind, Label, Scrutinee};
use lazyc_runtime::layout::Held;
use smallvec::smallvec;

/// Where a returned value goes.
#[derive(Clone, Copy)]
pub enum Sink {
    Caller,
    /// To the block that updates the thunk, as one evaluated word.
    Update(Label),
}

#[derive(Clone, Copy)]
pub struct Target {
    label: Label,
    is_loop: bool,
    is_reached: bool,
}

impl Lowering<'_> {
    pub fn block(&mut self, block: &Block, sink: Sink) {
        let mut pending = super::calls::Pending::default();
        for (index, statement) in block.statements.iter().enumerate() {
            let (var, op) = match statement {
                Statement::Let(var, op) => (*var, op),
                Statement::Rec(group) => {
                    self.recursive_group(group);
                    continue;
                }
            };
            self.origin = var.origin;
            let rest = &block.statements[index + 1..];
            let is_tail = rest.is_empty() && block.tail().is_some();
            let words = match (op, sink) {
                (Op::Call(callee, _, args), _) => {
                    let Some(call) = self.prepare_call(var, *callee, args, rest, &mut pending)
                    else {
                        continue;
                    };
                    if let (true, Sink::Caller) = (is_tail, sink) {
                        return self.code.exit(&call.words, Exit::TailCall(call.callee));
                    }
                    self.call(call, var.ty)
                }
                (Op::Force(lazy), Sink::Update(update)) if is_tail => {
                    let word = self.evaluate(*lazy);
                    return self.code.exit(&[word], Exit::Goto(update));
                }
                (Op::Force(lazy), Sink::Caller)
                    if is_tail && self.held(var.ty) == Some(Held::Itself) =>
                {
                    let word = self.word(*lazy);
                    return self.code.exit(&[word], Exit::Unwind);
                }
                (Op::Force(lazy), _) => {
                    let word = self.evaluate(*lazy);
                    self.release(word, var.ty)
                }
                (Op::Prim(prim, args), _) => self.primitive(*prim, args, var.ty),
                (Op::Construct(index, fields), _) => self.construct(var.ty, *index, fields),
                (Op::Lambda(_) | Op::Delay(_), _) => smallvec![self.closure(var, op, &[]).0],
            };
            self.bind(var, words);
        }
        self.end(&block.end, sink);
    }

    fn end(&mut self, end: &End, sink: Sink) {
        match (end, sink) {
            (End::Return(value), Sink::Caller) => self.give_result(*value),
            (End::Return(value), Sink::Update(update)) => {
                let word = self.hold(*value);
                self.code.exit(&[word], Exit::Goto(update));
            }
            (End::Case(case), _) => self.case(case, sink),
            (End::Join(join), _) => self.join(join, sink),
            (End::Jump(label, args), _) => {
                let target = self
                    .joins
                    .get_mut(label)
                    .expect("a join point is in scope where it is jumped to");
                target.is_reached = true;
                let Target { label, is_loop, .. } = *target;
                let words = if is_loop {
                    self.pass(args, args.iter().map(|arg| arg.ty()))
                } else {
                    args.iter().flat_map(|arg| self.atom(*arg)).collect()
                };
                self.code.exit(&words, Exit::Goto(label));
            }
            (End::Fail(message), _) => {
                let message = self.word(*message);
                self.code.exit(&[message], Exit::Fail);
            }
        }
    }

    /// A loop's parameters are passed as a function's are, since the next turn reuses the scratch objects of this one.
    fn join(&mut self, join: &Join, sink: Sink) {
        let slots = |ty: Type| {
            if join.is_loop {
                self.slots_passed(ty)
            } else {
                self.slots(ty)
            }
        };
        let kinds: Vec<Kind> = join
            .params
            .iter()
            .flat_map(|param| slots(param.ty))
            .collect();
        let label = self.code.label(&kinds);
        self.joins.insert(
            join.label,
            Target {
                label,
                is_loop: join.is_loop,
                is_reached: false,
            },
        );
        self.scoped(|this| this.block(&join.entry, sink));
        if self.joins[&join.label].is_reached {
            let words = self.code.enter(label);
            if join.is_loop {
                self.bind_parameters(&join.params, &words);
            } else {
                let mut words = words.into_iter();
                join.params.iter().for_each(|param| {
                    self.bind(
                        *param,
                        words.by_ref().take(self.slots(param.ty).len()).collect(),
                    )
                });
            }
            self.block(&join.body, sink);
        }
    }

    fn case(&mut self, case: &Case, sink: Sink) {
        let ty = case.scrutinee.ty();
        match (&case.arms[..], &case.default) {
            ([], None) => {
                return self.end(&End::fail("a value of an empty type was reached"), sink);
            }
            ([], Some(default)) => return self.block(default, sink),
            ([arm], default)
                if default.is_none() || self.layouts.form(ty) == Some(Form::Product) =>
            {
                return self.arm(case.scrutinee, arm, sink);
            }
            _ => {}
        }
        let labels: Vec<Label> = case.arms.iter().map(|_| self.code.label(&[])).collect();
        let default = case.default.as_ref().map(|_| self.code.label(&[]));
        let keys = case.arms.iter().map(|arm| arm.key);
        let exit = if self.layouts.form(ty) == Some(Form::Objects) {
            let family = self.layouts.family(ty);
            let on = Scrutinee::Constructor {
                nullary: family.nullary,
                with_fields: family.with_fields,
            };
            Exit::Jump {
                on,
                cases: keys
                    .map(|key| family.case(key as u32))
                    .zip(labels.clone())
                    .collect(),
                default,
            }
        } else if let (true, [first, second]) = (ty == Type::bool(), &labels[..]) {
            let (then, otherwise) = if case.arms[0].key == 1 {
                (*first, *second)
            } else {
                (*second, *first)
            };
            Exit::Branch {
                then,
                otherwise,
                rare: false,
            }
        } else {
            Exit::Jump {
                on: Scrutinee::Int,
                cases: keys.zip(labels.clone()).collect(),
                default,
            }
        };
        let default = default.filter(|_| matches!(exit, Exit::Jump { .. }));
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

    fn arm(&mut self, scrutinee: Atom, arm: &Arm, sink: Sink) {
        if !arm.fields.is_empty() {
            let types: Vec<Type> = arm.fields.iter().map(|field| field.ty).collect();
            let values: Vec<Words> = self.split(scrutinee, arm.key as u32, &types);
            arm.fields
                .iter()
                .zip(values)
                .for_each(|(field, words): (&Var, _)| self.bind(*field, words));
        }
        self.block(&arm.body, sink);
    }
}
