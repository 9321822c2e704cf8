//! The front ends, which turn source text into the IR, and what they share.
//!
//! Every language has [`source`] files and [`diagnostic`]s, reads its tokens through a [`cursor`]
//! within one limit on [`nesting`], and infers with the unifier in [`types`]. A lazy functional
//! language needs only a syntax and names of its own: [`functional`] does the rest.

pub mod cursor;
pub mod diagnostic;
pub mod functional;
mod graph;
pub mod haskell;
pub mod lazy;
pub mod nesting;
pub mod source;
pub mod tiger;
pub mod types;
