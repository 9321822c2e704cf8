//! The top of the command line's grammar: its commands. The comments on its items are the text of
//! `--help`.

use super::arguments::{Build, BuildCommand, Check, Input, Run};
use super::compare::{Compare, Render, probe::Probe};
use clap::{Parser, Subcommand};

const AFTER_HELP: &str = "\
Without a command, lazyc builds FILE into a native executable.

Exit status: 0 success, 1 compile error, 2 usage error, 3 the program failed.
Programs read LAZYC_MAX_HEAP and LAZYC_MAX_STACK (sizes such as 256m) and LAZYC_GC_STRESS=1.";

#[derive(Parser)]
#[command(version, about, after_help = AFTER_HELP, arg_required_else_help = true)]
#[command(
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    args_override_self = true
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub input: Option<Input>,
    #[command(flatten)]
    pub build: Build,
}

#[derive(Subcommand)]
pub enum Command {
    /// Build a native executable; the same as giving no command
    Build(BuildCommand),
    /// Build a program and run it
    Run(Run),
    /// Check a program, and print the types of its top-level definitions
    Check(Check),
    /// Measure what each strategy costs on your programs
    Compare(Compare),
    /// Render a stored comparison again, or show what changed between two
    Report(Render),
    #[command(hide = true)]
    Probe(Probe),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}
