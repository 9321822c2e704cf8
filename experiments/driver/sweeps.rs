//! Generated programs in which one thing varies: how many types, how large a value, how many generic calls.

use crate::bench::{Bench, Result};
use crate::document::{ratio_with_interval, row, table, with_interval};
use crate::programs;
use lazyc_compare::chart::{self, Axis, Series};
use lazyc_compare::statistics::Estimate;
use lazyc_compare::units::{self, optional};
use lazyc_compare::{Entry, Report};

const TIME: Axis = Axis {
    title: "time",
    unit: units::seconds,
    logarithmic: false,
};

struct Sweep<'a> {
    bench: &'a Bench,
    across: Axis,
    steps: Vec<usize>,
    report: Report,
}

impl<'a> Sweep<'a> {
    fn measure(
        bench: &'a Bench,
        name: &str,
        across: Axis,
        steps: &[usize],
        runs: usize,
        text: fn(usize) -> String,
    ) -> Result<Self> {
        let steps = steps[..if bench.is_quick { 3 } else { steps.len() }].to_vec();
        let paths = steps
            .iter()
            .map(|&step| bench.save(&format!("{name}{step}"), &text(step)))
            .collect::<Result<Vec<_>>>()?;
        Ok(Self {
            bench,
            across,
            steps,
            report: bench.compare(name, &paths, runs, "--no-counters")?,
        })
    }

    /// A chart of one figure, and the same as a table.
    fn show(
        &self,
        name: &str,
        title: &str,
        up: &Axis,
        figure: fn(&Entry) -> Option<Estimate>,
    ) -> Result<String> {
        let steps = || self.steps.iter().zip(&self.report.programs);
        let series = |name: &str| {
            let points = steps()
                .filter_map(|(&step, program)| Some((step as f64, figure(program.entry(name)?)?)));
            Series {
                name: name.into(),
                points: points.collect(),
            }
        };
        let series: Vec<Series> = self.report.names().into_iter().map(series).collect();
        let chart = self.bench.document.chart(name, title, |title| {
            chart::plot(title, &self.across, up, &series)
        })?;
        let cell = |entry| optional(figure(entry).map(|found| found.value), up.unit);
        let rows = steps().map(|(step, program)| row(step, program.entries.iter().map(cell)));
        Ok(format!(
            "{chart}\n\n{}",
            table(
                &[vec![self.across.title], self.report.names()].concat(),
                rows
            )
        ))
    }
}

fn exact(value: Option<f64>) -> Option<Estimate> {
    value.map(|value| Estimate {
        value,
        low: value,
        high: value,
    })
}

pub fn instantiations(bench: &Bench) -> Result {
    let across = Axis {
        title: "types",
        unit: units::count,
        logarithmic: true,
    };
    let sweep = Sweep::measure(bench, "types", across, &[1, 4, 16, 64, 256], 1, |types| {
        programs::containers(types, 100)
    })?;
    let code = Axis {
        title: "machine code",
        unit: units::bytes,
        logarithmic: false,
    };
    let parts = [
        sweep.show("code", "Code size against instantiations", &code, |entry| {
            exact(entry.code())
        })?,
        sweep.show(
            "build",
            "Build time against instantiations",
            &TIME,
            |entry| exact(entry.build_seconds),
        )?,
    ];
    bench.document.fill("instantiations", &parts)
}

pub fn size(bench: &Bench) -> Result {
    let across = Axis {
        title: "words",
        unit: units::count,
        logarithmic: true,
    };
    let sweep = Sweep::measure(
        bench,
        "size",
        across,
        &[1, 2, 4, 8, 16],
        bench.runs(6),
        programs::sized,
    )?;
    bench.document.fill(
        "size",
        &[sweep.show(
            "size",
            "Time against the size of a value",
            &TIME,
            Entry::time,
        )?],
    )
}

pub fn boundary(bench: &Bench) -> Result {
    let across = Axis {
        title: "percent of calls",
        unit: units::count,
        logarithmic: false,
    };
    let sweep = Sweep::measure(
        bench,
        "boundary",
        across,
        &[0, 25, 50, 75, 100],
        bench.runs(6),
        programs::boundary,
    )?;
    let title = "Time against the share of polymorphic calls";
    bench.document.fill(
        "boundary",
        &[sweep.show("boundary", title, &TIME, Entry::time)?],
    )
}

pub fn layouts(bench: &Bench) -> Result {
    let paths = [bench.save("layouts", &programs::containers(64, 8000))?];
    let report = bench.compare(
        "layouts",
        &paths,
        bench.runs(10),
        "--no-counters --repr=mono,typepass,hybrid",
    )?;
    let cells = |entry: &Entry| {
        let cells = [
            optional(entry.counter("instances"), units::count),
            optional(entry.code(), units::bytes),
            optional(
                report.overall_ratio(&entry.name, "mono", Entry::code),
                units::ratio,
            ),
            entry
                .time()
                .map(|time| with_interval(time, units::seconds))
                .unwrap_or_default(),
            if entry.name == "mono" {
                "1".into()
            } else {
                ratio_with_interval(report.overall(&entry.name, "mono"))
            },
        ];
        row(format!("`{}`", entry.name), cells)
    };
    let headings = [
        "",
        "instances",
        "code",
        "to `mono`'s",
        "time",
        "to `mono`'s",
    ];
    bench.document.fill(
        "layouts",
        &[table(
            &headings,
            report.programs[0].entries.iter().map(cells),
        )],
    )
}
