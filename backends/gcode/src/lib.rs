//! G-code: all that a back end knows of a program. This crate is internal to lazyc and has no
//! stable interface.

mod instruction;
mod lines;
mod liveness;
mod print;
mod program;
mod reach;
mod set;
pub mod ssa;
mod stack;
#[cfg(test)]
mod tests;
mod verify;

pub use instruction::{Callee, Exit, Instruction, Place, Region, Scrutinee};
pub use lazyc_runtime::calculation::Calculation;
pub use lazyc_runtime::layout::constructor_tag;
pub use lazyc_runtime::slot::{Comparison, Kind, Operator};
pub use lines::{Frame, FunctionLines, Lines, Role, Source, SourceId};
pub use liveness::Liveness;
pub use program::{
    Block, Counter, Function, FunctionId, Label, MAX_RESULTS, Program, Site, SiteId, Static,
    StaticId, StaticWord,
};
pub use reach::Reach;
pub use set::ValueSet;
pub use verify::verify;
