//! Divides a program into units, and makes an LLVM module of one.
//!
//! No pass looks across functions, so the division does not change their code. It does not depend on the machine.

use crate::convention::Conventions;
use crate::symbols::Symbols;
use crate::target::Target;
use crate::{Error, function};
use inkwell::context::Context;
use inkwell::module::Module;
use lazyc_gcode::{Function, FunctionId, Instruction, Program};

/// The size at which a unit is full.
const UNIT_SIZE: usize = 1_500;
/// The most units of each kind that a program is divided into, give or take one.
const MAX_UNITS: usize = 32;
/// Some of LLVM's passes take quadratic time, so a larger function gets its quick code generator.
const HUGE_FUNCTION: usize = 10_000;

pub struct Unit {
    functions: Vec<FunctionId>,
    pub optimised: bool,
    /// Whether it holds the static data and the executable's `main`.
    is_first: bool,
}

/// The number of instructions that give rise to code.
fn size(function: &Function) -> usize {
    let cost = |instruction: &Instruction| match instruction {
        Instruction::Push(_) | Instruction::Slide { .. } | Instruction::Cast(_) => 0,
        Instruction::PushConstant(..) | Instruction::PushGlobal(..) => 0,
        Instruction::Pack { fields, .. } | Instruction::MkApp { fields, .. } => 2 + *fields as usize,
        Instruction::Eval | Instruction::Call(..) => 4,
        _ => 1,
    };
    function.blocks.iter().map(|block| 1 + block.code.iter().map(cost).sum::<usize>()).sum()
}

fn ids(program: &Program) -> impl Iterator<Item = FunctionId> {
    (0..program.functions.len() as u32).map(FunctionId)
}

impl Unit {
    pub fn whole(program: &Program, level: u8) -> Self {
        Self { functions: ids(program).collect(), optimised: level > 0, is_first: true }
    }

    pub fn divide(program: &Program, level: u8) -> Vec<Self> {
        let sizes: Vec<usize> = program.functions.iter().map(size).collect();
        let full = UNIT_SIZE.max(sizes.iter().sum::<usize>() / MAX_UNITS);
        let mut units: Vec<Self> = Vec::new();
        for optimised in [false, true] {
            let mut filled = full;
            for id in ids(program).filter(|id| optimised == (level > 0 && sizes[id.index()] <= HUGE_FUNCTION)) {
                match units.last_mut() {
                    Some(unit) if filled < full => unit.functions.push(id),
                    _ => {
                        units.push(Self { functions: vec![id], optimised, is_first: units.is_empty() });
                        filled = 0;
                    }
                }
                filled += sizes[id.index()];
            }
        }
        units
    }

    pub fn translate<'c>(
        &self,
        context: &'c Context,
        target: &Target,
        program: &Program,
        conventions: &Conventions,
    ) -> Result<Module<'c>, Error> {
        let module = context.create_module("program");
        target.describe_in(&module);
        let symbols = Symbols::new(context, &module, program, conventions);
        for &id in &self.functions {
            let source = &program.functions[id.index()];
            function::translate(&symbols, id)
                .map_err(|fault| Error::Internal(format!("function {:?}: {fault}", source.name)))?;
            if size(source) > HUGE_FUNCTION {
                symbols.mark_as_huge(id);
            }
        }
        if self.is_first {
            symbols.define_data();
            symbols.define_glue();
        }
        target.optimise(&module)?;
        Ok(module)
    }
}
