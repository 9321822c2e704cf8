//! Everything in a module that has a name: the program's functions and data, and the runtime's entry points.
//!
//! Each is declared when it is first used. One unit defines the data, which the others refer to.

use crate::code::{Code, function_type, pointer_type};
use crate::convention::Conventions;
use inkwell::GlobalVisibility;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::context::Context;
use inkwell::intrinsics::Intrinsic;
use inkwell::module::{Linkage, Module};
use inkwell::types::{BasicMetadataTypeEnum, BasicTypeEnum, FunctionType};
use inkwell::values::{BasicMetadataValueEnum, FunctionValue, GlobalValue, IntValue, PointerValue};
use lazyc_gcode::{FunctionId, Program, StaticId, StaticWord};
use lazyc_runtime::abi::{self, symbols};
use lazyc_runtime::layout::WORD;

/// The most characters of a source name that go into a symbol.
const NAME_LENGTH: usize = 60;
/// The values of LLVM's `memory` attribute for `memory(read)`.
const READS_MEMORY: u64 = 0b01_01_01;

/// A function's name, as far as it is made of harmless characters, and its number, which makes the symbol unique.
pub fn function_symbol(program: &Program, id: FunctionId) -> String {
    let harmless = |letter: char| if letter.is_ascii_alphanumeric() || letter == '.' { letter } else { '_' };
    let name: String = program.functions[id.index()].name.chars().take(NAME_LENGTH).map(harmless).collect();
    format!("f{}.{name}", id.0)
}

pub struct Symbols<'a, 'c> {
    pub context: &'c Context,
    module: &'a Module<'c>,
    pub program: &'a Program,
    pub conventions: &'a Conventions,
}

impl<'a, 'c> Symbols<'a, 'c> {
    pub fn new(
        context: &'c Context,
        module: &'a Module<'c>,
        program: &'a Program,
        conventions: &'a Conventions,
    ) -> Self {
        Self { context, module, program, conventions }
    }

    pub fn function(&self, id: FunctionId) -> FunctionValue<'c> {
        let name = function_symbol(self.program, id);
        self.module.get_function(&name).unwrap_or_else(|| {
            let convention = self.conventions.function(id);
            let function = self.declare(&name, function_type(self.context, convention));
            function.set_call_conventions(convention.number());
            function.as_global_value().set_visibility(GlobalVisibility::Hidden);
            function
        })
    }

    fn declare(&self, name: &str, ty: FunctionType<'c>) -> FunctionValue<'c> {
        let function = self.module.add_function(name, ty, None);
        self.attribute(function, "nounwind", 0);
        function
    }

    fn attribute(&self, function: FunctionValue<'c>, name: &str, value: u64) {
        let attribute = self.context.create_enum_attribute(Attribute::get_named_enum_kind_id(name), value);
        function.add_attribute(AttributeLoc::Function, attribute);
    }

    /// Keeps LLVM's passes off a function, and has it touch the pages of a frame that might span the stack's guard.
    pub fn mark_as_huge(&self, id: FunctionId) {
        let function = self.function(id);
        ["noinline", "optnone"].into_iter().for_each(|name| self.attribute(function, name, 0));
        function
            .add_attribute(AttributeLoc::Function, self.context.create_string_attribute("probe-stack", "inline-asm"));
    }

    /// An entry point of the runtime, as [`symbols`] describes it.
    pub fn runtime(&self, name: &'static str) -> FunctionValue<'c> {
        if let Some(function) = self.module.get_function(name) {
            return function;
        }
        let (pointer, word, nothing) = (pointer_type(self.context), self.context.i64_type(), self.context.void_type());
        let reply = self.context.struct_type(&[pointer.into(), word.into()], false);
        let (p, w): (BasicMetadataTypeEnum, BasicMetadataTypeEnum) = (pointer.into(), word.into());
        let (ty, attributes): (_, &[_]) = match name {
            symbols::MAIN => (nothing.fn_type(&[self.context.i32_type().into(), p, p], false), &["noreturn"]),
            symbols::COLLECT => (pointer.fn_type(&[p, p, w], false), &["cold"]),
            symbols::ALLOCATE_ARRAY => (reply.fn_type(&[p, p, w, w], false), &[]),
            symbols::UPDATED | symbols::REMEMBER => (nothing.fn_type(&[p], false), &["cold"]),
            symbols::COPY_SHARED => (nothing.fn_type(&[p, p, w], false), &[]),
            symbols::SERVICE => (reply.fn_type(&[p, p, w, w, w, w], false), &[]),
            symbols::COMPARE_STRINGS => (word.fn_type(&[w, w], false), &["willreturn"]),
            symbols::FAIL => (nothing.fn_type(&[w], false), &["cold", "noreturn"]),
            symbols::INFINITE_LOOP => (nothing.fn_type(&[], false), &["cold", "noreturn"]),
            _ => unreachable!("{name} is no function of the runtime"),
        };
        let function = self.declare(name, ty);
        attributes.iter().for_each(|attribute| self.attribute(function, attribute, 0));
        if name == symbols::COMPARE_STRINGS {
            self.attribute(function, "memory", READS_MEMORY);
        }
        function
    }

    pub fn intrinsic(&self, name: &str, types: &[BasicTypeEnum<'c>]) -> FunctionValue<'c> {
        let declaration = Intrinsic::find(name).and_then(|intrinsic| intrinsic.get_declaration(self.module, types));
        declaration.expect("LLVM has this intrinsic")
    }

    fn words(&self, name: &str, count: usize, constant: bool) -> GlobalValue<'c> {
        self.module.get_global(name).unwrap_or_else(|| {
            let global = self.module.add_global(self.context.i64_type().array_type(count as u32), None, name);
            global.set_alignment(WORD as u32);
            global.set_constant(constant);
            global.set_visibility(GlobalVisibility::Hidden);
            global
        })
    }

    fn object(&self, id: StaticId) -> GlobalValue<'c> {
        let object = &self.program.statics[id.index()];
        self.words(&format!("s{}", id.0), object.words.len(), !object.writable)
    }

    /// The pointer word for a static object.
    pub fn address(&self, id: StaticId, tag: u8) -> IntValue<'c> {
        let (word, start) = (self.context.i64_type(), self.object(id).as_pointer_value());
        // SAFETY: one index into bytes suits any pointer.
        unsafe { start.const_gep(self.context.i8_type(), &[word.const_int(tag.into(), false)]) }.const_to_int(word)
    }

    /// The runtime's [`abi::Machine`].
    pub fn machine(&self) -> PointerValue<'c> {
        self.words(symbols::MACHINE, size_of::<abi::Machine>() / WORD, false).as_pointer_value()
    }

    pub fn code_table(&self) -> GlobalValue<'c> {
        self.words("code.table", self.program.code_table.len().max(1), true)
    }

    pub fn site_counts(&self) -> GlobalValue<'c> {
        self.words("site.counts", self.program.sites.len(), false)
    }

    /// The area for the arguments that do not fit in registers.
    pub fn arguments(&self) -> GlobalValue<'c> {
        self.words("more.arguments", self.conventions.memory_words, false)
    }

    pub fn define_data(&self) {
        let word = self.context.i64_type();
        for (id, object) in (0..).map(StaticId).zip(&self.program.statics) {
            let constant = |content: &StaticWord| match *content {
                StaticWord::Raw(bits) => word.const_int(bits, false),
                StaticWord::Address(id, tag) => self.address(id, tag),
            };
            self.object(id).set_initializer(&word.const_array(&object.words.iter().map(constant).collect::<Vec<_>>()));
        }
        let address = |function: FunctionValue<'c>| function.as_global_value().as_pointer_value().const_to_int(word);
        let entry = |id: &Option<FunctionId>| id.map_or(word.const_zero(), |id| address(self.function(id)));
        let mut entries = vec![address(crate::function::revisit(self))];
        entries.extend(self.program.code_table.iter().skip(1).map(entry));
        self.code_table().set_initializer(&word.const_array(&entries));
        for zeroed in [self.site_counts(), self.arguments()] {
            zeroed.set_initializer(&zeroed.get_value_type().into_array_type().const_zero());
        }
    }

    /// Starts a function that only this module refers to.
    pub fn private_function(&self, name: &str, ty: FunctionType<'c>) -> Code<'c> {
        let function = self.declare(name, ty);
        function.set_linkage(Linkage::Internal);
        Code::new(self.context, function)
    }

    /// The executable's `main`, which hands an [`abi::Program`] to the runtime.
    pub fn define_main(&self) {
        let (context, pointer) = (self.context, pointer_type(self.context));
        let start = self.private_function("start", context.void_type().fn_type(&[pointer.into(); 2], false));
        let convention = self.conventions.function(self.program.main);
        let mut arguments = crate::function::undefined_arguments(&start, convention);
        let hidden = start.function.get_param_iter().take(convention.hidden());
        arguments.splice(..convention.hidden(), hidden.map(BasicMetadataValueEnum::from));
        start.call(self.function(self.program.main), &arguments);
        start.give(&[]);

        let fields = [
            start.function.as_global_value().as_pointer_value().const_to_int(start.word),
            self.site_counts().as_pointer_value().const_to_int(start.word),
            start.int(self.program.sites.len() as u64),
        ];
        let description = self.words("this.program", fields.len(), true);
        description.set_initializer(&start.word.const_array(&fields));

        let status = context.i32_type();
        let main = Code::new(context, self.declare("main", status.fn_type(&[status.into(), pointer.into()], false)));
        let mut arguments: Vec<BasicMetadataValueEnum> = main.function.get_param_iter().map(Into::into).collect();
        arguments.push(description.as_pointer_value().into());
        main.call(self.runtime(symbols::MAIN), &arguments);
        main.give(&[status.const_zero().into()]);
    }
}
