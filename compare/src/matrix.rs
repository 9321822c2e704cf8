//! Lays entries out in two dimensions when several choices vary at once.
//!
//! An entry's name is a strategy and then marks, as in `mono+opaque+O1`. Each strategy gets a row,
//! and each list of marks a column. A peer has no marks, so it stands in the plain column.

use crate::chart::{self, Row};
use crate::document::{Block, Grid};
use crate::statistics::{Comparison, Verdict};
use crate::units::{self, optional};
use crate::{Entry, Program, Report};

const NO_MARKS: &str = "default";
const LEGEND: &str = "(~ marks no shown difference)";

pub struct Matrix<'a> {
    rows: Vec<String>,
    pub columns: Vec<&'a str>,
    names: Vec<&'a str>,
}

/// The row and the column of an entry. The number of a repeated name belongs to its row.
pub fn place(name: &str) -> (String, &str) {
    let (name, number) = name.split_at(name.find('#').unwrap_or(name.len()));
    match name.find('+') {
        Some(start) => (format!("{}{number}", &name[..start]), &name[start..]),
        None => (format!("{name}{number}"), NO_MARKS),
    }
}

impl<'a> Matrix<'a> {
    /// Absent unless the entries fill two columns with at least two each.
    pub fn of(names: Vec<&'a str>) -> Option<Self> {
        let (mut rows, mut columns) = (Vec::new(), Vec::new());
        for name in &names {
            let (row, column) = place(name);
            if !rows.contains(&row) {
                rows.push(row);
            }
            if !columns.contains(&column) {
                columns.push(column);
            }
        }
        // With one strategy, or one list of marks, each further name adds a row or a column.
        let is_a_list = names.len() < rows.len() + columns.len();
        (!is_a_list && columns.len() > 1).then_some(Self {
            rows,
            columns,
            names,
        })
    }

    pub fn names_in(&self, column: &str) -> impl Iterator<Item = &'a str> {
        let names = self.names.iter().copied();
        names.filter(move |name| place(name).1 == column)
    }

    fn table(&self, caption: String, cell: impl Fn(&str) -> String) -> [Block; 2] {
        let mut grid = Grid::new(&self.columns);
        for row in &self.rows {
            let cell_in = |column: &&str| {
                let name = self.names_in(column).find(|name| place(name).0 == *row);
                name.map(&cell).unwrap_or_default()
            };
            grid.add(row, self.columns.iter().map(cell_in));
        }
        [Block::Caption(caption), Block::Table(grid)]
    }
}

/// A chart of ratios for each column, all on one scale, or just one if the entries are a list.
pub fn ratio_charts(title: &str, names: Vec<&str>, row: impl Fn(&str) -> Row) -> Vec<String> {
    let all: Vec<Row> = names.iter().copied().map(&row).collect();
    let Some(matrix) = Matrix::of(names) else {
        return vec![chart::ratios(title, &all)];
    };
    let mut charts = Vec::new();
    for column in &matrix.columns {
        let shortened = |name| Row {
            name: place(name).0,
            ..row(name)
        };
        let rows: Vec<Row> = matrix.names_in(column).map(shortened).collect();
        charts.push(chart::ratios_among(
            &format!("{column}: {title}"),
            &rows,
            &all,
        ));
    }
    charts
}

fn ratio_cell(comparison: Option<Comparison>, is_baseline: bool) -> String {
    match comparison {
        None => units::ABSENT.into(),
        Some(_) if is_baseline => "1".into(),
        Some(Comparison { ratio, verdict }) => match verdict {
            Verdict::Faster | Verdict::Slower => units::ratio(ratio.value),
            _ => format!("~{}", units::ratio(ratio.value)),
        },
    }
}

impl Report {
    /// A program's times and code sizes, if several choices vary.
    pub(crate) fn matrices(&self, program: &Program) -> Vec<Block> {
        let (Some(matrix), Some(baseline)) = (Matrix::of(program.names()), self.baseline(program))
        else {
            return Vec::new();
        };
        let time = |name: &str| match program.find(name).and_then(|one| one.problem.as_ref()) {
            Some(problem) => problem.kind.label().into(),
            None => {
                let comparison = program
                    .entry(name)
                    .and_then(|one| self.compare(one, baseline));
                ratio_cell(comparison, name == baseline.name)
            }
        };
        let code =
            |name: &str| optional(program.find(name).and_then(Entry::code), self.code_unit());
        let caption = format!("Time, as a ratio to {} {LEGEND}", baseline.name);
        let mut blocks = Vec::from(matrix.table(caption, time));
        blocks.extend(matrix.table("Code size".into(), code));
        blocks
    }

    /// The same as means over all programs.
    pub(crate) fn summary_matrices(&self) -> Vec<Block> {
        let Some(matrix) = Matrix::of(self.names()) else {
            return Vec::new();
        };
        let baseline = self.settings.baseline.as_str();
        // Means over different programs must not pass for each other's like.
        let all = self.pairs(baseline, baseline).count();
        let share = |name: &str| match self.pairs(name, baseline).count() {
            some if some < all => format!(" ({some} of {all})"),
            _ => String::new(),
        };
        let time =
            |name: &str| ratio_cell(self.overall(name, baseline), name == baseline) + &share(name);
        let code = |name: &str| self.overall_ratio(name, baseline, Entry::code);
        let mut blocks = Vec::from(matrix.table(format!("Time {LEGEND}"), time));
        // A peer has no size of code to take ratios to.
        if code(baseline).is_some() {
            let cell = |name: &str| optional(code(name), units::ratio) + &share(name);
            blocks.extend(matrix.table("Code size".into(), cell));
        }
        blocks
    }
}
