//! A change for people to read: as text, Markdown or HTML.

use super::{Both, Change, DOES_NOT_COMPILE, status};
use crate::analysis::{OTHER_FIGURES, comparison_cells, interval_note};
use crate::chart::Row;
use crate::document::{Block, Grid};
use crate::statistics::Verdict;
use crate::units::{self, optional};
use crate::{Entry, Program, Report, html, markdown, matrix, table};

const CHART_TITLE: &str = "New time, as a ratio to the old";

impl Change<'_> {
    pub fn to_text(&self) -> String {
        table::render(&self.outline())
    }

    pub fn to_markdown(&self) -> String {
        markdown::render(&self.outline())
    }

    pub fn to_html(&self) -> String {
        html::render("What changed", &self.outline())
    }

    fn outline(&self) -> Vec<Block> {
        let mut blocks: Vec<Block> = self.warnings().into_iter().map(Block::Warning).collect();
        for program in &self.programs {
            blocks.extend(self.program_outline(program));
        }
        blocks.extend(self.summary());
        let runs = self.old.settings.runs.min(self.new.settings.runs);
        let notes = format!(
            "Each ratio is of the new figure to the old. {} The two runs were not interleaved, so \
             a change in the machine's load or speed between them looks like one in the program.",
            interval_note(runs)
        );
        let origin = |age: &str, report: &Report| {
            let (level, load) = (report.settings.level, report.machine.load);
            format!("{age}: -O{level}, load {load:.1}, {}", report.provenance())
        };
        blocks.push(Block::Notes(vec![
            self.tally(),
            notes,
            origin("Old", self.old),
            origin("New", self.new),
        ]));
        blocks
    }

    fn program_outline(&self, program: &Both<Program>) -> Vec<Block> {
        let heading = Block::Heading(match program.old {
            Some(old) if old.name != program.name => format!("{}, once {}", program.name, old.name),
            _ => program.name.into(),
        });
        let entries = program.entries();
        let remark = |text: &str| Block::Caption(text.into());
        if program.old.is_none() {
            return vec![heading, remark("is only in the new report")];
        } else if program.new.is_none() {
            return vec![heading, remark("is only in the old report")];
        } else if entries.is_empty() {
            let both = [program.old, program.new].map(|it| status(it, None));
            let text = match both {
                [DOES_NOT_COMPILE, DOES_NOT_COMPILE] => "compiles in neither report",
                _ => "has no entry in either report",
            };
            return vec![heading, remark(text)];
        }

        let mut grid = grid_with(&["old", "new", "ratio", "interval", "verdict"], &[]);
        for entry in &entries {
            let time = |program, entry: Option<&Entry>| match entry.and_then(Entry::seconds) {
                Some(seconds) => units::seconds(seconds),
                None => status(program, entry).into(),
            };
            let mut cells = vec![time(program.old, entry.old), time(program.new, entry.new)];
            cells.extend(comparison_cells(self.time(entry), false));
            cells.extend(self.other_cells(entry.measured().as_slice()));
            grid.add(entry.name, cells);
        }
        let mut blocks = vec![heading, Block::Table(grid)];
        if entries.iter().any(|entry| entry.measured().is_some()) {
            let names = entries.iter().map(|entry| entry.name).collect();
            blocks.push(Block::Charts(matrix::ratio_charts(
                CHART_TITLE,
                names,
                |name| {
                    let entry = entries.iter().find(|entry| entry.name == name);
                    Row::new(
                        name,
                        entry.and_then(|entry| self.time(entry)),
                        "not in both",
                    )
                },
            )));
        }
        blocks
    }

    fn other_cells(&self, pairs: &[(&Entry, &Entry)]) -> [String; OTHER_FIGURES.len()] {
        OTHER_FIGURES.map(|figure| optional(self.other_ratio(pairs, figure), units::ratio))
    }

    /// Means, if there is more than one program to take them over.
    fn summary(&self) -> Vec<Block> {
        let groups = self.by_name();
        if groups.iter().all(|(_, pairs)| pairs.len() < 2) {
            return Vec::new();
        }
        let mut grid = grid_with(&["time", "interval", "verdict"], &["programs"]);
        for (name, pairs) in &groups {
            let mut cells = Vec::from(comparison_cells(self.mean_time(pairs), false));
            cells.extend(self.other_cells(pairs));
            cells.push(pairs.len().to_string());
            grid.add(name, cells);
        }
        let names = groups.iter().map(|&(name, _)| name).collect();
        let charts = matrix::ratio_charts(CHART_TITLE, names, |name| {
            let group = groups.iter().find(|(other, _)| *other == name);
            Row::new(name, group.and_then(|(_, pairs)| self.mean_time(pairs)), "")
        });
        vec![
            Block::Heading("All programs: geometric means of the ratios".into()),
            Block::Table(grid),
            Block::Charts(charts),
        ]
    }

    fn tally(&self) -> String {
        let entries = self.programs.iter().flat_map(Both::entries);
        let times: Vec<_> = entries.filter_map(|entry| self.time(&entry)).collect();
        let count = |verdict| times.iter().filter(|time| time.verdict == verdict).count();
        if count(Verdict::TooFewRuns) > 0 {
            return "There are too few runs to say what became faster or slower.".into();
        }
        format!(
            "Of the times in both reports: {} faster, {} slower, {} within noise.",
            count(Verdict::Faster),
            count(Verdict::Slower),
            count(Verdict::NoDifference)
        )
    }
}

/// A grid with the figures other than time between these columns.
fn grid_with(before: &[&str], after: &[&str]) -> Grid {
    Grid::new(&[before, &OTHER_FIGURES.map(|(name, _)| name), after].concat())
}
