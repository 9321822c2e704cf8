//! The compiler of `lazyc`: source text in, G-code out, under each representation of polymorphism.
//!
//! This library is internal. It exists so that the command and the tests can share the compiler,
//! and it promises no stable interface. The product is the `lazyc` command, in `src/cli`.
//!
//! It touches no file and starts no process: whoever calls it hands over the bytes, and a way to
//! read imports. Start at [`Unit`], which checks a program and takes it through the stages.

mod front;
pub mod ir;
pub mod listing;
mod lower;
mod opt;
mod pipeline;
mod repr;
pub mod testing;
mod unit;

pub use front::functional::elaborate::Classes;
pub use front::haskell::{Library, Options as HaskellOptions};
pub use front::source::{MAX_FILE_SIZE, printable};
pub use opt::{Generics, accepted_pass_names, optional_pass_names};
pub use pipeline::{Compiled, Options, step_names};
pub use repr::{DEFAULT as DEFAULT_STRATEGY, STRATEGIES, Strategy};
pub use unit::{CompileError, Diagnostics, Language, Reading, Unit};
