//! Ways of changing the program that several passes share.

pub mod attempt;
pub mod call;
pub mod copying;
pub mod merging;
pub mod signatures;
