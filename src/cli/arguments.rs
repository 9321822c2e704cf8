//! The arguments of `build`, `run` and `check`, some of which `compare` takes too. The comments on
//! its items are the text of `--help`.

use super::haskell::HaskellFlags;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum, ValueHint};
use lazyc::{Classes, DEFAULT_STRATEGY, Generics, HaskellOptions, Language, STRATEGIES, Strategy};
use std::ffi::OsString;
use std::path::PathBuf;

const FILE_HELP: &str =
    "The program: .hs, .lhs, .tig, .itig, or else the lazy language; - is standard input";
const LANGUAGE_HELP: &str = "Read FILE as this language, whatever its extension";

#[derive(Args)]
pub struct Input {
    #[arg(help = FILE_HELP, value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    #[arg(help = LANGUAGE_HELP, long, hide_short_help = true, value_parser = language_parser())]
    pub language: Option<Language>,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub haskell: HaskellFlags,
    /// Check all of each imported module of the Haskell library, not only what the program uses
    #[arg(long, hide_short_help = true)]
    pub check_library: bool,
}

#[derive(Args)]
#[command(override_usage = "lazyc build [OPTIONS] <FILE>")]
pub struct BuildCommand {
    // Optional only because the word `build` may itself be the name of the file.
    #[arg(help = FILE_HELP, value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    #[arg(help = LANGUAGE_HELP, long, hide_short_help = true, value_parser = language_parser())]
    pub language: Option<Language>,
    #[command(flatten)]
    pub build: Build,
}

#[derive(Args)]
pub struct Build {
    /// Where to write [default: FILE's stem, or standard output with --emit]
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// Print a stage of the compilation instead of building
    #[arg(long, value_name = "STAGE")]
    pub emit: Option<Stage>,
    #[command(flatten)]
    pub compilation: Compilation,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub compilation: Compilation,
    /// Count allocations, boxes, thunks and more, and write them to this file as JSON; - is
    /// standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub stats: Option<PathBuf>,
    /// With --backend=gmachine, print each instruction and the stack to standard error
    #[arg(long)]
    pub trace: bool,
    /// The program's own arguments
    #[arg(last = true, value_name = "ARGS")]
    pub arguments: Vec<OsString>,
}

#[derive(Args)]
pub struct Compilation {
    /// How polymorphic values are represented
    #[arg(long, value_name = "STRATEGY", default_value = DEFAULT_STRATEGY.name, value_parser = strategy_parser())]
    pub repr: &'static Strategy,
    /// What the optimiser may do to polymorphic functions
    #[arg(long, value_name = "REGIME", default_value = "visible", value_parser = generics_parser())]
    pub generics: Generics,
    /// How an overloaded Haskell function finds its methods
    #[arg(long, value_name = "HOW", default_value = "specialise", value_parser = classes_parser())]
    pub classes: Classes,
    /// What runs the program [default: llvm on x86-64 Linux, and gmachine elsewhere or without
    /// LLVM]
    #[arg(long)]
    pub backend: Option<Backend>,
    /// How hard to optimise: 0, 1 or 2. With 0, no optional pass runs
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 2, value_parser = clap::value_parser!(u8).range(0..=2))]
    pub level: u8,
    /// Add source lines and unwind tables, for gdb, perf and callgrind; the code stays the same
    #[arg(short = 'g')]
    pub debug: bool,
    /// Type-check the IR after every pass, and verify the G-code
    #[arg(long)]
    pub lint: bool,
    /// Print each pass's time and the size of the IR to standard error
    #[arg(long)]
    pub timings: bool,
    /// Switch off these optional passes
    #[arg(
        long,
        value_name = "PASS",
        value_delimiter = ',',
        hide_short_help = true
    )]
    #[arg(value_parser = lazyc::accepted_pass_names())]
    pub no_pass: Vec<String>,
    /// Print the IR to standard error after each run of this pass or strategy
    #[arg(long, value_name = "PASS", hide_short_help = true, value_parser = lazyc::step_names())]
    pub dump_after: Option<String>,
    /// The most IR nodes that hybrid may spend on specialised copies; with 0 it only passes types
    #[arg(long, value_name = "NODES", alias = "specialize-budget")]
    pub specialise_budget: Option<usize>,
    #[command(flatten)]
    pub haskell: HaskellFlags,
}

impl Compilation {
    pub fn haskell_options(&self) -> super::error::Result<HaskellOptions> {
        let mut options = self.haskell.options()?;
        options.classes = self.classes;
        Ok(options)
    }
}

/// Reads the name of one of `choices`. The help shows each one's summary.
fn choice_parser<T: Copy + Send + Sync + 'static>(
    choices: Vec<T>,
    name: fn(T) -> &'static str,
    summary: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let describe = |&choice: &T| PossibleValue::new(name(choice)).help(summary(choice));
    PossibleValuesParser::new(choices.iter().map(describe)).try_map(move |given| {
        let found = choices.iter().find(|&&choice| name(choice) == given);
        found.copied().ok_or("there is no such choice")
    })
}

fn language_parser() -> impl TypedValueParser<Value = Language> {
    choice_parser(Language::ALL.into(), Language::name, Language::summary)
}

pub fn strategy_parser() -> impl TypedValueParser<Value = &'static Strategy> {
    choice_parser(STRATEGIES.iter().collect(), |it| it.name, |it| it.summary)
}

pub fn classes_parser() -> impl TypedValueParser<Value = Classes> {
    choice_parser(Classes::ALL.into(), Classes::name, Classes::summary)
}

pub fn generics_parser() -> impl TypedValueParser<Value = Generics> {
    choice_parser(Generics::ALL.into(), Generics::name, Generics::summary)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Backend {
    /// Native code
    Llvm,
    /// The interpreter of G-code, which needs neither LLVM nor a linker
    Gmachine,
    /// A slow evaluator of the front end's IR, which uses no optimiser and no strategy
    Reference,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Stage {
    /// The syntax tree
    Ast,
    /// System F, from the front end
    Ir,
    /// System F after the strategy and the optimiser
    Repr,
    /// The G-code that both back ends start from
    Gcode,
    /// LLVM IR
    Llvm,
    /// Assembly
    Asm,
    /// A lazy program as Haskell
    Haskell,
    /// A Tiger program with every type written out
    PolyTiger,
}
