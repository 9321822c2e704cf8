//! The lazy and Tiger programs in `experiments`, under all six strategies in both regimes. A peer is
//! set against the default regime; [`crate::regimes`] sets the strategies against each other.

use crate::bench::{Bench, MANY_RUNS, Result};
use crate::counters;
use crate::document::{ratio, row, table};
use crate::figures::{DEFAULT, against, filtered, gaps, stem, strategies};
use crate::peers::{self, chart_to_ghc, times};
use lazyc_compare::Report;
use lazyc_compare::statistics::MIN_RUNS;
use lazyc_compare::units::{self, optional};
use std::path::Path;

/// The lazy program that has a twin in C.
const TAKEUCHI: &str = "experiments/lazy/takeuchi.lazy";

/// Measures a folder in both regimes, and beside these peers in the default one, which gets so many
/// runs.
fn measure(bench: &Bench, suite: &str, options: &str, peers: &str, runs: usize) -> Result<Report> {
    let mut paths = bench.experiments(suite)?;
    if bench.is_quick() && suite == "lazy" {
        paths = vec![TAKEUCHI.into()];
    }
    let parts = bench.regimes(options, &format!("--peer={peers}"), runs);
    bench.measure(suite, &paths, |_| parts.clone())
}

/// A row for each strategy, with its mean ratios to the peer.
fn summary(report: &Report, peer: &str) -> String {
    let pairs: Vec<_> = strategies().into_iter().map(|it| [it, peer]).collect();
    peers::summary(report, &pairs)
}

pub fn lazy(bench: &Bench) -> Result {
    let report = measure(bench, "lazy", "", "ghc,c", MIN_RUNS)?;
    let document = &bench.document;
    document.fill("lazy", &[summary(&report, "ghc"), gaps(&report)])?;
    let parts = [
        chart_to_ghc(bench, "lazy", &report)?,
        times(&report, &strategies(), "ghc"),
    ];
    document.fill("lazy-programs", &parts)?;
    document.fill("takeuchi", &[takeuchi(&report)?])
}

fn takeuchi(lazy: &Report) -> Result<String> {
    let mut programs = lazy.programs.iter();
    let program = programs
        .find(|program| Path::new(&program.name).ends_with(TAKEUCHI))
        .ok_or("Takeuchi's function was not measured")?;
    let (names, baselines) = (["boxed", "tagged", "mono", "c"], ["c", "mono"]);
    let shown = (names.len() - 1) * baselines.len();
    let mut rows = Vec::new();
    for name in names {
        let Some(entry) = program.entry(name) else {
            continue;
        };
        let [to_c, to_mono] = baselines.map(|it| ratio(against(program, name, it, shown)));
        let cells = [
            optional(entry.seconds(), units::seconds),
            to_c,
            to_mono,
            optional(entry.counter("objects_allocated"), units::count),
        ];
        rows.push(row(format!("`{name}`"), cells));
    }
    let headings = ["", "time", "to C", "to `mono`", "objects allocated"];
    Ok(table(&headings, rows))
}

pub fn unseen(bench: &Bench) -> Result {
    let options = format!("--peer=ghc --no-counters --repr={DEFAULT}");
    let paths = bench.experiments("unseen")?;
    let report = bench.measure("unseen", &paths, |_| vec![bench.part(&options, MIN_RUNS)])?;
    let parts = [
        peers::summary(&report, &[[DEFAULT, "ghc"]]),
        times(&report, &[DEFAULT], "ghc"),
        gaps(&report),
    ];
    bench.document.fill("unseen", &parts)
}

pub fn flat(bench: &Bench) -> Result {
    let report = measure(bench, "flat", "", "ghc", MIN_RUNS)?;
    let names = [strategies(), vec!["ghc"]].concat();
    let mut rows = Vec::new();
    for program in &report.programs {
        let peak = |name: &&str| program.entry(name)?.peak_bytes();
        let cells = names.iter().map(|name| optional(peak(name), units::bytes));
        rows.push(row(stem(program), cells));
    }
    let parts = [
        times(&report, &strategies(), "ghc"),
        table(&[vec!["peak memory"], names].concat(), rows),
        gaps(&report),
    ];
    bench.document.fill("flat", &parts)
}

/// These programs make no thunks, so nothing is counted. Those in `generic` show Tiger's counters.
pub fn tiger(bench: &Bench) -> Result {
    let report = measure(bench, "tiger", "--no-counters", "c", MANY_RUNS)?;
    let parts = [
        summary(&report, "c"),
        times(&report, &strategies(), "c"),
        gaps(&report),
        format!("C compiler: {}.", report.versions["c"]),
    ];
    bench.document.fill("tiger", &parts)
}

pub fn generic(bench: &Bench) -> Result {
    let report = measure(bench, "generic", "", "ghc", MIN_RUNS)?;
    let lazy = filtered(&report, |program| program.name.ends_with(".lazy"));
    let parts = [
        counters::descriptor_work(&report),
        times(&lazy, &strategies(), "ghc"),
        gaps(&report),
    ];
    bench.document.fill("generic", &parts)
}
