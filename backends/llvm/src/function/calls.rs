//! Calls and returns: of known functions, closures, thunks and the runtime's services.

use super::Translator;
use super::roots::REGISTERS;
use crate::code::{ANY_OBJECT, Built, Code, Memory, Odds, function_type, pointer_type};
use crate::convention::{Convention, Passed};
use crate::symbols::Symbols;
use inkwell::values::{
    BasicMetadataValueEnum, BasicValueEnum, CallSiteValue, FunctionValue, IntValue, LLVMTailCallKind, PointerValue,
};
use lazyc_gcode::ssa::Value;
use lazyc_gcode::{Callee, Kind, Region};
use lazyc_runtime::abi::{INDIRECTION, symbols};
use lazyc_runtime::layout::{CODE_SHIFT, EVALUATED, TAG_MASK, WORD};
use lazyc_runtime::service::Service;

/// The arguments of a call that has none to give yet.
pub fn undefined_arguments<'c>(code: &Code<'c>, convention: Convention) -> Vec<BasicMetadataValueEnum<'c>> {
    let mut arguments = vec![pointer_type(code.context).get_undef().into(); convention.hidden()];
    arguments.extend(std::iter::repeat_n(BasicMetadataValueEnum::from(code.word.get_undef()), convention.words));
    arguments.resize(arguments.len() + convention.floats, code.context.f64_type().get_undef().into());
    arguments
}

/// Entry 0 of the code table, which is reached by evaluating a thunk a second time.
pub fn revisit<'c>(symbols: &Symbols<'_, 'c>) -> FunctionValue<'c> {
    let convention = symbols.conventions.table;
    let code = symbols.private_function("revisit", function_type(symbols.context, convention));
    code.function.set_call_conventions(convention.number());
    let params = code.function.get_params();
    let thunk = code.as_address(params[convention.hidden()].into_int_value());
    let black_hole =
        code.when(code.equals(code.load_word(thunk, ANY_OBJECT), INDIRECTION.0), Some(Odds::NEARLY_ALWAYS));
    code.give(&[params[0], code.load_word(code.nth_word(thunk, 1), ANY_OBJECT).into()]);
    code.enter(black_hole);
    code.call(symbols.runtime(symbols::INFINITE_LOOP), &[]);
    code.builder.build_unreachable().built();
    code.function
}

/// A call whose arguments have been read.
struct Call<'c> {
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
            Passed::Memory(index) => self.code.load(self.type_of(*kind), self.in_memory(index), Memory::Machine),
        };
        self.convention.places(kinds.iter().copied()).zip(kinds).map(receive).collect()
    }

    fn in_memory(&self, index: usize) -> PointerValue<'c> {
        self.code.nth_word(self.symbols.arguments().as_pointer_value(), index)
    }

    pub fn give(&self, words: &[BasicValueEnum<'c>]) {
        let heap = self.convention.collects.then_some(self.state.heap.into());
        self.code.give(&heap.into_iter().chain(words.iter().copied()).collect::<Vec<_>>());
    }

    /// The function at so many entries after the one that a header names.
    fn code_of(&self, header: IntValue<'c>, entry: u8) -> PointerValue<'c> {
        let code = &self.code;
        let first = code.nth_word(self.symbols.code_table().as_pointer_value(), entry.into());
        let index = code.bit_field(header, CODE_SHIFT, u64::BITS - CODE_SHIFT);
        let place = code.index(first, code.times(index, WORD));
        code.load(pointer_type(code.context), place, Memory::Constant).into_pointer_value()
    }

    fn prepare(&mut self, callee: Callee, operands: &[Value]) -> Call<'c> {
        let arguments = self.values(operands);
        let address = match callee {
            Callee::Global(id) => self.symbols.function(id).as_global_value().as_pointer_value(),
            Callee::Closure { entry, .. } => {
                let header =
                    self.code.offset(self.code.as_address(arguments[0].into_int_value()), -i64::from(EVALUATED));
                self.code_of(self.code.load_word(header, Memory::Objects(Region::IMMUTABLE)), entry)
            }
        };
        Call { address, convention: self.symbols.conventions.callee(callee), arguments }
    }

    fn entering(&self, thunk: IntValue<'c>, header: IntValue<'c>) -> Call<'c> {
        let convention = self.symbols.conventions.table;
        Call { address: self.code_of(header, 0), convention, arguments: vec![thunk.into()] }
    }

    fn emit(&self, Call { address, convention, arguments }: Call<'c>, roots: PointerValue<'c>) -> CallSiteValue<'c> {
        let mut registers = undefined_arguments(&self.code, convention);
        registers[..convention.hidden()]
            .copy_from_slice(&[self.state.heap.into(), roots.into()][..convention.hidden()]);
        let kinds = arguments.iter().map(|argument| if argument.is_float_value() { Kind::Float } else { Kind::Int });
        for (place, &argument) in convention.places(kinds).zip(&arguments) {
            match place {
                Passed::Register(index) => registers[index] = argument.into(),
                Passed::Memory(index) => self.code.store(self.in_memory(index), argument, Memory::Machine),
            }
        }
        let ty = function_type(self.code.context, convention);
        let call = self.code.builder.build_indirect_call(ty, address, &registers, "").built();
        call.set_call_convention(convention.number());
        call
    }

    /// Makes a call that comes back, and gives the words that it returns.
    fn invoke(&mut self, call: Call<'c>, roots: PointerValue<'c>) -> Vec<BasicValueEnum<'c>> {
        let collects = call.convention.collects;
        let mut results = self.code.results(self.emit(call, roots));
        if collects {
            self.state.heap = results.remove(0).into_pointer_value();
        }
        results
    }

    fn jump_to(&self, call: Call<'c>) {
        let call = self.emit(call, self.roots);
        call.set_tail_call_kind(LLVMTailCallKind::LLVMTailCallKindMustTail);
        self.code.give_whole(call.try_as_basic_value().basic());
    }

    /// The top of the root stack for a call, with the live pointers under it if it may collect.
    pub fn roots_for_call(&mut self, collects: bool) -> PointerValue<'c> {
        if collects { self.save(&self.live_across()) } else { self.roots }
    }

    pub fn call(&mut self, callee: Callee, operands: &[Value], results: &[Value]) {
        let call = self.prepare(callee, operands);
        let roots = self.roots_for_call(call.convention.collects);
        let words = self.invoke(call, roots);
        for (index, &result) in results.iter().enumerate() {
            self.define(result, words.get(index).copied().unwrap_or(self.code.int(0).into()));
        }
    }

    pub fn tail_call(&mut self, callee: Callee, operands: &[Value]) {
        let call = self.prepare(callee, operands);
        if call.convention.collects == self.convention.collects {
            return self.jump_to(call);
        }
        // The callee never collects, so it cannot lead back here, and this frame is the only one left over.
        let words = self.invoke(call, self.roots);
        self.give(&words);
    }

    fn is_unevaluated(&self, word: IntValue<'c>) -> IntValue<'c> {
        self.code.equals(self.code.mask(word, TAG_MASK), 0)
    }

    pub fn evaluate(&mut self, operand: Value) -> BasicValueEnum<'c> {
        let (word, live) = (self.word(operand), self.live_across());
        self.spill(&live, REGISTERS);
        let evaluated = self.code.when(self.is_unevaluated(word), Some(Odds::SOMETIMES));
        let mut edges = vec![self.edge_at(evaluated, word)];
        let thunk = self.code.as_address(word);
        let header = self.code.load_word(thunk, ANY_OBJECT);
        if std::env::var_os("LAZYC_NOIND").is_none() {
            let suspended = self.code.when(self.code.equals(header, INDIRECTION.0), None);
            edges.push(self.edge(vec![self.code.load_word(self.code.nth_word(thunk, 1), ANY_OBJECT).into()]));
            self.code.enter(suspended);
        }
        let value = self.detour(&live, |this, roots| this.invoke(this.entering(word, header), roots)[0]);
        edges.push(self.edge(vec![value]));
        self.meet(edges)[0]
    }

    pub fn unwind(&mut self, operand: Value) {
        let word = self.word(operand);
        let evaluated = self.code.when(self.is_unevaluated(word), None);
        self.jump_to(self.entering(word, self.code.load_word(self.code.as_address(word), ANY_OBJECT)));
        self.code.enter(evaluated);
        self.give(&[word.into()]);
    }

    pub fn service(&mut self, service: Service, operands: &[Value], results: &[Value]) {
        let float = [self.type_of(Kind::Float)];
        let short_cut = match service {
            Service::Sin => self.symbols.intrinsic("llvm.sin", &float),
            Service::Cos => self.symbols.intrinsic("llvm.cos", &float),
            Service::Exp => self.symbols.intrinsic("llvm.exp", &float),
            Service::Log => self.symbols.intrinsic("llvm.log", &float),
            Service::CompareStrings => self.symbols.runtime(symbols::COMPARE_STRINGS),
            _ => {
                let mut words = vec![self.code.int(service as u64)];
                words.extend(operands.iter().map(|&operand| self.word(operand)));
                words.resize(4, self.code.int(0));
                let value = self.ask_runtime(symbols::SERVICE, &words, service.collects());
                return results.iter().for_each(|&result| self.define(result, value));
            }
        };
        let arguments: Vec<_> = self.values(operands).into_iter().map(Into::into).collect();
        self.define(results[0], self.code.call(short_cut, &arguments)[0]);
    }

    /// Calls an entry point that takes the heap and root-stack pointers first, and gives the value in its reply.
    pub fn ask_runtime(&mut self, name: &'static str, words: &[IntValue<'c>], collects: bool) -> BasicValueEnum<'c> {
        let mut arguments = vec![self.state.heap.into(), self.roots_for_call(collects).into()];
        arguments.extend(words.iter().map(|&word| BasicMetadataValueEnum::from(word)));
        let reply = self.code.call(self.symbols.runtime(name), &arguments);
        if collects {
            self.state.heap = reply[0].into_pointer_value();
        }
        reply[1]
    }
}
