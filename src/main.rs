//! `lazyc`: one program, compiled under each representation of polymorphism.

mod diagnostic;
mod ir;
mod lazy;
mod source;
mod types;

fn main() {}
