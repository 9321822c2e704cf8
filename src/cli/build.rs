//! `lazyc FILE`: writes an executable, or with `--emit` one stage of the way there.

use super::arguments::{Backend, Build, Compilation, Input, Stage};
use super::destination::Destination;
use super::driver::STANDARD_INPUT;
use super::error::{Error, Result};
use super::session::{Executable, compile, elaborate, load};
use super::{console, native};
use lazyc::Unit;
use std::path::Path;

pub fn build(input: &Input, command: &Build) -> Result<()> {
    let Some(stage) = command.emit else {
        return build_executable(input, command);
    };
    let unit = load(input)?;
    let output = command
        .output
        .as_deref()
        .filter(|path| *path != STANDARD_INPUT);
    let destination = output
        .map(|path| Destination::new(path, &unit))
        .transpose()?;
    let text = emit(&unit, stage, &command.compilation)?;
    match destination {
        Some(destination) => destination.write(text),
        None => console::print(text),
    }
}

fn emit(unit: &Unit, stage: Stage, compilation: &Compilation) -> Result<String> {
    let compiled = || compile(unit, compilation, false);
    Ok(match stage {
        Stage::Ast => unit.ast(),
        Stage::Ir => elaborate(unit, compilation.lint)?.to_string(),
        Stage::Repr => compiled()?.repr.to_string(),
        Stage::Gcode => compiled()?.gcode.to_string(),
        Stage::Llvm => native::llvm_ir(&compiled()?.gcode, compilation.level)?,
        Stage::Asm => native::assembly(&compiled()?.gcode, compilation.level)?.text,
        Stage::Haskell => unit.haskell().ok_or(Error::Usage(
            "only a lazy program can be written as Haskell".into(),
            "give a `.lazy` file",
        ))??,
        Stage::PolyTiger => unit.poly_tiger().ok_or(Error::Usage(
            "only a Tiger program can be written as Poly-Tiger".into(),
            "give a `.itig` file",
        ))?,
    })
}

fn build_executable(input: &Input, command: &Build) -> Result<()> {
    if command
        .compilation
        .backend
        .is_some_and(|backend| backend != Backend::Llvm)
    {
        return Err(Error::Usage(
            "only the `llvm` back end makes executables".into(),
            "use `lazyc run`",
        ));
    }
    let stem = input
        .file
        .file_stem()
        .filter(|_| input.file != Path::new(STANDARD_INPUT));
    let output = command
        .output
        .as_deref()
        .unwrap_or(stem.map_or(Path::new("a.out"), Path::new));
    if output == STANDARD_INPUT {
        return Err(Error::Usage(
            "an executable cannot go to standard output".into(),
            "give `-o` a file name",
        ));
    }
    let unit = load(input)?;
    let destination = Destination::new(output, &unit)?.sparing_other_sources()?;
    let executable = Executable::link(
        &compile(&unit, &command.compilation, false)?,
        &command.compilation,
    )?;
    let path = executable.path();
    destination.write_executable(
        &std::fs::read(&path).map_err(|error| Error::file("read", &path, &error))?,
    )
}
