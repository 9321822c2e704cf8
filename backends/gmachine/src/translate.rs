//! From G-code to the register form: the program as a whole, and each instruction. Exits and calls
//! are in `control`.

use crate::frames::Safepoint;
use crate::op::{Code, Op, Pack, Register, Resume, Slow, Target};
use crate::registers::{Analysis, Operand, Pressure};
use crate::statics::Statics;
use crate::trace;
use lazyc_gcode::ssa::{Body, Step, Value};
use lazyc_gcode::{FunctionId, Instruction, Label, Operator, Place, Program, Reach, ValueSet};
use lazyc_runtime::layout::{Header, WORD};

/// Fails if a function misuses its stack.
pub fn translate<'a>(
    program: &'a Program,
    statics: &Statics,
    reach: &Reach,
    tracing: bool,
) -> Result<Code<'a>, String> {
    // Label 0 is the code of a black hole, and the blocks of all the functions follow in order.
    let (mut first_labels, mut count) = (Vec::new(), 1);
    for function in &program.functions {
        first_labels.push(Target(count));
        count += function.blocks.len() as u32;
    }
    let entry = |id: FunctionId| first_labels[id.index()];
    let start = Op::Call {
        resume: Resume {
            frame: 1,
            result: 0,
        },
        target: entry(program.main),
        arguments: [0; _],
    };
    let mut code = Code {
        program,
        ops: vec![start, Op::Halt, Op::Slow(Slow::Revisit)],
        safepoints: vec![None, None, None],
        entries: program
            .code_table
            .iter()
            .map(|id| id.map_or(Target(0), entry))
            .collect(),
        tables: Vec::new(),
        largest_frame: 0,
        steps: Vec::new(),
        analyses: Vec::new(),
    };
    let mut positions = vec![code.ops.len() - 1];
    for (index, function) in program.functions.iter().enumerate() {
        let body = Body::new(program, function)
            .map_err(|fault| format!("function {:?}: {fault}", function.name))?;
        let analysis = Analysis::new(body, statics, tracing);
        for label in (0..function.blocks.len() as u32).map(Label) {
            let start = code.ops.len();
            positions.push(start);
            let (function, pressure) = (FunctionId(index as u32), Pressure::default());
            let (code, analysis, first_labels) = (&mut code, &analysis, &first_labels[..]);
            Translator {
                code,
                analysis,
                reach,
                first_labels,
                function,
                label,
                start,
                position: 0,
                pressure,
            }
            .block(tracing);
        }
        if tracing {
            code.analyses.push(analysis);
        }
    }
    u32::try_from(size_of_val(&code.ops[..])).map_err(|_| "the program is too large")?;
    let in_tables = code.tables.iter_mut().flat_map(|table| {
        table
            .cases
            .iter_mut()
            .map(|(_, target)| target)
            .chain([&mut table.default]) //
    });
    for target in code
        .ops
        .iter_mut()
        .flat_map(Op::targets_mut)
        .chain(&mut code.entries)
        .chain(in_tables)
    {
        target.0 = (positions[target.0 as usize] * size_of::<Op>()) as u32;
    }
    Ok(code)
}

/// Translates one block.
pub struct Translator<'t, 'a> {
    pub code: &'t mut Code<'a>,
    pub analysis: &'t Analysis<'a>,
    pub reach: &'t Reach,
    pub first_labels: &'t [Target],
    pub function: FunctionId,
    pub label: Label,
    /// The index of the block's first operation.
    pub start: usize,
    /// The index of the instruction in the block.
    pub position: usize,
    /// The instruction's, with `top` raised past the temporaries that it has taken.
    pub pressure: Pressure,
}

impl Translator<'_, '_> {
    fn block(&mut self, tracing: bool) {
        let Analysis {
            body, pressures, ..
        } = self.analysis;
        let (source, block) = (
            &body.function.blocks[self.label.index()],
            &body.blocks[self.label.index()],
        );
        for (position, &pressure) in pressures[self.label.index()].iter().enumerate() {
            (self.position, self.pressure) = (position, pressure);
            if tracing {
                self.emit(Op::Slow(Slow::Trace {
                    step: self.code.steps.len() as u32,
                }));
                self.code.steps.push(trace::Step {
                    function: self.function,
                    label: self.label,
                    position,
                });
            }
            match source.code.get(position) {
                Some(instruction) => self.instruction(instruction, &block.steps[position]),
                None => self.exit(&source.exit, &block.exit.operands),
            }
            self.code.largest_frame = self.code.largest_frame.max(self.pressure.top);
        }
    }

    pub fn emit(&mut self, op: Op) {
        self.code.ops.push(op);
        self.code.safepoints.push(None);
    }

    /// Emits an operation that may collect before it reads its operands.
    pub fn emit_allocation(&mut self, op: Op) {
        let live = self.analysis.liveness.before(self.label, self.position);
        self.emit_collecting(op, live.clone(), self.position);
    }

    /// Emits an operation that may collect after it has read its operands.
    pub fn emit_call(&mut self, op: Op) {
        let Analysis { body, liveness, .. } = self.analysis;
        let live = liveness.across(body, self.label, self.position);
        self.emit_collecting(op, live, self.position + 1);
    }

    /// `next` is the position of the first instruction that has yet to read its operands.
    fn emit_collecting(&mut self, op: Op, live: ValueSet, next: usize) {
        let constants = self.reach.needed_from(self.function, self.label, next);
        let safepoint = Safepoint::new(self.function, constants, live, self.analysis);
        self.code.ops.push(op);
        self.code.safepoints.push(Some(Box::new(safepoint)));
    }

    pub fn operand(&self, value: Value) -> Operand {
        self.analysis.operands[value.index()]
    }

    /// A register that is free until the end of this instruction.
    pub fn temporary(&mut self) -> Register {
        self.pressure.top += 1;
        self.pressure.top - 1
    }

    pub fn load(&mut self, operand: Operand) -> Register {
        match operand {
            Operand::Register(register) => register,
            Operand::Constant(bits) => {
                let to = self.temporary();
                self.emit(Op::Constant { to, bits });
                to
            }
        }
    }

    pub fn register(&mut self, value: Value) -> Register {
        self.load(self.operand(value))
    }

    /// The registers of the first values, padded with register 0.
    pub fn registers<const N: usize>(&mut self, values: &[Value]) -> [Register; N] {
        std::array::from_fn(|index| values.get(index).map_or(0, |&value| self.register(value)))
    }

    /// Where a result goes, or a temporary if the instruction has no such result.
    pub fn result(&mut self, step: &Step, index: usize) -> Register {
        match step.results.get(index) {
            Some(&value) => self.register(value),
            None => self.temporary(),
        }
    }

    fn instruction(&mut self, instruction: &Instruction, step: &Step) {
        let operands = &step.operands[..];
        match *instruction {
            Instruction::PushConstant(..)
            | Instruction::PushGlobal(..)
            | Instruction::Push(_)
            | Instruction::Slide { .. } => {}
            Instruction::Cast(_) if self.operand(step.results[0]) == self.operand(operands[0]) => {}
            Instruction::Cast(_) => {
                let op = Op::Move {
                    to: self.result(step, 0),
                    from: self.register(operands[0]),
                };
                self.emit(op);
            }
            Instruction::Operate(operator) => self.operate(operator, step),
            Instruction::Calculate(calculation) => {
                let (operands, to) = (self.registers(operands), self.result(step, 0));
                self.emit_call(Op::Slow(Slow::Calculate {
                    calculation,
                    to,
                    operands,
                }));
            }
            Instruction::Select => {
                let ([condition, a, b], to) = (self.registers(operands), self.result(step, 0));
                self.emit(Op::Select {
                    to,
                    condition,
                    a,
                    b,
                });
            }
            Instruction::Pack { header, tag, .. } => self.pack(header, tag, step),
            Instruction::MkApp { header, .. } => self.pack(header, 0, step),
            Instruction::Alloc { tag } => {
                let ([header], to) = (self.registers(operands), self.result(step, 0));
                self.emit_allocation(Op::Allocate { tag, to, header });
            }
            Instruction::IsFull => {
                let ([words], to) = (self.registers(operands), self.result(step, 0));
                self.emit(Op::IsFull { to, words });
            }
            Instruction::AllocArray => {
                let ([header, length], to) = (self.registers(operands), self.result(step, 0));
                self.emit_call(Op::Slow(Slow::AllocateArray { to, header, length }));
            }
            Instruction::Scratch(index) => {
                let ([header], to) = (self.registers(operands), self.result(step, 0));
                self.emit(Op::Slow(Slow::Scratch { to, index, header }));
            }
            Instruction::Tag(site) => {
                let ([from], to) = (self.registers(operands), self.result(step, 0));
                self.emit_allocation(Op::Tag {
                    to,
                    from,
                    site: site.map(|site| site.0),
                });
            }
            Instruction::Untag => {
                let ([from], to) = (self.registers(operands), self.result(step, 0));
                self.emit(Op::Untag { to, from });
            }
            Instruction::Split { tag, .. } => self.split(tag, step),
            Instruction::Load(_, place) => self.read(place, step),
            Instruction::Store(place) => self.write(place, operands, false),
            Instruction::StoreShared(place) => self.write(place, operands, true),
            Instruction::Copy { shared } => {
                let [to, to_offset, from, from_offset, words] = self.registers(operands);
                self.emit(Op::Copy {
                    shared,
                    to: [to, to_offset],
                    from: [from, from_offset],
                    words,
                });
            }
            Instruction::Eval => {
                let ([from], resume) = (self.registers(operands), self.resume(step));
                self.emit_call(Op::Eval { resume, from });
            }
            Instruction::BlackHole => {
                let [thunk] = self.registers(operands);
                self.emit(Op::BlackHole { thunk });
            }
            Instruction::Update => {
                let [thunk, value] = self.registers(operands);
                self.emit(Op::Update { thunk, value });
            }
            Instruction::Call(callee, _) => self.call(callee, step),
            Instruction::Catch => self.catch(step),
            Instruction::Service(service) => {
                let (arguments, to) = (self.registers(operands), self.result(step, 0));
                self.emit_call(Op::Slow(Slow::Service {
                    service,
                    to,
                    arguments,
                }));
            }
            Instruction::Count(site) => self.emit(Op::CountSite { site: site.0 }),
            Instruction::CountBy(site) => {
                let [distance, amount] = self.registers(operands);
                self.emit(Op::CountSiteBy {
                    site: site.0,
                    distance,
                    amount,
                });
            }
        }
    }

    fn operate(&mut self, operator: Operator, step: &Step) {
        use Operator::{
            Add, And, CheckedAdd, CheckedMultiply, CheckedSubtract, FloatAdd, FloatMultiply,
            FloatSubtract, Multiply, ShiftLeft, Subtract,
        };
        let (mut a, mut b) = (step.operands[0], step.operands[step.operands.len() - 1]);
        if matches!(
            (operator, self.operand(a)),
            (Add | Multiply | And, Operand::Constant(_))
        ) {
            (a, b) = (b, a);
        }
        let (to, a) = (self.result(step, 0), self.register(a));
        let op = match (operator, self.operand(b)) {
            (CheckedAdd | CheckedSubtract | CheckedMultiply, _) => Op::Checked {
                operator,
                to,
                overflow: self.result(step, 1),
                a,
                b: self.register(b),
            },
            (Add, Operand::Constant(term)) => Op::Linear {
                to,
                a,
                factor: 1,
                term,
            },
            (Subtract, Operand::Constant(term)) => Op::Linear {
                to,
                a,
                factor: 1,
                term: term.wrapping_neg(),
            },
            (Multiply | ShiftLeft, Operand::Constant(b)) => Op::Linear {
                to,
                a,
                factor: operator.apply(1, b),
                term: 0,
            },
            (And, Operand::Constant(mask)) => Op::Mask { to, a, mask },
            (_, Operand::Constant(b)) => Op::OperateConstant { operator, to, a, b },
            (Add, Operand::Register(b)) => Op::Add { to, a, b },
            (Subtract, Operand::Register(b)) => Op::Subtract { to, a, b },
            (Multiply, Operand::Register(b)) => Op::Multiply { to, a, b },
            (FloatAdd, Operand::Register(b)) => Op::FloatAdd { to, a, b },
            (FloatSubtract, Operand::Register(b)) => Op::FloatSubtract { to, a, b },
            (FloatMultiply, Operand::Register(b)) => Op::FloatMultiply { to, a, b },
            (_, Operand::Register(b)) => Op::Operate { operator, to, a, b },
        };
        self.emit(op);
    }

    fn pack(&mut self, header: Header, tag: u8, step: &Step) {
        let (to, fields) = (self.result(step, 0), &step.operands[..]);
        let op = match fields.len() {
            1 => Op::Pack1 {
                tag,
                pack: Pack {
                    to,
                    header,
                    fields: self.registers(fields),
                },
            },
            2 => Op::Pack2 {
                tag,
                pack: Pack {
                    to,
                    header,
                    fields: self.registers(fields),
                },
            },
            3 => Op::Pack3 {
                tag,
                pack: Pack {
                    to,
                    header,
                    fields: self.registers(fields),
                },
            },
            4 => Op::Pack4 {
                tag,
                pack: Pack {
                    to,
                    header,
                    fields: self.registers(fields),
                },
            },
            _ => return self.pack_by_stores(header, tag, to, fields),
        };
        self.emit_allocation(op);
        if self.code.program.counting {
            self.emit(Op::CountObject {
                bytes: ((1 + fields.len()) * WORD) as u32,
            });
        }
    }

    fn pack_by_stores(&mut self, header: Header, tag: u8, to: Register, fields: &[Value]) {
        let object = self.load(Operand::Constant(header.0));
        self.emit_allocation(Op::Allocate {
            tag,
            to: object,
            header: object,
        });
        for (index, &field) in fields.iter().enumerate() {
            let from = self.register(field);
            self.emit(Op::Store {
                from,
                object,
                offset: field_offset(index, tag),
            });
        }
        self.emit(Op::Move { to, from: object });
    }

    /// Loads the fields that are used. One that overwrites the object's own register comes last.
    fn split(&mut self, tag: u8, step: &Step) {
        let object = self.register(step.operands[0]);
        let mut loads: Vec<(Register, i32)> = Vec::new();
        for (index, &field) in step.results.iter().enumerate() {
            if self.analysis.uses[field.index()] > 0 || self.analysis.lasting {
                loads.push((self.register(field), field_offset(index, tag)));
            }
        }
        loads.sort_by_key(|&(to, _)| to == object);
        for group in loads.chunks(3) {
            self.emit(match *group {
                [(a, i), (b, j), (c, k)] => Op::Load3 {
                    object,
                    to: [a, b, c],
                    offsets: [i, j, k],
                },
                [(a, i), (b, j)] => Op::Load2 {
                    object,
                    to: [a, b],
                    offsets: [i, j],
                },
                _ => Op::Load {
                    to: group[0].0,
                    object,
                    offset: group[0].1,
                },
            });
        }
    }

    fn index(&mut self, place: Place, operands: &[Value]) -> Register {
        self.load(if place.indexed {
            self.operand(operands[1])
        } else {
            Operand::Constant(0)
        })
    }

    fn read(&mut self, place @ Place { offset, bytes, .. }: Place, step: &Step) {
        let (object, to) = (self.register(step.operands[0]), self.result(step, 0));
        let op = match usize::from(bytes) {
            WORD if !place.indexed => Op::Load { to, object, offset },
            WORD => Op::LoadIndexed {
                to,
                object,
                index: self.index(place, &step.operands),
                offset,
            },
            _ => Op::LoadNarrow {
                bytes,
                to,
                object,
                index: self.index(place, &step.operands),
                offset,
            },
        };
        self.emit(op);
    }

    fn write(
        &mut self,
        place @ Place { offset, bytes, .. }: Place,
        operands: &[Value],
        shared: bool,
    ) {
        let (object, from) = (
            self.register(operands[0]),
            self.register(operands[operands.len() - 1]),
        );
        let op = match usize::from(bytes) {
            _ if shared => Op::StoreShared {
                from,
                object,
                index: self.index(place, operands),
                offset,
            },
            WORD if !place.indexed => Op::Store {
                from,
                object,
                offset,
            },
            WORD => Op::StoreIndexed {
                from,
                object,
                index: self.index(place, operands),
                offset,
            },
            _ => Op::StoreNarrow {
                bytes,
                from,
                object,
                index: self.index(place, operands),
                offset,
            },
        };
        self.emit(op);
    }
}

fn field_offset(index: usize, tag: u8) -> i32 {
    ((1 + index) * WORD) as i32 - i32::from(tag)
}
