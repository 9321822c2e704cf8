//! The LLVM back end as the commands see it. In a build without LLVM, each function says what is missing.

use super::error::{Error, Result};
use lazyc_gcode::Program;
use std::path::Path;
use std::time::Duration;

pub const AVAILABLE: bool = false;

pub struct Built {
    pub code_bytes: u64,
    pub timings: Vec<(&'static str, Duration)>,
}

pub struct Assembly {
    pub text: String,
}

fn missing<T>() -> Result<T> {
    Err(Error::Usage("this lazyc was built without LLVM".into(), "use `lazyc run --backend=gmachine`"))
}

pub fn build(_: &Program, _: u8, _: &Path) -> Result<Built> {
    missing()
}

pub fn llvm_ir(_: &Program, _: u8) -> Result<String> {
    missing()
}

pub fn assembly(_: &Program, _: u8) -> Result<Assembly> {
    missing()
}
