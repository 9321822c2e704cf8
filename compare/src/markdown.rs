//! A document as Markdown, with tables as GitHub reads them. Foreign text stays text.

use crate::document::{Block, Grid};
use crate::units::plain;

pub fn render(blocks: &[Block]) -> String {
    let mut paragraphs = Vec::new();
    for block in blocks {
        match block {
            Block::Heading(text) => paragraphs.push(format!("## {}", escape(text))),
            Block::Caption(text) => paragraphs.push(escape(text)),
            Block::Table(grid) => paragraphs.push(table(grid)),
            Block::Remarks(remarks) => {
                let items = remarks.iter().map(|remark| format!("- {}", escape(remark)));
                paragraphs.push(lines(items));
            }
            Block::Verbatim(text) => {
                // No text can close an indented block, as some could a fenced one.
                let indented = |line| format!("    {}", plain(line));
                paragraphs.push(lines(text.trim_end().lines().map(indented)));
            }
            Block::Notes(notes) => paragraphs.extend(notes.iter().map(|note| escape(note))),
            Block::Warning(text) => paragraphs.push(format!("> **{}**", escape(text))),
            Block::Charts(_) => {}
        }
    }
    paragraphs.join("\n\n") + "\n"
}

fn lines(lines: impl Iterator<Item = String>) -> String {
    lines.collect::<Vec<_>>().join("\n")
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in plain(text).trim().chars() {
        if "\\`*_[]<>|~&#$".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// A cell cannot span columns, so a problem's message goes below the table.
fn table(grid: &Grid) -> String {
    let row = |name: &str, cells: &[String]| {
        let mut row = format!("| {} |", escape(name));
        for column in 0..grid.headings.len() {
            row += &format!(
                " {} |",
                escape(cells.get(column).map_or("", String::as_str))
            );
        }
        row
    };
    let mut text = row("", &grid.headings) + "\n|---|" + &"--:|".repeat(grid.headings.len());
    let mut messages = String::new();
    for (name, cells) in &grid.rows {
        text.push('\n');
        match cells {
            Ok(cells) => text += &row(name, cells),
            Err(problem) => {
                text += &row(name, &[problem.kind.label().into()]);
                messages += &format!("\n\n{}: {}", escape(name), escape(problem.headline()));
            }
        }
    }
    text + &messages
}
