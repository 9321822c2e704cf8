//! Reading reports that hold both regimes: the names of their entries, parts of them, and the
//! ratios that several sections show.

use lazyc::{Generics, STRATEGIES};
use lazyc_compare::statistics::Comparison;
use lazyc_compare::{Entry, Program, Report, units};
use std::path::Path;

pub fn strategies() -> Vec<&'static str> {
    STRATEGIES.iter().map(|strategy| strategy.name).collect()
}

/// What `lazyc compare` calls a strategy in a regime.
pub fn entry_name(strategy: &str, regime: Generics) -> String {
    match regime {
        Generics::Visible => strategy.into(),
        Generics::Opaque => format!("{strategy}+opaque"),
    }
}

/// The peers, and the entries of one regime under the plain names of their strategies.
pub fn in_regime(report: &Report, regime: Generics) -> Report {
    let mut report = report.clone();
    for program in &mut report.programs {
        let mut kept = Vec::new();
        for entry in std::mem::take(&mut program.entries) {
            let is_named = |strategy: &&str| entry_name(strategy, regime) == entry.name;
            if let Some(strategy) = strategies().into_iter().find(is_named) {
                kept.push(Entry {
                    name: strategy.into(),
                    ..entry
                });
            } else if entry.peer_options.is_some() {
                kept.push(entry);
            }
        }
        program.entries = kept;
    }
    report
}

pub fn filtered(report: &Report, keeps: impl Fn(&Program) -> bool) -> Report {
    let mut report = report.clone();
    report.programs.retain(keeps);
    report
}

/// The programs of several reports, with the settings of the first.
pub fn joined(reports: impl IntoIterator<Item = Report>) -> Option<Report> {
    let mut reports = reports.into_iter();
    let mut all = reports.next()?;
    for report in reports {
        all.programs.extend(report.programs);
    }
    Some(all)
}

/// A program's file name without its extension.
pub fn stem(program: &Program) -> &str {
    let stem = Path::new(&program.name).file_stem();
    stem.and_then(|stem| stem.to_str()).unwrap_or_default()
}

/// With its extension, which tells apart namesakes in the two languages.
pub fn file_name(program: &Program) -> &str {
    program.name.rsplit('/').next().unwrap_or_default()
}

pub fn against(program: &Program, name: &str, baseline: &str) -> Option<Comparison> {
    program.entry(name)?.against(program.entry(baseline)?)
}

/// The largest ratio of a figure in any program, and that program.
pub fn worst(
    report: &Report,
    name: &str,
    baseline: &str,
    figure: fn(&Entry) -> Option<f64>,
) -> String {
    let ratio =
        |program: &Program| Some(figure(program.entry(name)?)? / figure(program.entry(baseline)?)?);
    let ratios = report
        .programs
        .iter()
        .filter_map(|program| Some((ratio(program)?, file_name(program))));
    match ratios.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((ratio, program)) => format!("{} ({program})", units::ratio(ratio)),
        None => units::ABSENT.into(),
    }
}
