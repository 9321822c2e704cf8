//! `lazyc compare` and `lazyc report`: from a command line to a plan, and from a report to its files.

pub mod probe;
mod subjects;

use super::arguments::{Backend, strategy_parser};
use super::destination::Destination;
use super::driver::STANDARD_INPUT;
use super::error::{COMPILE_ERROR, Error, PROGRAM_FAILED, Result, quoted};
use super::{console, native};
use clap::{Args, ValueHint};
use indicatif::{ProgressBar, ProgressStyle};
use lazyc::{DEFAULT_STRATEGY, STRATEGIES, Strategy, optional_pass_names};
use lazyc_compare::{Peer, Plan, ProblemKind, Report, Settings};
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
    /// Also measure `ghc -O2` on the program as Haskell, or `cc -O2` on NAME.c beside it
    #[arg(long, value_delimiter = ',', value_parser = Peer::ALL.map(Peer::name))]
    peer: Vec<String>,
    /// The strategy or peer that ratios are taken to [default: the first peer, or else hybrid]
    #[arg(long, value_name = "NAME")]
    baseline: Option<String>,
    /// How many timed runs of each; a confidence interval needs 6
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// How long one run may take
    #[arg(long, value_name = "SECONDS", default_value_t = 10.0, value_parser = seconds)]
    timeout: f64,
    /// Each run's standard input [default: NAME.in beside the program, or else what is piped to lazyc]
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
    /// What runs the programs: llvm or gmachine [default: llvm, if lazyc was built with it]
    #[arg(long, hide_possible_values = true)]
    backend: Option<Backend>,
    /// How hard to optimise: 0, 1 or 2
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 2, value_parser = clap::value_parser!(u8).range(0..=2))]
    level: u8,
    /// Switch off these optional passes
    #[arg(long, value_name = "PASS", value_delimiter = ',', hide_short_help = true, value_parser = optional_pass_names())]
    no_pass: Vec<String>,
    /// The most IR nodes that hybrid may spend on specialised copies
    #[arg(
        long,
        value_name = "NODES",
        alias = "specialize-budget",
        hide_short_help = true
    )]
    specialise_budget: Option<usize>,
    /// The programs' own arguments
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
    let plan = plan(command)?;
    let (subjects, _input) = subjects::find(&command.paths, command.stdin.as_deref())?;
    let twins = subjects
        .iter()
        .map(|subject| subject.path.with_extension("c"));
    let inputs = subjects
        .iter()
        .flat_map(|subject| [Some(subject.path.clone()), subject.input.clone()])
        .flatten();
    let outputs = command
        .files
        .outputs(inputs.chain(twins).chain(command.stdin.clone()).collect())?;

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

fn plan(command: &Compare) -> Result<Plan> {
    let native = match command.backend {
        Some(Backend::Llvm) if !native::AVAILABLE => {
            return Err(Error::Usage(
                "this lazyc was built without LLVM".into(),
                "leave out `--backend`",
            ));
        }
        Some(Backend::Reference) => {
            return Err(Error::Usage(
                "the reference evaluator uses no strategy".into(),
                "choose `llvm` or `gmachine`",
            ));
        }
        backend => native::AVAILABLE && backend != Some(Backend::Gmachine),
    };
    lazyc_runtime::Settings::from_environment()
        .map_err(|fault| Error::Usage(fault, "correct it, or unset it"))?;
    let chosen = if command.repr.is_empty() {
        STRATEGIES.iter().collect()
    } else {
        command.repr.clone()
    };
    let strategies: Vec<String> = chosen.iter().map(|strategy| strategy.name.into()).collect();
    let is_entered = |name: &&str| {
        strategies
            .iter()
            .chain(&command.peer)
            .any(|entered| entered == name)
    };
    let baseline = match &command.baseline {
        Some(name) if !is_entered(&name.as_str()) => {
            let title = format!("the baseline `{name}` is not among those compared");
            return Err(Error::Usage(
                title,
                "name one that `--repr` or `--peer` includes",
            ));
        }
        chosen => chosen.as_ref().or(command.peer.first()).map(String::as_str),
    };
    let baseline = baseline
        .or(Some(DEFAULT_STRATEGY.name).filter(is_entered))
        .unwrap_or(&strategies[0])
        .to_owned();

    let mut options = vec![
        format!("-O{}", command.level),
        format!("--backend={}", if native { "llvm" } else { "gmachine" }),
    ];
    options.extend(
        command
            .no_pass
            .iter()
            .map(|pass| format!("--no-pass={pass}")),
    );
    options.extend(
        command
            .specialise_budget
            .map(|budget| format!("--specialise-budget={budget}")),
    );
    let llvm = native::version()
        .filter(|_| native)
        .map(|version| ("LLVM".into(), version));
    let passes = optional_pass_names()
        .into_iter()
        .map(String::from)
        .filter(|pass| !command.no_pass.contains(pass));
    Ok(Plan {
        compiler: std::env::current_exe()
            .map_err(|error| Error::file("find", Path::new("lazyc"), &error))?,
        compiler_options: options,
        versions: [("lazyc".into(), env!("CARGO_PKG_VERSION").into())]
            .into_iter()
            .chain(llvm)
            .collect(),
        strategies,
        peers: Peer::ALL
            .into_iter()
            .filter(|peer| command.peer.iter().any(|name| name == peer.name()))
            .collect(),
        settings: Settings {
            native,
            level: command.level,
            passes: passes.collect(),
            specialise_budget: command.specialise_budget,
            runs: command.runs.into(),
            timeout_seconds: command.timeout,
            baseline,
            arguments: command
                .arguments
                .iter()
                .map(|text| text.to_string_lossy().into_owned())
                .collect(),
        },
        arguments: command.arguments.clone(),
        counters: !command.no_counters,
        listings: !command.no_code
            && (command.files.html.is_some() || command.files.json.is_some()),
    })
}

struct Output {
    /// Absent for standard output.
    destination: Option<Destination>,
    render: fn(&Report) -> String,
}

impl Files {
    /// Checks each place before any time is spent on measuring. None may be one of `spared`, or taken twice.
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
            std::fs::metadata(full.parent().unwrap_or(&full))
                .map_err(|error| Error::file("write", path, &error))?;
            if taken.contains(&full) {
                return Err(Error::Usage(
                    format!("two reports would go to {}", quoted(path)),
                    "give each its own name",
                ));
            }
            taken.push(full);
            let file = || Destination::sparing(path, &spared)?.sparing_other_sources();
            outputs.push(Output {
                destination: (path != STANDARD_INPUT).then(file).transpose()?,
                render,
            });
        }
        Ok(outputs)
    }
}

/// Shows the table, writes the files and gives the exit status. The table makes way for a report on standard output.
fn publish(report: &Report, outputs: &[Output]) -> Result<u8> {
    if outputs.iter().any(|output| output.destination.is_none()) {
        console::tell(&report.to_text());
    } else {
        console::print(report.to_text())?;
    }
    let write = |Output {
                     destination,
                     render,
                 }: &Output| match destination {
        Some(destination) => destination.write(render(report)),
        None => console::print(render(report)),
    };
    // One file that cannot be written does not cost the others.
    outputs
        .iter()
        .map(write)
        .collect::<Vec<_>>()
        .into_iter()
        .collect::<Result<()>>()?;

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
