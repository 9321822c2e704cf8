//! What a comparison found, and its JSON form. A field may be added within a version, but never
//! changed or removed.

use crate::{Listing, Profile, SourceFile};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub(crate) const FORMAT_VERSION: u64 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub format_version: u64,
    pub machine: Machine,
    /// Of lazyc and of the tools that took part, by name.
    pub versions: BTreeMap<String, String>,
    pub settings: Settings,
    pub programs: Vec<Program>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Machine {
    pub system: String,
    pub processor: String,
    pub cores: usize,
    pub memory_bytes: u64,
    /// The load average as the comparison began.
    pub load: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    /// False if the programs ran on the interpreter.
    pub native: bool,
    pub level: u8,
    /// The optional passes that were not switched off by name.
    pub passes: Vec<String>,
    pub specialise_budget: Option<usize>,
    pub runs: usize,
    /// Then each entry's first run is one of its samples.
    #[serde(default)]
    pub no_warm_up: bool,
    pub timeout_seconds: f64,
    /// The entry that ratios are taken to.
    pub baseline: String,
    pub arguments: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Program {
    pub name: String,
    /// Where its standard input came from.
    pub input: Option<String>,
    /// Its arguments, if it has its own in place of those of the settings.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub arguments: Option<Vec<String>>,
    /// Why it does not compile at all. Then it has no entries.
    pub error: Option<String>,
    pub entries: Vec<Entry>,
    /// The main file and the modules that it imports, if the entries have their code.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sources: Vec<SourceFile>,
}

/// One program under one strategy or peer. It has either samples or a problem.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub name: String,
    /// For a peer, the options that it was built and timed with.
    pub peer_options: Option<String>,
    pub problem: Option<Problem>,
    pub build_seconds: Option<f64>,
    /// In bytes of machine code, or in G-code instructions on the interpreter.
    pub code_size: Option<u64>,
    /// One for each round, in order.
    pub samples: Vec<Sample>,
    pub counters: BTreeMap<String, u64>,
    /// The lines that count most, largest first.
    pub lines: Vec<Line>,
    /// Only native entries of lazyc's have one, and only if they were sampled.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub profile: Option<Profile>,
    /// By the name of the source definition.
    pub code: BTreeMap<String, Listing>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    /// Elapsed time, which is what reports show.
    pub seconds: f64,
    pub processor_seconds: f64,
    pub collector_seconds: Option<f64>,
    pub peak_bytes: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Problem {
    pub kind: ProblemKind,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ProblemKind {
    Refused,
    BuildFailed,
    Failed,
    TimedOut,
    Disagrees,
    NotApplicable,
}

/// What one source line adds to one counter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub counter: String,
    pub file: String,
    pub line: u32,
    pub text: String,
    pub count: u64,
    /// The part of the count that arose in library code which several lines share.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub shared: u64,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

impl ProblemKind {
    pub fn label(self) -> &'static str {
        match self {
            Self::Refused => "refused",
            Self::BuildFailed => "build failed",
            Self::Failed => "failed",
            Self::TimedOut => "timed out",
            Self::Disagrees => "OUTPUT DIFFERS",
            Self::NotApplicable => "not applicable",
        }
    }

    pub fn because(self, message: impl Into<String>) -> Problem {
        Problem {
            kind: self,
            message: message.into(),
        }
    }
}

impl Line {
    /// Whether both are about one counter on one line.
    pub(crate) fn is_same_site(&self, other: &Self) -> bool {
        (&self.counter, &self.file, self.line) == (&other.counter, &other.file, other.line)
    }
}

impl Problem {
    /// The first line of the message.
    pub(crate) fn headline(&self) -> &str {
        self.message
            .lines()
            .next()
            .unwrap_or_default()
            .trim_start_matches("error: ")
    }
}

impl Report {
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a report has only strings for keys") + "\n"
    }

    /// The error completes the sentence "the file ...".
    pub fn from_json(bytes: &[u8]) -> Result<Self, String> {
        let text = decode(bytes).ok_or("is not JSON: it is neither UTF-8 nor UTF-16 text")?;
        let value: serde_json::Value =
            serde_json::from_str(&text).map_err(|error| format!("is not JSON: {error}"))?;
        match value["format_version"].as_u64() {
            Some(FORMAT_VERSION) => {}
            Some(other) => {
                return Err(format!(
                    "has format version {other}, but this lazyc reads {FORMAT_VERSION}"
                ));
            }
            None => {
                return Err(
                    "has no `format_version`, so `lazyc compare --json` did not write it".into(),
                );
            }
        }
        let report: Self =
            serde_json::from_str(&text).map_err(|error| format!("is damaged: {error}"))?;
        let is_sound = |entry: &Entry| {
            entry.samples.len()
                == if entry.problem.is_some() {
                    0
                } else {
                    report.settings.runs.max(1)
                }
                && entry
                    .samples
                    .iter()
                    .all(|sample| (1e-9..1e9).contains(&sample.seconds))
        };
        if let Some(program) = report
            .programs
            .iter()
            .find(|program| !program.entries.iter().all(is_sound))
        {
            return Err(format!(
                "is damaged: {:?} needs one positive time for each entry and round",
                program.name
            ));
        }
        Ok(report)
    }
}

/// Editors and shells on Windows save text as UTF-16, or start it with a byte-order mark.
fn decode(bytes: &[u8]) -> Option<String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, []) = bytes.as_chunks() else {
            return None;
        };
        char::decode_utf16(pairs.iter().copied().map(unit))
            .collect::<Result<String, _>>()
            .ok()
    };
    // JSON starts with an ASCII character, so without a mark its zero byte shows the order.
    let text = match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(u16::from_be_bytes)?,
        _ => str::from_utf8(bytes).ok()?.to_owned(),
    };
    Some(text.trim_start_matches('\u{feff}').to_owned())
}
