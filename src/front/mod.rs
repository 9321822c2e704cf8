//! The front ends, which turn source text into the IR, and what they share.

pub mod diagnostic;
pub mod lazy;
pub mod source;
pub mod tiger;
pub mod types;
