//! The steps that `build`, `run` and `check` share, with what each shows: warnings, dumps and
//! timings.

use super::arguments::{Check, Compilation, Input};
use super::error::{Error, Result};
use super::{console, driver, native};
use lazyc::{Compiled, HaskellOptions, Options, Reading, Unit, ir};
use lazyc_compare::leftovers::Scratch;
use std::path::PathBuf;
use std::time::Duration;

pub fn load(input: &Input, compilation: &Compilation) -> Result<Unit> {
    load_with(input, compilation.haskell_options()?)
}

fn load_with(input: &Input, haskell: HaskellOptions) -> Result<Unit> {
    let language = input.language;
    let unit = driver::load(&input.file, &Reading { language, haskell })?;
    console::tell(&unit.warnings(console::colour()));
    Ok(unit)
}

/// `lazyc check`
pub fn check(command: &Check) -> Result<()> {
    let mut options = command.haskell.options()?;
    options.checks_library = command.check_library;
    console::print(load_with(&command.input, options)?.signatures())
}

/// The front end's IR.
pub fn elaborate(unit: &Unit, lint: bool) -> Result<ir::Program> {
    let program = unit.elaborate()?;
    if lint {
        ir::lint(&program).map_err(|fault| Error::Internal(format!("after elaborate: {fault}")))?;
    }
    Ok(program)
}

pub fn compile(unit: &Unit, compilation: &Compilation, counting: bool) -> Result<Compiled> {
    let compiled = unit.compile(&Options {
        strategy: compilation.repr,
        generics: compilation.generics,
        level: compilation.level,
        lint: compilation.lint,
        disabled: compilation.no_pass.clone(),
        specialise_budget: compilation.specialise_budget,
        counting,
        lines: compilation.debug,
        dump_after: compilation.dump_after.clone(),
    })?;
    if let Some(pass) = &compilation.dump_after {
        for (run, dump) in (1..).zip(&compiled.dumps) {
            console::tell(&format!(
                "-- after {pass}, run {run} of {}\n{dump}\n",
                compiled.dumps.len()
            ));
        }
        if compiled.dumps.is_empty() {
            console::tell(&format!("-- {pass} did not run\n"));
        }
    }
    if compilation.timings {
        console::tell(&format!("{:<16} {:>10} {:>10}\n", "pass", "ms", "size"));
        show_timing("check", unit.checking_time(), None);
        for timing in &compiled.timings {
            show_timing(timing.name, timing.time, Some(timing.size));
        }
    }
    Ok(compiled)
}

fn show_timing(name: &str, time: Duration, size: Option<usize>) {
    let size = size.map_or(String::new(), |size| format!(" {size:>10}"));
    console::tell(&format!(
        "{name:<16} {:>10.2}{size}\n",
        time.as_secs_f64() * 1e3
    ));
}

/// A native program in a temporary folder of its own.
pub struct Executable {
    pub folder: Scratch,
    pub code_bytes: u64,
}

impl Executable {
    pub fn link(compiled: &Compiled, compilation: &Compilation) -> Result<Self> {
        let mut executable = Self {
            folder: Scratch::new().map_err(Error::System)?,
            code_bytes: 0,
        };
        let built = native::build(&compiled.gcode, compilation.level, &executable.path())?;
        if compilation.timings {
            for (name, time) in &built.timings {
                show_timing(name, *time, None);
            }
        }
        executable.code_bytes = built.code_bytes;
        Ok(executable)
    }

    pub fn path(&self) -> PathBuf {
        self.folder.path().join("program")
    }
}
