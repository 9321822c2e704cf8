//! The programs in `experiments`, under all six strategies in both regimes. A peer is set against
//! the default regime; [`crate::regimes`] sets the strategies against each other.

use crate::bench::{Bench, Result};
use crate::document::{README, ratio, ratio_with_interval, row, table, with_interval};
use crate::figures::{against, in_regime, stem, worst};
use crate::{counters, regimes};
use lazyc::Generics;
use lazyc_compare::chart::{self, Row};
use lazyc_compare::units::{self, optional};
use lazyc_compare::{Entry, Program, Report};

const DEFAULT: &str = "hybrid";

/// Measures a folder in both regimes, and gives the default one with the peer.
fn beside(bench: &Bench, suite: &str, peer: &str) -> Result<Report> {
    let (paths, peer) = (bench.experiments(suite)?, format!("--peer={peer}"));
    let report = bench.compare_regimes(suite, &paths, bench.runs(), "", &peer)?;
    Ok(in_regime(&report, Generics::Visible))
}

pub fn lazy(bench: &Bench) -> Result {
    let report = beside(bench, "lazy", "ghc")?;
    let (document, count) = (&bench.document, report.programs.len());
    let title = format!("Time as a ratio to GHC -O2, mean of {count} programs");
    let overall = document.chart("lazy", &title, |title| report.overall_chart(title))?;
    let each = |program| Row::new(stem(program), against(program, DEFAULT, "ghc"), "");
    let rows: Vec<Row> = report.programs.iter().map(each).collect();
    let each = document.chart("hybrid", "Time of hybrid as a ratio to GHC -O2", |title| {
        chart::ratios(title, &rows)
    })?;
    document.fill(
        "machine",
        &[
            report.provenance(),
            format!("Load average at the start: {:.1}.", report.machine.load),
        ],
    )?;
    document.fill("lazy", &[overall.clone(), summary(&report)])?;
    document.fill("lazy-programs", &[each, times(&report)])?;

    let mean = |figure: fn(&Entry) -> Option<f64>| {
        optional(report.overall_ratio(DEFAULT, "ghc", figure), units::ratio)
    };
    let headline = format!(
        "On {count} lazy programs, the default strategy takes **{}** of the time of `ghc -O2`, {} of its peak memory and \
         {} of its build time\n(geometric means; GHC {}, {}). [Method and all figures](docs/results.md).",
        mean(Entry::seconds),
        mean(Entry::peak_bytes),
        mean(|entry| entry.build_seconds),
        report.versions["ghc"],
        report.machine.processor,
    );
    document.fill_in(
        README,
        "headline",
        &[overall.replace("(charts/", "(docs/charts/"), headline],
    )
}

pub fn unseen(bench: &Bench) -> Result {
    let options = "--peer=ghc --no-counters --repr=mono,hybrid";
    let report = bench.compare_each("unseen", &bench.experiments("unseen")?, |name, path| {
        bench.compare(name, path, bench.runs(), options)
    })?;
    bench
        .document
        .fill("unseen", &[summary(&report), times(&report)])
}

pub fn flat(bench: &Bench) -> Result {
    let report = beside(bench, "flat", "ghc")?;
    let memory = |program| {
        row(
            stem(program),
            program
                .entries
                .iter()
                .map(|entry| optional(entry.peak_bytes(), units::bytes)),
        )
    };
    let memory = table(
        &[vec!["peak memory"], report.names()].concat(),
        report.programs.iter().map(memory),
    );
    bench.document.fill("flat", &[times(&report), memory])
}

pub fn tiger(bench: &Bench) -> Result {
    let report = beside(bench, "tiger", "c")?;
    let title = format!(
        "Time as a ratio to C -O2, mean of {} programs",
        report.programs.len()
    );
    let chart = bench
        .document
        .chart("tiger", &title, |title| report.overall_chart(title))?;
    bench.document.fill(
        "tiger",
        &[
            chart,
            summary(&report),
            times(&report),
            format!("C compiler: {}.", report.versions["c"]),
        ],
    )
}

pub fn generic(bench: &Bench) -> Result {
    let paths = bench.experiments("generic")?;
    let report = bench.compare_regimes("generic", &paths, bench.runs(), "", "")?;
    let parts = [
        regimes::each_program(&report),
        counters::descriptor_work(&report),
    ];
    bench.document.fill("generic", &parts)
}

pub fn takeuchi(bench: &Bench) -> Result {
    let path = "experiments/lazy/takeuchi.lazy".as_ref();
    let options = "--peer=c --repr=boxed,tagged,mono";
    let report = bench.compare("takeuchi", path, bench.runs(), options)?;
    let mut rows = Vec::new();
    for entry in &report.programs[0].entries {
        let time = entry.time().map(|time| with_interval(time, units::seconds));
        let ratio_to = |baseline| {
            if entry.name == baseline {
                "1".into()
            } else {
                ratio_with_interval(report.overall(&entry.name, baseline))
            }
        };
        let cells = [
            time.unwrap_or_default(),
            ratio_to("c"),
            ratio_to("mono"),
            optional(entry.counter("objects_allocated"), units::count),
        ];
        rows.push(row(format!("`{}`", entry.name), cells));
    }
    let headings = ["", "time", "to C", "to `mono`", "objects allocated"];
    bench.document.fill("takeuchi", &[table(&headings, rows)])
}

fn strategies(report: &Report) -> Vec<&str> {
    report
        .names()
        .into_iter()
        .filter(|name| *name != report.settings.baseline)
        .collect()
}

/// A row for each strategy, with its mean ratios to the peer.
fn summary(report: &Report) -> String {
    let peer = report.settings.baseline.as_str();
    let cells = |name: &str| {
        let means = [
            report.overall_ratio(name, peer, Entry::peak_bytes),
            report.overall_ratio(name, peer, |entry| entry.build_seconds),
            report.overall_ratio(name, DEFAULT, Entry::code),
        ];
        let entries = report
            .programs
            .iter()
            .filter_map(|program| program.entry(name));
        let shares =
            entries.filter_map(|entry| Some(entry.collector_seconds()? / entry.seconds()?));
        let collecting = format!(
            "{:.0}%",
            100.0 * shares.sum::<f64>() / report.programs.len() as f64
        );
        let time = [
            ratio_with_interval(report.overall(name, peer)),
            worst(report, name, peer, Entry::seconds),
        ];
        row(
            format!("`{name}`"),
            time.into_iter()
                .chain(means.map(|mean| optional(mean, units::ratio)))
                .chain([collecting]),
        )
    };
    let title = format!("ratio to `{peer}`");
    let headings = [
        &title,
        "time",
        "worst time",
        "peak memory",
        "build time",
        "code, to `hybrid`'s",
        "time spent collecting",
    ];
    table(&headings, strategies(report).into_iter().map(cells))
}

/// A row for each program, with the peer's time and each strategy's ratio to it.
fn times(report: &Report) -> String {
    let (peer, strategies) = (report.settings.baseline.as_str(), strategies(report));
    let cells = |program| {
        let nursery = |entry: &Entry| {
            Some(format!(
                " (`-A{}`)",
                entry.peer_options.as_ref()?.split_once(" -A")?.1
            ))
        };
        let own = Program::entry(program, peer);
        let time = optional(own.and_then(Entry::seconds), units::seconds)
            + &own.and_then(nursery).unwrap_or_default();
        row(
            stem(program),
            strategies
                .iter()
                .map(|name| ratio(against(program, name, peer)))
                .chain([time]),
        )
    };
    let title = format!("time, as a ratio to `{peer}`");
    table(
        &[&[title.as_str()], &strategies[..], &[peer]].concat(),
        report.programs.iter().map(cells),
    )
}
