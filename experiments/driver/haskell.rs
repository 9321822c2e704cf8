//! The Haskell experiments: what dictionaries and representations cost, and the ratio to GHC.
//!
//! Every program is measured under the default strategy, with and without specialisation of classes,
//! beside both GHCs. The whole grid has 24 builds, so only programs that build quickly get the rest.

use crate::bench::{Bench, FEW_RUNS, Part, Result};
use crate::document::{ratio, ratio_with_interval, row, table};
use crate::figures::{
    BUILD_TIME, DEFAULT, Figure, against, entry_name, filtered, gaps, mean, ratio_in, stem,
    strategies,
};
use crate::{peers, programs};
use lazyc::Generics::{self, Opaque};
use lazyc_compare::statistics::MIN_RUNS;
use lazyc_compare::units::{self, optional};
use lazyc_compare::{Entry, Program, Report};
use std::fs;
use std::path::Path;

/// The programs that get the whole grid in a usual run.
const IN_GRID: [&str; 4] = ["containers", "json", "numerics", "raytracer"];

/// Of each of the others.
const RUNS: usize = 7;

/// A quick run has this too, since `mono` refuses it.
const ENDLESS_TYPES: &str = "\
nest :: Show a => Int -> a -> String
nest 0 x = show x
nest n x = nest (n - 1) [x]

main :: IO ()
main = putStrLn (nest 9 'x')
";

const ALLOCATED: Figure = |entry| entry.counter("bytes_allocated");

/// What `lazyc compare` calls an entry when it is built with `--classes=dictionary`.
pub fn with_dictionaries(name: &str) -> String {
    format!("{name}+dictionary")
}

pub fn haskell(bench: &Bench) -> Result {
    let paths = if bench.is_quick() {
        vec![
            bench.save("plain.hs", &programs::overloaded(1))?,
            bench.save("endless.hs", ENDLESS_TYPES)?,
        ]
    } else {
        bench.experiments("haskell")?
    };
    let report = bench.measure("haskell", &paths, |path| parts(bench, path))?;
    let (document, grid) = (&bench.document, in_grid(&report));
    let load = format!("Load average at the start: {:.1}.", report.machine.load);
    document.fill("machine", &[report.provenance(), load])?;
    document.fill("haskell", &against_ghc(bench, &report)?)?;
    document.fill("haskell-representations", &representations(&grid))?;
    document.fill("haskell-dictionaries", &[dictionaries(&report)])?;
    document.fill("haskell-interaction", &[interaction(&grid)])?;
    document.fill("haskell-growth", &[growth(&report)?])
}

/// What is set against each other is interleaved, as far as one call of `lazyc compare` allows.
fn parts(bench: &Bench, path: &Path) -> Vec<Part> {
    let both = "--classes=specialise,dictionary --peer=ghc,ghc-tuned";
    let is_chosen = IN_GRID
        .iter()
        .any(|name| path.ends_with(format!("{name}.hs")));
    if !bench.by_effort(true, is_chosen, true) {
        return vec![bench.part(&format!("--repr={DEFAULT} {both}"), RUNS)];
    }
    let opaque = "--no-counters --generics=opaque";
    vec![
        bench.part(both, MIN_RUNS),
        bench.part(opaque, FEW_RUNS),
        // These runs are the slowest, and only means over programs are shown of them.
        bench.part(&format!("{opaque} --classes=dictionary"), 1),
    ]
}

/// The programs that got the whole grid.
pub fn in_grid(report: &Report) -> Report {
    let opaque = entry_name(DEFAULT, Opaque);
    filtered(report, |program| {
        program.entries.iter().any(|entry| entry.name == opaque)
    })
}

fn against_ghc(bench: &Bench, report: &Report) -> Result<[String; 4]> {
    let passing = with_dictionaries(DEFAULT);
    let pairs = [
        [DEFAULT, "ghc"],
        [DEFAULT, "ghc-tuned"],
        [&passing, "ghc"],
        ["ghc-tuned", "ghc"],
    ];
    Ok([
        peers::chart_to_ghc(bench, "haskell", report)?,
        peers::summary(report, &pairs),
        peers::times(report, &[DEFAULT, &passing, "ghc-tuned"], "ghc"),
        gaps(report),
    ])
}

/// Each strategy against the default one in the same regime, with classes specialised. The
/// yardstick of the other languages will not do, since `mono` refuses some Haskell.
fn representations(grid: &Report) -> [String; 3] {
    let in_both = |cell: &dyn Fn(&str, &str) -> String, strategy: &str| {
        let cell = |regime| cell(&entry_name(strategy, regime), &entry_name(DEFAULT, regime));
        Generics::ALL.map(cell).join(" / ")
    };
    let mut rivals = strategies();
    rivals.retain(|strategy| *strategy != DEFAULT);

    let shown = grid.programs.len() * rivals.len() * Generics::ALL.len();
    let mut rows = Vec::new();
    for program in &grid.programs {
        let cell = |name: &str, baseline: &str| ratio(against(program, name, baseline, shown));
        let cells = rivals.iter().map(|strategy| in_both(&cell, strategy));
        rows.push(row(format!("time of {}", stem(program)), cells));
    }
    let figures: [(&str, Figure); 4] = [
        ("**time, mean**", Entry::seconds),
        ("peak memory, mean", Entry::peak_bytes),
        ("code, mean", Entry::code),
        ("build time, mean", BUILD_TIME),
    ];
    for (title, figure) in figures {
        let cell = |name: &str, baseline: &str| mean(grid, name, baseline, figure);
        rows.push(row(title, rivals.iter().map(|it| in_both(&cell, it))));
    }
    let corner = format!("to `{DEFAULT}`, visible / opaque");
    let names: Vec<&str> = grid.programs.iter().map(stem).collect();
    [
        table(&[vec![corner.as_str()], rivals].concat(), rows),
        format!("The programs of the grid are {}.", names.join(", ")),
        gaps(grid),
    ]
}

/// A figure of the default strategy, first specialised and then with dictionaries.
fn both_ways(program: &Program, figure: Figure, unit: fn(f64) -> String) -> String {
    let cell = |name: &str| optional(program.entry(name).and_then(figure), unit);
    format!("{} / {}", cell(DEFAULT), cell(&with_dictionaries(DEFAULT)))
}

fn dictionaries(report: &Report) -> String {
    let passing = with_dictionaries(DEFAULT);
    let built: Figure = |entry| entry.counter("dictionaries_built");
    let calls: Figure = |entry| entry.counter("dictionary_calls");
    let mut rows = Vec::new();
    for program in &report.programs {
        let cells = [
            ratio_with_interval(against(program, &passing, DEFAULT, report.programs.len())),
            optional(
                ratio_in(program, &passing, DEFAULT, ALLOCATED),
                units::ratio,
            ),
            both_ways(program, built, units::count),
            both_ways(program, calls, units::count),
        ];
        rows.push(row(stem(program), cells));
    }
    let means = [
        ratio_with_interval(report.overall(&passing, DEFAULT)),
        mean(report, &passing, DEFAULT, ALLOCATED),
        String::new(),
        String::new(),
    ];
    rows.push(row("**mean**", means));
    let headings = [
        "`dictionary` to `specialise`",
        "time",
        "bytes allocated",
        "dictionaries built",
        "calls through one",
    ];
    table(&headings, rows)
}

/// The mean time in each cell of the grid, as a ratio to that of the defaults.
fn interaction(grid: &Report) -> String {
    let mut rows = Vec::new();
    for strategy in strategies() {
        let mut cells = Vec::new();
        for regime in Generics::ALL {
            let specialised = entry_name(strategy, regime);
            let passing = with_dictionaries(&specialised);
            cells.push(mean(grid, &specialised, DEFAULT, Entry::seconds));
            cells.push(mean(grid, &passing, DEFAULT, Entry::seconds));
            cells.push(mean(grid, &passing, &specialised, Entry::seconds));
        }
        rows.push(row(format!("`{strategy}`"), cells));
    }
    let headings = [
        "time, to the defaults",
        "visible, `specialise`",
        "visible, `dictionary`",
        "their ratio",
        "opaque, `specialise`",
        "opaque, `dictionary`",
        "their ratio",
    ];
    table(&headings, rows)
}

/// Code and build time with and without specialisation, from the shortest program to the longest.
fn growth(report: &Report) -> Result<String> {
    let passing = with_dictionaries(DEFAULT);
    let mut programs = Vec::new();
    for program in &report.programs {
        programs.push((fs::read_to_string(&program.name)?.lines().count(), program));
    }
    programs.sort_by_key(|&(lines, _)| lines);

    let mut rows = Vec::new();
    for (lines, program) in programs {
        let gain = |figure| optional(ratio_in(program, DEFAULT, &passing, figure), units::ratio);
        let cells = [
            lines.to_string(),
            both_ways(program, Entry::code, units::bytes),
            gain(Entry::code),
            both_ways(program, BUILD_TIME, units::seconds),
            gain(BUILD_TIME),
            optional(program.entry("ghc").and_then(BUILD_TIME), units::seconds),
        ];
        rows.push(row(stem(program), cells));
    }
    let means = [
        String::new(),
        String::new(),
        mean(report, DEFAULT, &passing, Entry::code),
        String::new(),
        mean(report, DEFAULT, &passing, BUILD_TIME),
        String::new(),
    ];
    rows.push(row("**mean**", means));
    let headings = [
        "`specialise` / `dictionary`",
        "lines",
        "code",
        "ratio",
        "build time",
        "ratio",
        "GHC's build time",
    ];
    Ok(table(&headings, rows))
}
