//! `lazyc [build] FILE`: writes an executable, or with `--emit` one stage of the way there.

use super::arguments::{Backend, Build, BuildCommand, Compilation, Input, Stage};
use super::destination::Destination;
use super::driver::STANDARD_INPUT;
use super::error::{Error, Result};
use super::session::{Executable, compile, elaborate, load};
use super::{console, native, platform};
use lazyc::Unit;
use std::path::{Path, PathBuf};

/// With no other file, `build` is not the command but the file, if there is one of that name.
pub fn build_command(command: &BuildCommand) -> Result<()> {
    let namesake = Path::new("build");
    let file = match &command.file {
        Some(file) => file,
        None if namesake.is_file() => namesake,
        None => return Err(no_file()),
    };
    let input = Input {
        file: file.to_owned(),
        language: command.language,
    };
    build(&input, &command.build)
}

pub fn no_file() -> Error {
    Error::Usage("no file was given".into(), "see `lazyc --help`")
}

pub fn build(input: &Input, command: &Build) -> Result<()> {
    let Some(stage) = command.emit else {
        return build_executable(input, command);
    };
    if matches!(stage, Stage::Llvm | Stage::Asm) {
        platform::backend(Some(Backend::Llvm))?;
    }
    let unit = load(input, &command.compilation)?;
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
        Stage::Asm => native::assembly(&compiled()?.gcode, compilation.level)?,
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
    let output = match &command.output {
        Some(output) if output == STANDARD_INPUT => {
            return Err(Error::Usage(
                "an executable cannot go to standard output".into(),
                "give `-o` a file name",
            ));
        }
        Some(output) => output.clone(),
        None => default_output(&input.file),
    };
    let unit = load(input, &command.compilation)?;
    let destination = Destination::new(&output, &unit)?.sparing_other_sources()?;
    platform::backend(Some(Backend::Llvm))?;
    let compiled = compile(&unit, &command.compilation, false)?;
    let executable = Executable::link(&compiled, &command.compilation)?;
    let path = executable.path();
    let bytes = std::fs::read(&path).map_err(|error| Error::file("read", &path, &error))?;
    destination.write_executable(&bytes)
}

/// The source's stem, in the current folder. No file is ever called `-`.
fn default_output(source: &Path) -> PathBuf {
    match source.file_stem() {
        Some(stem) if stem != STANDARD_INPUT => stem.into(),
        _ => "a.out".into(),
    }
}
