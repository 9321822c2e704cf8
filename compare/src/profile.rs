//! Where an entry's processor time goes, as sampling found it. This is part of the JSON form.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Profile {
    /// How many runs were sampled. None of them was timed.
    pub runs: usize,
    /// Largest first.
    pub costs: Vec<Cost>,
}

/// The samples that found one function running on behalf of one line.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Cost {
    pub activity: Activity,
    /// A function of the user's or the library's, or an entry point of the runtime. It may be empty.
    pub function: String,
    /// The user's line that is charged: the innermost that was running or waiting for a call.
    /// Without one, the file is empty and the line is 0.
    pub file: String,
    pub line: u32,
    pub samples: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Activity {
    /// Code compiled from the user's source, and the stubs that it calls.
    Program,
    /// Code compiled from the prelude or the Haskell library.
    Library,
    Collector,
    /// The rest of the runtime, and the C library.
    Runtime,
}

impl Activity {
    pub fn label(self) -> &'static str {
        match self {
            Self::Program => "the program",
            Self::Library => "the library",
            Self::Collector => "the collector",
            Self::Runtime => "the runtime",
        }
    }
}

impl Profile {
    pub fn samples(&self) -> u64 {
        self.samples_where(|_| true)
    }

    /// From 0 to 1, with all that the line called for in the library, collector and runtime.
    pub fn share_of_line(&self, file: &str, line: u32) -> f64 {
        self.share(|cost| cost.file == file && cost.line == line)
    }

    pub(crate) fn share(&self, is_wanted: impl Fn(&Cost) -> bool) -> f64 {
        self.samples_where(is_wanted) as f64 / self.samples().max(1) as f64
    }

    fn samples_where(&self, is_wanted: impl Fn(&Cost) -> bool) -> u64 {
        let wanted = self.costs.iter().filter(|cost| is_wanted(cost));
        wanted.fold(0, |sum, cost| sum.saturating_add(cost.samples))
    }
}
