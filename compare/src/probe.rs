//! How a comparison asks the compiler for a build.
//!
//! Each build is a process of its own, `lazyc probe ACTION ANSWER [OPTIONS] -- FILE [ARGS]`, so
//! that it can be timed as a user's would be, and so that its failure stops nothing else. It writes
//! an [`Answer`] as JSON to the file ANSWER.
//!
//! | action | what it does |
//! |---|---|
//! | `build` | Compiles, and for native code writes the executable ANSWER.exe |
//! | `interpret` | Compiles, and runs the program on the interpreter |
//! | `list` | Compiles, and gives the code of each definition |

use crate::{Line, Listing};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The extension that turns the name of an answer into that of its executable.
pub const EXECUTABLE: &str = "exe";

#[derive(Default, Serialize, Deserialize)]
pub struct Answer {
    /// Why the strategy cannot compile the program. Then nothing else is set.
    pub refusal: Option<String>,
    pub code_size: u64,
    /// The counters that need no run. With `--counting`, also a zero for each that sites add to.
    pub counters: BTreeMap<String, u64>,
    /// With `--counting`, what each of the program's counters stands for. The counts are zero.
    pub sites: Vec<Tally>,
    pub code: BTreeMap<String, Listing>,
    /// The time of the interpreter alone.
    pub run_seconds: Option<f64>,
}

/// One of a counting build's counters.
#[derive(Serialize, Deserialize)]
pub struct Tally {
    pub line: Line,
    /// Whether it counts towards [`Line::shared`] too.
    pub is_shared: bool,
}
