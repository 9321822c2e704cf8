//! The tables and charts that set entries against another compiler.

use crate::bench::{Bench, Result};
use crate::document::{ratio, ratio_with_interval, row, table};
use crate::figures::{BUILD_TIME, DEFAULT, against, mean, ratio_in, stem, worst};
use lazyc_compare::chart::{self, Row};
use lazyc_compare::statistics::{geometric_mean, median};
use lazyc_compare::units::{self, optional};
use lazyc_compare::{Entry, Program, Report};

/// A program that is far faster than its peer has mostly found one weakness of the peer, which
/// should not carry a mean.
const FLOOR: f64 = 0.1;

/// A row for each pair of an entry and a peer, with figures over all programs.
pub fn summary(report: &Report, pairs: &[[&str; 2]]) -> String {
    let mut rows = Vec::new();
    for &[name, peer] in pairs {
        let times = time_ratios(report, name, peer);
        let cells = [
            ratio_with_interval(report.overall(name, peer)),
            floored_mean(report, name, peer),
            optional(median(times).map(|found| found.value), units::ratio),
            worst(report, name, peer, Entry::seconds),
            mean(report, name, peer, Entry::peak_bytes),
            mean(report, name, peer, BUILD_TIME),
            collecting(report, name),
        ];
        rows.push(row(format!("`{name}` to `{peer}`"), cells));
    }
    let headings = [
        &format!("{} programs", report.programs.len()),
        "time",
        &format!("with none under {FLOOR}"),
        "median",
        "worst",
        "peak memory",
        "build time",
        "time spent collecting",
    ];
    table(&headings, rows)
}

fn time_ratios(report: &Report, name: &str, peer: &str) -> Vec<f64> {
    let of = |program| ratio_in(program, name, peer, Entry::seconds);
    report.programs.iter().filter_map(of).collect()
}

/// The geometric mean of the times' ratios, with each raised to [`FLOOR`] if it is less.
pub fn floored_mean(report: &Report, name: &str, peer: &str) -> String {
    let ratios = time_ratios(report, name, peer).into_iter();
    optional(geometric_mean(ratios.map(|it| it.max(FLOOR))), units::ratio)
}

/// The mean share of an entry's time that is in the collector.
fn collecting(report: &Report, name: &str) -> String {
    let share = |program: &Program| {
        let entry = program.entry(name)?;
        Some(entry.collector_seconds()? / entry.seconds()?)
    };
    let shares: Vec<f64> = report.programs.iter().filter_map(share).collect();
    if shares.is_empty() {
        return units::ABSENT.into();
    }
    let mean = shares.iter().sum::<f64>() / shares.len() as f64;
    format!("{:.0}%", 100.0 * mean)
}

/// A row for each program, with the ratio of each of these entries to the peer, and the peer's time.
pub fn times(report: &Report, names: &[&str], peer: &str) -> String {
    let shown = report.programs.len() * names.len();
    let mut rows = Vec::new();
    for program in &report.programs {
        let ratios = names
            .iter()
            .map(|name| ratio(against(program, name, peer, shown)));
        let mut cells = row(stem(program), ratios);
        cells.push(program.entry(peer).map_or(units::ABSENT.into(), own_time));
        rows.push(cells);
    }
    let title = format!("time, as a ratio to `{peer}`");
    table(&[&[title.as_str()], names, &[peer]].concat(), rows)
}

/// For GHC, with the size of nursery that it ran with.
fn own_time(peer: &Entry) -> String {
    let time = optional(peer.seconds(), units::seconds);
    let options = peer.peer_options.as_deref().unwrap_or_default();
    match options.split_once(" -A") {
        Some((_, nursery)) => format!("{time} (`-A{nursery}`)"),
        None => time,
    }
}

/// A dot for each program, at the default strategy's ratio to GHC.
pub fn chart_to_ghc(bench: &Bench, name: &str, report: &Report) -> Result<String> {
    let mut dots = Vec::new();
    for program in &report.programs {
        let found = against(program, DEFAULT, "ghc", report.programs.len());
        dots.push(Row::new(stem(program), found, "not measured"));
    }
    let title = format!("Time of {DEFAULT} as a ratio to GHC -O2");
    let draw = |title: &str| chart::ratios(title, &dots);
    bench.document.chart(name, &title, draw)
}
