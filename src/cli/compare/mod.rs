//! `lazyc compare` and `lazyc report`: from a command line to a plan, and from a report to its
//! files.

mod files;
mod plan;
pub mod probe;
mod subjects;

use super::arguments::{Backend, classes_parser, generics_parser, strategy_parser};
use super::console;
use super::driver::STANDARD_INPUT;
use super::error::{COMPILE_ERROR, Error, PROGRAM_FAILED, Result, quoted};
use super::haskell::HaskellFlags;
use clap::{ArgAction, Args, ValueHint};
use files::{Content, Files};
use indicatif::{ProgressBar, ProgressStyle};
use lazyc::{Classes, Generics, Strategy, accepted_pass_names};
use lazyc_compare::leftovers::{self, Scratch};
use lazyc_compare::{Change, Peer, ProblemKind, Report};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const OUTPUTS_DISAGREE: u8 = 4;

#[derive(Args)]
pub struct Compare {
    /// Programs, and folders to search for programs
    #[arg(required = true, value_name = "FILE|DIR", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// The strategies to compare; name one twice to see the noise [default: all]
    #[arg(long, value_name = "STRATEGY", value_delimiter = ',', value_parser = strategy_parser())]
    repr: Vec<&'static Strategy>,
    /// The regimes to compare them in. Under opaque, an entry is called STRATEGY+opaque
    #[arg(long, value_name = "REGIME", value_delimiter = ',', default_value = "visible", value_parser = generics_parser())]
    generics: Vec<Generics>,
    /// How Haskell's methods are found. Under dictionary, an entry is called STRATEGY+dictionary
    #[arg(long, value_name = "HOW", value_delimiter = ',', default_value = "specialise", value_parser = classes_parser())]
    classes: Vec<Classes>,
    /// Also measure `ghc -O2` on the program as Haskell, the same with LLVM and more
    /// specialisation, or `cc -O2` on NAME.c beside it
    #[arg(long, value_delimiter = ',', value_parser = Peer::ALL.map(Peer::name))]
    peer: Vec<String>,
    /// The entry that ratios are taken to [default: the first peer, or else hybrid]
    #[arg(long, value_name = "NAME")]
    baseline: Option<String>,
    /// How many timed runs of each; a confidence interval needs 5
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// Count each entry's first run too, which saves one run
    #[arg(long, hide_short_help = true)]
    no_warm_up: bool,
    /// How long one run may take
    #[arg(long, value_name = "SECONDS", default_value_t = 10.0, value_parser = seconds)]
    timeout: f64,
    /// Each run's standard input [default: NAME.in beside the program, or else what is piped to
    /// lazyc]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    stdin: Option<PathBuf>,
    #[command(flatten)]
    files: Files,
    /// Skip the counting builds, which give the counters and the lines that cause them
    #[arg(long)]
    no_counters: bool,
    /// Skip the sampled runs, which show where each strategy's time goes
    #[arg(long)]
    no_profile: bool,
    /// Leave the source and its code out of the JSON and the HTML
    #[arg(long)]
    no_code: bool,
    /// What runs the programs: llvm or gmachine [default: as for `lazyc run`]
    #[arg(long, hide_possible_values = true)]
    backend: Option<Backend>,
    /// How hard to optimise: 0, 1 or 2. With a list, an entry below 2 is called STRATEGY+O0 or +O1
    #[arg(short = 'O', value_name = "LEVEL", value_delimiter = ',', default_value = "2", value_parser = clap::value_parser!(u8).range(0..=2))]
    #[arg(action = ArgAction::Set)]
    levels: Vec<u8>,
    /// Switch off these optional passes
    #[arg(long, value_name = "PASS", value_delimiter = ',', hide_short_help = true, value_parser = accepted_pass_names())]
    no_pass: Vec<String>,
    /// The most IR nodes that hybrid may spend on specialised copies
    #[arg(
        long,
        value_name = "NODES",
        alias = "specialize-budget",
        hide_short_help = true
    )]
    specialise_budget: Option<usize>,
    #[command(flatten)]
    haskell: HaskellFlags,
    /// The programs' own arguments [default: the words of NAME.args beside the program]
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<OsString>,
}

impl Compare {
    /// Whether the report is to hold the source and the listings.
    fn keeps_code(&self) -> bool {
        !self.no_code && self.files.shows_code()
    }
}

#[derive(Args)]
pub struct Render {
    /// What `lazyc compare --json` wrote; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// A later report: show what changed from FILE to this one, program by program
    #[arg(value_hint = ValueHint::FilePath)]
    new: Option<PathBuf>,
    /// The entry that ratios are taken to [default: the one in the report]
    #[arg(long, value_name = "NAME", conflicts_with = "new")]
    baseline: Option<String>,
    #[command(flatten)]
    files: Files,
}

fn seconds(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value| (0.001..=1e6).contains(value))
        .ok_or("give a number from 0.001 to 1000000")
}

pub fn compare(command: &Compare) -> Result<u8> {
    let plan = plan::plan(command)?;
    leftovers::clear_when_interrupted()
        .map_err(|error| Error::System(format!("cannot watch for signals: {error}")))?;
    let scratch = Scratch::new().map_err(Error::System)?;
    let subjects = subjects::find(command, &scratch)?;
    let mut inputs = Vec::from_iter(command.stdin.clone());
    for subject in &subjects {
        inputs.push(subject.path.clone());
        inputs.extend(["c", "args"].map(|ending| subject.path.with_extension(ending)));
        inputs.extend(subject.input.clone());
    }
    let outputs = command.files.outputs(inputs)?;

    let style = ProgressStyle::with_template("[{bar:20}] {percent:>3}% {elapsed:>3} {wide_msg}");
    let bar = ProgressBar::new(1000)
        .with_style(style.expect("the template is valid").progress_chars("=> "));
    let report = lazyc_compare::measure(&plan, &subjects, &|share, doing| {
        bar.set_position((share * 1000.0) as u64);
        bar.set_message(doing.to_owned());
    });
    bar.finish_and_clear();
    let report = report.map_err(Error::System)?;
    outputs.write(Content::Report(&report))?;
    Ok(status_of(&report))
}

pub fn render(command: &Render) -> Result<u8> {
    let mut report = stored(&command.file)?;
    let mut inputs = vec![readable(&command.file).to_owned()];
    inputs.extend(command.new.as_deref().map(readable).map(Path::to_owned));
    let outputs = command.files.outputs(inputs)?;
    let disagrees = match &command.new {
        Some(path) => {
            let new = stored(path)?;
            let Some(change) = Change::between(&report, &new) else {
                return Err(Error::System(format!(
                    "{} and {} have no program in common; programs are matched by their paths, so \
                     run both comparisons from the same folder",
                    quoted(&command.file),
                    quoted(path)
                )));
            };
            outputs.write(Content::Change(&change))?;
            !report.disagreements().is_empty() || !new.disagreements().is_empty()
        }
        None => {
            if let Some(name) = &command.baseline {
                report.settings.baseline = stored_baseline(&report, name)?;
            }
            outputs.write(Content::Report(&report))?;
            tell_disagreements(&report)
        }
    };
    // A saved run in which nothing could be built or run has still been shown in full.
    Ok(if disagrees { OUTPUTS_DISAGREE } else { 0 })
}

fn readable(path: &Path) -> &Path {
    if path == STANDARD_INPUT {
        Path::new("/dev/stdin")
    } else {
        path
    }
}

fn stored(path: &Path) -> Result<Report> {
    let path = readable(path);
    Report::from_json(&subjects::read(path)?)
        .map_err(|fault| Error::System(format!("{} {fault}", quoted(path))))
}

fn stored_baseline(report: &Report, name: &str) -> Result<String> {
    let found = plan::entry_called(name, report.names().into_iter());
    found.map(String::from).ok_or(Error::Usage(
        format!("the baseline `{name}` is not among those compared"),
        "name an entry of the report's table",
    ))
}

fn tell(title: String) {
    console::tell(&Error::System(title).render(console::colour()));
}

/// Says whether there were any.
fn tell_disagreements(report: &Report) -> bool {
    let disagreements = report.disagreements();
    if !disagreements.is_empty() {
        tell(format!(
            "the outputs disagree\n{}",
            disagreements.join("\n")
        ));
    }
    !disagreements.is_empty()
}

/// The exit status of a comparison. Unless that is 0, it tells the reason.
fn status_of(report: &Report) -> u8 {
    let entries = || report.programs.iter().flat_map(|program| &program.entries);
    let has = |kind| {
        entries()
            .filter_map(|entry| entry.problem.as_ref())
            .any(|problem| problem.kind == kind)
    };
    if tell_disagreements(report) {
        OUTPUTS_DISAGREE
    } else if entries().any(|entry| entry.problem.is_none()) {
        0
    } else if has(ProblemKind::Failed) || has(ProblemKind::TimedOut) {
        tell("no program ran to its end".into());
        PROGRAM_FAILED
    } else {
        tell("no program could be built".into());
        COMPILE_ERROR
    }
}
