//! The source with each line's cost, beside its code under two strategies.
//!
//! This writes the controls, three empty panes and the [`Data`]. `explorer.js` fills the panes.

use super::budget;
use super::data::{Data, Measure, Written};
use crate::{Entry, Program, units};
use maud::{Markup, PreEscaped, html};

pub const STYLE: &str = include_str!("explorer.css");
const SCRIPT: &str = include_str!("explorer.js");

/// The bytes that all programs' data may take together. It keeps a page under 10 MB.
const PAGE_ROOM: usize = 8_000_000;

/// A program gets this much even so, or a page of many would have no code worth reading.
const LEAST_ROOM: usize = 250_000;

/// One for each program, which is empty if it has no code.
pub fn explorers(programs: &[Program]) -> Vec<Markup> {
    let all: Vec<Option<Data>> = programs.iter().map(Data::of).collect();
    // Twice the estimate is ample, so that a small program is never cut.
    let need = |data: &Option<Data>| data.as_ref().map_or(0, |data| 2 * data.size());
    let rooms = budget::divide(PAGE_ROOM, &all.iter().map(need).collect::<Vec<_>>());
    let mut explorers = Vec::new();
    for (index, (data, room)) in all.iter().zip(rooms).enumerate() {
        explorers.push(match data {
            Some(data) => explorer(index, data, &data.write(room.max(LEAST_ROOM))),
            None => html! {},
        });
    }
    explorers
}

/// It must come after the explorers.
pub fn script(programs: &[Program]) -> Markup {
    let mut entries = programs.iter().flat_map(|program| &program.entries);
    html! {
        @if entries.any(|entry| !entry.code.is_empty()) { script { (PreEscaped(SCRIPT)) } }
    }
}

fn explorer(index: usize, data: &Data, written: &Written) -> Markup {
    let has_source = !data.files.is_empty();
    let (left, right) = first_pair(&data.entries);
    html! {
        h3 { @if has_source { "Source and code, line by line" } @else { "Code, side by side" } }
        noscript { p { "This part needs JavaScript." } }
        div.explorer id={ "explorer-" (index) } hidden {
            @if has_source { (guide(&data.measures)) }
            @if written.rows_left_out > 0 {
                p.finding.omission {
                    "To keep this page small, " (units::count(written.rows_left_out as f64))
                    " of the " (units::count(written.rows as f64))
                    " rows of code are left out. Those of the costliest lines and their neighbours were kept first. "
                    "The JSON report and " code { "lazyc --emit" } " have them all."
                }
            }
            div.choices {
                label hidden[!has_source || data.measures.is_empty()] {
                    "Cost " select.measure { @for measure in &data.measures { option { (measure.label()) } } }
                }
                label { "Stage " select.stage { @for stage in &data.stages { option { (stage.label()) } } } }
                label { "Go to " select.definition {
                    option { "a definition" }
                    @for name in &written.definitions { option value=(name) { (name) } }
                } }
                label hidden[!has_source] { input.only type="checkbox"; " Only this line's code" }
            }
            div.costliest hidden[!has_source || data.measures.is_empty()] {}
            div.panes {
                @if has_source { (source_pane(data)) }
                (code_pane("left", &data.entries, left, has_source))
                (code_pane("right", &data.entries, right, has_source))
            }
            script type="application/json" { (PreEscaped(&written.json)) }
        }
    }
}

/// The slowest entry and the fastest, which have the most to show. Failing that, the first and the
/// last.
fn first_pair(entries: &[&Entry]) -> (usize, usize) {
    let mut timed = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        if let Some(seconds) = entry.seconds() {
            timed.push((seconds, index));
        }
    }
    timed.sort_by(|a, b| b.0.total_cmp(&a.0));
    match timed[..] {
        [(_, slowest), .., (_, fastest)] => (slowest, fastest),
        _ => (0, entries.len() - 1),
    }
}

fn guide(measures: &[Measure]) -> Markup {
    html! {
        p.faint {
            "Choose a line, by a click or with the arrow keys, to see the code that came from it. "
            "Marked rows handle a " span.key.wrap { "wrap" } " (a box, a tag or a coercion), a type's "
            span.key.descriptor { "descriptor" } " or a " span.key.dictionary { "dictionary" } "."
            @if measures.iter().any(|it| matches!(it, Measure::Time)) {
                " A line's time is its share of the samples, times the median time."
            }
            @if measures.iter().any(|it| matches!(it, Measure::Counter { .. })) {
                " A count is shown for each strategy's 30 largest lines, with what they cause in the library."
            }
        }
    }
}

fn source_pane(data: &Data) -> Markup {
    html! {
        div.pane.program {
            div.bar {
                select.file aria-label="file" { @for file in &data.files { option { (units::plain(file.name)) } } }
            }
            div.columns {}
            div.view tabindex="0" role="listbox" aria-label="source lines" {}
        }
    }
}

fn code_pane(side: &str, entries: &[&Entry], chosen: usize, has_source: bool) -> Markup {
    html! {
        div.pane.(side) {
            div.bar {
                select.strategy aria-label={ (side) " strategy" } {
                    @for (index, entry) in entries.iter().enumerate() { option selected[index == chosen] { (entry.name) } }
                }
                button.previous hidden[!has_source] title="The previous place with code from this line" { "Previous" }
                button.next hidden[!has_source] title="The next place with code from this line" { "Next" }
            }
            div.status role="status" {}
            div.view tabindex="0" role="region" aria-label={ (side) " code" } {}
        }
    }
}
