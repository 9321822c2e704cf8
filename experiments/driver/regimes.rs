//! The strategies against each other, over all suites. Opaque generics show what a representation
//! costs, and visible against opaque shows what the optimiser then wins back.
//!
//! These sections read what the suites last measured.

use crate::bench::{Bench, Result};
use crate::document::{ratio, ratio_with_interval, row, table};
use crate::figures::{against, entry_name, file_name, gaps, joined, mean, strategies, worst};
use lazyc::Generics::{self, Opaque, Visible};
use lazyc_compare::chart::{self, Row};
use lazyc_compare::statistics::MIN_RUNS;
use lazyc_compare::units::{self, optional};
use lazyc_compare::{Entry, Program, Report};

/// The folders of `experiments` that are measured in both regimes.
const SUITES: [&str; 4] = ["lazy", "flat", "tiger", "generic"];

/// The strategy that pays nothing for polymorphism at run time.
pub const YARDSTICK: &str = "mono";

/// In each regime, so many programs are measured again to see whether `tagged` loses.
const SECOND_LOOKS: usize = 4;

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
        let cell = |suite: &Report| ratio(suite.overall(name, baseline));
        let mut cells: Vec<String> = self.each.iter().map(cell).collect();
        cells.push(ratio_with_interval(self.all.overall(name, baseline)));
        cells.push(worst(&self.all, name, baseline, Entry::seconds));
        cells
    }

    /// The same for the size of their code.
    fn code(&self, name: &str, baseline: &str) -> Vec<String> {
        let mut cells = Vec::new();
        for suite in self.each.iter().chain([&self.all]) {
            cells.push(mean(suite, name, baseline, Entry::code));
        }
        cells.push(worst(&self.all, name, baseline, Entry::code));
        cells
    }
}

pub fn rivals() -> Vec<&'static str> {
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

/// Each strategy's mean time as a ratio to the yardstick's, in one regime.
pub fn cost_chart(bench: &Bench, all: &Report, regime: Generics) -> Result<String> {
    let baseline = entry_name(YARDSTICK, regime);
    let mut dots = Vec::new();
    for strategy in rivals() {
        let found = all.overall(&entry_name(strategy, regime), &baseline);
        dots.push(Row::new(strategy, found, "not measured"));
    }
    let regime = regime.name();
    let title = format!("Time as a ratio to {YARDSTICK}, with {regime} generics");
    let draw = |title: &str| chart::ratios(title, &dots);
    bench.document.chart(regime, &title, draw)
}

/// That chart, and the same for each suite as a table.
fn costs(bench: &Bench, suites: &Suites, regime: Generics) -> Result<[String; 3]> {
    let baseline = entry_name(YARDSTICK, regime);
    let mut rows = Vec::new();
    for strategy in rivals() {
        let name = entry_name(strategy, regime);
        rows.push(row(format!("`{strategy}`"), suites.times(&name, &baseline)));
    }
    let title = format!("time to `{YARDSTICK}`, {}", regime.name());
    Ok([
        cost_chart(bench, &suites.all, regime)?,
        table(&suites.headings(&title, "worst"), rows),
        gaps(&suites.all),
    ])
}

/// A row for each program. Each cell has the figure with visible generics, and then with opaque.
fn each_program(report: &Report) -> String {
    let in_both = |cell: &dyn Fn(Generics) -> String| Generics::ALL.map(cell).join(" / ");
    let shown = report.programs.len() * rivals().len() * Generics::ALL.len();
    let mut rows = Vec::new();
    for program in &report.programs {
        let mut cells = vec![file_name(program).to_owned()];
        for strategy in rivals() {
            cells.push(in_both(&|regime| {
                let [name, baseline] = [strategy, YARDSTICK].map(|it| entry_name(it, regime));
                ratio(against(program, &name, &baseline, shown))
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

/// What fresh runs show of the programs in which `tagged` seems to lose most to `boxed`. The worst of
/// many ratios is likely to have been disturbed, so its own runs cannot decide.
fn tagged_losses(bench: &Bench, all: &Report, regime: Generics) -> Result<String> {
    let [tagged, boxed] = ["tagged", "boxed"].map(|it| entry_name(it, regime));
    let mut suspects = Vec::new();
    for program in &all.programs {
        if let Some(found) = against(program, &tagged, &boxed, all.programs.len()) {
            suspects.push((found.ratio.value, program));
        }
    }
    suspects.sort_by(|a, b| b.0.total_cmp(&a.0));

    let mut rows = Vec::new();
    for (first, program) in suspects.into_iter().take(SECOND_LOOKS) {
        let again = measured_again(bench, program, regime)?;
        let second = ratio_with_interval(against(&again, &tagged, &boxed, SECOND_LOOKS));
        rows.push(row(file_name(program), [units::ratio(first), second]));
    }
    let title = format!("`tagged` to `boxed`, {}", regime.name());
    Ok(table(&[title.as_str(), "at first", "measured again"], rows))
}

/// Under `boxed` and `tagged`, with enough runs for a verdict.
fn measured_again(bench: &Bench, program: &Program, regime: Generics) -> Result<Program> {
    let name = format!("tagged-{}-{}", regime.name(), file_name(program));
    let options = format!(
        "--no-counters --repr=boxed,tagged --generics={}",
        regime.name()
    );
    let part = bench.part(&options, MIN_RUNS);
    let mut report = bench.compare(&name, program.name.as_ref(), &part)?;
    Ok(report.programs.remove(0))
}
