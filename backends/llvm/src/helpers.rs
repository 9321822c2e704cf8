//! Shared code for the instructions that are long when written in line. Code that is compiled
//! quickly calls it.
//!
//! Each helper is a G-code function of that one instruction, so there is no second definition to
//! keep in step. It is called as the runtime is, because LLVM's quick code generator knows only the
//! C convention.

use crate::code::{Code, function_type, pointer_type};
use crate::convention::Convention;
use crate::function::{self, Style};
use crate::symbols::Symbols;
use inkwell::values::FunctionValue;
use lazyc_gcode::{Block, Exit, Function, Instruction, Kind};

pub struct Helper {
    name: &'static str,
    instruction: Instruction,
    params: &'static [Kind],
    results: u8,
    pub collects: bool,
}

static HELPERS: [Helper; 4] = [
    Helper {
        name: "eval",
        instruction: Instruction::Eval,
        params: &[Kind::Pointer],
        results: 1,
        collects: true,
    },
    Helper {
        name: "tag",
        instruction: Instruction::Tag(None),
        params: &[Kind::Int],
        results: 1,
        collects: true,
    },
    Helper {
        name: "untag",
        instruction: Instruction::Untag,
        params: &[Kind::Pointer],
        results: 1,
        collects: false,
    },
    Helper {
        name: "update",
        instruction: Instruction::Update,
        params: &[Kind::Pointer; 2],
        results: 0,
        collects: false,
    },
];

impl Helper {
    pub fn of(instruction: &Instruction) -> Option<&'static Self> {
        HELPERS
            .iter()
            .find(|helper| helper.instruction == *instruction)
    }

    fn convention(&self) -> Convention {
        Convention::new(self.collects, self.params, self.results.into())
    }

    fn function(&self) -> Function {
        let code = vec![self.instruction.clone()];
        let blocks = vec![Block {
            base: 0,
            params: self.params.to_vec(),
            code,
            exit: Exit::Return,
        }];
        Function {
            name: self.name.into(),
            definition: String::new(),
            place: None,
            results: Some(self.results),
            scratch: 0,
            blocks,
        }
    }
}

impl<'c> Symbols<'_, 'c> {
    /// One that may collect is `(heap, roots, word) -> Reply`. Any other takes its operands and
    /// gives its result.
    pub fn helper(&self, helper: &Helper) -> FunctionValue<'c> {
        let (pointer, word) = (pointer_type(self.context), self.context.i64_type());
        let reply = self
            .context
            .struct_type(&[pointer.into(), word.into()], false);
        let ty = match helper.collects {
            true => reply.fn_type(&[pointer.into(), pointer.into(), word.into()], false),
            false => function_type(self.context, helper.convention()),
        };
        self.declare_own(
            &format!("help.{}", helper.name),
            ty,
            Convention::default().number(),
        )
    }

    /// Gives the functions that it has defined.
    pub fn define_helpers(&self) -> Result<Vec<FunctionValue<'c>>, String> {
        let mut defined = Vec::new();
        for helper in &HELPERS {
            let (convention, mut body) = (helper.convention(), self.helper(helper));
            defined.push(body);
            if helper.collects {
                let code = Code::new(self.context, body);
                let ty = function_type(self.context, convention);
                body = self.declare_own(
                    &format!("help.{}.body", helper.name),
                    ty,
                    convention.number(),
                );
                defined.push(body);
                let params = code.function.get_params();
                let mut arguments = code.blank_arguments(
                    convention,
                    [0, 1].map(|index| params[index].into_pointer_value()),
                );
                arguments[0] = params[2].into();
                let results = code.call(body, &arguments);
                code.give(&[results[1], results[0]]);
            }
            function::translate(
                self,
                &helper.function(),
                None,
                convention,
                body,
                Style::InLine,
            )?;
        }
        Ok(defined)
    }
}
