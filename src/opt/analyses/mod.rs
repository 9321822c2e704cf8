//! What the passes need to know. An analysis reads the program and changes nothing.

pub mod cheap;
pub mod cost;
pub mod demand;
pub mod evaluatedness;
mod flow;
pub mod function_parameters;
pub mod occurrences;
pub mod selectors;
pub mod streams;
pub mod usage;
pub mod widths;
