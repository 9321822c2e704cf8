//! `lazyc compare` and `lazyc report`: from a command line to a plan, and from a report to its
//! files.

mod plan;
pub mod probe;
mod subjects;

use super::arguments::{Backend, classes_parser, generics_parser, strategy_parser};
use super::console;
use super::destination::Destination;
use super::driver::STANDARD_INPUT;
use super::error::{COMPILE_ERROR, Error, PROGRAM_FAILED, Result, quoted};
use super::haskell::HaskellFlags;
use clap::{ArgAction, Args, ValueHint};
use indicatif::{ProgressBar, ProgressStyle};
use lazyc::{Classes, Generics, Strategy, accepted_pass_names};
use lazyc_compare::leftovers::{self, Scratch};
use lazyc_compare::{Peer, ProblemKind, Report};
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
    /// Leave each function's code out of the JSON and the HTML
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

#[derive(Args)]
pub struct Render {
    /// What `lazyc compare --json` wrote; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    #[command(flatten)]
    files: Files,
}

#[derive(Args)]
struct Files {
    /// Write the raw samples, for `lazyc report`; - is standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    json: Option<PathBuf>,
    /// Write a row for each program and strategy
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    csv: Option<PathBuf>,
    /// Write one self-contained page with charts, costly lines and code side by side
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    html: Option<PathBuf>,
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
    publish(&report.map_err(Error::System)?, &outputs)
}

pub fn render(command: &Render) -> Result<u8> {
    let path = if command.file == Path::new(STANDARD_INPUT) {
        Path::new("/dev/stdin")
    } else {
        &command.file
    };
    let bytes = subjects::read(path)?;
    let report = Report::from_json(&bytes)
        .map_err(|fault| Error::System(format!("{} {fault}", quoted(path))))?;
    let status = publish(&report, &command.files.outputs(vec![path.to_owned()])?)?;
    Ok(if status == OUTPUTS_DISAGREE {
        status
    } else {
        0
    })
}

struct Output {
    /// Absent for standard output.
    destination: Option<Destination>,
    render: fn(&Report) -> String,
}

impl Files {
    fn shows_code(&self) -> bool {
        self.html.is_some() || self.json.is_some()
    }

    /// Checks each place before any time is spent on measuring. None may be one of `spared`, or
    /// taken twice.
    fn outputs(&self, spared: Vec<PathBuf>) -> Result<Vec<Output>> {
        let renderers: [fn(&Report) -> String; 3] =
            [Report::to_json, Report::to_csv, Report::to_html];
        let (mut outputs, mut taken) = (Vec::new(), Vec::new());
        for (path, render) in [&self.json, &self.csv, &self.html]
            .into_iter()
            .zip(renderers)
        {
            let Some(path) = path else { continue };
            let full =
                std::path::absolute(path).map_err(|error| Error::file("write", path, &error))?;
            if taken.contains(&full) {
                return Err(Error::Usage(
                    format!("two reports would go to {}", quoted(path)),
                    "give each its own name",
                ));
            }
            taken.push(full);
            let destination = if path == STANDARD_INPUT {
                None
            } else {
                let destination = Destination::sparing(path, &spared)?.sparing_other_sources()?;
                destination.rehearse()?;
                Some(destination)
            };
            outputs.push(Output {
                destination,
                render,
            });
        }
        Ok(outputs)
    }
}

/// Shows the table, writes the files and gives the exit status. The table makes way for a report on
/// standard output.
fn publish(report: &Report, outputs: &[Output]) -> Result<u8> {
    if outputs.iter().any(|output| output.destination.is_none()) {
        console::tell(&report.to_text());
    } else {
        console::print(report.to_text())?;
    }
    // One file that cannot be written does not cost the others.
    let mut written = Ok(());
    for output in outputs {
        let text = (output.render)(report);
        let outcome = match &output.destination {
            Some(destination) => destination.write(text),
            None => console::print(text),
        };
        written = written.and(outcome);
    }
    written?;

    let entries = || report.programs.iter().flat_map(|program| &program.entries);
    let has = |kind| {
        entries()
            .filter_map(|entry| entry.problem.as_ref())
            .any(|problem| problem.kind == kind)
    };
    let (status, title) = if has(ProblemKind::Disagrees) {
        (
            OUTPUTS_DISAGREE,
            format!(
                "the outputs disagree\n{}",
                report.disagreements().join("\n")
            ),
        )
    } else if entries().any(|entry| entry.problem.is_none()) {
        return Ok(0);
    } else if has(ProblemKind::Failed) || has(ProblemKind::TimedOut) {
        (PROGRAM_FAILED, "no program ran to its end".into())
    } else {
        (COMPILE_ERROR, "no program could be built".into())
    };
    console::tell(&Error::System(title).render(console::colour()));
    Ok(status)
}
