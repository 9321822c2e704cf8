//! Each definition's code, side by side under two strategies.
//!
//! Every listing is in the page once. Three groups of radio buttons choose, through the style sheet
//! alone, which stage is shown and which strategy goes in which column. A definition that neither
//! of the two has is hidden.

use crate::{Entry, Listing, Program};
use maud::{Markup, html};
use std::collections::BTreeSet;

type Stage = (&'static str, fn(&Listing) -> &str);

const STAGES: [Stage; 3] = [
    ("IR", |code| &code.ir),
    ("G-code", |code| &code.gcode),
    ("assembly", |code| &code.assembly),
];

/// The rules that tie the buttons to the panes, for up to this many strategies.
pub fn rules(strategies: usize) -> String {
    let column = |group: &str, column: u8, index: usize| {
        let chosen = format!(".code:has(.{group}{index}:checked)");
        format!(
            "{chosen} .in{index} {{ display: block }} {chosen} .pane{index} {{ display: block; grid-area: 1 / {column} }}\n"
        )
    };
    let stage =
        |index| format!(".code:has(.stage{index}:checked) .text{index} {{ display: block }}\n");
    let columns =
        (0..strategies).flat_map(|index| [column("right", 2, index), column("left", 1, index)]);
    columns.chain((0..STAGES.len()).map(stage)).collect()
}

fn buttons<'a>(
    program: usize,
    group: &str,
    labels: impl Iterator<Item = &'a str>,
    chosen: usize,
) -> Markup {
    html! {
        fieldset {
            legend { (group) }
            @for (index, text) in labels.enumerate() {
                label { input type="radio" class={ (group) (index) } name={ (group) (program) } checked[index == chosen]; (text) }
            }
        }
    }
}

pub fn side_by_side(index: usize, program: &Program) -> Markup {
    let entries: Vec<&Entry> = program
        .entries
        .iter()
        .filter(|entry| !entry.code.is_empty())
        .collect();
    let definitions: BTreeSet<&String> =
        entries.iter().flat_map(|entry| entry.code.keys()).collect();
    let listings = || entries.iter().flat_map(|entry| entry.code.values());
    let stages: Vec<Stage> = STAGES
        .into_iter()
        .filter(|(_, text)| listings().any(|code| !text(code).is_empty()))
        .collect();
    let names = || entries.iter().map(|entry| entry.name.as_str());
    html! {
        @if !entries.is_empty() {
            h3 { "Code, side by side" }
            div.code {
                div.choices {
                    (buttons(index, "left", names(), 0))
                    (buttons(index, "right", names(), entries.len() - 1))
                    (buttons(index, "stage", stages.iter().map(|stage| stage.0), 0))
                }
                @for definition in definitions {
                    @let owners = entries.iter().enumerate().filter(|(_, entry)| entry.code.contains_key(definition));
                    details class={ @for (index, _) in owners { "in" (index) " " } } {
                        summary { code { (definition) } }
                        div.panes { @for (index, entry) in entries.iter().enumerate() {
                            div class={ "pane pane" (index) } {
                                h4 { (entry.name) }
                                @if let Some(listing) = entry.code.get(definition) {
                                    @for (index, (_, text)) in stages.iter().enumerate() {
                                        pre class={ "text text" (index) } { (text(listing)) }
                                    }
                                } @else {
                                    p.faint { "It has no code of its own here: it was inlined or not needed." }
                                }
                            }
                        } }
                    }
                }
            }
        }
    }
}
