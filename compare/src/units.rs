//! Numbers and foreign text as people read them.

use crate::statistics::Estimate;

/// What stands in a cell that has no figure.
pub const ABSENT: &str = "-";

/// To three significant digits, for a value from 1 up.
fn digits(value: f64) -> String {
    let decimals = usize::from(value < 99.95) + usize::from(value < 9.995);
    format!("{value:.decimals$}")
}

fn scaled(value: f64, units: &[&str]) -> String {
    match units {
        [_, larger @ ..] if value >= 999.5 && !larger.is_empty() => scaled(value / 1000.0, larger),
        _ => format!("{}{}", digits(value), units[0]),
    }
}

pub fn seconds(value: f64) -> String {
    scaled(value * 1000.0, &[" ms", " s"])
}

pub fn bytes(value: f64) -> String {
    if value < 999.5 {
        format!("{value:.0} B")
    } else {
        scaled(value / 1000.0, &[" kB", " MB", " GB", " TB"])
    }
}

pub fn count(value: f64) -> String {
    if value < 9999.5 {
        format!("{value:.0}")
    } else {
        scaled(value / 1000.0, &["k", "M", "G", "T"])
    }
}

pub fn ratio(value: f64) -> String {
    if value < 0.095 {
        format!("{value:.3}")
    } else {
        digits(value)
    }
}

/// The two ends, with the unit once if they share it.
pub fn interval(estimate: Estimate, unit: fn(f64) -> String) -> String {
    let (low, high) = (unit(estimate.low), unit(estimate.high));
    let shared = high
        .rfind(' ')
        .and_then(|start| low.strip_suffix(&high[start..]));
    format!("{}-{high}", shared.unwrap_or(&low))
}

pub fn optional(value: Option<f64>, unit: fn(f64) -> String) -> String {
    value.map_or(ABSENT.into(), unit)
}

/// One line, without the characters that would command a terminal or reorder the text around them.
pub(crate) fn plain(text: &str) -> String {
    let replace = |character: char| match character {
        '\t' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(replace).collect()
}

/// At most `limit` characters, of which the last three are dots if any are left out.
pub fn shorten(text: &str, limit: usize) -> String {
    if text.chars().nth(limit).is_none() {
        text.into()
    } else {
        text.chars().take(limit - 3).chain(['.'; 3]).collect()
    }
}
