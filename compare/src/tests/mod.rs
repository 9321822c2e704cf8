//! Tests that need no compiler. `version1.json` is a stored report, which every later lazyc must
//! still read.

mod causes;
mod changes;
mod findings;
mod measuring;
mod page;
mod processes;
mod rendering;
mod simulation;
mod statistics;

use crate::{Entry, Program, Report, Sample};

fn entry(name: &str, times: &[f64]) -> Entry {
    let sample = |&seconds: &f64| Sample {
        seconds,
        processor_seconds: seconds,
        collector_seconds: Some(0.0),
        peak_bytes: None,
    };
    Entry {
        name: name.into(),
        samples: times.iter().map(sample).collect(),
        ..Entry::default()
    }
}

/// A report of native runs, given each program's entries. The baseline is the first entry.
fn report(programs: Vec<Vec<Entry>>) -> Report {
    static STORED: std::sync::LazyLock<Report> = std::sync::LazyLock::new(rendering::stored);
    let mut settings = STORED.settings.clone();
    settings.runs = programs[0][0].samples.len();
    settings.baseline = programs[0][0].name.clone();
    let program = |(index, entries)| Program {
        name: format!("p{index}"),
        entries,
        ..Program::default()
    };
    Report {
        format_version: STORED.format_version,
        machine: STORED.machine.clone(),
        versions: STORED.versions.clone(),
        settings,
        programs: programs.into_iter().enumerate().map(program).collect(),
    }
}
