//! Figures that put a statement to the test: the usual claims about the strategies, and the report's own rankings.

use crate::bench::{Bench, Result, stem};
use crate::document::{ratio, ratio_with_interval, row, table};
use lazyc_compare::statistics::Verdict;
use lazyc_compare::units::{self, optional};
use lazyc_compare::{Entry, Program, Report};
use std::path::PathBuf;

/// The experiments whose work is mostly on floats.
const FLOAT_PROGRAMS: [&str; 5] = ["calculus", "orbits", "statistics", "fourier", "matrix"];

/// Reads what the sections `lazy`, `flat` and `tiger` last measured.
pub fn claims(bench: &Bench) -> Result {
    let (lazy, tiger) = (bench.stored("lazy")?, bench.stored("tiger")?);
    let part = |report: &Report, floats: bool| {
        let programs = report
            .programs
            .iter()
            .filter(|program| FLOAT_PROGRAMS.contains(&stem(program)) == floats);
        Report {
            programs: programs.cloned().collect(),
            ..report.clone()
        }
    };
    let groups = [
        part(&lazy, false),
        part(&lazy, true),
        part(&tiger, false),
        part(&tiger, true),
        bench.stored("flat")?,
    ];
    let line = |name: String, cell: &dyn Fn(&Report) -> String| row(name, groups.iter().map(cell));
    let time = |a, b| {
        line(format!("time, `{a}` / `{b}`"), &|group| {
            ratio(group.overall(a, b))
        })
    };
    let other = |what, a, b, figure: fn(&Entry) -> Option<f64>| {
        line(format!("{what}, `{a}` / `{b}`"), &|group| {
            optional(group.overall_ratio(a, b, figure), units::ratio)
        })
    };
    let rows = [
        line("programs".into(), &|group| group.programs.len().to_string()),
        time("tagged", "boxed"),
        time("coerce", "boxed"),
        time("coerce", "tagged"),
        time("mono", "coerce"),
        time("typepass", "mono"),
        time("hybrid", "mono"),
        other("code", "mono", "coerce", Entry::code),
        other("code", "typepass", "mono", Entry::code),
    ];
    let floats: Vec<&str> = [&groups[1], &groups[3]]
        .into_iter()
        .flat_map(|group| &group.programs)
        .map(stem)
        .collect();
    let counted = |name: &str| {
        let entries = || {
            lazy.programs
                .iter()
                .filter_map(|program| program.entry(name))
        };
        let total =
            |counter| units::count(entries().filter_map(|entry| entry.counter(counter)).sum());
        let counters = [
            "objects_allocated",
            "boxes_allocated",
            "thunks_allocated",
            "coercions",
            "descriptors_built",
            "instances",
        ];
        row(format!("`{name}`"), counters.map(total))
    };
    let headings = [
        "sum over the lazy programs",
        "objects",
        "boxes",
        "thunks",
        "coercions",
        "descriptors built",
        "instances",
    ];
    let parts = [
        table(
            &[
                "",
                "lazy",
                "lazy, floats",
                "strict",
                "strict, floats",
                "flat arrays",
            ],
            rows,
        ),
        format!("The float programs are {}.", floats.join(", ")),
        table(
            &headings,
            lazy.names()
                .into_iter()
                .filter(|name| *name != "ghc")
                .map(counted),
        ),
    ];
    bench.document.fill("claims", &parts)
}

/// Makes one comparison twice, with `hybrid` entered twice in each.
pub fn stability(bench: &Bench) -> Result {
    let paths =
        ["queens", "sorting"].map(|name| PathBuf::from(format!("experiments/lazy/{name}.lazy")));
    let options = "--no-counters --repr=boxed,tagged,coerce,mono,typepass,hybrid,hybrid";
    let measure = |name| bench.compare(name, &paths, bench.runs(6), options);
    let (first, second) = (measure("first")?, measure("second")?);
    let cells = |(first, second): (&Program, &Program)| {
        let pairs: Vec<_> = verdicts(first).zip(verdicts(second)).collect();
        let count = |test: fn(Option<bool>, Option<bool>) -> bool| {
            pairs
                .iter()
                .filter(|(a, b)| test(*a, *b))
                .count()
                .to_string()
        };
        let itself = |program: &Program| {
            ratio_with_interval(
                program
                    .entry("hybrid#2")
                    .zip(program.entry("hybrid"))
                    .and_then(|(a, b)| a.against(b)),
            )
        };
        let counts = [
            count(|a, b| a.is_some() && a == b),
            count(|a, b| a.is_some() != b.is_some()),
            count(|a, b| a.is_some() && b.is_some() && a != b),
        ];
        row(
            stem(first),
            counts.into_iter().chain([itself(first), itself(second)]),
        )
    };
    let headings = [
        "pairs of entries",
        "same order twice",
        "significant once",
        "opposite orders",
        "`hybrid` to itself",
        "again",
    ];
    bench.document.fill(
        "stability",
        &[table(
            &headings,
            first.programs.iter().zip(&second.programs).map(cells),
        )],
    )
}

/// For each pair of entries, whether the first is faster, if the difference is significant.
fn verdicts(program: &Program) -> impl Iterator<Item = Option<bool>> {
    let pairs = program
        .entries
        .iter()
        .enumerate()
        .flat_map(|(index, a)| program.entries[..index].iter().map(move |b| (a, b)));
    pairs.map(|(a, b)| match a.against(b)?.verdict {
        Verdict::Faster => Some(true),
        Verdict::Slower => Some(false),
        Verdict::NoDifference | Verdict::TooFewRuns => None,
    })
}
