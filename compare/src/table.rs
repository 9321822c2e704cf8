//! A document as plain text for a terminal. No line is wider than 100 columns, and none holds a
//! control character.

use crate::document::{Block, Grid};
use crate::units::{plain, shorten};
use std::ops::Range;
use textwrap::core::display_width;

const WIDTH: usize = 100;

pub fn render(blocks: &[Block]) -> String {
    let mut text = Text::default();
    let mut needs_gap = false;
    for block in blocks {
        if matches!(block, Block::Charts(_)) {
            continue;
        }
        // A heading or a caption stays with what follows it, unless that is another heading.
        let starts_anew = matches!(block, Block::Heading(_) | Block::Notes(_));
        if needs_gap || (starts_anew && !text.0.is_empty()) {
            text.blank();
        }
        text.write(block);
        needs_gap = !matches!(block, Block::Heading(_) | Block::Caption(_));
    }
    text.0
}

#[derive(Default)]
struct Text(String);

impl Text {
    fn write(&mut self, block: &Block) {
        match block {
            Block::Heading(text) => self.paragraph("", text),
            Block::Caption(text) => self.paragraph("  ", text),
            Block::Table(grid) => self.grid(grid),
            Block::Remarks(remarks) => {
                for remark in remarks {
                    self.paragraph("  ", remark);
                }
            }
            Block::Verbatim(text) => {
                for line in text.trim_end().lines() {
                    self.line(&format!("    {line}"));
                }
            }
            Block::Notes(notes) => {
                for note in notes {
                    self.paragraph("", note);
                }
            }
            Block::Warning(text) => self.paragraph("", &format!("!!! {text}")),
            Block::Charts(_) => {}
        }
    }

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
        for line in textwrap::wrap(&plain(paragraph), options) {
            self.line(&line);
        }
    }

    /// A grid that is too wide is first set tighter, and then continued in a further block.
    fn grid(&mut self, grid: &Grid) {
        let layout = Layout::of(grid);
        let mut start = 0;
        while start < grid.headings.len() {
            let columns = layout.fitting_from(start);
            if start > 0 {
                self.blank();
            }
            start = columns.end;
            self.block(grid, &layout, columns);
        }
    }

    fn block(&mut self, grid: &Grid, layout: &Layout, columns: Range<usize>) {
        if grid.rows.iter().any(|(_, cells)| cells.is_ok()) {
            self.line(&layout.row("", &grid.headings, columns.clone()));
        }
        for (name, cells) in &grid.rows {
            match cells {
                Ok(cells) => self.line(&layout.row(name, cells, columns.clone())),
                Err(problem) if columns.start == 0 => {
                    let headline = shorten(problem.headline(), 3 * WIDTH);
                    self.paragraph(
                        &(layout.row(name, &[], 0..0) + layout.gap),
                        &format!("{}: {headline}", problem.kind.label()),
                    );
                }
                Err(_) => {}
            }
        }
    }
}

/// The widths of a grid's parts.
struct Layout {
    margin: &'static str,
    names: usize,
    gap: &'static str,
    columns: Vec<usize>,
}

impl Layout {
    fn of(grid: &Grid) -> Self {
        let mut names = 0;
        let mut columns: Vec<usize> = grid.headings.iter().map(String::len).collect();
        for (name, cells) in &grid.rows {
            names = names.max(name.len()).min(WIDTH);
            for (width, cell) in columns.iter_mut().zip(cells.iter().flatten()) {
                *width = cell.len().max(*width);
            }
        }
        let is_roomy = 2 + names + columns.iter().map(|width| width + 2).sum::<usize>() <= WIDTH;
        let (margin, gap) = if is_roomy { ("  ", "  ") } else { ("", " ") };
        Self {
            margin,
            names,
            gap,
            columns,
        }
    }

    /// As many columns as fit beside the names, and at least one.
    fn fitting_from(&self, start: usize) -> Range<usize> {
        let mut used = self.margin.len() + self.names;
        for (column, width) in self.columns.iter().enumerate().skip(start) {
            used += self.gap.len() + width;
            if used > WIDTH && column > start {
                return start..column;
            }
        }
        start..self.columns.len()
    }

    fn row(&self, name: &str, cells: &[String], columns: Range<usize>) -> String {
        let mut row = format!("{}{name:1$}", self.margin, self.names);
        for column in columns {
            row += &format!("{}{:>2$}", self.gap, cells[column], self.columns[column]);
        }
        row
    }
}
