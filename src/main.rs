//! `lazyc`: one program, compiled under each representation of polymorphism.

mod cli;
mod diagnostic;
mod ir;
mod lazy;
mod lower;
mod opt;
mod pipeline;
#[cfg(test)]
mod properties;
mod repr;
mod source;
#[cfg(test)]
mod testing;
mod tiger;
mod types;

fn main() -> std::process::ExitCode {
    cli::main()
}
