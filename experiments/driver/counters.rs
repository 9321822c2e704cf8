//! What the counting builds of the suites say: whether all strategies got the same optimisation,
//! and how much generic code ran.

use crate::bench::{Bench, Result};
use crate::document::{row, table};
use crate::figures::{entry_name, file_name, filtered, in_regime, strategies};
use crate::regimes::Suites;
use lazyc::Generics;
use lazyc_compare::counters::{Column, SITED};
use lazyc_compare::units::{self, optional};
use lazyc_compare::{Entry, Program, Report};

/// A run of a tenth of a second with fewer generic calls than this measures no polymorphism.
const FEW_CALLS: f64 = 10_000.0;

/// How much generic code there is.
const GENERIC_CODE: [Column; 4] = [
    ("instances", "instances"),
    ("optimiser_copies", "optimiser copies"),
    ("generic_functions", "generic functions"),
    ("generic_calls", "generic calls"),
];

/// What `typepass` does through descriptors.
const DESCRIPTOR_WORK: [Column; 4] = [
    ("generic_calls", "generic calls"),
    ("descriptors_built", "descriptors built"),
    ("descriptor_words_moved", "words moved"),
    ("layouts_computed", "layouts computed"),
];

pub fn thunks(bench: &Bench) -> Result {
    let mut rows = Vec::new();
    for program in &Suites::stored(bench)?.all.programs {
        if program.name.ends_with(".lazy") {
            let cells = Generics::ALL.map(|regime| spread(program, regime).unwrap_or_default());
            rows.push(row(file_name(program), cells.concat()));
        }
    }
    let headings = [
        "thunks",
        "fewest, visible",
        "spread",
        "fewest, opaque",
        "spread",
    ];
    bench.document.fill("thunks", &[table(&headings, rows)])
}

/// The fewest thunks that any strategy makes, and by how much the most exceed them.
fn spread(program: &Program, regime: Generics) -> Option<[String; 2]> {
    let mut counts = Vec::new();
    for strategy in strategies() {
        let entry = program.entry(&entry_name(strategy, regime))?;
        counts.push((*entry.counters.get("thunks_allocated")?, strategy));
    }
    let (&(fewest, low), &(most, high)) = (counts.iter().min()?, counts.iter().max()?);
    let excess = match (most - fewest) * 100 {
        0 => "0".into(),
        _ if fewest == 0 => format!("{} under `{high}`", units::count(most as f64)),
        hundredfold if hundredfold < fewest => "under 1%".into(),
        hundredfold => {
            let percent = hundredfold as f64 / fewest as f64;
            format!("{percent:.1}% (`{high}` over `{low}`)")
        }
    };
    Some([units::count(fewest as f64), excess])
}

pub fn counters(bench: &Bench) -> Result {
    let all = filtered(&Suites::stored(bench)?.all, is_counted);
    let objects = [&[("objects_allocated", "objects")], &SITED[..]].concat();
    let generic = [&GENERIC_CODE[..], &DESCRIPTOR_WORK[2..]].concat();
    let mut parts = vec![sums(&all, &objects), sums(&all, &generic)];
    for regime in Generics::ALL {
        parts.push(hardly_generic(&all, regime));
    }
    bench.document.fill("counters", &parts)
}

fn is_counted(program: &Program) -> bool {
    let has_counts = |entry: &Entry| entry.counter("generic_calls").is_some();
    program.entries.iter().any(has_counts)
}

/// A row for each strategy in each regime.
fn sums(report: &Report, columns: &[Column]) -> String {
    let mut rows = Vec::new();
    for regime in Generics::ALL {
        for strategy in strategies() {
            let name = entry_name(strategy, regime);
            let sum = |&(counter, _): &Column| {
                let count = |program: &Program| program.entry(&name)?.counter(counter);
                optional(report.programs.iter().map(count).sum(), units::count)
            };
            let label = format!("`{strategy}`, {}", regime.name());
            rows.push(row(label, columns.iter().map(sum)));
        }
    }
    let title = format!("sum over {} programs", report.programs.len());
    table(&headings(&title, columns), rows)
}

fn headings(title: &str, columns: &[Column]) -> Vec<String> {
    row(title, columns.iter().map(|&(_, heading)| heading.into()))
}

/// A sentence on the programs in which a strategy that keeps one copy hardly enters it.
fn hardly_generic(report: &Report, regime: Generics) -> String {
    let report = in_regime(report, regime);
    let mut names = Vec::new();
    for program in &report.programs {
        let coerce = program.entry("coerce");
        let calls = coerce.and_then(|entry| entry.counter("generic_calls"));
        if calls.is_some_and(|calls| calls < FEW_CALLS) {
            names.push(file_name(program));
        }
    }
    format!(
        "With {} generics, `coerce` makes fewer than {FEW_CALLS} generic calls in {} of {} \
         programs{}{}.",
        regime.name(),
        names.len(),
        report.programs.len(),
        if names.is_empty() { "" } else { ": " },
        names.join(", ")
    )
}

/// For each program, what `typepass` does through descriptors in each regime.
pub fn descriptor_work(report: &Report) -> String {
    let columns = DESCRIPTOR_WORK;
    let mut rows = Vec::new();
    for program in &report.programs {
        let cell = |&(counter, _): &Column| {
            let count = |regime| {
                program
                    .entry(&entry_name("typepass", regime))?
                    .counter(counter)
            };
            let counts = Generics::ALL.map(|regime| optional(count(regime), units::count));
            counts.join(" / ")
        };
        rows.push(row(file_name(program), columns.iter().map(cell)));
    }
    table(&headings("`typepass`, visible / opaque", &columns), rows)
}
