//! `lazyc`: one program, compiled under each representation of polymorphism.
//!
//! This library is internal. It exists so that the command and the tests can share the compiler, and it promises no
//! stable interface. The product is the `lazyc` command.

pub mod cli;
mod front;
mod ir;
mod lower;
mod opt;
mod pipeline;
#[cfg(test)]
mod properties;
mod repr;
#[cfg(test)]
mod testing;
