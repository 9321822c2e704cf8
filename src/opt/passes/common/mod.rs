//! Ways of changing the program that several passes share.

pub mod attempt;
pub mod call;
pub mod copying;
pub mod join_calls;
pub mod merging;
pub mod signatures;
