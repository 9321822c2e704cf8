//! The files that `lazyc compare` and `lazyc report` write, beside the table.

use crate::cli::console;
use crate::cli::destination::Destination;
use crate::cli::driver::STANDARD_INPUT;
use crate::cli::error::{Error, Result, quoted};
use clap::{Args, ValueHint};
use lazyc_compare::{Change, Report};
use std::path::PathBuf;

#[derive(Args)]
pub struct Files {
    /// Write the raw samples, for `lazyc report`; - is standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    json: Option<PathBuf>,
    /// Write a row for each program and strategy
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    csv: Option<PathBuf>,
    /// Write one self-contained page with charts, costly lines and code side by side
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    html: Option<PathBuf>,
    /// Write the tables and remarks as Markdown
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    markdown: Option<PathBuf>,
}

#[derive(Clone, Copy)]
enum Format {
    Text,
    Json,
    Csv,
    Html,
    Markdown,
}

#[derive(Clone, Copy)]
pub enum Content<'a> {
    Report(&'a Report),
    Change(&'a Change<'a>),
}

impl Content<'_> {
    fn render(self, format: Format) -> String {
        match (self, format) {
            (Self::Report(report), Format::Text) => report.to_text(),
            (Self::Report(report), Format::Json) => report.to_json(),
            (Self::Report(report), Format::Csv) => report.to_csv(),
            (Self::Report(report), Format::Html) => report.to_html(),
            (Self::Report(report), Format::Markdown) => report.to_markdown(),
            (Self::Change(change), Format::Text) => change.to_text(),
            (Self::Change(change), Format::Json) => change.to_json(),
            (Self::Change(change), Format::Csv) => change.to_csv(),
            (Self::Change(change), Format::Html) => change.to_html(),
            (Self::Change(change), Format::Markdown) => change.to_markdown(),
        }
    }
}

/// What to write, and where. No destination means standard output.
pub struct Outputs(Vec<(Format, Option<Destination>)>);

impl Files {
    pub fn shows_code(&self) -> bool {
        self.html.is_some() || self.json.is_some()
    }

    /// Checks each place before any time is spent on measuring. None may be one of `spared`, or
    /// taken twice.
    pub fn outputs(&self, spared: Vec<PathBuf>) -> Result<Outputs> {
        let (mut outputs, mut taken) = (Vec::new(), Vec::new());
        for (path, format) in [
            (&self.json, Format::Json),
            (&self.csv, Format::Csv),
            (&self.html, Format::Html),
            (&self.markdown, Format::Markdown),
        ] {
            let Some(path) = path else { continue };
            let full =
                std::path::absolute(path).map_err(|error| Error::file("write", path, &error))?;
            if taken.contains(&full) {
                return Err(Error::Usage(
                    format!("two reports would go to {}", quoted(path)),
                    "give each its own name",
                ));
            }
            taken.push(full);
            let destination = if path == STANDARD_INPUT {
                None
            } else {
                let destination = Destination::sparing(path, &spared)?.sparing_other_sources()?;
                destination.rehearse()?;
                Some(destination)
            };
            outputs.push((format, destination));
        }
        Ok(Outputs(outputs))
    }
}

impl Outputs {
    /// Shows the table and writes the files. The table makes way for a file on standard output.
    pub fn write(&self, content: Content) -> Result<()> {
        let table = content.render(Format::Text);
        if self.0.iter().any(|(_, destination)| destination.is_none()) {
            console::tell(&table);
        } else {
            console::print(table)?;
        }
        // One file that cannot be written does not cost the others.
        let mut written = Ok(());
        for (format, destination) in &self.0 {
            let text = content.render(*format);
            let outcome = match destination {
                Some(destination) => destination.write(text),
                None => console::print(text),
            };
            written = written.and(outcome);
        }
        written
    }
}
