//! `lazyc`: one program, compiled under each representation of polymorphism.

mod cli;
mod diagnostic;
mod ir;
mod lazy;
mod source;
mod types;

fn main() -> std::process::ExitCode {
    cli::main()
}
