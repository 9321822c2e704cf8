//! The strategies against each other, over all suites. Opaque generics show what a representation
//! costs, and visible against opaque shows what the optimiser then wins back.
//!
//! These sections read what the suites last measured.

use crate::bench::{Bench, Result};
use crate::document::{ratio, ratio_with_interval, row, table};
use crate::figures::{against, entry_name, file_name, in_regime, joined, strategies, worst};
use lazyc::Generics::{self, Opaque, Visible};
use lazyc_compare::chart::{self, Row};
use lazyc_compare::statistics::{MARGIN, Verdict};
use lazyc_compare::units::{self, optional};
use lazyc_compare::{Entry, Program, Report};

/// The folders of `experiments` that are measured in both regimes.
const SUITES: [&str; 4] = ["lazy", "flat", "tiger", "generic"];

/// The strategy that pays nothing for polymorphism at run time.
const YARDSTICK: &str = "mono";

pub struct Suites {
    each: Vec<Report>,
    pub all: Report,
}

impl Suites {
    pub fn stored(bench: &Bench) -> Result<Self> {
        let each = SUITES.map(|suite| bench.stored(suite));
        let each = each.into_iter().collect::<Result<Vec<_>>>()?;
        let all = joined(each.clone()).ok_or("there is no suite")?;
        Ok(Self { each, all })
    }

    fn headings(&self, title: &str, extreme: &str) -> Vec<String> {
        let mut headings = row(title, SUITES.map(String::from));
        headings.push(format!("all {}", self.all.programs.len()));
        headings.push(extreme.into());
        headings
    }

    /// The mean ratio of two entries' times in each suite and in all, and the largest ratio.
    fn times(&self, name: &str, baseline: &str) -> Vec<String> {
        let mean = |suite: &Report| ratio(suite.overall(name, baseline));
        let mut cells: Vec<String> = self.each.iter().map(mean).collect();
        cells.push(ratio_with_interval(self.all.overall(name, baseline)));
        cells.push(worst(&self.all, name, baseline, Entry::seconds));
        cells
    }

    /// The same for the size of their code.
    fn code(&self, name: &str, baseline: &str) -> Vec<String> {
        let mut cells = Vec::new();
        for suite in self.each.iter().chain([&self.all]) {
            let mean = suite.overall_ratio(name, baseline, Entry::code);
            cells.push(optional(mean, units::ratio));
        }
        cells.push(worst(&self.all, name, baseline, Entry::code));
        cells
    }
}

fn rivals() -> Vec<&'static str> {
    let mut rivals = strategies();
    rivals.retain(|strategy| *strategy != YARDSTICK);
    rivals
}

pub fn regimes(bench: &Bench) -> Result {
    let (suites, document) = (Suites::stored(bench)?, &bench.document);
    document.fill("regimes", &costs(bench, &suites, Opaque)?)?;
    document.fill("regimes-visible", &costs(bench, &suites, Visible)?)?;

    let mut rows = Vec::new();
    for strategy in strategies() {
        let cells = suites.times(&entry_name(strategy, Opaque), strategy);
        rows.push(row(format!("`{strategy}`"), cells));
    }
    let headings = suites.headings("time, opaque to visible", "most");
    document.fill("regimes-gain", &[table(&headings, rows)])?;
    document.fill("regimes-programs", &[each_program(&suites.all)])
}

/// A chart and a table of each strategy's time as a ratio to the yardstick's, in one regime.
fn costs(bench: &Bench, suites: &Suites, regime: Generics) -> Result<[String; 2]> {
    let baseline = entry_name(YARDSTICK, regime);
    let (mut dots, mut rows) = (Vec::new(), Vec::new());
    for strategy in rivals() {
        let name = entry_name(strategy, regime);
        dots.push(Row::new(strategy, suites.all.overall(&name, &baseline), ""));
        rows.push(row(format!("`{strategy}`"), suites.times(&name, &baseline)));
    }
    let regime = regime.name();
    let title = format!("Time as a ratio to {YARDSTICK}, with {regime} generics");
    let chart = bench
        .document
        .chart(regime, &title, |title| chart::ratios(title, &dots))?;
    let headings = suites.headings(&format!("time to `{YARDSTICK}`, {regime}"), "worst");
    Ok([chart, table(&headings, rows)])
}

/// A row for each program. Each cell has the figure with visible generics, and then with opaque.
pub fn each_program(report: &Report) -> String {
    let in_both = |cell: &dyn Fn(Generics) -> String| Generics::ALL.map(cell).join(" / ");
    let mut rows = Vec::new();
    for program in &report.programs {
        let mut cells = vec![file_name(program).to_owned()];
        for strategy in rivals() {
            cells.push(in_both(&|regime| {
                let [name, baseline] = [strategy, YARDSTICK].map(|it| entry_name(it, regime));
                ratio(against(program, &name, &baseline))
            }));
        }
        cells.push(in_both(&|regime| {
            let yardstick = program.entry(&entry_name(YARDSTICK, regime));
            optional(yardstick.and_then(Entry::seconds), units::seconds)
        }));
        rows.push(cells);
    }
    let title = format!("time to `{YARDSTICK}`, visible / opaque");
    let headings = [vec![title.as_str()], rivals(), vec![YARDSTICK]].concat();
    table(&headings, rows)
}

pub fn tagged(bench: &Bench) -> Result {
    let suites = Suites::stored(bench)?;
    let (mut rows, mut remarks) = (Vec::new(), Vec::new());
    for regime in Generics::ALL {
        let [tagged, boxed] = ["tagged", "boxed"].map(|it| entry_name(it, regime));
        let name = regime.name();
        rows.push(row(format!("time, {name}"), suites.times(&tagged, &boxed)));
        rows.push(row(format!("code, {name}"), suites.code(&tagged, &boxed)));
        remarks.push(tagged_losses(bench, &suites.all, regime)?);
    }
    let headings = suites.headings("`tagged` to `boxed`", "worst");
    let parts = [vec![table(&headings, rows)], remarks].concat();
    bench.document.fill("tagged", &parts)
}

/// A sentence on the programs in which `tagged` is significantly slower than `boxed`.
fn tagged_losses(bench: &Bench, all: &Report, regime: Generics) -> Result<String> {
    let mut losses = Vec::new();
    for program in &in_regime(all, regime).programs {
        let mut found = against(program, "tagged", "boxed");
        let is_open = found.is_some_and(|found| {
            found.verdict == Verdict::TooFewRuns && found.ratio.value > MARGIN
        });
        if is_open {
            found = against(&measured_again(bench, program, regime)?, "tagged", "boxed");
        }
        if found.is_some_and(|found| found.verdict == Verdict::Slower) {
            let figure = ratio_with_interval(found);
            losses.push(format!("{} {figure}", file_name(program)));
        }
    }
    let programs = if losses.is_empty() {
        "no program".into()
    } else {
        losses.join(", ")
    };
    Ok(format!(
        "With {} generics, `tagged` is significantly slower than `boxed` on {programs}.",
        regime.name()
    ))
}

/// Under `boxed` and `tagged`, with enough runs for a verdict.
fn measured_again(bench: &Bench, program: &Program, regime: Generics) -> Result<Program> {
    let name = format!("tagged-{}-{}", regime.name(), file_name(program));
    let options = format!(
        "--no-counters --repr=boxed,tagged --generics={}",
        regime.name()
    );
    let report = bench.compare(&name, program.name.as_ref(), bench.runs(), &options)?;
    Ok(in_regime(&report, regime).programs.remove(0))
}
