//! The way from a failure back to a catch, by the C library's `_setjmp` and `_longjmp`.
//!
//! ```text
//! catcher:  _setjmp; lazyc_enter_catch; call the action; lazyc_leave_catch; give (result, 0)
//!                 ^                                                  or     give (thrown, 1)
//! failure:        +-- _longjmp <-- lazyc_fail, which abandons the thunks on the root stack
//! ```
//!
//! Both calls are made here, so a jump passes over compiled code only, and never over the runtime.
//! The frames between have nothing to undo: their roots and scratch objects die as at a return.

use crate::code::{Built, Code, Memory, Odds, function_type, pointer_type};
use crate::convention::Convention;
use crate::glue::Foreign;
use crate::symbols::Symbols;
use inkwell::values::{BasicValueEnum, FunctionValue, IntValue, PointerValue};
use lazyc_gcode::Region;
use lazyc_runtime::abi::Machine;
use lazyc_runtime::layout::{CODE_SHIFT, EVALUATED, WORD};
use std::mem::offset_of;

/// Room for a `jmp_buf`, which takes 25 words on x86-64 and 39 on aarch64.
const JUMP_BUFFER_WORDS: u32 = 40;

impl<'c> Symbols<'_, 'c> {
    fn machine_field(&self, code: &Code<'c>, offset: usize) -> PointerValue<'c> {
        code.offset(self.machine(), offset as i64)
    }

    /// Stores the heap pointer, the top of the root stack, and a thunk that is not on it or null.
    pub fn note_position(
        &self,
        code: &Code<'c>,
        [heap, roots]: [BasicValueEnum<'c>; 2],
        thunk: IntValue<'c>,
    ) {
        let fields = [
            (offset_of!(Machine, failure_heap), heap),
            (offset_of!(Machine, failure_roots), roots),
            (offset_of!(Machine, failure_thunk), thunk.into()),
        ];
        for (offset, value) in fields {
            code.store(self.machine_field(code, offset), value, Memory::Machine);
        }
    }

    /// `(heap, roots, closure) -> (heap, word, has_thrown)`, which does a `Catch`.
    pub fn catcher(&self) -> FunctionValue<'c> {
        let (pointer, word) = (pointer_type(self.context), self.context.i64_type());
        let parts = [pointer.into(), word.into(), word.into()];
        let reply = self.context.struct_type(&parts, false);
        let ty = reply.fn_type(&[pointer.into(), pointer.into(), word.into()], false);
        self.declare_own("catch", ty, Convention::default().number())
    }

    pub fn define_catcher(&self) -> FunctionValue<'c> {
        let code = self.glue(self.catcher());
        let params = code.function.get_params();
        let [heap, roots] = [0, 1].map(|index| params[index].into_pointer_value());
        let room = code.word.array_type(JUMP_BUFFER_WORDS);
        let buffer = code.builder.build_alloca(room, "").built();

        let pointer = pointer_type(self.context);
        let ty = self.context.i32_type().fn_type(&[pointer.into()], false);
        let set_jump = self.declare("_setjmp", ty);
        self.attribute(set_jump, "returns_twice", 0);
        let status = code.as_word(code.call(set_jump, &[buffer.into()])[0]);
        let landing = code.when(code.equals(status, 0), Some(Odds::NEARLY_ALWAYS));

        let enter = self.bridge(Foreign::EnterCatch);
        code.call(enter, &[roots.into(), buffer.into()]);
        let results = self.call_action(&code, [heap, roots], params[2].into_int_value());
        code.call(self.bridge(Foreign::LeaveCatch), &[]);
        code.give(&[results[1], results[0], code.int(0).into()]);

        // No register survives the jump, so all that is given here comes from memory.
        code.enter(landing);
        let heap = self.machine_field(&code, offset_of!(Machine, failure_heap));
        let thrown = self.machine_field(&code, offset_of!(Machine, thrown));
        code.give(&[
            code.load(pointer, heap, Memory::Machine),
            code.load_word(thrown, Memory::Machine).into(),
            code.int(1).into(),
        ]);
        code.function
    }

    fn call_action(
        &self,
        code: &Code<'c>,
        pointers: [PointerValue<'c>; 2],
        closure: IntValue<'c>,
    ) -> Vec<BasicValueEnum<'c>> {
        let header = code.offset(code.as_address(closure), -i64::from(EVALUATED));
        let header = code.load_word(header, Memory::Objects(Region::IMMUTABLE));
        let index = code.bit_field(header, CODE_SHIFT, u64::BITS - CODE_SHIFT);
        let table = self.code_table().as_pointer_value();
        let entry = code.index(table, code.times(index, WORD));
        let address = code.load(pointer_type(self.context), entry, Memory::Constant);

        let convention = self.conventions.table;
        let mut arguments = code.blank_arguments(convention, pointers);
        arguments[0] = closure.into();
        let ty = function_type(self.context, convention);
        let address = address.into_pointer_value();
        let call = code
            .builder
            .build_indirect_call(ty, address, &arguments, "");
        let call = call.built();
        call.set_call_convention(convention.number());
        code.results(call)
    }

    /// Ends the bridge of a failure, once the runtime has answered with the catch's buffer.
    pub fn jump_to_catch(&self, code: &Code<'c>, buffer: BasicValueEnum<'c>) {
        let status = self.context.i32_type();
        let params = [pointer_type(self.context).into(), status.into()];
        let ty = self.context.void_type().fn_type(&params, false);
        let arguments = [buffer.into(), status.const_int(1, false).into()];
        code.call(self.declare("_longjmp", ty), &arguments);
        code.builder.build_unreachable().built();
    }
}
