//! What a rendering says, apart from how it looks. Text, Markdown and HTML are made from this.

use crate::Problem;

/// Text in rows and columns. A row starts with a name.
pub struct Grid {
    pub headings: Vec<String>,
    pub rows: Vec<(String, Result<Vec<String>, Problem>)>,
}

pub enum Block {
    Heading(String),
    /// Says what the next block is.
    Caption(String),
    Table(Grid),
    /// Sentences on what stands above them.
    Remarks(Vec<String>),
    /// Lines to be shown as they are.
    Verbatim(String),
    /// Paragraphs on the whole document.
    Notes(Vec<String>),
    Warning(String),
    /// Each is SVG. Only HTML shows them.
    Charts(Vec<String>),
}

impl Grid {
    pub fn new(headings: &[&str]) -> Self {
        Self {
            headings: headings.iter().map(|&heading| heading.into()).collect(),
            rows: Vec::new(),
        }
    }

    pub fn add(&mut self, name: &str, cells: impl IntoIterator<Item = String>) {
        self.rows
            .push((name.into(), Ok(cells.into_iter().collect())));
    }
}
