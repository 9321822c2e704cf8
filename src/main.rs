//! `lazyc`: one program, compiled under each representation of polymorphism.

fn main() {}
