//! Writes figures into Markdown, between `<!-- generated: NAME -->` and `<!-- end -->`. All else in
//! a page stays.

use crate::bench::Result;
use lazyc_compare::statistics::{Comparison, Estimate, Verdict};
use lazyc_compare::units;
use std::borrow::Borrow;
use std::fs;
use std::path::PathBuf;

/// The pages that hold generated blocks. No two blocks have the same name.
pub const PAGES: [&str; 7] = [
    "README.md",
    "docs/results.md",
    "docs/results/representations.md",
    "docs/results/claims.md",
    "docs/results/haskell.md",
    "docs/results/peers.md",
    "docs/results/compiler.md",
];

/// Stands for the folder of the charts in a link, until the link's page is known.
const CHARTS: &str = "{charts}";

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

    /// Rewrites the block of this name, on whichever page has it. Empty parts are left out.
    pub fn fill(&self, name: &str, parts: &[String]) -> Result {
        let mut parts = parts.to_vec();
        parts.retain(|part| !part.is_empty());
        for page in PAGES {
            let text =
                fs::read_to_string(self.root.join(page)).or_else(|_| fs::read_to_string(page))?;
            let charts = "../".repeat(page.matches('/').count()) + "docs/charts";
            let charts = charts.replace("../docs/", "");
            let block = parts.join("\n\n").replace(CHARTS, &charts);
            if let Some(filled) = Self::replace(&text, name, &block) {
                println!("{block}\n");
                return self.write(page, &filled);
            }
        }
        Err(format!("no page has a block `{name}`").into())
    }

    /// Saves a chart, and gives the Markdown that shows it in a block.
    pub fn chart(
        &self,
        name: &str,
        title: &str,
        draw: impl FnOnce(&str) -> String,
    ) -> Result<String> {
        self.write(&format!("docs/charts/{name}.svg"), &draw(title))?;
        Ok(format!("![{title}]({CHARTS}/{name}.svg)"))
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

/// With few runs, the interval is their range.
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
