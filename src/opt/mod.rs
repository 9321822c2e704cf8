//! The optimiser, which all strategies share: the IR in, the same program made cheaper out.
//!
//! | module | its job |
//! |---|---|
//! | `schedule` | Which passes run, in which order |
//! | `fairness` | Which functions may be copied: the rule that keeps the comparison fair |
//! | `runner` | Follows the schedule |
//! | `workspace` | The program, and a record of which functions have changed |
//! | `budget` | How much code may be made for each function |
//! | `analyses` | Find things out, and change nothing |
//! | `passes` | Change the program, one to a file |

mod analyses;
mod budget;
mod context;
mod fairness;
mod passes;
mod runner;
mod schedule;
#[cfg(test)]
mod tests;
mod workspace;

pub use context::Settings;
pub use fairness::Generics;
pub use runner::{Progress, run};
pub use schedule::{
    AFTER_STRATEGY, BEFORE_STRATEGY, PREPARATION, SETTLING, Stage, accepted_pass_names,
    optional_pass_names, required_pass_names,
};
