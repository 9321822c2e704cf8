//! Writes figures into Markdown, between `<!-- generated: NAME -->` and `<!-- end -->`. All else in
//! a page stays.

use crate::bench::Result;
use lazyc_compare::statistics::{Comparison, Estimate, Verdict};
use lazyc_compare::units;
use std::borrow::Borrow;
use std::fs;
use std::path::PathBuf;

pub const RESULTS: &str = "docs/results.md";
pub const README: &str = "README.md";

pub struct Document {
    /// The project's folder, or one that takes a preview.
    pub root: PathBuf,
}

impl Document {
    pub fn replace(text: &str, name: &str, block: &str) -> Option<String> {
        let opening = format!("<!-- generated: {name} -->\n");
        let (before, rest) = text.split_once(&opening)?;
        Some(format!(
            "{before}{opening}{}\n{}",
            block.trim_end(),
            &rest[rest.find("<!-- end -->")?..]
        ))
    }

    fn write(&self, path: &str, text: &str) -> Result {
        let path = self.root.join(path);
        fs::create_dir_all(path.parent().unwrap_or(&self.root))?;
        Ok(fs::write(path, text)?)
    }

    pub fn fill_in(&self, page: &str, name: &str, parts: &[String]) -> Result {
        let block = parts.join("\n\n");
        println!("{block}\n");
        let text =
            fs::read_to_string(self.root.join(page)).or_else(|_| fs::read_to_string(page))?;
        self.write(
            page,
            &Self::replace(&text, name, &block).ok_or(format!("{page} has no block `{name}`"))?,
        )
    }

    pub fn fill(&self, name: &str, parts: &[String]) -> Result {
        self.fill_in(RESULTS, name, parts)
    }

    /// Saves a chart, and gives the Markdown that shows it in the results.
    pub fn chart(
        &self,
        name: &str,
        title: &str,
        draw: impl FnOnce(&str) -> String,
    ) -> Result<String> {
        self.write(&format!("docs/charts/{name}.svg"), &draw(title))?;
        Ok(format!("![{title}](charts/{name}.svg)"))
    }
}

/// The first column holds names, and the others figures.
pub fn table(headings: &[impl Borrow<str>], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rule = format!("|---|{}", "--:|".repeat(headings.len() - 1));
    let rows = rows
        .into_iter()
        .map(|cells| format!("| {} |", cells.join(" | ")));
    [format!("| {} |", headings.join(" | ")), rule]
        .into_iter()
        .chain(rows)
        .collect::<Vec<_>>()
        .join("\n")
}

pub fn row(name: impl ToString, cells: impl IntoIterator<Item = String>) -> Vec<String> {
    [name.to_string()].into_iter().chain(cells).collect()
}

pub fn with_interval(estimate: Estimate, unit: fn(f64) -> String) -> String {
    format!(
        "{} ({})",
        unit(estimate.value),
        units::interval(estimate, unit)
    )
}

/// A ratio, marked with ≈ where it is within noise of 1.
pub fn ratio(comparison: Option<Comparison>) -> String {
    let Some(Comparison { ratio, verdict }) = comparison else {
        return units::ABSENT.into();
    };
    let mark = if verdict == Verdict::NoDifference {
        "≈"
    } else {
        ""
    };
    format!("{mark}{}", units::ratio(ratio.value))
}

/// The interval is left out where there were too few runs for it to have any confidence.
pub fn ratio_with_interval(comparison: Option<Comparison>) -> String {
    match comparison {
        Some(found) if found.verdict != Verdict::TooFewRuns => {
            let interval = units::interval(found.ratio, units::ratio);
            format!("{} ({interval})", ratio(comparison))
        }
        _ => ratio(comparison),
    }
}
