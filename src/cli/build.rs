//! `lazyc FILE`: writes an executable, or with `--emit` one stage of the way there.

use super::arguments::{Build, Input, Stage};
use super::destination::Destination;
use super::driver::STANDARD_INPUT;
use super::error::{Error, Result};
use super::{console, elaborate, load};

pub fn build(input: &Input, command: &Build) -> Result<()> {
    let stage = command.emit.ok_or(Error::System("this lazyc has no native back end".into()))?;
    let unit = load(input)?;
    let output = command.output.as_deref().filter(|path| *path != STANDARD_INPUT);
    let destination = output.map(|path| Destination::new(path, &unit)).transpose()?;
    let text = match stage {
        Stage::Ast => unit.ast()?,
        Stage::Ir => elaborate(&unit, command.compilation.lint)?.to_string(),
        Stage::Haskell => unit.haskell()?,
        Stage::PolyTiger => unit.poly_tiger()?,
    };
    match destination {
        Some(destination) => destination.write(text),
        None => console::print(text),
    }
}
