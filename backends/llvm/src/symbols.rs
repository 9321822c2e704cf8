//! Everything in a module that has a name: the program's functions and data.
//!
//! Each is declared when it is first used. One unit defines the data, which the others refer to.

use crate::code::function_type;
use crate::convention::Conventions;
use crate::debug::Debug;
use inkwell::GlobalVisibility;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::context::Context;
use inkwell::intrinsics::Intrinsic;
use inkwell::module::Module;
use inkwell::types::{BasicTypeEnum, FunctionType};
use inkwell::values::{FunctionValue, GlobalValue, IntValue, PointerValue};
use lazyc_gcode::{FunctionId, Program, Reach, StaticId, StaticWord};
use lazyc_runtime::abi::{self, symbols};
use lazyc_runtime::layout::WORD;

/// The most characters of a source name that go into a symbol.
const NAME_LENGTH: usize = 60;

/// A function's name, as far as it is made of harmless characters, and its number, which makes the
/// symbol unique.
pub fn function_symbol(program: &Program, id: FunctionId) -> String {
    let harmless = |letter: char| {
        if letter.is_ascii_alphanumeric() || letter == '.' {
            letter
        } else {
            '_'
        }
    };
    let name: String = program.functions[id.index()]
        .name
        .chars()
        .take(NAME_LENGTH)
        .map(harmless)
        .collect();
    format!("f{}.{name}", id.0)
}

pub struct Symbols<'a, 'c> {
    pub context: &'c Context,
    pub module: &'a Module<'c>,
    pub program: &'a Program,
    pub conventions: &'a Conventions,
    pub reach: &'a Reach,
    pub debug: Option<&'a Debug<'a, 'c>>,
}

impl<'c> Symbols<'_, 'c> {
    pub fn function(&self, id: FunctionId) -> FunctionValue<'c> {
        let convention = self.conventions.function(id);
        self.declare_own(
            &function_symbol(self.program, id),
            function_type(self.context, convention),
            convention.number(),
        )
    }

    /// A function that some unit of this program defines.
    pub fn declare_own(
        &self,
        name: &str,
        ty: FunctionType<'c>,
        convention: u32,
    ) -> FunctionValue<'c> {
        let function = self.declare(name, ty);
        function.set_call_conventions(convention);
        function
            .as_global_value()
            .set_visibility(GlobalVisibility::Hidden);
        function
    }

    pub fn declare(&self, name: &str, ty: FunctionType<'c>) -> FunctionValue<'c> {
        self.module.get_function(name).unwrap_or_else(|| {
            let function = self.module.add_function(name, ty, None);
            self.attribute(function, "nounwind", 0);
            function
        })
    }

    pub fn attribute(&self, function: FunctionValue<'c>, name: &str, value: u64) {
        let attribute = self
            .context
            .create_enum_attribute(Attribute::get_named_enum_kind_id(name), value);
        function.add_attribute(AttributeLoc::Function, attribute);
    }

    /// Keeps LLVM's passes off a function, and has it touch the pages of a frame that might span
    /// the stack's guard.
    pub fn leave_unoptimised(&self, id: FunctionId) {
        let function = self.function(id);
        self.attribute(function, "noinline", 0);
        self.attribute(function, "optnone", 0);
        function.add_attribute(
            AttributeLoc::Function,
            self.context
                .create_string_attribute("probe-stack", "inline-asm"),
        );
    }

    pub fn intrinsic(&self, name: &str, types: &[BasicTypeEnum<'c>]) -> FunctionValue<'c> {
        let declaration = Intrinsic::find(name)
            .and_then(|intrinsic| intrinsic.get_declaration(self.module, types));
        declaration.expect("LLVM has this intrinsic")
    }

    pub fn words(&self, name: &str, count: usize, constant: bool) -> GlobalValue<'c> {
        self.module.get_global(name).unwrap_or_else(|| {
            let global = self.module.add_global(
                self.context.i64_type().array_type(count as u32),
                None,
                name,
            );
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
        unsafe { start.const_gep(self.context.i8_type(), &[word.const_int(tag.into(), false)]) }
            .const_to_int(word)
    }

    /// The runtime's [`abi::Machine`].
    pub fn machine(&self) -> PointerValue<'c> {
        self.words(symbols::MACHINE, size_of::<abi::Machine>() / WORD, false)
            .as_pointer_value()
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
            self.object(id).set_initializer(
                &word.const_array(&object.words.iter().map(constant).collect::<Vec<_>>()),
            );
        }
        let address = |function: FunctionValue<'c>| {
            function
                .as_global_value()
                .as_pointer_value()
                .const_to_int(word)
        };
        let entry =
            |id: &Option<FunctionId>| id.map_or(word.const_zero(), |id| address(self.function(id)));
        let mut entries = vec![address(self.revisit())];
        entries.extend(self.program.code_table.iter().skip(1).map(entry));
        self.code_table()
            .set_initializer(&word.const_array(&entries));
        for zeroed in [self.site_counts(), self.arguments()] {
            zeroed.set_initializer(&zeroed.get_value_type().into_array_type().const_zero());
        }
    }
}
