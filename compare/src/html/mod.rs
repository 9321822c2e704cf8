//! A report as one HTML page that loads nothing. The template escapes all foreign text. Only the
//! [`explorer`] needs a script.

mod budget;
mod data;
mod explorer;
mod glossary;

use crate::chart::{self, Axis, Row, Series};
use crate::counters::{GENERIC, SITED};
use crate::document::{Block, Grid};
use crate::matrix::{self, Matrix};
use crate::{Entry, Line, Program, Report, units};
use maud::{DOCTYPE, Markup, PreEscaped, html};

const STYLE: &str = include_str!("page.css");

/// How many lines are shown for each counter.
const SHOWN_LINES: usize = 6;

fn page(title: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";
                title { "lazyc compare" }
                style { (PreEscaped(STYLE)) (PreEscaped(explorer::STYLE)) }
            }
            body { main { h1 { (title) } (body) } }
        }
    };
    page.into_string()
}

/// A page that holds just these blocks.
pub fn render(title: &str, blocks: &[Block]) -> String {
    page(title, html! { @for one in blocks { (block(one)) } })
}

fn block(block: &Block) -> Markup {
    html! {
        @match block {
            Block::Heading(text) => h2 { (units::plain(text)) },
            Block::Caption(text) => p.caption { (text) },
            Block::Table(grid) => (table(grid)),
            Block::Remarks(remarks) => @for remark in remarks { p.finding { (remark) } },
            Block::Verbatim(text) => pre { (text) },
            Block::Notes(notes) => footer.faint { @for note in notes { p { (note) } } },
            Block::Warning(text) => p.alarm role="alert" { (text) },
            Block::Charts(charts) => div.charts { @for chart in charts { (PreEscaped(chart)) } },
        }
    }
}

/// Where there are matrices, which are captions and tables in turn, they stand side by side and the
/// long table is folded away.
fn overview_and_detail(matrices: &[Block], detail: &Grid) -> Markup {
    html! {
        @if matrices.is_empty() {
            (table(detail))
        } @else {
            div.matrices { @for pair in matrices.chunks(2) { div { @for one in pair { (block(one)) } } } }
            details { summary { "Every figure of every entry" } (table(detail)) }
        }
    }
}

impl Report {
    pub fn to_html(&self) -> String {
        let explorers = explorer::explorers(&self.programs);
        let body = html! {
            @for disagreement in self.disagreements() {
                p.alarm role="alert" { strong { "The outputs disagree. " } (disagreement) }
            }
            p.faint {
                (self.notes().join(" ")) " In a chart, a hollow dot is within noise. "
                a href="#terms" { "What the names mean" } " is at the end."
            }
            (self.overview())
            @for (index, program) in self.programs.iter().enumerate() {
                section id={ "program-" (index) } { (self.section(program)) (explorers[index]) }
            }
            (glossary::glossary(self))
            footer.faint { (self.provenance()) }
            (explorer::script(&self.programs))
        };
        page("What each representation costs", body)
    }

    fn overview(&self) -> Markup {
        let baseline = &self.settings.baseline;
        let row = |name: &str| Row::new(name, self.overall(name, baseline), "not measured");
        html! {
            @if let Some(grid) = self.summary_grid() {
                h2 { "All programs" }
                p { "Geometric means of the ratios to " (baseline) ", over the programs that both ran." }
                (overview_and_detail(&self.summary_matrices(), &grid))
                @let title = format!("Mean time, as a ratio to {baseline}");
                (block(&Block::Charts(matrix::ratio_charts(&title, self.names(), row))))
            }
            @if self.programs.len() > 1 {
                h2 { "Programs" }
                div.scroll tabindex="0" { table {
                    thead { tr { th { "time" } @for name in self.names() { (entry_heading(name)) } } }
                    @for (index, program) in self.programs.iter().enumerate() {
                        tr {
                            th.name scope="row" { a href={ "#program-" (index) } { (units::plain(&program.name)) } }
                            @if program.error.is_some() { td.problem colspan=(self.names().len().max(1)) { "does not compile" } }
                            @else { @for name in self.names() {
                                @let entry = program.find(name);
                                @match entry.and_then(|entry| entry.problem.as_ref()) {
                                    Some(problem) => td { em { (problem.kind.label()) } },
                                    None => td { (units::optional(entry.and_then(Entry::seconds), units::seconds)) },
                                }
                            } }
                        }
                    }
                } }
            }
        }
    }

    fn section(&self, program: &Program) -> Markup {
        let counters = Self::counter_grids(program);
        html! {
            h2 { (units::plain(&program.name)) }
            @if let Some(words) = &program.arguments { p.faint { "Arguments: " (words.join(" ")) } }
            @if let Some(input) = &program.input { p.faint { "Input: " (input) } }
            @if let Some(error) = &program.error {
                p { strong { "It does not compile." } }
                pre { (error) }
            } @else {
                (overview_and_detail(&self.matrices(program), &self.cost_grid(program)))
                (block(&Block::Remarks(self.findings(program))))
                @for entry in &program.entries {
                    @match (&entry.problem, &entry.peer_options) {
                        (Some(problem), _) if problem.message.trim().contains('\n') => details {
                            summary { (entry.name) ": " (problem.kind.label()) }
                            pre { (problem.message) }
                        },
                        (None, Some(options)) => p.faint { (entry.name) " used " (options) "." },
                        _ => {}
                    }
                }
                @if let Some(baseline) = self.baseline(program) { (self.charts(program, baseline)) }
                @if !counters.is_empty() {
                    h3 { "Counters" }
                    @for grid in &counters { (table(grid)) }
                }
                @for (counter, name) in SITED.into_iter().chain(GENERIC) { (blame(program, counter, name)) }
            }
        }
    }

    fn charts(&self, program: &Program, baseline: &Entry) -> Markup {
        let row = |name: &str| {
            let comparison = program
                .entry(name)
                .and_then(|entry| self.compare(entry, baseline));
            let problem = program.find(name).and_then(|entry| entry.problem.as_ref());
            Row::new(
                name,
                comparison,
                problem.map_or("", |problem| problem.kind.label()),
            )
        };
        let title = format!("Time, as a ratio to {}", baseline.name);
        let mut charts = matrix::ratio_charts(&title, program.names(), row);
        charts.extend(self.size_charts(program));
        block(&Block::Charts(charts))
    }

    /// Time against code size: one chart, or one for each column of the matrix.
    fn size_charts(&self, program: &Program) -> Vec<String> {
        let point = |name: &str, label: String| {
            let entry = program.entry(name)?;
            Some(Series {
                name: label,
                points: vec![(entry.code()?, entry.time()?)],
            })
        };
        let names = program.names();
        let all: Vec<Series> = names
            .iter()
            .filter_map(|name| point(name, name.to_string()))
            .collect();
        let title = if self.settings.native {
            "machine code"
        } else {
            "G-code instructions"
        };
        let size = Axis {
            title,
            unit: self.code_unit(),
            logarithmic: false,
        };
        let time = Axis {
            title: "time",
            unit: units::seconds,
            logarithmic: false,
        };
        let mut groups = Vec::new();
        match Matrix::of(names) {
            None => groups.push(("Time against code size".into(), all.clone())),
            Some(matrix) => {
                for column in &matrix.columns {
                    let names = matrix.names_in(column);
                    let points = names.filter_map(|name| point(name, matrix::place(name).0));
                    groups.push((
                        format!("{column}: Time against code size"),
                        points.collect(),
                    ));
                }
            }
        }
        groups.retain(|(_, points)| !points.is_empty());
        let plot = |(title, points): &(String, Vec<Series>)| {
            chart::plot_among(title, &size, &time, points, &all)
        };
        groups.iter().map(plot).collect()
    }
}

/// The heading of an entry's column. Each mark of its name gets a line, to keep the column narrow.
fn entry_heading(name: &str) -> Markup {
    html! {
        th scope="col" { @for (index, part) in name.split('+').enumerate() {
            @if index > 0 { br; "+" }
            (part)
        } }
    }
}

fn table(grid: &Grid) -> Markup {
    html! {
        div.scroll tabindex="0" { table {
            thead { tr { td {} @for heading in &grid.headings { th scope="col" { (heading) } } } }
            @for (name, cells) in &grid.rows {
                tr {
                    th scope="row" { (name) }
                    @match cells {
                        Ok(cells) => @for cell in cells { td { (cell) } },
                        Err(problem) => td.problem colspan=(grid.headings.len()) {
                            strong { (problem.kind.label()) } ": " (problem.headline())
                        },
                    }
                }
            }
        } }
    }
}

/// The lines that add most to a counter under any strategy, with what each strategy counts there.
fn blame(program: &Program, counter: &str, name: &str) -> Markup {
    let entries: Vec<&Entry> = program
        .measured()
        .filter(|entry| entry.lines.iter().any(|line| line.counter == counter))
        .collect();
    let mut all: Vec<&Line> = entries
        .iter()
        .flat_map(|entry| &entry.lines)
        .filter(|line| line.counter == counter)
        .collect();
    all.sort_by_key(|line| std::cmp::Reverse(line.count));
    let is_first = |&(index, line): &(usize, &&Line)| {
        !all[..index]
            .iter()
            .any(|earlier| earlier.is_same_site(line))
    };
    let lines = all.iter().enumerate().filter(is_first).take(SHOWN_LINES);
    html! {
        @if !entries.is_empty() {
            h3 { "Lines that cause the most " (name) }
            div.scroll tabindex="0" { table.blame {
                thead { tr { th scope="col" { "line" } @for entry in &entries { (entry_heading(&entry.name)) } } }
                @for (_, line) in lines {
                    tr {
                        td.source { span.faint { (line.file) @if line.line > 0 { ":" (line.line) } } code { (line.text) } }
                        @for entry in &entries {
                            @let count = entry.lines.iter().find(|own| own.is_same_site(line)).map(|own| own.count as f64);
                            td { (units::optional(count, units::count)) }
                        }
                    }
                }
            } }
        }
    }
}
