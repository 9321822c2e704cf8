//! Generated programs in which one thing varies: how many types, how large a value, how many
//! generic calls. Each is measured in both regimes.

use crate::bench::{Bench, Result};
use crate::document::{ratio_with_interval, row, table, with_interval};
use crate::figures::{entry_name, in_regime};
use crate::programs;
use lazyc::Generics;
use lazyc_compare::chart::{self, Axis, Series};
use lazyc_compare::statistics::Estimate;
use lazyc_compare::units::{self, optional};
use lazyc_compare::{Entry, Report};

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

type Figure = fn(&Entry) -> Option<Estimate>;

struct Sweep<'a> {
    bench: &'a Bench,
    across: Axis,
    steps: &'a [usize],
    report: Report,
}

impl<'a> Sweep<'a> {
    fn measure(
        bench: &'a Bench,
        name: &str,
        across: Axis,
        steps: &'a [usize],
        runs: usize,
        text: fn(usize) -> String,
    ) -> Result<Self> {
        let steps = if bench.is_quick() { &steps[..2] } else { steps };
        let mut paths = Vec::new();
        for &step in steps {
            paths.push(bench.save(&format!("{name}{step}"), &text(step))?);
        }
        Ok(Self {
            bench,
            across,
            steps,
            report: bench.compare_regimes(name, &paths, runs, "--no-counters", "")?,
        })
    }

    /// For each regime, a chart of one figure and the same as a table.
    fn show(&self, name: &str, title: &str, up: &Axis, figure: Figure) -> Result<String> {
        let mut parts = Vec::new();
        for regime in Generics::ALL {
            let report = in_regime(&self.report, regime);
            let series = self.series(&report, figure);
            parts.push(self.bench.document.chart(
                &format!("{name}-{}", regime.name()),
                &format!("{title}, {}", regime.name()),
                |title| chart::plot(title, &self.across, up, &series),
            )?);

            let cell = |entry| optional(figure(entry).map(|found| found.value), up.unit);
            let steps = self.steps.iter().zip(&report.programs);
            let rows = steps.map(|(step, program)| row(step, program.entries.iter().map(cell)));
            let corner = format!("{}, {}", self.across.title, regime.name());
            parts.push(table(
                &[vec![corner.as_str()], report.names()].concat(),
                rows,
            ));
        }
        Ok(parts.join("\n\n"))
    }

    fn series(&self, report: &Report, figure: Figure) -> Vec<Series> {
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

pub fn instantiations(bench: &Bench) -> Result {
    let across = Axis {
        title: "types",
        unit: units::count,
        logarithmic: true,
    };
    let text = |types| programs::containers(types, 100);
    let sweep = Sweep::measure(bench, "types", across, &[1, 4, 16, 64, 256], 1, text)?;
    let code: Figure = |entry| exact(entry.code());
    let build: Figure = |entry| exact(entry.build_seconds);
    let parts = [
        sweep.show("code", "Code size against instantiations", &CODE, code)?,
        sweep.show("build", "Build time against instantiations", &TIME, build)?,
    ];
    bench.document.fill("instantiations", &parts)
}

pub fn size(bench: &Bench) -> Result {
    let across = Axis {
        title: "words",
        unit: units::count,
        logarithmic: true,
    };
    let steps = &[1, 2, 4, 8, 16];
    let sweep = Sweep::measure(bench, "size", across, steps, bench.runs(), programs::sized)?;
    let title = "Time against the size of a value";
    let shown = sweep.show("size", title, &TIME, Entry::time)?;
    bench.document.fill("size", &[shown])
}

pub fn boundary(bench: &Bench) -> Result {
    let across = Axis {
        title: "percent of calls",
        unit: units::count,
        logarithmic: false,
    };
    let (steps, text) = (&[0, 25, 50, 75, 100], programs::boundary);
    let sweep = Sweep::measure(bench, "boundary", across, steps, bench.runs(), text)?;
    let title = "Time against the share of generic calls";
    let shown = sweep.show("boundary", title, &TIME, Entry::time)?;
    bench.document.fill("boundary", &[shown])
}

pub fn layouts(bench: &Bench) -> Result {
    let types = if bench.is_quick() { 4 } else { 64 };
    let path = bench.save("layouts", &programs::containers(types, 8000))?;
    let options = "--no-counters --repr=mono,typepass,hybrid --generics=visible,opaque";
    let report = bench.compare("layouts", &path, bench.runs(), options)?;
    let mut rows = Vec::new();
    for regime in Generics::ALL {
        let mono = entry_name("mono", regime);
        for entry in &in_regime(&report, regime).programs[0].entries {
            let name = entry_name(&entry.name, regime);
            let time = entry.time().map(|time| with_interval(time, units::seconds));
            let cells = [
                optional(entry.counter("instances"), units::count),
                optional(entry.counter("optimiser_copies"), units::count),
                optional(entry.code(), units::bytes),
                optional(
                    report.overall_ratio(&name, &mono, Entry::code),
                    units::ratio,
                ),
                time.unwrap_or_default(),
                if name == mono {
                    "1".into()
                } else {
                    ratio_with_interval(report.overall(&name, &mono))
                },
            ];
            rows.push(row(format!("`{}`, {}", entry.name, regime.name()), cells));
        }
    }
    let headings = [
        "",
        "instances",
        "optimiser copies",
        "code",
        "to `mono`'s",
        "time",
        "to `mono`'s",
    ];
    bench.document.fill("layouts", &[table(&headings, rows)])
}
