//! The parts of a report that its text and its Markdown show, in order.

use crate::document::Block;
use crate::{Program, Report, markdown, table};

impl Report {
    pub fn to_text(&self) -> String {
        table::render(&self.outline())
    }

    pub fn to_markdown(&self) -> String {
        markdown::render(&self.outline())
    }

    fn outline(&self) -> Vec<Block> {
        let mut blocks = Vec::new();
        for program in &self.programs {
            blocks.push(Block::Heading(program.command()));
            blocks.extend(self.program_outline(program));
        }
        if let Some(grid) = self.summary_grid() {
            blocks.push(Block::Heading(format!(
                "All programs: geometric means of the ratios to {}",
                self.settings.baseline
            )));
            blocks.extend(self.summary_matrices());
            blocks.push(Block::Table(grid));
        }
        blocks.push(Block::Notes(vec![
            self.notes().join(" "),
            self.provenance(),
        ]));
        for disagreement in self.disagreements() {
            blocks.push(Block::Warning(format!(
                "THE OUTPUTS DISAGREE. {disagreement}"
            )));
        }
        blocks
    }

    fn program_outline(&self, program: &Program) -> Vec<Block> {
        if let Some(error) = &program.error {
            let caption = Block::Caption("does not compile:".into());
            return vec![caption, Block::Verbatim(error.clone())];
        }
        let mut blocks = self.matrices(program);
        blocks.push(Block::Table(self.cost_grid(program)));
        blocks.extend(Self::counter_grids(program).into_iter().map(Block::Table));
        let mut remarks = self.findings(program);
        for entry in program.measured() {
            if let Some(options) = &entry.peer_options {
                remarks.push(format!("{} used {options}.", entry.name));
            }
        }
        if !remarks.is_empty() {
            blocks.push(Block::Remarks(remarks));
        }
        blocks
    }
}

impl Program {
    /// Its name, with its own arguments and its input as a shell would take them.
    fn command(&self) -> String {
        let mut words = vec![self.name.as_str()];
        words.extend(self.arguments.iter().flatten().map(String::as_str));
        if let Some(input) = &self.input {
            words.extend(["<", input]);
        }
        words.join(" ")
    }
}
