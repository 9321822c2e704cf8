//! Generated programs in which one thing varies: how many types, how large a value, how many
//! generic calls.

use crate::bench::{Bench, FEW_RUNS, Part, Result};
use crate::document::{ratio, row, table};
use crate::figures::{BUILD_TIME, against, entry_name, gaps, in_regime, ratio_in};
use crate::programs;
use crate::regimes::YARDSTICK;
use lazyc::Generics;
use lazyc_compare::chart::{self, Axis, Series};
use lazyc_compare::statistics::Estimate;
use lazyc_compare::units::{self, optional};
use lazyc_compare::{Entry, Program, Report};

const TYPES: Axis = Axis {
    title: "types",
    unit: units::count,
    logarithmic: true,
};

const TIME: Axis = Axis {
    title: "time",
    unit: units::seconds,
    logarithmic: false,
};

const CODE: Axis = Axis {
    title: "machine code",
    unit: units::bytes,
    logarithmic: false,
};

type Plotted = fn(&Entry) -> Option<Estimate>;

const CODE_SIZES: Plotted = |entry| exact(entry.code());
const BUILD_TIMES: Plotted = |entry| exact(BUILD_TIME(entry));

struct Sweep<'a> {
    bench: &'a Bench,
    across: Axis,
    steps: &'a [usize],
    report: Report,
}

impl<'a> Sweep<'a> {
    /// Each step's program is saved as `file`, with the step in front.
    fn measure(
        bench: &'a Bench,
        file: &str,
        across: Axis,
        steps: &'a [usize],
        parts: &[Part],
        text: fn(usize) -> String,
    ) -> Result<Self> {
        let mut paths = Vec::new();
        for &step in steps {
            paths.push(bench.save(&format!("{step}-{file}"), &text(step))?);
        }
        Ok(Self {
            bench,
            across,
            steps,
            report: bench.measure(file, &paths, |_| parts.to_vec())?,
        })
    }

    /// A chart of one figure, and the same as a table.
    fn show(
        &self,
        report: &Report,
        name: &str,
        title: &str,
        up: &Axis,
        figure: Plotted,
    ) -> Result<String> {
        let series = self.series(report, figure);
        let draw = |title: &str| chart::plot(title, &self.across, up, &series);
        let chart = self.bench.document.chart(name, title, draw)?;

        let cell = |entry| optional(figure(entry).map(|found| found.value), up.unit);
        let steps = self.steps.iter().zip(&report.programs);
        let rows = steps.map(|(step, program)| row(step, program.entries.iter().map(cell)));
        let headings = [vec![self.across.title], report.names()].concat();
        Ok(format!("{chart}\n\n{}", table(&headings, rows)))
    }

    fn show_regimes(&self, name: &str, title: &str, up: &Axis, figure: Plotted) -> Result<String> {
        let mut parts = Vec::new();
        for regime in Generics::ALL {
            let report = in_regime(&self.report, regime);
            let name = format!("{name}-{}", regime.name());
            let title = format!("{title}, {}", regime.name());
            parts.push(self.show(&report, &name, &title, up, figure)?);
        }
        Ok(parts.join("\n\n"))
    }

    fn series(&self, report: &Report, figure: Plotted) -> Vec<Series> {
        let mut series = Vec::new();
        for name in report.names() {
            let mut points = Vec::new();
            for (&step, program) in self.steps.iter().zip(&report.programs) {
                if let Some(found) = program.entry(name).and_then(figure) {
                    points.push((step as f64, found));
                }
            }
            series.push(Series {
                name: name.into(),
                points,
            });
        }
        series
    }
}

fn exact(value: Option<f64>) -> Option<Estimate> {
    value.map(|value| Estimate {
        value,
        low: value,
        high: value,
    })
}

/// `boxed` and `tagged` keep one copy of the code as `coerce` does, so they are left out.
pub fn instantiations(bench: &Bench) -> Result {
    let steps: &[usize] = bench.by_effort(&[1, 2], &[1, 8, 64], &[1, 4, 16, 64, 256]);
    let parts = bench.regimes(
        "--no-counters --repr=coerce,mono,typepass,hybrid",
        "",
        FEW_RUNS,
    );
    let text = |types| programs::containers(types, 4000);
    let sweep = Sweep::measure(bench, "types.lazy", TYPES, steps, &parts, text)?;
    let parts = [
        sweep.show_regimes("code", "Code size against types", &CODE, CODE_SIZES)?,
        sweep.show_regimes("build", "Build time against types", &TIME, BUILD_TIMES)?,
        gaps(&sweep.report),
    ];
    bench.document.fill("instantiations", &parts)?;
    let last = steps.len() - 1;
    let largest = layouts(steps[last], &sweep.report.programs[last]);
    bench.document.fill("layouts", &[largest])
}

/// What each strategy makes of one program of that sweep.
fn layouts(types: usize, program: &Program) -> String {
    let strategies = ["coerce", "mono", "typepass", "hybrid"];
    let shown = (strategies.len() - 1) * Generics::ALL.len();
    let mut rows = Vec::new();
    for regime in Generics::ALL {
        let mono = entry_name(YARDSTICK, regime);
        for strategy in strategies {
            let name = entry_name(strategy, regime);
            let Some(entry) = program.entry(&name) else {
                continue;
            };
            let cells = [
                optional(entry.counter("instances"), units::count),
                optional(entry.counter("optimiser_copies"), units::count),
                optional(ratio_in(program, &name, &mono, Entry::code), units::ratio),
                optional(entry.seconds(), units::seconds),
                ratio(against(program, &name, &mono, shown)),
            ];
            rows.push(row(format!("`{strategy}`, {}", regime.name()), cells));
        }
    }
    let headings = [
        &format!("{types} types"),
        "instances",
        "optimiser copies",
        "code, to `mono`'s",
        "time",
        "to `mono`'s",
    ];
    table(&headings, rows)
}

/// The Haskell library at more and more types, with and without a version for each.
pub fn overloading(bench: &Bench) -> Result {
    let steps: &[usize] = bench.by_effort(&[1, 2], &[1, 4, 16, 64], &[1, 4, 16, 64, 256]);
    let parts = [Part {
        options: "--no-counters --repr=hybrid --classes=specialise,dictionary".into(),
        runs: 1,
    }];
    let text = programs::overloaded;
    let sweep = Sweep::measure(bench, "overloaded.hs", TYPES, steps, &parts, text)?;
    let report = &sweep.report;
    let titles =
        ["Code size", "Build time"].map(|what| format!("{what} against types, in Haskell"));
    let parts = [
        sweep.show(report, "code-classes", &titles[0], &CODE, CODE_SIZES)?,
        sweep.show(report, "build-classes", &titles[1], &TIME, BUILD_TIMES)?,
        gaps(report),
    ];
    bench.document.fill("overloading", &parts)
}

pub fn size(bench: &Bench) -> Result {
    let across = Axis {
        title: "words",
        unit: units::count,
        logarithmic: true,
    };
    let steps: &[usize] = bench.by_effort(&[1, 2], &[1, 4, 16], &[1, 2, 4, 8, 16]);
    let sweep = Sweep::measure(
        bench,
        "size.lazy",
        across,
        steps,
        &timed(bench),
        programs::sized,
    )?;
    let title = "Time against the size of a value";
    let shown = sweep.show_regimes("size", title, &TIME, Entry::time)?;
    bench.document.fill("size", &[shown, gaps(&sweep.report)])
}

pub fn boundary(bench: &Bench) -> Result {
    let across = Axis {
        title: "percent of calls",
        unit: units::count,
        logarithmic: false,
    };
    let steps: &[usize] = bench.by_effort(&[0, 100], &[0, 50, 100], &[0, 25, 50, 75, 100]);
    let text = programs::boundary;
    let sweep = Sweep::measure(bench, "boundary.lazy", across, steps, &timed(bench), text)?;
    let title = "Time against the share of generic calls";
    let shown = sweep.show_regimes("boundary", title, &TIME, Entry::time)?;
    bench
        .document
        .fill("boundary", &[shown, gaps(&sweep.report)])
}

/// These sweeps are on floats at a few types, where `tagged` is `boxed` and `hybrid` is `mono`.
fn timed(bench: &Bench) -> [Part; 1] {
    let options = "--no-counters --repr=boxed,coerce,mono,typepass --generics=visible,opaque";
    [bench.part(options, FEW_RUNS)]
}
