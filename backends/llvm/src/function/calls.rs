//! Calls and returns: of known functions, closures and the runtime's services.

use super::roots::WaitingFor;
use super::{Style, Translator};
use crate::code::{Built, Memory, function_type, pointer_type};
use crate::convention::{Convention, Passed};
use crate::glue::Foreign;
use crate::helpers::Helper;
use inkwell::values::{
    BasicMetadataValueEnum, BasicValueEnum, CallSiteValue, FunctionValue, IntValue,
    LLVMTailCallKind, PointerValue,
};
use lazyc_gcode::ssa::Value;
use lazyc_gcode::{Callee, Kind, Region};
use lazyc_runtime::layout::{CODE_SHIFT, EVALUATED, WORD};
use lazyc_runtime::service::Service;

/// A call whose arguments have been read.
pub struct Call<'c> {
    address: PointerValue<'c>,
    convention: Convention,
    arguments: Vec<BasicValueEnum<'c>>,
}

impl<'c> Translator<'_, 'c> {
    /// The function's own parameters.
    pub fn parameters(&self) -> Vec<BasicValueEnum<'c>> {
        let (kinds, registers) = (self.body.function.params(), self.code.function.get_params());
        let receive = |(place, kind): (Passed, &Kind)| match place {
            Passed::Register(index) => registers[index],
            Passed::Memory(index) => {
                self.code
                    .load(self.type_of(*kind), self.in_memory(index), Memory::Machine)
            }
        };
        self.convention
            .places(kinds.iter().copied())
            .zip(kinds)
            .map(receive)
            .collect()
    }

    fn in_memory(&self, index: usize) -> PointerValue<'c> {
        self.code
            .nth_word(self.symbols.arguments().as_pointer_value(), index)
    }

    /// LLVM's quick code generator hands over to its slow one any block whose end it cannot
    /// translate.
    fn isolate_return(&self) {
        if self.style == Style::Quick {
            self.code.rejoin(self.code.block());
        }
    }

    pub fn give(&self, words: &[BasicValueEnum<'c>]) {
        self.isolate_return();
        if self.convention.collects {
            self.code
                .give_with([self.state.heap.into(), self.state.roots.into()], words);
        } else {
            self.code.give(words);
        }
    }

    /// The function at so many entries after the one that a header names.
    fn code_of(&self, header: IntValue<'c>, entry: u8) -> PointerValue<'c> {
        let code = &self.code;
        let first = code.nth_word(self.symbols.code_table().as_pointer_value(), entry.into());
        let index = code.bit_field(header, CODE_SHIFT, u64::BITS - CODE_SHIFT);
        let place = code.index(first, code.times(index, WORD));
        code.load(pointer_type(code.context), place, Memory::Constant)
            .into_pointer_value()
    }

    fn prepare(&mut self, callee: Callee, operands: &[Value]) -> Call<'c> {
        if self.symbols.conventions.throws_blindly(callee) {
            self.note_position();
        }
        let arguments = self.values(operands);
        let address = match callee {
            Callee::Global(id) => self
                .symbols
                .function(id)
                .as_global_value()
                .as_pointer_value(),
            Callee::Closure { entry, .. } => {
                let header = self.code.offset(
                    self.code.as_address(arguments[0].into_int_value()),
                    -i64::from(EVALUATED),
                );
                self.code_of(
                    self.code
                        .load_word(header, Memory::Objects(Region::IMMUTABLE)),
                    entry,
                )
            }
        };
        Call {
            address,
            convention: self.symbols.conventions.callee(callee),
            arguments,
        }
    }

    pub fn entering(&self, thunk: IntValue<'c>, header: IntValue<'c>) -> Call<'c> {
        let convention = self.symbols.conventions.table;
        Call {
            address: self.code_of(header, 0),
            convention,
            arguments: vec![thunk.into()],
        }
    }

    fn emit(
        &self,
        Call {
            address,
            convention,
            arguments,
        }: Call<'c>,
        roots: PointerValue<'c>,
    ) -> CallSiteValue<'c> {
        let mut registers = self
            .code
            .blank_arguments(convention, [self.state.heap, roots]);
        let kinds = arguments.iter().map(|argument| {
            if argument.is_float_value() {
                Kind::Float
            } else {
                Kind::Int
            }
        });
        for (place, &argument) in convention.places(kinds).zip(&arguments) {
            match place {
                Passed::Register(index) => registers[index] = argument.into(),
                Passed::Memory(index) => {
                    self.code
                        .store(self.in_memory(index), argument, Memory::Machine)
                }
            }
        }
        let ty = function_type(self.code.context, convention);
        let call = self
            .code
            .builder
            .build_indirect_call(ty, address, &registers, "")
            .built();
        call.set_call_convention(convention.number());
        call
    }

    /// Makes a call that comes back, and gives the words that it returns.
    pub fn invoke(&mut self, call: Call<'c>, roots: PointerValue<'c>) -> Vec<BasicValueEnum<'c>> {
        let collects = call.convention.collects;
        let results = self.code.results(self.emit(call, roots));
        if !collects {
            return results;
        }
        self.resume(results[1], results[2]);
        vec![results[0], self.code.as_word(results[3]).into()]
    }

    pub fn jump_to(&self, call: Call<'c>) {
        self.isolate_return();
        let call = self.emit(call, self.state.roots);
        call.set_tail_call_kind(LLVMTailCallKind::LLVMTailCallKindMustTail);
        self.code.give_whole(call.try_as_basic_value().basic());
    }

    /// The top of the root stack for a call. `waiting` is none if the call never collects, and
    /// otherwise the live pointers go under that top.
    fn roots_for_call(&mut self, waiting: Option<WaitingFor>) -> PointerValue<'c> {
        match waiting {
            Some(waiting) => self.save(&self.live_across(), waiting),
            None => self.state.roots,
        }
    }

    pub fn call(&mut self, callee: Callee, operands: &[Value], results: &[Value]) {
        let call = self.prepare(callee, operands);
        let roots = self.roots_for_call(call.convention.collects.then_some(WaitingFor::Call));
        let words = self.invoke(call, roots);
        for (index, &result) in results.iter().enumerate() {
            self.define(
                result,
                words.get(index).copied().unwrap_or(self.code.int(0).into()),
            );
        }
    }

    pub fn tail_call(&mut self, callee: Callee, operands: &[Value]) {
        let call = self.prepare(callee, operands);
        if call.convention.collects == self.convention.collects {
            return self.jump_to(call);
        }
        // The callee never collects, so it cannot lead back here, and this frame is the only one
        // left over.
        let words = self.invoke(call, self.state.roots);
        self.give(&words);
    }

    pub fn service(&mut self, service: Service, operands: &[Value], results: &[Value]) {
        let short_cut = match service {
            Service::CompareStrings => Some(Foreign::CompareStrings),
            Service::PutChar => Some(Foreign::PutChar),
            _ => None,
        };
        if let Some(short_cut) = short_cut {
            let arguments: Vec<_> = self.values(operands).into_iter().map(Into::into).collect();
            let short_cut = self.symbols.bridge(short_cut);
            return self.define(results[0], self.code.call(short_cut, &arguments)[0]);
        }
        let mut words = vec![self.code.int(service as u64)];
        words.extend(operands.iter().map(|&operand| self.word(operand)));
        words.resize(4, self.code.int(0));
        let value = self.ask_runtime(
            self.symbols.bridge(Foreign::Service),
            &words,
            service.collects().then_some(WaitingFor::Runtime),
        );
        if let Some(&result) = results.first() {
            self.define(result, value);
        }
    }

    pub fn call_helper(&mut self, helper: &Helper, operands: &[Value], results: &[Value]) {
        let words: Vec<_> = operands.iter().map(|&operand| self.word(operand)).collect();
        let function = self.symbols.helper(helper);
        let values = if helper.collects {
            vec![self.ask_runtime(function, &words, Some(WaitingFor::Thunk))]
        } else {
            let arguments: Vec<_> = words.into_iter().map(Into::into).collect();
            self.code.call(function, &arguments)
        };
        for (&result, value) in results.iter().zip(values) {
            self.define(result, value);
        }
    }

    /// Calls an entry point that takes the heap and root-stack pointers first, and gives the value
    /// in its reply.
    pub fn ask_runtime(
        &mut self,
        entry: FunctionValue<'c>,
        words: &[IntValue<'c>],
        waiting: Option<WaitingFor>,
    ) -> BasicValueEnum<'c> {
        let mut arguments = vec![self.state.heap.into(), self.roots_for_call(waiting).into()];
        arguments.extend(words.iter().map(|&word| BasicMetadataValueEnum::from(word)));
        let reply = self.code.call(entry, &arguments);
        if waiting.is_some() {
            self.state.heap = reply[0].into_pointer_value();
        }
        reply[1]
    }
}
