//! Measures programs under several strategies, and renders what it found.
//!
//! [`measure`] turns a [`Plan`] into a [`Report`], which holds raw samples only. Every figure is
//! derived from a report as it is rendered, so a stored one gives the same tables again. The
//! compiler is reached only as a process, through [`probe`]. This crate is internal to lazyc and
//! has no stable interface; the JSON format has one.

mod analysis;
mod attribution;
mod change;
pub mod chart;
pub mod counters;
mod document;
mod explanation;
mod findings;
mod html;
pub mod leftovers;
pub mod listing;
mod machine;
mod markdown;
mod matrix;
mod measure;
mod outline;
mod peers;
pub mod probe;
pub mod process;
mod profile;
mod report;
mod spreadsheet;
pub mod statistics;
mod suspects;
mod table;
#[cfg(test)]
mod tests;
mod trial;
pub mod units;

pub use change::Change;
pub use listing::{Listing, SourceFile};
pub use measure::{ForGhc, Peer, Plan, Subject, Variant, measure};
pub use profile::{Activity, Cost, Profile};
pub use report::{Entry, Line, Machine, Problem, ProblemKind, Program, Report, Sample, Settings};
