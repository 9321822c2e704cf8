//! Reading reports that hold both regimes: the names of their entries, parts of them, and the
//! ratios that several sections show.

use lazyc::{DEFAULT_STRATEGY, Generics, STRATEGIES};
use lazyc_compare::statistics::Comparison;
use lazyc_compare::units::{self, optional};
use lazyc_compare::{Entry, ProblemKind, Program, Report};
use std::path::Path;

pub const DEFAULT: &str = DEFAULT_STRATEGY.name;

pub type Figure = fn(&Entry) -> Option<f64>;

pub const BUILD_TIME: Figure = |entry| entry.build_seconds;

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

/// A ratio of times, in a table or chart that shows so many of them. Its interval allows for all.
pub fn against(program: &Program, name: &str, baseline: &str, shown: usize) -> Option<Comparison> {
    program
        .entry(name)?
        .against(program.entry(baseline)?, shown)
}

pub fn ratio_in(program: &Program, name: &str, baseline: &str, figure: Figure) -> Option<f64> {
    let ratio = figure(program.entry(name)?)? / figure(program.entry(baseline)?)?;
    ratio.is_finite().then_some(ratio)
}

/// The geometric mean of a figure's ratios, as a cell.
pub fn mean(report: &Report, name: &str, baseline: &str, figure: Figure) -> String {
    optional(report.overall_ratio(name, baseline, figure), units::ratio)
}

/// The largest ratio of a figure in any program, and that program.
pub fn worst(report: &Report, name: &str, baseline: &str, figure: Figure) -> String {
    let ratios = report.programs.iter().filter_map(|program| {
        Some((
            ratio_in(program, name, baseline, figure)?,
            file_name(program),
        ))
    });
    match ratios.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((ratio, program)) => format!("{} ({program})", units::ratio(ratio)),
        None => units::ABSENT.into(),
    }
}

/// A sentence on what has no figures, so that no mean leaves a program out in silence. It is empty
/// if all was measured.
pub fn gaps(report: &Report) -> String {
    let mut gaps = Vec::new();
    for program in &report.programs {
        let file = file_name(program);
        if program.error.is_some() {
            gaps.push(format!("{file} (does not compile)"));
        }
        for entry in &program.entries {
            if let Some(problem) = &entry.problem
                && problem.kind != ProblemKind::NotApplicable
            {
                let (name, label) = (&entry.name, problem.kind.label());
                gaps.push(format!("{file} under `{name}` ({label})"));
            }
        }
    }
    if gaps.is_empty() {
        return String::new();
    }
    format!("Left out of the means: {}.", gaps.join(", "))
}
