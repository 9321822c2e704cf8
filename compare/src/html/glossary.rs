//! A sentence and a picture for each strategy, mark and counter that a report has.

use crate::Report;
use maud::{Markup, html};

/// A picture is a line of parts that spaces separate. `[a|b]` is an object of two words, with an
/// underscore for each space inside it. In `{a|b}` the object is the thing that is being explained.
struct Term {
    /// A part of an entry's name, or the name of a counter.
    key: &'static str,
    title: &'static str,
    sentence: &'static str,
    picture: &'static str,
}

const fn term(
    key: &'static str,
    title: &'static str,
    sentence: &'static str,
    picture: &'static str,
) -> Term {
    Term {
        key,
        title,
        sentence,
        picture,
    }
}

const STRATEGIES: [Term; 6] = [
    term(
        "boxed",
        "boxed",
        "Every value is a pointer, so one copy of f serves all types.",
        "[f] reads [•] → [•|•] → {7} {0.5}",
    ),
    term(
        "tagged",
        "tagged",
        "As boxed, but a small integer n is kept in the word itself, as 2n + 1.",
        "[f] reads [•] → [15|•] → {0.5}",
    ),
    term(
        "coerce",
        "coerce",
        "Values are flat where their type is known, and are wrapped into one word for polymorphic code.",
        "[f] reads [•] → {7|0.5}",
    ),
    term(
        "mono",
        "mono",
        "Values are flat, and f is copied for each type that it is used at.",
        "{f_for_Point} reads [7|0.5]",
    ),
    term(
        "typepass",
        "typepass",
        "Values are flat, and the one copy of f is told their layout as it runs.",
        "[f] with {2_raw_words} reads [7|0.5]",
    ),
    term(
        "hybrid",
        "hybrid",
        "Values are flat, and f is copied for each layout. Past a budget, it is told the layout.",
        "{f_for_this_layout} reads [7|0.5]",
    ),
];

const REGIMES: [Term; 2] = [
    term(
        "visible",
        "visible (the default)",
        "The optimiser may copy a polymorphic function for its callers, which removes much of its cost.",
        "[caller] → {its_own_copy_of_f}",
    ),
    term(
        "opaque",
        "+opaque",
        "The optimiser may not copy it, as if it were in a library that was compiled apart.",
        "[caller] → {the_shared_f} ← [caller]",
    ),
];

const CLASSES: [Term; 2] = [
    term(
        "specialise",
        "specialise (the default)",
        "An overloaded function is copied for each known instance, and calls its methods directly.",
        "{sum_for_Int} → [add_Ints]",
    ),
    term(
        "dictionary",
        "+dictionary",
        "An overloaded function takes a record of methods, and calls them through it.",
        "[sum] → {+|−|×} → [add_Ints]",
    ),
];

const COUNTERS: [Term; 15] = [
    term(
        "bytes_allocated",
        "allocated",
        "The size of all that was ever put on the heap, however briefly.",
        "{_|_|_} + {_|_} + …",
    ),
    term(
        "objects_allocated",
        "objects",
        "How many pieces that was.",
        "{1st} {2nd} {3rd} …",
    ),
    term(
        "boxes_allocated",
        "boxes",
        "Objects that exist only to make a value one word.",
        "[•] → {0.5}",
    ),
    term(
        "coercions",
        "coercions",
        "Conversions between a value's flat form and its one-word form.",
        "[7|0.5] {⇄} [•]",
    ),
    term(
        "descriptors_built",
        "descriptors",
        "Descriptions of a type's layout that were built at run time.",
        "[a] and [b] give {(a,_b)}",
    ),
    term(
        "thunks_allocated",
        "thunks",
        "Computations that were put off until their result is needed.",
        "{f|x} later becomes [42]",
    ),
    term(
        "collections",
        "GCs",
        "How often the collector ran, to free what nothing points to.",
        "[live|dead|live] {→} [live|live]",
    ),
    term(
        "instances",
        "instances",
        "Copies of polymorphic functions that the strategy made.",
        "[f] gives {f_for_Int} {f_for_Point}",
    ),
    term(
        "optimiser_copies",
        "optimiser copies",
        "Functions that the optimiser made by copying others.",
        "[map] gives {map_for_g}",
    ),
    term(
        "generic_functions",
        "generic functions",
        "Functions that still have a type parameter when code is generated.",
        "{f_for_any_type}",
    ),
    term(
        "generic_calls",
        "generic calls",
        "Calls of such a function. A loop inside one counts once.",
        "[caller] {→} [f_for_any_type]",
    ),
    term(
        "descriptor_words_moved",
        "words moved",
        "Words moved by code that has their number from a descriptor.",
        "{7|0.5} → [_|_]",
    ),
    term(
        "layouts_computed",
        "layouts computed",
        "Objects and elements whose offsets were worked out from descriptors.",
        "[array] + {i_×_size_of_a}",
    ),
    term(
        "dictionaries_built",
        "dictionaries",
        "Records of a class's methods that were built at run time.",
        "[Eq_a] gives {Eq_(Maybe_a)}",
    ),
    term(
        "dictionary_calls",
        "dictionary calls",
        "Calls of a method that was read from such a record.",
        "[+|−|×] {→} [add_Ints]",
    ),
];

fn picture(text: &str) -> Markup {
    html! {
        span.picture { @for part in text.split(' ') {
            @if part.starts_with(['[', '{']) {
                span.object.subject[part.starts_with('{')] {
                    @for word in part[1..part.len() - 1].split('|') { span { (word.replace('_', "\u{a0}")) } }
                }
            } @else {
                span { (part) }
            }
        } }
    }
}

fn group(
    heading: &str,
    introduction: &str,
    terms: &[Term],
    is_shown: impl Fn(&str) -> bool,
) -> Markup {
    let shown: Vec<&Term> = terms.iter().filter(|term| is_shown(term.key)).collect();
    html! {
        @if !shown.is_empty() {
            h3 { (heading) }
            p { (introduction) }
            dl.terms { @for term in shown {
                div { dt { (term.title) } dd { (term.sentence) (picture(term.picture)) } }
            } }
        }
    }
}

pub fn glossary(report: &Report) -> Markup {
    let names = report.names();
    let is_named = |key: &str| {
        names
            .iter()
            .any(|name| name.split(['+', '#']).any(|part| part == key))
    };
    let entries = || {
        report
            .programs
            .iter()
            .flat_map(|program| program.measured())
    };
    let is_counted = |key: &str| entries().any(|entry| entry.counters.contains_key(key));
    html! {
        section id="terms" {
            h2 { "What the names mean" }
            (group(
                "Strategies",
                "A polymorphic function f does not know how large its values are, or which of their words are \
                 pointers. Each strategy is one answer. In the pictures f reads a Point, made of 7 and 0.5, from \
                 an array. A dot is a pointer, and what the strategy pays for is coloured.",
                &STRATEGIES,
                is_named,
            ))
            (group("Regimes", "What the optimiser may do to a polymorphic function.", &REGIMES, |_| true))
            (group("Classes", "How an overloaded Haskell function finds its methods.", &CLASSES, |_| is_named("dictionary")))
            (group("Counters", "They come from separate builds, so counting slows no timed run.", &COUNTERS, is_counted))
        }
    }
}
