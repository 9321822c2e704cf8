//! `lazyc`: one program, compiled under each representation of polymorphism.

mod diagnostic;
mod source;
mod types;

fn main() {}
