//! The bridges to the runtime's calculations and to the C library's mathematical functions. Like
//! those of [`glue`](crate::glue) they align the stack.
//!
//! Only those that the program uses are defined, so the linker leaves out the code behind the rest.

use crate::code::{Built, pointer_type};
use crate::convention::Convention;
use crate::glue::{NO_MEMORY, PRESERVE_MOST, READS_MEMORY};
use crate::symbols::Symbols;
use inkwell::types::BasicMetadataTypeEnum;
use inkwell::values::{BasicMetadataValueEnum, FunctionValue};
use lazyc_gcode::{Calculation, Instruction, Operator};
use lazyc_runtime::math::{Function, Precision};

/// How often a call of a calculation is made where it stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Frequency {
    Always,
    /// The bridge preserves the caller's registers, so the usual path pays nothing for the call.
    Rarely,
}

impl<'c> Symbols<'_, 'c> {
    /// `(a, b) -> result`, or if it collects `(a, b, heap, roots) -> (result, heap)`. On x86-64
    /// that order leaves the two pointers in the registers where compiled code keeps them.
    pub fn calculation(&self, calculation: Calculation, frequency: Frequency) -> FunctionValue<'c> {
        let (pointer, word) = (pointer_type(self.context), self.context.i64_type());
        let params = [word.into(), word.into(), pointer.into(), pointer.into()];
        let ty = if calculation.collects() {
            let results = [word.into(), pointer.into()];
            let results = self.context.struct_type(&results, false);
            results.fn_type(&params, false)
        } else {
            word.fn_type(&params[..2], false)
        };
        let (prefix, convention) = match frequency {
            Frequency::Always => ("to", Convention::default().number()),
            Frequency::Rarely => ("rarely.to", PRESERVE_MOST),
        };
        let name = format!("{prefix}.{}", calculation.symbol());
        let bridge = self.declare_own(&name, ty, convention);
        if !calculation.collects() {
            self.attribute(bridge, "willreturn", 0);
            self.attribute(bridge, "memory", READS_MEMORY);
        }
        bridge
    }

    /// It takes and gives doubles, whatever the precision.
    pub fn math(&self, function: Function, precision: Precision) -> FunctionValue<'c> {
        let double = self.context.f64_type();
        let (operands, _) = Operator::Math(function, precision).signature();
        let ty = double.fn_type(&vec![double.into(); operands.len()], false);
        let name = format!("to.math.{}", function.symbol(precision));
        let bridge = self.declare_own(&name, ty, Convention::default().number());
        self.attribute(bridge, "willreturn", 0);
        self.attribute(bridge, "memory", NO_MEMORY);
        bridge
    }

    /// Gives the functions that it has defined.
    pub fn define_bridges(&self) -> Vec<FunctionValue<'c>> {
        let mut seen = Vec::new();
        let mut defined = Vec::new();
        let functions = self.program.functions.iter();
        for block in functions.flat_map(|function| &function.blocks) {
            for instruction in &block.code {
                match *instruction {
                    Instruction::Calculate(calculation) if !seen.contains(&instruction) => {
                        defined.push(self.define_calculation(calculation, Frequency::Always));
                        defined.push(self.define_calculation(calculation, Frequency::Rarely));
                    }
                    Instruction::Operate(Operator::Math(function, precision))
                        if !seen.contains(&instruction) =>
                    {
                        defined.push(self.define_math(function, precision));
                    }
                    _ => continue,
                }
                seen.push(instruction);
            }
        }
        defined
    }

    fn define_calculation(
        &self,
        calculation: Calculation,
        frequency: Frequency,
    ) -> FunctionValue<'c> {
        let (pointer, word) = (pointer_type(self.context), self.context.i64_type());
        let reply = [pointer.into(), word.into()];
        let reply = self.context.struct_type(&reply, false);
        let params = [pointer.into(), pointer.into(), word.into(), word.into()];
        let entry = self.declare(calculation.symbol(), reply.fn_type(&params, false));

        let code = self.glue(self.calculation(calculation, frequency));
        let params = code.function.get_params();
        let null = pointer.const_null().into();
        let [heap, roots] = [2, 3].map(|index| params.get(index).copied().unwrap_or(null));
        let reply = code.call(entry, &[heap, roots, params[0], params[1]].map(Into::into));
        if calculation.collects() {
            code.give(&[reply[1], reply[0]]);
        } else {
            code.give(&[reply[1]]);
        }
        code.function
    }

    fn define_math(&self, function: Function, precision: Precision) -> FunctionValue<'c> {
        let code = self.glue(self.math(function, precision));
        let float = match precision {
            Precision::Single => self.context.f32_type(),
            Precision::Double => self.context.f64_type(),
        };
        let mut arguments: Vec<BasicMetadataValueEnum> = Vec::new();
        for param in code.function.get_param_iter() {
            let narrowed = (code.builder).build_float_cast(param.into_float_value(), float, "");
            arguments.push(narrowed.built().into());
        }
        let params: Vec<BasicMetadataTypeEnum> = vec![float.into(); arguments.len()];
        let target = self.declare(function.symbol(precision), float.fn_type(&params, false));
        let result = code.call(target, &arguments)[0].into_float_value();
        let widened = (code.builder).build_float_cast(result, self.context.f64_type(), "");
        code.give(&[widened.built().into()]);
        code.function
    }
}
