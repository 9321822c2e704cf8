//! Divides a program into units, and makes an LLVM module of one.
//!
//! No pass looks across functions, so the division does not change their code. It does not depend on the machine.

use crate::convention::Conventions;
use crate::effort::{size, worth_optimising};
use crate::function::Style;
use crate::symbols::Symbols;
use crate::target::Target;
use crate::{Error, function};
use inkwell::context::Context;
use inkwell::module::Module;
use lazyc_gcode::{FunctionId, Program};

/// The size at which a unit is full.
const UNIT_SIZE: usize = 2_000;
/// Units grow larger than that when there would be more than about this many.
const MAX_UNITS: usize = 32;

pub struct Unit {
    functions: Vec<(FunctionId, Style)>,
    /// Whether it holds the static data and the glue.
    has_data: bool,
    has_helpers: bool,
}

impl Unit {
    pub fn whole(program: &Program, level: u8) -> Self {
        let style = |optimised| {
            if optimised {
                Style::InLine
            } else {
                Style::Quick
            }
        };
        let functions: Vec<_> = (0..)
            .map(FunctionId)
            .zip(worth_optimising(program, level).into_iter().map(style))
            .collect();
        Self {
            has_helpers: functions.iter().any(|(_, style)| *style == Style::Quick),
            functions,
            has_data: true,
        }
    }

    /// Each part has functions of one style. The last also has the data.
    pub fn divide(self, program: &Program) -> Vec<Self> {
        let full = UNIT_SIZE.max(program.functions.iter().map(size).sum::<usize>() / MAX_UNITS);
        let mut units: Vec<Self> = Vec::new();
        for wanted in [Style::Quick, Style::InLine] {
            let mut filled = full;
            for &(id, style) in self.functions.iter().filter(|(_, style)| *style == wanted) {
                if filled >= full {
                    units.push(Self {
                        functions: Vec::new(),
                        has_data: false,
                        has_helpers: false,
                    });
                    filled = 0;
                }
                units
                    .last_mut()
                    .into_iter()
                    .for_each(|unit| unit.functions.push((id, style)));
                filled += size(&program.functions[id.index()]);
            }
        }
        if let Some(last) = units.last_mut() {
            (last.has_data, last.has_helpers) = (self.has_data, self.has_helpers);
        }
        units
    }

    pub fn is_optimised(&self) -> bool {
        self.functions
            .iter()
            .any(|(_, style)| *style == Style::InLine)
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
        for &(id, style) in &self.functions {
            let source = &program.functions[id.index()];
            function::translate(
                &symbols,
                source,
                conventions.function(id),
                symbols.function(id),
                style,
            )
            .map_err(|fault| Error::Internal(format!("function {:?}: {fault}", source.name)))?;
            if style == Style::Quick {
                symbols.leave_unoptimised(id);
            }
        }
        if self.has_data {
            symbols.define_data();
            symbols.define_glue();
            symbols.define_box_integer();
        }
        if self.has_helpers {
            symbols.define_helpers().map_err(Error::Internal)?;
        }
        target.optimise(&module)?;
        Ok(module)
    }
}
