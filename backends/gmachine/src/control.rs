//! The translation of calls and exits: moving arguments into place, and choosing the cheapest test
//! for a branch.

use crate::op::{Arguments, COPIED, Op, Register, Resume, Slow, Table, Target};
use crate::registers::Operand;
use crate::translate::Translator;
use lazyc_gcode::ssa::{Step, Value};
use lazyc_gcode::{
    Callee, Comparison, Exit, Instruction, Label, Operator, Scrutinee, constructor_tag,
};
use lazyc_runtime::layout::{TAG_MASK, TAGGED_CONSTRUCTORS, immediate};
use std::collections::BTreeMap;

impl Translator<'_, '_> {
    /// The callee's frame starts just above what must outlive the call, and a word for the way
    /// back.
    pub fn resume(&mut self, step: &Step) -> Resume {
        Resume {
            frame: self.pressure.kept + 1,
            result: self.result(step, 0),
        }
    }

    pub fn call(&mut self, callee: Callee, step: &Step) {
        let resume = self.resume(step);
        let arguments = self.arguments(&step.operands, resume.frame);
        self.emit_call(match callee {
            Callee::Global(id) => Op::Call {
                resume,
                target: self.first_labels[id.index()],
                arguments,
            },
            Callee::Closure { entry, .. } => Op::CallClosure {
                resume,
                entry,
                arguments,
            },
        });
        if step.results.len() > 1 {
            let to = self.result(step, 1);
            self.emit(Op::SecondResult { to });
        }
    }

    pub fn catch(&mut self, step: &Step) {
        let resume = self.resume(step);
        let arguments = self.arguments(&step.operands, resume.frame);
        self.emit(Op::Slow(Slow::EnterCatch));
        self.emit_call(Op::CallClosure {
            resume,
            entry: 0,
            arguments,
        });
        let has_thrown = self.result(step, 1);
        self.emit(Op::Slow(Slow::LeaveCatch { has_thrown }));
    }

    /// What a call must copy to the frame that starts at this register. The other arguments are put
    /// there now.
    fn arguments(&mut self, values: &[Value], frame: Register) -> Arguments {
        self.pressure.top = self
            .pressure
            .top
            .max(frame + values.len().max(COPIED) as u32);
        if values.len() <= COPIED {
            return self.registers(values);
        }
        let moves: Vec<_> = (frame..)
            .zip(values)
            .map(|(to, &value)| (to, self.operand(value)))
            .collect();
        self.move_together(&moves);
        std::array::from_fn(|index| frame + index as u32)
    }

    pub fn exit(&mut self, exit: &Exit, operands: &[Value]) {
        let op = match *exit {
            Exit::Goto(label) => return self.goto(label, operands),
            Exit::Jump {
                on,
                ref cases,
                default,
            } => self.jump(on, operands[0], cases, default),
            Exit::Branch {
                then, otherwise, ..
            } => self.branch(operands[0], [then, otherwise].map(|to| self.target(to))),
            Exit::Return if operands.len() > 1 => Op::Return2 {
                values: self.registers(operands),
            },
            Exit::Return => {
                let [value] = self.registers(operands);
                match self.last_op() {
                    Some(Op::Update {
                        thunk,
                        value: stored,
                    }) if stored == value => self.retract(Op::UpdateAndReturn { thunk, value }),
                    _ => Op::Return { value },
                }
            }
            Exit::TailCall(callee) => match (callee, self.arguments(operands, 0)) {
                (Callee::Global(id), arguments) => Op::TailCall {
                    target: self.first_labels[id.index()],
                    arguments,
                },
                (Callee::Closure { entry, .. }, arguments) => {
                    Op::TailCallClosure { entry, arguments }
                }
            },
            Exit::Unwind => Op::Unwind {
                from: self.register(operands[0]),
            },
            Exit::Fail => {
                // It needs a safepoint, as the first frame that is walked on the way to a catch.
                let thrown = self.register(operands[0]);
                return self.emit_allocation(Op::Slow(Slow::Fail { thrown }));
            }
        };
        self.emit(op);
    }

    fn target(&self, label: Label) -> Target {
        Target(self.first_labels[self.function.index()].0 + label.0)
    }

    fn last_op(&self) -> Option<Op> {
        self.code.ops[self.start..].last().copied()
    }

    /// Removes the last operation in favour of one that does its work too.
    fn retract(&mut self, fused: Op) -> Op {
        self.code.ops.pop();
        self.code.safepoints.pop();
        fused
    }

    fn goto(&mut self, label: Label, values: &[Value]) {
        let mut moves = Vec::new();
        for (&param, &value) in self.analysis.body.blocks[label.index()]
            .params
            .iter()
            .zip(values)
        {
            let to = self.register(param);
            self.pressure.top = self.pressure.top.max(to + 1);
            if self.operand(value) != Operand::Register(to) {
                moves.push((to, self.operand(value)));
            }
        }
        let target = self.target(label);
        if let [.., last] = moves[..]
            && moves.len() <= 3
        {
            let from: Vec<Register> = moves.iter().map(|&(_, from)| self.load(from)).collect();
            let to = std::array::from_fn(|index| moves.get(index).unwrap_or(&last).0);
            let from = std::array::from_fn(|index| from[index.min(from.len() - 1)]);
            return self.emit(Op::MoveAndGoto { target, to, from });
        }
        self.move_together(&moves);
        if label.0 != self.label.0 + 1 {
            self.emit(Op::Goto { target });
        }
    }

    /// Emits moves that act as if all happened at once. A register is written once nothing needs
    /// its old value.
    fn move_together(&mut self, moves: &[(Register, Operand)]) {
        let (mut pending, mut readers) = (BTreeMap::new(), BTreeMap::<Register, u32>::new());
        for &(to, from) in moves {
            if let Operand::Register(from) = from
                && from != to
            {
                pending.insert(to, from);
                *readers.entry(from).or_default() += 1;
            }
        }
        let mut ready: Vec<Register> = pending
            .keys()
            .copied()
            .filter(|to| !readers.contains_key(to))
            .collect();
        while let Some(to) = ready.pop() {
            let Some(from) = pending.remove(&to) else {
                continue;
            };
            self.emit(Op::Move { to, from });
            let count = readers.entry(from).or_default();
            *count -= 1;
            if *count == 0 {
                ready.push(from);
            }
        }
        // What remains is cycles.
        while let Some((&first, _)) = pending.first_key_value() {
            let (saved, mut to) = (self.temporary(), first);
            self.emit(Op::Move {
                to: saved,
                from: first,
            });
            while let Some(from) = pending.remove(&to) {
                self.emit(Op::Move {
                    to,
                    from: if from == first { saved } else { from },
                });
                to = from;
            }
        }
        for &(to, from) in moves {
            if let Operand::Constant(bits) = from {
                self.emit(Op::Constant { to, bits });
            }
        }
    }

    /// Goes to the first target unless the condition is zero. A test made just for this is merged
    /// into the branch.
    fn branch(&mut self, condition: Value, targets @ [then, otherwise]: [Target; 2]) -> Op {
        let computed = matches!(
            self.analysis.body.definition(condition),
            Some(Instruction::Operate(_))
        );
        let (alone, register) = (
            computed && self.analysis.uses[condition.index()] == 1,
            self.register(condition),
        );
        let fused = match self.last_op().filter(|_| alone) {
            Some(Op::Operate { operator, to, a, b }) if to == register => {
                compare(operator, a, b, targets)
            }
            Some(Op::OperateConstant { operator, to, a, b }) if to == register => {
                compare_with_constant(operator, a, b, targets)
            }
            Some(Op::Mask { to, a, mask }) if to == register => Some(Op::IfBits {
                targets: [otherwise, then],
                a,
                mask,
                bits: 0,
            }),
            _ => None,
        };
        match fused {
            Some(fused) => self.retract(fused),
            None => Op::IfWithin {
                targets: [otherwise, then],
                a: register,
                low: 0,
                span: 0,
            },
        }
    }

    fn jump(
        &mut self,
        scrutinee: Scrutinee,
        value: Value,
        cases: &[(i64, Label)],
        default: Option<Label>,
    ) -> Op {
        let mut cases: Vec<_> = cases
            .iter()
            .map(|&(case, label)| (case, self.target(label)))
            .collect();
        cases.sort_unstable_by_key(|&(case, _)| case);
        let default = default.map(|label| self.target(label));
        let (case, targets) = match (&cases[..], default) {
            (&[], Some(target)) | (&[(_, target)], None) => return Op::Goto { target },
            (&[(case, then)], Some(otherwise)) | (&[(case, then), (_, otherwise)], None) => {
                (case, [then, otherwise])
            }
            _ => return self.switch(scrutinee, value, cases, default),
        };
        let is_test = matches!(
            self.analysis.body.definition(value),
            Some(Instruction::Operate(Operator::Compare(_) | Operator::Below))
        );
        let (mask, bits) = match scrutinee {
            Scrutinee::Int if case == 0 => return self.branch(value, [targets[1], targets[0]]),
            Scrutinee::Int if case == 1 && is_test => return self.branch(value, targets),
            Scrutinee::Int => (u64::MAX, case as u64),
            Scrutinee::Constructor { nullary, .. } if case < nullary.into() => {
                (u64::MAX, immediate(case))
            }
            Scrutinee::Constructor {
                nullary,
                with_fields,
            } if with_fields <= TAGGED_CONSTRUCTORS => (
                TAG_MASK,
                constructor_tag(case as u32 - nullary, with_fields).into(),
            ),
            Scrutinee::Constructor { .. } => return self.switch(scrutinee, value, cases, default),
        };
        Op::IfBits {
            targets,
            a: self.register(value),
            mask,
            bits,
        }
    }

    fn switch(
        &mut self,
        scrutinee: Scrutinee,
        value: Value,
        cases: Vec<(i64, Target)>,
        default: Option<Target>,
    ) -> Op {
        let (on, table) = (self.register(value), self.code.tables.len() as u32);
        let default = default
            .or(cases.first().map(|&(_, target)| target))
            .unwrap_or(Target(0));
        self.code.tables.push(Table { cases, default });
        match scrutinee {
            Scrutinee::Int => Op::Switch { on, table },
            Scrutinee::Constructor {
                nullary,
                with_fields,
            } => Op::SwitchConstructor {
                in_header: with_fields > TAGGED_CONSTRUCTORS,
                on,
                table,
                nullary,
            },
        }
    }
}

fn compare(
    operator: Operator,
    a: Register,
    b: Register,
    targets @ [then, otherwise]: [Target; 2],
) -> Option<Op> {
    let reversed = [otherwise, then];
    Some(match operator {
        Operator::Compare(Comparison::Equal) => Op::IfEqual { targets, a, b },
        Operator::Compare(Comparison::NotEqual) => Op::IfEqual {
            targets: reversed,
            a,
            b,
        },
        Operator::Compare(Comparison::Less) => Op::IfLess { targets, a, b },
        Operator::Compare(Comparison::GreaterOrEqual) => Op::IfLess {
            targets: reversed,
            a,
            b,
        },
        Operator::Compare(Comparison::Greater) => Op::IfLess {
            targets,
            a: b,
            b: a,
        },
        Operator::Compare(Comparison::LessOrEqual) => Op::IfLess {
            targets: reversed,
            a: b,
            b: a,
        },
        Operator::Below => Op::IfBelow { targets, a, b },
        _ => return None,
    })
}

fn compare_with_constant(
    operator: Operator,
    a: Register,
    b: u64,
    [then, otherwise]: [Target; 2],
) -> Option<Op> {
    let (low, high, inside) = match operator {
        Operator::Compare(Comparison::Equal) => (b, b, true),
        Operator::Compare(Comparison::NotEqual) => (b, b, false),
        Operator::Compare(Comparison::LessOrEqual) => (i64::MIN as u64, b, true),
        Operator::Compare(Comparison::Greater) => (i64::MIN as u64, b, false),
        Operator::Compare(Comparison::GreaterOrEqual) => (b, i64::MAX as u64, true),
        Operator::Compare(Comparison::Less) => (b, i64::MAX as u64, false),
        Operator::Below => (b, u64::MAX, false),
        _ => return None,
    };
    let targets = if inside {
        [then, otherwise]
    } else {
        [otherwise, then]
    };
    Some(Op::IfWithin {
        targets,
        a,
        low,
        span: high.wrapping_sub(low),
    })
}
