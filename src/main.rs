//! `lazyc`: one program, compiled under each representation of polymorphism.

mod diagnostic;
mod ir;
mod source;
mod types;

fn main() {}
