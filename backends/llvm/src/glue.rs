//! The code between a program and the runtime: the executable's `main`, and a bridge to each
//! function written for C.
//!
//! Compiled code keeps its stack aligned only to a word, so that most functions need no prologue. A
//! bridge aligns it as C requires. The bridges of slow paths also preserve the caller's registers.

use crate::code::{ANY_OBJECT, Built, Code, Odds, function_type, pointer_type};
use crate::convention::{Convention, POINTERS};
use crate::symbols::Symbols;
use inkwell::module::Linkage;
use inkwell::types::{BasicMetadataTypeEnum, FunctionType};
use inkwell::values::{BasicMetadataValueEnum, FunctionValue};
use lazyc_runtime::abi::{INDIRECTION, symbols};

/// Apart from the program's own code, so that it does not count towards its size.
pub const SECTION: &str = ".text.glue";
/// LLVM's numbers for its calling conventions `preserve_mostcc` and `preserve_allcc`, which keeps
/// floats too.
pub const PRESERVE_MOST: u32 = 14;
pub const PRESERVE_ALL: u32 = 15;
const C_STACK_ALIGNMENT: u64 = 16;
/// The values of LLVM's `memory` attribute for `memory(none)` and `memory(read)`.
pub const NO_MEMORY: u64 = 0;
pub const READS_MEMORY: u64 = 0b01_01_01;

/// A function of the runtime, as [`symbols`] describes it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Foreign {
    /// Its bridge returns the top of the root stack after the heap pointer.
    Collect,
    AllocateArray,
    Updated,
    Remember,
    Scratch,
    Service,
    CompareStrings,
    PutChar,
    /// Its bridge, like the next, does not return.
    Fail,
    Revisit,
    EnterCatch,
    LeaveCatch,
}

use Foreign::{
    AllocateArray, Collect, CompareStrings, EnterCatch, Fail, LeaveCatch, PutChar, Remember,
    Revisit, Scratch, Service, Updated,
};

/// In the order of their declaration.
const FOREIGN: [(Foreign, &str); 12] = [
    (Collect, symbols::COLLECT),
    (AllocateArray, symbols::ALLOCATE_ARRAY),
    (Updated, symbols::UPDATED),
    (Remember, symbols::REMEMBER),
    (Scratch, lazyc_runtime::scratch::PUSH_SYMBOL),
    (Service, symbols::SERVICE),
    (CompareStrings, symbols::COMPARE_STRINGS),
    (PutChar, symbols::PUT_CHAR),
    (Fail, symbols::FAIL),
    (Revisit, symbols::REVISIT),
    (EnterCatch, symbols::ENTER_CATCH),
    (LeaveCatch, symbols::LEAVE_CATCH),
];

impl<'c> Symbols<'_, 'c> {
    fn foreign_type(&self, foreign: Foreign) -> FunctionType<'c> {
        let context = self.context;
        let (pointer, word) = (pointer_type(context), context.i64_type());
        let (nothing, reply) = (
            context.void_type(),
            context.struct_type(&[pointer.into(), word.into()], false),
        );
        let (p, w): (BasicMetadataTypeEnum, BasicMetadataTypeEnum) = (pointer.into(), word.into());
        match foreign {
            Collect => pointer.fn_type(&[p, p, w], false),
            AllocateArray => reply.fn_type(&[p, p, w, w], false),
            Updated | Remember => nothing.fn_type(&[p], false),
            Service => reply.fn_type(&[p, p, w, w, w, w], false),
            Scratch | CompareStrings => word.fn_type(&[w, w], false),
            PutChar => word.fn_type(&[w], false),
            Fail => pointer.fn_type(&[w], false),
            Revisit => pointer.fn_type(&[w, p], false),
            EnterCatch => nothing.fn_type(&[p, p], false),
            LeaveCatch => nothing.fn_type(&[], false),
        }
    }

    pub fn bridge(&self, foreign: Foreign) -> FunctionValue<'c> {
        let mut ty = self.foreign_type(foreign);
        if foreign == Collect {
            let pointers = self
                .context
                .struct_type(&[pointer_type(self.context).into(); 2], false);
            ty = pointers.fn_type(&ty.get_param_types(), false);
        }
        let convention = match foreign {
            Collect | Scratch => PRESERVE_ALL,
            Updated | Remember => PRESERVE_MOST,
            _ => Convention::default().number(),
        };
        let bridge = self.declare_own(
            &format!("to.{}", FOREIGN[foreign as usize].1),
            ty,
            convention,
        );
        let attributes: &[_] = match foreign {
            Fail | Revisit => &[("cold", 0), ("noreturn", 0)],
            CompareStrings => &[("willreturn", 0), ("memory", READS_MEMORY)],
            _ => &[],
        };
        for &(name, value) in attributes {
            self.attribute(bridge, name, value);
        }
        bridge
    }

    /// Starts the body of a function that may call C.
    pub fn glue(&self, function: FunctionValue<'c>) -> Code<'c> {
        self.attribute(function, "alignstack", C_STACK_ALIGNMENT);
        self.attribute(function, "noinline", 0);
        function.set_section(Some(SECTION));
        Code::new(self.context, function)
    }

    /// `support` is the other code that has no source.
    pub fn define_glue(&self, mut support: Vec<FunctionValue<'c>>, call_bytes: usize) {
        for (foreign, name) in FOREIGN {
            let code = self.glue(self.bridge(foreign));
            let params = code.function.get_params();
            let arguments: Vec<_> = params.iter().map(|&param| param.into()).collect();
            let mut results = code.call(self.declare(name, self.foreign_type(foreign)), &arguments);
            if foreign == Collect {
                results.push(params[1]);
            }
            if matches!(foreign, Fail | Revisit) {
                self.jump_to_catch(&code, results[0]);
            } else {
                code.give(&results);
            }
            support.push(code.function);
        }
        if self.program.catches {
            support.push(self.define_catcher());
        }
        self.define_main(&support, call_bytes);
    }

    /// Entry 0 of the code table, which is reached by evaluating a thunk a second time: one that
    /// has its value, one that is still being evaluated, or one that was abandoned.
    pub fn revisit(&self) -> FunctionValue<'c> {
        let convention = self.conventions.table;
        let code = Code::new(
            self.context,
            self.declare("revisit", function_type(self.context, convention)),
        );
        code.function.set_call_conventions(convention.number());
        code.function.set_linkage(Linkage::Internal);
        let params = code.function.get_params();
        let thunk = code.as_address(params[0].into_int_value());
        let is_indirection = code.equals(code.load_word(thunk, ANY_OBJECT), INDIRECTION.0);
        let black_hole = code.when(is_indirection, Some(Odds::NEARLY_ALWAYS));
        code.give_with(
            POINTERS.map(|index| params[index]),
            &[code.load_word(code.nth_word(thunk, 1), ANY_OBJECT).into()],
        );
        code.enter(black_hole);
        self.note_position(&code, POINTERS.map(|index| params[index]), code.int(0));
        let pointer = pointer_type(self.context).into();
        let calls = code.call(
            self.intrinsic("llvm.addressofreturnaddress", &[pointer]),
            &[],
        )[0];
        code.call(self.bridge(Revisit), &[params[0].into(), calls.into()]);
        code.builder.build_unreachable().built();
        code.function
    }

    /// The executable's `main`, which hands a [`Program`](lazyc_runtime::abi::Program) to the
    /// runtime.
    fn define_main(&self, support: &[FunctionValue<'c>], call_bytes: usize) {
        let (context, pointer, status) = (
            self.context,
            pointer_type(self.context),
            self.context.i32_type(),
        );
        let start = self.glue(self.declare(
            "lazyc.start",
            context.void_type().fn_type(&[pointer.into(); 2], false),
        ));
        let pointers = [0, 1].map(|index| start.function.get_params()[index].into_pointer_value());
        let arguments =
            start.blank_arguments(self.conventions.function(self.program.main), pointers);
        start.call(self.function(self.program.main), &arguments);
        start.give(&[]);

        let description = self.describe_program(start.function, support, call_bytes);
        let params = [status.into(), pointer.into(), pointer.into()];
        let main = self.glue(self.declare("main", status.fn_type(&params[..2], false)));
        let mut arguments: Vec<BasicMetadataValueEnum> =
            main.function.get_param_iter().map(Into::into).collect();
        arguments.push(description.into());
        main.call(
            self.declare(symbols::MAIN, context.void_type().fn_type(&params, false)),
            &arguments,
        );
        main.give(&[status.const_zero().into()]);
    }
}
