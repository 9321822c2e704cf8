//! The heap, collector and primitives of programs compiled by lazyc.

pub mod abi;
pub mod layout;
pub mod service;
mod statistics;

pub use statistics::{STATISTICS_VARIABLE, Statistics};
