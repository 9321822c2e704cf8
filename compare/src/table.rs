//! A report as plain text for a terminal. No line is wider than 100 columns, and none holds a control character.

use crate::analysis::Grid;
use crate::units::{plain, shorten};
use crate::{Program, Report};
use textwrap::core::display_width;

const WIDTH: usize = 100;

impl Report {
    pub fn to_text(&self) -> String {
        let mut text = Text::default();
        for program in &self.programs {
            self.write_program(program, &mut text);
            text.blank();
        }
        if let Some(grid) = self.summary_grid() {
            text.paragraph(
                "",
                &format!(
                    "All programs: geometric means of the ratios to {}",
                    self.settings.baseline
                ),
            );
            text.grid(&grid);
            text.blank();
        }
        text.paragraph("", &self.notes().join(" "));
        text.paragraph("", &self.provenance());
        for disagreement in self.disagreements() {
            text.blank();
            text.paragraph("", &format!("!!! THE OUTPUTS DISAGREE. {disagreement}"));
        }
        text.0
    }

    fn write_program(&self, program: &Program, text: &mut Text) {
        let input = program
            .input
            .as_ref()
            .map(|input| format!(" < {input}"))
            .unwrap_or_default();
        text.paragraph("", &format!("{}{input}", program.name));
        if let Some(error) = &program.error {
            text.paragraph("  ", "does not compile:");
            return error
                .trim_end()
                .lines()
                .for_each(|line| text.line(&format!("    {line}")));
        }
        text.grid(&self.cost_grid(program));
        let counters = Self::counter_grid(program);
        if !counters.rows.is_empty() {
            text.blank();
            text.grid(&counters);
        }
        let options = program.measured().filter_map(|entry| {
            Some(format!(
                "{} used {}.",
                entry.name,
                entry.peer_options.as_ref()?
            ))
        });
        let remarks: Vec<String> = program.findings().into_iter().chain(options).collect();
        if !remarks.is_empty() {
            text.blank();
        }
        remarks
            .iter()
            .for_each(|remark| text.paragraph("  ", remark));
    }
}

#[derive(Default)]
struct Text(String);

impl Text {
    fn blank(&mut self) {
        self.0.push('\n');
    }

    /// Cuts off what does not fit.
    fn line(&mut self, line: &str) {
        let line = plain(line.trim_end());
        let fitting = (3..=WIDTH)
            .rev()
            .map(|limit| shorten(&line, limit))
            .find(|cut| display_width(cut) <= WIDTH);
        self.0.extend([fitting.unwrap_or_default(), "\n".into()]);
    }

    /// Wraps the text in the room to the right of `start`.
    fn paragraph(&mut self, start: &str, paragraph: &str) {
        let indent = " ".repeat(display_width(start));
        let options = textwrap::Options::new(WIDTH)
            .initial_indent(start)
            .subsequent_indent(&indent);
        let options = options.word_splitter(textwrap::WordSplitter::NoHyphenation);
        textwrap::wrap(&plain(paragraph), options)
            .iter()
            .for_each(|line| self.line(line));
    }

    fn grid(&mut self, grid: &Grid) {
        let figures: Vec<&Vec<String>> = grid
            .rows
            .iter()
            .filter_map(|(_, cells)| cells.as_ref().ok())
            .collect();
        let width = |column: usize| {
            figures
                .iter()
                .map(|row| row[column].len())
                .fold(grid.headings[column].len(), usize::max)
        };
        let widths: Vec<usize> = (0..grid.headings.len()).map(width).collect();
        let first = grid
            .rows
            .iter()
            .map(|(name, _)| name.len())
            .max()
            .unwrap_or(0)
            .min(WIDTH);
        let roomy = 2 + first + widths.iter().map(|width| width + 2).sum::<usize>() <= WIDTH;
        let (margin, gap) = if roomy { ("  ", "  ") } else { ("", " ") };
        let aligned = |cells: &[String]| -> String {
            cells
                .iter()
                .zip(&widths)
                .flat_map(|(cell, width)| [gap.into(), format!("{cell:>width$}")])
                .collect()
        };
        if !figures.is_empty() {
            self.line(&format!("{margin}{:first$}{}", "", aligned(&grid.headings)));
        }
        for (name, cells) in &grid.rows {
            let start = format!("{margin}{name:first$}");
            match cells {
                Ok(cells) => self.line(&(start + &aligned(cells))),
                Err(problem) => {
                    let text = format!(
                        "{}: {}",
                        problem.kind.label(),
                        shorten(problem.headline(), 3 * WIDTH)
                    );
                    self.paragraph(&(start + gap), &text);
                }
            }
        }
    }
}
