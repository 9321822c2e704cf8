//! What tests of the command share: a way to run it, and the configurations to run it in.

mod process;

pub use process::{LAZYC, Outcome, ROOT, command, finish};

pub const STRATEGIES: [&str; 6] = ["boxed", "tagged", "coerce", "mono", "typepass", "hybrid"];
pub const NATIVE: bool = cfg!(feature = "llvm");
