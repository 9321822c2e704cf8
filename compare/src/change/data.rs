//! A change for programs to read. The CSV and the JSON have the same rows.

use super::{Both, Change, status};
use crate::analysis::OTHER_FIGURES;
use crate::spreadsheet::{self, inert, number};
use crate::{Entry, Program};
use serde_json::{Map, Value, json};

const LABELS: [&str; 6] = [
    "program",
    "entry",
    "machine",
    "old_status",
    "new_status",
    "verdict",
];
const FIGURES: [&str; 9] = [
    "old_seconds",
    "new_seconds",
    "ratio",
    "ratio_low",
    "ratio_high",
    "memory_ratio",
    "allocated_ratio",
    "code_ratio",
    "build_ratio",
];

struct Record {
    labels: [String; LABELS.len()],
    figures: [Option<f64>; FIGURES.len()],
}

impl Change<'_> {
    pub fn to_csv(&self) -> String {
        let mut rows = vec![
            LABELS
                .into_iter()
                .chain(FIGURES)
                .map(String::from)
                .collect(),
        ];
        for Record { labels, figures } in self.records() {
            let labels = labels.iter().map(|label| inert(label));
            rows.push(labels.chain(figures.map(number)).collect());
        }
        spreadsheet::render(&rows)
    }

    pub fn to_json(&self) -> String {
        let mut rows = Vec::new();
        for Record { labels, figures } in self.records() {
            let names = LABELS.into_iter().chain(FIGURES).map(String::from);
            let values = labels
                .map(Value::from)
                .into_iter()
                .chain(figures.map(Value::from));
            rows.push(Map::from_iter(names.zip(values)));
        }
        let change =
            json!({ "change_format_version": 1, "warnings": self.warnings(), "rows": rows });
        format!("{change:#}\n")
    }

    fn records(&self) -> Vec<Record> {
        let mut records = Vec::new();
        for program in &self.programs {
            let mut entries = program.entries();
            // A program that never compiled still gets a row.
            if entries.is_empty() {
                entries.push(Both {
                    name: "",
                    old: None,
                    new: None,
                });
            }
            records.extend(entries.iter().map(|entry| self.record(program, entry)));
        }
        records
    }

    fn record(&self, program: &Both<Program>, entry: &Both<Entry>) -> Record {
        let time = self.time(entry);
        let [memory, allocated, code, build] =
            OTHER_FIGURES.map(|figure| self.other_ratio(entry.measured().as_slice(), figure));
        Record {
            labels: [
                program.name.into(),
                entry.name.into(),
                if self.machines_differ() {
                    "different"
                } else {
                    "same"
                }
                .into(),
                status(program.old, entry.old).to_lowercase(),
                status(program.new, entry.new).to_lowercase(),
                time.map_or("", |time| time.verdict.label()).into(),
            ],
            figures: [
                entry.old.and_then(Entry::seconds),
                entry.new.and_then(Entry::seconds),
                time.map(|time| time.ratio.value),
                time.map(|time| time.ratio.low),
                time.map(|time| time.ratio.high),
                memory,
                allocated,
                code,
                build,
            ],
        }
    }
}
