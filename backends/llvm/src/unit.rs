//! Divides a program into units, and makes an LLVM module of one.
//!
//! No pass looks across functions, so the division does not change their code. It does not depend
//! on the machine.

use crate::convention::Conventions;
use crate::debug::{Debug, Numbering};
use crate::effort::{size, worth_optimising};
use crate::function::Style;
use crate::symbols::Symbols;
use crate::target::Target;
use crate::{Error, function};
use inkwell::context::Context;
use inkwell::module::Module;
use lazyc_gcode::{FunctionId, Program, Reach};

/// The size at which a unit is full.
const UNIT_SIZE: usize = 2_000;
/// Units grow larger than that when there would be more than about this many.
const MAX_UNITS: usize = 32;
/// But a unit is always full at this size. What one costs LLVM is then bounded, so build time is in
/// proportion to their number, and memory does not grow with the program.
const MAX_UNIT_SIZE: usize = 10_000;

/// What the default stack allows for each nested call of optimised code, whose frames seldom exceed
/// a few words. With more, a runaway recursion would fill more memory before it got its message.
const CALL_BYTES: usize = 160;
/// The same for code that was compiled quickly, whose frames have a slot for nearly every value.
const QUICK_CALL_BYTES: usize = 800;

pub struct Unit {
    functions: Vec<(FunctionId, Style)>,
    /// Whether it holds the static data and the glue.
    has_data: bool,
    has_helpers: bool,
    /// How much of the call stack one call in the source may be expected to take.
    call_bytes: usize,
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
            call_bytes: if level == 0 {
                QUICK_CALL_BYTES
            } else {
                CALL_BYTES
            },
        }
    }

    /// Each part has functions of one style. The last also has the data.
    pub fn divide(self, program: &Program) -> Vec<Self> {
        let total: usize = program.functions.iter().map(size).sum();
        let full = (total / MAX_UNITS).clamp(UNIT_SIZE, MAX_UNIT_SIZE);
        let mut units: Vec<Self> = Vec::new();
        for wanted in [Style::Quick, Style::InLine] {
            let mut filled = full;
            for &(id, style) in self.functions.iter().filter(|(_, style)| *style == wanted) {
                if filled >= full {
                    units.push(Self {
                        functions: Vec::new(),
                        has_data: false,
                        has_helpers: false,
                        call_bytes: self.call_bytes,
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
        reach: &Reach,
        numbering: Numbering,
    ) -> Result<Module<'c>, Error> {
        let module = context.create_module("program");
        target.describe_in(&module);
        let lines = program.lines.as_ref();
        let debug = lines.map(|lines| Debug::new(context, &module, lines, numbering));
        let symbols = Symbols {
            context,
            module: &module,
            program,
            conventions,
            reach,
            debug: debug.as_ref(),
        };
        for &(id, style) in &self.functions {
            let source = &program.functions[id.index()];
            function::translate(
                &symbols,
                source,
                Some(id),
                conventions.function(id),
                symbols.function(id),
                style,
            )
            .map_err(|fault| Error::Internal(format!("function {:?}: {fault}", source.name)))?;
            if style == Style::Quick {
                symbols.leave_unoptimised(id);
            }
        }
        let mut support = Vec::new();
        if self.has_helpers {
            support = symbols.define_helpers().map_err(Error::Internal)?;
        }
        if self.has_data {
            symbols.define_data();
            support.push(symbols.define_box_integer());
            support.extend(symbols.define_bridges());
            symbols.define_glue(support, self.call_bytes);
        }
        if debug.is_some() {
            symbols.ask_for_unwind_tables();
        }
        drop(debug);
        target.optimise(&module)?;
        Ok(module)
    }
}
