//! The passes. Each opens with an example of what it does, and says why that is sound.
//!
//! All of them keep three promises of the languages:
//!
//! - **Effects stay in order,** and nothing that could fail or loop is moved in front of one.
//! - **A program that succeeds still does.** Pure code that could fail in several ways may come to
//!   fail in another of them.
//! - **No work is repeated, and no structure is kept alive for longer,** but for the little that
//!   the collector chooses to [remember].

pub mod arity;
pub mod base_cases;
pub mod call_patterns;
pub mod cheap_actions;
mod common;
pub mod eager;
pub mod evaluated;
pub mod fixed_fields;
pub mod fuse;
pub mod hoist;
pub mod invariants;
pub mod lift;
pub mod loops;
pub mod newtypes;
pub mod promote;
pub mod recall;
pub mod remember;
pub mod run_ahead;
pub mod selections;
pub mod share;
pub mod simplify;
pub mod sink;
pub mod specialise;
pub mod speculate;
pub mod strictness;
pub mod unpack;
