//! LLVM's own work: the passes that it runs on a module, and the machine code that it makes of one.

use crate::Error;
use inkwell::OptimizationLevel;
use inkwell::llvm_sys::support::LLVMParseCommandLineOptions;
use inkwell::memory_buffer::MemoryBuffer;
use inkwell::module::{FlagBehavior, Module};
use inkwell::passes::PassBuilderOptions;
use inkwell::targets::{self, CodeModel, FileType, InitializationConfig, RelocMode, TargetMachine};
use lazyc_runtime::layout::WORD;
use std::sync::OnceLock;

/// The input is in SSA form and lazyc has done the inlining, so a few passes within each function
/// are enough. `irce` takes the index checks out of a counted loop, for the turns that surely pass
/// them. `slp-vectorizer` would add a sixth to the time of a build, and can make a loop slower.
///
/// `tailcallelim` is left out on purpose: it would turn a recursion that exhausts the stack into an
/// endless loop.
const PASSES: &str = "function(\
    simplifycfg,early-cse<memssa>,instcombine<no-verify-fixpoint>,jump-threading,correlated-propagation,\
    loop-mssa(loop-rotate,licm),irce,adce,simplifycfg)";

pub struct Target {
    machine: TargetMachine,
    optimised: bool,
}

pub struct Object {
    pub bytes: Vec<u8>,
    pub code_bytes: u64,
}

fn internal(message: impl ToString) -> Error {
    Error::Internal(format!("LLVM: {}", message.to_string()))
}

/// Runs once in a process.
fn initialise() -> Result<(), String> {
    // LLVM has no other way to leave out a pass of its code generator. Ordering the instructions of
    // a block takes it a tenth of its time, and the processor does that again anyway.
    let arguments = [c"lazyc".as_ptr(), c"-enable-misched=false".as_ptr()];
    // SAFETY: the strings are static, and no thread generates code before this has returned.
    unsafe {
        LLVMParseCommandLineOptions(arguments.len() as i32, arguments.as_ptr(), c"".as_ptr());
    }
    targets::Target::initialize_native(&InitializationConfig::default())
}

impl Target {
    /// The baseline processor of the host's architecture, so that executables can be copied to
    /// other machines.
    pub fn new(optimised: bool) -> Result<Self, Error> {
        static INITIALISED: OnceLock<Result<(), String>> = OnceLock::new();
        INITIALISED
            .get_or_init(initialise)
            .as_ref()
            .map_err(internal)?;
        let triple = TargetMachine::get_default_triple();
        let level = if optimised {
            OptimizationLevel::Default
        } else {
            OptimizationLevel::None
        };
        let machine = targets::Target::from_triple(&triple)
            .map_err(internal)?
            .create_target_machine(
                &triple,
                "generic",
                "",
                level,
                RelocMode::Static,
                CodeModel::Small,
            )
            .ok_or_else(|| internal("there is no code generator for this machine"))?;
        Ok(Self { machine, optimised })
    }

    pub fn describe_in(&self, module: &Module) {
        module.set_triple(&self.machine.get_triple());
        module.set_data_layout(&self.machine.get_target_data().get_data_layout());
        let alignment = module
            .get_context()
            .i32_type()
            .const_int(WORD as u64, false);
        module.add_basic_value_flag("override-stack-alignment", FlagBehavior::Error, alignment);
    }

    pub fn optimise(&self, module: &Module) -> Result<(), Error> {
        if cfg!(debug_assertions) {
            module.verify().map_err(internal)?;
        }
        if self.optimised {
            module
                .run_passes(PASSES, &self.machine, PassBuilderOptions::create())
                .map_err(internal)?;
        }
        Ok(())
    }

    pub fn emit(&self, module: &Module, kind: FileType) -> Result<MemoryBuffer<'static>, Error> {
        self.machine
            .write_to_memory_buffer(module, kind)
            .map_err(internal)
    }

    pub fn object(&self, module: &Module) -> Result<Object, Error> {
        let buffer = self.emit(module, FileType::Object)?;
        let file = buffer.create_binary_file(None).map_err(internal)?;
        let mut sections = file
            .get_sections()
            .ok_or_else(|| internal("the object file has no sections"))?;
        let mut code_bytes = 0;
        while let Some(section) = sections.next_section() {
            if section.get_name().is_some_and(|name| name == c".text") {
                code_bytes += section.get_size();
            }
        }
        Ok(Object {
            bytes: buffer.as_slice().to_vec(),
            code_bytes,
        })
    }
}
