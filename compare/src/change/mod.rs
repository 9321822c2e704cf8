//! Two stored reports side by side: what became of each entry of each program.
//!
//! Programs and entries are matched by name. Every ratio is of the new figure to the old one.

mod data;
mod outline;

use crate::analysis::{FAMILIES, Figure, mean_ratio};
use crate::statistics::{self, Comparison};
use crate::{Entry, Program, Report};

pub struct Change<'a> {
    old: &'a Report,
    new: &'a Report,
    programs: Vec<Both<'a, Program>>,
    /// How many entries have times in both reports.
    comparisons: usize,
}

/// Something as it was and as it is. At least one of the two is there.
struct Both<'a, T> {
    name: &'a str,
    old: Option<&'a T>,
    new: Option<&'a T>,
}

/// In the order of the new list, and then what only the old one has.
fn matched<'a, T>(old: &'a [T], new: &'a [T], name: fn(&T) -> &str) -> Vec<Both<'a, T>> {
    let mut all: Vec<Both<T>> = Vec::new();
    for item in new.iter().chain(old) {
        let find = |list: &'a [T]| list.iter().find(|other| name(other) == name(item));
        if !all.iter().any(|both| both.name == name(item)) {
            all.push(Both {
                name: name(item),
                old: find(old),
                new: find(new),
            });
        }
    }
    all
}

impl<'a> Both<'a, Program> {
    fn entries(&self) -> Vec<Both<'a, Entry>> {
        let entries = |program: Option<&'a Program>| program.map_or(&[][..], |one| &one.entries);
        matched(entries(self.old), entries(self.new), |entry| &entry.name)
    }
}

impl<'a> Both<'a, Entry> {
    /// The new entry and the old one, if both have times.
    fn measured(&self) -> Option<(&'a Entry, &'a Entry)> {
        let has_times = |entry: &&Entry| !entry.samples.is_empty();
        self.new.filter(has_times).zip(self.old.filter(has_times))
    }
}

const DOES_NOT_COMPILE: &str = "does not compile";

/// `measured`, or why an entry has no times in one report.
fn status(program: Option<&Program>, entry: Option<&Entry>) -> &'static str {
    match entry {
        Some(entry) => entry
            .problem
            .as_ref()
            .map_or("measured", |one| one.kind.label()),
        None if program.is_some_and(|program| program.error.is_some()) => DOES_NOT_COMPILE,
        None => "absent",
    }
}

impl<'a> Change<'a> {
    /// Absent if the reports have no program in common. Two reports of one program each are taken
    /// to be of two versions of it, whatever their names.
    pub fn between(old: &'a Report, new: &'a Report) -> Option<Self> {
        let programs = match (&old.programs[..], &new.programs[..]) {
            ([old], [new]) => vec![Both {
                name: &new.name,
                old: Some(old),
                new: Some(new),
            }],
            (old, new) => matched(old, new, |program| &program.name),
        };
        if !programs
            .iter()
            .any(|both| both.old.is_some() && both.new.is_some())
        {
            return None;
        }
        let entries = programs.iter().flat_map(Both::entries);
        let comparisons = entries.filter_map(|entry| entry.measured()).count();
        Some(Self {
            old,
            new,
            programs,
            comparisons,
        })
    }

    fn time(&self, entry: &Both<Entry>) -> Option<Comparison> {
        let (new, old) = entry.measured()?;
        statistics::compare(&[(new.series(), old.series())], FAMILIES * self.comparisons)
    }

    /// For each name of an entry, its new and old forms in every program that has times for both.
    fn by_name(&self) -> Vec<(&'a str, Vec<(&'a Entry, &'a Entry)>)> {
        let mut groups: Vec<(&str, Vec<_>)> = Vec::new();
        for entry in self.programs.iter().flat_map(Both::entries) {
            let Some(pair) = entry.measured() else {
                continue;
            };
            match groups.iter_mut().find(|(name, _)| *name == entry.name) {
                Some((_, pairs)) => pairs.push(pair),
                None => groups.push((entry.name, vec![pair])),
            }
        }
        groups
    }

    fn mean_time(&self, pairs: &[(&Entry, &Entry)]) -> Option<Comparison> {
        let series = pairs.iter().map(|(new, old)| (new.series(), old.series()));
        statistics::compare(&series.collect::<Vec<_>>(), FAMILIES * self.by_name().len())
    }

    /// Machine code and G-code have no common unit, so then there is no ratio of code sizes.
    fn other_ratio(&self, pairs: &[(&Entry, &Entry)], (name, figure): Figure) -> Option<f64> {
        if name == "code" && self.old.settings.native != self.new.settings.native {
            return None;
        }
        mean_ratio(pairs.iter().copied(), figure)
    }

    /// As they are shown, which leaves out the load and the last digits of the memory.
    fn machines_differ(&self) -> bool {
        self.old.machine.to_string() != self.new.machine.to_string()
    }

    /// Whatever differs between the two runs that may move the times by itself.
    pub fn warnings(&self) -> Vec<String> {
        let (old, new) = (self.old, self.new);
        let mut warnings = Vec::new();
        if self.machines_differ() {
            warnings.push(format!(
                "The machines differ, so the times may not be comparable. Old: {}. New: {}.",
                old.machine, new.machine
            ));
        }
        if old.settings.native != new.settings.native {
            warnings.push("One report is of native code, and the other of the interpreter.".into());
        }
        for program in &self.programs {
            if let Some((before, after)) = program.old.zip(program.new)
                && old.work(before) != new.work(after)
            {
                warnings.push(format!("{} had other arguments or input.", program.name));
            }
        }
        for (age, report) in [("old", old), ("new", new)] {
            for disagreement in report.disagreements() {
                warnings.push(format!(
                    "The outputs disagree in the {age} report. {disagreement}"
                ));
            }
        }
        warnings
    }
}

impl Report {
    /// A program's arguments, and the name of its input.
    fn work<'a>(&'a self, program: &'a Program) -> (&'a [String], Option<&'a str>) {
        let arguments = program
            .arguments
            .as_ref()
            .unwrap_or(&self.settings.arguments);
        (arguments, program.input.as_deref())
    }
}
