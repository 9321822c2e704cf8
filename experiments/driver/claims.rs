//! Figures that put the textbook's claims about the strategies to the test.

use crate::bench::{Bench, Result};
use crate::document::{ratio, row, table};
use crate::figures::{entry_name, filtered, mean, stem};
use lazyc::Generics;
use lazyc_compare::{Entry, Program, Report};

/// The experiments whose work is mostly on floats.
const FLOAT_PROGRAMS: [&str; 5] = ["calculus", "orbits", "statistics", "fourier", "matrix"];

/// The strategies whose times are set against each other, and those whose code sizes are.
const TIMES: [[&str; 2]; 6] = [
    ["tagged", "boxed"],
    ["coerce", "boxed"],
    ["coerce", "tagged"],
    ["mono", "coerce"],
    ["typepass", "mono"],
    ["hybrid", "mono"],
];
const SIZES: [[&str; 2]; 2] = [["mono", "coerce"], ["typepass", "mono"]];

type Group = (&'static str, Report);

/// Reads what the suites last measured.
pub fn claims(bench: &Bench) -> Result {
    let (lazy, tiger) = (bench.stored("lazy")?, bench.stored("tiger")?);
    let has_floats = |program: &Program| FLOAT_PROGRAMS.contains(&stem(program));
    let groups = [
        ("lazy", filtered(&lazy, |program| !has_floats(program))),
        ("lazy, floats", filtered(&lazy, has_floats)),
        ("strict", filtered(&tiger, |program| !has_floats(program))),
        ("strict, floats", filtered(&tiger, has_floats)),
        ("flat arrays", bench.stored("flat")?),
        ("generic", bench.stored("generic")?),
    ];
    let mut parts = Vec::from(Generics::ALL.map(|regime| pairs(&groups, regime)));
    parts.push(format!(
        "The float programs are {}.",
        FLOAT_PROGRAMS.join(", ")
    ));
    bench.document.fill("claims", &parts)
}

/// A row for each pair of strategies, and a column for each group of programs.
fn pairs(groups: &[Group], regime: Generics) -> String {
    let reports = || groups.iter().map(|(_, report)| report);
    let sizes = reports().map(|report| report.programs.len().to_string());
    let mut rows = vec![row("programs", sizes)];
    for [a, b] in TIMES {
        let [name, baseline] = [a, b].map(|strategy| entry_name(strategy, regime));
        let cells = reports().map(|report| ratio(report.overall(&name, &baseline)));
        rows.push(row(format!("time, `{a}` / `{b}`"), cells));
    }
    for [a, b] in SIZES {
        let [name, baseline] = [a, b].map(|strategy| entry_name(strategy, regime));
        let cells = reports().map(|report| mean(report, &name, &baseline, Entry::code));
        rows.push(row(format!("code, `{a}` / `{b}`"), cells));
    }
    let headings = row(regime.name(), groups.iter().map(|&(name, _)| name.into()));
    table(&headings, rows)
}
