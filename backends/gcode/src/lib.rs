//! G-code: all that a back end knows of a program. This crate is internal to lazyc and has no stable interface.

mod instruction;
mod program;

pub use instruction::*;
pub use program::*;
