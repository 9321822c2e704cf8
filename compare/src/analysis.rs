//! What a report's samples mean: the figures and tables that every rendering shares.

use crate::counters::{Column, GENERIC, SITED};
use crate::document::Grid;
use crate::statistics::{self, Comparison, Estimate, MARGIN, MIN_RUNS, geometric_mean};
use crate::units::{self, optional};
use crate::{Entry, ProblemKind, Program, Report, Sample};

/// A figure of an entry, and its heading.
pub(crate) type Figure = (&'static str, fn(&Entry) -> Option<f64>);

/// Those that are compared beside time.
pub(crate) const OTHER_FIGURES: [Figure; 4] = [
    ("memory", Entry::peak_bytes),
    ("allocated", |entry| entry.counter("bytes_allocated")),
    ("code", Entry::code),
    ("build", |entry| entry.build_seconds),
];

/// The geometric mean of the ratios of a figure, over the pairs in which both have it.
pub(crate) fn mean_ratio<'a>(
    pairs: impl Iterator<Item = (&'a Entry, &'a Entry)>,
    figure: impl Fn(&Entry) -> Option<f64>,
) -> Option<f64> {
    let ratios = pairs.filter_map(|(own, base)| Some(figure(own)? / figure(base)?));
    geometric_mean(ratios.filter(|ratio| ratio.is_normal() && *ratio > 0.0))
}

impl Entry {
    fn median(&self, figure: impl Fn(&Sample) -> Option<f64>) -> Option<Estimate> {
        statistics::median(self.samples.iter().filter_map(figure))
    }

    pub fn time(&self) -> Option<Estimate> {
        self.median(|sample| Some(sample.seconds))
    }

    pub fn seconds(&self) -> Option<f64> {
        Some(self.time()?.value)
    }

    /// A name is a strategy, a `+` before each other choice, and perhaps a `#` and a number.
    pub(crate) fn strategy(&self) -> &str {
        self.name.split(['+', '#']).next().unwrap_or_default()
    }

    pub(crate) fn choices(&self) -> impl Iterator<Item = &str> {
        let unnumbered = self.name.split('#').next().unwrap_or_default();
        unnumbered.split('+').skip(1)
    }

    pub(crate) fn processor_seconds(&self) -> Option<f64> {
        Some(self.median(|sample| Some(sample.processor_seconds))?.value)
    }

    pub fn collector_seconds(&self) -> Option<f64> {
        Some(self.median(|sample| sample.collector_seconds)?.value)
    }

    pub fn peak_bytes(&self) -> Option<f64> {
        Some(self.median(|sample| Some(sample.peak_bytes? as f64))?.value)
    }

    pub fn code(&self) -> Option<f64> {
        Some(self.code_size? as f64)
    }

    pub fn counter(&self, name: &str) -> Option<f64> {
        Some(*self.counters.get(name)? as f64)
    }

    /// One of so many comparisons that are read together.
    pub fn against(&self, baseline: &Self, comparisons: usize) -> Option<Comparison> {
        statistics::compare(&[(self.series(), baseline.series())], comparisons)
    }

    pub(crate) fn series(&self) -> Vec<f64> {
        self.samples.iter().map(|sample| sample.seconds).collect()
    }
}

/// What the intervals mean, with this many runs of each entry.
pub(crate) fn interval_note(runs: usize) -> String {
    if runs < MIN_RUNS {
        return format!(
            "Intervals rest only on the range of the samples: a confidence interval needs \
             {MIN_RUNS} runs."
        );
    }
    format!(
        "Each time's interval has 95% confidence, and the ratios' intervals all hold together with \
         95%. A difference counts if its whole interval is beyond {:.0}%.",
        (MARGIN - 1.0) * 100.0
    )
}

/// The ratio, its interval and its verdict.
pub(crate) fn comparison_cells(comparison: Option<Comparison>, is_baseline: bool) -> [String; 3] {
    match comparison {
        Some(_) if is_baseline => ["1".into(), String::new(), "baseline".into()],
        Some(Comparison { ratio, verdict }) => [
            units::ratio(ratio.value),
            units::interval(ratio, units::ratio),
            verdict.label().into(),
        ],
        None => [units::ABSENT.into(), String::new(), String::new()],
    }
}

impl Program {
    pub fn measured(&self) -> impl Iterator<Item = &Entry> {
        self.entries
            .iter()
            .filter(|entry| !entry.samples.is_empty())
    }

    pub(crate) fn names(&self) -> Vec<&str> {
        self.entries.iter().map(|one| one.name.as_str()).collect()
    }

    /// The entry of this name, even if it has a problem.
    pub(crate) fn find(&self, name: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.name == name)
    }

    /// The entry of this name, if it was measured.
    pub fn entry(&self, name: &str) -> Option<&Entry> {
        self.measured().find(|entry| entry.name == name)
    }
}

/// A report has two families of intervals: those of single programs, and those of means. Each gets
/// half the chance of error, as if it were twice its size.
pub(crate) const FAMILIES: usize = 2;

impl Report {
    /// Compares two entries of a program, allowing for every other such pair in the report.
    pub fn compare(&self, entry: &Entry, baseline: &Entry) -> Option<Comparison> {
        let mut pairs = 0;
        for program in &self.programs {
            let entries = program.measured().count();
            pairs += entries * entries.saturating_sub(1) / 2;
        }
        entry.against(baseline, FAMILIES * pairs)
    }

    /// The chosen baseline, or where that has no figures, the last entry that has.
    pub(crate) fn baseline<'a>(&self, program: &'a Program) -> Option<&'a Entry> {
        program
            .entry(&self.settings.baseline)
            .or_else(|| program.measured().last())
    }

    /// The names of the strategies and peers, in order.
    pub fn names(&self) -> Vec<&str> {
        let fullest = self.programs.iter().max_by_key(|one| one.entries.len());
        fullest.map(Program::names).unwrap_or_default()
    }

    pub(crate) fn pairs(
        &self,
        name: &str,
        baseline: &str,
    ) -> impl Iterator<Item = (&Entry, &Entry)> {
        self.programs
            .iter()
            .filter_map(move |program| program.entry(name).zip(program.entry(baseline)))
    }

    /// The ratio of times, over the programs for which both were measured.
    pub fn overall(&self, name: &str, baseline: &str) -> Option<Comparison> {
        let pairs = self.pairs(name, baseline);
        let series: Vec<_> = pairs.map(|(a, b)| (a.series(), b.series())).collect();
        let means = self.names().len().saturating_sub(1);
        statistics::compare(&series, FAMILIES * means)
    }

    /// The geometric mean of the ratio of some other figure.
    pub fn overall_ratio(
        &self,
        name: &str,
        baseline: &str,
        figure: impl Fn(&Entry) -> Option<f64>,
    ) -> Option<f64> {
        mean_ratio(self.pairs(name, baseline), figure)
    }

    /// A sentence for each entry whose output was not the others'.
    pub fn disagreements(&self) -> Vec<String> {
        let of = |program: &Program, entry: &Entry| {
            let problem = entry
                .problem
                .as_ref()
                .filter(|problem| problem.kind == ProblemKind::Disagrees)?;
            Some(format!(
                "{} under {}: {}",
                program.name, entry.name, problem.message
            ))
        };
        self.programs
            .iter()
            .flat_map(|program| {
                program
                    .entries
                    .iter()
                    .filter_map(|entry| of(program, entry))
            })
            .collect()
    }

    /// What the figures were measured on and with.
    pub fn provenance(&self) -> String {
        let versions: Vec<String> = self
            .versions
            .iter()
            .map(|(name, version)| format!("{name}: {version}"))
            .collect();
        format!("{}. {}.", self.machine, versions.join("; "))
    }

    /// How to read the figures, if there are any.
    pub(crate) fn notes(&self) -> Vec<String> {
        let mut measured = self.programs.iter().flat_map(Program::measured);
        if measured.next().is_none() {
            return Vec::new();
        }
        let runs = self.settings.runs;
        let start = if self.settings.no_warm_up {
            "without"
        } else {
            "after"
        };
        let names = self.names();
        let marks = |mark: &str| names.iter().any(|name| name.contains(mark));
        let level = if marks("+O") {
            "-O2, or at the level in the entry's name".into()
        } else {
            format!("-O{}", self.settings.level)
        };
        let mut notes = vec![format!(
            "Built at {level}. Times are medians of interleaved runs ({runs} each) {start} a warm-up."
        )];
        notes.push(interval_note(runs));
        if runs >= MIN_RUNS {
            let note = "In a ranking, all before a < are significantly faster than all after it.";
            notes.push(note.into());
        }
        if marks("+opaque") {
            let note = "An entry marked +opaque was built with --generics=opaque, which keeps the \
                        optimiser from copying polymorphic functions.";
            notes.push(note.into());
        }
        if marks("+dictionary") {
            let note = "An entry marked +dictionary was built with --classes=dictionary, so its \
                        overloaded functions take records of methods.";
            notes.push(note.into());
        }
        if !self.settings.native {
            let note = "These runs used the interpreter, not native code. Code size is in G-code instructions, and \
                        peak memory includes the compiler.";
            notes.push(note.into());
        }
        if self.machine.load >= self.machine.cores as f64 {
            notes.push(format!(
                "The machine was busy (load {:.1}), which widens the intervals.",
                self.machine.load
            ));
        }
        notes
    }

    pub(crate) fn code_unit(&self) -> fn(f64) -> String {
        if self.settings.native {
            units::bytes
        } else {
            units::count
        }
    }

    pub(crate) fn cost_grid(&self, program: &Program) -> Grid {
        let baseline = self.baseline(program);
        let cells = |entry: &Entry| {
            let time = [
                optional(entry.seconds(), units::seconds),
                entry
                    .time()
                    .map(|time| units::interval(time, units::seconds))
                    .unwrap_or_default(),
            ];
            let is_baseline = baseline.is_some_and(|baseline| baseline.name == entry.name);
            let comparison = comparison_cells(
                baseline.and_then(|baseline| self.compare(entry, baseline)),
                is_baseline,
            );
            let rest = [
                optional(entry.collector_seconds(), units::seconds),
                optional(entry.peak_bytes(), units::bytes),
                optional(entry.code(), self.code_unit()),
                optional(entry.build_seconds, units::seconds),
            ];
            time.into_iter().chain(comparison).chain(rest).collect()
        };
        let mut grid = Grid::new(&[
            "time", "interval", "ratio", "interval", "verdict", "GC", "memory", "code", "build",
        ]);
        for entry in &program.entries {
            let cells = entry.problem.clone().map_or_else(|| Ok(cells(entry)), Err);
            grid.rows.push((entry.name.clone(), cells));
        }
        grid
    }

    /// What was allocated, and what generic and overloaded code did.
    /// A grid without any figure is left out.
    pub(crate) fn counter_grids(program: &Program) -> Vec<Grid> {
        let allocation = [
            ("bytes_allocated", "allocated"),
            ("objects_allocated", "objects"),
        ];
        let others = [("collections", "GCs"), ("instances", "instances")];
        let (of_classes, of_types): (Vec<Column>, Vec<Column>) = GENERIC
            .iter()
            .partition(|(counter, _)| counter.starts_with("dictionar"));
        let mut grids = vec![
            counter_grid(program, &[&allocation[..], &SITED, &others].concat()),
            counter_grid(program, &of_types),
        ];
        // Most programs have no classes.
        let is_used = |&(counter, _): &Column| {
            program
                .measured()
                .any(|one| one.counter(counter) > Some(0.0))
        };
        if of_classes.iter().any(is_used) {
            grids.push(counter_grid(program, &of_classes));
        }
        grids.retain(|grid| !grid.rows.is_empty());
        grids
    }

    /// Geometric means of ratios to the baseline, if there is more than one program to take them
    /// over.
    pub(crate) fn summary_grid(&self) -> Option<Grid> {
        let baseline = self.settings.baseline.as_str();
        if self.pairs(baseline, baseline).count() < 2 {
            return None;
        }
        let others = OTHER_FIGURES.map(|(heading, _)| heading);
        let time = ["time", "interval", "verdict"];
        let mut grid = Grid::new(&[&time[..], &others, &["programs"]].concat());
        for name in self.names() {
            let time = comparison_cells(self.overall(name, baseline), name == baseline);
            let mut cells = Vec::from(time);
            for (_, figure) in OTHER_FIGURES {
                cells.push(optional(
                    self.overall_ratio(name, baseline, figure),
                    units::ratio,
                ));
            }
            cells.push(self.pairs(name, baseline).count().to_string());
            grid.add(name, cells);
        }
        Some(grid)
    }
}

/// A row for each entry that was counted and has one of these counters.
fn counter_grid(program: &Program, columns: &[Column]) -> Grid {
    let headings: Vec<&str> = columns.iter().map(|&(_, heading)| heading).collect();
    let mut grid = Grid::new(&headings);
    for entry in program.measured() {
        let has = |counter| entry.counter(counter).is_some();
        if !has("bytes_allocated") || !columns.iter().any(|(counter, _)| has(counter)) {
            continue;
        }
        let cell = |&(counter, _): &Column| match counter {
            "bytes_allocated" => optional(entry.counter(counter), units::bytes),
            _ => optional(entry.counter(counter), units::count),
        };
        grid.add(&entry.name, columns.iter().map(cell));
    }
    grid
}
