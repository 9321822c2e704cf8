//! The heap, collector and primitives of programs compiled by lazyc.

pub mod layout;
pub mod service;
