//! A report as CSV: one row for each program and entry, with figures in seconds and bytes.

use crate::counters::{GENERIC, SITED};
use crate::{Entry, Program, Report};

const LABELS: [&str; 6] = [
    "program", "entry", "status", "message", "baseline", "verdict",
];
const FIGURES: [&str; 11] = [
    "runs",
    "seconds",
    "seconds_low",
    "seconds_high",
    "ratio",
    "ratio_low",
    "ratio_high",
    "collector_seconds",
    "peak_bytes",
    "code_size",
    "build_seconds",
];
const COUNTERS: [&str; 5] = [
    "bytes_allocated",
    "objects_allocated",
    "collections",
    "peak_live_bytes",
    "instances",
];

fn counters() -> impl Iterator<Item = &'static str> {
    COUNTERS
        .into_iter()
        .chain(SITED.map(|(counter, _)| counter))
        .chain(GENERIC.map(|(counter, _)| counter))
}

/// Text that a spreadsheet will not take for a formula.
pub fn inert(text: &str) -> String {
    let text = crate::units::plain(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{text}")
    } else {
        text
    }
}

/// A figure to six places, or an empty cell.
pub fn number(figure: Option<f64>) -> String {
    let text = figure.map_or(String::new(), |value| format!("{value:.6}"));
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

pub fn render(rows: &[Vec<String>]) -> String {
    // Quotes keep a name in one cell even where a spreadsheet splits at semicolons or tabs too.
    let mut writer = csv::WriterBuilder::new()
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(Vec::new());
    for row in rows {
        writer.write_record(row).expect("all rows are equally long");
    }
    String::from_utf8_lossy(&writer.into_inner().expect("writing to memory succeeds")).into_owned()
}

impl Report {
    pub fn to_csv(&self) -> String {
        let mut rows = vec![
            LABELS
                .into_iter()
                .chain(FIGURES)
                .chain(counters())
                .map(String::from)
                .collect(),
        ];
        for program in &self.programs {
            if let Some(error) = &program.error {
                let message = error.lines().next().unwrap_or_default();
                rows.push(self.row(program, &Entry::default(), "does not compile", message));
            }
            rows.extend(program.entries.iter().map(|entry| match &entry.problem {
                Some(problem) => self.row(
                    program,
                    entry,
                    &problem.kind.label().to_lowercase(),
                    problem.headline(),
                ),
                None => self.row(
                    program,
                    entry,
                    "measured",
                    entry.peer_options.as_deref().unwrap_or_default(),
                ),
            }));
        }
        render(&rows)
    }

    fn row(&self, program: &Program, entry: &Entry, status: &str, message: &str) -> Vec<String> {
        let baseline = self.baseline(program);
        let comparison = baseline.and_then(|baseline| self.compare(entry, baseline));
        let (baseline, verdict) = match baseline.zip(comparison) {
            Some((baseline, _)) if baseline.name == entry.name => {
                (baseline.name.as_str(), "baseline")
            }
            Some((baseline, comparison)) => (baseline.name.as_str(), comparison.verdict.label()),
            None => ("", ""),
        };
        let estimates =
            [entry.time(), comparison.map(|comparison| comparison.ratio)].map(|found| {
                found.map_or([None; 3], |found| {
                    [found.value, found.low, found.high].map(Some)
                })
            });
        let figures = [Some(entry.samples.len() as f64)]
            .into_iter()
            .chain(estimates.into_iter().flatten())
            .chain([
                entry.collector_seconds(),
                entry.peak_bytes(),
                entry.code(),
                entry.build_seconds,
            ])
            .chain(counters().map(|counter| entry.counter(counter)));
        let labels = [
            program.name.as_str(),
            &entry.name,
            status,
            message,
            baseline,
            verdict,
        ]
        .map(inert);
        labels.into_iter().chain(figures.map(number)).collect()
    }
}
