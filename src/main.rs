//! `lazyc`: one program, compiled under each representation of polymorphism.

mod cli;
mod diagnostic;
mod ir;
mod lazy;
#[cfg(test)]
mod properties;
mod source;
#[cfg(test)]
mod testing;
mod types;

fn main() -> std::process::ExitCode {
    cli::main()
}
