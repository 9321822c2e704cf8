//! Gives each value of a function a register, by linear scan over the blocks in their order.
//!
//! A value holds its register from its definition to the last place where it may be live. Constants
//! hold none, and a cast shares its operand's. The lowest free register is always taken, which
//! keeps the frames of a deep stack small.

use crate::op::Register;
use crate::statics::Statics;
use lazyc_gcode::ssa::{Body, Step, Value};
use lazyc_gcode::{Instruction, Label, Liveness};
use std::collections::BTreeSet;
use std::rc::Rc;

/// Where a value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Register(Register),
    Constant(u64),
}

/// How many registers are in use around an instruction.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pressure {
    /// Those from here up hold nothing that must outlive it.
    pub kept: u32,
    /// Those from here up hold none of its operands or results either.
    pub top: u32,
}

pub struct Analysis<'a> {
    pub body: Body<'a>,
    pub liveness: Liveness,
    pub operands: Vec<Operand>,
    /// The register of each value that the collector must see.
    pub roots: Rc<[Option<Register>]>,
    /// How often each value is an operand.
    pub uses: Vec<u32>,
    /// For each block, at each instruction and then at the exit.
    pub pressures: Vec<Vec<Pressure>>,
    /// Whether no two values share a register, so that a trace can show every slot of the stack.
    pub lasting: bool,
}

impl<'a> Analysis<'a> {
    pub fn new(body: Body<'a>, statics: &Statics, lasting: bool) -> Self {
        let liveness = Liveness::new(&body, |value| !body.is_constant(value));
        let mut scan = Scan::new(&body, &liveness, lasting);
        let pressures = (0..body.blocks.len())
            .map(|block| scan.block(&body, block, statics))
            .collect();
        let Scan { operands, uses, .. } = scan;
        let root = |(index, operand): (usize, &Operand)| match *operand {
            Operand::Register(register) if body.is_root(Value(index as u32)) => Some(register),
            _ => None,
        };
        let roots = operands.iter().enumerate().map(root).collect();
        Self {
            body,
            liveness,
            operands,
            roots,
            uses,
            pressures,
            lasting,
        }
    }
}

struct Scan {
    /// The value whose register each value shares: usually itself.
    owners: Vec<Value>,
    /// For each time, the owners whose registers are free after it. The parameters of a block, each
    /// of its instructions and its exit take one unit of time each.
    endings: Vec<Vec<Value>>,
    now: usize,
    operands: Vec<Operand>,
    uses: Vec<u32>,
    /// The free registers below `top`.
    free: BTreeSet<Register>,
    top: Register,
}

impl Scan {
    fn new(body: &Body, liveness: &Liveness, lasting: bool) -> Self {
        let count = body.value_count();
        let mut owners: Vec<Value> = (0..count as u32).map(Value).collect();
        let (mut ends, mut uses, mut now) = (vec![0; count], vec![0; count], 0);
        for (index, (block, source)) in body.blocks.iter().zip(&body.function.blocks).enumerate() {
            for param in &block.params {
                ends[param.index()] = now + 1;
            }
            now += 1;
            for (position, step) in block.steps.iter().chain([&block.exit]).enumerate() {
                for operand in &step.operands {
                    uses[operand.index()] += 1;
                    ends[owners[operand.index()].index()] = now;
                }
                for result in &step.results {
                    ends[result.index()] = now + 1;
                }
                if !lasting && matches!(source.code.get(position), Some(Instruction::Cast(_))) {
                    owners[step.results[0].index()] = owners[step.operands[0].index()];
                }
                now += 1;
            }
            // What a loop inherits must last until its way back, for the next turn.
            for target in source.exit.targets() {
                if target <= Label(index as u32) {
                    for value in liveness.inherited(target).to_vec() {
                        ends[owners[value.index()].index()] = now;
                    }
                }
            }
        }
        if let Some(thunk) = body.own_thunk {
            ends[thunk.index()] = now;
        }
        let mut endings = vec![Vec::new(); now + 1];
        for (index, &owner) in owners.iter().enumerate() {
            if owner.index() == index && !lasting {
                endings[ends[index]].push(owner);
            }
        }
        let operands = vec![Operand::Constant(0); count];
        Self {
            owners,
            endings,
            now: 0,
            operands,
            uses,
            free: BTreeSet::new(),
            top: 0,
        }
    }

    fn block(&mut self, body: &Body, index: usize, statics: &Statics) -> Vec<Pressure> {
        let block = &body.blocks[index];
        self.release();
        for &param in &block.params {
            self.assign(param);
        }
        self.now += 1;
        block
            .steps
            .iter()
            .chain([&block.exit])
            .map(|step| self.step(body, step, statics))
            .collect()
    }

    fn step(&mut self, body: &Body, step: &Step, statics: &Statics) -> Pressure {
        let before = self.top;
        self.release();
        let kept = self.top;
        for &result in &step.results {
            let owner = self.owners[result.index()];
            self.operands[result.index()] = match body.definition(result) {
                Some(&Instruction::PushConstant(_, bits)) => Operand::Constant(bits),
                Some(&Instruction::PushGlobal(id, tag)) => Operand::Constant(statics.word(id, tag)),
                _ if owner != result => self.operands[owner.index()],
                _ => {
                    self.assign(result);
                    continue;
                }
            };
        }
        self.now += 1;
        Pressure {
            kept,
            top: before.max(self.top),
        }
    }

    fn assign(&mut self, value: Value) {
        let register = self.free.pop_first().unwrap_or(self.top);
        self.top = self.top.max(register + 1);
        self.operands[value.index()] = Operand::Register(register);
    }

    fn release(&mut self) {
        for value in std::mem::take(&mut self.endings[self.now]) {
            if let Operand::Register(register) = self.operands[value.index()] {
                self.free.insert(register);
            }
        }
        while self.top > 0 && self.free.remove(&(self.top - 1)) {
            self.top -= 1;
        }
    }
}
