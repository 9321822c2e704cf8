//! A report as one HTML page that loads nothing and runs no script. The template escapes all
//! foreign text.

mod code;

use crate::analysis::Grid;
use crate::chart::{self, Axis, Row, Series};
use crate::counters::{GENERIC, SITED};
use crate::{Entry, Line, Program, Report, units};
use maud::{DOCTYPE, Markup, PreEscaped, html};

const STYLE: &str = include_str!("page.css");

/// How many lines are shown for each counter.
const SHOWN_LINES: usize = 6;

impl Report {
    pub fn to_html(&self) -> String {
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                    title { "lazyc compare" }
                    style { (PreEscaped(STYLE)) (PreEscaped(code::rules(self.names().len()))) }
                }
                body { main {
                    h1 { "What each representation costs" }
                    @for disagreement in self.disagreements() {
                        p.alarm role="alert" { strong { "The outputs disagree. " } (disagreement) }
                    }
                    p.faint { (self.notes().join(" ")) " In a chart, a hollow dot is within noise." }
                    (self.overview())
                    @for (index, program) in self.programs.iter().enumerate() {
                        section id={ "program-" (index) } { (self.section(index, program)) }
                    }
                    footer.faint { (self.provenance()) }
                } }
            }
        };
        page.into_string()
    }

    fn overview(&self) -> Markup {
        html! {
            @if let Some(grid) = self.summary_grid() {
                @let baseline = &self.settings.baseline;
                h2 { "All programs" }
                p { "Geometric means of the ratios to " (baseline) ", over the programs that both ran." }
                (table(&grid))
                div.charts { (PreEscaped(self.overall_chart(&format!("Mean time, as a ratio to {baseline}")))) }
            }
            @if self.programs.len() > 1 {
                h2 { "Programs" }
                div.scroll tabindex="0" { table {
                    thead { tr { th { "time" } @for name in self.names() { th scope="col" { (name) } } } }
                    @for (index, program) in self.programs.iter().enumerate() {
                        tr {
                            th.name scope="row" { a href={ "#program-" (index) } { (units::plain(&program.name)) } }
                            @if program.error.is_some() { td.problem colspan=(self.names().len().max(1)) { "does not compile" } }
                            @else { @for name in self.names() {
                                @let entry = program.entries.iter().find(|entry| entry.name == name);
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

    fn section(&self, index: usize, program: &Program) -> Markup {
        let counters = Self::counter_grids(program);
        html! {
            h2 { (units::plain(&program.name)) }
            @if let Some(words) = &program.arguments { p.faint { "Arguments: " (words.join(" ")) } }
            @if let Some(input) = &program.input { p.faint { "Input: " (input) } }
            @if let Some(error) = &program.error {
                p { strong { "It does not compile." } }
                pre { (error) }
            } @else {
                @for finding in self.findings(program) { p.finding { (finding) } }
                (table(&self.cost_grid(program)))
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
                (code::side_by_side(index, program))
            }
        }
    }

    fn charts(&self, program: &Program, baseline: &Entry) -> Markup {
        let row = |entry: &Entry| {
            Row::new(
                &entry.name,
                self.compare(entry, baseline),
                entry
                    .problem
                    .as_ref()
                    .map_or("", |problem| problem.kind.label()),
            )
        };
        let rows: Vec<Row> = program.entries.iter().map(row).collect();
        let point = |entry: &Entry| {
            Some(Series {
                name: entry.name.clone(),
                points: vec![(entry.code()?, entry.time()?)],
            })
        };
        let points: Vec<Series> = program.entries.iter().filter_map(point).collect();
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
        html! {
            div.charts {
                (PreEscaped(chart::ratios(&format!("Time, as a ratio to {}", baseline.name), &rows)))
                @if !points.is_empty() { (PreEscaped(chart::plot("Time against code size", &size, &time, &points))) }
            }
        }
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
                thead { tr { th scope="col" { "line" } @for entry in &entries { th scope="col" { (entry.name) } } } }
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
