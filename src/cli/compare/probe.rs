//! `lazyc probe`: the compiler's side of [`lazyc_compare::probe`]. Only a comparison runs it.

use crate::cli::arguments::{Backend, Compilation};
use crate::cli::counters::{SUMS, static_counters};
use crate::cli::error::{Error, Result};
use crate::cli::{driver, native, session};
use clap::{Args, ValueEnum};
use lazyc::listing::{self, Role};
use lazyc::{Compiled, Reading, Unit, printable};
use lazyc_compare::listing::{Mark, Row, Stage};
use lazyc_compare::probe::{Answer, EXECUTABLE, Tally};
use lazyc_compare::{Line, Listing, units};
use lazyc_gcode::Site;
use lazyc_runtime::{Console, STATISTICS_VARIABLE, Settings};
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::time::Instant;

/// The most of a source line that a report keeps beside its count.
const SHOWN_CHARACTERS: usize = 200;

#[derive(Args)]
// A listing needs the source lines that `-g` keeps, and so does charging counts to the user's lines.
#[command(mut_arg("debug", |debug| {
    debug.default_value_ifs([("action", "list", "true"), ("counting", "true", "true")])
}))]
pub struct Probe {
    action: Action,
    answer: PathBuf,
    file: PathBuf,
    arguments: Vec<OsString>,
    #[arg(long)]
    counting: bool,
    #[command(flatten)]
    compilation: Compilation,
}

#[derive(Clone, Copy, ValueEnum)]
enum Action {
    Build,
    Interpret,
    List,
}

/// Gives the exit status.
pub fn probe(command: &Probe) -> Result<u8> {
    let reading = Reading {
        language: None,
        haskell: command.compilation.haskell_options()?,
    };
    let (unit, mut answer) = (driver::load(&command.file, &reading)?, Answer::default());
    let mut status = 0;
    match session::compile(&unit, &command.compilation, command.counting) {
        Err(refusal @ Error::Refused(..)) => answer.refusal = Some(refusal.render(false)),
        compiled => match command.action {
            Action::Build => answer = build(command, &unit, compiled?)?,
            Action::Interpret => (status, answer.run_seconds) = interpret(command, &compiled?)?,
            Action::List => answer.code = listings(command, &compiled?)?,
        },
    }
    write(
        &command.answer,
        serde_json::to_string(&answer).map_err(|error| Error::Internal(error.to_string()))?,
    )?;
    Ok(status)
}

fn write(path: &Path, text: String) -> Result<()> {
    std::fs::write(path, text).map_err(|error| Error::file("write", path, &error))
}

impl Probe {
    fn is_native(&self) -> bool {
        self.compilation.backend == Some(Backend::Llvm)
    }
}

fn build(command: &Probe, unit: &Unit, mut compiled: Compiled) -> Result<Answer> {
    if command.counting {
        // The sites have their lines by now, and line tables would only slow the build.
        compiled.gcode.lines = None;
    }
    let code_size = if command.is_native() {
        native::build(
            &compiled.gcode,
            command.compilation.level,
            &command.answer.with_extension(EXECUTABLE),
        )?
        .code_bytes
    } else {
        compiled
            .gcode
            .functions
            .iter()
            .flat_map(|function| &function.blocks)
            .map(|block| block.code.len() as u64 + 1)
            .sum()
    };
    let reported = |site: &Site| {
        let counter = SUMS
            .iter()
            .find(|(_, counter)| *counter == site.counter)
            .map_or("", |(name, _)| name)
            .into();
        let (file, text) = match site.line {
            0 => ("no line of yours", ""),
            line => (site.file.as_str(), unit.source_line(&site.file, line)),
        };
        let line = Line {
            counter,
            file: file.into(),
            line: site.line,
            text: units::shorten(&printable(text.trim()), SHOWN_CHARACTERS),
            count: 0,
            shared: 0,
        };
        let is_shared = site.is_shared;
        Tally { line, is_shared }
    };
    let sites = compiled.gcode.sites.iter().map(reported).collect();
    let mut counters = BTreeMap::new();
    for (name, count) in static_counters(&compiled) {
        counters.insert(name.into(), count);
    }
    if command.counting {
        counters.extend(SUMS.map(|(name, _)| (name.into(), 0)));
    }
    Ok(Answer {
        code_size,
        counters,
        sites,
        ..Answer::default()
    })
}

fn interpret(command: &Probe, compiled: &Compiled) -> Result<(u8, Option<f64>)> {
    let settings = Settings::from_environment().map_err(Error::System)?;
    let arguments = command
        .arguments
        .iter()
        .cloned()
        .map(OsString::into_vec)
        .collect();
    let (input, output) = (
        &mut std::io::stdin().lock(),
        &mut lazyc_runtime::standard_output(),
    );
    let start = Instant::now();
    let outcome = lazyc_gmachine::run(
        &compiled.gcode,
        settings,
        Console {
            input,
            output,
            name: Vec::new(),
            arguments,
        },
        None,
    );
    let seconds = start.elapsed().as_secs_f64();
    if let Some(path) = std::env::var_os(STATISTICS_VARIABLE) {
        write(Path::new(&path), outcome.statistics.to_string())?;
    }
    Ok((
        outcome
            .result
            .map_or_else(|stop| stop.report(&mut std::io::stderr()), |()| 0),
        Some(seconds),
    ))
}

/// Each definition's code at every stage, with the source line of each row.
fn listings(command: &Probe, compiled: &Compiled) -> Result<BTreeMap<String, Listing>> {
    let mut stages = vec![
        (Stage::Ir, listing::ir(compiled)),
        (Stage::Gcode, listing::gcode(compiled)),
    ];
    if command.is_native() {
        let assembly = native::assembly_listing(compiled, command.compilation.level)?;
        stages.push((Stage::Assembly, assembly));
    }
    let mut code = BTreeMap::<String, Listing>::new();
    for (stage, sections) in stages {
        for section in sections {
            let name = match &section.definition[..] {
                "" => "(support code)".into(),
                name => printable(name),
            };
            let rows = section.rows.iter().map(reported_row);
            code.entry(name).or_default().add_function(stage, rows);
        }
    }
    Ok(code)
}

fn reported_row(row: &listing::Row) -> Row<'_> {
    let mark = |role| match role {
        Role::Wrap => Mark::Wrap,
        Role::Descriptor => Mark::Descriptor,
        Role::Dictionary => Mark::Dictionary,
    };
    Row {
        text: &row.text,
        place: (row.place.as_ref()).map(|(file, line)| (file.as_str(), *line)),
        mark: row.role.map(mark),
    }
}
