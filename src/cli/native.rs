//! The LLVM back end as the commands see it. In a build without LLVM, each function says what is
//! missing.
//!
//! A command asks [`platform::backend`](super::platform::backend) before it comes here.

use super::error::Result;
use lazyc::Compiled;
use lazyc::listing::{self, Section};

pub use backend::{assembly, build, llvm_ir, version};

/// The assembly of a program that was compiled with `-g`.
pub fn assembly_listing(compiled: &Compiled, level: u8) -> Result<Vec<Section>> {
    let functions = backend::assembly_rows(&compiled.gcode, level)?;
    Ok(listing::sections(compiled, functions))
}

#[cfg(feature = "llvm")]
mod backend {
    use crate::cli::error::{Error, Result};
    use lazyc_gcode::Program;
    use lazyc_llvm::{Built, Row};
    use std::path::Path;

    fn explain(error: lazyc_llvm::Error) -> Error {
        match error {
            lazyc_llvm::Error::Linker(message) => Error::System(message),
            lazyc_llvm::Error::Internal(message) => Error::Internal(message),
        }
    }

    pub fn build(program: &Program, level: u8, output: &Path) -> Result<Built> {
        lazyc_llvm::build(program, level, output).map_err(explain)
    }

    pub fn llvm_ir(program: &Program, level: u8) -> Result<String> {
        lazyc_llvm::llvm_ir(program, level).map_err(explain)
    }

    pub fn assembly(program: &Program, level: u8) -> Result<String> {
        lazyc_llvm::assembly(program, level).map_err(explain)
    }

    pub fn assembly_rows(program: &Program, level: u8) -> Result<Vec<Vec<Row>>> {
        lazyc_llvm::assembly_rows(program, level).map_err(explain)
    }

    pub fn version() -> Option<String> {
        Some(lazyc_llvm::version())
    }
}

#[cfg(not(feature = "llvm"))]
mod backend {
    use crate::cli::error::Result;
    use crate::cli::platform::built_without_llvm;
    use lazyc_gcode::{Program, SourceId};
    use std::path::Path;
    use std::time::Duration;

    type Row = (String, Option<SourceId>);

    pub struct Built {
        pub code_bytes: u64,
        pub timings: Vec<(&'static str, Duration)>,
    }

    pub fn build(_: &Program, _: u8, _: &Path) -> Result<Built> {
        Err(built_without_llvm())
    }

    pub fn llvm_ir(_: &Program, _: u8) -> Result<String> {
        Err(built_without_llvm())
    }

    pub fn assembly(_: &Program, _: u8) -> Result<String> {
        Err(built_without_llvm())
    }

    pub fn assembly_rows(_: &Program, _: u8) -> Result<Vec<Vec<Row>>> {
        Err(built_without_llvm())
    }

    pub fn version() -> Option<String> {
        None
    }
}
